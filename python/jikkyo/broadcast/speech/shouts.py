"""Telling a short call of the announcer's from a shout in the crowd.

A shout is a voice, so it passes for speech, and the decoder finds a word such as "ball" in it. But
shouts are short. A mixture fitted to everything outside the long utterances learns them, and then
explains a shout about as well as its words do, and the announcer much worse.
"""

from collections.abc import Callable, Sequence

import numpy as np

from jikkyo.base.arrays import Bools, Float32
from jikkyo.broadcast.speech.crowd import fit_mixture, log_likelihoods
from jikkyo.broadcast.speech.segments import Segment
from jikkyo.broadcast.spool import Spool
from jikkyo.kaldi.model import Gmms

_SURELY_SPEECH, _LONGEST_SHOUT = 1.5, 2.5  # seconds
_ENOUGH_SPEECH = 60.0  # seconds of long utterances
_CLEAN = 15.0  # dB, as `estimate_snr` hears it
_MOST_FRAMES, _FRAMES_A_GAUSSIAN, _MOST_GAUSSIANS = 30_000, 200, 128
_CLEAR_LEAD, _TELLING_LEAD = 2.0, 4.0  # nats a frame by which words beat the background
_QUIET_TO_ROWDY = 0.05, 0.3  # shares of short utterances without a clear lead


def long_utterances(segments: Sequence[Segment]) -> list[Segment]:
    """Those that are surely the announcer's, or none if they are too few to judge by."""
    found = [each for each in segments if each.seconds >= _SURELY_SPEECH]
    return found if sum(each.seconds for each in found) >= _ENOUGH_SPEECH else []


def _has_crowd(speech: Sequence[Segment]) -> bool:
    """In a clean recording, a short utterance in another voice is somebody meant to be heard."""
    return bool(speech) and float(np.median([each.raw.snr for each in speech])) < _CLEAN


class RecordingCepstra:
    """The cepstra of a whole recording, kept on disk until its utterances are known."""

    def __init__(self, spool: Spool, frame_shift: float) -> None:
        self._spool, self._frame_shift = spool, frame_shift
        self._blocks: list[tuple[int, slice]] = []
        self._frames = 0

    def add(self, cepstra: Float32) -> None:
        if len(cepstra):
            frames = slice(self._frames, self._frames + len(cepstra))
            self._blocks.append((self._spool.add([cepstra]), frames))
            self._frames = frames.stop

    def fit(self, speech: Sequence[Segment], features: Callable[[Float32], Float32]) -> Gmms | None:
        """A mixture for the `features` of what lies outside `speech`, if there is a crowd."""
        outside = np.ones(self._frames, np.bool_)
        for segment in speech:
            first, last = (round(time / self._frame_shift) for time in (segment.start, segment.end))
            outside[first:last] = False
        count = int(outside.sum())
        if not _has_crowd(speech) or count < _FRAMES_A_GAUSSIAN:
            return None
        chosen = np.zeros_like(outside)
        chosen[np.flatnonzero(outside)[:: max(count // _MOST_FRAMES, 1)]] = True
        parts = [features(*self._spool.read(at))[chosen[frames]] for at, frames in self._blocks]
        return fit_mixture(np.concatenate(parts), _FRAMES_A_GAUSSIAN, _MOST_GAUSSIANS)


def lead_over(background: Gmms, features: Float32, as_words: Float32) -> float:
    """Nats a frame by which the log-likelihoods `as_words` beat the background's."""
    return float((as_words - log_likelihoods(background, features)).sum()) / max(len(features), 1)


def are_shouts(seconds: Sequence[float], leads: Sequence[float], threshold: float = 0.0) -> Bools:
    """For each utterance. None is, where the background explains the long ones well too."""
    lengths, lead = np.array(seconds), np.array(leads)
    of_speech = lead[lengths >= _SURELY_SPEECH]
    if not len(of_speech) or np.median(of_speech) < _TELLING_LEAD:
        return np.zeros(len(lengths), np.bool_)
    is_short = lengths < _LONGEST_SHOUT
    # Where few are doubtful the crowd hardly shouts, and those few are likelier to be faint calls.
    doubtful = (is_short & (lead < _CLEAR_LEAD)).sum() / max(is_short.sum(), 1)
    return is_short & (lead < np.interp(doubtful, _QUIET_TO_ROWDY, (0, _CLEAR_LEAD)) + threshold)
