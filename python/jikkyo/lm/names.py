"""A class of player names, so that a name never heard can stand wherever any name has stood."""

from collections.abc import Collection, Mapping

import numpy as np

from jikkyo.base.arrays import Float64, Int32
from jikkyo.lm.corpus import TextCorpus, translation
from jikkyo.lm.mixing import mix
from jikkyo.lm.model import NgramModel, Trie, build_trie, normalised_model, with_markers
from jikkyo.lm.pruning import entropy_losses, keep_ngrams
from jikkyo.lm.settings import NgramSettings
from jikkyo.lm.training import train

NAME = "<name>"

ROSTER_SHARE = 0.8  # of the class; the rest follows the counts of names in the training text
_SHARE_WITHOUT_CLASS = 0.02  # of all words, when the text shows nothing about where names go
_MOST_NAME_PAIRS = 20_000  # n-grams with several names multiply
_GROWTH, _LEAST_BUDGET = 0.15, 15_000  # n-grams that filling may add: the graph grows with them


def class_members(roster: Collection[str], counts: Mapping[str, int]) -> dict[str, float]:
    """P(name | class): even over the roster, and by frequency over the names in the text."""
    total = sum(counts.values())
    members = {name: (1 - ROSTER_SHARE) * count / total for name, count in counts.items()}
    for name in (listed := set(roster)):
        members[name] = members.get(name, 0) + ROSTER_SHARE / len(listed)
    return members


def train_with_names(
    corpus: TextCorpus, settings: NgramSettings, roster: Collection[str]
) -> NgramModel:
    """A word model in which the roster's names, seen or not, share their contexts."""
    tally = zip(corpus.words, np.bincount(corpus.tokens).tolist(), strict=False)
    counts = {word: count for word, count in tally if word in roster}
    template = train(corpus.respelled(lambda word: NAME if word in roster else word), settings)
    return fill_class(template, class_members(roster, counts))


def fill_class(model: NgramModel, members: Mapping[str, float]) -> NgramModel:
    """A plain word model with P(name | h) = P(`NAME` | h) P(name | class) (Brown et al. 1992).

    A member that is already a word of the model keeps its own n-grams. If the model has no
    class, the members become unigrams.
    """
    names = sorted(name for name in members if name not in model.trie.ids)
    if not names:
        return model
    shares = np.array([members[name] for name in names], np.float64)
    shares /= shares.sum()
    if NAME not in model.trie.ids:
        alone = Trie(with_markers(set(names)), [np.arange(len(names) + 3)])
        unigrams = normalised_model(alone, [np.concatenate([np.zeros(3), shares])])
        return mix([model, unigrams], [1 - _SHARE_WITHOUT_CLASS, _SHARE_WITHOUT_CLASS])

    model = _without_costly_pairs(model, len(names))
    vocabulary = Trie(with_markers({*model.words, *names} - {NAME}), [])
    renumbered, name_ids = translation(model.words, vocabulary), translation(names, vocabulary)
    renumbered[model.trie.ids[NAME]] = -1
    tables, values = zip(
        *(
            _expand(renumbered[model.trie.rows(n)], 10 ** model.logprobs[n - 1], name_ids, shares)
            for n in range(1, model.order + 1)
        ),
        strict=True,
    )
    trie, places = build_trie(vocabulary.words, tables)
    ordered = [level[np.argsort(place)] for level, place in zip(values, places, strict=True)]
    budget = max(_LEAST_BUDGET, round(_GROWTH * sum(model.sizes)))
    return _within_budget(normalised_model(trie, ordered), name_ids, budget)


def _within_budget(model: NgramModel, names: Int32, budget: int) -> NgramModel:
    """Of the n-grams that have a name, keep those that matter most. Unigrams always stay."""
    named = [np.isin(model.trie.rows(n), names).any(axis=1) for n in range(1, model.order + 1)]
    if sum(level.sum() for level in named[1:]) <= budget:
        return model
    levels = list(zip(entropy_losses(model), named, strict=True))
    least = np.sort(np.concatenate([losses[own] for losses, own in levels[1:]]))[-budget]
    return keep_ngrams(model, [~own | (losses >= least) for losses, own in levels])


def _without_costly_pairs(model: NgramModel, members: int) -> NgramModel:
    levels = range(1, model.order + 1)
    slots = [(model.trie.rows(n) == model.trie.ids[NAME]).sum(axis=1) for n in levels]
    for most in range(model.order, 0, -1):
        copies = sum((float(members) ** each[(each > 1) & (each <= most)]).sum() for each in slots)
        if copies <= _MOST_NAME_PAIRS:
            break
    return keep_ngrams(model, [each <= most for each in slots])


def _expand(
    rows: Int32, probabilities: Float64, names: Int32, shares: Float64
) -> tuple[Int32, Float64]:
    """Copy each row for every name in every column that holds -1."""
    for column in range(rows.shape[1]):
        slot = rows[:, column] < 0
        filled = np.repeat(rows[slot], len(names), axis=0)
        filled[:, column] = np.tile(names, slot.sum())
        factors = shares if column == rows.shape[1] - 1 else np.ones(len(names))
        rows = np.concatenate([rows[~slot], filled])
        probabilities = np.append(probabilities[~slot], np.outer(probabilities[slot], factors))
    return rows, probabilities
