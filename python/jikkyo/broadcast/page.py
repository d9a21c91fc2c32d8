"""The game page: the scoreboard along a recording, with its highlights and its transcript."""

import base64
import os
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote

from jikkyo.base.pages import write_page
from jikkyo.broadcast.highlights import find_highlights
from jikkyo.features.audio import Recording, stream_audio
from jikkyo.features.opus import OPUS_RATE, write_opus
from jikkyo.sport.plays import entry_plays, state_after
from jikkyo.sport.rules import Sport
from jikkyo.sport.scoreboard import OVER
from jikkyo.sport.timeline import Entry

_TEMPLATE = Path(__file__).with_name("templates") / "game.html"
UNSURE = 0.6  # an event with less confidence than this is marked
_CHUNK = 3 << 18  # bytes; a multiple of three, so that each chunk is Base64 of its own
_UNTIMED_SECONDS = 4.0
_HIGHLIGHTS = 10


def write_game_page(
    path: Path,
    entries: Sequence[Entry],
    sport: Sport | None,
    *,
    title: str,
    audio: Recording | Path | None = None,
    embed_audio: bool = True,
    duration: float | None = None,
    language: str = "ja",
    notes: Sequence[str] = (),
) -> None:
    """One offline file. It carries the audio as Opus, or with `embed_audio` off links to it."""
    link = None
    if audio is not None and not embed_audio:
        link = quote(os.fsencode(os.path.relpath(audio, path.parent)))
    game = _game(entries, sport, duration)
    with tempfile.TemporaryFile() as opus:
        if audio is not None and embed_audio:
            write_opus(opus, stream_audio(audio, OPUS_RATE))
        opus.seek(0)
        texts = {"title": title, "language": language, "notes": notes}
        write_page(path, _TEMPLATE, game=game, link=link, audio=_base64(opus), **texts)


def _game(entries: Sequence[Entry], sport: Sport | None, duration: float | None) -> dict[str, Any]:
    rows = [entry.to_json() for entry in entries]
    timed = all(entry.start is not None and entry.end is not None for entry in entries)
    for number, (row, entry) in enumerate(zip(rows, entries, strict=True)):
        row["unsure"] = bool(entry.events) and entry.confidence < UNSURE
        if not timed:
            row["start"], row["end"] = number * _UNTIMED_SECONDS, (number + 1) * _UNTIMED_SECONDS
    initial = sport.describe(sport.initial) if sport else {}
    names = list(initial or (entries[0].state if entries else ()))
    events = sport.events.values() if sport else ()
    scenes = find_highlights(entries, sport)[:_HIGHLIGHTS] if timed else []
    game = {
        "entries": rows,
        "timed": timed,
        "duration": max([duration or 1.0, *(row["end"] for row in rows)]),
        "initial": initial,
        "scored": sport.scored if sport else names,
        "variables": [_variable(name, sport, entries) for name in names],
        "kinds": list(sport.coarse_events)
        if sport
        else sorted({e for r in rows for e in r["events"]}),
        "coarse": {event.name: event.coarse for event in events},
        "roles": list(entries[0].people) if entries else [],
        "highlights": list(map(asdict, scenes)),
        "totals": [],
        "diamond": None,
    }
    # A timeline from older rules, or from tags, may have no scoreboard.
    if sport and all(name in entry.state for entry in entries for name in sport.scoreboard.shown):
        page = sport.scoreboard.rules.page
        initial |= sport.scoreboard.describe(sport.scoreboard.initial)
        game["totals"] = [_variable(name, sport, entries) for name in page.totals]
        game["diamond"] = page.diamond
        for row, place in zip(rows, _line_score(sport, entries), strict=True):
            row |= place
    return game


def _line_score(sport: Sport, entries: Sequence[Entry]) -> Iterator[dict[str, Any]]:
    """For each entry: its column, the side that has its plays, and whether the game is over."""
    scoreboard, state = sport.scoreboard, sport.initial
    period, totals = scoreboard.rules.page.period, scoreboard.rules.page.totals
    batting = [name for name, role in scoreboard.rules.roles.items() if role.places]
    periods = (sport.domains | scoreboard.domains)[period] if period else [0]
    column, shown = 0, sport.describe(state) | scoreboard.describe(scoreboard.initial)
    for entry in entries:
        found = entry_plays(sport, entry, state)
        if found and period:  # what is said between plays belongs with the last one
            column = periods.index(shown[period])
        side = scoreboard.side(batting[0], state) if batting and len(totals) == 2 else None
        state, shown = state_after(sport, entry, state, found), shown | dict(entry.state)
        is_over = scoreboard.derived(OVER, state, scoreboard.updated(scoreboard.initial, shown))
        yield {"column": column, "side": side, "over": bool(is_over)}


def _variable(name: str, sport: Sport | None, entries: Sequence[Entry]) -> dict[str, Any]:
    """How one state variable is drawn: its values from lowest to highest, and if as lamps."""
    seen = {entry.state[name] for entry in entries if name in entry.state}
    whole = (sport.domains | sport.scoreboard.domains)[name] if sport else ()
    domain = list(whole) if len(whole) <= 6 else []
    values = domain or sorted(seen, key=lambda value: (isinstance(value, str), value))
    lamps = len(domain) > 1 and domain == list(range(len(domain)))
    return {"name": name, "values": values, "lamps": lamps}


def _base64(file: IO[bytes]) -> Iterator[str]:
    return (base64.b64encode(chunk).decode() for chunk in iter(partial(file.read, _CHUNK), b""))
