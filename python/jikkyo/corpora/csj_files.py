"""CSJ's transcripts, SDB (a word a row) and TRN (a phrase a row), as stretches of speech."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from jikkyo.base.errors import InputError
from jikkyo.corpora.csj_tags import strip_tags
from jikkyo.formats.plain_text import read_lines

# Units are joined as in Kaldi's recipe, so that results can be compared with its figures.
MAX_GAP = 0.5
MAX_SECONDS = 10.0

_UNIT = re.compile(r"[0-9]{4,} ([0-9]{1,6}\.[0-9]+)-([0-9]{1,6}\.[0-9]+) ([LR]):(.*)")
_SDB_UNIT, _SDB_WRITTEN, _SDB_SPOKEN = 3, 5, 10
_MASK = "×"
_DRAWN_OUT = re.compile("(?<=[んン])ー+")  # Kaldi's recipe takes んー and ん for one word


class _Unit(NamedTuple):
    side: str
    start: float
    end: float


class _Row(NamedTuple):
    unit: _Unit
    line: int
    written: str
    spoken: str


@dataclass
class Stretch:
    """One or more pause-delimited units of one speaker. `spoken` is katakana, or empty."""

    side: str
    start: float
    end: float
    line: int
    written: list[str] = field(default_factory=list)
    spoken: list[str] = field(default_factory=list)

    @property
    def masked(self) -> bool:
        """Whether words were hidden for privacy, in the audio as in the text."""
        return any(_MASK in text for text in self.written + self.spoken)


def read_talk(path: Path) -> list[Stretch]:
    """The stretches of the left speaker and then of the right. Noises alone give none."""
    rows = list(_sdb_rows(path) if path.suffix.lower() == ".sdb" else _trn_rows(path))
    if not rows:
        raise InputError("the transcript is empty. Copy it again.", path)
    sides = ([row for row in rows if row.unit.side == side] for side in "LR")
    return [stretch for side in sides for stretch in _join(_units(side, path))]


def _parse_unit(text: str, path: Path, line: int) -> tuple[_Unit, str]:
    parts = _UNIT.fullmatch(text.strip())
    if not parts:
        raise InputError("expected a unit such as `0001 00000.500-00002.100 L:`.", path, line)
    unit = _Unit(parts[3], float(parts[1]), float(parts[2]))
    if unit.end < unit.start:
        raise InputError("this unit ends before it starts. Correct its times.", path, line)
    return unit, parts[4]


def _sdb_rows(path: Path) -> Iterator[_Row]:
    for number, line in enumerate(read_lines(path), 1):
        if line.strip():
            cells = line.split("\t")
            if len(cells) <= _SDB_WRITTEN:
                cause = f"{len(cells)} tab-separated fields, too few for SDB. Copy the file again."
                raise InputError(cause, path, number)
            unit, _ = _parse_unit(cells[_SDB_UNIT], path, number)
            spoken = cells[_SDB_SPOKEN] if len(cells) > _SDB_SPOKEN else ""
            yield _Row(unit, number, cells[_SDB_WRITTEN], spoken)


def _trn_rows(path: Path) -> Iterator[_Row]:
    unit = None
    for number, line in enumerate(map(str.strip, read_lines(path)), 1):
        if line and not line.startswith("%"):
            if unit is None or re.match("[0-9]{4}", line):
                unit, line = _parse_unit(line, path, number)
            written, _, spoken = line.partition("&")
            yield _Row(unit, number, written, spoken)


def _units(rows: list[_Row], path: Path) -> Iterator[Stretch]:
    """The units of one side that have words. Two that share a word come as one."""
    lines = [row.line for row in rows]
    written, written_on = strip_tags([row.written for row in rows], lines, path)
    spoken, spoken_on = strip_tags([row.spoken for row in rows], lines, path)
    written = [_DRAWN_OUT.sub("", text) for text in written]
    run_on = written_on | spoken_on
    stretch = None
    for unit, group in groupby(range(len(rows)), key=lambda index: rows[index].unit):
        for index in group:
            stretch = stretch or Stretch(unit.side, unit.start, unit.end, rows[index].line)
            if index - 1 in run_on:
                stretch.written[-1] += written[index]
                stretch.spoken[-1] += spoken[index]
            elif written[index] or index in run_on:
                stretch.written.append(written[index])
                stretch.spoken.append(spoken[index])
        if stretch:
            stretch.end = max(stretch.end, unit.end)
            if index not in run_on:
                if any(stretch.written) and stretch.end > stretch.start:
                    yield stretch
                stretch = None


def _join(units: Iterator[Stretch]) -> list[Stretch]:
    joined: list[Stretch] = []
    for unit in sorted(units, key=lambda unit: unit.start):
        last = joined[-1] if joined else None
        if (
            last
            and round(unit.start - last.end, 3) <= MAX_GAP
            and last.end - last.start <= MAX_SECONDS
            and not (last.masked or unit.masked)
        ):
            last.end = max(last.end, unit.end)
            last.written += unit.written
            last.spoken += unit.spoken
        else:
            joined.append(unit)
    return joined
