"""Feature-space MLLR: an affine transform of each speaker's features (Gales, 1998)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jikkyo.acoustic.rowwise import maximise_rows, packed_scatter, unpack, with_ones
from jikkyo.acoustic.statistics import AlignedSpeech, expected_gaussians
from jikkyo.base.arrays import Float32, Float64
from jikkyo.kaldi.model import Gmms

PRIOR_FRAMES = 100.0
_PRIOR_GAUSSIANS = 2000
_SWEEPS = 15
_SPEAKERS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class TransformStats:
    """One speaker's sufficient statistics for fMLLR.

    With ξ = [x; 1], and γ the posterior of the Gaussian that has μ and σ².
    """

    frames: float
    linear: Float64  # (dim, dim + 1) Σ γ μ_d ξ / σ²_d
    scatter: Float64  # (dim, upper triangle) Σ γ ξ ξᵀ / σ²_d

    def __add__(self, other: "TransformStats") -> "TransformStats":
        return TransformStats(
            self.frames + other.frames, self.linear + other.linear, self.scatter + other.scatter
        )


def fmllr_stats(aligned: AlignedSpeech, silence: Sequence[int]) -> dict[str, TransformStats]:
    """Statistics of the untransformed features by speaker. Silence says nothing of a voice."""
    spoken = aligned.without(silence)
    spoken = replace(spoken, weights=np.sign(spoken.weights))  # speakers do not compete here
    _, scaled_means, precisions = expected_gaussians(spoken)
    features, stats = aligned.untransformed(), {}
    for speaker, frames in spoken.frames_by_speaker().items():
        extended = with_ones(features[frames])
        linear = (scaled_means[frames].T @ extended).astype(np.float64)
        scatter = packed_scatter(extended, precisions[frames])
        stats[speaker] = TransformStats(len(frames), linear, scatter)
    return stats


def estimate_fmllr(
    gmms: Gmms, stats: Mapping[str, TransformStats], prior_frames: float = PRIOR_FRAMES
) -> dict[str, Float32]:
    """Each speaker's (dim, dim + 1) transform.

    Every speaker also gets `prior_frames` of speech that fits the model exactly, so that the
    transform tends smoothly to the identity as the speech runs out.
    """
    prior, speakers = _expected_stats(gmms, prior_frames), list(stats)
    transforms: dict[str, Float32] = {}
    for first in range(0, len(speakers), _SPEAKERS_AT_ONCE):
        group = speakers[first : first + _SPEAKERS_AT_ONCE]
        smoothed = [stats[speaker] + prior for speaker in group]
        matrices = maximise_rows(
            np.array([each.frames for each in smoothed]),
            np.array([each.linear for each in smoothed]),
            unpack(np.array([each.scatter for each in smoothed])),
            _SWEEPS,
        )
        transforms.update(zip(group, matrices.astype(np.float32), strict=True))
    return transforms


def log_determinant(transform: Float32) -> float:
    """What a transform adds to the log-likelihood of each frame."""
    return float(np.linalg.slogdet(transform[:, :-1].astype(np.float64))[1])


def _expected_stats(gmms: Gmms, frames: float) -> TransformStats:
    sample = slice(None, None, 1 + gmms.num_gaussians // _PRIOR_GAUSSIANS)
    variances = 1 / gmms.inv_vars[sample].astype(np.float64)
    means = gmms.means_invvars[sample] * variances
    weights, extended = frames / len(means) / variances, with_ones(means)
    scatter = packed_scatter(extended, weights)
    rows, columns = np.triu_indices(gmms.dim + 1)
    scatter[:, np.flatnonzero(rows == columns)[:-1]] += weights.T @ variances
    return TransformStats(frames, (weights * means).T @ extended, scatter)
