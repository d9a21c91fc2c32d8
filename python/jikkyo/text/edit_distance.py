"""Edit distance between a reference and a hypothesis."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import kaldialign

Pair = tuple[str | None, str | None]  # reference, hypothesis; None where a word has no partner

_GAP = "\0"  # the readers refuse control characters, so no word is this


@dataclass(frozen=True)
class ErrorCounts:
    words: int = 0  # in the reference
    substitutions: int = 0
    deletions: int = 0
    insertions: int = 0

    def __add__(self, other: "ErrorCounts") -> "ErrorCounts":
        return ErrorCounts(
            self.words + other.words,
            self.substitutions + other.substitutions,
            self.deletions + other.deletions,
            self.insertions + other.insertions,
        )

    @property
    def errors(self) -> int:
        return self.substitutions + self.deletions + self.insertions

    @property
    def correct(self) -> int:
        return self.words - self.substitutions - self.deletions

    @property
    def rate(self) -> float:
        """Errors per hundred reference words. An empty reference counts as one word."""
        return 100 * self.errors / max(self.words, 1)


def count_errors(reference: Sequence[str], hypothesis: Sequence[str]) -> ErrorCounts:
    """The fewest edits, divided among the three kinds as Kaldi's `compute-wer` divides them."""
    if reference == hypothesis:
        return ErrorCounts(len(reference))
    found = kaldialign.edit_distance(reference, hypothesis)
    return ErrorCounts(len(reference), int(found["sub"]), int(found["del"]), int(found["ins"]))


def total_errors(pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> ErrorCounts:
    return sum((count_errors(*pair) for pair in pairs), ErrorCounts())


def align(reference: Sequence[str], hypothesis: Sequence[str]) -> list[Pair]:
    return [
        (None if said == _GAP else said, None if heard == _GAP else heard)
        for said, heard in kaldialign.align(reference, hypothesis, _GAP)
    ]


def characters(words: Iterable[str]) -> list[str]:
    """Without spaces, so that the character error rate ignores how words were divided."""
    return [character for word in words for character in word if not character.isspace()]
