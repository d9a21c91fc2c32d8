"""Histogram normalisation, as in the football paper (docs/credits.md), equation 1.

Each feature is warped by W = P_train^-1 o P_utterance, where the P are cumulative distributions
from 128-bin histograms, so that every utterance is distributed like the training data.
"""

from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int64

BINS = 128
_FRAMES_A_KNOT = 25  # a spline through every bin would follow a short utterance's sampling noise
_KNOTS = (2, 16)


@dataclass(frozen=True, eq=False)
class Histograms:
    """For each of D features, the counts in `BINS` equal bins from `low` to `high`."""

    low: Float64  # (D,)
    high: Float64  # (D,)
    counts: Int64  # (D, BINS)

    def quantiles(self, shares: Float64) -> Float64:
        """(D, shares): the inverse of the cumulative distribution, linear inside each bin."""
        ends = np.cumsum(self.counts, axis=1)
        wanted = shares * ends[:, -1:]
        bins = np.minimum((ends[:, None, :] < wanted[:, :, None]).sum(axis=2), BINS - 1)
        inside, end = (np.take_along_axis(a, bins, axis=1) for a in (self.counts, ends))
        position = bins + 1 - (end - wanted) / np.maximum(inside, 1)
        return self.low[:, None] + (self.high - self.low)[:, None] * position / BINS


def count_bins(features: Float32, low: Float64, high: Float64) -> Int64:
    """(frames, D) to (D, BINS). The counts of several utterances add."""
    width = np.where(high > low, high - low, 1.0)
    bins = np.clip((features - low) * (BINS / width), 0, BINS - 1).astype(np.int64)
    flat = (bins + BINS * np.arange(len(low))).ravel()
    return np.bincount(flat, minlength=BINS * len(low)).reshape(-1, BINS)


def equalise(features: Float32, training: Histograms) -> Float32:
    """Warp each column of (frames, D). The order of its values is kept, and the training range.

    A constant column says nothing about its distribution, and goes to the training median.
    """
    if not len(features):
        return features
    values = features.astype(np.float64)
    low, high = values.min(axis=0), values.max(axis=0)
    own = Histograms(low, high, count_bins(features, low, high))
    knots = int(np.clip(len(values) // _FRAMES_A_KNOT, *_KNOTS))
    shares = (np.arange(knots) + 0.5) / knots
    varies = high - low > 1e-6 * np.maximum(1, np.abs(high))
    warped = np.tile(training.quantiles(np.array([0.5])), len(values))
    x, y = own.quantiles(shares)[varies], training.quantiles(shares)[varies]
    warped[varies] = monotone_spline(x, y, values.T[varies])
    return np.clip(warped.T, training.low, training.high).astype(np.float32, order="C")


def monotone_spline(x: Float64, y: Float64, at: Float64) -> Float64:
    """Row by row, the cubic through the rising knots (D, K), evaluated at (D, T).

    Slopes are the weighted harmonic means of Fritsch and Butland (1984), which cannot overshoot,
    and the curve goes on straight beyond the outer knots. SciPy's version takes one row a call.
    """
    step = np.diff(x)
    secant = np.maximum(np.diff(y) / step, 1e-12)
    left, right = 2 * step[:, 1:] + step[:, :-1], step[:, 1:] + 2 * step[:, :-1]
    inner = (left + right) / (left / secant[:, :-1] + right / secant[:, 1:])
    slope = np.hstack([secant[:, :1], inner, secant[:, -1:]])
    row = np.arange(len(x))[:, None]
    piece = (at[:, :, None] >= x[:, None, 1:-1]).sum(axis=2)
    h, mean = step[row, piece], secant[row, piece]
    first, last = slope[row, piece], slope[row, piece + 1]
    position = (at - x[row, piece]) / h
    t = np.clip(position, 0, 1)
    cubic = t * (first + t * (3 * mean - 2 * first - last + t * (first + last - 2 * mean)))
    return y[row, piece] + h * (cubic + mean * (position - t))
