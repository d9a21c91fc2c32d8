"""Kaldi's compact lattice, as flat arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jikkyo.base.arrays import Bools, Float32, Int32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.kaldi.ragged import offsets_of, row_indices

_LARGEST_COST = 1e30  # scaling it must not overflow
_SAMPLE, _STRAY = (
    200,
    0.1,
)  # lattices that show their alignment; the share of arcs that may belie it


@dataclass(frozen=True, eq=False)
class Lattice:
    """An acyclic word graph in which every state lies on a path from state 0 to a final state.

    Every arc has `source < target`, and arcs are sorted by source. Word 0 is no word. Costs are
    unscaled negative log probabilities. Arc a has one transition id for each of its frames,
    `transition_ids[id_offsets[a]:id_offsets[a + 1]]`. A state that is not final has infinite
    final costs, and a final state has no frames of its own.
    """

    source: Int32
    target: Int32
    word: Int32
    graph_cost: Float32
    acoustic_cost: Float32
    id_offsets: Int64
    transition_ids: Int32
    final_graph_cost: Float32
    final_acoustic_cost: Float32

    @property
    def num_states(self) -> int:
        return len(self.final_graph_cost)

    @property
    def num_arcs(self) -> int:
        return len(self.source)

    @property
    def is_empty(self) -> bool:
        """Whether it has no path at all, not even one without words."""
        return self.num_states == 0

    @property
    def num_frames(self) -> int:
        return int(self.state_times().max(initial=0))

    def arc_offsets(self) -> Int64:
        """(states + 1,): the arcs that leave state s are `offsets[s]:offsets[s + 1]`."""
        return offsets_of(np.bincount(self.source, minlength=self.num_states))

    def arc_frames(self) -> Int64:
        return np.diff(self.id_offsets)

    def arc_ids(self, arc: int) -> Int32:
        return self.transition_ids[self.id_offsets[arc] : self.id_offsets[arc + 1]]

    def state_times(self) -> Int32:
        """The number of frames before each state."""
        return _state_times(self.source, self.target, self.arc_frames(), self.num_states)

    def take_arcs(self, arcs: Int32 | Int64) -> "Lattice":
        """These arcs over the same states. `tidy` makes the result a proper lattice again."""
        frames = self.arc_frames()[arcs]
        return replace(
            self,
            source=self.source[arcs],
            target=self.target[arcs],
            word=self.word[arcs],
            graph_cost=self.graph_cost[arcs],
            acoustic_cost=self.acoustic_cost[arcs],
            id_offsets=offsets_of(frames),
            transition_ids=self.transition_ids[row_indices(self.id_offsets[arcs], frames)],
        )


def make_lattice(
    arcs: Iterable[tuple[int, int, int, float, float, int | Sequence[int]]],
    finals: Mapping[int, float] | Iterable[int],
) -> Lattice:
    """A lattice that starts in state 0. `finals` lists states, or maps them to graph costs.

    An arc is (source, target, word, graph cost, acoustic cost, transition ids). A number in place
    of the ids stands for that many frames of id 1.
    """
    source, target, word, graph, acoustic, frames = list(zip(*arcs, strict=True)) or [()] * 6
    ids = [[1] * row if isinstance(row, int) else row for row in frames]
    costs = finals if isinstance(finals, Mapping) else dict.fromkeys(finals, 0.0)
    final = np.full(max([0, *source, *target, *costs]) + 1, np.inf, np.float32)
    final[list(costs)] = list(costs.values())
    return tidy(
        Lattice(
            np.array(source, np.int32),
            np.array(target, np.int32),
            np.array(word, np.int32),
            np.array(graph, np.float32),
            np.array(acoustic, np.float32),
            offsets_of([len(row) for row in ids]),
            np.array([each for row in ids for each in row], np.int32),
            final,
            np.where(np.isfinite(final), np.float32(0), final),
        )
    )


def are_word_aligned(lattices: Sequence[Lattice]) -> bool:
    """False if arcs plainly do not begin and end with their words. No model is needed to see it.

    A transition id that follows itself is a self-loop. Those lie on one side of the step into the
    next state, so aligned arcs either never start or never end with one. Determinisation leaves
    arcs that do both, and words with no frames at all.
    """
    firsts, lasts, loops, words, frameless = [], [], set(), 0, 0
    for lattice in lattices[:: len(lattices) // _SAMPLE + 1]:
        ids, offsets, frames = lattice.transition_ids, lattice.id_offsets, lattice.arc_frames()
        arc_of = np.repeat(np.arange(lattice.num_arcs), frames)
        loops |= set(ids[1:][(ids[1:] == ids[:-1]) & (arc_of[1:] == arc_of[:-1])].tolist())
        inner = (frames > 0) & (lattice.source > 0)
        firsts += ids[offsets[:-1][inner]].tolist()
        lasts += ids[offsets[1:][inner] - 1].tolist()
        words += int((lattice.word > 0).sum())
        frameless += int(((lattice.word > 0) & (frames == 0)).sum())
    if frameless > _STRAY * words:
        return False
    is_telling = len({*firsts, *lasts}) > 1  # a lattice from another toolkit may only count frames
    looped = min(sum(each in loops for each in ends) for ends in (firsts, lasts))
    return not is_telling or looped <= _STRAY * len(firsts)


def empty_lattice() -> Lattice:
    ints, floats = np.empty(0, np.int32), np.empty(0, np.float32)
    return Lattice(ints, ints, ints, floats, floats, np.zeros(1, np.int64), ints, floats, floats)


def tidy(draft: Lattice, start: int = 0) -> Lattice:
    """Sort and trim states and arcs that are in any order.

    Raises ValueError for a cycle, a missing state, a negative label or a cost that is no number.
    """
    if draft.is_empty:
        return empty_lattice()
    _check(draft, start)
    arcs = np.flatnonzero(np.isfinite(draft.graph_cost) & np.isfinite(draft.acoustic_cost))
    arcs = arcs[np.argsort(draft.source[arcs], kind="stable")]
    source, target = draft.source[arcs], draft.target[arcs]
    offsets = offsets_of(np.bincount(source, minlength=draft.num_states))
    if (source < target).all():
        order = np.arange(draft.num_states, dtype=np.int32)
    else:
        order = topological_order(offsets, target)
    if len(order) < draft.num_states:
        raise ValueError("it has a cycle")
    is_final = np.isfinite(draft.final_graph_cost) & np.isfinite(draft.final_acoustic_cost)
    useful = _on_some_path(order, offsets, target, start, is_final)
    states = order[useful[order]]
    renamed = np.zeros(draft.num_states, np.int32)
    renamed[states] = np.arange(len(states))
    arcs = arcs[useful[source] & useful[target]]
    kept = draft.take_arcs(arcs[np.argsort(renamed[draft.source[arcs]], kind="stable")])
    never = np.float32(np.inf)
    return replace(
        kept,
        source=renamed[kept.source],
        target=renamed[kept.target],
        final_graph_cost=np.where(is_final, draft.final_graph_cost, never)[states],
        final_acoustic_cost=np.where(is_final, draft.final_acoustic_cost, never)[states],
    )


def _check(draft: Lattice, start: int) -> None:
    states = np.concatenate(([start], draft.source, draft.target))
    if states.min() < 0 or states.max() >= draft.num_states:
        raise ValueError("it refers to a state that does not exist")
    if (draft.word < 0).any() or (draft.transition_ids < 0).any():
        raise ValueError("it has a negative label")
    finals = (draft.final_graph_cost, draft.final_acoustic_cost)
    costs = np.concatenate([draft.graph_cost, draft.acoustic_cost, *finals])
    if not ((np.abs(costs) < _LARGEST_COST) | (costs == np.inf)).all():
        raise ValueError("it has a cost that is huge or not a number")


@kernel
def topological_order(offsets: Int64, target: Int32) -> Int32:
    """The states with every arc pointing forward (Kahn 1962). Fewer than all, given a cycle."""
    num_states = len(offsets) - 1
    waiting = np.zeros(num_states, np.int32)
    for state in target:
        waiting[state] += 1
    order = np.empty(num_states, np.int32)
    count = done = 0
    for state in range(num_states):
        if waiting[state] == 0:
            order[count] = state
            count += 1
    while done < count:
        for arc in range(offsets[order[done]], offsets[order[done] + 1]):
            waiting[target[arc]] -= 1
            if waiting[target[arc]] == 0:
                order[count] = target[arc]
                count += 1
        done += 1
    return order[:count]


@kernel
def _on_some_path(
    order: Int32, offsets: Int64, target: Int32, start: int, is_final: Bools
) -> Bools:
    reached = np.zeros(len(order), np.bool_)
    reached[start] = True
    for state in order:
        for arc in range(offsets[state], offsets[state + 1]):
            reached[target[arc]] |= reached[state]
    useful = np.zeros(len(order), np.bool_)
    for state in order[::-1]:
        ends = is_final[state]
        for arc in range(offsets[state], offsets[state + 1]):
            ends |= useful[target[arc]]
        useful[state] = ends and reached[state]
    return useful


@kernel
def _state_times(source: Int32, target: Int32, frames: Int64, num_states: int) -> Int32:
    times = np.zeros(num_states, np.int32)
    for arc in range(len(source)):
        times[target[arc]] = max(times[target[arc]], times[source[arc]] + frames[arc])
    return times
