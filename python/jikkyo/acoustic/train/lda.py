"""Transforms shared by all speakers: LDA of spliced frames, and MLLT (Gales, 1999)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.fmllr import TransformStats
from jikkyo.acoustic.rowwise import maximise_rows, packed_scatter, unpack
from jikkyo.acoustic.statistics import AlignedSpeech, expected_gaussians, sum_rows
from jikkyo.base.arrays import Float64

_MLLT_FRAMES = 30_000  # of a batch; plenty for one square matrix
_MLLT_SWEEPS = 20


@dataclass(frozen=True, eq=False)
class LdaStats:
    """The sufficient statistics for LDA, whose classes are pdfs."""

    frames: Float64  # (pdfs,)
    sums: Float64  # (pdfs, size)
    scatter: Float64  # (size, size) Σ x xᵀ

    def __add__(self, other: "LdaStats") -> "LdaStats":
        return LdaStats(
            self.frames + other.frames, self.sums + other.sums, self.scatter + other.scatter
        )


def lda_stats(
    aligned: AlignedSpeech, splicing: FeatureTransform, silence: Sequence[int]
) -> LdaStats:
    """Accumulate LDA statistics over spliced frames, leaving out silence."""
    weights = aligned.without(silence).weights
    frames = np.flatnonzero(weights)
    spliced, pdfs = aligned.speech.features(splicing, {})[frames], aligned.pdfs[frames]
    weighted, classes = spliced * weights[frames, None], aligned.model.gmms.num_pdfs
    return LdaStats(
        np.bincount(pdfs, weights[frames], classes).astype(np.float64),
        sum_rows(weighted, pdfs, classes),
        (weighted.T @ spliced).astype(np.float64),
    )


def estimate_lda(stats: LdaStats, dim: int) -> Float64:
    """(dim, size): the directions of most variance between classes, for unit variance within."""
    frames = stats.frames.sum()
    mean = stats.sums.sum(axis=0) / frames
    of_means = (stats.sums / np.maximum(stats.frames, 1e-10)[:, None]).T @ stats.sums / frames
    variances, axes = np.linalg.eigh(stats.scatter / frames - of_means)
    whitening = axes / np.sqrt(np.maximum(variances, 1e-6 * variances.max()))
    between = whitening.T @ (of_means - np.outer(mean, mean)) @ whitening
    return (whitening @ np.linalg.eigh(between)[1]).T[::-1][:dim]


def mllt_stats(aligned: AlignedSpeech, silence: Sequence[int]) -> TransformStats:
    """G_d = Σ γ (x - μ)(x - μ)ᵀ / σ²_d, over frames and the Gaussians of their pdfs.

    For a Gaussian with n = Σγ and m = Σγx / n, the scatter is Σγxxᵀ - n mmᵀ + n (m - μ)(m - μ)ᵀ.
    """
    spoken, gmms = aligned.without(silence), aligned.model.gmms
    stride = 1 + len(spoken.weights) // _MLLT_FRAMES
    sample = spoken.only(np.arange(len(spoken.weights)) % stride == 0)
    stats, _, precisions = expected_gaussians(sample)
    frames, seen = np.flatnonzero(sample.weights), np.flatnonzero(stats.occupancy)
    counts = stats.occupancy[seen, None]
    centres, weights = stats.sums[seen] / counts, counts * gmms.inv_vars[seen]
    scatter = packed_scatter(aligned.features[frames], precisions[frames])
    scatter += packed_scatter(centres - gmms.means[seen], weights) - packed_scatter(
        centres, weights
    )
    return TransformStats(stats.frames, np.zeros((gmms.dim, gmms.dim)), scatter)


def estimate_mllt(stats: TransformStats) -> Float64:
    """(dim, dim): the rotation of features and means that best suits diagonal covariances."""
    dim = len(stats.linear)
    if stats.frames < 10 * dim:
        return np.eye(dim)
    problem = np.array([stats.frames]), stats.linear[None], unpack(stats.scatter)[None]
    return maximise_rows(*problem, _MLLT_SWEEPS)[0]
