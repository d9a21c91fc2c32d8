"""Signal-to-noise ratio: estimated from the audio alone, or set by adding noise."""

import numpy as np

from jikkyo.base.arrays import Float32

_FRAME = 0.016  # seconds
_NOISE_SHARE = 0.3
_QUANTISATION_POWER = 2.0**-30 / 12  # of 16-bit audio; digital silence counts as this loud


def estimate_snr(samples: Float32, rate: int) -> float:
    """10 log10 of the mean power of the loudest 70% of frames over that of the other 30%.

    This is the football paper's measure. It is never negative, and reads above the true
    ratio in heavy noise, since the loud frames hold noise too. Silence gives 0.
    """
    size = round(_FRAME * rate)
    count = len(samples) // size
    if count < 2:
        return 0.0
    frames = samples[: count * size].reshape(count, size)
    power = np.sort(frames.var(axis=1, dtype=np.float64)) + _QUANTISATION_POWER
    quiet = max(1, round(_NOISE_SHARE * count))
    return max(0.0, float(10 * np.log10(power[quiet:].mean() / power[:quiet].mean())))


def add_noise(samples: Float32, noise: Float32, snr: float, seed: int) -> Float32:
    """Mix in a random stretch of `noise`, `snr` dB below the mean power of all of `samples`."""
    if not len(samples):
        return samples
    first = np.random.default_rng(seed).integers(len(noise))
    stretch = np.take(noise, np.arange(first, first + len(samples)), mode="wrap")
    ratio = samples.var(dtype=np.float64) / (stretch.var(dtype=np.float64) + _QUANTISATION_POWER)
    return samples + np.float32(np.sqrt(ratio / 10 ** (snr / 10))) * stretch
