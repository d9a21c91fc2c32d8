"""Turning lines into a recording: speech laid out in time, over a crowd."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from jikkyo import __version__
from jikkyo.base.arrays import Float32
from jikkyo.base.files import atomic_path, write_bytes
from jikkyo.simulate.commentary import Line
from jikkyo.simulate.crowd import crowd_bed, crowd_clips
from jikkyo.simulate.voices import SAMPLE_RATE, SPEECH_LEVEL, Take, Voice, speak, take

_FULL_SCALE = 32767
_CHEER = 6.0  # dB by which the crowd swells
_CHEER_RISE, _CHEER_FALL = 0.5, 4.0  # seconds
_UNPROMPTED_CHEERS = 1 / 90  # a second, so that a loud crowd alone does not mean an excited voice
_RUN_ON = 0.5  # the share of commas that are spoken without a pause
_TAIL = 2  # seconds after the last line
_LETTERS_A_SECOND = {"ja": 7.0}
_USUAL_LETTERS_A_SECOND = 16.0

Samples = NDArray[np.int16]
Span = tuple[float, float]


@dataclass(frozen=True)
class Crowd:
    snr: float
    recordings: tuple[Path, ...]
    split: str
    seed: int


@dataclass(frozen=True)
class Session:
    """All that one job needs to make one recording."""

    path: Path
    lines: tuple[Line, ...]
    voices: Mapping[str, Voice]
    readings: Mapping[str, str]
    crowd: Crowd
    seed: tuple[int, ...]
    cache: Path | None = None


def record(session: Session) -> list[Span]:
    """Write the audio, and return when each line starts and ends."""
    delivery, noise = np.random.default_rng(session.seed).spawn(2)
    takes = [
        take(
            _as_spoken(line.text, session.readings, delivery), session.voices[line.voice], delivery
        )
        for line in session.lines
    ]
    speech = _cached_speech(takes, session.cache)
    spans = _lay_out(session.lines, [len(samples) / SAMPLE_RATE for samples in speech])
    seconds = int(spans[-1][1]) + _TAIL
    cheers = [
        span for span, line in zip(spans, session.lines, strict=True) if line.voice == "excited"
    ]
    crowd = _crowd(session.crowd, cheers, seconds, noise)
    flac = io.BytesIO()  # libsndfile would hide the cause of a failed write
    with soundfile.SoundFile(
        flac, "w", SAMPLE_RATE, 1, format="FLAC", compression_level=0.2
    ) as out:
        for voice, bed in zip(_speech_seconds(speech, spans, seconds), crowd, strict=False):
            out.write(np.clip(voice + bed, -1, 1))
    write_bytes(session.path, flac.getvalue())
    return spans


def estimate_spans(lines: Sequence[Line], language: str) -> list[Span]:
    """Plausible times for a transcript that has no audio."""
    pace = _LETTERS_A_SECOND.get(language, _USUAL_LETTERS_A_SECOND)
    return _lay_out(lines, [0.3 + len(line.text) / pace for line in lines])


def _as_spoken(text: str, readings: Mapping[str, str], random: np.random.Generator) -> str:
    """The synthesiser rests at every comma, which a commentator has no time for."""
    if found := sorted((word for word in readings if word in text), key=len, reverse=True):
        text = re.sub("|".join(map(re.escape, found)), lambda word: readings[word[0]], text)
    # Numbers, and kanji that could join into another word, keep their comma.
    return re.sub(
        r"(?<=[ぁ-ー])、(?=[ァ-ヶ一-鿿])|(?<=[^\W\d]),(?= \D)",
        lambda comma: "" if random.random() < _RUN_ON else comma[0],
        text,
    )


def _lay_out(lines: Sequence[Line], durations: Sequence[float]) -> list[Span]:
    spans, end = [], 0.0
    for line, duration in zip(lines, durations, strict=True):
        start = round(end + line.gap + 0.005, 2)
        spans.append((start, end := start + duration))
    return spans


def _cached_speech(takes: Sequence[Take], cache: Path | None) -> list[Samples]:
    def synthesise() -> list[Samples]:
        return [(np.clip(x, -1, 1) * _FULL_SCALE).astype(np.int16) for x in speak(takes)]

    if cache is None:
        return synthesise()
    unplaced = [replace(line, voice=replace(line.voice, path=None)) for line in takes]
    digest = hashlib.sha256(ascii((__version__, unplaced)).encode())
    for voice_file in dict.fromkeys(line.voice.path for line in takes):
        digest.update(voice_file.read_bytes() if voice_file else b"built in")
    path = cache / f"{digest.hexdigest()[:32]}.npz"
    with (
        suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile),
        np.load(path) as kept,
    ):
        return np.split(kept["samples"], kept["ends"][:-1])
    speech = synthesise()
    with atomic_path(path) as temporary:
        np.savez(temporary, samples=np.concatenate(speech), ends=np.cumsum(list(map(len, speech))))
    return speech


def _speech_seconds(
    speech: Sequence[Samples], spans: Sequence[Span], seconds: int
) -> Iterator[Float32]:
    starts = [round(start * SAMPLE_RATE) for start, _ in spans]
    index = 0
    for second in range(seconds):
        block, first = np.zeros(SAMPLE_RATE, np.float32), second * SAMPLE_RATE
        while index < len(speech) and starts[index] < first + SAMPLE_RATE:
            offset = starts[index] - first
            part = speech[index][max(-offset, 0) : SAMPLE_RATE - offset]
            block[max(offset, 0) :][: len(part)] = part
            if offset + len(speech[index]) > SAMPLE_RATE:
                break
            index += 1
        yield block / np.float32(_FULL_SCALE)


def _crowd(
    crowd: Crowd, cheers: Sequence[Span], seconds: int, random: np.random.Generator
) -> Iterator[Float32]:
    times = np.arange(0, seconds + 0.5, 0.5)
    swell = np.zeros(len(times))
    extra = random.uniform(0, seconds, random.poisson(seconds * _UNPROMPTED_CHEERS))
    for start, end in (*cheers, *zip(extra, extra + 2, strict=True)):
        corners = (start - _CHEER_RISE, start + _CHEER_RISE, end + _CHEER_RISE, end + _CHEER_FALL)
        height = _CHEER * random.uniform(0.5, 1)
        swell = np.maximum(swell, np.interp(times, corners, (0, height, height, 0)))
    gains = SPEECH_LEVEL * 10 ** ((swell - crowd.snr) / 20)
    ramp = np.linspace(0, 2, SAMPLE_RATE, endpoint=False)
    bed = crowd_bed(crowd_clips(crowd.recordings, crowd.split, crowd.seed), random)
    for second, block in zip(range(seconds), bed, strict=False):
        gain = gains[2 * second : 2 * second + 3]
        level = gain[0] if gain.min() == gain.max() else np.interp(ramp, (0, 1, 2), gain)
        yield block * np.asarray(level, np.float32)
