"""`jikkyo transcribe`."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from jikkyo.base.errors import InputError
from jikkyo.cli.audio_options import audio_options

if TYPE_CHECKING:
    from jikkyo.broadcast.pretrained.recogniser import PretrainedRecogniser
    from jikkyo.broadcast.recogniser import Recogniser

log = logging.getLogger(__name__)

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("audio", type=_PATH, required=False)
@click.option("--out", type=_PATH, metavar="DIR", help="For the timeline, captions and page.")
@click.option("--model", type=_PATH, metavar="DIR", help="A recipe's model/, in place of Whisper.")
@click.option("--sport", help="A built-in sport, a rules file, or none. By default the words tell.")
@click.option("--language", help="A code such as en or ja. By default the speech tells.")
@click.option(
    "--first-pass",
    metavar="NAME|DIR",
    help="A Whisper model's hub name or folder, or `hybrid` for the ready Japanese model, which "
    "is far quicker.  [default: openai/whisper-small, and for Japanese baseball both]",
)
@click.option("--device", help="For Whisper: cpu, cuda, cuda:N or auto.  [default: cpu]")
@audio_options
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
    out: Path | None,
    track: int | None,
    channel: int | None,
    manuscripts: tuple[Path, ...],
    starts_at: str | None,
    live: bool,
    raw_rate: int | None,
    nj: int | None,
    threshold: float | None,
    no_adapt: bool,
    link_audio: bool,
    **choices: Any,
) -> None:
    """Turn a broadcast into a timeline, a table of pitches, captions and a page.

    AUDIO is audio or video in any common format. Without --model, a pretrained Whisper hears it
    (the neural extra), and a run that was stopped goes on in the same --out. With --live, the
    timeline goes to standard output a line at a time, and to timeline.jsonl in any --out.
    """
    from jikkyo.base.files import check_writable
    from jikkyo.broadcast.first_passes import open_recogniser
    from jikkyo.broadcast.recogniser import Recogniser
    from jikkyo.broadcast.settings import TranscribeSettings
    from jikkyo.broadcast.transcription import CHECKPOINT, TIMELINE
    from jikkyo.features.audio import Recording, check_readable
    from jikkyo.formats.documents import validate_settings
    from jikkyo.formats.games import read_details
    from jikkyo.formats.times import parse_datetime

    recording = None if str(audio) == "-" else audio
    if not live and (recording is None or out is None or raw_rate):
        raise click.UsageError("Give AUDIO and --out DIR, or --live to read standard input.")
    chosen = {"jobs": nj, "adapt": not no_adapt, "detection": {"threshold": threshold or 0}}
    settings = validate_settings(TranscribeSettings, chosen)
    try:
        start = parse_datetime(starts_at) if starts_at else None
    except ValueError as error:
        raise InputError(f"--starts-at: {error}.") from None
    if recording and not live:
        check_readable(Recording(recording, track, channel))
        start = start or (read_details(recording).starts_at if manuscripts else None)
    if out:
        check_writable(out / TIMELINE)
    recogniser = open_recogniser(
        **choices, manuscripts=manuscripts, starts_at=start, settings=settings
    )
    if live:
        timeline = out and out / TIMELINE
        _follow(recogniser, recording, timeline, raw_rate=raw_rate, track=track, channel=channel)
    elif recording and out:
        sound = Recording(recording, track, channel)
        if isinstance(recogniser, Recogniser):
            result = recogniser.transcribe(sound)
        else:
            result = recogniser.transcribe(sound, out / CHECKPOINT)
        result.write(out, embed_audio=not link_audio)
        events = sum(len(entry.events) for entry in result.timeline)
        click.echo(f"{len(result.timeline)} utterances and {events} events: {out / 'report.html'}")


def _follow(
    recogniser: "Recogniser | PretrainedRecogniser",
    recording: Path | None,
    out: Path | None,
    **reading: Any,
) -> None:
    from contextlib import ExitStack

    from jikkyo.features.audio import stream_input
    from jikkyo.sport.timeline import format_entry

    if recording is None and sys.stdin.isatty():
        raise click.UsageError("--live reads audio from standard input: pipe some in.")
    with ExitStack() as stack:
        # Unbuffered, or a thread that waits on it would hold a lock that exiting needs.
        piped = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
        source = stack.enter_context(recording.open("rb")) if recording else piped
        copy = stack.enter_context(out.open("w", encoding="utf-8")) if out else None
        blocks = stream_input(
            source, recogniser.sample_rate, language=recogniser.language, **reading
        )
        entry = None
        for entry in recogniser.live(blocks):
            for stream in filter(None, (sys.stdout, copy)):
                print(format_entry(entry), file=stream, flush=True)
    if entry is None:
        log.warning("no speech was found, so the timeline is empty")
