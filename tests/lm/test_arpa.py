import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.ngrams import random_text

from jikkyo.base.errors import InputError
from jikkyo.lm.arpa import read_arpa, write_arpa
from jikkyo.lm.automaton import advance, make_scorer
from jikkyo.lm.evaluation import evaluate
from jikkyo.lm.mixing import mix
from jikkyo.lm.settings import NgramSettings
from jikkyo.lm.training import train

CLEAN = """\\data\\
ngram 1=5
ngram 2=2
ngram 3=1

\\1-grams:
-1.0\t<unk>
-99\t<s>\t-0.5
-0.5\t</s>
-0.6\t球\t-0.25
-0.7\tb\t-0.1

\\2-grams:
-0.2\t<s> 球\t-0.3
-0.4\t球 b

\\3-grams:
-0.1\t<s> 球 b

\\end\\
"""
PROSE = "Beginning of data mark: \\data\\\n\\data\\\nngram 1=nr\n\\1-grams:\np_1 wd_1\n\\end\\\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("arpa") / "lm.arpa"

    def from_content(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_arpa(path)

    return from_content


def assert_same(model, other):
    assert model.words == other.words
    assert all(map(np.array_equal, model.trie.keys, other.trie.keys))
    for ours, theirs in [(model.logprobs, other.logprobs), (model.backoffs, other.backoffs)]:
        assert np.concatenate([[], *ours]) == pytest.approx(np.concatenate([[], *theirs]), abs=1e-7)


@pytest.mark.parametrize(
    "content",
    [
        PROSE + CLEAN + "trailing words\n",
        CLEAN.replace("\t", "   ").replace("\n", "  \n\n"),
        CLEAN.replace("\n\n", "\n").replace("=", " =   "),
        CLEAN.replace("<unk>", "<UNK>").replace("-99", "-inf"),
        CLEAN.removesuffix("\\end\\\n"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.encode("euc_jp"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
    ids=range(9),
)
def test_odd_files_read_like_the_clean_one(read, content):
    assert_same(read(content), read(CLEAN))


def test_backing_off(read):
    model = read(CLEAN)
    assert model.log10("b", ["<s>", "球"]) == pytest.approx(-0.1)
    assert model.log10("球", ["<s>", "球"]) == pytest.approx(-0.3 - 0.25 - 0.6)
    assert model.log10("new", ["b"]) == pytest.approx(-0.1 - 1.0)


def test_a_pruned_prefix_or_suffix_is_put_back(read):
    model = read(CLEAN.replace("<s> 球 b", "b b 球"))
    assert model.log10("球", ["b", "b"]) == pytest.approx(-0.1)
    assert model.log10("球", ["b"]) == pytest.approx(-0.1 - 0.6)
    assert model.log10("</s>", ["b", "b"]) == pytest.approx(-0.1 - 0.5)


def test_a_closed_vocabulary_has_no_perplexity_with_oovs(read):
    model = read(CLEAN.replace("-1.0\t<unk>\n", "").replace("1=5", "1=4"))
    result = evaluate(model, [["球", "new"]])
    assert result.perplexity_with_oovs is None
    assert result.perplexity == pytest.approx(10 ** ((0.2 + 0.5) / 2))
    assert (result.oov_rate, result.hit_rates) == (50, {1: 100, 2: 50, 3: 0})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-0.4\t球 b", "-0.4\t球", "lm.arpa:15: a 2-gram needs"),
        ("-0.4\t球 b", "-0.4\t球 c", "lm.arpa:15: 'c' is not among"),
        ("-0.4", "nan", "lm.arpa:15: 'nan' is not a log10 probability"),
        ("-0.4", "0.4", "lm.arpa:15: '0.4' is not a log10 probability"),
        ("-0.25", "x", "lm.arpa:10: 'x' is not a log10 back-off"),
        ("2=2", "2=99999999999", "announces 99999999999 2-grams"),
        ("\\3-grams", "\\2-grams", "lm.arpa:17: this section"),
        ("b\n\n\\end\\\n", "b", "cut short"),
        ("</s>", "c", "no </s>"),
        (CLEAN, "", "not an ARPA"),
    ],
)
def test_damage_is_named(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(old, new))


@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.text("-01e9.\\\t\n =b<s>", max_size=5))
def test_any_damage_gives_an_error_or_a_usable_model(read, start, length, patch):
    try:
        model = read(CLEAN[:start] + patch + CLEAN[start + length :])
    except InputError:
        return
    for each in (model, mix([model, read(CLEAN)], [0.5, 0.5])):
        assert np.isfinite(evaluate(each, [["球", "b", "c"]]).perplexity)


@given(
    st.lists(st.lists(st.text("a1-.\\球#", min_size=1, max_size=3), min_size=1), min_size=1),
    st.integers(1, 4),
    st.sampled_from(["lm.arpa", "lm.arpa.gz"]),
)
def test_round_trip(tmp_path_factory, text, order, name):
    path = tmp_path_factory.getbasetemp() / name
    model = train(text, NgramSettings(order=order))
    write_arpa(path, model)
    assert_same(read_arpa(path), model)


def test_an4s_model(shared):
    model = read_arpa(shared / "corpora/an4/etc/an4.lm")
    assert model.sizes == [107, 1]
    assert evaluate(model, [["YES", "A"]]).perplexity == pytest.approx(10**2.0253)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_scorer_agrees_with_the_model(order):
    model = train(random_text(200), NgramSettings(order=order, min_counts=(1, 1, 2)))
    symbols = ["<eps>", *(f"w{number}" for number in range(71))]
    scorer = make_scorer(model, symbols)
    for sentence in random_text(30, words=70, seed=1):
        state, history = scorer.start, ["<s>"]
        for word in sentence:
            state, cost = advance(scorer, state, symbols.index(word))
            assert cost == pytest.approx(-np.log(10) * model.log10(word, history), abs=1e-5)
            history.append(word)
        end = -np.log(10) * model.log10("</s>", history)
        assert scorer.final[state] == pytest.approx(end, abs=1e-5)
