"""Errors on the words that matter: keywords, names and the terms of an ontology."""

from collections.abc import Iterable, Sequence

from jikkyo.formats.plain_text import fold
from jikkyo.text.edit_distance import ErrorCounts, Pair, count_errors


class Terms:
    """A list of terms. One of several words is the same term with spaces or with underscores."""

    def __init__(self, terms: Iterable[str]) -> None:
        self._terms = frozenset(filter(None, map(_key, terms)))
        parts = [term.split(" ") for term in self._terms]
        self._openings = {" ".join(p[:n]) for p in parts for n in range(1, len(p))}

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __contains__(self, word: str | None) -> bool:
        return word in self._terms

    def join(self, words: Sequence[str]) -> list[str]:
        """The words in the form that `in` tests, with each longest term as one word."""
        keys = [_key(word) for word in words]
        joined, first = [], 0
        while first < len(keys):
            end = stop = first + 1
            while stop < len(keys) and " ".join(keys[first:stop]) in self._openings:
                stop += 1
                if " ".join(keys[first:stop]) in self._terms:
                    end = stop
            joined.append(" ".join(keys[first:end]))
            first = end
        return joined

    def find(self, words: Sequence[str]) -> list[str]:
        return [word for word in self.join(words) if word in self]


def keyword_errors(
    reference: Sequence[str], hypothesis: Sequence[str], keywords: Terms
) -> ErrorCounts:
    """The errors between the two sequences of keywords, with all other words left out."""
    return count_errors(keywords.find(reference), keywords.find(hypothesis))


def category_errors(alignment: Iterable[Pair], category: Terms) -> ErrorCounts:
    """The counts of the category word error rate (the football paper, formula 4).

    Another word that is recognised as a term counts as an insertion. The sum is the paper's, and
    `correct` is then the number of the category's words that were recognised.
    """
    words = substitutions = deletions = insertions = 0
    for said, heard in alignment:
        if said in category:
            words += 1
            deletions += heard is None
            substitutions += heard not in (None, said)
        elif heard in category:
            insertions += 1
    return ErrorCounts(words, substitutions, deletions, insertions)


def _key(term: str) -> str:
    return fold(term.replace("_", " ")).casefold()
