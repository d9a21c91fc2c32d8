"""MLLR of means with a regression tree (Leggetter and Woodland, 1995; Gales, 1996)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from jikkyo.acoustic.rowwise import packed_scatter, unpack, with_ones
from jikkyo.acoustic.settings import MllrSettings
from jikkyo.acoustic.statistics import GmmStats
from jikkyo.base.arrays import Bools, Float64, Int64
from jikkyo.kaldi.model import Gmms

Shape = Literal["full", "block", "diagonal", "bias"]

_PRIOR_FRAMES = 10.0  # spread over a class, they hold its unseen Gaussians near where they were
_KMEANS_PASSES = 5


@dataclass
class RegressionClass:
    """A node of the regression tree: Gaussians that may share one MLLR transform."""

    gaussians: Int64
    children: tuple["RegressionClass", ...] = ()


def regression_trees(gmms: Gmms, silent: Bools, classes: int) -> list[RegressionClass]:
    """Cluster the Gaussians into trees of regression classes.

    Speech and silence apart; then halve the largest class by its means, again and again.
    """
    points = gmms.means / np.sqrt(gmms.variances.mean(axis=0))
    roots = [RegressionClass(np.flatnonzero(mask)) for mask in (~silent, silent) if mask.any()]
    leaves = list(roots)
    for _ in range(classes - len(roots)):
        leaves.sort(key=lambda leaf: len(leaf.gaussians))
        node = leaves.pop()
        side = _halve(points[node.gaussians])
        if side.all() or not side.any():
            break
        node.children = tuple(RegressionClass(node.gaussians[each]) for each in (side, ~side))
        leaves += node.children
    return roots


def _halve(points: Float64) -> Bools:
    """Two-means, from a cut across the longest axis."""
    centred = points - points.mean(axis=0)
    side = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1] > 0
    for _ in range(_KMEANS_PASSES):
        if side.all() or not side.any():
            break
        a, b = side @ centred / side.sum(), ~side @ centred / (~side).sum()
        side = centred @ (a - b) > (a @ a - b @ b) / 2
    return side


def choose_transforms(
    root: RegressionClass, occupancy: Float64, settings: MllrSettings
) -> Iterator[tuple[RegressionClass, Shape]]:
    """The richest shape that the whole tree has frames for, at each class with that many.

    Parents come before their children, so a class with too few keeps its parent's transform.
    """
    needs: dict[Shape, float] = {
        "full": settings.full_frames,
        "block": settings.block_frames,
        "diagonal": settings.diagonal_frames,
        "bias": settings.bias_frames,
    }
    frames = occupancy[root.gaussians].sum()
    shape: Shape = next((shape for shape, least in needs.items() if frames >= least), "bias")
    pending = [root]
    for node in pending:
        if occupancy[node.gaussians].sum() >= needs[shape]:
            pending += node.children
            yield node, shape


def mllr(gmms: Gmms, stats: GmmStats, trees: list[RegressionClass], settings: MllrSettings) -> Gmms:
    """μ' = W ξ with ξ = [μ; 1], where row d of W solves w Σ n ξ ξᵀ / σ²_d = Σ (Σγx)_d ξᵀ / σ²_d.

    The sums are over a class's Gaussians. We solve for W - I, with the entries that the shape
    does not allow held at zero.
    """
    means = gmms.means
    residuals = (stats.sums - stats.occupancy[:, None] * means) * gmms.inv_vars
    adapted = means.copy()
    for root in trees:
        for node, shape in choose_transforms(root, stats.occupancy, settings):
            rows = node.gaussians
            extended = with_ones(means[rows])
            counts = stats.occupancy[rows] + _PRIOR_FRAMES / len(rows)
            scatter = unpack(packed_scatter(extended, counts[:, None] * gmms.inv_vars[rows]))
            free = _free_entries(shape, gmms.dim, settings.blocks)
            ridge = 1e-9 * np.einsum("dii->d", scatter)[:, None, None] * np.eye(gmms.dim + 1)
            change = np.linalg.solve(
                scatter * (free[:, :, None] & free[:, None, :]) + ridge,
                (residuals[rows].T @ extended * free)[:, :, None],
            )
            adapted[rows] = means[rows] + extended @ change[:, :, 0].T
    return gmms.with_means(adapted)


def _free_entries(shape: Shape, dim: int, blocks: int) -> Bools:
    count = {"full": 1, "block": blocks}.get(shape, dim)
    block = np.arange(dim) * count // dim
    square = (block[:, None] == block) & (shape != "bias")
    return np.pad(square, ((0, 0), (0, 1)), constant_values=True)
