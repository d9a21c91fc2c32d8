"""Long-term average spectra, and the bandwidth that they show."""

import logging

import numpy as np

from jikkyo.base.arrays import Float32, Float64
from jikkyo.features.audio import Source, read_excerpts

log = logging.getLogger(__name__)

_SIZE = 512
_EMPTY_BAND = 45.0  # dB under the mean level from 300 to 3400 Hz
_NARROW = 0.75  # of the model's band


def long_term_spectrum(samples: Float32, rate: int) -> tuple[Float64, Float64]:
    """Frequencies in Hz, and the mean power density at each in dB (full scale) per Hz."""
    padded = np.pad(samples, (0, max(0, _SIZE - len(samples))))
    frames = np.lib.stride_tricks.sliding_window_view(padded, _SIZE)[:: _SIZE // 2]
    window = np.blackman(_SIZE)  # low side lobes, so that an empty band looks empty
    power = np.zeros(_SIZE // 2 + 1)
    for first in range(0, len(frames), 1024):
        power += np.square(np.abs(np.fft.rfft(frames[first : first + 1024] * window))).sum(axis=0)
    density = 2 * power / (len(frames) * rate * np.square(window).sum())
    return np.fft.rfftfreq(_SIZE, 1 / rate).astype(np.float64), 10 * np.log10(density + 1e-20)


def bandwidth(samples: Float32, rate: int) -> float:
    """The highest frequency that carries anything. Silence counts as full band."""
    hertz, level = long_term_spectrum(samples, rate)
    speech = level[(hertz >= 300) & (hertz <= 3400)].mean()
    return float(hertz[level > speech - _EMPTY_BAND].max())


def warn_if_narrow(source: Source, rate: int, samples: Float32 | None = None) -> bool:
    """Warn when audio has much less bandwidth than a model that works at `rate` hears.

    If its `samples` are in hand, `source` is only a name.
    """
    found = bandwidth(read_excerpts(source, rate) if samples is None else samples, rate)
    narrow = found < _NARROW * rate / 2
    if narrow:
        log.warning(
            "%s: the audio stops at about %.1f kHz and the model listens up to %.1f kHz; "
            "expect more errors, or train at a lower sample_rate",
            source,
            found / 1000,
            rate / 2000,
        )
    return narrow
