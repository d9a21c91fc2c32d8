"""Cutting a stream into utterances by a neural speech detector, in constant memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import expit, logit

from jikkyo.base.arrays import Float32
from jikkyo.broadcast.settings import DetectionSettings
from jikkyo.broadcast.speech.endpoints import Endpointer
from jikkyo.features.voicing import Voicing
from jikkyo.neural.tokens import SAMPLE_RATE

FRAME = 512
_STEP = FRAME / SAMPLE_RATE
_SPEECH, _SURE = 0.2, 0.5  # an utterance stays above the first chance, and reaches the second
_SURE_FRAMES = 3
_CERTAIN, _CERTAIN_FRAMES = 0.8, 12
_MUSIC, _HALF_SECOND = 0.21, 25  # the most that speech has of `Voicing`'s `held`; its frames
_LONGEST = 25.0  # seconds, so that any utterance fits a window
_LEAD, _TRAIL = 2.0, 0.6  # times the margin: the detector is slow to rise, and slow to fall


@dataclass(frozen=True, eq=False)
class SpeechClip:
    start: float  # seconds into the recording
    samples: Float32

    @property
    def seconds(self) -> float:
        return len(self.samples) / SAMPLE_RATE

    @property
    def end(self) -> float:
        return self.start + self.seconds


class ClipCutter:
    """`detect` gives the probability of speech in each frame that a block of samples completes."""

    def __init__(self, detect: Callable[[Float32], Float32], settings: DetectionSettings) -> None:
        self._detect = detect
        self._speech, self._sure = expit(logit([_SPEECH, _SURE]) + settings.threshold)
        pause, longest = (
            round(settings.pause / _STEP),
            round(min(settings.longest, _LONGEST) / _STEP),
        )
        self._lead = round(_LEAD * settings.margin / _STEP)
        trail = min(round(_TRAIL * settings.margin / _STEP), pause)
        self._endpointer = Endpointer(pause, trail, longest)
        # What has not been cut off yet, from frame `_first` of the recording on.
        self._first = 0
        self._samples = self._chances = np.zeros(0, np.float32)
        self.seconds = 0.0  # of audio so far

    def clips(self, blocks: Iterable[Float32]) -> Iterator[SpeechClip]:
        for block in blocks:
            self.seconds += len(block) / SAMPLE_RATE
            self._samples = np.concatenate([self._samples, block])
            self._chances = np.concatenate([self._chances, self._detect(block)])
            yield from self._cut(is_last=False)
        yield from self._cut(is_last=True)

    def _cut(self, is_last: bool) -> Iterator[SpeechClip]:
        while len(active := np.flatnonzero(self._chances > self._speech)):
            self._drop(start := max(int(active[0]) - self._lead, 0))
            end = self._endpointer.end(self._chances, active - start, is_last)
            if end is None:
                return
            samples, chances = self._samples[: end * FRAME].copy(), self._chances[:end]
            if (chances > self._sure).sum() >= _SURE_FRAMES and not _is_music(samples, chances):
                yield SpeechClip(round(self._first * _STEP, 3), samples)
            self._drop(end)
        self._drop(max(len(self._chances) - self._lead, 0))

    def _drop(self, frames: int) -> None:
        self._first += frames
        self._samples, self._chances = self._samples[frames * FRAME :], self._chances[frames:]


def _is_music(samples: Float32, chances: Float32) -> bool:
    """Notes are held throughout, and the detector has doubts, unlike with talk over a band."""
    if (chances > _CERTAIN).sum() >= _CERTAIN_FRAMES:
        return False
    voicing = Voicing(SAMPLE_RATE)
    held = np.concatenate([voicing.push(samples).held, voicing.finish().held])
    return bool(np.quantile(uniform_filter1d(held, _HALF_SECOND), 0.15) > _MUSIC)
