"""Annotations in tiers, as Praat and ELAN keep them, and the table that they amount to."""

import logging
import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath, fold, trim
from jikkyo.formats.tables import Record, Table, other_names

log = logging.getLogger(__name__)

PAUSE = 0.5  # seconds of silence between timed words that end an utterance

_ROLES = {  # by any word of a tier's name, in this order
    "event": ("event", *other_names("event")),
    "emotion": ("emotion", *other_names("emotion")),
    "words": ("word", "words", "単語"),
    "phones": ("phone", "phones", "phoneme", "phonemes", "音素"),
    "text": ("text", "speech", "utterances", "sentences", *other_names("text")),
}
_SILENCE = ("<eps>", "<sil>", "<s>", "</s>", "!sil", "<unk>", "sil")
_SPACE_IN_JAPANESE = re.compile("(?<=[\u3000-\u9fff]) (?=[\u3000-\u9fff])")


@dataclass(frozen=True)
class Interval:
    """A label with its times in seconds. A point starts where it ends."""

    start: float
    end: float
    text: str
    line: int | None = None


Tiers = Mapping[str, Sequence[Interval]]


def tiers_table(tiers: Tiers, path: AnyPath) -> Table:
    """A row for each utterance, with the labels that the other tiers give it.

    The utterances are those of the tiers named as text or, if none is, of all that have no other
    part to play. Failing those too, they are made from the words.
    """
    by_role: dict[str | None, dict[str, list[Interval]]] = {role: {} for role in (None, *_ROLES)}
    for name, intervals in tiers.items():
        if filled := [each for each in intervals if trim(each.text)]:
            by_role[tier_role(name)][name] = filled
    others = by_role[None]
    states = {n: tier for n, tier in others.items() if all(trim(i.text).isdigit() for i in tier)}
    unnamed = {name: labels for name, labels in others.items() if name not in states}
    speech = by_role["text"] or unnamed
    if by_role["text"] and unnamed:
        cure = "Have `text`, `events` or `emotion` in the name of each that should be."
        log.warning("%s: these tiers are not used: %s. %s", path, ", ".join(unnamed), cure)
    if len(speech) > 1 and not by_role["text"]:
        cure = "To use only one, name it `text`."
        log.warning("%s: these tiers are all read as speech: %s. %s", path, ", ".join(speech), cure)
    said = _in_order(speech.values()) or utterances_of(_in_order(by_role["words"].values()))
    if not said and any(by_role.values()):
        raise InputError("no tier holds speech. Add one named `text`.", path)
    rows = _Rows(said)
    for event in _in_order(by_role["event"].values()):
        cells = rows.cells[rows.reporting(event)]
        cells["event"] = f"{cells.get('event', '')} {event.text}".strip()
    for label in _in_order(by_role["emotion"].values()):
        for number in rows.covered(label):
            rows.cells[number]["emotion"] = trim(label.text)
    for name, labels in states.items():
        for label in labels:
            for number in rows.covered(label):
                rows.cells[number].setdefault(fold(name).casefold(), trim(label.text))
    columns = ("start", "end", "text", "event", "emotion", *(fold(n).casefold() for n in states))
    records = (Record(path, each.line, c) for each, c in zip(said, rows.cells, strict=True))
    return Table(path, columns, tuple(records), unit=1.0)


def utterances_of(words: Iterable[Interval]) -> list[Interval]:
    """Timed words, in order, joined wherever there is no `PAUSE`."""
    groups: list[list[Interval]] = []
    for word in (word for word in words if word.text.lower() not in _SILENCE):
        if not groups or round(word.start - groups[-1][-1].end, 6) >= PAUSE:
            groups.append([])
        groups[-1].append(word)
    return [
        Interval(said[0].start, said[-1].end, join_words(w.text for w in said), said[0].line)
        for said in groups
    ]


def join_words(words: Iterable[str]) -> str:
    """Words as running text: with spaces, except between Japanese characters."""
    return _SPACE_IN_JAPANESE.sub("", " ".join(words))


class _Rows:
    """The cells of utterances that are in time order, and which of them a label belongs to."""

    def __init__(self, said: Sequence[Interval]) -> None:
        self._said = said
        self._reach = list(accumulate((each.end for each in said), max))
        self.cells = [
            {"start": f"{each.start:.6f}", "end": f"{each.end:.6f}", "text": trim(each.text)}
            for each in said
        ]

    def reporting(self, event: Interval) -> int:
        """The row that overlaps it most or has just ended. A silent play goes on the next row."""
        if near := self._overlaps(event, margin=PAUSE):
            return max(near, key=lambda number: near[number])
        return min(bisect_left(self._reach, event.start), len(self._said) - 1)

    def covered(self, label: Interval) -> list[int]:
        """The rows that have at least half of the label, or half of their own length under it."""
        return [
            number
            for number, overlap in self._overlaps(label, margin=0).items()
            if 2 * overlap >= min(label.end - label.start, self._length(number))
        ]

    def _length(self, number: int) -> float:
        return self._said[number].end - self._said[number].start

    def _overlaps(self, label: Interval, margin: float) -> dict[int, float]:
        """In seconds, for the rows within `margin` of the label. A gap is a negative overlap."""
        found = {}
        for number in range(bisect_left(self._reach, label.start - margin), len(self._said)):
            row = self._said[number]
            if row.start > label.end + margin:
                break
            found[number] = min(row.end, label.end) - max(row.start, label.start)
        return {number: overlap for number, overlap in found.items() if overlap >= -margin}


def tier_role(name: str) -> str | None:
    """`event`, `emotion`, `words`, `phones` or `text`, if a word of the name tells its part."""
    words = {fold(name).casefold(), *re.split(r"[\W_0-9]+", fold(name).casefold())}
    return next((role for role, names in _ROLES.items() if not words.isdisjoint(names)), None)


def _in_order(tiers: Iterable[Sequence[Interval]]) -> list[Interval]:
    return sorted((each for tier in tiers for each in tier), key=lambda i: (i.start, i.end))
