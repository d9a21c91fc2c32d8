"""A transcript in any of the forms that people and recognisers give, told apart by content."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.formats.cells import is_workbook
from jikkyo.formats.documents import parse_json
from jikkyo.formats.plain_text import AnyPath, decode, fold, read_bytes, split_lines, trim
from jikkyo.formats.subtitles import is_subtitles, parse_subtitles
from jikkyo.formats.tables import MAX_TITLE_ROWS, NoHeaderError, Record, Table, parse_table
from jikkyo.formats.tagged import OPTIONAL, REQUIRED, Row, tagged_row, tagged_rows
from jikkyo.formats.times import parse_seconds

log = logging.getLogger(__name__)

CTM_PAUSE = 0.5  # seconds of silence that end an utterance

_NUMBER = r"[0-9]+(?:\.[0-9]*)?"
_CTM_LINE = re.compile(rf"(\S+) (\S+) ({_NUMBER}) ({_NUMBER}) (\S+)(?: \S+){{0,3}}")
_CTM_SILENCE = ("<eps>", "<sil>", "<s>", "</s>", "!sil", "<unk>")
_TIMED_LINE = re.compile(r"\[?([0-9][0-9:.,]*)(?:\t| ?--> ?)([0-9][0-9:.,]*)(?:\t|\] *)(.*)")
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[{\]]|\[\s*\[)')
_SPACE_IN_JAPANESE = re.compile("(?<=[\u3000-\u9fff]) (?=[\u3000-\u9fff])")


@dataclass(frozen=True)
class Transcript:
    rows: tuple[Row, ...]
    timed: bool  # if not, every start and end is 0


def read_transcript(path: AnyPath) -> Transcript:
    """Plain text (an utterance a line), a table, SRT, WebVTT, CTM, Whisper's JSON or a timeline."""
    data = read_bytes(path)
    if is_workbook(data, path):
        return _from_table(parse_table(data, path, ("text",), REQUIRED + OPTIONAL))
    text = decode(data, path)
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix
    lines = [(number, line) for number, line in enumerate(split_lines(text), 1) if trim(line)]
    if not lines:
        return Transcript((), timed=False)
    if suffix in (".json", ".jsonl") or _JSON.match(text):
        return _from_json(text, lines, path)
    if suffix in (".srt", ".vtt") or is_subtitles(text):
        cues = parse_subtitles(text, path)
        return _in_order(Row(cue.start, cue.end, " ".join(cue.text.split("\n"))) for cue in cues)
    words = [(number, line) for number, line in lines if not line.startswith(";;")]
    if suffix == ".ctm" or ("\t" not in text and words and _CTM_LINE.fullmatch(fold(words[0][1]))):
        return _from_ctm(words, path)
    if _TIMED_LINE.fullmatch(lines[0][1]):  # Audacity's labels, or what Whisper prints
        return _in_order(_timed_line(line, path, number) for number, line in lines)
    is_table = suffix in (".tsv", ".csv") or all("\t" in line.strip() for _, line in lines)
    # Lower down in plain text, a line that says "commentary" is not a header.
    if is_table or _has_header(lines[:1], "text") or _has_header(lines, "start", "text"):
        return _from_table(parse_table(data, path, ("text",), REQUIRED + OPTIONAL))
    return Transcript(tuple(Row(0, 0, trim(line), line=number) for number, line in lines), False)


def _has_header(lines: list[tuple[int, str]], *columns: str) -> bool:
    top = "\n".join(line for _, line in lines[:MAX_TITLE_ROWS])
    try:
        parse_table(top.encode(), "", columns, problems=[])
    except InputError as error:
        return not isinstance(error, NoHeaderError)
    return True


def _in_order(rows: Iterable[Row]) -> Transcript:
    return Transcript(tuple(sorted(rows, key=lambda row: (row.start, row.end))), timed=True)


def _from_table(table: Table) -> Transcript:
    if "start" not in table.columns:
        return Transcript(tuple(tagged_row(record, 0, 0) for record in table.rows), timed=False)
    if "end" not in table.columns:
        starts = [(record, record.seconds("start")) for record in table.rows]
        return _in_order(tagged_row(record, start, start) for record, start in starts)
    if _is_whisper_tsv(table):
        log.warning("%s: the times are taken as milliseconds, as Whisper writes them", table.path)
        return _in_order(
            tagged_row(record, record.number("start") / 1000, record.number("end") / 1000)
            for record in table.rows
        )
    return Transcript(tagged_rows(table), timed=True)


def _is_whisper_tsv(table: Table) -> bool:
    """Whisper's TSV counts whole milliseconds. No utterances typically last 100 seconds."""
    if table.columns != REQUIRED or not table.rows:
        return False
    if not all(re.fullmatch("[0-9]{1,9}", r[name]) for r in table.rows for name in REQUIRED[:2]):
        return False
    lengths = sorted(int(record["end"]) - int(record["start"]) for record in table.rows)
    return lengths[0] >= 0 and lengths[len(lengths) // 2] >= 100


def _timed_line(line: str, path: AnyPath, number: int) -> Row:
    parts = _TIMED_LINE.fullmatch(line)
    if not parts:
        raise InputError("expected a start, an end and text, as on the first line.", path, number)
    cells = dict(
        zip(REQUIRED + OPTIONAL, (parts[1], parts[2], *parts[3].split("\t")), strict=False)
    )
    return _timed_row(Record(path, number, {name: trim(cell) for name, cell in cells.items()}))


def _timed_row(record: Record) -> Row:
    """Unlike a tagged transcript, a recogniser's output may have segments of no length."""
    start, end = record.seconds("start"), record.seconds("end")
    if end < start:
        raise record.error(f"the end, {end:g}, is before the start, {start:g}. Correct one.")
    return tagged_row(record, start, end)


def _from_json(text: str, lines: list[tuple[int, str]], path: AnyPath) -> Transcript:
    first = lines[0][1].strip()
    if len(lines) > 1 and first.startswith("{") and first.endswith("}"):
        records = [_segment(parse_json(line, path, n), path, n) for n, line in lines]
    else:
        segments = _segments(parse_json(text, path))
        if segments is None:
            raise InputError("expected Whisper's JSON, with a list named `segments`.", path)
        records = [
            _segment(item, f"{path}, segment {n}", None) for n, item in enumerate(segments, 1)
        ]
    if not any(record["start"] for record in records):
        return Transcript(tuple(tagged_row(record, 0, 0) for record in records), timed=False)
    return _in_order(map(_timed_row, records))


def _segments(document: Any) -> list[Any] | None:
    """The list as Whisper, whisper.cpp, Transformers or SoccerNet-Echoes names it."""
    if isinstance(document, dict):
        names = [name for name in ("segments", "transcription", "chunks") if name in document]
        if not names:
            return [document] if "text" in document else None
        document = document[names[0]]
    if isinstance(document, dict):
        return list(document.values())
    return document if isinstance(document, list) else None


def _segment(item: Any, path: AnyPath, line: int | None) -> Record:
    if isinstance(item, list) and len(item) == len(REQUIRED):
        item = dict(zip(REQUIRED, item, strict=True))
    if not isinstance(item, dict) or not isinstance(item.get("text"), str):
        raise InputError(f"a segment has no text: {str(item)[:80]}", path, line)
    times = item.get("timestamps") or item.get("timestamp") or [item.get("start"), item.get("end")]
    if isinstance(times, dict):
        times = [times.get("from"), times.get("to")]
    start, end = times if isinstance(times, list) and len(times) == 2 else (times, times)
    events = item.get("events")
    cells = {
        "start": start,
        "end": start if end is None else end,  # Transformers leaves the last one open
        "text": item["text"].encode(errors="replace").decode(),  # JSON can hold half a character
        "event": " ".join(map(str, events)) if isinstance(events, list) else None,
        "emotion": item.get("emotion"),
    }
    return Record(path, line, {k: trim(str(v)) for k, v in cells.items() if v is not None})


def _from_ctm(lines: list[tuple[int, str]], path: AnyPath) -> Transcript:
    words, first_recording = [], None
    for number, line in lines:
        if not (parts := _CTM_LINE.fullmatch(fold(line))):
            raise InputError("expected: recording channel start duration word.", path, number)
        first_recording = first_recording or parts[1]
        if parts[1] != first_recording:
            cause = f"'{parts[1]}' is a second recording, after '{first_recording}'."
            raise InputError(f"{cause} Give one game a file, timed from its start.", path, number)
        try:
            start, length = parse_seconds(parts[3]), parse_seconds(parts[4])
        except ValueError as error:
            raise InputError(f"{error}.", path, number) from None
        if parts[5].lower() not in _CTM_SILENCE:
            words.append(Row(start, round(start + length, 6), parts[5], line=number))
    utterances: list[list[Row]] = []
    for word in _in_order(words).rows:
        if not utterances or round(word.start - utterances[-1][-1].end, 6) >= CTM_PAUSE:
            utterances.append([])
        utterances[-1].append(word)
    return _in_order(
        replace(said[0], end=said[-1].end, text=join_words(word.text for word in said))
        for said in utterances
    )


def join_words(words: Iterable[str]) -> str:
    """Words as running text: with spaces, except between Japanese characters."""
    return _SPACE_IN_JAPANESE.sub("", " ".join(words))
