"""The subset construction behind lattice determinisation.

A subset holds the trellis nodes that the same words lead to. Each member carries what its path
has beyond the part that all share: some cost and some transition ids. Two kinds alternate: the
nodes just after a word, and the nodes before the next word. Equal subsets of either kind are one.
Arcs outside the beam are dropped, but members are not: that would keep equal subsets apart.

Members differ for up to hundreds of frames, so their ids are held once, in a trie of prefixes.
"""

import heapq
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.search.primitives import find_row, int64, lowest_bit, mix, new_table

_COST_STEPS = 256  # graph costs that round alike at this resolution are equal
_MAX_MEMBERS, _MAX_PREFIXES = 1 << 23, 1 << 24  # 704 MB together, if they are ever filled
_SPAN = [("first", "i8"), ("length", "i4")]
_COSTS = [("graph", "f8"), ("acoustic", "f8")]
_ROUTE = [("slack", "f4"), ("step", "i4"), ("parent", "i4")]  # step -1: parent is a member
# Slack is how much worse than the best path the best one through something is.
STEP = np.dtype(
    [("target", "u4"), ("word", "u4"), ("id", "i4")]
    + [(name, "f4") for name in ("slack", "graph", "acoustic")]
)
# A prefix's digest is a sum over its frames, so that of any part is a difference.
_PREFIX = np.dtype(
    [("digest", "i8")] + [(name, "i4") for name in ("id", "parent", "child", "sibling", "mark")]
)
_MEMBER = np.dtype([("prefix", "i4"), ("node", "u4"), ("slack", "f4"), *_COSTS])
_SHARED = [("prefix", "i4"), ("frames", "i4")]  # what all members begin with, and its length
_SUBSET = np.dtype([*_SPAN, *_SHARED, ("slack", "f4"), ("follows_word", "?"), ("is_done", "?")])
# An arc reads the last `length` ids of its prefix.
_ARC = np.dtype(
    [(name, "i4") for name in ("prefix", "length", "source", "target", "word")] + _COSTS
)
_VISIT = np.dtype([*_ROUTE, ("candidate", "i4")])
_CANDIDATE = np.dtype([*_ROUTE, ("node", "u4"), ("following", "i4")])


class Steps(NamedTuple):
    """A trellis's links, by source. A step's slack counts from the best path from its source."""

    offsets: Int64  # (nodes + 1,) into `records`
    records: np.ndarray
    times: Int32  # (nodes,)


class Subsets(NamedTuple):
    """The determinised lattice while it is built. Each state is a subset of nodes."""

    subsets: np.ndarray  # spans of `members`
    members: np.ndarray
    arcs: np.ndarray
    prefixes: np.ndarray  # 0 is the empty one
    table: Int64


class Workspace(NamedTuple):
    """Working space for expanding one subset."""

    visits: np.ndarray  # by node: the best route there from the subset being expanded
    pending: Int64  # a bit set of nodes
    candidates: np.ndarray  # for membership of the next subsets, chained by word
    heads: Int32  # by word: its first candidate, or -1
    words: Int32  # those that have candidates
    ids: Int32  # of one route, last first


def make_subsets(max_arcs: int, num_nodes: int) -> Subsets:
    room = 2 * max_arcs  # an arc of the lattice is two here
    return Subsets(
        np.empty(room + 1, _SUBSET),
        np.empty(min(64 * room, _MAX_MEMBERS) + 2 * num_nodes, _MEMBER),
        np.empty(room, _ARC),
        np.empty(min(128 * room, _MAX_PREFIXES) + num_nodes, _PREFIX),
        new_table(room + 1),
    )


def make_work(steps: Steps, last_word: int) -> Workspace:
    return Workspace(
        np.zeros(len(steps.times), _VISIT),
        np.zeros(len(steps.times) // 64 + 1, np.int64),
        np.empty(len(steps.records), _CANDIDATE),
        np.full(last_word + 1, -1, np.int32),
        np.empty(last_word + 1, np.int32),
        np.empty(steps.times[-1] + 1, np.int32),
    )


@kernel
def expand_best_first(
    steps: Steps, beam: float, work: Workspace, out: Subsets
) -> tuple[int, int, float]:
    """Returns the counts of subsets and arcs, and how much of the beam there was room for."""
    subsets, members, prefixes = out.subsets, out.members, out.prefixes
    new, member, empty = subsets[0], members[0], prefixes[0]
    new.first, new.length, new.slack, new.follows_word, new.is_done = 0, 1, 0, True, False
    member.prefix = member.node = member.slack = member.graph = member.acoustic = 0
    new.prefix = new.frames = empty.digest = empty.child = empty.mark = 0
    num_subsets, num_members, num_arcs, num_prefixes = 1, 1, 0, int64(1)
    queue = [(0.0, 0)]
    while queue:
        source = -heapq.heappop(queue)[1]  # ties go to the newest, which finishes a path
        subset = subsets[source]
        if subset.is_done:
            continue
        subset.is_done = True
        for index in range(_find_candidates(steps, subset, members, work)):
            word = work.words[index]
            if num_arcs == len(out.arcs) or num_members + len(steps.times) > len(members):
                return num_subsets, num_arcs, np.float64(subset.slack)
            fresh = members[num_members:]
            count, lowest = _choose(word, work, fresh)
            if lowest > beam:
                for member in fresh[:count]:
                    work.visits[member.node].candidate = 0
                continue
            num_prefixes = _trace(steps, work, members, fresh[:count], prefixes, num_prefixes)
            if num_prefixes < 0:
                return num_subsets, num_arcs, np.float64(subset.slack)
            arc = out.arcs[num_arcs]
            _find_shared(steps.times, subset, fresh[:count], prefixes, num_arcs + 1, arc)
            key = _normalise(fresh[:count], prefixes, arc) + (word != 0)
            row = find_row(out.table, key)
            if out.table[row, 1] == 0:
                out.table[row, 0], out.table[row, 1] = key, num_subsets
                new = subsets[num_subsets]
                new.first, new.length, new.slack = num_members, count, np.inf
                new.follows_word, new.is_done = word != 0, False
                new.prefix, new.frames = arc.prefix, subset.frames + arc.length
                num_subsets, num_members = num_subsets + 1, num_members + count
            target = out.table[row, 1]
            arc.source, arc.target, arc.word = source, target, word
            num_arcs += 1
            if lowest < subsets[target].slack:
                subsets[target].slack = lowest
                heapq.heappush(queue, (np.float64(lowest), -target))
    return num_subsets, num_arcs, beam


@subkernel
def _find_candidates(steps: Steps, subset: np.record, members: np.ndarray, work: Workspace) -> int:
    """Cross one word, or go on to the nodes before words (word 0). Returns the count of words."""
    offsets, records = steps.offsets, steps.records
    visits, pending, candidates, heads = work.visits, work.pending, work.candidates, work.heads
    low, high = len(visits), 0
    for index in range(subset.first, subset.first + subset.length):
        node = members[index].node
        visit = visits[node]
        visit.slack, visit.step, visit.parent = subset.slack + members[index].slack, -1, index
        pending[node >> 6] |= 1 << int64(node & 63)
        low, high = min(low, node >> 6), max(high, node >> 6)
    num_words = num_candidates = 0
    while low <= high:
        bits = pending[np.uint64(low)]
        if bits == 0:
            low += 1
            continue
        node = np.uint32(64 * low + lowest_bit(bits))
        pending[np.uint64(low)] = bits & (bits - 1)
        here = visits[node]
        for index in range(offsets[node], offsets[np.uint32(node + 1)]):
            step = records[np.uint64(index)]
            slack = here.slack + step.slack
            if step.word != 0:
                new, word = candidates[num_candidates], step.word * (not subset.follows_word)
                if word:
                    new.node, new.slack, new.step, new.parent = step.target, slack, index, node
                else:
                    new.node, new.slack = node, here.slack
                    new.step, new.parent = here.step, here.parent
                if heads[word] < 0:
                    work.words[num_words] = word
                    num_words += 1
                new.following, heads[word] = heads[word], num_candidates
                num_candidates += 1
            elif subset.follows_word:
                place, bit = np.uint32(step.target >> 6), 1 << int64(step.target & 63)
                visit = visits[step.target]
                if not pending[place] & bit or slack < visit.slack:
                    visit.slack, visit.step, visit.parent = slack, index, node
                pending[place] |= bit
                high = max(high, int64(place))
    return num_words


@subkernel
def _choose(word: int, work: Workspace, fresh: np.ndarray) -> tuple[int, np.float32]:
    """Mark the best of a word's candidates for each node. Returns their count and least slack."""
    visits, candidates = work.visits, work.candidates
    index, count, lowest = work.heads[word], 0, np.float32(np.inf)
    work.heads[word] = -1
    while index >= 0:
        candidate = candidates[index]
        visit = visits[candidate.node]
        if visit.candidate == 0:
            fresh[count].node = candidate.node
            count += 1
        if visit.candidate == 0 or candidate.slack < candidates[visit.candidate - 1].slack:
            visit.candidate = index + 1
        index, lowest = candidate.following, min(lowest, candidate.slack)
    return count, lowest


@subkernel
def _trace(
    steps: Steps,
    work: Workspace,
    members: np.ndarray,
    fresh: np.ndarray,
    prefixes: np.ndarray,
    count: int,
) -> int:
    """Fill in the costs and prefixes of new members. Returns the prefixes' count, or -1 if full."""
    records, visits, ids = steps.records, work.visits, work.ids
    for member in fresh:
        candidate = work.candidates[visits[member.node].candidate - 1]
        visits[member.node].candidate = 0
        graph = acoustic = 0.0
        length, index, parent = np.uint64(0), candidate.step, candidate.parent
        while index >= 0:
            step = records[np.uint32(index)]
            graph, acoustic = graph + step.graph, acoustic + step.acoustic
            ids[length] = step.id
            length += np.uint64(step.id != 0)
            index, parent = visits[np.uint32(parent)].step, visits[np.uint32(parent)].parent
        if count + int64(length) > len(prefixes):
            return -1
        origin = members[parent]
        prefix = np.uint32(origin.prefix)
        for place in range(int64(length) - 1, -1, -1):
            shorter, last = prefixes[prefix], ids[np.uint64(place)]
            longer = np.uint32(shorter.child)
            while longer and prefixes[longer].id != last:
                longer = np.uint32(prefixes[longer].sibling)
            if not longer:
                longer, new = np.uint32(count), prefixes[np.uint32(count)]
                new.id, new.parent, new.sibling, new.child, new.mark = (
                    last,
                    prefix,
                    shorter.child,
                    0,
                    0,
                )
                frame = steps.times[member.node] - place
                new.digest = shorter.digest + mix(mix(int64(0), frame), int64(last))
                shorter.child, count = longer, count + 1
            prefix = longer
        member.prefix, member.slack = prefix, candidate.slack
        member.graph, member.acoustic = graph + origin.graph, acoustic + origin.acoustic
    return count


@subkernel
def _find_shared(
    times: Int32,
    source: np.record,
    members: np.ndarray,
    prefixes: np.ndarray,
    mark: int,
    arc: np.record,
) -> None:
    """Give the arc the longest prefix that all members have. Those that extend it are marked."""
    shared, frames = np.uint32(members[0].prefix), times[members[0].node]
    for member in members[1:]:
        prefix, length = np.uint32(member.prefix), times[member.node]
        while prefix != shared and prefixes[prefix].mark != mark and frames > source.frames:
            if length >= frames:
                prefixes[prefix].mark = mark
                prefix, length = np.uint32(prefixes[prefix].parent), np.int32(length - 1)
            else:
                prefixes[shared].mark = mark
                shared, frames = np.uint32(prefixes[shared].parent), np.int32(frames - 1)
    arc.prefix, arc.length = shared, frames - source.frames


@subkernel
def _normalise(members: np.ndarray, prefixes: np.ndarray, arc: np.record) -> int:
    """Move the best member's costs onto the arc, and return the subset's hash."""
    best = members[0]
    for member in members[1:]:
        if member.slack < best.slack:
            best = member
    arc.graph, arc.acoustic = best.graph, best.acoustic
    key, slack = 0, best.slack
    for member in members:
        member.slack -= slack
        member.graph -= arc.graph
        member.acoustic -= arc.acoustic
        digest = prefixes[member.prefix].digest - prefixes[arc.prefix].digest
        rounded = int64(np.floor(member.graph * _COST_STEPS + 0.5))
        key += mix(mix(mix(digest, 0), int64(member.node)), rounded)  # a sum has no order
    return key


@kernel
def spell_arcs(prefixes: np.ndarray, ends: Int32, lengths: Int32, ids: Int32) -> None:
    """Fill `ids` with the last ids of each of these prefixes, one after another."""
    first = 0
    for index in range(len(ends)):
        prefix = ends[index]
        for place in range(first + lengths[index] - 1, first - 1, -1):
            ids[place], prefix = prefixes[prefix].id, prefixes[prefix].parent
        first += lengths[index]
