import itertools
import math

import kaldilm
import pytest
from support.toy_system import LEXICON, language_model

from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import read_fst
from jikkyo.kaldi.lang import make_lang, write_lang
from jikkyo.lm.arpa import write_arpa
from jikkyo.search.grammar import make_grammar, read_grammar


def least_cost(fst, words, state):
    costs = [math.inf if words else fst.final[state]]
    for arc in range(fst.offsets[state], fst.offsets[state + 1]):
        if fst.olabel[arc] in (0, *words[:1]):
            rest = words[1:] if fst.olabel[arc] else words
            costs.append(fst.weight[arc] + least_cost(fst, rest, fst.target[arc]))
    return min(costs)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_sentences_cost_what_they_do_in_kaldis_arpa2fst(tmp_path, order):
    lang = make_lang(LEXICON)
    write_lang(lang, tmp_path)
    write_arpa(tmp_path / "lm.arpa", language_model(order))
    files = (str(tmp_path / "lm.arpa"), str(tmp_path / "G.fst"))
    kaldilm.arpa2fst(*files, disambig_symbol="#0", read_symbol_table=str(tmp_path / "words.txt"))
    theirs, ours = read_fst(tmp_path / "G.fst"), read_grammar(tmp_path / "lm.arpa", lang)
    for words in itertools.product(lang.encode(["a", "aka", "ki", "unheard"]), repeat=3):
        expected = least_cost(theirs, words, theirs.start)
        assert least_cost(ours, words, ours.start) == pytest.approx(expected, abs=1e-4)


def test_the_unknown_word_is_recognised_only_if_it_has_a_sound():
    for lexicon, is_kept in ((LEXICON, False), ({**LEXICON, "<unk>": [["NOISE"]]}, True)):
        lang = make_lang(lexicon)
        assert (lang.oov in make_grammar(language_model(2), lang).olabel) == is_kept


def test_a_model_of_other_words_is_refused():
    with pytest.raises(InputError, match="no word of the language model"):
        make_grammar(language_model(2), make_lang({"other": ["o"]}))
