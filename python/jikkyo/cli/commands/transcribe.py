"""`jikkyo transcribe`."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jikkyo.base.errors import InputError

if TYPE_CHECKING:
    from jikkyo.broadcast.recogniser import Recogniser

log = logging.getLogger(__name__)

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("audio", type=_PATH, required=False)
@click.option("--model", type=_PATH, required=True, metavar="DIR", help="A recipe's model/ folder.")
@click.option("--out", type=_PATH, metavar="DIR", help="For the timeline, captions and page.")
@click.option("--roster", type=_PATH, metavar="FILE", help="The day's names, with their readings.")
@click.option("--manuscripts", type=_PATH, multiple=True, help="The day's text; may be repeated.")
@click.option("--starts-at", metavar="TIME", help="Use only manuscripts from just before this.")
@click.option("--live", is_flag=True, help="Read standard input, and print each utterance at once.")
@click.option("--raw-rate", type=int, metavar="HZ", help="Live input is bare 16-bit mono samples.")
@click.option(
    "--nj", type=click.IntRange(1, 256), metavar="N", help="Threads.  [default: all cores]"
)
@click.option("--threshold", type=float, help="Lower it to find fainter speech.  [default: 0]")
@click.option("--no-adapt", is_flag=True, help="Do not adapt to the voice.")
@click.option("--link-audio", is_flag=True, help="The page links to AUDIO, and does not hold it.")
def command(
    audio: Path | None,
    model: Path,
    out: Path | None,
    roster: Path | None,
    manuscripts: tuple[Path, ...],
    starts_at: str | None,
    live: bool,
    raw_rate: int | None,
    nj: int | None,
    threshold: float | None,
    no_adapt: bool,
    link_audio: bool,
) -> None:
    """Turn a broadcast into a timeline, a table of pitches, captions and a page.

    AUDIO is audio or video in any common format. With --live, the timeline goes to standard output
    a line at a time, and to timeline.jsonl in --out if that is given.
    """
    from jikkyo.base.files import check_writable
    from jikkyo.broadcast.recogniser import Recogniser
    from jikkyo.broadcast.settings import TranscribeSettings
    from jikkyo.broadcast.transcription import TIMELINE
    from jikkyo.features.audio import probe
    from jikkyo.formats.documents import validate_settings
    from jikkyo.formats.games import read_details
    from jikkyo.formats.times import parse_datetime
    from jikkyo.model.folder import open_model

    recording = None if str(audio) == "-" else audio
    if not live and (recording is None or out is None or raw_rate):
        raise click.UsageError("Give AUDIO and --out DIR, or --live to read standard input.")
    chosen = {"jobs": nj, "adapt": not no_adapt, "detection": {"threshold": threshold or 0}}
    settings = validate_settings(TranscribeSettings, chosen)
    trained = open_model(model)
    try:
        start = parse_datetime(starts_at) if starts_at else None
    except ValueError as error:
        raise InputError(f"--starts-at: {error}.") from None
    if recording and not live:
        probe(recording)
        start = start or (read_details(recording).starts_at if manuscripts else None)
    if out:
        check_writable(out / TIMELINE)
    recogniser = Recogniser(trained, roster, manuscripts, start, settings)
    if live:
        _follow(recogniser, recording, raw_rate, out and out / TIMELINE)
    elif recording and out:
        result = recogniser.transcribe(recording)
        result.write(out, embed_audio=not link_audio)
        events = sum(len(entry.events) for entry in result.timeline)
        click.echo(f"{len(result.timeline)} utterances and {events} events: {out / 'report.html'}")


def _follow(
    recogniser: "Recogniser", recording: Path | None, raw_rate: int | None, out: Path | None
) -> None:
    from contextlib import ExitStack

    from jikkyo.features.audio import stream_input
    from jikkyo.sport.timeline import format_entry

    if recording is None and sys.stdin.isatty():
        raise click.UsageError("--live reads audio from standard input: pipe some in.")
    with ExitStack() as stack:
        source = stack.enter_context(recording.open("rb")) if recording else sys.stdin.buffer
        copy = stack.enter_context(out.open("w", encoding="utf-8")) if out else None
        entry = None
        for entry in recogniser.live(
            stream_input(source, recogniser.sample_rate, raw_rate=raw_rate)
        ):
            for stream in filter(None, (sys.stdout, copy)):
                print(format_entry(entry), file=stream, flush=True)
    if entry is None:
        log.warning("no speech was found, so the timeline is empty")
