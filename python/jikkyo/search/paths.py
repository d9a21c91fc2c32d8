"""Paths through a lattice. A path costs graph + acoustic / lm_weight, plus a penalty a word."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.kaldi.lattice import Lattice, tidy
from jikkyo.kaldi.ragged import offsets_of, row_indices


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """One path. The times of words are exact only if the lattice is word-aligned."""

    words: tuple[int, ...]
    starts: tuple[int, ...]  # in frames
    ends: tuple[int, ...]
    transition_ids: Int32
    graph_cost: float
    acoustic_cost: float
    arcs: Int64


def best_path(lattice: Lattice, lm_weight: float, word_penalty: float = 0.0) -> Hypothesis:
    """The cheapest path through a lattice. An empty one gives no words, at infinite cost."""
    return _hypothesis(lattice, _best_arcs(lattice, lm_weight, word_penalty))


def best_words(lattice: Lattice, grid: Sequence[tuple[float, float]]) -> list[tuple[int, ...]]:
    """The words of the best path at each (LM weight, word penalty)."""
    paths = (lattice.word[_best_arcs(lattice, *weights)] for weights in grid)
    return [tuple(words[words != 0].tolist()) for words in paths]


def n_best(lattice: Lattice, n: int, lm_weight: float, word_penalty: float = 0) -> list[Hypothesis]:
    """The best path of each of the n best word sequences, best first."""
    paths = _paths_in_order(lattice, lm_weight, word_penalty)
    return [_hypothesis(lattice, arcs) for arcs in islice(paths, n)]


def prune(lattice: Lattice, beam: float, lm_weight: float) -> Lattice:
    """Keep the arcs that are on a path within `beam` of the best."""
    if lattice.is_empty:
        return lattice
    costs, finals = _costs(lattice, lm_weight, 0.0)
    to_end = _costs_to_end(lattice, costs, finals)
    from_start, _ = _costs_from_start(lattice, costs)
    limit = to_end[0] + beam + 1e-6
    through = from_start[lattice.source] + costs + to_end[lattice.target]
    kept = lattice.take_arcs(np.flatnonzero(through <= limit))
    ends = np.where(from_start + finals <= limit, lattice.final_graph_cost, np.float32(np.inf))
    return tidy(replace(kept, final_graph_cost=ends))


def word_margins(
    lattice: Lattice,
    words: Sequence[int],
    spans: Sequence[tuple[int, int]],
    lm_weight: float,
    word_penalty: float = 0.0,
) -> list[float]:
    """The nats by which the best path with each word at the middle of its span beats all without.

    The lattice must be word-aligned. A word that it does not have there gets -inf.
    """
    costs, finals = _costs(lattice, lm_weight, word_penalty)
    from_start, to_end = _costs_from_start(lattice, costs)[0], _costs_to_end(lattice, costs, finals)
    through, times = (
        from_start[lattice.source] + costs + to_end[lattice.target],
        lattice.state_times(),
    )
    margins = []
    for word, (start, end) in zip(words, spans, strict=True):
        middle = (start + end) // 2
        there = (times[lattice.source] <= middle) & (middle < times[lattice.target])
        own = through[there & (lattice.word == word)].min(initial=np.inf)
        rival = through[there & (lattice.word != word)].min(initial=np.inf)
        margins.append(float(rival - own) if own < np.inf else -np.inf)
    return margins


def oracle_errors(lattice: Lattice, reference: Sequence[int]) -> int:
    """The least edit distance from any path's words to the reference."""
    if lattice.is_empty:
        return len(reference)
    words = np.array(reference, np.int32)
    errors = _edit_distances(lattice.arc_offsets(), lattice.target, lattice.word, words)
    return int(errors[np.isfinite(lattice.final_graph_cost), -1].min())


def _hypothesis(lattice: Lattice, arcs: Int64) -> Hypothesis:
    if lattice.is_empty:
        return Hypothesis((), (), (), lattice.transition_ids, np.inf, np.inf, arcs)
    firsts = lattice.id_offsets[arcs]
    frames = lattice.id_offsets[arcs + 1] - firsts
    times, is_word = offsets_of(frames), lattice.word[arcs] != 0
    end = lattice.target[arcs[-1]] if len(arcs) else 0
    return Hypothesis(
        tuple(lattice.word[arcs][is_word].tolist()),
        tuple(times[:-1][is_word].tolist()),
        tuple(times[1:][is_word].tolist()),
        lattice.transition_ids[row_indices(firsts, frames)],
        float(lattice.graph_cost[arcs].sum(dtype=float) + lattice.final_graph_cost[end]),
        float(lattice.acoustic_cost[arcs].sum(dtype=float) + lattice.final_acoustic_cost[end]),
        arcs,
    )


def _costs(lattice: Lattice, lm_weight: float, word_penalty: float) -> tuple[Float64, Float64]:
    """Of arcs, and of ending in each state. They round as in Kaldi, which decides homophones."""

    def total(graph: Float32, acoustic: Float32) -> Float64:
        scaled = (acoustic * np.float64(np.float32(1 / lm_weight))).astype(np.float32)
        return np.add(graph, scaled, dtype=np.float64)

    graph = lattice.graph_cost + np.float32(word_penalty) * (lattice.word != 0)
    finals = total(lattice.final_graph_cost, lattice.final_acoustic_cost)
    return total(graph, lattice.acoustic_cost), finals


def _costs_to_end(lattice: Lattice, costs: Float64, finals: Float64) -> Float64:
    to_end = finals.copy()
    _relax(lattice.target[::-1].copy(), lattice.source[::-1].copy(), costs[::-1].copy(), to_end)
    return to_end


def _costs_from_start(lattice: Lattice, costs: Float64) -> tuple[Float64, Int64]:
    """The least cost of reaching each state, and the last arc of the path that has it."""
    from_start = np.full(lattice.num_states, np.inf)
    from_start[0] = 0
    return from_start, _relax(lattice.source, lattice.target, costs, from_start)


def _best_arcs(lattice: Lattice, lm_weight: float, word_penalty: float) -> Int64:
    if lattice.is_empty:
        return np.empty(0, np.int64)
    costs, finals = _costs(lattice, lm_weight, word_penalty)
    from_start, last_arcs = _costs_from_start(lattice, costs)
    return _trace_back(lattice.source, last_arcs, int((from_start + finals).argmin()))


def _paths_in_order(lattice: Lattice, lm_weight: float, word_penalty: float) -> Iterator[Int64]:
    """A* with exact costs to the end. Of two paths with the same words to a state, one goes on."""
    if lattice.is_empty:
        return
    costs, finals = _costs(lattice, lm_weight, word_penalty)
    to_end = _costs_to_end(lattice, costs, finals)
    slack = (costs + to_end[lattice.target] - to_end[lattice.source]).round(9)
    offsets, end = lattice.arc_offsets(), lattice.num_states
    prefixes: dict[tuple[int, int], int] = {}  # numbers each word sequence, by prefix and word
    seen: set[tuple[int, int]] = set()
    turn = count(0, -1)  # ties go to the newest, so that one path is finished before the next
    queue: list[tuple[float, int, int, int, Any]] = [(0.0, next(turn), 0, 0, None)]
    while queue:
        cost, _, state, prefix, path = heapq.heappop(queue)
        if (state, prefix) in seen:
            continue
        seen.add((state, prefix))
        if state == end:
            arcs = []
            while path is not None:
                arc, path = path
                arcs.append(arc)
            yield np.array(arcs[::-1], np.int64)
            continue
        if np.isfinite(finals[state]):
            heapq.heappush(
                queue, (cost + finals[state] - to_end[state], next(turn), end, prefix, path)
            )
        span = slice(offsets[state], offsets[state + 1])
        columns = (column[span].tolist() for column in (slack, lattice.target, lattice.word))
        for arc, (extra, target, word) in enumerate(zip(*columns, strict=True), span.start):
            longer = prefixes.setdefault((prefix, word), len(prefixes) + 1) if word else prefix
            heapq.heappush(queue, (cost + extra, next(turn), target, longer, (arc, path)))


@kernel
def _relax(source: Int32, target: Int32, costs: Float64, totals: Float64) -> Int64:
    """Lower `totals` along arcs that are in path order. Returns the arc that set each total."""
    choices = np.full(len(totals), -1, np.int64)
    for arc in range(len(source)):
        if totals[source[arc]] + costs[arc] < totals[target[arc]]:
            totals[target[arc]], choices[target[arc]] = totals[source[arc]] + costs[arc], arc
    return choices


@kernel
def _trace_back(source: Int32, last_arcs: Int64, state: int) -> Int64:
    path, first = np.empty(len(last_arcs), np.int64), len(last_arcs)
    while last_arcs[state] >= 0:
        first -= 1
        path[first] = last_arcs[state]
        state = source[path[first]]
    return path[first:]


@kernel
def _edit_distances(offsets: Int64, target: Int32, word: Int32, reference: Int32) -> Int32:
    """(states, words + 1): the fewest errors of a path to each state against each prefix."""
    errors = np.full((len(offsets) - 1, len(reference) + 1), 1 << 30, np.int32)
    errors[0, 0] = 0
    for state in range(len(errors)):
        row = errors[state]
        for place in range(len(reference)):
            row[place + 1] = min(row[place + 1], row[place] + 1)
        for arc in range(offsets[state], offsets[state + 1]):
            following, label = errors[target[arc]], word[arc]
            for place in range(len(row)):
                following[place] = min(following[place], row[place] + (label != 0))
            if label != 0:
                for place in range(len(reference)):
                    cost = row[place] + (label != reference[place])
                    following[place + 1] = min(following[place + 1], cost)
    return errors
