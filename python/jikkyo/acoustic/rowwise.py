"""The statistics and the row-by-row update that MLLR, fMLLR and MLLT share (Gales, 1998)."""

from typing import TypeVar

import numpy as np

from jikkyo.base.arrays import Float32, Float64

Vectors = TypeVar("Vectors", Float32, Float64)

_BLOCK = 256  # vectors; their products stay in the processor's cache


def with_ones(vectors: Vectors) -> Vectors:
    """Append a column of ones to (rows, dim), so that an affine map is one product."""
    return np.pad(vectors, ((0, 0), (0, 1)), constant_values=1)


def packed_scatter(vectors: Float32 | Float64, weights: Float32 | Float64) -> Float64:
    """G_d = Σ_t weights[t, d] v_t v_tᵀ, as (dim, upper triangle): one matrix product a block."""
    size = vectors.shape[1]
    ends = np.cumsum(np.arange(size, 0, -1)).tolist()
    scatter = np.zeros((ends[-1], weights.shape[1]))
    for start in range(0, len(vectors), _BLOCK):
        block = vectors[start : start + _BLOCK].T.copy()
        products = np.empty((ends[-1], block.shape[1]), block.dtype)
        for row, end in enumerate(ends):
            np.multiply(block[row], block[row:], out=products[end - size + row : end])
        scatter += products @ weights[start : start + _BLOCK]
    return scatter.T


def unpack(packed: Float64) -> Float64:
    """(..., upper triangle) to symmetric (..., size, size)."""
    size = int(np.sqrt(2 * packed.shape[-1]))
    place = np.zeros((size, size), np.int64)
    place[np.triu_indices(size)] = np.arange(packed.shape[-1])
    return packed.take(np.maximum(place, place.T), axis=-1)


def maximise_rows(frames: Float64, linear: Float64, scatter: Float64, sweeps: int) -> Float64:
    """For each problem, the W = [A b] that maximises β log|A| + Σ_d (w_d k_dᵀ - w_d G_d w_dᵀ / 2).

    β is `frames` (problems,), k is `linear` (problems, dim, size) and G is `scatter` (problems,
    dim, size, size), where size is dim + 1, or dim if there is no b. With c the cofactors of row
    d, the best row is (α c + k_d) G_d⁻¹, and α is a root of a quadratic. W starts as the identity.
    """
    problems, dim, size = linear.shape
    ridge = 1e-9 * np.einsum("pdii->pd", scatter)[..., None, None] + 1e-20
    inverse = np.linalg.inv(scatter + ridge / size * np.eye(size))
    solved = np.matvec(inverse, linear)
    transform = np.tile(np.eye(dim, size), (problems, 1, 1))
    for _ in range(sweeps):
        cofactors = np.linalg.inv(transform[..., :dim]).mT.copy()
        for d in range(dim):
            direction = np.matvec(inverse[:, d, :, :dim], cofactors[:, d])
            a = np.vecdot(direction[:, :dim], cofactors[:, d])
            b = np.vecdot(solved[:, d, :dim], cofactors[:, d])
            alpha = (np.sqrt(b * b + 4 * a * frames) - b) / (2 * a)  # the root that keeps |A| > 0
            transform[:, d] = alpha[:, None] * direction + solved[:, d]
            # Sherman and Morrison's update of the inverse, for a change in one row.
            change = np.matvec(cofactors, transform[:, d, :dim])
            pivot = cofactors[:, d] / change[:, d, None]
            cofactors -= change[:, :, None] * pivot[:, None]
            cofactors[:, d] = pivot
    return transform
