"""Viterbi beam search into a state-level lattice (after Povey et al. 2012).

The forward pass keeps only tokens: a state and its cost at a frame. The backward pass then finds
the links between the few tokens that lie within the lattice beam, from the graph's own arcs.
"""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Bools, Float32, Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.search.decodable import ScoreTable
from jikkyo.search.likelihood import score_batch
from jikkyo.search.network import USUAL_STEPS, Network
from jikkyo.search.primitives import int64, lowest_bit
from jikkyo.search.simd import WIDTH

_NEVER = np.float32(np.inf)
_BEAM_MARGIN = np.float32(0.5)  # lets a beam that max_active narrowed grow again
_WIDEST = np.float32(1e6)
LINK = np.dtype([("source", "i4"), ("target", "i4"), ("arc", "u4"), ("acoustic", "f4")])


class Tokens(NamedTuple):
    """The hypotheses that survive the beam: a graph state and its cost.

    Row t holds the tokens after t frames, by state. Costs count from the row's best.
    """

    offsets: Int64  # (frames + 2,)
    shifts: Float32  # (frames + 1,) what was taken off each row's costs
    states: np.ndarray
    costs: Float32


class Scratch(NamedTuple):
    """Working space, with one entry a state."""

    costs: Float32  # infinite between frames
    reached: Int64  # a bit set, empty between frames
    branching: np.ndarray
    pdfs: Bools  # by pdf: whether this frame needs it
    places: np.ndarray  # (2, states) each state's token, in even and in odd rows
    slack: Float32  # (2, states) by place in the row
    nodes: np.ndarray  # (2, states) likewise


def make_scratch(num_states: int, num_pdfs: int) -> Scratch:
    return Scratch(
        np.full(num_states, np.inf, np.float32),
        np.zeros(num_states // 64 + 1, np.int64),
        np.zeros(num_states + 1, np.uint32),
        np.zeros(num_pdfs, np.bool_),
        np.zeros((2, num_states), np.uint32),
        np.zeros((2, num_states), np.float32),
        np.zeros((2, num_states), np.uint32),
    )


@kernel
def search_forward(
    network: Network,
    table: ScoreTable,
    frames: int,
    scale: np.float32,
    beam: np.float32,
    min_active: int,
    max_active: int,
    tokens: Tokens,
    scratch: Scratch,
    row: int,
    width: np.float32,
) -> tuple[int, np.float32]:
    """Fill rows from `row` on, until the frames, the tokens or the room for them run out.

    `width` is the beam in force. Returns the number of rows that are filled, and the width.
    """
    offsets, states, costs = tokens.offsets, tokens.states, tokens.costs
    while row <= frames and offsets[row] + len(network.final) < len(states):
        first = offsets[row]
        if row == 0:
            best = scratch.costs[network.start] = np.float32(0)
            scratch.reached[network.start >> 6] = 1 << (network.start & 63)
        else:
            old = slice(offsets[row - 1], first)
            _mark_pdfs(network, states[old], scratch.pdfs)
            score_batch(table, (row - 1) // WIDTH, scratch.pdfs)
            best = _emit(network, table.values[row - 1], scale, states[old], costs[old], scratch)
        if not best < _NEVER:
            scratch.reached[:] = 0
            break
        count = _collect(network, best, width, states[first:], costs[first:], scratch)
        fresh = costs[first : first + count]
        limit = _beam_for(fresh, beam, width, min_active, max_active)
        if limit < width - 2 * _BEAM_MARGIN:
            count = _keep_within(network, limit, states[first:], fresh)
        width = limit if limit == beam else limit + _BEAM_MARGIN
        tokens.shifts[row], offsets[row + 1] = best, first + count
        row += 1
    return row, width


@subkernel
def _mark_pdfs(network: Network, states: np.ndarray, wanted: Bools) -> None:
    """Mark the pdfs on the states' arcs, or all pdfs if the states are too many to be worth it."""
    usual, offsets, other = network.usual, network.other_offsets, network.other
    wants_all = len(states) > 2 * len(wanted)
    for pdf in range(len(wanted)):
        wanted[pdf] = wants_all
    for token in range(0 if wants_all else len(states)):
        state = states[token]
        for index in range(USUAL_STEPS):
            wanted[usual[state, index].pdf] = True
        for arc in range(offsets[state], offsets[np.uint32(state + 1)]):
            wanted[other[np.uint32(arc)].pdf] = True


@subkernel
def _emit(
    network: Network,
    scores: Float32,
    scale: np.float32,
    states: np.ndarray,
    costs: Float32,
    scratch: Scratch,
) -> np.float32:
    """Cross the arcs that read a frame, and return the best cost.

    The usual arcs are crossed without a test, which is cheaper than a mispredicted branch.
    """
    new, reached, branching = scratch.costs, scratch.reached, scratch.branching
    usual, offsets, other = network.usual, network.other_offsets, network.other
    best, count = _NEVER, np.uint64(0)
    for token in range(len(states)):
        state, lowest = states[token], _NEVER
        for index in range(USUAL_STEPS):
            step = usual[state, index]
            cost = costs[token] + step.weight - scale * scores[step.pdf]
            new[step.target] = min(new[step.target], cost)
            reached[np.uint32(step.target >> 6)] |= 1 << int64(step.target & 63)
            lowest = min(lowest, cost)
        best = min(best, lowest)
        branching[count] = token
        count += np.uint64(offsets[state] != offsets[np.uint32(state + 1)])
    for index in range(count):
        token = branching[index]
        state, before = states[token], costs[token]
        for arc in range(offsets[state], offsets[np.uint32(state + 1)]):
            step = other[np.uint32(arc)]
            cost = before + step.weight - scale * scores[step.pdf]
            new[step.target] = min(new[step.target], cost)
            reached[np.uint32(step.target >> 6)] |= 1 << int64(step.target & 63)
            best = min(best, cost)
    return best


@subkernel
def _collect(
    network: Network,
    best: np.float32,
    width: np.float32,
    states: np.ndarray,
    costs: Float32,
    scratch: Scratch,
) -> int:
    """Follow epsilon arcs, which only lead to later states, and gather what is within the beam."""
    new, reached = scratch.costs, scratch.reached
    offsets, epsilon = network.epsilon_offsets, network.epsilon
    count, plain_from = np.uint64(0), (len(offsets) + 62) >> 6
    for word in range(plain_from):
        while reached[word]:
            state = np.uint32(64 * word + lowest_bit(reached[word]))
            reached[word] &= reached[word] - 1
            cost, new[state] = new[state], _NEVER
            if cost - best < width:
                states[count], costs[count] = state, cost - best
                count += np.uint64(1)
                if state + 1 < len(offsets):
                    for arc in range(offsets[state], offsets[np.uint32(state + 1)]):
                        step = epsilon[np.uint32(arc)]
                        new[step.target] = min(new[step.target], cost + step.weight)
                        reached[np.uint32(step.target >> 6)] |= 1 << int64(step.target & 63)
    for word in range(plain_from, len(reached)):
        bits, reached[word] = reached[word], 0
        while bits:
            state = np.uint32(64 * word + lowest_bit(bits))
            bits &= bits - 1
            cost, new[state] = new[state] - best, _NEVER
            states[count], costs[count] = state, cost
            count += np.uint64(cost < width)
    return int64(count)


@subkernel
def _beam_for(
    costs: Float32, beam: np.float32, width: np.float32, fewest: int, most: int
) -> np.float32:
    """The beam nearest to the usual one that holds an allowed number of tokens."""
    within = _count_below(costs, beam)
    if fewest <= within <= most:
        return beam
    if len(costs) <= fewest:
        return min(max(beam, width) * np.float32(2), _WIDEST)
    wanted = most if within > most else fewest
    low, high = (np.float32(0), beam) if within > most else (beam, width)
    while high - low > high * np.float32(0.004) and high > 1e-3:
        middle = (low + high) * np.float32(0.5)
        if _count_below(costs, middle) > wanted:
            high = middle
        else:
            low = middle
    return high


@subkernel
def _count_below(costs: Float32, limit: np.float32) -> int:
    count = np.int32(0)
    for token in range(len(costs)):
        count = np.int32(count + (costs[token] < limit))
    return int64(count)


@subkernel
def _keep_within(network: Network, limit: np.float32, states: np.ndarray, costs: Float32) -> int:
    """A token with epsilon arcs stays, for it may be the only way into one that is cheaper."""
    count, plain_from = np.uint64(0), len(network.epsilon_offsets) - 1
    for token in range(len(costs)):
        state, cost = states[token], costs[token]
        states[count], costs[count] = state, cost
        count += np.uint64((cost < limit) | (state < plain_from))
    return int64(count)


@kernel
def link_backward(
    network: Network,
    scores: Float32,
    scale: np.float32,
    lattice_beam: np.float32,
    tokens: Tokens,
    scratch: Scratch,
    end_slack: Float32,
    continues: bool,
    links: np.ndarray,
    found: Int32,
) -> tuple[int, int]:
    """Record the links within the beam; return the counts of nodes and links, or -1 if too many.

    A token's slack is how much worse than the best path the best path through it is; `end_slack`
    gives it for the last row. Nodes are numbered backwards, and `found` receives the row and
    place of each. If these rows continue earlier ones, all of row 0 are nodes, and their epsilon
    links are known already.
    """
    offsets, states, costs = tokens.offsets, tokens.states, tokens.costs
    entry_offsets, entries = network.entry_offsets, network.entries
    places, slack, nodes = scratch.places, scratch.slack, scratch.nodes
    last = len(scores)
    num_nodes = num_links = settled = 0
    for row in range(last + 1, -1, -1):
        side = row & 1
        if row > 0:  # make the row before ready to be looked up
            first = offsets[row - 1]
            for place in range(offsets[row] - first):
                places[1 - side, states[np.uint64(first + place)]] = place
            for place in range(offsets[row] - first):
                slack[1 - side, place] = _NEVER
        if row > last:
            for place in range(len(end_slack)):
                slack[1 - side, place] = end_slack[place]
            continue
        first, row_links, joins = offsets[row], num_links, continues and row == 0
        for place in range(offsets[row + 1] - first - 1, -1, -1):
            if not (slack[side, np.uint64(place)] <= lattice_beam or joins):
                continue
            state = states[first + place]
            arcs = range(entry_offsets[state], entry_offsets[state + (not joins)])
            if num_nodes == len(found) or num_links + len(arcs) > len(links):
                return -1, -1
            base = slack[side, place] - costs[first + place]
            for arc in arcs:
                entry = entries[np.uint32(arc)]
                before = row - (entry.pdf >= 0)
                if before < 0:
                    continue
                source = places[before & 1, entry.source]
                token = np.uint64(offsets[before] + source)
                if token >= offsets[before + 1] or states[token] != entry.source:
                    continue
                acoustic, extra = np.float32(0), costs[token] + entry.weight
                if before < row:
                    acoustic = -scores[before, np.uint32(entry.pdf)]
                    extra = extra + scale * acoustic - tokens.shifts[row]
                extra = max(base + extra, slack[side, place])
                if extra <= lattice_beam:
                    slack[before & 1, source] = min(slack[before & 1, source], extra)
                    link = links[num_links]
                    link.source, link.target = ~(2 * source + (before & 1)), num_nodes
                    link.arc, link.acoustic = entry.arc, acoustic
                    num_links += 1
            nodes[side, place] = num_nodes
            found[num_nodes, 0], found[num_nodes, 1] = row, place
            num_nodes += 1
        for index in range(settled, num_links):  # sources in this row now have their numbers
            link = links[index]
            if link.source < 0 and (~link.source & 1) == side:
                link.source = nodes[side, ~link.source >> 1]
        settled = row_links
    return num_nodes, num_links
