"""The decoding graph HCLG, after Kaldi's recipe (Mohri, Pereira and Riley 2002)."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import kaldifst
import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import Fst, make_fst, read_fst, write_fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lexicon_fst import lexicon_fst
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree
from jikkyo.search.hmm_fst import hmm_fst
from jikkyo.search.settings import GraphSettings

__all__ = ["GraphSettings", "build_graph"]


def build_graph(
    lang: Lang,
    grammar: Fst,
    tree: Tree,
    transitions: TransitionModel,
    settings: GraphSettings | None = None,
) -> Fst:
    """Compile the decoding graph.

    HCLG = loops(min(det(H ∘ C ∘ min(det(L ∘ G))))), from transition ids to words.
    """
    settings = settings or GraphSettings()
    lexicon = lexicon_fst(lang, disambiguate=True)
    symbols = list(range(len(lang.phones), int(lexicon.ilabel.max()) + 1))
    graph = _determinised(kaldifst.compose(_to_openfst(lexicon), _to_openfst(grammar)))
    kaldifst.minimize_encoded(graph)
    graph, windows = kaldifst.compose_context(
        symbols, tree.context_width, tree.central_position, graph
    )
    kaldifst.arcsort(graph, sort_type="ilabel")
    graph = kaldifst.compose(_to_openfst(hmm_fst(windows, tree, transitions)), graph)
    marked = _from_openfst(_determinised(graph))
    plain = replace(marked, ilabel=np.where(marked.ilabel > transitions.num_ids, 0, marked.ilabel))
    graph = _to_openfst(_bypass_epsilons(plain))
    kaldifst.minimize_encoded(graph)  # which also drops the states that were bypassed
    return _add_self_loops(_from_openfst(graph), transitions, settings)


def _determinised(graph: Any) -> Any:
    if graph.num_states == 0:
        raise InputError("the language model allows no sentence that the lexicon can say")
    kaldifst.determinize_star(graph, use_log=True)
    return graph


def _to_openfst(fst: Fst) -> Any:
    """By way of a file, because adding arcs from Python is a hundred times slower."""
    with TemporaryDirectory() as folder:
        write_fst(fst, Path(folder, "graph.fst"))
        return kaldifst.StdVectorFst.read(str(Path(folder, "graph.fst")))


def _from_openfst(graph: Any) -> Fst:
    with TemporaryDirectory() as folder:
        graph.write(str(Path(folder, "graph.fst")))
        return read_fst(Path(folder, "graph.fst"))


def _bypass_epsilons(fst: Fst) -> Fst:
    """Lead arcs past each state whose only way on reads nothing, if one arc can hold the words."""
    target, olabel, weight = fst.target.copy(), fst.olabel.copy(), fst.weight.copy()
    is_passage = (np.diff(fst.offsets) == 1) & np.isinf(fst.final)
    is_passage[is_passage] = fst.ilabel[fst.offsets[:-1][is_passage]] == 0
    arcs = np.arange(fst.num_arcs)
    while len(arcs := arcs[is_passage[target[arcs]]]):
        onward = fst.offsets[target[arcs]]
        has_room = (olabel[arcs] == 0) | (fst.olabel[onward] == 0)
        arcs, onward = arcs[has_room], onward[has_room]
        target[arcs] = fst.target[onward]
        olabel[arcs] += fst.olabel[onward]
        weight[arcs] += fst.weight[onward]
    return replace(fst, target=target, olabel=olabel, weight=weight)


def _add_self_loops(fst: Fst, transitions: TransitionModel, settings: GraphSettings) -> Fst:
    """Add transition costs, and put each HMM state's loop after the arc that leaves the state.

    A state that is entered from several HMM states gets a new state before it for each loop.
    """
    size = transitions.num_ids + 1
    loops = np.append(transitions.self_loop_id, 0)[transitions.tuple_index[fst.ilabel]]
    entries = np.append(fst.target.astype(np.int64) * size + loops, fst.start * size)
    pairs, pair_of_arc = np.unique(entries, return_inverse=True)
    state, loop = np.divmod(pairs, size)
    is_new = (np.bincount(state)[state] > 1) & (loop > 0)
    home = np.where(is_new, fst.num_states + np.cumsum(is_new) - 1, state)
    looping, nothing = np.flatnonzero(loop), np.zeros(is_new.sum(), np.int32)
    ilabel = np.concatenate([fst.ilabel, loop[looping], nothing])
    added = (0, len(ilabel) - fst.num_arcs)
    log_probs = transitions.scaled_log_probs(settings.transition_scale, settings.self_loop_scale)
    return make_fst(
        np.concatenate([fst.sources(), home[looping], home[is_new]]),
        np.concatenate([home[pair_of_arc[:-1]], home[looping], state[is_new]]),
        ilabel,
        np.pad(fst.olabel, added),
        np.pad(fst.weight, added) - log_probs[ilabel],
        np.append(fst.final, np.full(len(nothing), np.inf)),
        fst.start,
    )
