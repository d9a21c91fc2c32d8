"""A transcript in any of the forms that people and recognisers give, told apart by content."""

import logging
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.annotations import (
    MAX_BYTES,
    parse_tiers,
    parse_transcript_table,
    refuse_binary_textgrid,
)
from jikkyo.formats.cells import is_workbook
from jikkyo.formats.plain_text import AnyPath, decode, fold, read_bytes, split_lines, trim
from jikkyo.formats.problems import tolerate
from jikkyo.formats.recognisers import Lines, is_ctm, parse_ctm, parse_segments, parse_timed_lines
from jikkyo.formats.repeats import merge_repeats
from jikkyo.formats.subtitles import SUBTITLE_SUFFIXES, Cue, is_subtitles, parse_subtitles
from jikkyo.formats.tables import MAX_TITLE_ROWS, NoHeaderError, Record, Table, parse_table
from jikkyo.formats.tagged import Row, tagged_row
from jikkyo.formats.timed_columns import parse_timed_columns
from jikkyo.formats.timed_rows import timed_rows

log = logging.getLogger(__name__)

_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\{\s*["}]|\[\s*[{\]]|\[\s*\[)')
_MARKUP = re.compile(r"\s*<(\?xml|tt\b|timedtext|transcript|sami|!doctype|html)", re.IGNORECASE)
_TIME_COLUMNS = ("time", "timestamp", "timecode", "seconds", "時刻", "時間", "秒")
_HAS_TIMES = re.compile(
    r"[0-9]:[0-9]{2}(?![0-9])|-->|^\W*[0-9][0-9.,]*\W+[0-9]|^\W*[0-9]+\.[0-9]{2}"
    r"|[0-9]\.[0-9]+s?[\s,;|]+[0-9]+\.[0-9]"
)
_DAMAGED = "\ufffd"


@dataclass(frozen=True)
class Transcript:
    rows: tuple[Row, ...]
    timed: bool  # if not, every start and end is 0


def read_transcript(path: AnyPath) -> Transcript:
    """Plain text (an utterance a line), a table, captions, tiers or a recogniser's output.

    A bad segment of a file that a program wrote costs only itself, and gets a warning.
    """
    return parse_transcript(read_bytes(path, MAX_BYTES), path)


def read_commentary(path: AnyPath) -> Transcript:
    """As `read_transcript`, where a file with nothing in it must be a mistake."""
    transcript = read_transcript(path)
    if not transcript.rows:
        raise InputError("the transcript is empty. Check that it is the right file.", path)
    return transcript


def parse_transcript(data: bytes, path: AnyPath) -> Transcript:
    refuse_binary_textgrid(data, path)
    if is_workbook(data, path):
        return _from_table(parse_transcript_table(data, path, ("text",)))
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix
    # whisper.cpp splits characters between its tokens, and at times between its segments.
    text = decode(data, path, may_be_split=bool(_JSON.match(data)) or b"-->" in data)
    if not text.strip():
        return Transcript((), timed=False)
    if suffix in (".json", ".jsonl") or _JSON.match(text[:1000].encode()):
        return _from_program(parse_segments(text, path), may_repeat=True)
    if table := parse_tiers(text, path):
        return _from_program(table)
    if suffix in SUBTITLE_SUFFIXES or is_subtitles(text):
        return _from_subtitles(text, path)
    if _MARKUP.match(text):
        cure = "Convert it to SRT or WebVTT, as `yt-dlp --convert-subs srt` does."
        raise InputError(f"captions in XML or HTML are not read. {cure}", path)
    lines = [(number, line) for number, line in enumerate(split_lines(text), 1) if trim(line)]
    if suffix == ".ctm" or is_ctm(lines):
        return _from_program(parse_ctm(lines, path))
    if not _has_header(lines, "start", "text"):
        if table := parse_timed_columns(text, path):
            return _from_program(table)
        if not _has_header(lines[:1], "text") and (table := parse_timed_lines(lines, path)):
            return _from_program(table, may_repeat=True)
    is_table = suffix in (".tsv", ".csv") or all("\t" in line.strip() for _, line in lines)
    # Lower down in plain text, a line that says "commentary" is not a header.
    if is_table or _has_header(lines[:1], "text") or _has_header(lines, "start", "text"):
        return _from_table(parse_transcript_table(data, path, ("text",)))
    _warn_of_times((line for _, line in lines), path)
    return Transcript(tuple(Row(0, 0, trim(line), line=number) for number, line in lines), False)


def _has_header(lines: Lines, *columns: str) -> bool:
    top = "\n".join(line for _, line in lines[:MAX_TITLE_ROWS])
    try:
        parse_table(top.encode(), "", columns, problems=[])
    except InputError as error:
        return not isinstance(error, NoHeaderError)
    return True


def _from_table(table: Table) -> Transcript:
    """Each row stays a row, and a cell that cannot be read is for its author to correct."""
    if "start" not in table.columns:
        table = _with_start(table)
    if "start" not in table.columns:
        others = ([cell for n, cell in row.cells.items() if n != "text"] for row in table.rows)
        _warn_of_times(map(" | ".join, others), table.path, of_table=True)
        return _untimed(table)
    flaws: list[InputError] = []
    rows = timed_rows(table, flaws=flaws)
    tolerate(flaws, len(table.rows))
    if _if_rolling(rows):
        cause = "its rows repeat one another as rolling captions do, and each is read in full"
        log.warning("%s: %s. Give the captions themselves.", table.path, cause)
    return Transcript(rows, timed=True)


def _with_start(table: Table) -> Table:
    """A lone column of times is the start."""
    for name in (name for name in _TIME_COLUMNS if name in table.columns):
        rows = tuple(replace(row, cells=row.cells | {"start": row[name]}) for row in table.rows)
        try:
            for row in rows:
                row.seconds("start", 0.001)
        except InputError:
            continue
        return replace(table, columns=(*table.columns, "start"), rows=rows)
    return table


def _untimed(table: Table) -> Transcript:
    return Transcript(tuple(tagged_row(record, 0, 0) for record in table.rows), timed=False)


def _from_program(table: Table, may_repeat: bool = False) -> Transcript:
    table = replace(table, rows=tuple(map(_without_damage, table.rows)))
    if "start" not in table.columns:
        return _untimed(table)
    lost: list[InputError] = []
    flaws: list[InputError] = []
    rows = timed_rows(table, lost, flaws)
    tolerate(flaws, len(table.rows), lost)
    if may_repeat and not any(record["event"] or record["emotion"] for record in table.rows):
        rows = _said_once(rows, _if_rolling(rows) or rows, table.path)
    return Transcript(rows, timed=True)


def _without_damage(record: Record) -> Record:
    if _DAMAGED not in record["text"]:
        return record
    log.warning("%s", record.error("a character of the text is damaged, and is left out."))
    return replace(record, cells=record.cells | {"text": record["text"].replace(_DAMAGED, "")})


def _from_subtitles(text: str, path: AnyPath) -> Transcript:
    cues = [cue for cue in parse_subtitles(text, path) if not math.isnan(cue.start)]
    cues.sort(key=lambda cue: cue.start)
    return Transcript(_said_once(_rows(cues), _rows(merge_repeats(cues)), path), timed=True)


def _rows(cues: Iterable[Cue]) -> tuple[Row, ...]:
    return tuple(Row(cue.start, cue.end, " ".join(cue.text.split("\n"))) for cue in cues)


def _if_rolling(rows: Sequence[Row]) -> tuple[Row, ...] | None:
    """The rows merged, if they were captions: a quarter of their text is repeated.

    Less than that is a recogniser's stutter, and its segments are left as it wrote them.
    """
    merged = _rows(merge_repeats([Cue(row.start, row.end, row.text) for row in rows]))
    kept, given = (sum(len(row.text) for row in each) for each in (merged, rows))
    return merged if kept < 0.75 * given else None


def _said_once(rows: tuple[Row, ...], merged: tuple[Row, ...], path: AnyPath) -> tuple[Row, ...]:
    if [row.text for row in rows] == [row.text for row in merged]:
        return rows
    said = tuple(row for row in merged if row.text)
    message = "%s: its %d captions repeat one another, and are read as %d utterances"
    log.warning(message, path, len(rows), len(said))
    return said


def _warn_of_times(lines: Iterable[str], path: AnyPath, of_table: bool = False) -> None:
    timed = [bool(_HAS_TIMES.search(fold(line[:200]))) for line in lines]
    if 3 * sum(timed) >= len(timed) and sum(timed) > 1:
        cure = "name their columns start and end" if of_table else "give SRT, WebVTT or a table"
        log.warning("%s: read without times, though it seems to have some: %s.", path, cure)
