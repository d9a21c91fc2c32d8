"""Times in columns that no usable header names: ELAN's exports, and Audacity's labels."""

import re
from collections.abc import Sequence
from itertools import islice

from jikkyo.base.errors import InputError
from jikkyo.formats.cells import Cells, delimited_rows
from jikkyo.formats.plain_text import AnyPath, fold, trim
from jikkyo.formats.tables import Record, Table
from jikkyo.formats.tagged import OPTIONAL, REQUIRED
from jikkyo.formats.times import parse_time

_TIME = re.compile(r"[0-9][0-9:.,]*(?:[eE][-+]?[0-9]+)?")
_SAMPLE = 200  # rows from which the layout is told
_MOST_LABELS = 2  # columns before the times: ELAN's tier and participant
_ELAN_HEADING = re.compile(r"(begin time|end time|duration) - (.+)")


def parse_timed_columns(text: str, path: AnyPath) -> Table | None:
    """A table with the columns start, end and text, and tier if there are several. Or None."""
    for delimiter in "\t;,":
        rows = (row for row in delimited_rows(text, delimiter) if _is_content(row[1]))
        top = list(islice(rows, _SAMPLE))
        if top and _ELAN_HEADING.fullmatch(fold(top[0][1][0]).lower()):
            return _tier_a_column(top[0][1], [*top[1:], *rows], path)
        times = _time_columns([cells for _, cells in top])
        # Prose has commas too, so there only ELAN's layout counts.
        if times and (delimiter == "\t" or times.start == _MOST_LABELS):
            return _row_an_annotation([*top, *rows], times, path)
    return None


def _is_content(cells: Sequence[str]) -> bool:
    """Audacity puts a label's frequencies on a row of their own, and ELAN may name its file."""
    return any(map(trim, cells)) and trim(cells[0]) != "\\" and not cells[0].startswith("#file:")


def _is_time(cells: Sequence[str], column: int) -> bool:
    return column < len(cells) and bool(_TIME.fullmatch(fold(cells[column])))


def _time_columns(rows: Sequence[Sequence[str]]) -> range | None:
    def holds_times(column: int) -> bool:
        return 2 * sum(_is_time(cells, column) for cells in rows) > len(rows)

    first = next((n for n in range(_MOST_LABELS + 1) if holds_times(n)), None)
    if first is None:
        return None
    last = first
    while holds_times(last + 1):
        last += 1
    for cells in rows:
        if any(_is_time(cells, column) for column in range(first, last + 1)):
            break
        if any(map(trim, cells[first + 1 :])):
            return None  # a header says what these numbers are
    has_text = 2 * sum(len(cells) > last + 1 for cells in rows) > len(rows)
    times = range(first, last + (has_text or first > 0))  # Audacity's labels may be numbers
    return times if len(times) >= 2 else None


def _row_an_annotation(rows: Sequence[Cells], times: range, path: AnyPath) -> Table:
    forms = _count_forms([cells for _, cells in rows[:_SAMPLE]], times, path)
    # After ELAN's text comes the file's name. Audacity's labels may be tagged as a table is.
    names = ("text",) if times.start else ("text", *OPTIONAL)
    records = []
    for line, cells in rows:
        padded = [*map(trim, cells), *[""] * times.stop]
        named = dict(zip(names, padded[times.stop :], strict=False))
        named |= {"start": padded[times.start], "end": padded[times.start + forms]}
        records.append(Record(path, line, named | ({"tier": padded[0]} if times.start else {})))
    return Table(path, (*REQUIRED, "tier") if times.start else REQUIRED + OPTIONAL, tuple(records))


def _count_forms(rows: Sequence[Sequence[str]], times: range, path: AnyPath) -> int:
    """ELAN gives the start, the end and perhaps the duration, each in one or more notations."""

    def fits(cells: Sequence[str], forms: int) -> bool:
        try:
            values = [parse_time(cell) for cell in cells[times.start : times.stop]]
            start, end, *length = values[::forms]
        except ValueError:
            return False
        agree = (_is_same(values[n - n % forms], value) for n, value in enumerate(values))
        return all(agree) and all(abs(end - start - each) < 0.0021 for each in length)

    for parts in (2, 3):
        forms, rest = divmod(len(times), parts)
        if not rest and (len(times) == 2 or 2 * sum(fits(row, forms) for row in rows) > len(rows)):
            return forms
    cause = f"{len(times)} columns hold numbers. Add a header row that names start, end and text."
    raise InputError(cause, path)


def _is_same(time: float, other: float) -> bool:
    return abs(time - other) < 0.0011 or abs(1000 * time - other) < 1.1


def _tier_a_column(headings: Sequence[str], rows: Sequence[Cells], path: AnyPath) -> Table:
    found = [_ELAN_HEADING.fullmatch(fold(heading).lower()) for heading in headings]
    kinds = [match[1] if match else None for match in found]
    if kinds[0] != "begin time" or "end time" not in kinds:
        raise InputError("times are missing. Export it from ELAN with begin and end times.", path)
    end = kinds.index("end time")
    tiers = {n: trim(name) for n, name in enumerate(headings) if not kinds[n]}
    records = (
        Record(path, line, {"start": cells[0], "end": cells[end], "text": cell, "tier": tiers[n]})
        for line, cells in rows
        for n, cell in enumerate(map(trim, cells))
        if cell and n in tiers and n > end and tiers[n] not in ("File", "File Path")
    )
    in_milliseconds = fold(headings[0]).endswith("- msec")
    return Table(path, (*REQUIRED, "tier"), tuple(records), 0.001 if in_milliseconds else 1.0)
