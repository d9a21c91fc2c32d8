"""A back-off n-gram model, held as a trie of sorted arrays.

An n-gram's key is `parent * len(words) + word`, where `parent` is the place of its first n - 1
words in the level below. Every prefix and every suffix of a listed n-gram is listed too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jikkyo.base.arrays import Float64, Int32, Int64

Sentence = Sequence[str]

MARKERS = ("<unk>", "<s>", "</s>")
UNKNOWN, START, END = range(3)
ABSENT = -1
LOG_ZERO = -99.0  # as ARPA files write it

_LEAST_MASS = 1e-9


@dataclass(frozen=True, eq=False)
class Trie:
    """A set of n-grams, as sorted arrays.

    `keys[n - 1]` lists the n-grams. The words begin with `MARKERS`, and all are unigrams.
    """

    words: tuple[str, ...]
    keys: Sequence[Int64]

    @cached_property
    def ids(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def parents(self, n: int) -> Int64:
        return self.keys[n - 1] // len(self.words)

    def last_words(self, n: int) -> Int64:
        return self.keys[n - 1] % len(self.words)

    @cached_property
    def suffixes(self) -> list[Int64]:
        """For each level, the place of each n-gram's last n - 1 words in the level below."""
        links = [np.zeros(len(self.words), np.int64)]
        for n in range(2, len(self.keys) + 1):
            shorter = links[-1][self.parents(n)] * len(self.words) + self.last_words(n)
            links.append(shorter if n == 2 else np.searchsorted(self.keys[n - 2], shorter))
        return links

    def rows(self, n: int, part: slice = slice(None)) -> Int32:
        """The word ids of the n-grams, [n-grams, n]."""
        keys = self.keys[n - 1][part]
        rows = np.empty((len(keys), n), np.int32)
        for column in range(n - 1, 0, -1):
            parents, rows[:, column] = np.divmod(keys, len(self.words))
            keys = self.keys[column - 1][parents]
        rows[:, 0] = keys
        return rows

    def extend(self, n: int, parents: Int64, words: Int32) -> Int64:
        """The place in level n of each parent followed by its word, or `ABSENT`."""
        keys = self.keys[n - 1]
        places = np.full(len(parents), ABSENT)
        asked = np.flatnonzero((parents != ABSENT) & (words != ABSENT))
        if len(keys):
            wanted = parents[asked] * len(self.words) + words[asked]
            found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            places[asked] = np.where(keys[found] == wanted, found, ABSENT)
        return places

    def sum_by_context(self, n: int, values: Float64 | Int64) -> Float64:
        """Add up a value of each n-gram over those that share their first n - 1 words."""
        contexts = len(self.keys[n - 2]) if n > 1 else 1
        return np.bincount(self.parents(n), values, contexts).astype(np.float64, copy=False)


def build_trie(words: tuple[str, ...], tables: Sequence[Int32]) -> tuple[Trie, list[Int64]]:
    """The trie of every run of words in tables of [rows, n] ids, and each row's place in it."""
    keys = [np.arange(len(words))]
    runs = [table.astype(np.int64) for table in tables]
    for n in range(2, max(table.shape[1] for table in tables) + 1):
        longer = {
            number: runs[number][:, :-1] * len(words) + table[:, n - 1 :]
            for number, table in enumerate(tables)
            if table.shape[1] >= n
        }
        flat = np.concatenate([wanted.ravel() for wanted in longer.values()])
        level, places = np.unique(flat, return_inverse=True)
        keys.append(level)
        for number, wanted in longer.items():
            runs[number], places = (
                places[: wanted.size].reshape(wanted.shape),
                places[wanted.size :],
            )
    return Trie(words, keys), [run[:, 0] for run in runs]


def with_markers(words: set[str]) -> tuple[str, ...]:
    """A vocabulary in the order that every model uses."""
    return (*MARKERS, *sorted(words.difference(MARKERS)))


@dataclass(frozen=True, eq=False)
class NgramModel:
    """P(w | h) = 10^logprob(h w) if h w is listed, and 10^backoff(h) P(w | h less its first word)
    otherwise. Both lists follow the trie's levels, but the last level has no back-off weights.
    """

    trie: Trie
    logprobs: Sequence[Float64]
    backoffs: Sequence[Float64]

    @property
    def order(self) -> int:
        return len(self.logprobs)

    @property
    def words(self) -> tuple[str, ...]:
        return self.trie.words

    @property
    def vocabulary(self) -> tuple[str, ...]:
        return self.words[len(MARKERS) :]

    @property
    def sizes(self) -> list[int]:
        return [len(level) for level in self.logprobs]

    def score(self, rows: Int32) -> tuple[Float64, Int64]:
        """log10 P(last word | the others) for [rows, n] ids, and the order that supplied each.

        A short history is padded on the left with `ABSENT`.
        """
        rows = rows[:, -self.order :]
        logprobs = self.logprobs[0][rows[:, -1]]
        orders = np.ones(len(rows), np.int64)
        for n in range(2, rows.shape[1] + 1):
            contexts = rows[:, -n].astype(np.int64)
            for level in range(2, n):
                contexts = self.trie.extend(level, contexts, rows[:, level - n - 1])
            known = contexts != ABSENT
            logprobs[known] += self.backoffs[n - 2][contexts[known]]
            places = self.trie.extend(n, contexts, rows[:, -1])
            listed = places != ABSENT
            logprobs[listed] = self.logprobs[n - 1][places[listed]]
            orders[listed] = n
        return logprobs, orders

    def log10(self, word: str, history: Sentence = ()) -> float:
        """One probability. A history that begins a sentence starts with `<s>`."""
        row = [self.trie.ids.get(each, UNKNOWN) for each in (*history, word)]
        return float(self.score(np.array([row], np.int32))[0][0])

    def truncated(self, order: int) -> "NgramModel":
        """The lower orders alone."""
        trie = Trie(self.words, self.trie.keys[:order])
        return NgramModel(trie, self.logprobs[:order], self.backoffs[: order - 1])


def to_log10(probabilities: Float64) -> Float64:
    """Base-10 logarithms, with `LOG_ZERO` for a probability of zero."""
    return np.log10(np.maximum(probabilities, 10.0**LOG_ZERO))


def normalised_model(trie: Trie, probabilities: Sequence[Float64]) -> NgramModel:
    """Give the listed probabilities the back-off weights with which every context sums to one.

    backoff(h) = (1 - sum P(w | h)) / (1 - sum P(w | h')), over the words listed after h, where h'
    is h less its first word (Katz 1987). A context's own probabilities are scaled only if they
    leave nothing over, or if no word is left to take what they leave.
    """
    lower = np.where(np.arange(len(trie.words)) == START, 0.0, probabilities[0])
    lower /= lower.sum()
    logprobs, backoffs = [to_log10(lower)], []
    for n, listed in enumerate(probabilities[1:], 2):
        listed = np.where(trie.last_words(n) == START, 0.0, listed)
        taken = trie.sum_by_context(n, listed)
        room = 1 - trie.sum_by_context(n, lower[trie.suffixes[n - 1]])
        full = room < _LEAST_MASS / 1000
        left = np.where(full, 0.0, np.maximum(1 - taken, _LEAST_MASS))
        scale = np.divide(1 - left, taken, out=np.ones_like(taken), where=taken > 0)
        lower = listed * scale[trie.parents(n)]
        logprobs.append(to_log10(lower))
        backoffs.append(to_log10(np.divide(left, room, out=np.ones_like(left), where=~full)))
    return NgramModel(trie, logprobs, backoffs)
