"""How a voice sounds, apart from its words, and how loud the crowd is behind it."""

from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, rfft

from jikkyo.base.arrays import Float32

RATE = 16_000
_WINDOW, _STEP, _PADDED = 640, 320, 1024  # samples; a bin is 15.6 Hz
_LOW, _HIGH = slice(5, 64), slice(64, 256)  # bins: 80 Hz to 1 kHz, and on to 4 kHz
_PITCH_BINS, _LAGS = 96, np.arange(RATE // 550, RATE // 65)
_SHORTER_LAG = 0.08  # favours the period over its multiples, for each octave
_VOICED, _LOUD = 0.45, 0.6  # autocorrelation; quantile of the frames' power
_CROWD_FRAMES, _SILENT = 25, 1e-9  # of `_WINDOW` samples, in a second; mean square


class Prosody(NamedTuple):
    pitch: float  # semitones above 1 Hz; NaN if nothing is voiced
    level: float  # dB
    effort: float  # dB of the band over 1 kHz against that below it: a raised voice is brighter


def measure_prosody(samples: Float32) -> Prosody:
    """Of the louder frames of one utterance at `RATE`, less the noise that its quietest show."""
    window = np.hanning(_WINDOW).astype(np.float32)
    frames = sliding_window_view(np.pad(samples, (0, _WINDOW)), _WINDOW)[: len(samples) : _STEP]
    power = np.abs(rfft(frames * window, _PADDED)) ** 2
    totals = power[:, _LOW.start : _HIGH.stop].sum(axis=1)
    noise = power[totals <= np.quantile(totals, 0.15)].mean(axis=0)
    loud = power[totals >= np.quantile(totals, _LOUD)]
    voice = np.maximum(loud - noise, 0.02 * loud) + _SILENT
    low, high = (voice[:, band].sum(axis=1) for band in (_LOW, _HIGH))
    level, effort = (float(10 * np.log10(np.median(x))) for x in (low + high, high / low))
    return Prosody(_pitch(voice, window), level, effort)


def _pitch(power: Float32, window: Float32) -> float:
    """The median, by autocorrelation over that of the window (Boersma, 1993)."""
    bins = np.arange(power.shape[1])
    correlation = irfft(np.sqrt(power) ** 1.4 * ((bins >= _LOW.start) & (bins < _PITCH_BINS)))
    taper = irfft(np.abs(rfft(window, _PADDED)) ** 2)
    strength = correlation[:, _LAGS] / correlation[:, :1] * (taper[0] / taper[_LAGS])
    best = (strength - _SHORTER_LAG * np.log2(_LAGS)).argmax(axis=1)
    lags = _LAGS[best[strength[np.arange(len(best)), best] > _VOICED]]
    return float(12 * np.log2(RATE / np.median(lags))) if len(lags) > 2 else np.nan


class CrowdLevels:
    """The level in dB of the quietest moments of each second, which is what lies under a voice."""

    def __init__(self) -> None:
        self._levels = array("f")
        self._rest = np.zeros(0, np.float32)

    def listening_to(self, blocks: Iterable[Float32]) -> Iterator[Float32]:
        """The same blocks, measured as they pass."""
        for block in blocks:
            self.push(block)
            yield block

    def push(self, samples: Float32) -> None:
        signal = np.concatenate([self._rest, samples])
        whole = len(signal) // RATE * RATE
        self._rest = signal[whole:]
        power = signal[:whole].reshape(-1, _CROWD_FRAMES, _WINDOW).var(axis=2)
        floor = np.sort(power, axis=1)[:, 1]
        self._levels.extend(10 * np.log10(np.where(floor > _SILENT, floor, np.nan)))

    def between(self, start: float, end: float) -> float:
        """The median over what has been heard of a span. Digital silence says nothing: NaN."""
        levels = np.array(self._levels[max(round(start), 0) : round(end) + 1])
        heard = levels[~np.isnan(levels)]
        return float(np.median(heard)) if len(heard) else np.nan
