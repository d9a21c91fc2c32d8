"""The subset construction behind lattice determinisation.

A subset holds the trellis nodes that the same words lead to. Each member carries what its path
has beyond the part that all share: some cost and some transition ids. Two kinds alternate: the
nodes just after a word, and the nodes before the next word. Equal subsets of either kind are one.
Arcs outside the beam are dropped, but members are not: that would keep equal subsets apart.
"""

import heapq
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.search.primitives import find_row, int64, lowest_bit, mix, new_table

_COST_STEPS = 256  # graph costs that round alike at this resolution are equal
_MAX_MEMBERS, _MAX_IDS = 1 << 23, 1 << 27  # 768 MB together, if they are ever filled
_SPAN = [("first", "i8"), ("length", "i4")]
_COSTS = [("graph", "f8"), ("acoustic", "f8")]
_ROUTE = [("slack", "f4"), ("step", "i4"), ("parent", "i4")]  # step -1: parent is a member
# Slack is how much worse than the best path the best one through something is.
STEP = np.dtype(
    [("target", "u4"), ("word", "u4"), ("id", "i4")]
    + [(name, "f4") for name in ("slack", "graph", "acoustic")]
)
_MEMBER = np.dtype([*_SPAN, ("node", "u4"), ("slack", "f4"), *_COSTS], align=True)
_SUBSET = np.dtype([*_SPAN, ("slack", "f4"), ("follows_word", "?"), ("is_done", "?")], align=True)
_ARC = np.dtype([*_SPAN, ("source", "i4"), ("target", "i4"), ("word", "i4"), *_COSTS])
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
    members: np.ndarray  # spans of `ids`
    arcs: np.ndarray  # spans of `ids`
    ids: Int32
    table: Int64


class Workspace(NamedTuple):
    """Working space for expanding one subset."""

    visits: np.ndarray  # by node: the best route there from the subset being expanded
    pending: Int64  # a bit set of nodes
    candidates: np.ndarray  # for membership of the next subsets, chained by word
    heads: Int32  # by word: its first candidate, or -1
    words: Int32  # those that have candidates


def make_subsets(max_arcs: int, num_nodes: int) -> Subsets:
    room = 2 * max_arcs  # an arc of the lattice is two here
    return Subsets(
        np.empty(room + 1, _SUBSET),
        np.empty(min(64 * room, _MAX_MEMBERS) + 2 * num_nodes, _MEMBER),
        np.empty(room, _ARC),
        np.empty(min(1024 * room, _MAX_IDS), np.int32),
        new_table(room + 1),
    )


def make_work(steps: Steps, last_word: int) -> Workspace:
    return Workspace(
        np.zeros(len(steps.times), _VISIT),
        np.zeros(len(steps.times) // 64 + 1, np.int64),
        np.empty(len(steps.records), _CANDIDATE),
        np.full(last_word + 1, -1, np.int32),
        np.empty(last_word + 1, np.int32),
    )


@kernel
def expand_best_first(
    steps: Steps, beam: float, work: Workspace, out: Subsets
) -> tuple[int, int, float]:
    """Returns the counts of subsets and arcs, and how much of the beam there was room for."""
    subsets, members, ids = out.subsets, out.members, out.ids
    new, member = subsets[0], members[0]
    new.first, new.length, new.slack, new.follows_word, new.is_done = 0, 1, 0, True, False
    member.first = member.length = member.node = member.slack = member.graph = member.acoustic = 0
    num_subsets, num_members, num_arcs, num_ids = 1, 1, 0, int64(0)
    queue = [(0.0, 0)]
    while queue:
        source = -heapq.heappop(queue)[1]  # ties go to the newest, which finishes a path
        subset = subsets[source]
        if subset.is_done:
            continue
        subset.is_done = True
        time = steps.times[members[subset.first].node] - members[subset.first].length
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
            ids_end = _trace(steps, time, work, members, fresh[:count], ids, num_ids)
            if ids_end < 0:
                return num_subsets, num_arcs, np.float64(subset.slack)
            arc = out.arcs[num_arcs]
            key = _normalise(fresh[:count], ids, arc) + (word != 0)
            row = find_row(out.table, key)
            if out.table[row, 1] == 0:
                out.table[row, 0], out.table[row, 1] = key, num_subsets
                new = subsets[num_subsets]
                new.first, new.length, new.slack = num_members, count, np.inf
                new.follows_word, new.is_done = word != 0, False
                num_subsets, num_members, num_ids = num_subsets + 1, num_members + count, ids_end
            else:
                num_ids += arc.length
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
    time: int,
    work: Workspace,
    members: np.ndarray,
    fresh: np.ndarray,
    ids: Int32,
    num_ids: int,
) -> int:
    """Fill in the costs and ids of new members. Returns where the ids end, or -1 without room."""
    records, visits = steps.records, work.visits
    for member in fresh:
        candidate = work.candidates[visits[member.node].candidate - 1]
        visits[member.node].candidate = 0
        member.first, member.length = num_ids, steps.times[member.node] - time
        num_ids += member.length
        if num_ids > len(ids):
            return -1
        graph = acoustic = 0.0
        place, index, parent = num_ids, candidate.step, candidate.parent
        while index >= 0:
            step = records[np.uint32(index)]
            graph, acoustic = graph + step.graph, acoustic + step.acoustic
            if step.id:
                place -= 1
                ids[np.uint64(place)] = step.id
            index, parent = visits[np.uint32(parent)].step, visits[np.uint32(parent)].parent
        origin = members[parent]
        for offset in range(origin.length):
            ids[np.uint64(member.first + offset)] = ids[np.uint64(origin.first + offset)]
        member.graph, member.acoustic = graph + origin.graph, acoustic + origin.acoustic
        member.slack = candidate.slack
    return num_ids


@subkernel
def _normalise(members: np.ndarray, ids: Int32, arc: np.record) -> int:
    """Move what the members share onto the arc, and return the subset's hash."""
    best, first, shared = members[0], members[0].first, members[0].length
    for member in members[1:]:
        if member.slack < best.slack:
            best = member
        length, limit = 0, min(shared, member.length)
        while length < limit and ids[first + length] == ids[member.first + length]:
            length += 1
        shared = length
    arc.first, arc.length, arc.graph, arc.acoustic = first, shared, best.graph, best.acoustic
    key, slack = 0, best.slack
    for member in members:
        member.first, member.length = member.first + shared, member.length - shared
        member.slack -= slack
        member.graph -= arc.graph
        member.acoustic -= arc.acoustic
        digest = 0
        for place in range(member.first, member.first + member.length):
            digest = digest * 1000003 + ids[np.uint64(place)]
        rounded = int64(np.floor(member.graph * _COST_STEPS + 0.5))
        key += mix(mix(mix(digest, 0), int64(member.node)), rounded)  # a sum has no order
    return key
