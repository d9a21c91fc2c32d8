"""`jikkyo highlights`."""

import json
import logging
from dataclasses import asdict, replace
from pathlib import Path

import click

from jikkyo.base.errors import InputError
from jikkyo.cli.audio_options import audio_options

log = logging.getLogger(__name__)

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("game", type=_PATH)
@click.option("--event", "events", multiple=True, help="Such as strikeout; may be repeated.")
@click.option("--where", metavar="CONDITION", help="On the state before the play: 'inning == 9'.")
@click.option("--name", metavar="TEXT", help="A name or any other words that are said.")
@click.option("--excited", is_flag=True, help="Only scenes with excited speech.")
@click.option("--top", type=click.IntRange(0), default=10, show_default=True, help="0 for all.")
@click.option("--clips", type=_PATH, metavar="DIR", help="Cut the scenes into this folder.")
@click.option("--audio", type=_PATH, metavar="FILE", help="To cut from.  [default: as transcribed]")
@audio_options
@click.option("--sport", metavar="NAME|FILE", help="The rules.  [default: as transcribed]")
@click.option("--json", "as_json", is_flag=True, help="Print JSON Lines in place of a table.")
def command(
    game: Path,
    events: tuple[str, ...],
    where: str | None,
    name: str | None,
    excited: bool,
    top: int,
    clips: Path | None,
    audio: Path | None,
    track: int | None,
    channel: int | None,
    sport: str | None,
    as_json: bool,
) -> None:
    """Rank a game's scenes by excitement and event, filter them, and cut clips.

    GAME is the --out folder of `jikkyo transcribe`, or any timeline with times.
    """
    from jikkyo.broadcast.clips import cut_clips
    from jikkyo.broadcast.highlights import find_highlights
    from jikkyo.broadcast.transcription import read_game_record
    from jikkyo.features.audio import Recording, choose_audio
    from jikkyo.formats.tables import format_table
    from jikkyo.sport.rules import load_sport

    entries, known_sport, recording = read_game_record(game)
    rules = load_sport(sport) if sport else known_sport
    if audio:  # under its old name it has only moved, and the same is listened to
        has_moved = recording is not None and recording.path.name == audio.name
        recording = replace(recording, path=audio) if recording and has_moved else Recording(audio)
    if clips and not (audio or (recording and recording.path.is_file())):
        raise InputError("its recording is not known or has moved. Give it with --audio.", game)
    found = find_highlights(entries, rules, events=events, where=where, name=name, excited=excited)
    scenes = found[: top or None]
    log.info("%d scenes match%s", len(found), f"; the best {top}:" if scenes != found else "")
    rows = [{"rank": rank, **asdict(scene)} for rank, scene in enumerate(scenes, 1)]
    if clips and recording:
        paths = cut_clips(choose_audio(recording, track, channel), scenes, clips)
        for row, path in zip(rows, paths, strict=True):
            row["clip"] = str(path)
    if as_json:
        for row in rows:
            click.echo(json.dumps(row, ensure_ascii=False))
    elif rows:
        for row, scene in zip(rows, scenes, strict=True):
            row["events"] = " ".join(scene.events)
            row["state"] = " ".join(f"{key}={value}" for key, value in scene.state.items())
        cells = (list(row.values()) for row in rows)
        click.echo(format_table(list(rows[0]), cells, for_spreadsheet=False), nl=False)
