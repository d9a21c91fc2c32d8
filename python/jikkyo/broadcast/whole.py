"""Recognising a whole recording: find the speech, learn the voice, decode, follow the game."""

import logging
import math
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.parallel import available_cores
from jikkyo.broadcast.decoding import DecodedUtterance, UtteranceDecoder
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller
from jikkyo.broadcast.speech.segments import DOUBTFUL, Segment, Segmenter
from jikkyo.broadcast.speech.shouts import RecordingCepstra, are_shouts, lead_over, long_utterances
from jikkyo.broadcast.spool import Spool, SpooledUtterances
from jikkyo.features.frontend import FrontEnd
from jikkyo.model.folder import Model
from jikkyo.situation.passes import Recognised, choose_emotion, rescore

log = logging.getLogger(__name__)

Result = TypeVar("Result")
_Hear = Callable[[range], Iterator[DecodedUtterance]]  # decodes the segments of these numbers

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
    utterances: Sequence[Recognised]
    seconds: float
    music_seconds: float


def recognise(
    blocks: Iterable[Float32], model: Model, decoder: UtteranceDecoder, settings: TranscribeSettings
) -> DecodedRecording:
    """Features and lattices wait in temporary files between the passes."""
    mfcc = model.front_end.settings.mfcc
    with tempfile.TemporaryFile() as file:
        spool = Spool(file)
        background = RecordingCepstra(spool, mfcc.frame_shift)
        modeller = CrowdModeller(model)
        segmenter = Segmenter(mfcc, settings.detection, modeller, on_cepstra=background.add)
        speech = _Speech(segmenter.segments(blocks), model.front_end, spool)
        minutes = segmenter.seconds / 60
        log.info("%.1f min of audio, with %.1f min of speech", minutes, speech.minutes)
        utterances, jobs = SpooledUtterances(spool), settings.jobs or available_cores()
        # The decoders go with their threads, and leave the situation pass more room than it needs.
        with ThreadPoolExecutor(jobs) as pool:

            def decode(numbers: range) -> Iterator[DecodedUtterance]:
                return _map(pool, jobs, lambda n: decoder.decode(speech.cepstra(n)), numbers)

            if _is_all_music(speech, decoder, decode, segmenter.music_seconds):
                return DecodedRecording([], segmenter.seconds, segmenter.seconds)
            if settings.adapt or model.normal.speaker_adaptive:
                _learn_voice(speech, decoder, decode, settings.adaptation_seconds)
            crowd = background.fit(speech.long, lambda c: decoder.features(speech.normalise(c)))

            def judge(number: int) -> tuple[DecodedUtterance, float]:
                decoded = decoder.decode(speech.cepstra(number))
                if crowd is None or not decoded.is_speech:
                    return decoded, 0.0
                return decoded, lead_over(crowd, *decoder.word_frames(decoded))

            seconds, leads = [], []
            judged = _map(pool, jobs, judge, range(len(speech.segments)))
            for segment, (decoded, lead) in zip(speech.segments, judged, strict=True):
                if decoded.is_speech:
                    utterances.add(decoder.utterance(segment, decoded))
                    seconds.append(segment.seconds)
                    leads.append(lead)
        utterances.remove(are_shouts(seconds, leads, settings.detection.threshold))
        words, weights = decoder.lang.words, model.manifest.weights
        if model.situation is None or not utterances:
            found = choose_emotion(utterances, words, weights, mfcc.frame_shift)
        else:
            found = rescore(model.situation, utterances, words, mfcc.frame_shift)
    return DecodedRecording(found, segmenter.seconds, segmenter.music_seconds)


class _Speech:
    """The segments of a recording, normalised by one mean, as a game is in training."""

    def __init__(self, segments: Iterable[Segment], front_end: FrontEnd, spool: Spool) -> None:
        self._front_end, self._spool = front_end, spool
        self._places: list[int] = []
        self.segments: list[Segment] = []
        for segment in segments:
            self._places.append(spool.add([segment.raw.cepstra]))
            self.segments.append(replace(segment, raw=replace(segment.raw, cepstra=_NO_CEPSTRA)))
        self.minutes = sum(each.seconds for each in self.segments) / 60
        self.long = long_utterances(self.segments)
        trusted = (each.stats for each in self.long or self.segments)
        self._stats = sum(trusted, np.zeros_like(front_end.prior))

    def cepstra(self, number: int) -> Float32:
        (cepstra,) = self._spool.read(self._places[number])
        raw = replace(self.segments[number].raw, cepstra=cepstra)
        return self._front_end.normalise(raw, self._stats)

    def normalise(self, cepstra: Float32) -> Float32:
        """Any cepstra of the recording, normalised as noisy speech is."""
        return self._front_end.normalise_noisy(cepstra, self._stats)

    def sample(self, seconds: float) -> range:
        return range(0, len(self.segments), max(math.ceil(60 * self.minutes / seconds), 1))


def _learn_voice(speech: _Speech, decoder: UtteranceDecoder, decode: _Hear, seconds: float) -> None:
    """Decode a sample and estimate the transform from the words, for as long as that helps."""
    sample = speech.sample(_EARLY_SHARE * seconds)
    decoder.adapt(map(decoder.voice_stats, decode(sample)))
    if decoder.transform is None:
        return
    log.info("adapting to the voice")
    if decoder.gain > _STRANGE_VOICE:
        decoder.guess_transform(map(speech.cepstra, sample))
    for _ in range(_MOST_ROUNDS):
        before = decoder.gain
        decoder.adapt(map(decoder.voice_stats, decode(sample)))
        if abs(decoder.gain - before) < _PROGRESS:
            break
    decoder.adapt(map(decoder.voice_stats, decode(speech.sample(seconds))))


def _is_all_music(
    speech: _Speech, decoder: UtteranceDecoder, decode: _Hear, music_seconds: float
) -> bool:
    """Drums pass for speech, but come among plainer music, and the decoder finds few words."""
    if not speech.segments or music_seconds < _SOME_MUSIC * 60 * speech.minutes:
        return False
    sample = speech.sample(_MUSIC_SAMPLE)
    lengths = [speech.segments[n].seconds for n in sample]
    held = float(np.average([speech.segments[n].held for n in sample], weights=lengths))
    if not DOUBTFUL < held < _NEVER_SPEECH:
        return held > DOUBTFUL
    phones = sum(map(decoder.phones_in, decode(sample)))
    return phones < _SLOWEST_SPEECH * sum(lengths)


def _map(
    pool: ThreadPoolExecutor, jobs: int, function: Callable[[int], Result], numbers: range
) -> Iterator[Result]:
    """As `pool.map`, but only a few tasks ahead of the reader, and with a line of progress."""
    running: deque[Future[Result]] = deque()
    last_line = time.monotonic()
    for done, number in enumerate(numbers):
        running.append(pool.submit(function, number))
        if len(running) > 2 * jobs:
            yield running.popleft().result()
        if time.monotonic() > last_line + _QUIET_SECONDS:
            log.info("decoding: %d of %d utterances", done, len(numbers))
            last_line = time.monotonic()
    while running:
        yield running.popleft().result()
