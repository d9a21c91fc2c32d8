"""The text that models are built from, and the broadcasts that they are built for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from jikkyo.lm.model import Sentence


@dataclass(frozen=True)
class SegmentedText:
    """Segmented sentences that share a label and a time of writing."""

    sentences: Sequence[Sentence]
    label: str | None = None
    written: datetime | None = None


@dataclass(frozen=True)
class Broadcast:
    """What is known of one broadcast: its start and its roster.

    `sentences` is the transcript, which only a held-out broadcast needs.
    """

    start: datetime | None = None
    roster: tuple[str, ...] = ()
    sentences: Sequence[Sentence] = ()


def written_before(
    passages: Iterable[SegmentedText], start: datetime | None
) -> list[SegmentedText]:
    """The passages written before `start`. Undated text counts as old."""
    return [p for p in passages if start is None or p.written is None or p.written < start]


def in_window(
    passages: Iterable[SegmentedText], start: datetime, hours: float
) -> list[SegmentedText]:
    """The passages written from `hours` before the start up to, but not at, the start."""
    return [
        passage
        for passage in passages
        if passage.written and 0 < (start - passage.written).total_seconds() <= 3600 * hours
    ]


def sentences_of(passages: Iterable[SegmentedText]) -> list[Sentence]:
    """The passages' sentences in order, without the empty ones."""
    return [sentence for passage in passages for sentence in passage.sentences if sentence]
