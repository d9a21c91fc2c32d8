"""Crowd noise: clips that are generated or recorded, woven into a bed of any length."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import soxr

from jikkyo.base.arrays import Float32, Float64
from jikkyo.base.errors import InputError
from jikkyo.features.audio import read_audio
from jikkyo.formats.games import AUDIO_SUFFIXES, is_content
from jikkyo.simulate.voices import SAMPLE_RATE

_LONGEST_CLIP = 300  # seconds read from a recording
_HOP = SAMPLE_RATE  # excerpts are two hops long and overlap by one
_SPEEDS = (0.9, 0.95, 1.0, 1.05, 1.1)
_OWNERS = ("train", "test", "dev")


def find_recordings(paths: Sequence[Path]) -> list[Path]:
    """The audio files among these paths, and those in the folders among them."""
    files: list[Path] = []
    for path in paths:
        if not path.exists():
            raise InputError("no such noise recording or folder", path)
        found = [path]
        if path.is_dir():
            found = sorted(
                p for p in filter(is_content, path.iterdir()) if p.suffix.lower() in AUDIO_SUFFIXES
            )
        if not found:
            raise InputError("this folder holds no audio files to use as noise", path)
        files += found
    return list(dict.fromkeys(file.resolve() for file in files))


def crowd_clips(recordings: Sequence[Path], split: str, seed: int) -> list[Float32]:
    """The clips that a split may use. Test shares none, and dev has some that training lacks.

    Clips are dealt in turn to train, test and dev. Fewer than three are each cut in three first.
    """
    owners = {"train", "dev"} if split == "dev" else {split}
    if not recordings:
        numbers = [n for n in range(9) if _OWNERS[n % 3] in owners]
        return [generate_crowd(12, np.random.default_rng([seed, n])) for n in numbers]
    clips = [_read_clip(path) for path in recordings]
    if len(clips) < 3:
        clips = [third for clip in clips for third in np.array_split(clip, 3)]
    return [clip for n, clip in enumerate(clips) if _OWNERS[n % 3] in owners]


def crowd_bed(clips: Sequence[Float32], random: np.random.Generator) -> Iterator[Float32]:
    """Endless seconds of noise of about unit power: excerpts at varied offset, speed and level."""
    bank = [soxr.resample(clip, speed, 1.0, "LQ") for clip in clips for speed in _SPEEDS]
    bank = [np.resize(clip, max(len(clip), 3 * _HOP)) for clip in bank]
    window = np.sin(np.linspace(0, np.pi, 2 * _HOP, dtype=np.float32))  # cross-fades keep power
    tail, level = np.zeros(_HOP, np.float32), 0.0
    while True:
        clip = bank[random.integers(len(bank))]
        start = random.integers(len(clip) - 2 * _HOP)
        level = 0.9 * level + 0.8 * random.normal()  # dB
        excerpt = clip[start : start + 2 * _HOP] * window * np.float32(10 ** (level / 20))
        yield tail + excerpt[:_HOP]
        tail = excerpt[_HOP:]


def _read_clip(path: Path) -> Float32:
    """The loud part of a recording, with its slow swells levelled so that the SNR holds."""
    samples = read_audio(path, SAMPLE_RATE, end=_LONGEST_CLIP)
    step = SAMPLE_RATE // 2
    blocks = samples[: len(samples) // step * step].reshape(-1, step)
    levels = blocks.std(axis=1)
    if len(blocks) < 2 or not levels.any():
        raise InputError("a noise recording needs at least a second of sound", path)
    loud = levels > 0.15 * levels.max()
    kept = (blocks[loud] - blocks.mean()).ravel()
    envelope = np.interp(np.arange(len(kept)), (np.arange(loud.sum()) + 0.5) * step, levels[loud])
    return (kept / envelope).astype(np.float32)


def generate_crowd(seconds: int, random: np.random.Generator) -> Float32:
    """A stand of unit power: the murmur of many voices, single shouts, clapping and a horn."""
    length = seconds * SAMPLE_RATE
    parts = [
        (1.0, _murmur(length, random)),
        (random.uniform(0.3, 0.6), _calls(length, 3 * seconds, (140, 420), 0.12, random)),
        (random.uniform(0.1, 0.4), _calls(length, seconds, (350, 700), 0.0, random)),
        (random.uniform(0.15, 0.4), _clapping(length, random)),
    ]
    mix = np.sum([weight * part / part.std() for weight, part in parts], axis=0)
    return (mix / mix.std()).astype(np.float32)


def _resonances(hertz: Float64, random: np.random.Generator) -> Float64:
    """The spectrum of an open vowel."""
    centres = random.uniform((450, 1000, 2300), (850, 1700, 3000))
    peaks = np.array([1.0, 0.6, 0.2]) / (1 + ((hertz[:, None] - centres) / (0.3 * centres)) ** 2)
    return peaks.sum(axis=1) * hertz / (hertz + 120)


def _murmur(length: int, random: np.random.Generator) -> Float64:
    """Vowel-shaped noises, each swelling at the rate of syllables."""
    hertz = np.fft.rfftfreq(length, 1 / SAMPLE_RATE).astype(np.float64)
    total = np.zeros(length)
    for _ in range(4):
        noise = np.fft.irfft(np.fft.rfft(random.normal(size=length)) * _resonances(hertz, random))
        swells = np.exp(0.45 * random.normal(size=4 * length // SAMPLE_RATE))
        total += noise * np.interp(
            np.linspace(0, len(swells) - 1, length), range(len(swells)), swells
        )
    return total


def _calls(
    length: int, count: int, pitches: tuple[int, int], glide: float, random: np.random.Generator
) -> Float64:
    """Harmonic sounds: shouts if their pitch glides, a horn's notes if it is steady."""
    total = np.zeros(length)
    for _ in range(count):
        size = int(random.uniform(0.2, 0.8) * SAMPLE_RATE)
        pitch, time = random.uniform(*pitches), np.linspace(0, 1, size, dtype=np.float32)
        phase = np.cumsum(2 * np.pi * pitch / SAMPLE_RATE * (1 + glide * random.normal() * time))
        harmonics = np.arange(1, int(4000 / pitch), dtype=np.float32)
        weights = _resonances(harmonics.astype(np.float64) * pitch, random)
        sound = np.sin(np.outer(phase, harmonics)) @ weights * np.sin(np.pi * time)
        start = random.integers(length - size)
        total[start : start + size] += sound * random.uniform(0.3, 1)
    return total


def _clapping(length: int, random: np.random.Generator) -> Float64:
    """Bursts of noise, loosely on a beat."""
    total, size = np.zeros(length), SAMPLE_RATE // 40
    beats = np.arange(0, length, random.uniform(0.35, 0.6) * SAMPLE_RATE)
    starts = np.repeat(beats, 8) + random.normal(0, 0.03 * SAMPLE_RATE, 8 * len(beats))
    for start in np.clip(starts, 0, length - size).astype(int):
        total[start : start + size] += random.normal(size=size) * np.exp(-np.linspace(0, 6, size))
    return total
