"""Maximum a posteriori estimation of mixtures (Gauvain and Lee, 1994)."""

import numpy as np

from jikkyo.acoustic.statistics import GmmStats
from jikkyo.kaldi.model import Gmms

_VARIANCE_FLOOR = 0.01  # of the prior's


def map_update(
    prior: Gmms, stats: GmmStats, tau: float, *, weights: bool = False, variances: bool = False
) -> Gmms:
    """μ' = (τ μ + Σγx) / (τ + Σγ): each Gaussian has τ frames of its own beside the new ones.

    Second moments are mixed in the same way. A pdf's weights have τ frames for each Gaussian.
    """
    old_means, new_variances = prior.means, prior.variances
    counts = (tau + stats.occupancy)[:, None]
    means = (tau * old_means + stats.sums) / counts
    if variances:
        squares = (tau * (new_variances + old_means**2) + stats.squares) / counts
        new_variances = np.maximum(squares - means**2, _VARIANCE_FLOOR * new_variances)
    new_weights = prior.weights.astype(np.float64)
    if weights:
        pdfs = prior.pdf_of_gaussian
        mass = tau * np.diff(prior.offsets)[pdfs] * new_weights + stats.occupancy
        new_weights = mass / np.bincount(pdfs, mass)[pdfs]
    return Gmms.from_moments(new_weights, means, new_variances, prior.offsets)
