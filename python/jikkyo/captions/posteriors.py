"""The forward-backward algorithm on a network, in logarithms so that nothing underflows.

gamma(t, j) = alpha(t, j) beta(t, j) / P(O) is the probability of passing junction j just before
frame t, which is the probability that the word sequence after it begins at frame t.
"""

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int64
from jikkyo.base.kernels import kernel
from jikkyo.captions.network import JUNCTION, StateNetwork

# log(1 + exp(-x)) at each 1/_STEPS. Interpolating is within 5e-7, and several times quicker.
_STEPS, _NEGLIGIBLE = 256, 18
_LOG_ADD = np.log1p(np.exp(-np.arange(_STEPS * _NEGLIGIBLE + 1) / _STEPS))


def log_posteriors(
    network: StateNetwork, scores: Float32, first: Int64, last: Int64, watched: Int64
) -> Float64:
    """[frames + 1, watched junctions], over the paths from a `first` state to a `last` one.

    Only the watched junctions' forward and backward values are kept, so memory does not grow
    with the network. All is minus infinity if no path fits the frames.
    """
    size = len(network.rows)
    junctions = np.flatnonzero(network.rows[:, 0] == JUNCTION)
    alphas, _, ends = _sweep(network, scores, junctions, _at(first, size), watched, False)
    total = np.logaddexp.reduce(ends[last])
    if total == -np.inf:
        return np.full(alphas.shape, -np.inf)

    backwards, finish = network.reversed(last), _at(np.array([size]), size + 1)
    betas, _, _ = _sweep(backwards, scores, np.append(size, junctions[::-1]), finish, watched, True)
    return alphas + betas[::-1] - total


def frame_log_likelihoods(network: StateNetwork, scores: Float32) -> Float64:
    """What each frame adds to the best state's forward score, on paths from state 0."""
    junctions = np.flatnonzero(network.rows[:, 0] == JUNCTION)
    start = np.zeros(1, np.int64)
    return np.diff(
        _sweep(network, scores, junctions, _at(start, len(network.rows)), start, False)[1]
    )


def peaks(profile: Float64, reach: int) -> Int64:
    """The frames whose score is the best within `reach` frames on each side."""
    from scipy.ndimage import maximum_filter1d

    found = np.flatnonzero(
        np.isfinite(profile) & (profile == maximum_filter1d(profile, 2 * reach + 1))
    )
    return found[np.diff(found, prepend=-reach - 1) > reach]  # of equals, the first


def _at(states: Int64, size: int) -> Float64:
    values = np.full(size, -np.inf)
    values[states] = 0
    return values


@kernel
def _sweep(
    network: StateNetwork,
    scores: Float32,
    junctions: Int64,
    initial: Float64,
    watched: Int64,
    backwards: bool,
) -> tuple[Float64, Float64, Float64]:
    """The watched states' values and the best state's after each frame, and all at the end."""
    rows, first_arc, sources, weights = network
    frames = scores.shape[1]
    kept, best = np.empty((frames + 1, len(watched))), np.zeros(frames + 1)
    order = np.append(np.flatnonzero(rows[:, 0] != JUNCTION), junctions)
    values = np.full((2, len(rows)), -np.inf)
    for step in range(frames + 1):
        now, frame, top = step % 2, frames - step if backwards else step - 1, -np.inf
        for state in order:
            emits = rows[state, 0] != JUNCTION
            when = 1 - now if emits else now
            total = -np.inf if step else initial[state]
            for arc in range(first_arc[state], first_arc[state + 1]):
                term = values[when, sources[arc]] + weights[arc]
                gap = _STEPS * abs(term - total)
                total = max(term, total)
                if gap < _STEPS * _NEGLIGIBLE:
                    below = int(gap)
                    total += _LOG_ADD[below] + (gap - below) * (
                        _LOG_ADD[below + 1] - _LOG_ADD[below]
                    )
            if emits and step:
                total += max(scores[rows[state, 0], frame], scores[rows[state, 1], frame])
                top = max(top, total)
            values[now, state] = total
        best[step] = top if step else 0.0
        for column in range(len(watched)):
            kept[step, column] = values[now, watched[column]]
    return kept, best, values[frames % 2]
