"""`jikkyo structure`: the timeline of a game, from its commentary as text."""

import logging
from pathlib import Path
from typing import Any

import click

from jikkyo.cli.situation_options import choose_model, model_options

log = logging.getLogger("jikkyo")


@click.command()
@click.argument("transcript", type=click.Path(path_type=Path, allow_dash=True))
@model_options
@click.option(
    "--sound-alikes/--no-sound-alikes",
    default=None,
    help="Match cues by pronunciation too. By default, if the text has a recogniser's errors.",
)
@click.option(
    "--roster",
    type=click.Path(path_type=Path),
    help="The players, with their sides and batting order. Names then tell whose turn it is.",
)
@click.option(
    "--timed/--no-timed",
    default=None,
    help="Follow the game by the clock too. By default, if most plays go uncalled.",
)
def command(
    transcript: Path,
    sound_alikes: bool | None,
    roster: Path | None,
    timed: bool | None,
    **options: Any,
) -> None:
    """Print the events and the situation after each row of a transcript, as JSON Lines.

    TRANSCRIPT is plain text, a table, captions, a TextGrid, ELAN's file or a recogniser's output.
    """
    from jikkyo.formats.roster import read_roster
    from jikkyo.formats.transcripts import read_commentary
    from jikkyo.situation.passes import TimedText, structure
    from jikkyo.sport.cues.identification import warn_if_off_topic
    from jikkyo.sport.timeline import format_entry

    read = read_commentary(transcript)
    lines = [
        TimedText(row.text, row.start, row.end) if read.timed else TimedText(row.text)
        for row in read.rows
    ]
    players, texts = read_roster(roster) if roster else (), [line.text for line in lines]
    model = choose_model(texts, **options)
    model = model if timed is None else model.with_switches(timed=timed)
    warn_if_off_topic(texts, model.sport, model.language, is_learnt=bool(options["model"]))
    entries = structure(model, lines, by_sound=sound_alikes, roster=players)
    for entry in entries:
        click.echo(format_entry(entry))
    if not any(entry.events for entry in entries):
        log.warning(
            "no event was found in %s, read as %s in '%s'. Check --sport and --language, or "
            "teach its wording with `jikkyo learn`.",
            *(transcript, model.sport.name, model.language),
        )
