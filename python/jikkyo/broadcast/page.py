"""The game page: the count and the excitement along a recording, with its transcript."""

import base64
import os
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote

from jikkyo.base.pages import write_page
from jikkyo.features.audio import Recording, stream_audio
from jikkyo.features.opus import OPUS_RATE, write_opus
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry

_TEMPLATE = Path(__file__).with_name("templates") / "game.html"
UNSURE = 0.6  # an event with less confidence than this is marked
_CHUNK = 3 << 18  # bytes; a multiple of three, so that each chunk is Base64 of its own
_UNTIMED_SECONDS = 4.0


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
    return {
        "entries": rows,
        "timed": timed,
        "duration": max([duration or 1.0, *(row["end"] for row in rows)]),
        "initial": initial,
        "scored": sport.scored if sport else names,
        "variables": [_variable(name, sport, entries) for name in names],
    }


def _variable(name: str, sport: Sport | None, entries: Sequence[Entry]) -> dict[str, Any]:
    """How one state variable is drawn: its values from lowest to highest, and if as lamps."""
    seen = {entry.state[name] for entry in entries if name in entry.state}
    domain = list(sport.domains[name]) if sport and len(sport.domains[name]) <= 6 else []
    values = domain or sorted(seen, key=lambda value: (isinstance(value, str), value))
    lamps = len(domain) > 1 and domain == list(range(len(domain)))
    return {"name": name, "values": values, "lamps": lamps}


def _base64(file: IO[bytes]) -> Iterator[str]:
    return (base64.b64encode(chunk).decode() for chunk in iter(partial(file.read, _CHUNK), b""))
