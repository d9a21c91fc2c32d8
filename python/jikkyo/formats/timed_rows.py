"""From a table with times, whatever file it came from, to rows in seconds and in time order."""

import logging
from itertools import pairwise
from statistics import median

from jikkyo.base.errors import InputError
from jikkyo.formats.problems import Problems, gathering, report
from jikkyo.formats.tables import Record, Table
from jikkyo.formats.tagged import Row, tagged_row
from jikkyo.formats.tiers import Interval, tiers_table
from jikkyo.formats.times import parse_number

log = logging.getLogger(__name__)

# Typical values that are absurd as seconds: of a row's length, and of the step from row to row.
_NO_LENGTH, _NO_STEP = 100, 500


def timed_rows(table: Table, problems: Problems = None, flaws: Problems = None) -> tuple[Row, ...]:
    """The rows of a table that has the columns start and text.

    With `flaws` to note it in, a row that ends before it starts is kept, and a row may have no
    length, as in a recogniser's output. Without, those are problems like any other.
    """
    unit = table.unit or _guess_unit(table)
    timed = []
    for record in table.rows:
        with gathering(problems):
            start, end = _span(record, table, unit)
            if end < start or (end == start and flaws is None and "tier" not in table.columns):
                cause = f"the end, {record['end']}, is not after the start, {record['start']}."
                report(flaws, record.error(f"{cause} Correct one of them."))
            timed.append((record, start, max(start, end)))
    if "tier" in table.columns:
        tiers: dict[str, list[Interval]] = {}
        for record, start, end in timed:
            label = Interval(start, end, record["text"], record.line)
            tiers.setdefault(record["tier"], []).append(label)
        return timed_rows(tiers_table(tiers, table.path), problems, flaws)
    rows = []
    for record, start, end in timed:
        with gathering(problems):
            rows.append(tagged_row(record, start, end))
    return tuple(sorted(rows, key=lambda row: (row.start, row.end)))


def _span(record: Record, table: Table, unit: float) -> tuple[float, float]:
    start = record.seconds("start", unit)
    if "end" in table.columns:
        return start, record.seconds("end", unit)
    length = record.seconds("duration", unit) if "duration" in table.columns else 0
    return start, round(start + length, 6)


def _guess_unit(table: Table) -> float:
    """Whisper's TSV and some services count milliseconds, and do not say so."""
    starts, lengths, is_whole = [], [], True
    for record in table.rows:
        try:
            start = parse_number(record["start"])
            if "end" in table.columns:
                lengths.append(parse_number(record["end"]) - start)
            elif "duration" in table.columns:
                lengths.append(parse_number(record["duration"]))
        except ValueError:
            continue
        starts.append(start)
        is_whole &= start.is_integer() and all(length.is_integer() for length in lengths[-1:])
    steps = [after - before for before, after in pairwise(sorted(set(starts)))]
    typical, absurd = (lengths, _NO_LENGTH) if any(lengths) else (steps, _NO_STEP)
    if 2 * len(starts) <= len(table.rows) or not typical or median(typical) < absurd:
        return 1.0
    if is_whole:
        doubt = "the times are taken as milliseconds, as Whisper writes them"
    else:
        doubt = f"the times are taken as seconds, though a row then lasts {median(typical):,.0f}"
    cure = "A heading such as `start (s)` or `start (ms)` settles it."
    log.warning("%s", InputError(f"{doubt}. {cure}", table.path))
    return 0.001 if is_whole else 1.0
