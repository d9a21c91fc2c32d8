"""The grammar G: a back-off language model as an FST over a lang's words."""

import logging
from pathlib import Path

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import Fst, make_fst
from jikkyo.kaldi.lang import Lang
from jikkyo.lm.arpa import read_arpa
from jikkyo.lm.automaton import make_scorer
from jikkyo.lm.model import MARKERS, UNKNOWN, NgramModel

_log = logging.getLogger(__name__)
_IMPOSSIBLE = 200.0  # ARPA's -99 is a cost of 228


def read_grammar(arpa: Path, lang: Lang) -> Fst:
    """The grammar G of an ARPA file."""
    return make_grammar(read_arpa(arpa), lang)


def make_grammar(model: NgramModel, lang: Lang) -> Fst:
    """One state a history, with back-off arcs that read #0 (Allauzen, Mohri and Roark 2003).

    Words without a pronunciation are left out, and so is an unknown word that sounds like silence.
    """
    scorer = make_scorer(model, lang.words)
    symbols = np.zeros(len(model.words), np.int32)  # 0 for a word that is left out
    spoken = np.array(sorted(lang.pronunciations), np.int32)
    symbols[scorer.word_of_symbol[spoken]] = spoken
    symbols[: len(MARKERS)] = 0
    unknown = {phone for variant in lang.pronunciations.get(lang.oov, ()) for phone in variant}
    if not unknown <= set(lang.silence_phones) and scorer.word_of_symbol[lang.oov] == UNKNOWN:
        symbols[UNKNOWN] = lang.oov
    if not symbols.any():
        raise InputError("no word of the language model is in the lexicon")
    if lost := [model.words[word] for word in np.flatnonzero(symbols == 0) if word >= len(MARKERS)]:
        examples = " ".join(lost[:5])
        _log.info("%d words of the language model have no pronunciation: %s", len(lost), examples)

    states = np.arange(len(scorer.final))
    words, backoffs = symbols[scorer.arc_word], np.full(len(states) - 1, len(lang.words))
    source = np.concatenate([np.repeat(states, np.diff(scorer.first_arc)), states[1:]])
    target = np.concatenate([scorer.arc_target, scorer.backoff_target[1:]])
    ilabel = np.concatenate([words, backoffs])
    olabel = np.concatenate([words, np.zeros_like(backoffs)])
    cost = np.concatenate([scorer.arc_cost, scorer.backoff_cost[1:]])
    arcs = np.flatnonzero((ilabel != 0) & (cost < _IMPOSSIBLE))
    arcs = arcs[np.argsort(ilabel[arcs], kind="stable")]
    final = np.where(scorer.final < _IMPOSSIBLE, scorer.final, np.inf)
    return make_fst(
        source[arcs], target[arcs], ilabel[arcs], olabel[arcs], cost[arcs], final, scorer.start
    )
