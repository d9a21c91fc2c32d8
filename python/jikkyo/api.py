"""The commands `transcribe`, `highlights`, `structure` and `sync`, for use from Python.

Bad input raises `jikkyo.InputError`. Warnings and progress go to the logger `jikkyo`.
"""

from collections.abc import Sequence
from datetime import datetime
from os import PathLike
from pathlib import Path

from jikkyo.broadcast.first_passes import open_recogniser
from jikkyo.broadcast.highlights import Scene, find_highlights
from jikkyo.broadcast.pretrained.recogniser import PretrainedRecogniser as PretrainedRecogniser
from jikkyo.broadcast.recogniser import Recogniser
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.transcription import Transcription
from jikkyo.captions.job import sync_files
from jikkyo.captions.script import write_timed
from jikkyo.captions.sync import TimedLine
from jikkyo.features.audio import Recording
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.roster import read_roster
from jikkyo.formats.transcripts import read_commentary
from jikkyo.model.folder import Model, open_model
from jikkyo.situation import passes
from jikkyo.situation.model import built_in_model
from jikkyo.situation.model import load_model as load_situation_model
from jikkyo.sport.cues.identification import recognise, warn_if_off_topic
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import Entry


def load_model(folder: AnyPath) -> Model:
    """A recipe's `model/` folder. Load it once for many calls."""
    return open_model(folder)


def transcribe(
    audio: AnyPath,
    model: Model | AnyPath | None = None,
    *,
    sport: AnyPath | None = None,
    language: str | None = None,
    first_pass: AnyPath | None = None,
    device: str | None = None,
    checkpoint: AnyPath | None = None,
    track: int | None = None,
    channel: int | None = None,
    roster: AnyPath | None = None,
    manuscripts: AnyPath | Sequence[AnyPath] = (),
    starts_at: datetime | None = None,
    settings: TranscribeSettings | None = None,
) -> Transcription:
    """Recognise a whole recording. `write(folder)` on the result saves what the command saves.

    Without a model, Whisper is the first pass, as in `PretrainedRecogniser`. With
    `first_pass="hybrid"`, the ready Japanese model is.
    """
    recogniser = open_recogniser(
        model,
        first_pass=first_pass,
        sport=sport,
        language=language,
        device=device,
        roster=roster,
        manuscripts=[manuscripts] if isinstance(manuscripts, str | PathLike) else manuscripts,
        starts_at=starts_at,
        settings=settings,
    )
    if isinstance(recogniser, Recogniser):
        return recogniser.transcribe(Recording(Path(audio), track, channel))
    return recogniser.transcribe(Recording(Path(audio), track, channel), checkpoint)


def highlights(
    game: Transcription,
    *,
    events: Sequence[str] = (),
    where: str | None = None,
    name: str | None = None,
    excited: bool = False,
) -> list[Scene]:
    """The scenes that pass every filter, best first."""
    timeline, sport = game.timeline, game.sport
    return find_highlights(timeline, sport, events=events, where=where, name=name, excited=excited)


def structure(
    transcript: AnyPath | Sequence[str],
    model: Model | AnyPath | None = None,
    *,
    sport: AnyPath | None = None,
    sound_alikes: bool | None = None,
    roster: AnyPath | None = None,
    timed: bool | None = None,
) -> list[Entry]:
    """The events and the state after each utterance of a transcript file, or of a list of lines.

    Without a model, the cues of `sport` are used; without either, the words tell the sport.
    `sound_alikes` matches cues by pronunciation too; by default, if a recogniser wrote the text.
    `timed` follows the game by the clock too; by default, if most plays go uncalled.
    """
    if isinstance(transcript, str | PathLike):
        read = read_commentary(transcript)
        times = ((row.start, row.end) if read.timed else (None, None) for row in read.rows)
        lines = [
            passes.TimedText(row.text, *span) for row, span in zip(read.rows, times, strict=True)
        ]
    else:
        lines = [passes.TimedText(text) for text in transcript]
    texts = [line.text for line in lines]
    if model is None:
        rules = load_sport(str(sport)) if sport else None
        chosen = built_in_model(*recognise(texts, rules, None))
    else:
        chosen = load_situation_model(model.folder if isinstance(model, Model) else Path(model))
    chosen = chosen if timed is None else chosen.with_switches(timed=timed)
    warn_if_off_topic(texts, chosen.sport, chosen.language, is_learnt=model is not None)
    players = read_roster(roster) if roster else ()
    return passes.structure(chosen, lines, by_sound=sound_alikes, roster=players)


def sync(
    audio: AnyPath,
    script: AnyPath,
    model: Model | AnyPath | None = None,
    *,
    out: AnyPath | None = None,
    roster: AnyPath | None = None,
    track: int | None = None,
    channel: int | None = None,
) -> Sequence[TimedLine]:
    """When each line of a script is spoken. `out` may name an SRT, WebVTT or JSON file to write.

    Japanese needs no `model`.
    """
    names, opened = Path(roster) if roster else None, _opened(model) if model else None
    cues, timing = sync_files(Recording(Path(audio), track, channel), Path(script), opened, names)
    if out:
        write_timed(Path(out), cues, timing)
    return timing.lines


def _opened(model: Model | AnyPath) -> Model:
    return model if isinstance(model, Model) else open_model(model)
