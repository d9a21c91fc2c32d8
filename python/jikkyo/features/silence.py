"""Digital silence: a mute, padding or lost packets. It says nothing of the crowd or the voice."""

from functools import cache

import numpy as np

from jikkyo.base.arrays import Bools, Float32, Int64
from jikkyo.features.mfcc import MfccSettings, compute_mfcc, liftered_dct

_LAST_BIT = 2.0**-15
_AUDIBLE = 2.0  # nats of power above silence
_FADE = 0.05  # seconds on each side, over which a window and a lossy codec smear the edge


def muted_frames(cepstra: Float32, settings: MfccSettings) -> Bools:
    """Which raw (frames, cepstra) hold no more than 16-bit audio's last bit, or border on such."""
    is_silent = cepstra[:, 0] <= _silence(settings)[:, 0].max()
    reach = round(_FADE / settings.frame_shift)
    so_far = np.cumsum(np.pad(is_silent, (reach + 1, reach)))
    return so_far[2 * reach + 1 :] > so_far[: len(cepstra)]


def empty_bands(cepstra: Float32, settings: MfccSettings) -> Int64:
    """How many of each raw frame's top mel bins a codec or a low rate has left silent."""
    above = (cepstra - _silence(settings).mean(axis=0)) @ _to_log_mel(settings)
    return np.cumprod(above[:, ::-1] < _AUDIBLE, axis=1).sum(axis=1)


@cache
def _silence(settings: MfccSettings) -> Float32:
    noise = np.random.default_rng(1).normal(0, _LAST_BIT, settings.sample_rate)
    return compute_mfcc(noise.astype(np.float32), settings)


@cache
def _to_log_mel(settings: MfccSettings) -> Float32:
    """With `use_energy`, column 0 is not C0, and the result's level is only rough."""
    return np.linalg.pinv(liftered_dct(settings)).astype(np.float32)
