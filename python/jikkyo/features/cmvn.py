"""Cepstral mean and variance normalisation, from statistics that add across shards."""

import numpy as np

from jikkyo.base.arrays import Float32, Float64

_VARIANCE_FLOOR = 1e-10


def cmvn_stats(features: Float32) -> Float64:
    """(frames, D) to Kaldi's (2, D + 1): sums and the frame count, then squares and a zero."""
    frames = features.astype(np.float64)
    stats = np.zeros((2, frames.shape[1] + 1))
    stats[0] = *frames.sum(axis=0), len(frames)
    stats[1, :-1] = np.square(frames).sum(axis=0)
    return stats


def apply_cmvn(features: Float32, stats: Float64, *, variance: bool = False) -> Float32:
    """Subtract the mean and, with `variance`, divide by the standard deviation."""
    count = stats[0, -1]
    if not len(features) or count <= 0:
        return features
    mean, square = stats[:, :-1] / count
    centred = features - mean
    if variance:
        centred /= np.sqrt(np.maximum(square - mean**2, _VARIANCE_FLOOR))
    return centred.astype(np.float32)
