"""The table of a game's pitches."""

from collections.abc import Sequence
from pathlib import Path

from jikkyo.formats.tables import write_table
from jikkyo.sport.plays import plays
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry


def write_pitches(path: Path, sport: Sport | None, entries: Sequence[Entry]) -> None:
    """A row for each pitch, or whatever the sport's unit of play is, with the state after it.

    The scoreboard and the people come last, so that the other columns keep their places.
    """
    rows: list[list[object]] = []
    roles = list(sport.scoreboard.rules.roles) if sport else []
    for play in plays(sport, entries) if sport else ():
        entry = entries[play.entry]
        if sport and play.event and sport.events[play.event].pitch:
            what = [entry.start, entry.end, play.event, play.detail]
            how = [entry.emotion, round(entry.confidence, 3), int(play.inferred), entry.text]
            rows.append([len(rows) + 1, *what, *sport.describe(play.after).values(), *how])
            rows[-1] += sport.scoreboard.describe(play.board_after).values()
            rows[-1] += (entry.people.get(role) or "" for role in roles)
    header = ["pitch", "start", "end", "event", "detail", *(sport.shown if sport else ())]
    header += ["emotion", "confidence", "inferred", "text"]
    write_table(path, [*header, *(sport.scoreboard.shown if sport else ()), *roles], rows)
