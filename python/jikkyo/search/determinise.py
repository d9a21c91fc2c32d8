"""Pruned lattice determinisation: the best path of each word sequence (Povey et al. 2012)."""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.kaldi.lattice import Lattice, tidy
from jikkyo.kaldi.ragged import offsets_of
from jikkyo.search.beam import LINK
from jikkyo.search.subsets import (
    STEP,
    Steps,
    Subsets,
    expand_best_first,
    make_subsets,
    make_work,
    spell_arcs,
)
from jikkyo.search.trellis import StateLattice

_TOLERANCE = 1e-3  # so that rounding never drops the best path
_FIRST_ROOM = 2048
_NARROWING = 0.6


class ArcLabels(NamedTuple):
    """The labels and weights of the graph's arcs, which a `StateLattice`'s links point to."""

    transition_id: Int32
    word: Int32
    graph_cost: Float32


def determinise(
    trellis: StateLattice, labels: ArcLabels, scale: float, beam: float, max_arcs: int
) -> Lattice:
    """Turn a state-level lattice into one with a single path for each word sequence.

    The word lattice. Its beam narrows if `max_arcs`, and memory to match, cannot hold it.
    """
    num_nodes, num_steps = len(trellis.times) + 1, len(trellis.links) + len(trellis.final)
    records, times = np.empty(num_steps, STEP), np.append(trellis.times, trellis.times[-1])
    room = min(max_arcs, num_steps // 4 + _FIRST_ROOM)
    while True:
        steps, limit = Steps(np.zeros(num_nodes + 1, np.int64), records, times), beam + _TOLERANCE
        end_word = _index_links(trellis.links, trellis.final, labels, scale, limit, steps)
        found, work = make_subsets(room, num_nodes), make_work(steps, end_word)
        num_subsets, num_arcs, reached = expand_best_first(steps, limit, work, found)
        if reached < limit and room < max_arcs:
            room = min(max_arcs, 4 * room)
        elif reached < _NARROWING * beam and beam > _TOLERANCE:
            beam *= _NARROWING  # subsets of fewer nodes are cheaper, so this reaches further
        else:
            lattice = _assemble(found, num_subsets, found.arcs[:num_arcs], end_word)
            if reached >= limit or not lattice.is_empty:
                return lattice
            max_arcs = 2 * max_arcs + 1  # not even the best path fitted


def determinise_lattice(lattice: Lattice, scale: float, beam: float, max_arcs: int) -> Lattice:
    """As `determinise`, for a `Lattice` in which words may have many paths."""
    if lattice.is_empty:
        return lattice
    ends = np.flatnonzero(np.isfinite(lattice.final_graph_cost))
    source: Int64 = np.append(lattice.source, ends)
    target: Int64 = np.append(lattice.target, np.full(len(ends), lattice.num_states))
    frames = np.append(lattice.arc_frames(), np.zeros_like(ends))
    times = np.append(lattice.state_times(), lattice.num_frames)
    if (times[source] + frames != times[target]).any() or not lattice.transition_ids.all():
        raise ValueError("its paths differ in length")
    # An arc becomes a link with its word and costs, then a link for each frame. Each link but the
    # last leads to a node of its own, which is numbered after the arc's source.
    heads = offsets_of(frames + 1)[:-1]
    arc = np.repeat(np.arange(len(source)), frames + 1)
    place = np.arange(len(arc)) - heads[arc]
    is_inner = place < frames[arc]
    inner_before = offsets_of(np.bincount(source, frames, len(times)).astype(np.int64))
    node_of_state = np.arange(len(times)) + inner_before[:-1]
    links = np.zeros(len(arc), LINK)
    inner = source[arc] + np.cumsum(is_inner)
    links["target"] = np.where(is_inner, inner, node_of_state[target[arc]])
    links["source"] = np.where(place > 0, np.roll(links["target"], 1), node_of_state[source[arc]])
    links["arc"] = np.arange(len(arc))
    links["acoustic"][heads] = np.append(lattice.acoustic_cost, lattice.final_acoustic_cost[ends])
    ids, words = np.zeros((2, len(arc)), np.int32)
    labels = ArcLabels(ids, words, np.zeros(len(arc), np.float32))
    labels.transition_id[place > 0] = lattice.transition_ids
    labels.word[heads[: lattice.num_arcs]] = lattice.word
    labels.graph_cost[heads] = np.append(lattice.graph_cost, lattice.final_graph_cost[ends])
    node_times = np.zeros(node_of_state[-1] + 1, np.int32)
    node_times[links["target"]] = times[source[arc]] + place
    links = links[np.argsort(-links["target"], kind="stable")]
    trellis = StateLattice(links, node_times, np.zeros(1, np.float32))
    return determinise(trellis, labels, scale, beam, max_arcs)


def _assemble(found: Subsets, num_subsets: int, arcs: np.ndarray, end_word: int) -> Lattice:
    """Join each arc that has a word to the one arc without a word that follows it.

    The first arc of all has no word, and goes before each arc that follows it.
    """
    is_plain = arcs["word"] == 0
    onward = np.full(num_subsets, -1)
    onward[arcs["source"][is_plain]] = np.flatnonzero(is_plain)
    own = np.flatnonzero(~is_plain & ((onward[arcs["target"]] >= 0) | (arcs["word"] == end_word)))
    own = own[np.lexsort((arcs["word"][own], arcs["source"][own]))]
    source, word, target = (arcs[name][own] for name in ("source", "word", "target"))
    start, is_end = arcs["target"][0] if len(arcs) else 0, word == end_word
    pieces = np.column_stack([np.where(source == start, 0, -1), own, onward[target]])

    padded = np.concatenate([arcs, np.zeros(1, arcs.dtype)])[pieces]  # -1 stands for no arc
    id_offsets = offsets_of(padded["length"].sum(axis=1))
    ids = np.empty(id_offsets[-1], np.int32)
    spell_arcs(found.prefixes, padded["prefix"].flatten(), padded["length"].flatten(), ids)
    final = np.full(num_subsets, np.inf, np.float32)
    final[target[is_end]] = 0
    draft = Lattice(
        source,
        np.where(is_end, target, arcs["target"][pieces[:, 2]]),
        np.where(is_end, np.int32(0), word),
        padded["graph"].sum(axis=1).astype(np.float32),
        padded["acoustic"].sum(axis=1).astype(np.float32),
        id_offsets,
        ids,
        final,
        final,
    )
    return tidy(draft, int(start))


@kernel
def _index_links(
    links: np.ndarray, final: Float32, labels: ArcLabels, scale: float, beam: float, steps: Steps
) -> int:
    """Make steps of the links within the beam, sorted by source.

    Final costs become steps to one more node, with a word above all others, which is returned.
    """
    offsets, end = steps.offsets, len(steps.times) - 1
    first_final, end_word = end - len(final), 1
    to_end, lowest = np.full(end, np.inf), np.full(end, np.inf)
    slack = np.empty(len(links))
    for index in range(len(final)):
        to_end[first_final + index] = final[index]
    for index, link in enumerate(links):
        slack[index] = labels.graph_cost[link.arc] + scale * link.acoustic + to_end[link.target]
        to_end[link.source] = min(to_end[link.source], slack[index])
    lowest[0] = 0
    for index in range(len(links) - 1, -1, -1):
        link = links[index]
        slack[index] -= to_end[link.source]
        if lowest[link.source] + slack[index] <= beam:
            lowest[link.target] = min(lowest[link.target], lowest[link.source] + slack[index])
            offsets[link.source] += 1
            end_word = max(end_word, labels.word[link.arc] + 1)
    for node in range(end + 1):
        offsets[node] += first_final <= node < end and final[node - first_final] < np.inf
        offsets[node + 1] += offsets[node]
    for node in range(first_final, end):
        if final[node - first_final] < np.inf:
            offsets[node] -= 1
            new = steps.records[offsets[node]]
            new.target, new.word, new.id, new.acoustic = end, end_word, 0, 0
            new.graph = final[node - first_final]
            new.slack = new.graph - to_end[node]
    for index, link in enumerate(links):
        if lowest[link.source] + slack[index] <= beam:
            offsets[link.source] -= 1
            new = steps.records[offsets[link.source]]
            new.target, new.acoustic, new.slack = link.target, link.acoustic, slack[index]
            new.id, new.word = labels.transition_id[link.arc], labels.word[link.arc]
            new.graph = labels.graph_cost[link.arc]
    return end_word
