"""Dividing matches into balanced folds, so that each is tested once (the football paper)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.errors import InputError

_RESTARTS = 20
_AMOUNT_WEIGHT = 5.0  # folds of unequal size would train unequal models


@dataclass(frozen=True)
class FoldUnit:
    """What has to stay together: a game, or in a corpus without games a speaker."""

    name: str
    amount: int  # utterances
    snr: float  # dB, their mean
    teams: tuple[str, ...] = ()
    source: str = ""


def balanced_folds(matches: Sequence[FoldUnit], folds: int = 3) -> list[list[FoldUnit]]:
    """Folds that are alike in amount, mean SNR, teams and source.

    Each match is a vector of these, and the cost is the sum over folds of the squared length of
    their sum. From each seeded start, the best move or swap is made until none lowers the cost.
    """
    if len(matches) < folds:
        raise InputError(
            f"a jackknife of {folds} folds needs at least {folds} games or speakers, "
            f"and there are {len(matches)}."
        )
    matches = sorted(matches, key=lambda match: match.name)
    traits = _traits(matches)
    random = np.random.default_rng(0)
    starts = (random.permutation(len(matches)) % folds for _ in range(_RESTARTS))
    found = (_descend(traits, start, folds) for start in starts)
    best = min(found, key=lambda fold: round(np.square(_sums(traits, fold, folds)).sum(), 9))
    return [[m for m, its in zip(matches, best, strict=True) if its == n] for n in range(folds)]


def _traits(matches: Sequence[FoldUnit]) -> Float64:
    """(matches, traits), in units of about one match."""
    amounts = np.array([max(match.amount, 1) for match in matches], np.float64)
    amounts /= amounts.mean()
    snrs = np.array([match.snr for match in matches])
    excess = amounts * (snrs - np.average(snrs, weights=amounts)) / max(snrs.std(), 1.0)
    teams = sorted({team for match in matches for team in match.teams})
    sources = sorted({match.source for match in matches})
    kinds = [[t in m.teams for t in teams] + [s == m.source for s in sources] for m in matches]
    return np.column_stack([_AMOUNT_WEIGHT * amounts, excess, kinds])


def _sums(traits: Float64, fold: Int64, folds: int) -> Float64:
    return np.eye(folds)[fold].T @ traits


def _descend(traits: Float64, fold: Int64, folds: int) -> Int64:
    # An empty match in each fold makes a move a kind of swap.
    size = len(fold)
    traits = np.vstack([traits, np.zeros((folds, traits.shape[1]))])
    fold = np.concatenate([fold, np.arange(folds)])
    lengths = np.square(traits).sum(axis=1)
    distances = lengths[:, None] + lengths - 2 * traits @ traits.T
    while True:
        pull = (traits @ _sums(traits, fold, folds).T)[:, fold]  # [i, j]: match i on j's fold
        change = pull - pull.diagonal()[:, None]
        change = (change + change.T + distances)[:size]
        change[fold[:size, None] == fold] = 0
        change[np.bincount(fold)[fold[:size]] == 2, size:] = 0  # no fold is left empty
        i, j = np.unravel_index(change.round(9).argmin(), change.shape)
        if change[i, j] > -1e-9:
            return fold[:size]
        fold[i], fold[j] = fold[j], fold[i] if j < size else fold[j]
