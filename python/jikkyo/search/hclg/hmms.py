"""det(H ∘ CLG), from transition ids to words, without self-loops or their costs.

The HMMs that leave a state share their first states as far as the tree does not tell them apart,
with the probabilities pushed forward as in the lexicon's trees.
"""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Bools, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree
from jikkyo.search.hclg.draft import (
    ARC,
    START,
    STATES,
    Draft,
    add_arc,
    close,
    close_as,
    either,
    new_draft,
    new_index,
    used_arcs,
)
from jikkyo.search.primitives import int64

SPLICE = -1  # labels an arc that stands for the arcs of its target
_MISMATCH = "the tree, the model and the lang's phones were not made together"


class Hmms(NamedTuple):
    """The distinct HMMs of the windows in use, in order. Number 0 has no states."""

    tuples: Int32  # (hmms, most states) each state's row in the transition model, or -1
    lengths: Int32
    goes_back: Bools  # whether an arc leads to an earlier state, as in silence
    first_id: Int32  # by tuple
    target: Int32  # by transition id


def find_hmms(windows: Int32, tree: Tree, transitions: TransitionModel) -> tuple[Hmms, Int32]:
    """The HMMs, and the number of the HMM of each label of CLG."""
    rows = np.full((len(windows) + 1, transitions.max_states), -1, np.int32)
    for hmm, members in transitions.topology.entries().items():
        own = np.flatnonzero(np.isin(windows[:, tree.central_position], members))
        for place, state in enumerate(hmm):
            pdfs = tree.pdfs(windows[own], np.full(len(own), state.pdf_class, np.int32))
            places = np.full(len(own), place, np.int32)
            found = transitions.find_tuples(windows[own, tree.central_position], places, pdfs)
            if (found < 0).any():
                raise InputError(_MISMATCH)
            rows[1 + own, place] = found
    if (rows[1:, 0] < 0).any():
        raise InputError(_MISMATCH)
    tuples, numbers = np.unique(rows, axis=0, return_inverse=True)
    backward = transitions.tuple_index[1:][(transitions.target < transitions.hmm_state)[1:]]
    lengths = (tuples >= 0).sum(axis=1, dtype=np.int32)
    goes_back = np.isin(tuples, backward).sum(axis=1) > 0
    hmms = Hmms(tuples, lengths, goes_back, transitions.first_id, transitions.target)
    return hmms, numbers.astype(np.int32).ravel()


def expand_hmms(clg: Draft, hmms: Hmms) -> Draft:
    """Replace each arc, whose label is the number of an HMM, by that HMM's arcs."""
    uses = np.bincount(used_arcs(clg)["label"], minlength=len(hmms.lengths))
    ids = np.append(np.diff(hmms.first_id), 0)[hmms.tuples].sum(axis=1)
    reserved, states = int(clg.counts[STATES]), int(uses @ (hmms.lengths + 1))
    draft = new_draft(reserved, states, int(uses @ (2 * ids + 2)))
    widest = int(np.diff(clg.spans[:reserved]).max())
    into = np.empty((hmms.tuples.shape[1] + 1, widest), ARC)
    _expand(clg, hmms, into, np.empty(widest + 1, np.int64), draft, new_index(states))
    draft.counts[START] = clg.counts[START]
    opening = draft.arcs["label"][slice(*draft.spans[draft.counts[START]])]
    opening[opening == 0] = SPLICE  # so that no beam, however narrow, drops all that read a frame
    return draft


@kernel
def _expand(
    clg: Draft, hmms: Hmms, into: np.ndarray, shared: Int64, draft: Draft, index: Int32
) -> None:
    """A run is the arcs of one state of CLG whose HMMs share their first `level` states.

    `into[level, head]` leads to where the run that begins at `head` stands before that HMM state.
    `shared[i]` counts the HMM states that arc i shares with arc i - 1.
    """
    for state in range(clg.counts[STATES]):
        count = _sort_arcs(clg, state, hmms, into, shared)
        for level in range(len(into) - 1, 0, -1):
            head = int64(0)
            while head < count:
                end = _end_of_run(shared, head, level)
                hmm = int64(into[0, head].label)
                if level == hmms.lengths[hmm]:
                    _join_exits(into, level, head, end, draft, index)
                    if hmms.goes_back[hmm]:
                        _add_cycles(hmms, hmm, into, head, draft, index)
                elif level < hmms.lengths[hmm] and not hmms.goes_back[hmm]:
                    _join_runs(hmms, into, shared, level, head, end, draft, index)
                head = end
        _add_transitions(hmms, into, shared, int64(0), int64(0), count, 0.0, True, draft)
        close_as(draft, state, np.float64(clg.final[state]))


@subkernel
def _sort_arcs(clg: Draft, state: int, hmms: Hmms, into: np.ndarray, shared: Int64) -> int:
    """Put a state's arcs in `into[0]` by HMM, and fill in `shared`. Returns their count."""
    first, count = clg.spans[state, 0], int64(clg.spans[state, 1] - clg.spans[state, 0])
    for last in range(count):
        place = last
        while place and into[0, place - 1].label > clg.arcs[first + last].label:
            into[0, place] = into[0, place - 1]
            place -= 1
        into[0, place] = clg.arcs[first + last]
    shared[0] = shared[count] = 0
    for place in range(1, count):
        own, other, same = into[0, place].label, into[0, place - 1].label, 0
        while same < hmms.lengths[own] and hmms.tuples[own, same] == hmms.tuples[other, same]:
            same += 1
        shared[place] = 0 if hmms.goes_back[own] and own != other else same
    return count


@subkernel
def _end_of_run(shared: Int64, head: int, level: int) -> int:
    end = head + 1
    while shared[end] >= level:
        end += 1
    return end


@subkernel
def _join_exits(
    into: np.ndarray, level: int, head: int, end: int, draft: Draft, index: Int32
) -> None:
    """Arcs with the very same HMM part only after it."""
    into[level, head] = into[0, head]
    if end > head + 1:
        total: float = np.float64(into[0, head].cost)
        for place in range(head + 1, end):
            total = either(total, np.float64(into[0, place].cost))
        for place in range(head, end):
            arc = into[0, place]
            add_arc(draft, int64(SPLICE), int64(arc.word), arc.cost - total, int64(arc.target))
        joined = into[level, head]
        joined.word, joined.cost, joined.target = 0, total, close(draft, index)


@subkernel
def _join_runs(
    hmms: Hmms,
    into: np.ndarray,
    shared: Int64,
    level: int,
    head: int,
    end: int,
    draft: Draft,
    index: Int32,
) -> None:
    into[level, head] = into[level + 1, head]
    joined = into[level, head]
    total: float = np.float64(joined.cost)
    for place in range(head + 1, end):
        if shared[place] == level:
            total = either(total, np.float64(into[level + 1, place].cost))
    _add_transitions(hmms, into, shared, level, head, end, total, end > head + 1, draft)
    joined.word, joined.cost = joined.word * (end == head + 1), total
    joined.target = close(draft, index)


@subkernel
def _add_transitions(
    hmms: Hmms,
    into: np.ndarray,
    shared: Int64,
    level: int,
    head: int,
    end: int,
    paid: float,
    owes_word: bool,
    draft: Draft,
) -> None:
    """Add the arcs that leave HMM state `level` of a run. A skip leads to every run beyond it."""
    while head < end:
        arc, last = into[0, head], _end_of_run(shared, head, level + 1)
        if arc.label == 0:
            add_arc(draft, int64(0), int64(arc.word), np.float64(arc.cost), int64(arc.target))
        else:
            row = hmms.tuples[arc.label, level]
            for transition in range(hmms.first_id[row], hmms.first_id[row + 1]):
                following, place = int64(hmms.target[transition]), head
                while following != level and place < last:
                    way = into[following, place]
                    word = int64(way.word * owes_word)
                    add_arc(draft, int64(transition), word, way.cost - paid, int64(way.target))
                    place = _end_of_run(shared, place, following)
        head = last


@subkernel
def _add_cycles(
    hmms: Hmms, hmm: int, into: np.ndarray, head: int, draft: Draft, index: Int32
) -> None:
    """States on a cycle cannot be closed last first, so one before them is their key."""
    length, before = int64(hmms.lengths[hmm]), draft.counts[STATES]
    way_out = into[length, head]
    add_arc(draft, SPLICE - hmm, int64(0), 0.0, int64(way_out.target))
    first = close(draft, index) + 1
    for level in range(length if first > before else 0):
        row = hmms.tuples[hmm, level]
        for transition in range(hmms.first_id[row], hmms.first_id[row + 1]):
            following = hmms.target[transition]
            if following != level:
                target = way_out.target if following == length else first + following
                add_arc(draft, int64(transition), int64(0), 0.0, int64(target))
        close_as(draft, first + level, np.inf)
        draft.counts[STATES] += 1
    for level in range(1, length):
        into[level, head] = way_out
        into[level, head].target = first + level
