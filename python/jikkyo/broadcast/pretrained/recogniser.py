"""A pretrained Whisper and a sport's rules, ready to transcribe recordings and streams."""

import logging
import tempfile
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from pathlib import Path

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import available_cores
from jikkyo.base.spool import Spool
from jikkyo.broadcast.pretrained.checkpoint import Checkpoint
from jikkyo.broadcast.pretrained.lines import (
    Written,
    as_line,
    from_opinion,
    plain_entry,
    with_opinions,
    written_out,
)
from jikkyo.broadcast.pretrained.live import first_pass_live
from jikkyo.broadcast.pretrained.names import NameSpeller
from jikkyo.broadcast.pretrained.prompt import make_prompt
from jikkyo.broadcast.pretrained.second_pass import second_pass
from jikkyo.broadcast.pretrained.subject import Subject
from jikkyo.broadcast.pretrained.utterances import ClipCutter, SpeechClip
from jikkyo.broadcast.pretrained.whole import FirstPass, first_pass
from jikkyo.broadcast.pretrained.windows import WindowDecoder
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.transcription import Transcription, shortfall
from jikkyo.features.audio import choose_audio, probe, stream_audio
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.roster import read_roster
from jikkyo.model.folder import Model
from jikkyo.model.ready import ready_languages, ready_model
from jikkyo.neural import extra
from jikkyo.neural.tokens import SAMPLE_RATE
from jikkyo.situation.live import GameTracker
from jikkyo.situation.model import SituationModel
from jikkyo.situation.passes import structure
from jikkyo.sport.timeline import Entry

log = logging.getLogger(__name__)

DEFAULT_FIRST_PASS = "openai/whisper-small"
_LISTED_SPANS = 5


class PretrainedRecogniser:
    """Needs the `neural` extra, and no training. Each recording starts afresh.

    `first_pass` is a Whisper model's hub name or folder, and `device` is `cpu`, `cuda`, `cuda:N` or
    `auto`. `sport` and `language` are found from the speech unless they are given, or come with a
    learnt `situation` model. Where there is a ready hybrid model, and no `first_pass` is named,
    both hear a whole recording, and Whisper writes the captions.
    """

    sample_rate = SAMPLE_RATE

    def __init__(
        self,
        first_pass: AnyPath | None = None,
        *,
        sport: AnyPath | None = None,
        language: str | None = None,
        roster: AnyPath | None = None,
        device: str | None = None,
        situation: SituationModel | None = None,
        settings: TranscribeSettings | None = None,
    ) -> None:
        extra.require("transcribing without a recipe's model")
        self.first_pass, self.device = str(first_pass or DEFAULT_FIRST_PASS), device or "cpu"
        self._is_alone = first_pass is not None
        self.settings = settings or TranscribeSettings()
        self._subject = Subject(sport, language, situation)
        self.language = self._subject.language  # if it is known before listening
        self._roster = read_roster(roster) if roster else []

    def transcribe(self, audio: AnyPath, checkpoint: AnyPath | None = None) -> Transcription:
        """A run that was given the same `checkpoint` file before goes on from where it stopped."""
        recording = choose_audio(audio, language=self.language)
        kept = Checkpoint(Path(checkpoint) if checkpoint else None)
        promised = probe(recording).duration
        cutter, decoder, subject = self._start(kept, live=False)
        blocks = stream_audio(recording, SAMPLE_RATE)
        with tempfile.TemporaryFile() as file:
            spool = Spool(file)
            heard = first_pass(blocks, cutter, decoder, subject, self._prompter(decoder), spool)
            del decoder  # and with it Whisper, to leave room for the second pass
            written = self._follow(heard, subject, spool) if heard.with_words else {}
        warnings = [] if written else ["No speech was found, so the timeline is empty."]
        if written and (wordless := heard.wordless(written)):
            starts = ", ".join(f"{start:.0f} s" for start in wordless[:_LISTED_SPANS])
            more = len(wordless) - _LISTED_SPANS
            places = f"{starts} and {more} more places" if more > 0 else starts
            warnings.append(f"What may be speech gave no words at {places}.")
        warnings += shortfall(cutter.seconds, promised)
        for warning in warnings:
            log.warning("%s: %s", recording, warning)
        return Transcription(
            timeline=[entry for entry, _ in written.values()],
            words=[words for _, words in written.values()],
            language=subject.language or "und",
            sport=subject.sport,
            audio=recording.path,
            seconds=cutter.seconds,
            notes=[*warnings, *subject.notes.values(), *recording.notes],
            track=recording.track or 0,
            channel=recording.channel,
        )

    def _follow(self, heard: FirstPass, subject: Subject, spool: Spool) -> dict[int, Written]:
        """The timeline, by the number of each clip. The text is Whisper's, where it has any."""
        lines = {n: as_line(heard.said[n], heard.arousals[n]) for n in heard.with_words}
        subject.find_sport([line.text for line in lines.values()])
        if subject.is_open:
            subject.give_up_sport()
        model = subject.situation_model()
        if model and (ready := self._ready_model(model)):
            clips = (SpeechClip(start, *spool.read(n)) for n, (start, _) in enumerate(heard.spans))
            jobs = self.settings.jobs or available_cores()
            try:
                lines = with_opinions(lines, second_pass(ready, clips, self._roster, jobs))
            except InputError as error:  # such as an encoder that cannot be downloaded
                subject.report("hybrid", f"Whisper followed the game alone. {error}", True)
        entries = list(map(plain_entry, lines.values()))
        if model:
            entries = structure(model, [*lines.values()], by_sound=True, roster=self._roster)
        names, written = NameSpeller(self._roster, subject.language or "en"), {}
        for (number, line), entry in zip(lines.items(), entries, strict=True):
            if heard.said[number].words:
                written[number] = written_out(entry, heard.said[number], names)
            elif entry.events:
                written[number] = from_opinion(entry, line)
        return written

    def _ready_model(self, situation: SituationModel) -> Model | None:
        """The hybrid that helps Whisper by default, if there is one for this language and sport."""
        if self._is_alone or situation.language not in ready_languages():
            return None
        ready = ready_model(situation.language, situation)
        return ready if ready.manifest.sport == situation.sport.name else None

    def live(self, blocks: Iterable[Float32]) -> Iterator[Entry]:
        """`blocks` are mono samples in [-1, 1] at `sample_rate`. Another thread reads them."""
        cutter, decoder, subject = self._start(Checkpoint(None), live=True)
        tracker, names = None, None
        for said, arousal in first_pass_live(
            blocks, cutter, decoder, subject, self._prompter(decoder)
        ):
            names = names or NameSpeller(self._roster, subject.language or "en")
            if tracker is None and (model := subject.situation_model()):
                tracker = GameTracker(model, by_sound=True, roster=self._roster)
            line = as_line(said, arousal)
            yield written_out(tracker.push(line) if tracker else plain_entry(line), said, names)[0]

    def _start(self, kept: Checkpoint, live: bool) -> tuple[ClipCutter, WindowDecoder, Subject]:
        from jikkyo.neural.silero import Silero
        from jikkyo.neural.whisper import Whisper

        whisper = Whisper(self.first_pass, self.device, self.settings.jobs or available_cores())
        subject = copy(self._subject)
        subject.notes = {}
        subject.check_language(whisper.languages, self.first_pass)
        cutter = ClipCutter(Silero().push, self.settings.detection)
        return cutter, WindowDecoder(whisper, kept, padded=not live), subject

    def _prompter(self, decoder: WindowDecoder) -> Callable[[Subject], str]:
        return lambda subject: make_prompt(
            subject.sport, subject.language or "en", self._roster, decoder.whisper.fits_prompt
        )
