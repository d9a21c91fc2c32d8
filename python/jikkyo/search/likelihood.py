"""Log-likelihoods of frames under diagonal Gaussian mixtures.

log p(x | pdf) = log Σ_g exp(w_g · [1, x, x²]), with w_g = [gconst, μ/σ², -1/(2σ²)]. This is a
float32 matrix product, taken four Gaussians by sixteen frames at a time and summed on the spot,
so that a search can ask for only the pdfs that it reaches.
"""

import numpy as np

from jikkyo.base.arrays import Bools, Float32, Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.model import Gmms
from jikkyo.kaldi.ragged import offsets_of, row_indices
from jikkyo.search.decodable import Decodable, ScoreTable
from jikkyo.search.simd import (
    WIDTH,
    Float32x16,
    add,
    divide,
    lane,
    larger,
    load,
    multiply,
    multiply_add,
    root,
    spread,
    subtract,
)

_GROUP = 4
_NOTHING = -1e30  # the score of a Gaussian that only fills a group
_FRAMES_AT_ONCE = 4096


class GmmScorer(Decodable):
    """Scores features against a Gaussian mixture for each pdf, and only as far as is asked."""

    def __init__(self, gmms: Gmms) -> None:
        self.dim, self.num_pdfs = gmms.dim, gmms.num_pdfs
        sizes = np.diff(gmms.offsets)
        self._group_offsets = offsets_of(-(-sizes // _GROUP))
        rows = np.zeros((_GROUP * self._group_offsets[-1], 1 + 2 * self.dim), np.float32)
        rows[:, 0] = _NOTHING
        rows[row_indices(_GROUP * self._group_offsets[:-1], sizes)] = np.column_stack(
            [gmms.gconsts, gmms.means_invvars, -0.5 * gmms.inv_vars]
        )
        self._weights = rows.reshape(-1, _GROUP, rows.shape[1]).transpose(0, 2, 1).copy()

    def table(self, features: Float32) -> ScoreTable:
        """For features (frames, dim), with nothing scored yet."""
        self.check(features)
        batches = -(-len(features) // WIDTH)
        terms = np.ones((batches * WIDTH, 1 + 2 * self.dim), np.float32)
        terms[: len(features), 1 : 1 + self.dim] = features.reshape(-1, self.dim)
        terms[:, 1 + self.dim :] = np.square(terms[:, 1 : 1 + self.dim])
        return ScoreTable(
            np.empty((batches * WIDTH, self.num_pdfs), np.float32),
            np.zeros((batches, self.num_pdfs), np.bool_),
            terms.reshape(batches, WIDTH, terms.shape[1]).transpose(0, 2, 1).copy(),
            self._weights,
            self._group_offsets,
        )

    def log_likelihoods(self, features: Float32) -> Float32:
        table = self.table(features)
        for batch in range(len(table.terms)):
            score_batch(table, batch, np.ones(self.num_pdfs, np.bool_))
        return table.values[: len(features)]

    def at(self, features: Float32, frames: Int32 | Int64, pdfs: Int32 | Int64) -> Float32:
        """The log-likelihood of each (frame, pdf) pair. Other pdfs are not scored."""
        scores = np.empty(len(frames), np.float32)
        for start in range(0, len(features), _FRAMES_AT_ONCE):
            table = self.table(features[start : start + _FRAMES_AT_ONCE])
            inside = (frames >= start) & (frames < start + _FRAMES_AT_ONCE)
            rows, columns = frames[inside] - start, pdfs[inside]
            wanted = np.zeros_like(table.is_known)
            wanted[rows // WIDTH, columns] = True
            for batch, row in enumerate(wanted):
                score_batch(table, batch, row)
            scores[inside] = table.values[rows, columns]
        return scores


@kernel
def score_batch(table: ScoreTable, batch: int, wanted: Bools) -> None:
    """Fill in those of the wanted pdfs that are not yet known for a batch of frames."""
    terms, weights, offsets = table.terms[batch], table.weights, table.group_offsets
    values, is_known = table.values, table.is_known
    for pdf in range(len(wanted)):
        if is_known[batch, pdf] or not wanted[pdf]:
            continue
        peak, total = spread(_NOTHING), spread(0)
        for group in range(offsets[pdf], offsets[pdf + 1]):
            a = b = c = d = spread(0)
            row = np.uint64(group)
            for term in range(len(terms)):
                frames = load(terms, term * WIDTH)
                a = multiply_add(frames, weights[row, term, 0], a)
                b = multiply_add(frames, weights[row, term, 1], b)
                c = multiply_add(frames, weights[row, term, 2], c)
                d = multiply_add(frames, weights[row, term, 3], d)
            top = larger(larger(larger(a, b), larger(c, d)), peak)
            fresh = add(add(_exp(a, top), _exp(b, top)), add(_exp(c, top), _exp(d, top)))
            peak, total = top, multiply_add(total, _exp(peak, top), fresh)
        scores = add(peak, _log(total))
        for index in range(WIDTH):
            values[np.uint64(batch * WIDTH + index), pdf] = lane(scores, index)
        is_known[batch, pdf] = True


@subkernel
def _exp(value: Float32x16, top: Float32x16) -> Float32x16:
    """exp(value - top) to about 1e-6, for value <= top: a quartic for exp(x / 32), to the 32nd."""
    x = multiply(larger(subtract(value, top), -20), 1 / 32)
    y = multiply_add(multiply_add(x, 1 / 24, 1 / 6), x, 0.5)
    y = multiply_add(multiply_add(y, x, 1), x, 1)
    for _ in range(5):
        y = multiply(y, y)
    return y


@subkernel
def _log(value: Float32x16) -> Float32x16:
    """For values from 1 to some thousands: 32 artanh((r - 1) / (r + 1)), with r the 16th root."""
    r = root(root(root(root(value))))
    z = divide(subtract(r, 1), add(r, 1))
    zz = multiply(z, z)
    series = multiply_add(multiply_add(multiply_add(zz, 32 / 7, 32 / 5), zz, 32 / 3), zz, 32)
    return multiply(z, series)
