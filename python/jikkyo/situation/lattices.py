"""An utterance's normal and excited lattices, merged into one word graph."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from jikkyo.base.arrays import Float32, Float64
from jikkyo.kaldi.lattice import Lattice
from jikkyo.situation.settings import Weights
from jikkyo.sport.cues.units import spelling

log = logging.getLogger(__name__)

# Two models differ by a few nats a frame. More than that between two states of the same time
# means that a lattice's costs are not on the words that they belong to.
_MAX_DIFFERENCE, _SLACK = 3.0, 20.0


@dataclass(frozen=True)
class UtteranceLattices:
    key: str
    start: float
    end: float
    normal: Lattice
    excited: Lattice | None = None
    spoken: tuple[float, float] | None = None  # from first word to last, if the audio has margins

    @property
    def span(self) -> tuple[float, float]:
        return self.spoken or (self.start, self.end)


@dataclass(frozen=True)
class Word:
    text: str
    start: float
    end: float
    emotion: str


@dataclass(frozen=True)
class WordGraph:
    """Arcs have source < target, and are sorted by source. Node 0 starts, and the last ends."""

    source: list[int]
    target: list[int]
    word: list[str]  # as the word list has it, and empty for none
    side: list[int]  # 0 from the normal lattice, 1 from the excited
    cost: list[float]
    frames: list[int]  # before each node


def merge(
    utterance: UtteranceLattices,
    words: Sequence[str],
    weights: Weights,
    keywords: frozenset[str] = frozenset(),
) -> WordGraph:
    """Both lattices side by side. After a word that both have ending at the same frame, a path may
    go on in the other one. An utterance with no sound lattice gives a single path without words.
    """
    sides = _sound_lattices(utterance, len(words))
    if not sides:
        return WordGraph([0], [1], [""], [0], [0.0], [0, 0])
    sizes = [lattice.num_states for lattice in sides.values()]
    is_shared = len(sides) == 2 and _is_rescoring(*sides.values())
    first = dict(zip(sides, (1, 1 if is_shared else 1 + sizes[0]), strict=False))
    distinct = list(sides.values())[: 1 if is_shared else 2]
    times = np.concatenate([[0], *(lattice.state_times() for lattice in distinct)])
    end = len(times)
    so_far = [_costs_so_far(lattice) for lattice in distinct] if len(distinct) == 2 else []
    groups: list[tuple[ArrayLike, ...]] = []  # of arcs: source, target, word, side and cost
    for side, lattice in sides.items():
        cost = _scaled(lattice.graph_cost, lattice.acoustic_cost, weights)
        final = _scaled(lattice.final_graph_cost, lattice.final_acoustic_cost, weights)
        last = np.flatnonzero(np.isfinite(final))
        source, offset = lattice.source + first[side], first[side]
        groups += [
            ([0], offset, 0, side, 0.0),
            (source, lattice.target + offset, lattice.word, side, cost),
            (last + offset, end, 0, side, final[last]),
        ]
        if len(distinct) == 2:
            arcs, twins, extra = _crossings(
                lattice, sides[1 - side], so_far[side], so_far[1 - side]
            )
            target = twins + first[1 - side]
            groups.append((source[arcs], target, lattice.word[arcs], side, cost[arcs] + extra))
    table = np.concatenate([np.stack(np.broadcast_arrays(*group)) for group in groups], 1)
    times = np.append(times, times.max())
    order = np.argsort(times, kind="stable")
    table[:2] = np.argsort(order)[table[:2].astype(int)]
    table = table[:, np.argsort(table[0], kind="stable")]
    sources, targets, ids, from_sides = table[:4].astype(int).tolist()
    names = {i: words[i] if i and spelling(words[i]) else "" for i in set(ids)}
    penalty = {
        i: weights.word_penalty * (i > 0) + weights.keyword_penalty * (spelling(name) in keywords)
        for i, name in names.items()
    }
    costs = (table[4] + [penalty[i] for i in ids]).tolist()
    labels = [names[i] for i in ids]
    return WordGraph(sources, targets, labels, from_sides, costs, times[order].tolist())


def _sound_lattices(utterance: UtteranceLattices, num_words: int) -> dict[int, Lattice]:
    sides = {}
    for side, lattice in enumerate((utterance.normal, utterance.excited)):
        if lattice is None or lattice.is_empty:
            continue
        if (highest := lattice.word.max(initial=0)) >= num_words:
            log.warning("%s: word %d is not in the word list", utterance.key, highest)
        else:
            sides[side] = lattice
    if not sides:
        log.warning("%s has an empty or broken lattice, and so no words", utterance.key)
    return sides


def _is_rescoring(first: Lattice, second: Lattice) -> bool:
    """Whether only the acoustic costs differ, so that the two can share their states."""
    shape = ("source", "target", "word", "id_offsets", "graph_cost")
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in shape)


def _scaled(graph: Float32, acoustic: Float32, weights: Weights) -> Float64:
    return graph.astype(np.float64) + acoustic.astype(np.float64) / weights.lm_weight


def _crossings(
    here: Lattice, there: Lattice, ours: Float64, theirs: Float64
) -> tuple[np.ndarray, np.ndarray, Float64]:
    """The arcs of `here` that may end in `there`, the states they reach, and the added costs.

    Graph costs may sit anywhere on a path, so a crossing pays what `there` has charged so far.
    """
    arcs = np.flatnonzero(here.arc_frames() > 0)
    ends = zip(there.state_times()[there.target].tolist(), there.word.tolist(), strict=True)
    state_at = dict(zip(ends, there.target.tolist(), strict=True))
    wanted = zip(
        here.state_times()[here.target[arcs]].tolist(), here.word[arcs].tolist(), strict=True
    )
    twins = np.array([state_at.get(end, -1) for end in wanted], int)
    arcs, twins = arcs[twins >= 0], twins[twins >= 0]
    graph, acoustic = (theirs[twins] - ours[here.target[arcs]]).T
    time, length = there.state_times()[twins], max(there.num_frames, 1)
    drift = abs(acoustic - (theirs[-1, 1] - ours[-1, 1]) * time / length)
    sound = drift <= _SLACK + _MAX_DIFFERENCE * np.minimum(time, length - time)
    return arcs[sound], twins[sound], np.maximum(graph[sound], 0)


def _costs_so_far(lattice: Lattice) -> Float64:
    """(states, 2): the least graph cost and the least acoustic cost of reaching each state."""
    graph, acoustic = ([0.0] + [np.inf] * (lattice.num_states - 1) for _ in range(2))
    columns = (lattice.source, lattice.target, lattice.graph_cost, lattice.acoustic_cost)
    for source, target, g, a in zip(*(column.tolist() for column in columns), strict=True):
        if graph[source] + g < graph[target]:
            graph[target] = graph[source] + g
        if acoustic[source] + a < acoustic[target]:
            acoustic[target] = acoustic[source] + a
    return np.array([graph, acoustic]).T
