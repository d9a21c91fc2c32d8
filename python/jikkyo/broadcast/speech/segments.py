"""Cutting a stream of audio into utterances, in constant memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from jikkyo.base.arrays import Float32, Float64
from jikkyo.broadcast.settings import DetectionSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller
from jikkyo.broadcast.speech.detection import SpeechDetector
from jikkyo.broadcast.speech.endpoints import Endpointer
from jikkyo.features.cmvn import cmvn_stats
from jikkyo.features.extract import RawFeatures, raw_features
from jikkyo.features.mfcc import MfccSettings
from jikkyo.features.voicing import Frames
from jikkyo.recognition.utterances import SPEAKER

_THRESHOLD_BY_SCORE = (2.5, 10, 18), (-1.4, 0.3, 3.5)  # speech scores 5 to 15 at 0 dB
_FIRST_SCORE, _SCORE_MEMORY = 4.5, 20.0  # the second in seconds of speech

# In speech, even over a band, some half second has no held notes. See `Segment.held`.
_MUSIC, DOUBTFUL = 0.43, 0.14  # above the second, a stretch is music if it is among music
_AFTER_MUSIC = 1.0  # seconds
_HELD_FRAMES, _HELD_QUANTILE = 25, 0.15


@dataclass(frozen=True, eq=False)
class Segment:
    """One utterance cut from a recording. `start` and `end` are in seconds."""

    start: float
    end: float
    raw: RawFeatures
    stats: Float64  # `cmvn_stats` without margins and pauses, which would pull a mean to the noise
    held: float  # `Frames.held` in the voiced half seconds that have least of it
    samples: Float32 | None = None

    @property
    def seconds(self) -> float:
        return self.end - self.start


class Segmenter:
    """Cuts a stream of samples into utterances, and leaves out music.

    An utterance runs while the speech score is above the threshold, if it has a peak.
    """

    def __init__(
        self,
        mfcc: MfccSettings,
        settings: DetectionSettings,
        modeller: CrowdModeller | None = None,
        live: bool = False,
        on_cepstra: Callable[[Float32], None] | None = None,
    ) -> None:
        self._mfcc, self._settings = mfcc, settings
        self._detector = SpeechDetector(mfcc, modeller, live, on_cepstra)
        step = self._detector.step
        self._size = round(step * self._mfcc.sample_rate)
        pause = round(settings.pause / step)
        self._margin = min(round(settings.margin / step), pause)
        self._endpointer = Endpointer(pause, self._margin, round(settings.longest / step))
        # What has not been cut off yet, from frame `_first` of the recording on.
        self._first = 0
        self._samples = self._speech = self._held = np.zeros(0, np.float32)
        self._usual_score = _FIRST_SCORE  # of recent speech
        self.seconds = 0.0  # of audio so far
        self.music_seconds = 0.0
        self._music_ended = -np.inf

    @property
    def _threshold(self) -> float:
        """Where speech barely stands out from the crowd, weaker evidence has to do."""
        return self._settings.threshold + float(np.interp(self._usual_score, *_THRESHOLD_BY_SCORE))

    def segments(self, blocks: Iterable[Float32]) -> Iterator[Segment]:
        for block in blocks:
            self.seconds += len(block) / self._mfcc.sample_rate
            self._samples = np.concatenate([self._samples, block])
            yield from self._cut(self._detector.push(block), is_last=False)
        yield from self._cut(self._detector.finish(), is_last=True)

    def _cut(self, frames: Frames, is_last: bool) -> Iterator[Segment]:
        self._speech = np.concatenate([self._speech, frames.speech])
        self._held = np.concatenate([self._held, frames.held])
        while len(active := np.flatnonzero(self._speech > self._threshold)):
            start = max(int(active[0]) - self._margin, 0)
            self._drop(start)
            end = self._endpointer.end(self._speech, active - start, is_last)
            if end is None:
                return
            if self._speech[:end].max() >= self._threshold + self._settings.peak:
                yield from self._segment(end)
            self._drop(end)
        self._drop(max(len(self._speech) - self._margin, 0))

    def _segment(self, end: int) -> Iterator[Segment]:
        step, samples = self._detector.step, self._samples[: end * self._size]
        voiced = self._speech[:end] > self._threshold
        lately = uniform_filter1d(self._held[:end], _HELD_FRAMES)[voiced]
        held = float(np.quantile(lately, _HELD_QUANTILE)) if voiced.any() else 0.0
        start, stop = round(self._first * step, 3), round((self._first + end) * step, 3)
        if held > (DOUBTFUL if start - self._music_ended < _AFTER_MUSIC else _MUSIC):
            self.music_seconds += stop - start
            self._music_ended = stop if held > _MUSIC else self._music_ended
            return
        if voiced.any():
            share = min(voiced.sum() * step / _SCORE_MEMORY, 1)
            self._usual_score += share * (self._speech[:end][voiced].mean() - self._usual_score)
        raw = raw_features(f"{self._first:09d}", SPEAKER, samples, self._mfcc)
        if len(raw.cepstra):
            frames = (np.arange(len(raw.cepstra)) * self._mfcc.frame_shift / step).astype(int)
            stats = cmvn_stats(raw.cepstra[voiced[frames.clip(max=end - 1)]])
            yield Segment(start, stop, raw, stats, held, samples)

    def _drop(self, frames: int) -> None:
        self._first += frames
        self._samples = self._samples[frames * self._size :]
        self._speech, self._held = self._speech[frames:], self._held[frames:]
