"""What speech recognisers write: JSON, CTM, and lines that open with their times."""

import logging
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.formats.documents import parse_json
from jikkyo.formats.plain_text import AnyPath, fold, trim
from jikkyo.formats.problems import gathering, tolerate
from jikkyo.formats.tables import Record, Table
from jikkyo.formats.tagged import OPTIONAL, REQUIRED
from jikkyo.formats.tiers import Interval, tiers_table
from jikkyo.formats.times import parse_seconds

log = logging.getLogger(__name__)

Lines = Sequence[tuple[int, str]]  # those that are not blank, with their numbers

_NUMBER = r"[0-9]+(?:\.[0-9]*)?"
_CTM_LINE = re.compile(rf"(\S+) (\S+) ({_NUMBER}) ({_NUMBER}) (\S+)(?: \S+){{0,3}}")
_TIME, _CLOCK = r"[0-9][0-9:.,]*+", r"[0-9]+:[0-9]{2}(?::[0-9]{2})?(?:[.,][0-9]+)?"
_EXACT = rf"(?:{_CLOCK}|[0-9]+\.[0-9]{{2,}})"
# As Whisper, whisper.cpp, faster-whisper and WhisperX print them, among their other messages.
_PRINTED = re.compile(
    rf"(?:Transcript: )?\[\s*(?P<start>{_TIME})s?\s*--?>\s*(?P<end>{_TIME})s?\](?P<text>.*)"
)
_TYPED = (
    re.compile(rf"\[?(?P<start>{_TIME})s?\s*--?>\s*(?P<end>{_TIME})s?\]?(?P<text>.*)"),
    re.compile(rf"\[?(?P<start>{_EXACT})\s*[-–~〜\s]\s*(?P<end>{_EXACT})[\]:\s](?P<text>.*)"),
    re.compile(rf"[\[(]?(?P<start>{_CLOCK})(?:[\])]|\s|$)(?P<text>.*)"),
)
_SEGMENT_LISTS = ("segments", "transcription", "chunks", "utterances")
_WORD_LISTS = ("words", "word_segments", "result")
_TIME_KEYS = (("start", "end"), ("start_time", "end_time"), ("begin", "end"), ("from", "to"))
_TIME_LIKE = re.compile("time|start|begin|offset", re.IGNORECASE)


def is_ctm(lines: Lines) -> bool:
    first = next((line for _, line in lines if not line.startswith(";;")), "")
    return "\t" not in first and bool(_CTM_LINE.fullmatch(fold(first)))


def parse_ctm(lines: Lines, path: AnyPath) -> Table:
    words, first_recording = [], None
    problems: list[InputError] = []
    for number, line in (each for each in lines if not each[1].startswith(";;")):
        parts = _CTM_LINE.fullmatch(fold(line))
        if parts and parts[1] != (first_recording := first_recording or parts[1]):
            cause = f"'{parts[1]}' is a second recording, after '{first_recording}'."
            raise InputError(f"{cause} Give one game a file, timed from its start.", path, number)
        with gathering(problems):
            if not parts:
                raise InputError("expected: recording channel start duration word.", path, number)
            record = Record(path, number, {"start": parts[3], "duration": parts[4]})
            start = record.seconds("start")
            words.append(Interval(start, start + record.seconds("duration"), parts[5], number))
    tolerate((), len(words) + len(problems), lost=problems)
    return tiers_table({"words": words}, path)


def parse_timed_lines(lines: Lines, path: AnyPath) -> Table | None:
    """Lines such as `[00:01.000 --> 00:04.000] text` or `0:01 text`, if that is what they are."""
    for pattern in (_PRINTED, *_TYPED):
        matches = [(number, pattern.fullmatch(line.strip()), line) for number, line in lines]
        count = sum(match is not None for _, match, _ in matches)
        has_ends = "end" in pattern.groupindex
        if count and (pattern is _PRINTED or 2 * count >= len(lines) > (not has_ends)):
            break
    else:
        return None
    records: list[Record] = []
    unused, awaits_text = [], False
    for number, match, line in matches:
        if match:
            cells = match.groupdict()
            tagged = zip(("text", *OPTIONAL), trim(cells["text"]).split("\t"), strict=False)
            records.append(Record(path, number, cells | {name: trim(c) for name, c in tagged}))
        elif awaits_text:  # as in a transcript that is copied from YouTube's page
            records[-1].cells["text"] = trim(line)
        else:
            unused.append(number)
        awaits_text = bool(match) and pattern is not _PRINTED and not records[-1]["text"]
    if not has_ends and not _rise([record["start"] for record in records]):
        return None  # scores, perhaps
    if unused:
        cause = f"{len(unused)} lines have no times, and are not used. This is the first."
        log.warning("%s", InputError(cause, path, unused[0]))
    return Table(path, REQUIRED if has_ends else ("start", "text"), tuple(records))


def _rise(times: Sequence[str]) -> bool:
    try:
        seconds = list(map(parse_seconds, times))
    except ValueError:
        return False
    return seconds == sorted(seconds)


def parse_segments(text: str, path: AnyPath) -> Table:
    """JSON or JSON Lines, with a list of segments or of words."""
    head, _, rest = text.strip().partition("\n")
    problems: list[InputError] = []
    items: list[tuple[Any, AnyPath, int | None]] = []
    if rest and head.startswith("{") and head.rstrip().endswith("}"):
        is_words = False
        for number, line in enumerate(text.split("\n"), 1):
            with gathering(problems):
                items += [(parse_json(line, path, number), path, number)] if trim(line) else []
    else:
        listed, is_words = _listed(parse_json(text, path), path)
        items = [(item, f"{path}, segment {n}", None) for n, item in enumerate(listed, 1)]
    records = []
    for item in items:
        with gathering(problems):
            records.append(_segment(*item, is_words))
    tolerate((), len(records) + len(problems), lost=problems)
    if any(record["start"] for record in records):
        if is_words:  # WhisperX cannot time numbers
            for before, word in pairwise(records):
                if not word["start"]:
                    word.cells.update(start=before["end"], end=before["end"])
        columns = (*REQUIRED, "tier") if is_words else REQUIRED
        return Table(path, columns, tuple(records))
    first = items[0][0] if items and isinstance(items[0][0], dict) else {}
    if key := next((k for k, v in first.items() if v is not None and _TIME_LIKE.search(k)), None):
        log.warning("%s: read without times. For '%s' to count, name it `start`.", path, key)
    return Table(path, ("text",), tuple(records))


def _listed(document: Any, path: AnyPath) -> tuple[list[Any], bool]:
    """The segments as Whisper and its kin, Vosk or YouTube name them, and if they are words."""
    name = None
    if isinstance(document, dict):
        if "text" not in document and isinstance(document.get("events"), list):
            return list(filter(None, map(_youtube, document["events"]))), False
        names = [name for name in _SEGMENT_LISTS if document.get(name) is not None]
        names += [name for name in _WORD_LISTS if document.get(name)]
        is_one_segment = "start" in document and "text" in document
        name = None if is_one_segment else next(iter(names), None)
        document = document[name] if name else [document] if "text" in document else None
    if not isinstance(document, list | dict):
        raise InputError("expected Whisper's JSON, with a list named `segments`.", path)
    items = list(document.values()) if isinstance(document, dict) else document
    return items, name in _WORD_LISTS or any(isinstance(i, dict) and "word" in i for i in items[:1])


def _youtube(event: Any) -> dict[str, Any] | None:
    """An event of yt-dlp's json3, unless it only lays out the screen."""
    try:
        text = "".join(part["utf8"] for part in event["segs"])
        start, end = event["tStartMs"], event["tStartMs"] + event.get("dDurationMs", 0)
        return {"start": start / 1000, "end": end / 1000, "text": text} if text.strip() else None
    except (KeyError, TypeError, OverflowError):
        return None


def _segment(item: Any, path: AnyPath, line: int | None, is_word: bool) -> Record:
    if isinstance(item, list) and len(item) == len(REQUIRED):
        item = dict(zip(REQUIRED, item, strict=True))
    text = item.get("text", item.get("word")) if isinstance(item, dict) else None
    if not isinstance(text, str):
        raise InputError(f"a segment has no text: {str(item)[:80]}", path, line)
    times = item.get("timestamps") or item.get("timestamp") or item
    if isinstance(times, dict):
        keys = next((pair for pair in _TIME_KEYS if pair[0] in times), _TIME_KEYS[0])
        times = [times.get(key) for key in keys]
    start, end = times if isinstance(times, list) and len(times) == 2 else (times, times)
    if end is None and isinstance(start, float | int):  # Transformers leaves the last one open
        length = item.get("duration")
        end = round(start + length, 6) if isinstance(length, float | int) else start
    events = item.get("events")
    cells = {
        "start": start,
        "end": start if end is None else end,
        "text": text.encode(errors="replace").decode(),  # JSON can hold half a character
        "event": " ".join(map(str, events)) if isinstance(events, list) else None,
        "emotion": item.get("emotion"),
        "tier": "words" if is_word else None,
    }
    return Record(path, line, {k: trim(str(v)) for k, v in cells.items() if v is not None})
