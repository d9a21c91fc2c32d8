"""Errors as NIST's sclite counts them.

A substitution costs 4 and a gap 3, so it sometimes finds more errors than the fewest possible.
kaldialign has these weights too, but breaks ties in another order, which changes the counts.
"""

from collections.abc import Sequence

import numpy as np

from jikkyo.base.arrays import Int64
from jikkyo.base.kernels import kernel
from jikkyo.text.edit_distance import ErrorCounts

_SUBSTITUTION, _GAP = 4, 3


def sclite_errors(reference: Sequence[str], hypothesis: Sequence[str]) -> ErrorCounts:
    """Count errors with sclite's costs, which are not the same for each kind of error."""
    numbers = {word: n for n, word in enumerate([*reference, *hypothesis])}
    said, heard = (np.array([numbers[w] for w in s], np.int64) for s in (reference, hypothesis))
    cost, substitutions = map(int, _cheapest(said, heard))
    gaps = (cost - _SUBSTITUTION * substitutions) // _GAP
    deletions = (gaps + len(reference) - len(hypothesis)) // 2
    return ErrorCounts(len(reference), substitutions, deletions, gaps - deletions)


@kernel
def _cheapest(said: Int64, heard: Int64) -> tuple[int, int]:
    """The cost, and its substitutions. Ties go to the diagonal, then to an insertion."""
    costs = _GAP * np.arange(len(heard) + 1)
    changed = np.zeros_like(costs)
    for word in said:
        diagonal = costs[0], changed[0]
        costs[0] += _GAP
        for j in range(1, len(costs)):
            differs = word != heard[j - 1]
            best = diagonal[0] + _SUBSTITUTION * differs, diagonal[1] + differs
            diagonal = costs[j], changed[j]
            for source in (j - 1, j):
                if costs[source] + _GAP < best[0]:
                    best = costs[source] + _GAP, changed[source]
            costs[j], changed[j] = best
    return costs[-1], changed[-1]
