"""Copies of speech at random speeds, in random noise and cut short, for a network to learn from."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.fft import irfft, next_fast_len, rfft

from jikkyo.base.arrays import Float32
from jikkyo.base.settings import Settings
from jikkyo.features.audio import change_speed
from jikkyo.features.snr import add_noise

_Speed = Annotated[float, Field(ge=0.5, le=2)]
_Decibels = Annotated[float, Field(ge=-30, le=100)]
_Seconds = Annotated[float, Field(ge=0.2, le=30)]

_NOISE_SPEEDS = 0.7, 1.4
_NOISE_COLOUR, _BANDS = 6.0, 8  # dB, the spread of the gains of so many bands


class Perturbation(Settings):
    """How one copy differs from the recordings. Each utterance draws a value from each range."""

    speed: tuple[_Speed, _Speed] = (1.0, 1.0)
    snr: tuple[_Decibels, _Decibels] | None = None  # of a crowd, whose speed and colour vary too
    colour: float = Field(0.0, ge=0, le=20)  # dB by which bands are raised or lowered at random
    excerpts: tuple[_Seconds, _Seconds] | None = None  # cut into pieces as short as a call

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if any(low > high for low, high in filter(None, (self.speed, self.snr, self.excerpts))):
            raise ValueError("give each range as [lowest, highest]")
        return self


class Excerpt(NamedTuple):
    """Perturbed speech. Its time t is `start` + `speed` t in the original, in seconds."""

    samples: Float32
    start: float
    speed: float


def perturb(
    samples: Float32,
    rate: int,
    settings: Perturbation,
    noise: Float32 | None,
    random: np.random.Generator,
) -> Iterator[Excerpt]:
    """One copy of an utterance, whole or in pieces. `noise` is needed if there is an SNR."""
    if not len(samples):
        return
    speed = round(random.uniform(*settings.speed), 2)
    samples = _coloured(change_speed(samples, speed), settings.colour, random)
    if settings.snr and noise is not None:
        pace = round(random.uniform(*_NOISE_SPEEDS), 2)
        places = random.integers(len(noise)) + np.arange(round(pace * len(samples)) + rate)
        crowd = _coloured(
            change_speed(noise.take(places, mode="wrap"), pace), _NOISE_COLOUR, random
        )
        samples = add_noise(samples, crowd, random.uniform(*settings.snr), seed=0)
    first, (shortest, longest) = 0, settings.excerpts or (len(samples), len(samples))
    while first < len(samples):
        last = first + round(rate * random.uniform(shortest, longest))
        last = len(samples) if last + rate * shortest > len(samples) else last
        yield Excerpt(samples[first:last], speed * first / rate, speed)
        first = last


def _coloured(samples: Float32, decibels: float, random: np.random.Generator) -> Float32:
    """Through a smooth random filter, as another microphone or stand would give."""
    if not decibels:
        return samples
    size = next_fast_len(len(samples), real=True)
    spectrum = rfft(samples, size)
    bands = np.sqrt(np.linspace(0, 1, len(spectrum))) * (_BANDS - 1)  # narrower at the low end
    gains = np.interp(bands, range(_BANDS), decibels * random.normal(size=_BANDS))
    return irfft(spectrum * 10 ** (gains / 20), size)[: len(samples)].astype(np.float32)
