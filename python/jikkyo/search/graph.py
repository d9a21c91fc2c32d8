"""The decoding graph HCLG, after Kaldi's recipe (Mohri, Pereira and Riley 2002)."""

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree
from jikkyo.search.hclg.context import add_context
from jikkyo.search.hclg.draft import draft_of, merge_equal_states, used_arcs
from jikkyo.search.hclg.hmms import expand_hmms, find_hmms
from jikkyo.search.hclg.lexicon import spell_out
from jikkyo.search.hclg.loops import add_self_loops, splice
from jikkyo.search.settings import GraphSettings

__all__ = ["GraphSettings", "build_graph"]

_NOTHING_TO_SAY = "the language model allows no sentence that the lexicon can say"


def build_graph(
    lang: Lang,
    grammar: Fst,
    tree: Tree,
    transitions: TransitionModel,
    settings: GraphSettings | None = None,
) -> Fst:
    """Compile the decoding graph, from transition ids to words.

    It has the paths and costs of loops(min(det(H ∘ C ∘ min(det(L ∘ G))))), and their early sharing
    of states and probabilities. No general composition or determinisation is needed to get them.
    """
    settings = settings or GraphSettings()
    if grammar.start < 0:
        raise InputError(_NOTHING_TO_SAY)
    draft = draft_of(grammar)
    merge_equal_states(draft, rounds=2)
    draft = spell_out(draft, lang)
    draft, windows = add_context(draft, tree, len(lang.phones))
    hmms, hmm_of_label = find_hmms(windows, tree, transitions)
    used_arcs(draft)["label"] = hmm_of_label[used_arcs(draft)["label"]]
    merge_equal_states(draft, rounds=2)  # contexts that the tree does not tell apart
    draft = expand_hmms(draft, hmms)
    draft = splice(draft)
    graph = add_self_loops(draft, transitions, settings.log_probs(transitions))
    if np.isinf(graph.final).all():
        raise InputError(_NOTHING_TO_SAY)
    return graph
