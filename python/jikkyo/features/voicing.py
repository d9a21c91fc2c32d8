"""How much each 20 ms of audio sounds like one voice, whatever the level of the crowd behind it.

Three cues, none of which depends on loudness or needs an estimate of the noise:
- Bursts. A syllable lifts some band for a moment, where a crowd swells slowly. The cue is the
  height in dB of a band's level over its morphological opening (Serra, 1982), in the best band.
- Harmonics. The cue is the highest peak, at a voice's pitch, in the autocorrelation of the spectrum
  below 1 kHz divided by its envelope.
- Held notes, which tell music from speech: how like itself that fine structure was 0.1 s ago.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, rfft
from scipy.ndimage import grey_opening, uniform_filter1d

from jikkyo.base.arrays import Float32

STEP = 0.02  # seconds from one frame to the next
_WINDOW, _PADDED = 0.048, 0.064  # seconds; the second fixes a bin at 15.6 Hz for any sample rate
_BAND_EDGES = (6, 20, 36, 56, 80, 112, 152, 200, 256, 320, 400)  # bins: 94 Hz to 6.25 kHz
_PITCH_BINS, _NOTE_BINS, _ENVELOPE_BINS = 64, 128, 27
_LAGS, _PITCH_LAGS = 256, slice(7, 58)  # of 0.25 ms: 70 to 570 Hz
_FLOOR = 1e-5  # a little above the power of 16-bit rounding in one bin

_BLUR, _SYLLABLE, _SMOOTHING, _NOTE = 3, 21, 13, 5  # frames
_REACH = _BLUR // 2 + 2 * (_SYLLABLE // 2) + _SMOOTHING // 2  # frames on each side that count

# The score is 0 where both cues are at the top of what stadium noise reaches.
_CROWD_BURST, _CROWD_HARMONICS = 4.0, 0.245
_BURST_WEIGHT, _HARMONICS_WEIGHT = 3.0, 7.0


class Frames(NamedTuple):
    """Two scores for each 20 ms of audio."""

    speech: Float32  # roughly log odds
    held: Float32  # near 0 for noise and speech, and near 1 for a held note


class Voicing:
    """Scores audio as it arrives, half a second behind. The size of the blocks does not matter."""

    def __init__(self, rate: int) -> None:
        self._step, self._padded = round(STEP * rate), round(_PADDED * rate)
        self._window = np.hanning(round(_WINDOW * rate)).astype(np.float32)
        self._edges = [edge for edge in _BAND_EDGES if edge <= self._padded // 2]
        self.step = self._step / rate
        self._samples = np.zeros(
            (len(self._window) - self._step) // 2, np.float32
        )  # centres frames
        self._bands = np.zeros((0, len(self._edges) - 1), np.float32)
        self._fine = np.zeros((0, _NOTE_BINS), np.float32)
        self._given = 0  # of the frames in hand, those that are kept only as context

    def push(self, samples: Float32) -> Frames:
        signal = np.concatenate([self._samples, samples])
        count = max((len(signal) - len(self._window)) // self._step + 1, 0)
        self._samples = signal[count * self._step :]
        if count:
            self._analyse(sliding_window_view(signal, len(self._window))[:: self._step])
        return self._score(len(self._bands) - _REACH)

    def finish(self) -> Frames:
        return self._score(len(self._bands))

    def _analyse(self, frames: Float32) -> None:
        spectrum = rfft(frames * self._window, self._padded)[:, : self._edges[-1]]
        power = spectrum.real**2 + spectrum.imag**2 + np.float32(_FLOOR)
        bands = 10 * np.log10(np.add.reduceat(power, self._edges[:-1], axis=1))
        amplitude = np.sqrt(power[:, : _NOTE_BINS + _ENVELOPE_BINS])
        fine = (amplitude / uniform_filter1d(amplitude, _ENVELOPE_BINS) - 1)[:, :_NOTE_BINS]
        fine[:, : _BAND_EDGES[0] - 1] = 0  # hum and rumble
        fine = np.pad(fine, ((0, 0), (0, _NOTE_BINS - fine.shape[1])))
        self._bands = np.concatenate([self._bands, bands])
        self._fine = np.concatenate([self._fine, fine])

    def _score(self, end: int) -> Frames:
        if end <= self._given:
            return Frames(np.zeros(0, np.float32), np.zeros(0, np.float32))
        level = uniform_filter1d(self._bands, _BLUR, axis=0)
        bursts = (level - grey_opening(level, size=(_SYLLABLE, 1))).max(axis=1)
        lags = irfft(self._fine[:, :_PITCH_BINS], _LAGS)[:, _PITCH_LAGS]
        harmonics = lags.max(axis=1) * (_LAGS / 2 / _PITCH_BINS)
        speech = _BURST_WEIGHT * _log_ratio(bursts, _CROWD_BURST)
        speech += _HARMONICS_WEIGHT * _log_ratio(harmonics, _CROWD_HARMONICS)
        unit = self._fine / (np.linalg.norm(self._fine, axis=1, keepdims=True) + 1e-3)
        held = np.zeros(len(unit), np.float32)
        held[_NOTE:] = np.vecdot(unit[_NOTE:], unit[:-_NOTE])
        frames = Frames(speech[self._given : end], held[self._given : end])
        spent = max(end - _REACH, 0)
        self._bands, self._fine, self._given = self._bands[spent:], self._fine[spent:], end - spent
        return frames


def _log_ratio(cue: Float32, usual: float) -> Float32:
    return np.log(np.maximum(uniform_filter1d(cue, _SMOOTHING) / usual, 0.01))
