"""Intervals and significance for any ratio of sums, by the bootstrap (Bisani and Ney, 2004)."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float64

RESAMPLES = 2000
_BATCHES = 10
_FEW = 20  # units


@dataclass(frozen=True, eq=False)
class Tally:
    """The counts behind one percentage, kept by unit so that they can be resampled.

    100 * sum(numerators) / sum(denominators), over units that are taken to be independent.
    """

    numerators: Float64
    denominators: Float64

    @classmethod
    def of(cls, counts: Iterable[tuple[Hashable, float, float]]) -> "Tally":
        """From (unit, numerator, denominator). Counts of the same unit are resampled together."""
        units: dict[Hashable, tuple[float, float]] = {}
        for unit, numerator, denominator in counts:
            above, below = units.get(unit, (0, 0))
            units[unit] = above + numerator, below + denominator
        return cls(*np.array([*units.values()], np.float64).reshape(-1, 2).T)

    @property
    def size(self) -> int:
        return round(float(np.sum(self.denominators)))

    @property
    def value(self) -> float:
        return float(100 * np.sum(self.numerators) / np.sum(self.denominators))

    def interval(self) -> tuple[float, float]:
        """The middle 95% of the resampled values.

        Few units, or units that are all alike, resample to too little spread. The interval is then
        at least that of so many independent trials.
        """
        ends = [self.value, *np.percentile(_resample(self)[0], [2.5, 97.5])]
        if (len(self.numerators) < _FEW or np.ptp(ends) < 1e-9) and 0 <= self.value <= 100:
            ends += _wilson(self.value / 100, max(self.size, 1))
        return float(min(ends)), float(max(ends))


@dataclass(frozen=True)
class Difference:
    """How far two systems differ, in percentage points, with a 95% interval."""

    value: float  # points
    low: float
    high: float
    p_value: float  # two-sided

    @property
    def significant(self) -> bool:
        return self.p_value < 0.05


def paired_difference(before: Tally, after: Tally) -> Difference:
    """Test `after` less `before`. Both count the same units, and get the same draws."""
    changes = np.diff(_resample(before, after), axis=0)[0]
    low, high = np.percentile(changes, [2.5, 97.5])
    contrary = min(np.sum(changes <= 0), np.sum(changes >= 0))
    # With few units that differ the bootstrap is too sure: by chance they can all fall one way.
    differing = int(np.sum(before.numerators != after.numerators))
    p_value = min(1.0, 2 * max(float(contrary + 1) / (len(changes) + 1), 0.5**differing))
    return Difference(after.value - before.value, float(low), float(high), p_value)


def _wilson(share: float, trials: int) -> list[float]:
    """The 95% score interval of a binomial share, in percent (Wilson, 1927)."""
    prior = 1.96**2
    centre = trials * share + prior / 2
    spread = (prior * (trials * share * (1 - share) + prior / 4)) ** 0.5
    return [min(max(100 * (centre + s) / (trials + prior), 0), 100) for s in (-spread, spread)]


def _resample(*tallies: Tally) -> Float64:
    """(tallies, draws). A draw with nothing in a denominator is left out.

    Drawing how many there are of each distinct unit costs the same for a test set of any size.
    """
    units = np.column_stack([side for t in tallies for side in (t.numerators, t.denominators)])
    kinds, counts = np.unique(units.astype(np.float64), axis=0, return_counts=True)
    random = np.random.default_rng(0)
    size = RESAMPLES // _BATCHES
    draws = (random.multinomial(len(units), counts / len(units), size) for _ in range(_BATCHES))
    sums = np.concatenate([drawn @ kinds for drawn in draws]).T
    above, below = sums[0::2], sums[1::2]
    defined = (below > 0).all(axis=0)
    return 100 * above[:, defined] / below[:, defined]
