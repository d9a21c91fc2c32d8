from collections import Counter
from itertools import product

import numpy as np
import pytest

from jikkyo.base.errors import InputError
from jikkyo.scoring.jackknife import FoldUnit, balanced_folds


def test_matches_like_the_papers_are_balanced_in_every_respect():
    random = np.random.default_rng(0)
    matches = [
        FoldUnit(
            f"m{n:02d}",
            int(random.integers(1784, 3174)),
            random.uniform(6.4, 19.1),
            (f"t{n % 6}", f"u{n // 3}"),
            "video" if n < 6 else "studio",
        )
        for n in range(18)
    ]
    folds = balanced_folds(matches)
    assert Counter(match for fold in folds for match in fold) == Counter(matches)
    assert folds == balanced_folds(matches[::-1])
    amounts = [sum(match.amount for match in fold) for fold in folds]
    assert max(amounts) < 1.05 * min(amounts)
    assert np.ptp([np.mean([match.snr for match in fold]) for fold in folds]) < 1
    for fold in folds:
        assert sum(match.source == "video" for match in fold) == 2
        assert len({team for match in fold for team in match.teams}) >= 10  # of 12


@pytest.mark.parametrize("amounts", [[90, 5, 5], [40, 9, 31, 7, 18, 25, 3], [1000, 1, 1, 1]])
def test_amounts_are_as_even_as_brute_force_makes_them(amounts):
    folds = balanced_folds([FoldUnit(str(n), amount, 10) for n, amount in enumerate(amounts)])
    least = min(
        np.square(np.bincount(fold, amounts)).sum()
        for fold in product(range(3), repeat=len(amounts))
    )
    assert all(folds) and sum(sum(m.amount for m in fold) ** 2 for fold in folds) == least


def test_too_few_matches_are_refused():
    with pytest.raises(InputError, match="at least 3"):
        balanced_folds([FoldUnit("a", 1, 0), FoldUnit("b", 1, 0)])
