"""Following a script through a recording of any length, a window at a time."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.captions.chain import Chain
from jikkyo.captions.recording import Recording
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.spotting import Hit, PieceSpotter

_HOP, _OVERLAP = 60.0, 15.0  # seconds; a piece must fit in the overlap
_STEPS = ((1, 12.0), (4, 25.0))  # pieces and seconds to try next, before a wide search
_PHONES_AHEAD, _PHONES_BEHIND = 1000, 300  # of the last piece found, in a wide search
_SURE_SHARE = 0.25  # of a good score for each phone
_PROBE_BEAM = 0.35  # of the beam
_PROBES, _PROBE_HITS = 250, 3  # pieces a window; a longer script is probed in turns
_WELL_COVERED = 0.4  # of a window's speech, by sure finds
_LEAST_SPEECH = 0.5  # seconds
_FINDS_A_PIECE = 12  # in one search
_NOWHERE = Hit(-1, 0, 0, 0.0)


def locate(
    recording: Recording,
    spotter: PieceSpotter,
    sizes: Sequence[int],
    settings: SyncSettings,
    progress: Callable[[float], None],
) -> list[Hit]:
    """Where the pieces, of `sizes` phones, were spoken, in order. Those not found are left out.

    The search goes on from the last sure find, and widens when that fails: to the next few
    pieces, to all that are near, then to the whole script with a narrow beam. It only gathers
    finds, and the chain chooses among them at the end, so no wrong turn is final.
    """
    windows = _WindowSearch(recording, spotter, sizes, settings)
    hop, overlap = recording.to_frames(_HOP), recording.to_frames(_OVERLAP)
    shared = spotter.ratios(recording.features(0, min(overlap, recording.frames)))
    for turn, start in enumerate(range(0, max(recording.frames - overlap, 1), hop)):
        end = min(start + hop + overlap, recording.frames)
        fresh = recording.features(start + shared.shape[1], end)
        ratios = np.hstack([shared, spotter.ratios(fresh)])
        shared = ratios[:, hop:]
        windows.search(ratios, start, turn, end if end == recording.frames else end - overlap)
        progress(end / recording.frames)
    return windows.chain.best()


class _WindowSearch:
    def __init__(
        self,
        recording: Recording,
        spotter: PieceSpotter,
        sizes: Sequence[int],
        settings: SyncSettings,
    ) -> None:
        self.chain = Chain(settings.jump_cost)
        self._to_frames, self._spotter, self._settings = recording.to_frames, spotter, settings
        self._sizes, self._places = np.array(sizes), np.cumsum([0, *sizes])
        self._ratios, self._offset = np.empty((0, 0), np.float32), 0
        self._searched_widely: set[int] = set()

    def search(self, ratios: Float32, offset: int, turn: int, until: int) -> None:
        """Gather the pieces that begin before `until`, in ratios that begin at `offset`."""
        self._ratios, self._offset, self._searched_widely = ratios, offset, set()
        speech = self._spotter.speech(ratios)
        if speech.sum() < self._to_frames(_LEAST_SPEECH):
            return
        reached = self._follow(until)
        spans = ((max(f.start - offset, 0), max(f.end - offset, 0)) for f in self._sure())
        covered = sum(speech[start:end].sum() for start, end in spans)
        left = speech[max(reached - offset, 0) : until - offset].sum()
        if left > self._to_frames(_OVERLAP) / 2 or covered < _WELL_COVERED * speech.sum():
            self._probe(turn, 0 if covered < _WELL_COVERED * speech.sum() else reached - offset)
            self._follow(until)

    def _follow(self, until: int) -> int:
        """Returns the frame up to which the script has been found."""
        step, furthest = 0, -1
        while True:
            earlier, last = [_NOWHERE, _NOWHERE, *self._sure()][-2:]
            step, furthest = 0 if last.end > furthest else step + 1, max(last.end, furthest)
            if last.end >= until or step > len(_STEPS):
                return last.end
            if step == len(_STEPS):
                self._search_widely(max(last.piece, 0), _PHONES_BEHIND)
                continue
            # The last piece again, as the search may have cut it short, and from before it, as
            # it may have been taken for a later line that sounds the same.
            count, seconds = _STEPS[step]
            pieces = range(max(last.piece, 0), min(last.piece + 1 + count, len(self._sizes)))
            end = max(last.end, self._offset) + self._to_frames(seconds)
            self._gather(pieces, min(earlier.end, last.start), end)

    def _search_widely(self, piece: int, behind: int) -> None:
        place = self._places[piece]
        low, high = np.searchsorted(self._places, [place - behind, place + _PHONES_AHEAD])
        pieces = set(range(low, min(high + 1, len(self._sizes)))) - self._searched_widely
        self._searched_widely |= pieces
        self._gather(sorted(pieces), self._offset, self._offset + self._ratios.shape[1])

    def _probe(self, turn: int, first: int) -> None:
        beam, least = _PROBE_BEAM * self._settings.beam, self._settings.jump_cost / 2
        stride = 1 + len(self._sizes) // _PROBES
        pieces = set(range(turn % stride, len(self._sizes), stride)) - self._searched_widely
        search = self._ratios, self._offset, beam, least, slice(max(first, 0), None)
        hits = [find for piece in sorted(pieces) for find in self._spotter.spot(piece, *search)]
        for hit in sorted(hits, key=lambda find: -find.score)[:_PROBE_HITS]:
            self._search_widely(hit.piece, _PHONES_AHEAD)

    def _gather(self, pieces: Iterable[int], start: int, end: int) -> None:
        beam, least = self._settings.beam, -self._settings.jump_cost / 4
        frames = slice(max(start - self._offset, 0), end - self._offset)
        spot = self._spotter.spot
        found = (spot(piece, self._ratios, self._offset, beam, least, frames) for piece in pieces)
        best = (find for finds in found for find in finds[:_FINDS_A_PIECE])
        self.chain.add(self._spotter.trimmed(f, self._ratios, self._offset, beam) for f in best)

    def _sure(self) -> list[Hit]:
        """The latest finds that score too well, alone and for their length, to be chance."""
        path = [f for f in self.chain.best(100) if f.score > self._settings.jump_cost / 2]
        rates = [find.score / self._sizes[find.piece] for find in path]
        least = _SURE_SHARE * np.quantile(rates or [0], 0.75)
        return [find for find, rate in zip(path, rates, strict=True) if rate >= least]
