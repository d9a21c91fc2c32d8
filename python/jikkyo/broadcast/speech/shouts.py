"""Telling a short call of the announcer's from a shout in the crowd.

A shout is a voice, so it passes for speech, and the decoder finds a word such as "ball" in it. But
shouts are short. A mixture fitted to everything outside the long utterances learns them, and then
explains a shout about as well as its words do, and the announcer much worse. An acoustic model
that is not generative cannot be compared with a mixture, so one fitted to the long utterances
stands in for its words.
"""

from collections.abc import Callable, Sequence

import numpy as np

from jikkyo.base.arrays import Bools, Float32
from jikkyo.base.spool import Spool
from jikkyo.broadcast.speech.crowd import fit_mixture, log_likelihoods, mixture_features
from jikkyo.broadcast.speech.segments import Segment
from jikkyo.features.mfcc import MfccSettings
from jikkyo.features.silence import muted_frames
from jikkyo.kaldi.model import Gmms
from jikkyo.recognition.acoustic_model import Generative
from jikkyo.recognition.utterances import DecodedUtterance, UtteranceDecoder

_SURELY_SPEECH, _LONGEST_SHOUT = 1.5, 2.5  # seconds
_ENOUGH_SPEECH = 60.0  # seconds of long utterances
_CLEAN = 15.0  # dB, as `estimate_snr` hears it
_MOST_FRAMES, _FRAMES_A_GAUSSIAN, _MOST_GAUSSIANS = 30_000, 200, 128
_CLEAR_LEAD, _TELLING_LEAD = 2.0, 4.0  # nats a frame by which words beat the background
_QUIET_TO_ROWDY = 0.05, 0.3  # shares of short utterances without a clear lead


def long_utterances(segments: Sequence[Segment]) -> list[Segment]:
    """The segments too long to be shouts, or none if they are too few to judge by."""
    found = [each for each in segments if each.seconds >= _SURELY_SPEECH]
    return found if sum(each.seconds for each in found) >= _ENOUGH_SPEECH else []


def _has_crowd(speech: Sequence[Segment]) -> bool:
    """In a clean recording, a short utterance in another voice is somebody meant to be heard."""
    return bool(speech) and float(np.median([each.raw.snr for each in speech])) < _CLEAN


class RecordingCepstra:
    """The cepstra of a whole recording, kept on disk until its utterances are known."""

    def __init__(self, spool: Spool, mfcc: MfccSettings) -> None:
        self._spool, self._mfcc, self.frame_shift = spool, mfcc, mfcc.frame_shift
        self._muted = [np.zeros(0, np.bool_)]
        self._blocks: list[tuple[int, slice]] = []
        self._frames = 0

    def add(self, cepstra: Float32) -> None:
        if len(cepstra):
            frames = slice(self._frames, self._frames + len(cepstra))
            self._blocks.append((self._spool.add([cepstra]), frames))
            self._muted.append(muted_frames(cepstra, self._mfcc))
            self._frames = frames.stop

    def fit(
        self,
        speech: Sequence[Segment],
        features: Callable[[Float32], Float32],
        inside: bool = False,
    ) -> Gmms | None:
        """A mixture for the `features` outside `speech`, or inside it. None without a crowd."""
        wanted = np.full(self._frames, not inside)
        for segment in speech:
            first, last = (round(time / self.frame_shift) for time in (segment.start, segment.end))
            wanted[first:last] = inside
        wanted &= ~np.concatenate(self._muted)
        count = int(wanted.sum())
        if not _has_crowd(speech) or count < _FRAMES_A_GAUSSIAN:
            return None
        chosen = np.zeros_like(wanted)
        chosen[np.flatnonzero(wanted)[:: max(count // _MOST_FRAMES, 1)]] = True
        parts = [features(*self._spool.read(at))[chosen[frames]] for at, frames in self._blocks]
        return fit_mixture(np.concatenate(parts), _FRAMES_A_GAUSSIAN, _MOST_GAUSSIANS)


class ShoutScorer:
    """Measures how much better an utterance's words explain it than the recording's background."""

    def __init__(
        self,
        decoder: UtteranceDecoder,
        recording: RecordingCepstra,
        speech: Sequence[Segment],
        normalise: Callable[[Float32], Float32],
    ) -> None:
        """`speech` is surely the announcer's, and `normalise` takes the recording's raw cepstra."""
        self._decoder, self._model = decoder, decoder.models[0]
        self._cepstra_a_frame = decoder.frame_shift / recording.frame_shift

        def features(cepstra: Float32) -> Float32:
            return mixture_features(self._model, normalise(cepstra))

        self._background, self._announcer = recording.fit(speech, features), None
        if not isinstance(self._model, Generative):
            self._announcer = recording.fit(speech, features, inside=True)

    def lead(self, decoded: DecodedUtterance) -> float:
        """In nats a frame, over the frames in words. It is 0 where there is no crowd."""
        if self._background is None or not decoded.is_speech:
            return 0.0
        frames, pdfs = self._decoder.word_frames(decoded)
        features = mixture_features(self._model, decoded.speech.features)
        spoken = features.take((frames * self._cepstra_a_frame).astype(int), axis=0, mode="clip")
        if self._announcer:
            as_speech = log_likelihoods(self._announcer, spoken)
        else:
            as_speech = self._decoder.models[decoded.is_excited].scorer.at(features, frames, pdfs)
        lead = as_speech - log_likelihoods(self._background, spoken)
        return float(lead.sum()) / max(len(frames), 1)


def are_shouts(seconds: Sequence[float], leads: Sequence[float], threshold: float = 0.0) -> Bools:
    """Which utterances are shouts, given each one's length and `ShoutScorer.lead`.

    None is, where the background explains the long ones well too.
    """
    lengths, lead = np.array(seconds), np.array(leads)
    of_speech = lead[lengths >= _SURELY_SPEECH]
    if not len(of_speech) or np.median(of_speech) < _TELLING_LEAD:
        return np.zeros(len(lengths), np.bool_)
    is_short = lengths < _LONGEST_SHOUT
    # Where few are doubtful the crowd hardly shouts, and those few are likelier to be faint calls.
    doubtful = (is_short & (lead < _CLEAR_LEAD)).sum() / max(is_short.sum(), 1)
    return is_short & (lead < np.interp(doubtful, _QUIET_TO_ROWDY, (0, _CLEAR_LEAD)) + threshold)
