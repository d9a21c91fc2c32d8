"""A timeline's events one by one, each with the state before it and after it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from jikkyo.formats.tables import write_table
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.timeline import Entry


@dataclass(frozen=True)
class TimelinePlay:
    entry: int  # index into the timeline
    event: str  # coarse
    detail: str  # a finer name, if the rules imply one or the words give one
    before: State
    after: State
    inferred: bool


def plays(sport: Sport, entries: Sequence[Entry]) -> Iterator[TimelinePlay]:
    """The timeline's own states stand where it has them, and the rules fill in between."""
    state = sport.initial
    for index, entry in enumerate(entries):
        details = [name for name in entry.details if name in sport.events]
        for place, event in enumerate(entry.events, 1):
            after = sport.step(state, event) or state
            if place == len(entry.events):
                after = sport.state(after, **entry.state)
            coarse = sport.events[event].coarse
            finer = [sport.outcome(state, event), event]
            if place > len(entry.inferred):
                said = [name for name in details if sport.events[name].coarse == coarse]
                # A strikeout's name belongs to the third strike, not to an earlier one.
                finer += (name for name in said if not sport.events[name].implied)
            detail = next((name for name in finer if name != coarse), "")
            if detail in details:
                details.remove(detail)
            yield TimelinePlay(index, coarse, detail, state, after, place <= len(entry.inferred))
            state = after
        state = sport.state(state, **entry.state)


def write_pitches(path: Path, sport: Sport | None, entries: Sequence[Entry]) -> None:
    """A row for each pitch, or whatever the sport's unit of play is, with the state after it."""
    rows: list[list[object]] = []
    for play in plays(sport, entries) if sport else ():
        entry = entries[play.entry]
        if sport and sport.events[play.event].pitch:
            what = [entry.start, entry.end, play.event, play.detail]
            how = [entry.emotion, round(entry.confidence, 3), int(play.inferred), entry.text]
            rows.append([len(rows) + 1, *what, *sport.describe(play.after).values(), *how])
    header = ["pitch", "start", "end", "event", "detail", *(sport.shown if sport else ())]
    write_table(path, [*header, "emotion", "confidence", "inferred", "text"], rows)
