"""Kaldi's MFCCs (Davis and Mermelstein, 1980; Povey et al., 2011), a block of frames at a time.

Each frame loses its mean, is pre-emphasised and windowed. Then, with P its power spectrum,
cepstra = lifter * DCT(log(mel P)). The tests hold this to Kaldi's own output.
"""

from functools import cache
from typing import Literal, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from jikkyo.base.arrays import Float32, Float64
from jikkyo.base.settings import Settings

_FULL_SCALE = 32768  # Kaldi computes on 16-bit sample values
_FLOOR = np.finfo(np.float32).eps
_BLOCK = 128  # frames; a block's spectra stay in the processor's cache
_DITHER_PERIOD = 65521  # a prime, so that frames do not meet the same noise again


class MfccSettings(Settings):
    """The names are Kaldi's. Column 0 of the result is C0, or log energy with `use_energy`."""

    sample_rate: int = Field(16000, ge=4000, le=192000)
    frame_length_ms: float = Field(25.0, ge=5, le=100)
    frame_shift_ms: float = Field(10.0, ge=1, le=100)
    window: Literal["povey", "hamming", "hanning", "rectangular"] = "povey"
    preemphasis: float = Field(0.97, ge=0, le=1)
    num_ceps: int = Field(13, ge=1)
    num_mel_bins: int = Field(23, ge=3, le=256)
    low_freq: float = Field(20.0, ge=0)
    high_freq: float = 0.0  # zero or less counts down from half the sample rate
    cepstral_lifter: float = Field(22.0, ge=0)
    use_energy: bool = False
    dither: float = Field(1.0, ge=0, le=1000)  # in steps of a 16-bit sample

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.num_ceps > self.num_mel_bins:
            raise ValueError("num_ceps cannot exceed num_mel_bins")
        if self.frame_shift_ms > self.frame_length_ms:
            raise ValueError("frame_shift_ms cannot exceed frame_length_ms")
        if not self.low_freq < self.top_frequency <= self.sample_rate / 2:
            raise ValueError("high_freq must lie between low_freq and half the sample rate")
        if not _mel_filters(self).any(axis=0).all():
            raise ValueError("some mel bins are empty: lower num_mel_bins or lengthen the frame")
        return self

    @property
    def window_samples(self) -> int:
        return int(self.sample_rate * self.frame_length_ms / 1000)

    @property
    def shift_samples(self) -> int:
        return int(self.sample_rate * self.frame_shift_ms / 1000)

    @property
    def frame_shift(self) -> float:
        """Seconds from one frame to the next."""
        return self.shift_samples / self.sample_rate

    @property
    def top_frequency(self) -> float:
        return self.high_freq if self.high_freq > 0 else self.sample_rate / 2 + self.high_freq

    def num_frames(self, samples: int) -> int:
        return max(0, 1 + (samples - self.window_samples) // self.shift_samples)

    def kaldi_config(self) -> str:
        """The `mfcc.conf` with which Kaldi computes the same features."""
        options = {
            "sample-frequency": self.sample_rate,
            "frame-length": self.frame_length_ms,
            "frame-shift": self.frame_shift_ms,
            "window-type": self.window,
            "preemphasis-coefficient": self.preemphasis,
            "num-ceps": self.num_ceps,
            "num-mel-bins": self.num_mel_bins,
            "low-freq": self.low_freq,
            "high-freq": self.high_freq,
            "cepstral-lifter": self.cepstral_lifter,
            "use-energy": str(self.use_energy).lower(),
            "dither": self.dither,
        }
        return "".join(f"--{name}={value}\n" for name, value in options.items())


def compute_mfcc(samples: Float32, settings: MfccSettings, seed: int = 0) -> Float32:
    """(samples,) in [-1, 1] to (frames, num_ceps). Audio shorter than a window has no frames."""
    return MfccStream(settings, seed).push(samples)


class MfccStream:
    """MFCCs of audio that arrives in blocks. Where the blocks are cut makes no difference."""

    def __init__(self, settings: MfccSettings, seed: int = 0) -> None:
        self._settings = settings
        self._pending = np.zeros(0, np.float32)
        self._dither_position = seed * 7919 % _DITHER_PERIOD

    def push(self, samples: Float32) -> Float32:
        """The frames that these samples complete."""
        settings = self._settings
        signal = np.concatenate([self._pending, self._dithered(samples)])
        count = settings.num_frames(len(signal))
        self._pending = signal[count * settings.shift_samples :].copy()
        cepstra = np.empty((count, settings.num_ceps), np.float32)
        if count:
            frames = sliding_window_view(signal, settings.window_samples)[:: settings.shift_samples]
            for first in range(0, count, _BLOCK):
                cepstra[first : first + _BLOCK] = _cepstra(frames[first : first + _BLOCK], settings)
        return cepstra

    def _dithered(self, samples: Float32) -> Float32:
        scaled = np.asarray(samples, np.float32) * np.float32(_FULL_SCALE)
        if self._settings.dither:
            noise = np.resize(np.roll(_dither_noise(), -self._dither_position), len(scaled))
            scaled += np.float32(self._settings.dither) * noise
            self._dither_position = (self._dither_position + len(scaled)) % _DITHER_PERIOD
        return scaled


def _cepstra(frames: Float32, settings: MfccSettings) -> Float32:
    from scipy.fft import rfft  # several times NumPy's speed on a batch of float32 frames

    window, filters, transform = _constants(settings)
    centred = frames - frames.mean(axis=1, keepdims=True)
    padded = np.zeros((len(frames), _fft_size(settings)), np.float32)
    shaped = padded[:, : len(window)]
    np.multiply(centred[:, :-1], -settings.preemphasis, out=shaped[:, 1:])
    shaped[:, 0] = -settings.preemphasis * centred[:, 0]
    shaped += centred
    shaped *= window
    spectrum = rfft(padded)
    power = spectrum.real**2 + spectrum.imag**2
    cepstra = np.log(np.maximum(power @ filters, _FLOOR)) @ transform
    if settings.use_energy:
        cepstra[:, 0] = np.log(np.maximum(np.vecdot(centred, centred), _FLOOR))
    return cepstra


@cache
def _dither_noise() -> Float32:
    return np.random.default_rng(0).standard_normal(_DITHER_PERIOD, np.float32)


@cache
def _constants(settings: MfccSettings) -> tuple[Float32, ...]:
    parts = _window(settings), _mel_filters(settings), liftered_dct(settings)
    return tuple(part.astype(np.float32) for part in parts)


def _fft_size(settings: MfccSettings) -> int:
    return 1 << (settings.window_samples - 1).bit_length()


def _window(settings: MfccSettings) -> Float64:
    size = settings.window_samples
    if settings.window == "hamming":
        return np.hamming(size).astype(np.float64)
    exponent = {"povey": 0.85, "hanning": 1.0, "rectangular": 0.0}[settings.window]
    return np.abs(np.hanning(size)).astype(np.float64) ** exponent


def _mel(hertz: ArrayLike) -> Float64:
    return 1127 * np.log1p(np.asarray(hertz) / 700)


def _mel_filters(settings: MfccSettings) -> Float64:
    """(spectrum bins, mel bins): triangles that are evenly spaced on the mel scale."""
    low, high = _mel([settings.low_freq, settings.top_frequency])
    edges, step = np.linspace(low, high, settings.num_mel_bins + 2, retstep=True)
    bins = _mel(np.fft.rfftfreq(_fft_size(settings), 1 / settings.sample_rate))
    return np.maximum(0, 1 - np.abs(bins[:, None] - edges[1:-1]) / step)


def liftered_dct(settings: MfccSettings) -> Float64:
    """(mel bins, cepstra): the orthonormal DCT-II, each column scaled by its lifter weight."""
    size, order = settings.num_mel_bins, np.arange(settings.num_ceps)
    dct = np.sqrt(2 / size) * np.cos(np.pi / size * np.outer(np.arange(size) + 0.5, order))
    dct[:, 0] = np.sqrt(1 / size)
    if lifter := settings.cepstral_lifter:
        dct *= 1 + lifter / 2 * np.sin(np.pi * order / lifter)
    return dct
