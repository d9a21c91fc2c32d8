"""The maximisation step of EM for mixtures and transitions, and the splitting of mixtures."""

from dataclasses import dataclass

import numpy as np

from jikkyo.acoustic.statistics import GmmStats
from jikkyo.base.arrays import Float64, Int32, Int64
from jikkyo.kaldi.model import Gmms
from jikkyo.kaldi.ragged import offsets_of
from jikkyo.kaldi.transitions import TransitionModel

_VARIANCE_FLOOR = 0.003  # of the variance of all frames
_LEAST_VARIANCE = 1e-8
_LEAST_OCCUPANCY = 3.0
_TRANSITION_FLOOR = 0.01
_LEAST_TRANSITIONS = 5
_SHARE_POWER = 0.25  # a pdf's Gaussians go as this power of its frames, as in Kaldi
_SPLIT_DISTANCE = 0.1  # standard deviations


@dataclass(frozen=True, eq=False)
class Moments:
    """Mixtures while they are being estimated. `counts` are unnormalised weights."""

    counts: Float64  # (gaussians,)
    means: Float64
    variances: Float64
    pdfs: Int32  # (gaussians,) in order

    def take(self, rows: Int64) -> "Moments":
        return Moments(self.counts[rows], self.means[rows], self.variances[rows], self.pdfs[rows])

    def gmms(self) -> Gmms:
        weights = self.counts / np.bincount(self.pdfs, self.counts)[self.pdfs]
        offsets = offsets_of(np.bincount(self.pdfs)).astype(np.int32)
        return Gmms.from_moments(weights, self.means, self.variances, offsets)


def pooled(frames: float, sums: Float64, squares: Float64) -> tuple[Float64, Float64]:
    """The mean and variance of all the frames behind some rows of statistics."""
    mean = sums.sum(axis=0) / frames
    return mean, np.maximum(squares.sum(axis=0) / frames - mean**2, _LEAST_VARIANCE)


def variance_floor(frames: float, sums: Float64, squares: Float64) -> Float64:
    """The least variance allowed in each dimension: a share of that of all the frames."""
    return _VARIANCE_FLOOR * pooled(frames, sums, squares)[1]


def maximise(gmms: Gmms, stats: GmmStats, variance_prior: float = 0.0) -> Moments:
    """μ = Σγx / n, and σ² = (Σγ(x - μ)² + τ s²) / (n + τ), where n = Σγ.

    s² is the variance within the Gaussians of the same pdf, and τ is `variance_prior`. With τ = 0
    this is maximum likelihood (Dempster, Laird and Rubin, 1977). A Gaussian with almost no frames
    keeps its mean and variance.
    """
    sums, squares, pdfs = stats.sums, stats.squares, gmms.pdf_of_gaussian
    counts = np.maximum(stats.occupancy, 1e-10)
    means = sums / counts[:, None]
    scatter = squares - sums * means
    if variance_prior:
        starts = gmms.offsets[:-1]
        within = np.add.reduceat(scatter, starts) / np.add.reduceat(counts, starts)[:, None]
        scatter += (variance_prior * within)[pdfs]
    scatter /= (counts + variance_prior)[:, None]
    variances = np.maximum(scatter, variance_floor(stats.frames, sums, squares), out=scatter)
    starved = np.flatnonzero(counts < _LEAST_OCCUPANCY)
    variances[starved] = 1 / gmms.inv_vars[starved]
    means[starved] = gmms.means_invvars[starved] * variances[starved]
    return Moments(counts, means, variances, pdfs)


def resize(
    moments: Moments, gaussians: int, most: int, frames_each: float, rng: np.random.Generator
) -> Moments:
    """Drop starved Gaussians, then split the heaviest until there are about `gaussians` in all."""
    frames = np.bincount(moments.pdfs, moments.counts).astype(np.float64)
    kept = (moments.counts >= _LEAST_OCCUPANCY) | (_rank_in_pdf(moments) == 0)
    if not kept.all():
        moments = moments.take(np.flatnonzero(kept))
    wanted = _shares(frames, gaussians, np.clip(frames // frames_each, 1, most))
    while (lacking := wanted - np.bincount(moments.pdfs)).max() > 0:
        copies = 1 + (_rank_in_pdf(moments) < lacking[moments.pdfs])
        moments = moments.take(np.repeat(np.arange(len(copies)), copies))
        first = offsets_of(copies)[:-1][copies > 1]
        spread = np.sqrt(moments.variances[first])
        step = _SPLIT_DISTANCE * spread * rng.standard_normal(spread.shape)
        for half, sign in ((first, 1), (first + 1, -1)):
            moments.means[half] += sign * step
            moments.counts[half] /= 2
    return moments


def _rank_in_pdf(moments: Moments) -> Int64:
    """0 for the heaviest Gaussian of each pdf, 1 for the next, and so on."""
    ranks = np.empty(len(moments.pdfs), np.int64)
    within = np.arange(len(ranks)) - np.searchsorted(moments.pdfs, moments.pdfs)
    ranks[np.lexsort((-moments.counts, moments.pdfs))] = within
    return ranks


def _shares(frames: Float64, gaussians: int, limits: Float64) -> Int64:
    """The largest shares in proportion to a power of the frames that fit the total."""
    claims = np.maximum(frames, 1) ** _SHARE_POWER
    low, high = 0.0, float(limits.max())
    for _ in range(30):
        middle = (low + high) / 2
        fits = np.floor(middle * claims).clip(1, limits).sum() <= gaussians
        low, high = (middle, high) if fits else (low, middle)
    return np.floor(low * claims + 1e-6).clip(1, limits).astype(np.int64)


def estimate_transitions(transitions: TransitionModel, counts: Int64) -> TransitionModel:
    """Relative frequencies, floored. A state that was hardly visited keeps its probabilities."""
    starts, state = transitions.first_id[:-1] - 1, transitions.tuple_index[1:]
    visits = np.add.reduceat(counts[1:], starts)[state]
    floored = np.maximum(counts[1:] / np.maximum(visits, 1), _TRANSITION_FLOOR)
    estimated = np.log(floored / np.add.reduceat(floored, starts)[state])
    log_probs = np.where(visits >= _LEAST_TRANSITIONS, estimated, transitions.log_probs[1:])
    return transitions.with_log_probs(np.append(0, log_probs).astype(np.float32))
