"""Compiled loops over the Gaussians of single pdfs: scoring, alignment and accumulation.

Training needs a few pdfs at each frame, so these beat a matrix product over all of them. They share
a file because Numba's cache notices changes only in the file of the outer function.
"""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int32
from jikkyo.base.kernels import subkernel, vector_kernel
from jikkyo.kaldi.model import Gmms

_LANES = 16  # rows are padded to whole vectors, so that no loop has a scalar tail
_NEGLIGIBLE = 1e-3  # a Gaussian with less than this of the best one's posterior is not updated
_IMPOSSIBLE = np.float32(-np.inf)


class Mixtures(NamedTuple):
    """Gaussian mixtures, laid out for the kernels below.

    A Gaussian's log-likelihood is its constant plus its row times [x, x²].
    """

    rows: Float32  # (gaussians + 3, padded 2 dim); the spare rows let four be read at once
    constants: Float32
    offsets: Int32

    @classmethod
    def of(cls, gmms: Gmms) -> "Mixtures":
        dim, count = gmms.dim, gmms.num_gaussians
        rows = np.zeros((count + 3, -(-2 * dim // _LANES) * _LANES), np.float32)
        rows[:count, :dim] = gmms.means_invvars
        np.multiply(gmms.inv_vars, -0.5, out=rows[:count, dim : 2 * dim])
        return cls(rows, np.pad(gmms.gconsts, (0, 3)), gmms.offsets)

    @classmethod
    def passing(cls, num_pdfs: int) -> "Mixtures":
        """For features that are log-likelihoods already: each pdf's row picks out its own."""
        rows = np.eye(num_pdfs + 3, 2 * num_pdfs, dtype=np.float32)
        return cls(rows, np.zeros(len(rows), np.float32), np.arange(num_pdfs + 1, dtype=np.int32))


class TransitionArcs(NamedTuple):
    """A transition model. Tied state s has a pdf, and the ids from `first_id[s]`."""

    pdf: Int32
    first_id: Int32
    target: Int32  # by id: the next HMM state, or -1 on leaving the phone
    log_prob: Float32  # by id, in units of log-likelihood


@subkernel
def _expand(features: Float32, frame: int, powers: Float32) -> None:
    dim = features.shape[1]
    for d in range(dim):
        powers[d] = features[frame, d]
    for d in range(dim):
        powers[np.uint64(dim + d)] = features[frame, d] * features[frame, d]


@subkernel
def _score(
    rows: Float32, constants: Float32, first: np.int64, count: int, powers: Float32, shares: Float32
) -> np.float32:
    """A mixture's log-likelihood. `shares` gets each Gaussian's, as a fraction of the best's."""
    for k in range(0, count, 4):
        g = np.uint64(first + k)
        g1, g2, g3 = g + np.uint64(1), g + np.uint64(2), g + np.uint64(3)
        a, b, c, e = constants[g], constants[g1], constants[g2], constants[g3]
        for d in range(len(powers)):
            a += rows[g, d] * powers[d]
            b += rows[g1, d] * powers[d]
            c += rows[g2, d] * powers[d]
            e += rows[g3, d] * powers[d]
        shares[k], shares[k + 1], shares[k + 2], shares[k + 3] = a, b, c, e
    best = shares[0]
    for k in range(count):
        best = max(best, shares[k])
    total = np.float32(0.0)
    for k in range(count):
        # exp(x) = exp(x / 32)³², with a cubic for the small power: no call and no branch.
        x = max(shares[k] - best, np.float32(-20)) * np.float32(1 / 32)
        y = np.float32(1) + x * (np.float32(1) + x * (np.float32(0.5) + x * np.float32(1 / 6)))
        for _ in range(5):
            y *= y
        shares[k] = y
        total += y
    return best + np.log(total)


@vector_kernel
def accumulate(
    mixtures: Mixtures,
    features: Float32,
    summed: Float32,
    pdfs: Int32,
    weights: Float32,
    occupancy: Float64,
    moments: Float64,
    expected: Float32,
) -> float:
    """Add weight · posterior · [1, x, x²] of `summed`, with posteriors from `features`.

    `expected`, unless it is empty, gets each frame's Σ weight · posterior · row, as (frames,
    2 dim). Returns the weighted log-likelihood.
    """
    rows, constants, offsets = mixtures
    powers = np.empty(rows.shape[1], np.float32)
    powers[:] = 0
    shares = np.empty(len(constants), np.float32)
    log_likelihood = 0.0
    for frame in range(len(pdfs)):
        if weights[frame] == 0:
            continue
        first = np.int64(offsets[pdfs[frame]])
        count = offsets[pdfs[frame] + 1] - first
        _expand(features, frame, powers)
        log_likelihood += weights[frame] * _score(rows, constants, first, count, powers, shares)
        _expand(summed, frame, powers)
        total = 0.0
        for k in range(count):
            total += shares[k] if shares[k] > _NEGLIGIBLE else 0
        for k in range(count):
            if shares[k] > _NEGLIGIBLE:
                g, posterior = np.uint64(first + k), weights[frame] * shares[k] / total
                occupancy[g] += posterior
                for d in range(moments.shape[1]):
                    moments[g, d] += posterior * powers[d]
                for d in range(expected.shape[1]):
                    expected[frame, d] += np.float32(posterior) * rows[g, d]
    return log_likelihood


@vector_kernel
def viterbi(
    mixtures: Mixtures,
    arcs: TransitionArcs,
    features: Float32,
    tied: Int32,
    successors: Int32,
    entry: Float32,
    leaving: Float32,
    beam: float,
    trail: Int32,
    path: Int32,
) -> int:
    """Beam search through one transcript's units, scoring only the pdfs of live tokens.

    `tied` is each place's tied state, and `trail` is (tokens, 2) of room for back-pointers.
    `path` gets a transition id for each frame.
    Returns 1 on success, 0 if no path ends, and -1 if the room runs out.
    """
    rows, constants, offsets = mixtures
    pdf_of, first_id, target_of, log_prob_of = arcs
    units, width = len(entry), len(tied) // len(entry)
    end = units * width  # the place after the last unit; place = unit · width + HMM state
    powers = np.empty(rows.shape[1], np.float32)
    powers[:] = 0
    shares = np.empty(len(constants), np.float32)
    emission = np.empty(len(offsets), np.float32)
    scored_at = np.empty(len(offsets), np.int32)
    scored_at[:] = -1
    offered = np.empty(end + 1, np.float32)  # the best score that reaches each place next
    offered[:] = _IMPOSSIBLE
    came_from, came_by = np.empty(end + 1, np.int32), np.empty(end + 1, np.int32)
    waiting, places = np.empty(end + 1, np.int32), np.empty(end + 1, np.int32)
    scores = np.empty(end + 1, np.float32)

    count = tokens = 0
    for unit in range(units):
        if entry[unit] > _IMPOSSIBLE:
            offered[unit * width], waiting[count] = entry[unit], unit * width
            count += 1
    for frame in range(len(features)):
        if tokens + count > len(trail):
            return -1
        _expand(features, frame, powers)
        best, live = _IMPOSSIBLE, count
        for k in range(live):
            place = places[k] = waiting[k]
            pdf = pdf_of[tied[place]]
            if scored_at[pdf] != frame:
                start = np.int64(offsets[pdf])
                size = offsets[pdf + 1] - start
                emission[pdf] = _score(rows, constants, start, size, powers, shares)
                scored_at[pdf] = frame
            scores[k], offered[place] = offered[place] + emission[pdf], _IMPOSSIBLE
            trail[tokens + k, 0], trail[tokens + k, 1] = came_from[place], came_by[place]
            best = max(best, scores[k])
        count, offered[end] = 0, _IMPOSSIBLE
        for k in range(live):
            if not scores[k] >= best - beam:
                continue
            unit, state = places[k] // width, tied[places[k]]
            for arc in range(first_id[state], first_id[state + 1]):
                score = scores[k] - best + log_prob_of[arc]
                first = unit * width + target_of[arc]
                last = first + 1
                if target_of[arc] < 0:
                    score += leaving[unit]
                    first, last = successors[unit, 0] * width, successors[unit, 1] * width
                    if first == last:
                        first, last = end, end + 1
                while first < last:
                    place, first = first, first + width
                    if score > offered[place]:
                        if offered[place] == _IMPOSSIBLE and place != end:
                            waiting[count] = place
                            count += 1
                        offered[place], came_from[place], came_by[place] = score, tokens + k, arc
        tokens += live
    if offered[end] == _IMPOSSIBLE:
        return 0
    token, arc = came_from[end], came_by[end]
    for frame in range(len(features) - 1, -1, -1):
        path[frame] = arc
        token, arc = trail[token, 0], trail[token, 1]
    return 1
