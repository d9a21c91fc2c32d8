"""A model folder, ready to transcribe recordings and streams."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from jikkyo.base.arrays import Float32
from jikkyo.broadcast.day import graph_for, read_day
from jikkyo.broadcast.line_breaks import spoken_text
from jikkyo.broadcast.live import recognise_live
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.transcription import Transcription, shortfall
from jikkyo.broadcast.whole import DecodedRecording, recognise
from jikkyo.features.audio import Recording, choose_audio, probe, stream_audio
from jikkyo.features.spectrum import warn_if_narrow
from jikkyo.features.speech import SpokenUtterance
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.roster import read_roster
from jikkyo.lm.subwords import join_units
from jikkyo.model.folder import Model
from jikkyo.recognition.utterances import UtteranceDecoder
from jikkyo.situation.lattices import Word
from jikkyo.situation.passes import Recognised
from jikkyo.sport.timeline import Entry

log = logging.getLogger(__name__)


class Recogniser:
    """A model with the graph for one day's roster and manuscripts. Each recording starts afresh."""

    def __init__(
        self,
        model: Model,
        roster: AnyPath | None = None,
        manuscripts: Sequence[AnyPath] = (),
        starts_at: datetime | None = None,
        settings: TranscribeSettings | None = None,
    ) -> None:
        self.model = model
        self.settings = settings or TranscribeSettings()
        self.sample_rate = model.front_end.settings.mfcc.sample_rate
        self.language = model.manifest.language
        self._sport = model.situation.sport if model.situation else None
        day = read_day(roster, manuscripts, starts_at, self.settings.manuscript_hours)
        self._roster = read_roster(roster) if roster else []
        self.lang, self._graph = graph_for(model, day)

    def decode(
        self, recording: Recording, keep: Callable[[SpokenUtterance], None] | None = None
    ) -> DecodedRecording:
        """The utterances in the graph's own words, which may be subword units."""
        blocks, decoder = stream_audio(recording, self.sample_rate), self._decoder()
        return recognise(blocks, self.model, decoder, self.settings, self._roster, keep)

    def transcribe(self, audio: AnyPath) -> Transcription:
        """`audio` is a path, or a `Recording` that names its track and channel too."""
        recording = choose_audio(audio, language=self.language)
        promised = probe(recording).duration
        heard = self.decode(recording)
        utterances = list(_whole_words(heard.utterances))
        notes = [] if utterances else [_why_empty(heard)]
        notes += shortfall(heard.seconds, promised)
        for note in notes:
            log.warning("%s: %s", recording, note)
        if utterances and warn_if_narrow(recording, self.sample_rate):
            notes.append("The recording has less bandwidth than the model, so expect more errors.")
        if self.model.manifest.synthetic:
            notes.append("The model learnt from synthetic speech.")
        return Transcription(
            timeline=[each.entry for each in utterances],
            words=[each.words for each in utterances],
            language=self.language,
            sport=self._sport,
            audio=recording.path,
            seconds=heard.seconds,
            notes=[*notes, *self.model.notes, *recording.notes],
            track=recording.track or 0,
            channel=recording.channel,
        )

    def live(self, blocks: Iterable[Float32]) -> Iterator[Entry]:
        """`blocks` are mono samples in [-1, 1] at `sample_rate`, as they arrive."""
        heard = recognise_live(blocks, self.model, self._decoder(), self.settings, self._roster)
        return (each.entry for each in _whole_words(heard))

    def _decoder(self) -> UtteranceDecoder:
        return self.model.decoder(self.lang, self._graph)


def _why_empty(heard: DecodedRecording) -> str:
    what = "only music" if heard.music_seconds > heard.seconds / 4 else "silence or noise"
    return f"No speech was found ({what}), so the timeline is empty."


def _whole_words(utterances: Iterable[Recognised]) -> Iterator[Recognised]:
    """Subword units are joined. An utterance left with neither words nor events is dropped."""
    for each in utterances:
        words: list[Word] = []
        for count, unit in enumerate(each.words, 1):
            joined = join_units([word.text for word in each.words[:count]])
            start = words.pop().start if len(joined) == len(words) else unit.start
            words.append(replace(unit, text=joined[-1], start=start))
        entry = replace(each.entry, text=spoken_text(words))
        if words:
            entry = replace(entry, start=words[0].start, end=words[-1].end)
        if words or entry.events:
            yield Recognised(each.key, entry, tuple(words))
