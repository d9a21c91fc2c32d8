"""Feature transforms for a voice: how much one gains, and a first guess that needs no words."""

import numpy as np

from jikkyo.acoustic.fmllr import TransformStats, log_determinant
from jikkyo.acoustic.rowwise import unpack
from jikkyo.base.arrays import Float32, Float64
from jikkyo.kaldi.model import Gmms

_RIDGE = 1e-3  # of the model's variance; a few frames do not span every dimension


def gain_of(stats: TransformStats, transform: Float32) -> float:
    """Log-likelihood gained a frame, less the half nat a parameter that any fit gains by chance.

    Q(W) = β log|det A| + Σ_d (w_d · k_d - w_d G_d w_d / 2) (Gales, 1998), against the identity.
    """
    scatter = unpack(stats.scatter)

    def fit(rows: Float32) -> float:
        return float((rows * stats.linear).sum() - np.einsum("di,dij,dj", rows, scatter, rows) / 2)

    identity = np.eye(*transform.shape, dtype=np.float32)
    gained = fit(transform) - fit(identity) - transform.size / 2
    return log_determinant(transform) + gained / max(stats.frames, 1)


def matching_moments(features: Float32, gmms: Gmms) -> Float32:
    """The (dim, dim + 1) transform that gives `features` the mean and covariance of the model.

    Of all such, A = S^-½ (S^½ T S^½)^½ S^-½ moves the features least (Olkin and Pukelsheim, 1982),
    where S is their covariance and T the model's.
    """
    variances = 1 / gmms.inv_vars.astype(np.float64)
    means, weights = gmms.means_invvars * variances, gmms.weights
    target = np.cov(means.T, aweights=weights) + np.diag(np.average(variances, 0, weights))
    root = _root(np.cov(features.T, bias=True) + _RIDGE * np.diag(np.diag(target)))
    inverse = np.linalg.inv(root)
    matrix = inverse @ _root(root @ target @ root) @ inverse
    bias = np.average(means, 0, weights) - matrix @ features.mean(axis=0)
    return np.column_stack([matrix, bias]).astype(np.float32)


def _root(matrix: Float64) -> Float64:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
