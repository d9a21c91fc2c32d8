"""Further looks for the pieces that were missed, or scored badly, between two good finds.

One zero does not suit every speaker: a muffled voice scores far below a clear one, for true text
and decoys alike. So each such gap gets a calibration of its own.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.captions.calibration import Calibration
from jikkyo.captions.chain import Chain
from jikkyo.captions.recording import Recording
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.spotting import Hit, PieceSpotter

_GOOD_SHARE = 0.35  # of the usual score for each phone
_EDGE_PIECES = 15  # of a longer run that is missing, only so many at each end are sought
_SECONDS, _SECONDS_A_PHONE, _LONGEST = 15.0, 0.25, 120.0  # a longer gap is not these pieces' alone
_MARGIN = 0.3  # seconds
_LEAST_SPEECH = 0.3  # seconds
_FORCING = 1.0  # added to the bonus, so that even the worst voice's text beats garbage


class _Gap(NamedTuple):
    pieces: Sequence[int]
    start: int
    ratios: Float32


class GapSearch:
    """Looks again between good hits, for the pieces that were missed.

    Both searches give each new find with the bonus that it was found with.
    """

    def __init__(
        self,
        recording: Recording,
        spotter: PieceSpotter,
        sizes: Sequence[int],
        settings: SyncSettings,
    ) -> None:
        self._recording, self._spotter = recording, spotter
        self._sizes, self._settings = sizes, settings

    def recalibrated(
        self, path: Sequence[Hit], calibration: Calibration
    ) -> Iterator[tuple[Hit, float]]:
        rates = [find.score / self._sizes[find.piece] for find in path]
        least = _GOOD_SHARE * np.median(rates or [0])
        good = {find.piece: find for find, rate in zip(path, rates, strict=True) if rate >= least}
        # A word of two phones may score well anywhere, so it must not close a gap.
        anchors = [find for find in good.values() if find.score >= self._settings.jump_cost]
        if sum(find.score for find in good.values()) < 4 * self._settings.jump_cost:
            return
        for gap in self._gaps(anchors, set(good)):
            yield from self._search(gap, calibration.raised(gap.ratios, self._spotter.bonus))

    def forced(self, believed: Sequence[Hit]) -> Iterator[tuple[Hit, float]]:
        """Where the other pieces would be if they were spoken. It is no evidence that they were."""
        for gap in self._gaps(believed, set()):
            yield from self._search(gap, self._spotter.bonus + _FORCING)

    def _gaps(self, anchors: Sequence[Hit], settled: set[int]) -> Iterator[_Gap]:
        recording, sizes = self._recording, self._sizes
        ends = Hit(-1, 0, 0, 0.0), Hit(len(sizes), recording.frames, recording.frames, 0.0)
        margin = recording.to_frames(_MARGIN)
        for before, after in pairwise([ends[0], *anchors, ends[1]]):
            missing = range(before.piece + 1, after.piece)
            pieces = sorted({*missing[:_EDGE_PIECES], *missing[-_EDGE_PIECES:]})
            longest = min(_SECONDS + _SECONDS_A_PHONE * sum(sizes[p] for p in pieces), _LONGEST)
            frames = after.start - before.end
            if settled.issuperset(pieces) or not 0 < frames <= recording.to_frames(longest):
                continue
            start, end = max(before.end - margin, 0), min(after.start + margin, recording.frames)
            ratios = self._spotter.ratios(recording.features(start, end))
            if self._spotter.speech(ratios).sum() >= recording.to_frames(_LEAST_SPEECH):
                yield _Gap(pieces, start, ratios)

    def _search(self, gap: _Gap, bonus: float) -> Iterator[tuple[Hit, float]]:
        spotter, search = self._spotter.with_bonus(bonus), (gap.ratios, gap.start)
        chain, beam = Chain(self._settings.jump_cost / 2, gap.pieces[0]), self._settings.beam
        for piece in gap.pieces:
            finds = spotter.spot(piece, *search, beam, 0.0)
            chain.add(spotter.trimmed(find, *search, beam) for find in finds)
        return ((find, bonus) for find in chain.best())
