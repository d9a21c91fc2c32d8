from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.ngrams import SMOOTHINGS, PlainArpa, context_sums, random_text

from jikkyo.base.errors import InputError
from jikkyo.lm.arpa import write_arpa
from jikkyo.lm.corpus import count_ngrams, encode
from jikkyo.lm.evaluation import evaluate
from jikkyo.lm.settings import NgramSettings
from jikkyo.lm.smoothing import interpolation_weights
from jikkyo.lm.training import train

TEXT, HELD_OUT = random_text(600), random_text(60, words=70, seed=1)


def plain_counts(text, n):
    marked = [("<s>", *sentence, "</s>") for sentence in text]
    runs = (s[i : i + n] for s in marked for i in range(len(s) - n + 1))
    return Counter(run for run in runs if run != ("<s>",))


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_counts_match_a_dictionary(n):
    counts = count_ngrams(encode(TEXT), 4)
    names = (tuple(counts.trie.words[word] for word in row) for row in counts.trie.rows(n))
    assert +Counter(dict(zip(names, counts.levels[n - 1], strict=True))) == plain_counts(TEXT, n)


def test_blank_lines_and_sentence_marks_in_the_text_change_nothing():
    marked = [[], ["<s>", "a", "b", "</s>"], ["<S>", "</S>"], [], ["<UNK>"], []]
    assert encode(marked).tokens.tolist() == encode([["a", "b"], ["<unk>"]]).tokens.tolist()


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_file_is_normalised_and_gives_our_perplexity(tmp_path, smoothing, order):
    model = train(TEXT, NgramSettings(order=order, smoothing=smoothing))
    write_arpa(tmp_path / "lm.arpa", model)
    plain = PlainArpa(tmp_path / "lm.arpa")
    assert plain.worst_sum() < 1e-6
    assert evaluate(model, HELD_OUT).perplexity == pytest.approx(plain.perplexity(HELD_OUT), 1e-6)


@given(
    st.lists(st.lists(st.sampled_from(["a", "b", "c", "<unk>"]), min_size=1), min_size=1),
    st.sampled_from([1, 2, 9]),
    st.builds(
        NgramSettings,
        order=st.integers(1, 4),
        smoothing=st.sampled_from(SMOOTHINGS),
        vocabulary=st.sampled_from([None, 1, 2]),
        min_counts=st.sampled_from([(1,), (1, 2), (1, 3, 1), (50,)]),
        prune=st.sampled_from([0, 1e-3, 0.5]),
    ),
)
def test_tiny_and_repetitive_text_gives_a_proper_model(text, repeats, settings):
    model = train(text * repeats, settings)
    assert context_sums(model) == pytest.approx(1, abs=1e-6)
    assert evaluate(model, [list("abcabbcca"), ["c"]]).perplexity < 1e9


def test_fixed_discounts_are_announced(caplog):
    train([["a", "b"]] * 100, NgramSettings())
    assert "fixed" in caplog.text


def test_no_text_is_refused():
    with pytest.raises(InputError, match="no words"):
        train([[], ["<s>"]], NgramSettings())


def test_kneser_ney_follows_its_formula():
    pairs = plain_counts(TEXT, 2)
    model = train(TEXT, NgramSettings(order=2))
    n = Counter(pairs.values())
    y = n[1] / (n[1] + 2 * n[2])
    discount = {r: r - (r + 1) * y * n[r + 1] / n[r] for r in (1, 2, 3)}
    after = {pair[1]: count for pair, count in pairs.items() if pair[0] == "w2"}
    freed = sum(discount[min(count, 3)] for count in after.values())
    for word, count in after.items():
        share = count - discount[min(count, 3)] + freed * 10 ** model.log10(word)
        assert 10 ** model.log10(word, ["w2"]) == pytest.approx(share / sum(after.values()))


def test_good_turing_frees_the_mass_of_the_singletons():
    text = random_text(3000, words=400)
    pairs = plain_counts(text, 2)
    totals = plain_counts(text, 1) + Counter({("<s>",): len(text)})
    model = train(text, NgramSettings(order=2, smoothing="good-turing"))
    kept = sum(10 ** model.log10(word, [before]) * totals[before,] for before, word in pairs)
    assert pairs.total() - kept == pytest.approx(list(pairs.values()).count(1), rel=0.02)


def test_interpolation_weights_maximise_the_deleted_likelihood():
    singles, pairs = plain_counts(TEXT, 1), plain_counts(TEXT, 2)
    totals = singles + Counter({("<s>",): len(TEXT)})

    def likelihood(first, second):
        total = 0
        for (before, word), count in pairs.items():
            p = first * (singles[word,] - 1) / (singles.total() - 1)
            p += (1 - first) / (len(singles) + 1)
            if totals[before,] > 1:
                p = second * (count - 1) / (totals[before,] - 1) + (1 - second) * p
            total += count * np.log(p)
        return total

    best = interpolation_weights(count_ngrams(encode(TEXT), 2))
    for step in ([0, 0.02], [0, -0.02], [-0.02, 0]):
        assert likelihood(*best) > likelihood(*(best + step))


def test_the_vocabulary_keeps_the_commonest_words():
    model = train([list("aaabbcdd")], NgramSettings(vocabulary=2), extra_words=["z"])
    assert model.vocabulary == ("a", "b", "z")


def test_count_pruning_drops_only_rare_ngrams():
    model = train(TEXT, NgramSettings(min_counts=(1, 1, 2)))
    assert model.sizes[1] == len(plain_counts(TEXT, 2))
    assert model.sizes[2] == sum(count > 1 for count in plain_counts(TEXT, 3).values())


def test_entropy_pruning_drops_what_a_direct_sum_says_matters_least():
    settings = NgramSettings(order=2, smoothing="good-turing")
    full = train(TEXT, settings)
    pruned = train(TEXT, settings.model_copy(update={"prune": 1e-4}))
    assert 0 < pruned.sizes[1] < full.sizes[1]
    lower = 10 ** full.logprobs[0]
    context = full.trie.ids["w2"]
    own = np.array([10 ** full.log10(word, ["w2"]) for word in full.words])
    listed = {word for before, word in full.trie.rows(2) if before == context}
    kept = {word for before, word in pruned.trie.rows(2) if before == context}
    for word in listed:
        rest = list(listed - {word})
        without = lower * (1 - own[rest].sum()) / (1 - lower[rest].sum())
        without[rest] = own[rest]
        rise = np.expm1(lower[context] * own @ np.log(own / without))
        assert (word in kept) == (rise >= 1e-4)
