"""Linear interpolation of models: the weights by EM, and the result as one back-off model.

The mixture knows every word of every model. A model gives no probability to a word that it
lacks, and takes it as `<unk>` in a history, so each still sums to one.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from jikkyo.base.arrays import Float64, Int32
from jikkyo.base.errors import InputError
from jikkyo.lm.corpus import TextCorpus, encode, histories, translation
from jikkyo.lm.model import (
    ABSENT,
    UNKNOWN,
    NgramModel,
    Sentence,
    build_trie,
    normalised_model,
    with_markers,
)

_EM_PASSES = 1000
_EM_TOLERANCE = 1e-7
_LEAST_WEIGHT = 1e-4  # so that words which only one model knows stay possible


def fit_weights(models: Sequence[NgramModel], held_out: Iterable[Sentence] | TextCorpus) -> Float64:
    """The weights that give the held-out text its least perplexity."""
    return maximise_likelihood(word_probabilities(models, held_out))


def word_probabilities(
    models: Sequence[NgramModel], sentences: Iterable[Sentence] | TextCorpus
) -> Float64:
    """Each model's probability for each word of a text.

    [predictions, models], leaving out the words that no model knows.
    """
    corpus = encode(sentences)
    rows = histories(corpus.tokens, max(model.order for model in models))
    rows = rows[rows[:, -1] != UNKNOWN]
    table = np.column_stack([_probabilities(model, corpus.words, rows) for model in models])
    return table[table.any(axis=1)]


def maximise_likelihood(probabilities: Float64) -> Float64:
    """Fit mixture weights to probabilities of shape [predictions, models].

    EM: l(i) becomes the mean over predictions of l(i) P(i) / sum over j of l(j) P(j).
    """
    if not len(probabilities):
        raise InputError("there is no held-out text to find weights on. Give text, or weights.")
    weights = np.full(probabilities.shape[1], 1 / probabilities.shape[1])
    for _ in range(_EM_PASSES):
        previous = weights
        weights = weights * ((1 / (probabilities @ weights)) @ probabilities) / len(probabilities)
        if np.abs(weights - previous).max() < _EM_TOLERANCE:
            break
    weights = np.maximum(weights, _LEAST_WEIGHT)
    return weights / weights.sum()


def mix(models: Sequence[NgramModel], weights: Sequence[float] | Float64) -> NgramModel:
    """P(w | h) = sum of l(i) P(i)(w | h), exactly so for each n-gram that any model lists.

    Other n-grams back off within the merged model (Stolcke 2002). A weight of zero drops a model.
    """
    total = sum(weights)
    parts = [(m, weight / total) for m, weight in zip(models, weights, strict=True) if weight > 0]
    words = with_markers({word for model, _ in parts for word in model.words})
    ids = {word: number for number, word in enumerate(words)}
    tables = []
    for model, _ in parts:
        renumbered = np.array([ids[word] for word in model.words], np.int32)
        tables += [renumbered[model.trie.rows(n)] for n in range(1, model.order + 1)]
    trie, _ = build_trie(words, tables)
    levels = []
    for n in range(1, len(trie.keys) + 1):
        rows = trie.rows(n)
        shares = [weight * _probabilities(model, words, rows) for model, weight in parts]
        levels.append(np.sum(shares, axis=0))
    return normalised_model(trie, levels)


def _probabilities(model: NgramModel, words: Sequence[str], rows: Int32) -> Float64:
    own = np.append(translation(words, model.trie), np.int32(ABSENT))[rows]
    lacking = (own[:, -1] == UNKNOWN) & (rows[:, -1] != UNKNOWN)
    return np.where(lacking, 0.0, 10 ** np.minimum(model.score(own)[0], 0))
