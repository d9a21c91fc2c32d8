"""Text as one array of word ids, and the counts of its n-grams."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.lm.model import ABSENT, END, MARKERS, START, UNKNOWN, Sentence, Trie, with_markers

_BOUNDARY = -1


def standard_spelling(word: str) -> str:
    """Write `<unk>`, `<s>` and `</s>` in one way, since toolkits differ in their case."""
    return word.lower() if word.lower() in MARKERS else word


@dataclass(frozen=True, eq=False)
class TextCorpus:
    """A text as word ids.

    `tokens` holds the sentences one after another, each between `START` and `END`.
    """

    words: tuple[str, ...]
    tokens: Int32

    @property
    def sentence_count(self) -> int:
        return int(np.count_nonzero(self.tokens == END))

    def ids_in(self, trie: Trie) -> Int32:
        """The tokens in another vocabulary, where a word that it lacks is `UNKNOWN`."""
        return translation(self.words, trie)[self.tokens]

    def respelled(self, spelling: Callable[[str], str], extra: Iterable[str] = ()) -> "TextCorpus":
        """Rename words, merging those that get the same name, and add unseen `extra` ones."""
        renamed = [*MARKERS, *map(spelling, self.words[len(MARKERS) :])]
        words = with_markers({*renamed, *extra})
        return TextCorpus(words, translation(renamed, Trie(words, []))[self.tokens])

    def commonest(self, limit: int) -> set[str]:
        """The top words. Ties go to the one that sorts first."""
        counts = np.bincount(self.tokens, minlength=len(self.words))[len(MARKERS) :]
        ranked = np.argsort(-counts, kind="stable")[:limit]
        return {self.words[len(MARKERS) + number] for number in ranked}


def translation(words: Sequence[str], trie: Trie) -> Int32:
    """The id that each word has in a trie, or `UNKNOWN`."""
    return np.array([trie.ids.get(word, UNKNOWN) for word in words], np.int32)


def encode(sentences: Iterable[Sentence] | TextCorpus) -> TextCorpus:
    """Turn sentences of words into ids.

    Empty sentences are passed over, as are any `<s>` and `</s>` that the text already has.
    """
    if isinstance(sentences, TextCorpus):
        return sentences
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    stream = array("i", [_BOUNDARY])
    for sentence in sentences:
        stream.fromlist([*map(numbers.__getitem__, sentence), _BOUNDARY])
    spellings = [standard_spelling(word) for word in numbers]
    words = with_markers(set(spellings))
    ids = np.append(translation(spellings, Trie(words, [])), np.int32(_BOUNDARY))
    tokens = ids[np.frombuffer(stream, np.int32)]
    tokens = tokens[(tokens != START) & (tokens != END)]
    boundary = tokens == _BOUNDARY
    tokens = tokens[~(boundary & np.append(False, boundary[:-1]))]
    boundaries = np.flatnonzero(tokens == _BOUNDARY)
    tokens[boundaries] = START
    return TextCorpus(words, np.insert(tokens, boundaries[1:], END)[:-1])


def histories(tokens: Int32, order: int) -> Int32:
    """A row for each word and sentence end, after as much history as fits in `order` columns."""
    rows = np.full((len(tokens), order), ABSENT, np.int32)
    rows[:, -1] = tokens
    for column in range(order - 2, -1, -1):
        rows[1:, column] = np.where(tokens[1:] == START, ABSENT, rows[:-1, column + 1])
    return rows[tokens != START]


@dataclass(frozen=True, eq=False)
class Counts:
    """How often each n-gram of the trie occurs. `<s>` alone has none: it is never predicted."""

    trie: Trie
    levels: Sequence[Int64]

    @property
    def order(self) -> int:
        return len(self.levels)


def count_ngrams(corpus: TextCorpus, order: int) -> Counts:
    """Count every n-gram up to `order`.

    One sort a level: an n-gram's key comes from the place of the one that ends a word before.
    """
    size, tokens = len(corpus.words), corpus.tokens
    keys, levels = [np.arange(size)], [np.bincount(tokens, minlength=size)]
    levels[0][START] = 0
    places = tokens
    for n in range(2, order + 1):
        inside = (places[:-1] != ABSENT) & (tokens[1:] != START)
        wanted = places[:-1][inside].astype(np.int64) * size + tokens[1:][inside]
        if n < order:
            level, found, counts = np.unique(wanted, return_inverse=True, return_counts=True)
            places = np.full(len(tokens), ABSENT, np.int32)
            places[1:][inside] = found
        else:
            level, counts = np.unique(wanted, return_counts=True)
        keys.append(level)
        levels.append(counts)
    return Counts(Trie(corpus.words, keys), levels)
