"""Recognising a whole recording: find the speech, learn the voice, decode, follow the game."""

import logging
import math
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.parallel import available_cores, map_in_threads
from jikkyo.base.spool import Spool
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller
from jikkyo.broadcast.speech.segments import DOUBTFUL, Segment, Segmenter
from jikkyo.broadcast.speech.shouts import (
    RecordingCepstra,
    ShoutScorer,
    are_shouts,
    long_utterances,
)
from jikkyo.broadcast.spool import SpooledUtterances
from jikkyo.features.frontend import FrontEnd
from jikkyo.features.speech import SpokenUtterance
from jikkyo.formats.roster import Player
from jikkyo.model.folder import Model
from jikkyo.recognition.utterances import SPEAKER, DecodedUtterance, UtteranceDecoder
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.passes import Recognised, choose_emotion, rescore

log = logging.getLogger(__name__)

Result = TypeVar("Result")
_Decode = Callable[[range], Iterator[DecodedUtterance]]  # decodes the segments of these numbers

_EARLY_SHARE = 1 / 3  # of the adaptation speech, for every round but the last
_MOST_ROUNDS = 8
_STRANGE_VOICE, _PROGRESS = 10.0, 0.5  # gains, in nats a frame
_SOME_MUSIC, _MUSIC_SAMPLE = 0.15, 40.0  # of the speech; seconds
_SLOWEST_SPEECH = 6.0  # phones a second
_NEVER_SPEECH = 0.3  # mean `Segment.held`; speech has up to 0.2
_QUIET_SECONDS = 20
_NO_CEPSTRA = np.zeros((0, 0), np.float32)


@dataclass(frozen=True)
class DecodedRecording:
    """What was recognised in a recording, with its length and how much of it was music."""

    utterances: Sequence[Recognised]
    seconds: float
    music_seconds: float
    lattices: Sequence[UtteranceLattices] = ()  # of the utterances, if they were asked for


def recognise(
    blocks: Iterable[Float32],
    model: Model,
    decoder: UtteranceDecoder,
    settings: TranscribeSettings,
    roster: Sequence[Player] = (),
    keep: Callable[[SpokenUtterance], None] | None = None,
) -> DecodedRecording:
    """Recognise a recording, given as blocks of mono samples at the model's rate.

    Features and lattices wait in a temporary file between the passes. With `keep`, which is given
    each utterance that has words, the lattices are returned too.
    """
    mfcc = model.front_end.settings.mfcc
    with tempfile.TemporaryFile() as file:
        spool = Spool(file)
        background = RecordingCepstra(spool, mfcc)
        modeller = CrowdModeller(model)
        segmenter = Segmenter(mfcc, settings.detection, modeller, on_cepstra=background.add)
        reads_samples = any(each.reads_samples for each in decoder.models)
        speech = _Speech(segmenter.segments(blocks), model.front_end, spool, reads_samples)
        minutes = segmenter.seconds / 60
        log.info("%.1f min of audio, with %.1f min of speech", minutes, speech.minutes)
        utterances, jobs = SpooledUtterances(spool), settings.jobs or available_cores()

        def decode(numbers: range) -> Iterator[DecodedUtterance]:
            return _map(jobs, lambda n: decoder.decode(speech.utterance(n)), numbers)

        def count_phones(numbers: range) -> int:
            units = sum(map(decoder.count_units, decode(numbers)))
            return units * (2 if model.manifest.lexicon.units == "syllables" else 1)

        if _is_all_music(speech, count_phones, segmenter.music_seconds):
            return DecodedRecording([], segmenter.seconds, segmenter.seconds)
        if decoder.adapts(settings.adapt):
            _learn_voice(speech, decoder, decode, settings.adaptation_seconds)
            if settings.adapt:
                sample = speech.sample(settings.adaptation_seconds)
                decoder.run_extra_passes(map(speech.utterance, sample))
        shouts = ShoutScorer(decoder, background, speech.long, speech.normalise)

        def judge(number: int) -> tuple[DecodedUtterance, float]:
            decoded = decoder.decode(speech.utterance(number))
            return decoded, shouts.lead(decoded)

        seconds, leads = [], []
        judged = _map(jobs, judge, range(len(speech.segments)))
        for segment, (decoded, lead) in zip(speech.segments, judged, strict=True):
            if decoded.is_speech:
                utterances.add(decoder.lattices(decoded, segment.start, segment.end))
                seconds.append(segment.seconds)
                leads.append(lead)
                if keep:
                    keep(decoded.speech)
        decoder.release()  # which leaves the situation pass more room than it needs
        utterances.remove(are_shouts(seconds, leads, settings.detection.threshold))
        words, weights = decoder.lang.words, model.manifest.weights
        if model.situation is None or not utterances:
            found = choose_emotion(utterances, words, weights, decoder.frame_shift)
        else:
            found = rescore(model.situation, utterances, words, decoder.frame_shift, roster)
        lattices = list(utterances) if keep else ()
    return DecodedRecording(found, segmenter.seconds, segmenter.music_seconds, lattices)


class _Speech:
    """The segments of a recording, normalised by one mean, as a game is in training."""

    def __init__(
        self, segments: Iterable[Segment], front_end: FrontEnd, spool: Spool, keep_samples: bool
    ) -> None:
        self._front_end, self._spool = front_end, spool
        self._places: list[int] = []
        self.segments: list[Segment] = []
        for segment in segments:
            samples = [segment.samples] if keep_samples and segment.samples is not None else []
            self._places.append(spool.add([segment.raw.cepstra, *samples]))
            raw = replace(segment.raw, cepstra=_NO_CEPSTRA)
            self.segments.append(replace(segment, raw=raw, samples=None))
        self.minutes = sum(each.seconds for each in self.segments) / 60
        self.long = long_utterances(self.segments)
        trusted = (each.stats for each in self.long or self.segments)
        self._stats = sum(trusted, np.zeros_like(front_end.prior))

    def utterance(self, number: int) -> SpokenUtterance:
        cepstra, *samples = self._spool.read(self._places[number])
        raw = replace(self.segments[number].raw, cepstra=cepstra)
        normalised = self._front_end.normalise(raw, self._stats)
        return SpokenUtterance(raw.id, SPEAKER, (), normalised, *samples)

    def normalise(self, cepstra: Float32) -> Float32:
        """Any cepstra of the recording, normalised as noisy speech is."""
        return self._front_end.normalise_noisy(cepstra, self._stats)

    def sample(self, seconds: float) -> range:
        """The numbers of evenly spread segments that last about so long together."""
        return range(0, len(self.segments), max(math.ceil(60 * self.minutes / seconds), 1))


def _learn_voice(
    speech: _Speech, decoder: UtteranceDecoder, decode: _Decode, seconds: float
) -> None:
    """Decode a sample and estimate the transform from the words, for as long as that helps."""
    sample = speech.sample(_EARLY_SHARE * seconds)
    decoder.adapt(map(decoder.voice_stats, decode(sample)))
    if decoder.transforms is None:
        return
    log.info("adapting to the voice")
    if decoder.gain > _STRANGE_VOICE:
        decoder.guess_transform(map(speech.utterance, sample))
    for _ in range(_MOST_ROUNDS):
        before = decoder.gain
        decoder.adapt(map(decoder.voice_stats, decode(sample)))
        if abs(decoder.gain - before) < _PROGRESS:
            break
    decoder.adapt(map(decoder.voice_stats, decode(speech.sample(seconds))))


def _is_all_music(
    speech: _Speech, count_phones: Callable[[range], int], music_seconds: float
) -> bool:
    """Drums pass for speech, but come among plainer music, and the decoder finds few words."""
    if not speech.segments or music_seconds < _SOME_MUSIC * 60 * speech.minutes:
        return False
    sample = speech.sample(_MUSIC_SAMPLE)
    lengths = [speech.segments[n].seconds for n in sample]
    held = float(np.average([speech.segments[n].held for n in sample], weights=lengths))
    if not DOUBTFUL < held < _NEVER_SPEECH:
        return held > DOUBTFUL
    return count_phones(sample) < _SLOWEST_SPEECH * sum(lengths)


def _map(jobs: int, function: Callable[[int], Result], numbers: range) -> Iterator[Result]:
    """A map in threads, with an occasional line of progress."""
    last_line = time.monotonic()
    for done, result in enumerate(map_in_threads(function, numbers, jobs), 1):
        yield result
        if time.monotonic() > last_line + _QUIET_SECONDS:
            log.info("decoding: %d of %d utterances", done, len(numbers))
            last_line = time.monotonic()
