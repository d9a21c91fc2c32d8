"""Smaller models: dropping the n-grams that are rare, or that change the model least."""

from collections.abc import Sequence

import numpy as np

from jikkyo.base.arrays import Bools, Float64
from jikkyo.lm.model import END, START, NgramModel, Trie, normalised_model

_TINY = 1e-300


def keep_ngrams(model: NgramModel, wanted: Sequence[Bools]) -> NgramModel:
    """Keep all unigrams, the wanted n-grams of each level, and their prefixes and suffixes."""
    trie, size = model.trie, len(model.words)
    kept = [np.ones(size, np.bool_), *(level.copy() for level in wanted[1:])]
    for n in range(model.order, 2, -1):
        kept[n - 2][trie.parents(n)[kept[n - 1]]] = True
        kept[n - 2][trie.suffixes[n - 1][kept[n - 1]]] = True
    keys = [trie.keys[0]]
    for n in range(2, model.order + 1):
        renumbered = np.cumsum(kept[n - 2]) - 1
        keys.append((renumbered[trie.parents(n)] * size + trie.last_words(n))[kept[n - 1]])
    probabilities = [10 ** level[mask] for level, mask in zip(model.logprobs, kept, strict=True)]
    return normalised_model(Trie(model.words, keys), probabilities)


def prune_by_entropy(model: NgramModel, threshold: float) -> NgramModel:
    """Drop each n-gram whose loss alone raises perplexity by a share under `threshold`."""
    return keep_ngrams(model, [level >= np.log1p(threshold) for level in entropy_losses(model)])


def entropy_losses(model: NgramModel) -> list[Float64]:
    """The relative entropy D that dropping each n-gram would cause. Perplexity grows by exp(D).

    D = -P(h) (P(w | h) ln(b' P(w | h') / P(w | h)) + m ln(b' / b)),
    where b and b' are h's back-off weight before and after, and m is the mass that h backs off
    (Stolcke 1998).
    """
    trie = model.trie
    history = 10 ** model.logprobs[0]
    history[START] = history[END]  # sentences start as often as they end
    losses = [np.full(len(history), np.inf)]
    for n in range(2, model.order + 1):
        parents = trie.parents(n)
        own = 10 ** model.logprobs[n - 1]
        lower = 10 ** model.logprobs[n - 2][trie.suffixes[n - 1]]
        left = np.maximum(1 - trie.sum_by_context(n, own), 0)[parents]
        room = np.maximum(1 - trie.sum_by_context(n, lower), 0)[parents]
        after = np.log((left + own) / (room + lower + _TINY) + _TINY)
        before = np.log(10) * model.backoffs[n - 2][parents]
        change = own * (after + np.log(lower / own)) + left * (after - before)
        losses.append(-history[parents] * change)
        history = history[parents] * own
    return losses
