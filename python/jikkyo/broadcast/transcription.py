"""What was recognised in a recording, and the folder of files that holds it."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines, write_text
from jikkyo.base.settings import Settings
from jikkyo.broadcast.line_breaks import make_cues
from jikkyo.broadcast.page import write_game_page
from jikkyo.broadcast.plays import write_pitches
from jikkyo.features.audio import Recording
from jikkyo.formats.documents import check_version, read_json, validate_settings
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.subtitles import Cue, write_subtitles
from jikkyo.formats.tagged import Row
from jikkyo.formats.textgrid import write_textgrid
from jikkyo.formats.tiers import Interval
from jikkyo.kaldi.datadir import safe_id
from jikkyo.situation.lattices import Word
from jikkyo.sport.rules import Sport, likeliest_sport, parse_sport
from jikkyo.sport.timeline import Entry, read_timeline, write_timeline

FORMAT_VERSION = 1
TIMELINE, DETAILS, CHECKPOINT = "timeline.jsonl", "broadcast.json", "first-pass.jsonl"
TEXTGRID = "transcript.TextGrid"  # not the recording's name, which a corrected copy may bear
_MISSING_SECONDS = 1.0  # a header's duration may be an estimate
_PUNCTUATION = ' .,;:!?"“”„«»…、。！？「」'


class _Details(Settings):
    version: int = FORMAT_VERSION
    audio: str | None = None  # relative to the folder
    track: int = 0
    channel: int | None = None
    seconds: float | None = None
    language: str | None = None
    notes: tuple[str, ...] = ()
    rules: str | None = None  # the text of the sport's rules file


@dataclass(frozen=True)
class Transcription:
    timeline: Sequence[Entry]
    words: Sequence[Sequence[Word]]  # of each entry
    language: str
    sport: Sport | None
    audio: Path | None
    seconds: float
    notes: Sequence[str] = ()  # what a reader should know, such as that no speech was found
    track: int = 0  # of `audio`, as is the channel
    channel: int | None = None  # None where the choice was left to the reader

    @property
    def recording(self) -> Recording | None:
        """What was listened to."""
        return Recording(self.audio, self.track, self.channel) if self.audio else None

    @property
    def cues(self) -> list[Cue]:
        return make_cues(self.words, self.language)

    def write(self, folder: AnyPath, embed_audio: bool = True) -> None:
        """The timeline, table of pitches, captions, CTM, TextGrid and page."""
        folder, name = Path(folder), self.audio.stem if self.audio else "live"
        write_timeline(folder / TIMELINE, self.timeline)
        write_pitches(folder / "pitches.csv", self.sport, self.timeline)
        cues = self.cues
        write_subtitles(folder / "captions.srt", cues)
        write_subtitles(folder / "captions.vtt", cues)
        key, words = safe_id(name), (word for said in self.words for word in said)
        ctm = (f"{key} 1 {w.start:.2f} {w.end - w.start:.2f} {_bare(w.text)}" for w in words)
        write_lines(folder / "words.ctm", ctm)
        self._write_textgrid(folder / TEXTGRID)
        details = _Details(
            track=self.track,
            channel=self.channel,
            audio=os.path.relpath(self.audio.resolve(), folder.resolve()) if self.audio else None,
            seconds=round(self.seconds, 3),
            language=self.language,
            notes=tuple(self.notes),
            rules=self.sport.source if self.sport else None,
        )
        write_text(folder / DETAILS, json.dumps(details.model_dump(), ensure_ascii=False) + "\n")
        write_game_page(
            folder / "report.html",
            self.timeline,
            self.sport,
            title=name,
            audio=self.recording if self.seconds else None,
            embed_audio=embed_audio,
            duration=self.seconds,
            language=self.language,
            notes=self.notes,
        )

    def _write_textgrid(self, path: Path) -> None:
        rows = [
            Row(entry.start or 0, entry.end or 0, entry.text, tuple(entry.events), entry.emotion)
            for entry in self.timeline
        ]
        words = (Interval(w.start, w.end, _bare(w.text)) for said in self.words for w in said)
        write_textgrid(path, rows, words, self.seconds)


def _bare(word: str) -> str:
    return "".join(word.strip(_PUNCTUATION).split()) or word


def shortfall(read_seconds: float, promised_seconds: float) -> list[str]:
    """A note, if the recording ended before its header said."""
    note = f"Only {read_seconds:.0f} of {promised_seconds:.0f} seconds could be read."
    return [note] if promised_seconds - read_seconds > _MISSING_SECONDS else []


def read_game_record(path: AnyPath) -> tuple[list[Entry], Sport | None, Recording | None]:
    """The timeline, sport and recording of a folder that `transcribe` wrote, or of any timeline."""
    path = Path(path)
    if path.is_dir():
        if not (path / TIMELINE).is_file():
            cause = f"no {TIMELINE} here. Give the --out folder of `jikkyo transcribe`."
            raise InputError(cause, path)
        path /= TIMELINE
    entries, details = read_timeline(path), _Details()
    if path.name == TIMELINE and (beside := path.with_name(DETAILS)).is_file():
        document = read_json(beside)
        check_version(document, FORMAT_VERSION, beside)
        details = validate_settings(_Details, document, beside)
    events = [event for entry in entries for event in entry.events]
    sport = parse_sport(details.rules, beside) if details.rules else likeliest_sport(events)
    if not details.audio:
        return entries, sport, None
    audio = path.parent.resolve() / details.audio
    return entries, sport, Recording(audio, details.track, details.channel)
