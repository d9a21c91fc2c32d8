"""Rows of unequal length, held as one flat array and the offset of each row."""

import numpy as np
from numpy.typing import ArrayLike

from jikkyo.base.arrays import Int32, Int64


def offsets_of(lengths: ArrayLike) -> Int64:
    """(rows + 1,): row i is `flat[offsets[i]:offsets[i + 1]]`."""
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def row_indices(starts: Int32 | Int64, lengths: Int32 | Int64) -> Int64:
    """The ranges `start, ..., start + length - 1`, joined."""
    offsets = offsets_of(lengths)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)
