"""From cepstra to a model's input: deltas, or splicing and a matrix."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int64

_DELTA_FILTER = np.arange(-2, 3) / 10
_BLOCK = 2048  # frames; a spliced block stays in the processor's cache


@dataclass(frozen=True, eq=False)
class FeatureTransform:
    """y_t = M [x_{t-c}; ...; x_{t+c}; 1], where frames beyond an utterance repeat its edge.

    Deltas, LDA, MLLT and a fixed fMLLR transform are all of this form.
    """

    context: int
    matrix: Float32  # (dim, (2 context + 1) cepstra + 1)
    delta_order: int | None = None  # set if this is exactly Kaldi's add-deltas
    log_determinant: float = 0.0  # of the speaker's transform, if one is folded in

    @classmethod
    def deltas(cls, cepstra: int, order: int, static_energy: bool = True) -> "FeatureTransform":
        matrix = _delta_matrix(cepstra, order)
        return cls(2 * order, matrix, order) if static_energy else cls(2 * order, matrix[1:])

    @classmethod
    def splicing(cls, cepstra: int, context: int) -> "FeatureTransform":
        size = (2 * context + 1) * cepstra
        return cls(context, np.eye(size, size + 1, dtype=np.float32))

    @property
    def dim(self) -> int:
        return len(self.matrix)

    @property
    def cepstra(self) -> int:
        return (self.matrix.shape[1] - 1) // (2 * self.context + 1)

    def followed_by(
        self, transform: Float32 | Float64, log_determinant: float = 0.0
    ) -> "FeatureTransform":
        """Compose with a linear (rows, dim) or affine (rows, dim + 1) transform."""
        matrix = transform[:, : self.dim] @ self.matrix
        matrix[:, -1] += transform[:, self.dim :].sum(axis=1)
        total = self.log_determinant + log_determinant
        return FeatureTransform(self.context, matrix.astype(np.float32), None, total)

    def apply(self, cepstra: Float32, offsets: Int64 | None = None) -> Float32:
        """(frames, cepstra) to (frames, dim). `offsets` divides the frames into utterances."""
        edges = np.array([0, len(cepstra)]) if offsets is None else offsets
        first = np.repeat(edges[:-1], np.diff(edges))[:, None]
        last = np.repeat(edges[1:] - 1, np.diff(edges))[:, None]
        shifts = np.arange(-self.context, self.context + 1)
        linear, bias = self.matrix[:, :-1].T.copy(), self.matrix[:, -1].copy()
        features = np.empty((len(cepstra), self.dim), np.float32)
        for start in range(0, len(cepstra), _BLOCK):
            block = slice(start, min(start + _BLOCK, len(cepstra)))
            rows = np.arange(block.start, block.stop)[:, None] + shifts
            spliced = cepstra.take(rows.clip(first[block], last[block]), axis=0)
            np.matmul(spliced.reshape(len(rows), -1), linear, out=features[block])
            features[block] += bias
        return features


@cache
def _delta_matrix(cepstra: int, order: int) -> Float32:
    filters = [np.ones(1)]
    for _ in range(order):
        filters.append(np.convolve(filters[-1], _DELTA_FILTER))
    taps = np.array([np.pad(each, 2 * (order - index)) for index, each in enumerate(filters)])
    return np.pad(np.kron(taps, np.eye(cepstra)), ((0, 0), (0, 1))).astype(np.float32)
