"""A long recording as a model's features, with no knowledge of who speaks when."""

import tempfile
import weakref
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

import numpy as np

from jikkyo.base.arrays import Float32, Float64
from jikkyo.base.spool import Spool
from jikkyo.features.cmvn import cmvn_stats
from jikkyo.features.extract import RawFeatures
from jikkyo.features.frontend import FrontEnd
from jikkyo.features.mfcc import MfccStream
from jikkyo.features.silence import muted_frames
from jikkyo.recognition.acoustic_model import AcousticModel

_SYLLABLES = 1.0  # seconds, over which speech is sure to rise and fall
_STEADY = 0.4  # of the usual spread of loudness
_IDLE_WEIGHT = 1e-3
_PAUSE, _PHRASE = 0.25, 3.0  # seconds
_QUIET = 0.3  # of the way from a phrase's lowest level to its highest
_PAUSE_SPEED = 6.0
_FIT_SAMPLES = 30
_BLOCK = 1000  # frames


class Recording:
    """Holds the cepstra, about 20 MB an hour, and makes features for any span of them.

    The features are for `model`: of those given, the one that fits the sound best. A model that
    reads the waveform is slow, so its features are made only once, and wait on disk beside that.
    """

    def __init__(
        self,
        blocks: Iterable[Float32],
        front_end: FrontEnd,
        models: Sequence[AcousticModel],
        mean_seconds: float,
    ) -> None:
        self._front_end, self.model = front_end, models[0]
        mfcc = front_end.settings.mfcc
        stream = MfccStream(mfcc)
        self._samples_a_frame = round(mfcc.frame_shift * mfcc.sample_rate)
        self._made: dict[int, int] = {}  # by block of features: its group in the spool
        self._sample_edges = [0]
        if any(model.reads_samples for model in models):
            file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, file.close)
            self._spool = Spool(file)
            blocks = map(self._kept, blocks)
        cepstra = np.concatenate(
            [np.zeros((0, mfcc.num_ceps), np.float32), *map(stream.push, blocks)]
        )
        self.shift = mfcc.frame_shift
        self.frames = len(cepstra)
        lively = ~muted_frames(cepstra, mfcc)
        if not lively.any():
            lively = np.ones(self.frames, np.bool_)
        if self.frames and front_end.settings.cmvn != "none":
            spread = _local_spread(cepstra[lively, 0], round(_SYLLABLES / self.shift))
            idle = np.where(lively, _IDLE_WEIGHT, _IDLE_WEIGHT**2)
            lively[lively] = spread >= _STEADY * np.quantile(spread, 0.95)
            _subtract_local_mean(cepstra, idle + lively, 1 / self.shift, mean_seconds)
        self.lively = np.flatnonzero(lively)  # frames that are not silence or steady noise
        self._cepstra = cepstra
        self._stats = cmvn_stats(cepstra[lively][:: 1 + self.frames // 100_000])
        if len(models) > 1 and self.frames:
            self.model = max(models, key=self._fit)

    def to_frames(self, seconds: float) -> int:
        return round(seconds / self.shift)

    def lively_spans(self, count: int, length: int) -> list[tuple[int, int]]:
        """A sample from all through the sound, or the whole recording if it is no longer."""
        if self.frames <= count * length:
            return [(0, self.frames)]
        middles = self.lively[(2 * np.arange(count) + 1) * len(self.lively) // (2 * count)]
        starts = np.clip(middles - length // 2, 0, self.frames - length).tolist()
        return [(start, start + length) for start in starts]

    def features(self, start: int, end: int, model: AcousticModel | None = None) -> Float32:
        """The model's features (end - start, dim). A coarser model's rows are repeated."""
        if model or not self.model.reads_samples:
            return self._computed(start, end, model or self.model)
        numbers = range(start // _BLOCK, (min(end, self.frames) - 1) // _BLOCK + 1)
        parts = [self._block(n)[max(start - n * _BLOCK, 0) : end - n * _BLOCK] for n in numbers]
        return np.concatenate([np.zeros((0, self.model.scorer.dim), np.float32), *parts])

    def _kept(self, samples: Float32) -> Float32:
        size = _BLOCK * self._samples_a_frame
        for first in range(0, len(samples), size):
            part = samples[first : first + size]
            self._spool.add([part.astype(np.float16)])
            self._sample_edges.append(self._sample_edges[-1] + len(part))
        return samples

    def _samples(self, first: int, last: int) -> Float32:
        """Those of some frames. The samples are the spool's first groups."""
        edges = self._sample_edges
        low, high = (min(frame * self._samples_a_frame, edges[-1]) for frame in (first, last))
        numbers = range(bisect_right(edges, low) - 1, bisect_left(edges, high))
        parts = (self._spool.read(n)[0][max(low - edges[n], 0) : high - edges[n]] for n in numbers)
        return np.concatenate([np.zeros(0, np.float32), *parts])

    def _block(self, number: int) -> Float32:
        if number not in self._made:
            features = self._computed(number * _BLOCK, (number + 1) * _BLOCK, self.model)
            self._made[number] = self._spool.add([features.astype(np.float16)])
        return self._spool.read(self._made[number])[0].astype(np.float32)

    def _computed(self, start: int, end: int, model: AcousticModel) -> Float32:
        first, last = max(0, start - model.context), end + model.context
        raw = RawFeatures("", "", self._cepstra[first:last], np.inf)
        samples = self._samples(first, last) if model.reads_samples else None
        features = model.features(self._front_end.normalise(raw, self._stats), samples)
        frames = np.arange(start, min(end, self.frames)) - first
        rows = (frames * (self.shift / model.frame_shift)).astype(int)
        return features.take(rows, axis=0, mode="clip")

    def _fit(self, model: AcousticModel) -> float:
        """The mean log-likelihood of each frame's best state, with any transform's Jacobian."""
        spans = self.lively_spans(_FIT_SAMPLES, self.to_frames(_SYLLABLES))
        features = np.vstack([self.features(*span, model) for span in spans])
        return float(model.scorer.log_likelihoods(features).max(axis=1).mean()) + model.log_jacobian


def _smoothed(values: Float32 | Float64, width: int) -> Float64:
    from scipy.ndimage import uniform_filter1d

    return uniform_filter1d(values.astype(np.float64), max(width, 1), mode="reflect")


def _local_spread(loudness: Float32, width: int) -> Float64:
    variance = _smoothed(loudness**2, width) - _smoothed(loudness, width) ** 2
    return np.sqrt(np.maximum(variance, 0))


def _subtract_local_mean(cepstra: Float32, weights: Float64, rate: float, seconds: float) -> None:
    """Long silence and steady noise have little weight, or they would become the mean.

    A speaker or a microphone changes in a pause, so time runs faster there, and the mean takes
    little from the other side.
    """
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    level, around = _smoothed(cepstra[:, 0], round(_PAUSE * rate)), round(_PHRASE * rate)
    low, high = minimum_filter1d(level, around), maximum_filter1d(level, around)
    clock = np.cumsum(np.where(level < low + _QUIET * (high - low), _PAUSE_SPEED, 1.0)) / rate
    first, last = np.searchsorted(clock, [clock - seconds, clock + seconds])

    def nearby_sum(values: Float64) -> Float64:
        for _ in range(2):  # two boxes make a triangle
            sums = np.append(0, np.cumsum(values))
            values = sums[last] - sums[first]
        return values

    total = nearby_sum(weights)
    for column in cepstra.T:
        column -= nearby_sum(column * weights) / total
