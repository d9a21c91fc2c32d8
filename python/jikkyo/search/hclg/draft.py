"""A graph under construction, in which states with the same arcs are one state.

States are closed from the last of a path to the first, so what paths share at their ends is never
stored twice, and little is left for a minimisation to do.
"""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.fst import Fst
from jikkyo.search.primitives import int64, mix

ARC = np.dtype([("label", "i4"), ("word", "i4"), ("cost", "f4"), ("target", "i4")])
STATES, ARCS, _OPEN, START = range(4)
_MOST = 2**31 - 1


class Draft(NamedTuple):
    """The arrays have room to spare, which costs no memory until it is written to."""

    spans: Int32  # (states, 2) where each state's arcs begin and end
    arcs: np.ndarray
    final: Float32
    counts: Int64  # of states and arcs; then the first arc of no state yet, and the start state


def new_draft(reserved: int, more_states: int, arcs: int) -> Draft:
    """The `reserved` states have their numbers before their arcs, so they may lie on cycles."""
    states = reserved + more_states + 1
    if max(states, arcs) > _MOST:
        raise InputError("the graph would be too large; prune the language model")
    counts = np.array([reserved, 0, 0, 0], np.int64)
    return Draft(
        np.empty((states, 2), np.int32), np.empty(arcs, ARC), np.empty(states, np.float32), counts
    )


def new_index(states: int) -> Int32:
    """An empty hash table, for finding one of so many states by its arcs."""
    return np.zeros(1 << (states + states // 4).bit_length(), np.int32)


def draft_of(fst: Fst) -> Draft:
    arcs = np.empty(fst.num_arcs, ARC)
    arcs["label"], arcs["word"], arcs["cost"] = fst.ilabel, fst.olabel, fst.weight
    arcs["target"] = fst.target
    spans = np.column_stack([fst.offsets[:-1], fst.offsets[1:]]).astype(np.int32)
    counts = np.array([fst.num_states, fst.num_arcs, fst.num_arcs, fst.start], np.int64)
    return Draft(spans, arcs, fst.final.copy(), counts)


def used_arcs(draft: Draft) -> np.ndarray:
    return draft.arcs[: draft.counts[ARCS]]


def merge_equal_states(draft: Draft, rounds: int) -> None:
    """Lead arcs to one of each set of states that have the same arcs, and empty the others."""
    for _ in range(rounds):
        states = int(draft.counts[STATES])
        _merge(draft, new_index(states), np.arange(states, dtype=np.int32))


@kernel
def _merge(draft: Draft, index: Int32, kept: Int32) -> None:
    for state in range(len(kept) - 1, -1, -1):
        for arc in range(draft.spans[state, 0], draft.spans[state, 1]):
            draft.arcs[arc].target = kept[draft.arcs[arc].target]
        kept[state] = _find(draft, index, state)
        if kept[state] != state:
            draft.spans[state, 1], draft.final[state] = draft.spans[state, 0], np.inf
    for arc in range(draft.counts[ARCS]):
        draft.arcs[arc].target = kept[draft.arcs[arc].target]
    draft.counts[START] = kept[draft.counts[START]]


@subkernel
def add_arc(draft: Draft, label: int, word: int, cost: float, target: int) -> None:
    """Give an arc to the state that is closed next."""
    arc = draft.arcs[draft.counts[ARCS]]
    arc.label, arc.word, arc.cost, arc.target = label, word, cost, target
    draft.counts[ARCS] += 1


@subkernel
def close_as(draft: Draft, state: int, final: float) -> None:
    """The arcs that were added since the last closing are this state's."""
    draft.spans[state, 0], draft.spans[state, 1] = draft.counts[_OPEN], draft.counts[ARCS]
    draft.final[state], draft.counts[_OPEN] = final, draft.counts[ARCS]


@subkernel
def close(draft: Draft, index: Int32) -> int:
    """As `close_as`, for a new state, unless there is one with just those arcs. Returns it."""
    state = draft.counts[STATES]
    close_as(draft, state, np.inf)
    found = _find(draft, index, state)
    if found == state:
        draft.counts[STATES] += 1
    else:
        draft.counts[ARCS] = draft.counts[_OPEN] = draft.spans[state, 0]
    return found


@subkernel
def either(cost: float, other: float) -> float:
    """The cost of the sum of two probabilities."""
    return min(cost, other) - np.log1p(np.exp(-abs(cost - other)))


@subkernel
def _find(draft: Draft, index: Int32, state: int) -> int:
    """The state in the index that equals this one, which is entered if there is none."""
    spans, arcs = draft.spans, draft.arcs
    first, count = spans[state, 0], spans[state, 1] - spans[state, 0]
    key = int64(min(draft.final[state], 1e9) * 4096)
    for place in range(first, first + count):
        arc = arcs[place]
        key = mix(
            mix(key, (int64(arc.label) << 32) + arc.target), int64(arc.cost * 4096) + arc.word
        )
    slot = (key >> 8) & (len(index) - 1)
    while index[slot]:
        other = int64(index[slot] - 1)
        is_same = spans[other, 1] - spans[other, 0] == count
        place = 0
        while is_same and place < count:
            a, b = arcs[first + place], arcs[spans[other, 0] + place]
            is_same = (a.target == b.target) & (a.label == b.label)
            is_same &= (a.word == b.word) & (a.cost == b.cost)
            place += 1
        if is_same and draft.final[other] == draft.final[state]:
            return other
        slot = (slot + 1) & (len(index) - 1)
    index[slot] = state + 1
    return state
