from types import SimpleNamespace

import numpy as np
import pytest

from jikkyo.acoustic.adapt.speaker import gain_of, matching_moments
from jikkyo.acoustic.fmllr import TransformStats
from jikkyo.acoustic.rowwise import packed_scatter, with_ones

RNG = np.random.default_rng(0)
FRAMES = RNG.normal(size=(500, 3)) @ RNG.normal(size=(3, 3)) + 4


def test_the_gain_is_that_of_the_frames_themselves():
    transform = np.column_stack([np.eye(3) + 0.1 * RNG.normal(size=(3, 3)), [-4, -4, -4]])
    extended, precisions = with_ones(FRAMES), np.ones_like(FRAMES)  # one standard Gaussian
    stats = TransformStats(500, np.zeros((3, 4)), packed_scatter(extended, precisions))
    direct = ((FRAMES**2).sum() - ((extended @ transform.T) ** 2).sum()) / 2
    expected = (direct - transform.size / 2) / 500 + np.log(np.linalg.det(transform[:, :3]))
    assert gain_of(stats, transform) == pytest.approx(expected, rel=1e-4)


def test_the_first_guess_gives_the_model_s_mean_and_covariance():
    means = np.tile([1.0, 2.0, 3.0], (2, 1))
    gmms = SimpleNamespace(inv_vars=np.full((2, 3), 4.0), means_invvars=4 * means, weights=[1, 1])
    moved = with_ones(FRAMES) @ matching_moments(FRAMES, gmms).T
    np.testing.assert_allclose(moved.mean(axis=0), means[0], atol=1e-3)
    np.testing.assert_allclose(np.cov(moved.T), np.eye(3) / 4, atol=0.01)
