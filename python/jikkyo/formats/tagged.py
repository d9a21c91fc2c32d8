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


def tagged_row(record: Record, start: float, end: float) -> Row:
    tags = re.split("[ ,;、+/]+", fold(record["event"]).casefold())
    events = tuple(tag for tag in tags if tag not in ("", "-"))
    emotion = fold(record["emotion"]).casefold()
    if emotion not in _EMOTION_OF:
        cause = f"the emotion is '{emotion}', and must be normal or excited."
        raise record.error(cause + did_you_mean(emotion, _EMOTIONS))
    state = {
        name: re.sub(r"^([0-9]+)[.,]0+$", r"\1", fold(cell))  # a spreadsheet's 2.0 is 2
        for name, cell in record.cells.items()
        if cell and name not in REQUIRED + OPTIONAL
    }
    text = re.sub(r"(?<!\s)[^\S\n\t]*+[\n\t]\s*", " ", record["text"])
    return Row(start, end, text, events, _EMOTION_OF[emotion], state, record.line or 0)


def write_game(path: Path, rows: Iterable[Row], state_columns: Sequence[str] = ()) -> None:
    def cells(row: Row) -> list[str]:
        spoken = [f"{row.start:.3f}", f"{row.end:.3f}", row.text, " ".join(row.events), row.emotion]
        return spoken + [row.state.get(name, "") for name in state_columns]

    write_table(path, (*REQUIRED, *OPTIONAL, *state_columns), map(cells, rows))
