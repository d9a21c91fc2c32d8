"""Choosing domain text from general text by cross-entropy difference (Moore and Lewis 2010)."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.lm.corpus import TextCorpus, encode, histories
from jikkyo.lm.model import END, MARKERS, UNKNOWN, NgramModel, Sentence
from jikkyo.lm.settings import NgramSettings
from jikkyo.lm.training import train

# The domain sample is small, and this smoothing has no discounts that could be undefined.
_JUDGE = NgramSettings(order=2, smoothing="deleted-interpolation")


def select_like(
    pool: Sequence[Sentence], domain: Sequence[Sentence], keep: float
) -> list[Sentence]:
    """The share `keep` of the pool with the least difference, in its original order."""
    pool = [sentence for sentence in pool if set(sentence).difference(MARKERS)]
    if len(pool) < 2:
        return pool
    ranked = np.argsort(cross_entropy_differences(pool, domain), kind="stable")
    return [pool[number] for number in np.sort(ranked[: ceil(keep * len(pool))])]


def cross_entropy_differences(pool: Sequence[Sentence], domain: Sequence[Sentence]) -> Float64:
    """H(domain model) - H(general model) for each sentence, in log10 a word.

    Both models know only the words that the domain has more than once, and are trained on about
    as many sentences. The general one comes from the half of the pool that it does not judge.
    """
    sample = encode(domain)
    counts = np.bincount(sample.tokens, minlength=len(sample.words))
    known = {word for word, count in zip(sample.words, counts, strict=True) if count > 1}

    def judge(sentences: Sequence[Sentence]) -> NgramModel:
        corpus = encode(sentences).respelled(lambda w: w if w in known else MARKERS[UNKNOWN])
        return train(corpus, _JUDGE, known)

    inside, differences = judge(domain), np.empty(len(pool))
    for half in (0, 1):
        others, judged = pool[1 - half :: 2], encode(pool[half::2])
        general = judge(others[:: max(1, len(others) // len(domain))])
        differences[half::2] = _cross_entropies(inside, judged) - _cross_entropies(general, judged)
    return differences


def _cross_entropies(model: NgramModel, corpus: TextCorpus) -> Float64:
    rows = histories(corpus.ids_in(model.trie), model.order)
    ends = rows[:, -1] == END
    sentence = np.cumsum(ends) - ends
    return -np.bincount(sentence, model.score(rows)[0]) / np.bincount(sentence)
