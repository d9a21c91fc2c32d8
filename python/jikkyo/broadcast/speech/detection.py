"""A score for speech in each 20 ms of a stream: general cues, corrected by knowing the crowd."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import uniform_filter1d

from jikkyo.base.arrays import Float32, Int64
from jikkyo.broadcast.speech.crowd import CrowdModel, CrowdModeller
from jikkyo.features.mfcc import MfccSettings, MfccStream
from jikkyo.features.silence import empty_bands, muted_frames
from jikkyo.features.voicing import STEP, Frames, Voicing

# In frames. The crowd is fitted anew after each period, to the audio that is remembered.
_MEMORY, _PERIOD, _LIVE_PERIOD = (round(seconds / STEP) for seconds in (180, 120, 10))
_SMOOTHING, _CONTEXT = 13, 16  # the second is within the cues' own delay
_NEUTRAL_EVIDENCE = 3.0  # nats that leave the cues' verdict as it is
_SAME_BANDWIDTH = 1  # mel bins. The crowd's model says nothing of a mute, or of another bandwidth.


class SpeechDetector:
    """Gives each 20 ms of a stream of samples a score, roughly the log odds of speech.

    Without a modeller, the score is that of the cues. The size of the blocks does not matter.

    Live, scores come half a second behind the audio, and use the crowd as it has been. Otherwise
    each period waits until it has been heard to its end.
    """

    def __init__(
        self,
        mfcc: MfccSettings,
        modeller: CrowdModeller | None,
        live: bool,
        on_cepstra: Callable[[Float32], None] | None = None,
    ) -> None:
        self._voicing, self._mfcc = Voicing(mfcc.sample_rate), MfccStream(mfcc)
        self._modeller, self._settings = modeller, mfcc
        self._on_cepstra = on_cepstra  # is given each new block of them
        self.step = self._voicing.step
        self._waits = modeller is not None and not live
        self._period = _PERIOD if self._waits else _LIVE_PERIOD
        self._cepstra_a_frame = self.step / mfcc.frame_shift
        self._crowd: CrowdModel | None = None
        self._empty_bands = 0  # in that crowd
        # What is remembered, from these frames of the recording on.
        self._first = self._first_cepstrum = 0
        self._cue = self._held = np.zeros(0, np.float32)
        self._cepstra = np.zeros((0, mfcc.num_ceps), np.float32)
        self._given = 0  # frames of the recording that have been scored

    def push(self, samples: Float32) -> Frames:
        cepstra = self._mfcc.push(samples)
        if self._on_cepstra:
            self._on_cepstra(cepstra)
        self._cepstra = np.concatenate([self._cepstra, cepstra])
        return self._advance(self._voicing.push(samples), is_last=False)

    def finish(self) -> Frames:
        return self._advance(self._voicing.finish(), is_last=True)

    def _advance(self, new: Frames, is_last: bool) -> Frames:
        self._cue = np.concatenate([self._cue, new.speech])
        self._held = np.concatenate([self._held, new.held])
        known, start = self._first + len(self._cue), self._given
        scores = [np.zeros(0, np.float32)]
        while self._given < known:
            period_end = (self._given // self._period + 1) * self._period
            end = min(period_end, known)
            if self._waits:
                if end < period_end and not is_last:
                    break
                self._fit(end)
            scores.append(self._score(self._given, end))
            if not self._waits and end == period_end:
                self._fit(end)
            self._given = end
        held = self._held[start - self._first : self._given - self._first]
        self._forget(self._given - _MEMORY)
        return Frames(np.concatenate(scores), held)

    def _fit(self, end: int) -> None:
        start = max(end - _MEMORY, 0)
        if self._modeller and len(self._cepstra):
            cue = self._cue[start - self._first : end - self._first]
            cepstra, rows = self._cepstra_of(start, end)
            heard = ~muted_frames(cepstra, self._settings)[rows]
            empty = empty_bands(cepstra[rows], self._settings)
            usual = int(np.bincount(empty[heard], minlength=1).argmax())
            heard &= np.abs(empty - usual) <= _SAME_BANDWIDTH
            # Where the talk never stops, the last crowd is the best guess.
            if heard.any() and (crowd := self._modeller.fit(cepstra, rows[heard], cue[heard])):
                self._crowd, self._empty_bands = crowd, usual

    def _score(self, start: int, end: int) -> Float32:
        cue = self._cue[start - self._first : end - self._first]
        if not (self._modeller and self._crowd):
            return cue
        before = min(start, _CONTEXT)
        cepstra, rows = self._cepstra_of(start - before, end + _CONTEXT)
        evidence = self._modeller.evidence(self._crowd, cepstra, rows)
        empty = empty_bands(cepstra[rows], self._settings)
        evidence[np.abs(empty - self._empty_bands) > _SAME_BANDWIDTH] = _NEUTRAL_EVIDENCE
        evidence = uniform_filter1d(evidence, _SMOOTHING)
        return cue + evidence[before:-_CONTEXT] - _NEUTRAL_EVIDENCE

    def _cepstra_of(self, start: int, end: int) -> tuple[Float32, Int64]:
        """The cepstra that span these frames, and the row of each frame."""
        rows = (np.arange(start, end) * self._cepstra_a_frame).astype(np.int64)
        rows = np.minimum(rows - self._first_cepstrum, len(self._cepstra) - 1)
        return self._cepstra[rows[0] : rows[-1] + 1], rows - rows[0]

    def _forget(self, first: int) -> None:
        if first > self._first:
            frames, cepstrum = first - self._first, int(first * self._cepstra_a_frame)
            self._cue, self._held = self._cue[frames:], self._held[frames:]
            self._cepstra = self._cepstra[cepstrum - self._first_cepstrum :]
            self._first, self._first_cepstrum = first, cepstrum
