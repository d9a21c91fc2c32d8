"""`jikkyo sync`: time each line of a script against a recording."""

import logging
from pathlib import Path

import click

from jikkyo.base.errors import InputError
from jikkyo.cli.audio_options import audio_options

log = logging.getLogger(__name__)

_SUFFIXES = (".srt", ".vtt", ".json")


@click.command()
@click.argument("audio", type=click.Path(path_type=Path))
@click.argument("script", type=click.Path(path_type=Path, allow_dash=True))
@click.option(
    "--model",
    "folder",
    type=click.Path(path_type=Path),
    help="The model/ folder of any recipe in the script's language. Japanese needs none.",
)
@click.option(
    "--out",
    "outputs",
    required=True,
    multiple=True,
    type=click.Path(path_type=Path, dir_okay=False),
    help="FILE.srt, .vtt or .json. May be repeated.",
)
@click.option("--roster", type=click.Path(path_type=Path), help="Names, with their readings.")
@audio_options
@click.option("--force", is_flag=True, help="Write cues even if the script does not match.")
def command(
    audio: Path,
    script: Path,
    folder: Path | None,
    outputs: tuple[Path, ...],
    roster: Path | None,
    track: int | None,
    channel: int | None,
    force: bool,
) -> None:
    """Time each line of SCRIPT (plain text, captions or any transcript) against AUDIO.

    Prints each cue's number, start, end and confidence, and whether it was found.
    """
    from jikkyo.base.files import check_writable
    from jikkyo.captions.job import sync_files
    from jikkyo.captions.script import write_timed
    from jikkyo.features.audio import Recording
    from jikkyo.model.folder import open_model
    from jikkyo.pipeline.progress import progress_bars

    for out in outputs:
        if out.suffix.lower() not in _SUFFIXES:
            raise InputError(f"end the name with one of {', '.join(_SUFFIXES)}.", out)
        check_writable(out)
    model = open_model(folder) if folder else None
    sound = Recording(audio, track, channel)
    with progress_bars() as bars:
        bar = bars.add_task("listening, %", total=100)
        cues, timing = sync_files(
            sound, script, model, roster, force, lambda done: bars.update(bar, completed=100 * done)
        )
    for out in outputs:
        write_timed(out, cues, timing)
    click.echo("cue\tstart\tend\tconfidence\tstatus")
    for number, line in enumerate(timing.lines, 1):
        status = "found" if line.found else "not found"
        click.echo(f"{number}\t{line.start:.3f}\t{line.end:.3f}\t{line.confidence:.2f}\t{status}")
    missing = [str(number) for number, line in enumerate(timing.lines, 1) if not line.found]
    if missing and timing.matches:
        listed = ", ".join(missing[:20]) + ", ..." * (len(missing) > 20)
        log.warning("not found for certain, so check the times of cue %s", listed)
    log.info("%d of %d cues found.", len(cues) - len(missing), len(cues))
