"""Aligned frames, and the sufficient statistics of Gaussians on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jikkyo.acoustic.alignment import Alignment
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.mixtures import Mixtures, accumulate
from jikkyo.base.arrays import Bools, Float32, Float64, Int32, Int64
from jikkyo.kaldi.model import GmmHmm


@dataclass(frozen=True, eq=False)
class AlignedSpeech:
    """Speech with the model that it is aligned to. Frames of weight 0 count for nothing."""

    speech: Speech
    alignment: Alignment
    model: GmmHmm
    front_end: FeatureTransform
    features: Float32  # the model's input, after any speaker's transform
    exits: Int32  # (frames,) the transition id that ends each frame's visit
    weights: Float32  # (frames,)

    @classmethod
    def of(
        cls,
        speech: Speech,
        alignment: Alignment,
        model: GmmHmm,
        front_end: FeatureTransform,
        features: Float32,
        speaker_weights: Mapping[str, float],
    ) -> "AlignedSpeech":
        exits = np.zeros(len(features), np.int32)
        exits[alignment.aligned.repeat(speech.lengths)] = alignment.exits.repeat(alignment.lengths)
        shares = [speaker_weights.get(speaker, 1.0) for speaker in speech.speakers]
        weights = (alignment.aligned * shares).astype(np.float32).repeat(speech.lengths)
        return cls(speech, alignment, model, front_end, features, exits, weights)

    @property
    def pdfs(self) -> Int32:
        return self.model.transitions.pdf[self.exits]

    def untransformed(self) -> Float32:
        return self.speech.features(self.front_end, {})

    def only(self, frames: Bools) -> "AlignedSpeech":
        return replace(self, weights=self.weights * frames)

    def without(self, phones: Sequence[int]) -> "AlignedSpeech":
        return self.only(~np.isin(self.model.transitions.phone, phones)[self.exits])

    def frames_by_speaker(self) -> dict[str, Int64]:
        """The numbers of each speaker's frames that count."""
        parts: dict[str, list[Int64]] = {}
        for speaker, span in zip(self.speech.speakers, self.speech.spans(), strict=True):
            if len(frames := np.flatnonzero(self.weights[span])):
                parts.setdefault(speaker, []).append(span.start + frames)
        return {speaker: np.concatenate(frames) for speaker, frames in parts.items()}


@dataclass(frozen=True, eq=False)
class GmmStats:
    """The sufficient statistics of each Gaussian.

    With γ a Gaussian's posterior: Σγ, and Σγx beside Σγx², over frames.
    """

    occupancy: Float64  # (gaussians,)
    moments: Float32 | Float64  # (gaussians, 2 dim); a job sends single precision
    transitions: Int64  # (transition ids + 1,) counts
    log_likelihood: float

    def __add__(self, other: "GmmStats") -> "GmmStats":
        return GmmStats(
            self.occupancy + other.occupancy,
            np.add(self.moments, other.moments, dtype=np.float64),
            self.transitions + other.transitions,
            self.log_likelihood + other.log_likelihood,
        )

    @property
    def frames(self) -> float:
        return float(self.occupancy.sum())

    @property
    def sums(self) -> Float64:
        return np.asarray(self.moments[:, : self.moments.shape[1] // 2], np.float64)

    @property
    def squares(self) -> Float64:
        return np.asarray(self.moments[:, self.moments.shape[1] // 2 :], np.float64)


def gmm_stats(aligned: AlignedSpeech) -> GmmStats:
    """Accumulate each Gaussian's statistics over the frames that are aligned to its pdf."""
    return _accumulate(aligned, aligned.features)[0]


def untransformed_stats(aligned: AlignedSpeech) -> GmmStats:
    """The statistics for a SAT system's first-pass model.

    Posteriors from the speakers' transformed features, moments of the plain ones.
    """
    return _accumulate(aligned, aligned.untransformed())[0]


def expected_gaussians(aligned: AlignedSpeech) -> tuple[GmmStats, Float32, Float32]:
    """The statistics, and each frame's Σγμ/σ² and Σγ/σ² over its pdf, both (frames, dim)."""
    dim = aligned.model.gmms.dim
    stats, expected = _accumulate(aligned, aligned.features, 2 * dim)
    return stats, expected[:, :dim], -2 * expected[:, dim:]


def _accumulate(
    aligned: AlignedSpeech, summed: Float32, width: int = 0
) -> tuple[GmmStats, Float32]:
    gmms = aligned.model.gmms
    occupancy, moments = np.zeros(gmms.num_gaussians), np.zeros((gmms.num_gaussians, 2 * gmms.dim))
    expected = np.zeros((len(summed), width), np.float32)
    frames = (aligned.features, summed, aligned.pdfs, aligned.weights)
    log_likelihood = accumulate(Mixtures.of(gmms), *frames, occupancy, moments, expected)
    counts = aligned.alignment.transition_counts(aligned.model.transitions)
    return GmmStats(occupancy, moments.astype(np.float32), counts, log_likelihood), expected


def sum_rows(values: Float32 | Float64, groups: Int32 | Int64, size: int) -> Float64:
    """(size, columns): the sum of the rows of `values` in each group."""
    from scipy.sparse import csc_array

    rows = len(groups)
    return csc_array((np.ones(rows), groups, np.arange(rows + 1)), shape=(size, rows)) @ values
