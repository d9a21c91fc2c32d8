"""Timelines: one JSON object per utterance, with the state after it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter, ValidationError

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.formats.documents import MAX_JSON_BYTES
from jikkyo.formats.plain_text import read_lines

EMOTIONS = ("normal", "excited")
EXCITED_AROUSAL = 2.0  # from here on, an utterance's emotion is `excited`


@dataclass(frozen=True)
class Entry:
    start: float | None
    end: float | None
    text: str
    events: tuple[str, ...] = ()
    emotion: str = "normal"
    confidence: float = 1.0
    state: Mapping[str, int | str] = field(default_factory=dict)
    inferred: tuple[str, ...] = ()  # those of `events` that were not heard, but must have happened
    details: tuple[str, ...] = ()  # finer names for the events, where the words give them
    arousal: float | None = None  # of the voice and the crowd, if measured: 0 is calm, 2 excited
    people: Mapping[str, str | None] = field(default_factory=dict)  # by role, such as the batter

    if not TYPE_CHECKING:

        def __getattr__(self, role: str) -> str | None:
            """Each role is a field, as it is in JSON."""
            if role not in self.__dict__.get("people", ()):
                raise AttributeError(f"an entry has no field '{role}'")
            return self.people[role]

    def to_json(self) -> dict[str, Any]:
        return {
            "start": self.start,
            "end": self.end,
            "text": self.text,
            "events": list(self.events),
            "emotion": self.emotion,
            "confidence": round(self.confidence, 3),
            "state": dict(self.state),
            "inferred": list(self.inferred),
            "details": list(self.details),
            **self.people,
        } | ({} if self.arousal is None else {"arousal": self.arousal})


# No role may have one of these names. The last ones are added by `rescore` and `replay`.
FIELDS = frozenset([*(each.name for each in fields(Entry)), "game", "utterance", "words", "pitch"])


def emotion_at(arousal: float) -> str:
    return EMOTIONS[arousal >= EXCITED_AROUSAL]


def format_entry(entry: Entry, **more: object) -> str:
    line = json.dumps(entry.to_json() | more, ensure_ascii=False)
    for separator in "\x85\u2028\u2029":  # some readers end a line at these
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line


def write_timeline(path: Path, entries: Iterable[Entry]) -> None:
    write_lines(path, map(format_entry, entries))


def read_timeline(path: Path) -> list[Entry]:
    adapter = TypeAdapter(Entry)
    entries = []
    for number, line in enumerate(read_lines(path, MAX_JSON_BYTES), 1):
        try:
            if line.strip():
                entry = adapter.validate_json(line)
                others = (item for item in json.loads(line).items() if item[0] not in FIELDS)
                people = {role: name for role, name in others if isinstance(name, str | None)}
                entries.append(replace(entry, people=people))
        except ValidationError as error:
            problem = error.errors()[0]
            cause = " ".join([*map(str, problem["loc"][:1]), problem["msg"].lower()])
            raise InputError(f"not an entry of a timeline: {cause}", path, number) from None
    return entries
