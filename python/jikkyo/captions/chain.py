"""The series model over a whole script: the best choice of finds that keeps the script's order."""

from collections.abc import Iterable

import numpy as np

from jikkyo.captions.spotting import Hit

_OVERLAP = 0.7  # of the shorter: neighbours are spotted apart, and may claim the same sound
_COST_A_SKIPPED_PIECE = 0.02  # of two equal lines, the nearer one is meant
_GAP_COST, _GAP_FRAMES = 2.0, 300  # consecutive lines are likelier close together
_LEAST_RATE = 0.2  # a frame that both claim must not count twice, nor come free
_ONE_SKIP = 0.5  # of the jump cost: a single line left out is common


class Chain:
    """Chooses hits that keep the script's order.

    Maximises the sum of the scores, less `jump_cost` for each run of consecutive pieces.
    """

    def __init__(self, jump_cost: float, first_piece: int = 0) -> None:
        self._jump_cost, self._first_piece = jump_cost, first_piece
        self._finds: list[Hit] = []
        self._table = np.empty((3, 0), np.int64)  # piece, start and end of each find
        self._totals = np.empty(0)
        self._previous: list[int] = []

    def add(self, finds: Iterable[Hit]) -> None:
        """The finds may be of earlier times than some already added, which are then redone."""
        new = list(finds)
        if not new:
            return
        kept = int(np.searchsorted(self._table[1], min(find.start for find in new)))
        self._finds[kept:] = sorted(
            {*self._finds[kept:], *new}, key=lambda f: (f.start, f.piece, f.end, f.score)
        )
        redone = np.array([(f.piece, f.start, f.end) for f in self._finds[kept:]]).T
        self._table = np.hstack([self._table[:, :kept], redone])
        self._totals = np.resize(self._totals, len(self._finds))
        del self._previous[kept:]
        for number in range(kept, len(self._finds)):
            self._link(number)

    def best(self, latest: int | None = None) -> list[Hit]:
        """The best path, or only so many finds from its end."""
        if not self._finds or self._totals.max() <= 0:
            return []
        number = int(self._totals.argmax())
        path: list[Hit] = []
        while number >= 0 and len(path) != latest:
            path.append(self._finds[number])
            number = self._previous[number]
        return path[::-1]

    def _link(self, number: int) -> None:
        find = self._finds[number]
        pieces, starts, ends = self._table[:, :number]
        skipped = find.piece - pieces - 1
        shared = np.maximum(ends - find.start, 0)
        fits = shared <= _OVERLAP * np.minimum(ends - starts, find.end - find.start)
        (able,) = np.nonzero((skipped >= 0) & fits)
        skipped, gaps = skipped[able], np.maximum(find.start - ends[able], 0)
        costs = (
            self._jump_cost * np.minimum(_ONE_SKIP * skipped, 1) + _COST_A_SKIPPED_PIECE * skipped
        )
        costs += np.where(skipped < 2, _GAP_COST * np.log1p(gaps / _GAP_FRAMES), 0)
        costs += shared[able] * max(find.score / (find.end - find.start), _LEAST_RATE)
        options = np.append(
            self._totals[able] - costs,
            -self._jump_cost - _COST_A_SKIPPED_PIECE * (find.piece - self._first_piece),
        )
        choice = int(options.argmax())
        self._totals[number] = options[choice] + find.score
        self._previous.append(int(able[choice]) if choice < len(able) else -1)
