"""A decoding graph, laid out for the beam search."""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.kernels import kernel
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lattice import topological_order
from jikkyo.kaldi.ragged import offsets_of, row_indices
from jikkyo.kaldi.symbols import MAX_SYMBOL_ID
from jikkyo.kaldi.transitions import TransitionModel

# Indexes are unsigned so that compiled code need not allow for negative ones.
_STEP = np.dtype([("target", "u4"), ("pdf", "u4"), ("weight", "f4")])
_ENTRY = np.dtype([("source", "u4"), ("pdf", "i4"), ("weight", "f4"), ("arc", "u4")])
_CHECKED_ARCS = 20_000
USUAL_STEPS = 2  # nearly every state has a self-loop and one way on


class Network(NamedTuple):
    """A decoding graph as arrays, for the beam search.

    States are renumbered: those with epsilon arcs come first, in those arcs' order.
    """

    start: int
    final: Float32
    usual: np.ndarray  # (states, 2) each state's first emitting arcs, padded with dead ones
    other_offsets: np.ndarray  # (states + 1,) into `other`
    other: np.ndarray  # the remaining emitting arcs
    epsilon_offsets: np.ndarray  # (states with epsilon arcs + 1,) into `epsilon`
    epsilon: np.ndarray
    entry_offsets: np.ndarray  # (states + 1,) into `entries`
    entries: np.ndarray  # all arcs by target; pdf -1 marks an epsilon arc


def make_network(graph: Fst, transitions: TransitionModel) -> Network:
    """Check a graph against a model's transitions, and lay it out for the search."""
    if graph.start < 0:
        raise InputError("the graph is empty")
    if graph.ilabel.max(initial=0) > transitions.num_ids:
        raise InputError(
            f"the graph has transition id {graph.ilabel.max()} and the model has only "
            f"{transitions.num_ids}; give the HCLG.fst that was built for this model"
        )
    if not _follows_hmms(graph, transitions):
        raise InputError(
            "the graph was built for another tree than this model's: its transition ids do not "
            "follow the model's HMMs; give the HCLG.fst that was built for this model"
        )
    if graph.olabel.max(initial=0) > MAX_SYMBOL_ID:
        raise InputError(f"the graph has a word id above the limit of {MAX_SYMBOL_ID}")
    epsilons = np.bincount(graph.sources()[graph.ilabel == 0], minlength=graph.num_states)
    order = topological_order(offsets_of(epsilons), graph.target[graph.ilabel == 0])
    if len(order) < graph.num_states:
        raise InputError("the graph has a cycle that reads no frame; is it an HCLG.fst?")
    first = order[epsilons[order] > 0]
    order = np.concatenate([first, np.flatnonzero(epsilons == 0).astype(np.int32)])
    renamed = np.empty_like(order)
    renamed[order] = np.arange(graph.num_states)
    others = (np.diff(graph.offsets) - epsilons - USUAL_STEPS).clip(0)
    network = Network(
        int(renamed[graph.start]),
        graph.final[order],
        np.empty((graph.num_states, USUAL_STEPS), _STEP),
        _offsets(others[order]),
        np.empty(others.sum(), _STEP),
        _offsets(epsilons[first]),
        np.empty(epsilons.sum(), _STEP),
        _offsets(np.bincount(graph.target, minlength=graph.num_states)[order]),
        np.empty(graph.num_arcs, _ENTRY),
    )
    arcs = (graph.offsets, graph.ilabel, graph.weight, graph.target)
    _place_arcs(*arcs, transitions.pdf, renamed, network.entry_offsets.copy(), network)
    return network


def _follows_hmms(graph: Fst, transitions: TransitionModel) -> bool:
    """Whether a sample of the arcs that stay within a phone lead on to its next HMM state."""
    arcs = np.arange(0, graph.num_arcs, 1 + graph.num_arcs // _CHECKED_ARCS)
    moves_on = ~(transitions.is_final | transitions.is_self_loop)
    arcs = arcs[(graph.ilabel[arcs] > 0) & moves_on[graph.ilabel[arcs]]]
    firsts, counts = graph.offsets[graph.target[arcs]], np.diff(graph.offsets)[graph.target[arcs]]
    before, after = graph.ilabel[arcs].repeat(counts), graph.ilabel[row_indices(firsts, counts)]
    return bool((transitions.phone[before] == transitions.phone[after])[after > 0].all())


def _offsets(counts: Int64) -> np.ndarray:
    return offsets_of(counts).astype(np.uint32)


@kernel
def _place_arcs(
    offsets: Int64,
    ilabel: Int32,
    weight: Float32,
    target: Int32,
    pdf_of_id: Int32,
    renamed: Int32,
    free_entries: np.ndarray,
    network: Network,
) -> None:
    for old in range(len(renamed)):
        state, emitting, epsilons = renamed[old], 0, 0
        for arc in range(offsets[old], offsets[old + 1]):
            if ilabel[arc] == 0:
                step = network.epsilon[network.epsilon_offsets[state] + epsilons]
            elif emitting < USUAL_STEPS:
                step = network.usual[state, emitting]
            else:
                step = network.other[network.other_offsets[state] + emitting - USUAL_STEPS]
            emitting, epsilons = emitting + (ilabel[arc] != 0), epsilons + (ilabel[arc] == 0)
            step.target, step.weight = renamed[target[arc]], weight[arc]
            step.pdf = pdf_of_id[ilabel[arc]]
            entry = network.entries[free_entries[step.target]]
            free_entries[step.target] += 1
            entry.source, entry.weight, entry.arc = state, step.weight, arc
            entry.pdf = pdf_of_id[ilabel[arc]] if ilabel[arc] else -1
        for index in range(emitting, USUAL_STEPS):
            step = network.usual[state, index]
            step.target, step.pdf, step.weight = state, 0, np.inf
