"""Tagged transcripts: one timed utterance a row, with its events and emotion."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jikkyo.formats.documents import did_you_mean
from jikkyo.formats.plain_text import fold
from jikkyo.formats.tables import Record, write_table

REQUIRED = ("start", "end", "text")
OPTIONAL = ("event", "emotion")
MARKS = "event_words"

_EMOTIONS = {
    "normal": ("", "-", "normal", "neutral", "calm", "平常", "通常", "普通", "平静"),
    "excited": ("excited", "興奮"),
}
_EMOTION_OF = {name: emotion for emotion, names in _EMOTIONS.items() for name in names}


@dataclass(frozen=True)
class Row:
    start: float
    end: float
    text: str
    events: tuple[str, ...] = ()
    emotion: str = "normal"
    state: dict[str, str] = field(default_factory=dict)  # the filled cells of all other columns
    line: int = 0
    marks: tuple[str, ...] = ()  # if any is marked: for each event, the words at which it happens


def marked_openings(text: str, marks: Sequence[str]) -> list[str | None]:
    """For each mark, the text up to the end of its words, or None if it is empty or not there.

    Each is sought after the one before. Case, width, spaces and punctuation do not count.
    """
    text = fold(text).casefold()
    places = [index for index, character in enumerate(text) if character.isalnum()]
    letters, done, openings = mark_letters(text), 0, list[str | None]()
    for mark in map(mark_letters, marks):
        start = letters.find(mark, done) if mark else -1
        done = done if start < 0 else start + len(mark)
        openings.append(None if start < 0 else text[: places[done - 1] + 1])
    return openings


def mark_letters(text: str) -> str:
    """Text as marks are compared with it."""
    return "".join(filter(str.isalnum, fold(text).casefold()))


def _tags(cell: str) -> list[str]:
    return list(filter(None, re.split("[ ,;、+/]+", fold(cell).casefold())))


def _marks(record: Record, text: str, events: Sequence[str]) -> tuple[str, ...]:
    marks = tuple("" if tag == "-" else tag for tag in _tags(record[MARKS]))
    if not any(marks):
        return ()
    if len(marks) != len(events):
        cause = f"{MARKS} has {len(marks)} entries for {len(events)} events."
        raise record.error(f"{cause} Give one for each, without spaces in it, or - for none.")
    for mark, found in zip(marks, marked_openings(text, marks), strict=True):
        if mark and not found:
            cause = f"'{mark}' of {MARKS} is not in this row's text."
            raise record.error(f"{cause} Write the words as the text has them, in their order.")
    return marks


def tagged_row(record: Record, start: float, end: float) -> Row:
    events = tuple(tag for tag in _tags(record["event"]) if tag != "-")
    emotion = fold(record["emotion"]).casefold()
    if emotion not in _EMOTION_OF:
        cause = f"the emotion is '{emotion}', and must be normal or excited."
        raise record.error(cause + did_you_mean(emotion, _EMOTIONS))
    state = {
        name: re.sub(r"^([0-9]+)[.,]0+$", r"\1", fold(cell))  # a spreadsheet's 2.0 is 2
        for name, cell in record.cells.items()
        if cell and name not in (*REQUIRED, *OPTIONAL, MARKS)
    }
    text = re.sub(r"(?<!\s)[^\S\n\t]*+[\n\t]\s*", " ", record["text"])
    marks = _marks(record, text, events)
    return Row(start, end, text, events, _EMOTION_OF[emotion], state, record.line or 0, marks)


def write_game(path: Path, rows: Iterable[Row], state_columns: Sequence[str] = ()) -> None:
    rows = list(rows)
    marked = (MARKS,) if any(row.marks for row in rows) else ()

    def cells(row: Row) -> list[str]:
        spoken = [f"{row.start:.3f}", f"{row.end:.3f}", row.text, " ".join(row.events), row.emotion]
        others = {**row.state, MARKS: " ".join(mark or "-" for mark in row.marks)}
        return spoken + [others.get(name, "") for name in (*state_columns, *marked)]

    write_table(path, (*REQUIRED, *OPTIONAL, *state_columns, *marked), map(cells, rows))
