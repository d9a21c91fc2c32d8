"""All that the search asks of an acoustic model: log-likelihoods by frame and pdf.

This is Kaldi's `DecodableInterface`. A new kind of model needs only `log_likelihoods`.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Bools, Float32, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.search.simd import WIDTH

_LARGEST_FEATURE = 1e9  # its square must fit a float32 with room to spare
_LEAST_SCORE = -1e4


class ScoreTable(NamedTuple):
    """Log-likelihoods as the compiled search reads them, in batches of `WIDTH` frames.

    Entries that are not known yet are filled in by `likelihood.score_batch`, from the last three
    fields, when the search reaches them. A complete table leaves those fields empty.
    """

    values: Float32  # (frames, pdfs), perhaps with spare rows
    is_known: Bools  # (batches, pdfs)
    terms: Float32  # (batches, terms, WIDTH)
    weights: Float32  # (groups, terms, group size)
    group_offsets: Int64  # (pdfs + 1,)


class Decodable(ABC):
    """Scores features (frames, dim) against each pdf, in natural logarithms.

    A frame's scores depend on its own row alone, so any rows may be scored in any order. A model
    that needs context applies it when it makes the features.
    """

    dim: int
    num_pdfs: int

    @abstractmethod
    def log_likelihoods(self, features: Float32) -> Float32:
        """A new array (frames, pdfs). A constant added to a whole row changes no decision."""

    def at(self, features: Float32, frames: Int32 | Int64, pdfs: Int32 | Int64) -> Float32:
        """The log-likelihood of each (frame, pdf) pair."""
        return self.table(features).values[frames, pdfs]

    def table(self, features: Float32) -> ScoreTable:
        """The log-likelihoods, laid out for the search."""
        self.check(features)
        batches = -(-len(features) // WIDTH)
        return ScoreTable(
            np.ascontiguousarray(self.log_likelihoods(features), np.float32),
            np.ones((batches, self.num_pdfs), np.bool_),
            np.empty((batches, 0, WIDTH), np.float32),
            np.empty((0, 0, 0), np.float32),
            np.empty(0, np.int64),
        )

    def check(self, features: Float32) -> None:
        """Refuse features that the model cannot score."""
        if len(features) and features.shape[1:] != (self.dim,):
            raise InputError(
                f"the features have {features.shape[-1]} dimensions and the model has {self.dim}; "
                "give the features that it was trained on, with their deltas or transform"
            )
        if not (np.abs(features) < _LARGEST_FEATURE).all():
            raise InputError("the features hold NaN or huge values; compute them again")


class MatrixDecodable(Decodable):
    """For features that are log-likelihoods already, such as a network's outputs."""

    def __init__(self, num_pdfs: int) -> None:
        self.dim = self.num_pdfs = num_pdfs

    def check(self, features: Float32) -> None:
        if len(features) and features.shape[1:] != (self.dim,):
            raise InputError(
                f"there are log-likelihoods for {features.shape[-1]} pdfs and the model has "
                f"{self.dim}; give the model whose tree the network was trained on"
            )
        if not (features < _LARGEST_FEATURE).all():
            raise InputError("the log-likelihoods hold NaN or huge values; compute them again")

    def log_likelihoods(self, features: Float32) -> Float32:
        """A probability of 0 becomes a very small one, so that every frame has a path."""
        features = np.maximum(features, _LEAST_SCORE)
        return features.astype(np.float32, copy=False).reshape(-1, self.num_pdfs)
