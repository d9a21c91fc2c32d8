"""Praat's TextGrid files, in its long and short text formats."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.tagged import Row
from jikkyo.formats.tiers import Interval
from jikkyo.formats.times import MAX_SECONDS, parse_number

# Praat reads only strings and free-standing numbers. All else, such as `xmin =`, is comment.
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|![^\n]*|\[[^\]\n]*\]|([-+.]?\d[^\s"]*)|[^\s"=]+')
_HEADER = re.compile(r'\s*(File\s+type\s*=\s*)?"(ooTextFile|Praat chronological)')
_SHORTEST = 0.001  # seconds; Praat has no intervals without length


def is_textgrid(text: str) -> bool:
    return bool(_HEADER.match(text))


def parse_textgrid(text: str, path: AnyPath) -> dict[str, list[Interval]]:
    """The tiers by name. Those of one name are joined."""
    values = _Values(text, path)
    if not values.string().startswith("ooTextFile") or values.string() != "TextGrid":
        raise InputError("not a plain TextGrid. In Praat, choose Save as text file.", path)
    values.number(), values.number()
    tiers: dict[str, list[Interval]] = {}
    for _ in range(0 if values.at_end else int(values.number())):
        has_ends, name = values.string() == "IntervalTier", values.string()
        values.number(), values.number()
        for _ in range(int(values.number())):
            start = values.number()
            end = values.number() if has_ends else start
            label = values.string()
            tiers.setdefault(name, []).append(Interval(start, end, label, values.line))
    if not values.at_end:
        cause = "more follows than the sizes above say. Correct them, or save it again from Praat."
        raise InputError(cause, path, values.line + 1)
    return tiers


class _Values:
    def __init__(self, text: str, path: AnyPath) -> None:
        self._text, self._path = text, path
        self._tokens = (token for token in _TOKEN.finditer(text) if token.lastindex)
        self._next = next(self._tokens, None)
        self._position, self.line = 0, 1  # of the value last taken

    @property
    def at_end(self) -> bool:
        return self._next is None

    def string(self) -> str:
        return self._take(1, "text in quotes").replace('""', '"')

    def number(self) -> float:
        try:
            value = parse_number(self._take(2, "a number"))
        except ValueError as error:
            raise InputError(f"{error}.", self._path, self.line) from None
        if abs(value) > 1000 * MAX_SECONDS:
            raise InputError(f"{value:g} is too large.", self._path, self.line)
        return value

    def _take(self, group: int, wanted: str) -> str:
        token = self._next
        if token is None:
            raise InputError("the TextGrid is cut short. Copy it again.", self._path, self.line)
        self.line += self._text.count("\n", self._position, token.start())
        self._position, self._next = token.start(), next(self._tokens, None)
        if token[group] is None:
            cause = f'expected {wanted}. Check the sizes above, and that a quote in text is "".'
            raise InputError(cause, self._path, self.line)
        return token[group]


def write_textgrid(
    path: Path, rows: Sequence[Row], words: Iterable[Interval] = (), seconds: float = 0.0
) -> None:
    """The tiers text, words, events and emotion, over a recording of `seconds`."""
    said = list(_apart(Interval(row.start, row.end, row.text) for row in rows))
    both = list(zip(said, rows, strict=True))
    tiers: dict[str, Iterable[Interval]] = {
        "text": said,
        "words": words,
        "events": [Interval(at.start, at.end, " ".join(row.events)) for at, row in both],
        "emotion": [Interval(at.start, at.end, row.emotion) for at, row in both],
    }
    write_tiers(path, tiers, seconds)


def write_tiers(path: Path, labels: Mapping[str, Iterable[Interval]], seconds: float) -> None:
    """An interval tier of each name, from labels in time order, over a recording of `seconds`."""
    tiers = {name: list(_apart(tier)) for name, tier in labels.items()}
    end = max(round(seconds, 3), _SHORTEST, *(tier[-1].end for tier in tiers.values() if tier))
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]
    lines += [
        "xmin = 0",
        f"xmax = {end:.3f}",
        "tiers? <exists>",
        f"size = {len(tiers)}",
        "item []:",
    ]
    for number, (name, tier) in enumerate(tiers.items(), 1):
        lines += [f"    item [{number}]:", *(" " * 8 + line for line in _tier(name, tier, end))]
    write_lines(path, lines)


def _apart(intervals: Iterable[Interval]) -> Iterator[Interval]:
    """In whole milliseconds, each with a length and none overlapping the one before."""
    end = 0.0
    for each in intervals:
        start = max(round(each.start, 3), end)
        end = round(max(each.end, start + _SHORTEST), 3)
        yield Interval(start, end, each.text)


def _tier(name: str, labels: Sequence[Interval], end: float) -> Iterator[str]:
    whole, time = [], 0.0  # Praat wants the gaps too
    for label in (*labels, Interval(end, end, "")):
        whole += [
            each for each in (Interval(time, label.start, ""), label) if each.end > each.start
        ]
        time = label.end
    yield from (
        'class = "IntervalTier"',
        f"name = {_quoted(name)}",
        "xmin = 0",
        f"xmax = {end:.3f}",
    )
    yield f"intervals: size = {len(whole)}"
    for number, each in enumerate(whole, 1):
        yield from (f"intervals [{number}]:", f"    xmin = {each.start:.3f}")
        yield from (f"    xmax = {each.end:.3f}", f"    text = {_quoted(each.text)}")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
