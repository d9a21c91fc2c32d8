"""The transducer H, from transition ids to phones in context, without self-loops or costs."""

from collections.abc import Iterator, Sequence

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import Fst, make_fst
from jikkyo.kaldi.topology import Hmm
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree

_MISMATCH = "the tree, the model and the lang's phones were not made together"


def hmm_fst(windows: Sequence[Sequence[int]], tree: Tree, transitions: TransitionModel) -> Fst:
    """Output label n is `windows[n]`. Every HMM starts and ends in state 0.

    A window that is no phone is a disambiguation symbol, which passes with a label above all ids.
    """
    is_phone = np.array([len(window) > 0 and max(window) > 0 for window in windows])
    labels, symbols = np.flatnonzero(is_phone), np.flatnonzero(~is_phone)[1:]
    phones = np.array([windows[label] for label in labels.tolist()], np.int32).reshape(
        len(labels), -1
    )
    nowhere = np.zeros_like(symbols)
    arcs = [np.stack([nowhere, nowhere, transitions.num_ids + 1 + symbols, symbols])]
    num_states, covered = 1, 0
    for hmm, members in transitions.topology.entries().items():
        own = np.flatnonzero(np.isin(phones[:, tree.central_position], members))
        first_ids = _first_ids(hmm, phones[own], tree, transitions)
        # Contexts that the tree does not tell apart share all but their first arcs.
        variants, variant_of = np.unique(first_ids, axis=0, return_inverse=True)
        firsts = num_states + len(hmm) * np.arange(len(variants))
        arcs += _hmm_arcs(hmm, variants, firsts, variant_of, labels[own])
        num_states, covered = num_states + len(hmm) * len(variants), covered + len(own)
    if covered < len(labels):
        raise InputError(_MISMATCH)
    table = np.concatenate(arcs, axis=1)
    source, target, ilabel, olabel = table[:, np.argsort(table[3], kind="stable")]
    final = np.append(0, np.full(num_states - 1, np.inf))
    return make_fst(source, target, ilabel, olabel, np.zeros(len(source)), final)


def _first_ids(hmm: Hmm, windows: Int32, tree: Tree, transitions: TransitionModel) -> Int32:
    """(windows, HMM states): the transition id of each state's first arc."""
    columns = []
    for index, state in enumerate(hmm):
        pdfs = tree.pdfs(windows, np.full(len(windows), state.pdf_class, np.int32))
        indexes = np.full(len(windows), index, np.int32)
        columns.append(transitions.find_tuples(windows[:, tree.central_position], indexes, pdfs))
    tuples = np.column_stack(columns)
    if (tuples < 0).any():
        raise InputError(_MISMATCH)
    return transitions.first_id[tuples]


def _hmm_arcs(
    hmm: Hmm, first_ids: Int32, first_states: Int64, variant_of: Int64, labels: Int64
) -> Iterator[Int64]:
    """Blocks of (source, target, transition id, label). State 0 of an HMM is for coming back to."""
    nothing = np.zeros_like(first_states)
    for index, state in enumerate(hmm):
        for place, (following, _) in enumerate(state.transitions):
            if following == index:
                continue
            targets = nothing if following == len(hmm) else first_states + following
            ids = first_ids[:, index] + place
            yield np.stack([first_states + index, targets, ids, nothing])
            if index == 0:
                yield np.stack(
                    [np.zeros_like(labels), targets[variant_of], ids[variant_of], labels]
                )
