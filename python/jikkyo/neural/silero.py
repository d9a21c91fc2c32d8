"""The Silero speech detector, which faster-whisper carries, run on a stream."""

import numpy as np
from faster_whisper.vad import get_vad_model
from numpy.lib.stride_tricks import sliding_window_view

from jikkyo.base.arrays import Float32

FRAME = 512  # samples at 16 kHz
_CONTEXT = 64  # samples before each frame
_QUIET, _MOST_GAIN = 0.02, 100.0  # audio that stays under this RMS is amplified up to it
_FADING = 0.9995  # of the loudest level, each frame: about 8 dB a minute
_SECOND, _FORGET_AFTER, _MAYBE_SPEECH = 32, 96, 0.15  # frames; a probability
_NO_MEMORY = [np.zeros((1, 1, 128), np.float32)] * 2


class Silero:
    """The size of the blocks does not matter."""

    def __init__(self) -> None:
        # faster-whisper's own call starts the network afresh, so it cannot follow a stream.
        self._session = get_vad_model().session
        self._memory, self._frames, self._last_heard = _NO_MEMORY, 0, 0
        self._samples = np.zeros(_CONTEXT, np.float32)
        self._loudest = 0.0

    def push(self, samples: Float32) -> Float32:
        """The probability of speech in each frame that these samples complete."""
        signal = np.concatenate([self._samples, samples])
        count = (len(signal) - _CONTEXT) // FRAME
        self._samples = signal[count * FRAME :]
        if not count:
            return np.zeros(0, np.float32)
        frames = sliding_window_view(signal, _CONTEXT + FRAME)[::FRAME].copy()
        for frame, level in zip(frames, frames.std(axis=1).tolist(), strict=True):
            self._loudest = max(level, self._loudest * _FADING, _QUIET / _MOST_GAIN)
            frame *= max(_QUIET / self._loudest, 1.0)
        seconds = np.split(frames, range(_SECOND - self._frames % _SECOND, count, _SECOND))
        return np.concatenate(list(map(self._run, seconds)))

    def _run(self, frames: Float32) -> Float32:
        inputs = dict(zip(("input", "h", "c"), (frames, *self._memory), strict=True))
        chances, *self._memory = self._session.run(None, inputs)
        if len(speech := np.flatnonzero(chances > _MAYBE_SPEECH)):
            self._last_heard = self._frames + int(speech[-1])
        self._frames += len(frames)
        # A long stretch of crowd leaves the network deaf to the next calls, unless it forgets.
        if self._frames % _SECOND == 0 and self._frames - self._last_heard >= _FORGET_AFTER:
            self._memory, self._last_heard = _NO_MEMORY, self._frames
        return chances.ravel()
