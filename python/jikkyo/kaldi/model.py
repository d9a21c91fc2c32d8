"""Kaldi's `final.mdl`: a transition model, then one diagonal Gaussian mixture for each pdf."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int32
from jikkyo.kaldi.binary import Reader, Writer
from jikkyo.kaldi.topology import NEURAL_MODEL
from jikkyo.kaldi.transitions import TransitionModel, format_transitions, parse_transitions

_NEURAL_TOKENS = ("<Nnet", "<AffineTransform>", "<Splice>")
_SMALLEST_WEIGHT = 1e-37  # keeps the logarithm finite


@dataclass(frozen=True, eq=False)
class Gmms:
    """All the mixtures, end to end: pdf p has Gaussians `offsets[p]` to `offsets[p + 1] - 1`.

    log(weight · N(x; mean, variance)) = gconst + means_invvars · x - inv_vars · x² / 2.
    """

    gconsts: Float32  # (gaussians,)
    weights: Float32  # (gaussians,)
    means_invvars: Float32  # (gaussians, dim)
    inv_vars: Float32  # (gaussians, dim)
    offsets: Int32  # (pdfs + 1,)

    @classmethod
    def from_moments(
        cls, weights: Float64, means: Float64, variances: Float64, offsets: Int32
    ) -> "Gmms":
        return cls.from_natural(
            weights.astype(np.float32),
            (means / variances).astype(np.float32),
            (1.0 / variances).astype(np.float32),
            offsets.astype(np.int32),
        )

    @classmethod
    def from_natural(
        cls, weights: Float32, means_invvars: Float32, inv_vars: Float32, offsets: Int32
    ) -> "Gmms":
        terms = np.log(inv_vars) - np.square(means_invvars) / inv_vars
        constant = inv_vars.shape[1] * np.log(2 * np.pi)
        log_weights = np.log(np.maximum(weights, _SMALLEST_WEIGHT))
        gconsts = log_weights + 0.5 * (terms.sum(axis=1, dtype=np.float64) - constant)
        return cls(gconsts.astype(np.float32), weights, means_invvars, inv_vars, offsets)

    def with_means(self, means: Float64) -> "Gmms":
        means_invvars = (means * self.inv_vars).astype(np.float32)
        return self.from_natural(self.weights, means_invvars, self.inv_vars, self.offsets)

    @property
    def dim(self) -> int:
        return self.inv_vars.shape[1]

    @property
    def num_pdfs(self) -> int:
        return len(self.offsets) - 1

    @property
    def num_gaussians(self) -> int:
        return len(self.weights)

    @property
    def means(self) -> Float64:
        return np.divide(self.means_invvars, self.inv_vars, dtype=np.float64)

    @property
    def variances(self) -> Float64:
        return np.divide(1.0, self.inv_vars, dtype=np.float64)

    @property
    def pdf_of_gaussian(self) -> Int32:
        return np.repeat(np.arange(self.num_pdfs, dtype=np.int32), np.diff(self.offsets))


@dataclass(frozen=True, eq=False)
class GmmHmm:
    transitions: TransitionModel
    gmms: Gmms


def read_model(path: Path) -> GmmHmm:
    reader = Reader.open(path, "model")
    _refuse_other_kinds(reader)
    transitions = parse_transitions(reader)
    _refuse_other_kinds(reader)
    gmms = _parse_gmms(reader)
    if transitions.num_pdfs > gmms.num_pdfs:
        raise reader.damaged(f"{transitions.num_pdfs} pdfs are used, but {gmms.num_pdfs} are given")
    return GmmHmm(transitions, gmms)


def _refuse_other_kinds(reader: Reader) -> None:
    token = reader.peek()
    if token.startswith(_NEURAL_TOKENS):
        raise reader.error(NEURAL_MODEL)
    if token.startswith("<SGMM"):
        raise reader.error("this is a subspace GMM, and only diagonal GMM models can be used")


def _parse_gmms(reader: Reader) -> Gmms:
    reader.expect("<DIMENSION>")
    dim = reader.integer()
    reader.expect("<NUMPDFS>")
    mixtures = [_parse_mixture(reader, dim) for _ in range(reader.count())]
    if not mixtures or dim < 1:
        raise reader.damaged("it has no Gaussians")
    weights, means_invvars, inv_vars = map(np.concatenate, zip(*mixtures, strict=True))
    offsets = np.cumsum([0, *(len(mixture[0]) for mixture in mixtures)]).astype(np.int32)
    with np.errstate(all="ignore"):
        gmms = Gmms.from_natural(weights, means_invvars, inv_vars, offsets)
    if not (np.isfinite(gmms.gconsts) & (weights >= 0)).all():
        raise reader.damaged("a Gaussian has a NaN, an infinity, or a negative weight or variance")
    return gmms


def _parse_mixture(reader: Reader, dim: int) -> tuple[Float32, Float32, Float32]:
    reader.expect("<DiagGMM>")
    if reader.accept("<GCONSTS>"):
        reader.vector()  # they follow from the rest, and Kaldi does not trust them either
    reader.expect("<WEIGHTS>")
    weights = reader.vector()
    reader.expect("<MEANS_INVVARS>")
    means_invvars = reader.matrix()
    reader.expect("<INV_VARS>")
    inv_vars = reader.matrix()
    reader.expect("</DiagGMM>")
    if not (len(weights) and means_invvars.shape == inv_vars.shape == (len(weights), dim)):
        raise reader.damaged("a mixture's weights, means and variances differ in size")
    return weights, means_invvars, inv_vars


def write_model(model: GmmHmm, path: Path, binary: bool = True) -> None:
    writer, gmms = Writer(binary), model.gmms
    format_transitions(model.transitions, writer)
    writer.token("<DIMENSION>")
    writer.integer(gmms.dim)
    writer.token("<NUMPDFS>")
    writer.integer(gmms.num_pdfs)
    for first, last in pairwise(gmms.offsets.tolist()):
        writer.line("<DiagGMM>")
        for token, vector in (("<GCONSTS>", gmms.gconsts), ("<WEIGHTS>", gmms.weights)):
            writer.token(token)
            writer.vector(vector[first:last])
        for token, rows in (("<MEANS_INVVARS>", gmms.means_invvars), ("<INV_VARS>", gmms.inv_vars)):
            writer.token(token)
            writer.matrix(rows[first:last])
        writer.line("</DiagGMM>")
    writer.save(path)
