"""Which HMM state each frame belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jikkyo.base.arrays import Bools, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.kaldi.ragged import offsets_of, row_indices
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree

Visits = tuple[Int32, Int32]  # of one utterance: exits and lengths
NO_VISITS: Visits = (np.zeros(0, np.int32), np.zeros(0, np.int32))


@dataclass(frozen=True, eq=False)
class Alignment:
    """The HMM state of each frame of some utterances, run-length encoded.

    Visits to HMM states, in order. An utterance that was left out has none.
    """

    exits: Int32  # (visits,) the transition id that ends the visit
    lengths: Int32  # (visits,) frames; 0 only in a first guess that has too few to go round
    offsets: Int64  # (utterances + 1,) each utterance's first visit

    @classmethod
    def join(cls, utterances: Sequence[Visits]) -> "Alignment":
        exits, lengths = map(np.concatenate, zip(NO_VISITS, *utterances, strict=True))
        return cls(exits, lengths, offsets_of([len(each) for each, _ in utterances]))

    @property
    def aligned(self) -> Bools:
        return np.diff(self.offsets) > 0

    def utterances(self) -> list[Visits]:
        return [(self.exits[a:b], self.lengths[a:b]) for a, b in pairwise(self.offsets.tolist())]

    def frames(self, frame_offsets: Int64) -> Int64:
        """The numbers of the frames that the visits cover."""
        return row_indices(frame_offsets[:-1], np.diff(frame_offsets) * self.aligned)

    def phone_of_visit(self, transitions: TransitionModel) -> Int64:
        """(visits,) the place of each visit's phone among all the phones spoken."""
        return offsets_of(transitions.is_final[self.exits])[:-1]

    def windows(self, transitions: TransitionModel) -> Int32:
        """(visits, 3) each visit's phone between its neighbours."""
        ends = transitions.is_final[self.exits]
        per_utterance = np.diff(offsets_of(ends)[self.offsets])
        windows = phone_windows(transitions.phone[self.exits[ends]], per_utterance)
        return windows[self.phone_of_visit(transitions)]

    def transition_counts(self, transitions: TransitionModel) -> Int64:
        size = transitions.num_ids + 1
        loops = transitions.self_loop_id[transitions.tuple_index[self.exits]]
        stays = np.bincount(loops, np.maximum(self.lengths - 1, 0), size).astype(np.int64)
        return stays + np.bincount(self.exits, minlength=size)


def phone_windows(phones: Int32, per_utterance: Int64) -> Int32:
    """Each phone with its neighbours.

    (phones, 3) left, centre and right, with 0 beyond the ends of each utterance.
    """
    windows = np.column_stack([np.roll(phones, 1), phones, np.roll(phones, -1)])
    edges = offsets_of(per_utterance[per_utterance > 0])
    windows[edges[:-1], 0] = windows[edges[1:] - 1, 2] = 0
    return windows


def visits_of(transition_ids: Int32, transitions: TransitionModel) -> Visits:
    """Read one of Kaldi's alignments, whether or not it is reordered."""
    if not ((transition_ids > 0) & (transition_ids <= transitions.num_ids)).all():
        raise InputError("an alignment has transition ids that its model lacks; decode again")
    exits = np.flatnonzero(~transitions.is_self_loop[transition_ids])
    if not len(exits):
        return NO_VISITS
    cuts = exits[1:] if transitions.is_reordered(transition_ids) else exits[:-1] + 1
    lengths = np.diff(cuts, prepend=0, append=len(transition_ids))
    return transition_ids[exits].astype(np.int32), lengths.astype(np.int32)


def transition_ids(visits: Visits, transitions: TransitionModel) -> Int32:
    """Kaldi's usual, reordered form: a state's self-loops follow the arc that leaves it."""
    exits, lengths = visits
    ids = transitions.self_loop_id[transitions.tuple_index[exits]].repeat(lengths)
    ids[offsets_of(lengths)[:-1]] = exits
    return ids


def tied_states(tree: Tree, transitions: TransitionModel, windows: Int32, states: Int32) -> Int32:
    """The row in `transitions.tuples` of each HMM state of a phone in context."""
    first = 1 - tree.central_position
    if first < 0 or first + tree.context_width > 3:
        raise InputError("only models with one phone of context on each side can be aligned")
    classes = np.zeros((int(transitions.phone.max()) + 1, transitions.max_states), np.int32)
    classes[transitions.phone, transitions.hmm_state] = transitions.pdf_class
    phones = windows[:, 1]
    pdfs = tree.pdfs(windows[:, first : first + tree.context_width], classes[phones, states])
    return transitions.find_tuples(phones, states, pdfs)


def arc_ids(transitions: TransitionModel, tuples: Int32, targets: Int32) -> Int32:
    """The transition id of the arc from each tied state to an HMM state."""
    table = np.zeros((len(transitions.tuples), transitions.max_states + 1), np.int32)
    table[transitions.tuple_index[1:], transitions.target[1:]] = np.arange(transitions.num_ids) + 1
    return table[tuples, targets]
