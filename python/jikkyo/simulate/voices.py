"""Text to speech: Open JTalk for Japanese, eSpeak NG or Piper for other languages."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import soxr

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import read_bytes
from jikkyo.simulate import espeak_speech, piper
from jikkyo.simulate.htsvoice import Timbre, convert_voice
from jikkyo.simulate.settings import VoiceSettings
from jikkyo.text import espeak, openjtalk

SAMPLE_RATE = 16_000
SPEECH_LEVEL = 0.03  # RMS of calm speech, which leaves room for a shout over a cheer
_ESPEAK_PACE = 150  # words a minute
_PIPER_SHIFT = 0.5  # of a change of pitch, since the formants move with it
_MARGIN = int(0.12 * SAMPLE_RATE)


@dataclass(frozen=True)
class Voice:
    language: str
    pitch: float = 0.0  # semitones
    speed: float = 1.0
    gain: float = 0.0  # dB
    timbre: Timbre = field(default_factory=Timbre)
    path: Path | None = None  # an .htsvoice file, or Piper's .onnx
    variant: str = "m3"  # of eSpeak NG


@dataclass(frozen=True)
class Take:
    """One utterance as it is delivered: nobody says a thing the same way twice."""

    text: str
    voice: Voice
    pitch: float
    speed: float
    gain: float
    stretch: float  # of the waveform, which moves the formants a little


def take(text: str, voice: Voice, random: np.random.Generator) -> Take:
    pitch, speed, gain, stretch = np.clip(random.normal(size=4), -2, 2).round(3).tolist()
    return Take(
        text,
        voice,
        pitch=voice.pitch + 1.2 * pitch,
        speed=voice.speed * (1 + 0.07 * speed),
        gain=voice.gain + 2.0 * gain,
        stretch=1 + 0.012 * stretch,
    )


def booth(language: str, settings: VoiceSettings) -> dict[str, Voice]:
    """The announcer's `normal` and `excited` voices, and the `analyst`'s."""
    normal = Voice(language, speed=settings.speed, path=settings.normal)
    excited = replace(normal, speed=settings.speed * 1.08, gain=5.0)
    if settings.excited is None:
        excited = replace(excited, pitch=5.0, timbre=Timbre(1.05, tilt=6.0, pitch_range=1.2))
    else:  # acted voices are lively, but nobody in a studio shouts over a crowd
        excited = replace(excited, pitch=3.0, timbre=Timbre(tilt=3.0), path=settings.excited)
    analyst = replace(
        normal,
        pitch=-4.0,
        speed=settings.speed * 0.92,
        gain=-1.5,
        timbre=Timbre(0.93, tilt=-2.0, pitch_range=0.8),
        variant="m1",
    )
    return {"normal": normal, "excited": excited, "analyst": analyst}


def check_voice(voice: Voice) -> None:
    """Refuse a voice that cannot speak, before any long work."""
    if voice.path is None:
        if voice.language != "ja":
            espeak.set_voice(voice.language)
        return
    if voice.path.suffix == piper.SUFFIX:
        spoken = piper.load_voice(voice.path).language
        if spoken.partition("-")[0] != voice.language:
            raise InputError(f"this voice speaks '{spoken}', not '{voice.language}'", voice.path)
        return
    if voice.language != "ja":
        raise InputError(f"HTS voices speak Japanese only, not '{voice.language}'", voice.path)
    _engine(voice.path, voice.timbre)


def speak(takes: Sequence[Take]) -> Iterator[Float32]:
    """Takes in one language as samples at SAMPLE_RATE, with a short silence at each end."""
    if all(line.voice.language == "ja" for line in takes):
        return (_finish(line, _open_jtalk(line), SAMPLE_RATE) for line in takes)
    if all(line.voice.path for line in takes):
        return (_finish(line, *_piper(line)) for line in takes)
    spoken = espeak_speech.synthesise([_espeak_request(line) for line in takes])
    return (_finish(line, *sound) for line, sound in zip(takes, spoken, strict=True))


def _espeak_request(line: Take) -> espeak_speech.Request:
    voice = line.voice
    return espeak_speech.Request(
        line.text,
        f"{voice.language}+{voice.variant}",
        words_a_minute=round(_ESPEAK_PACE * line.speed),
        pitch=round(45 + 5 * line.pitch),
        pitch_range=round(55 * voice.timbre.pitch_range**2),
    )


def _piper(line: Take) -> tuple[Float32, float]:
    """The network has no control of pitch, so it speaks slower and is played faster."""
    assert line.voice.path
    voice, shift = piper.load_voice(line.voice.path), 2 ** (_PIPER_SHIFT * line.pitch / 12)
    return voice.speak(line.text, line.speed / shift / line.voice.timbre.warp), voice.rate * shift


def _finish(line: Take, samples: Float32, rate: float) -> Float32:
    if line.voice.language != "ja":  # HTS voices have their timbre built in
        rate *= line.voice.timbre.warp
        emphasis = 1 - 10 ** (-line.voice.timbre.tilt / 20)
        samples = samples - np.float32(emphasis) * np.pad(samples, (1, 0))[:-1]
    if not np.isfinite(samples).all():
        cause = f"the synthesiser fails on '{line.text[:40]}'. Reword it, or use another voice."
        raise InputError(cause, line.voice.path)
    if not samples.any():
        return np.zeros(2 * _MARGIN, np.float32)
    samples = soxr.resample(samples, rate, SAMPLE_RATE * line.stretch, "MQ")
    loud = np.flatnonzero(np.abs(samples) > 0.02 * np.abs(samples).max())
    level = np.sqrt(np.mean(samples[loud[0] : loud[-1] + 1] ** 2))
    samples = np.pad(samples, _MARGIN)[loud[0] : loud[-1] + 2 * _MARGIN]
    return (samples * (SPEECH_LEVEL * 10 ** (line.gain / 20) / level)).astype(np.float32)


def _converted(path: Path, timbre: Timbre) -> bytes:
    try:
        return convert_voice(read_bytes(path), SAMPLE_RATE, timbre)
    except ValueError as error:
        raise InputError(f"not an .htsvoice file for Open JTalk ({error})", path) from error


@lru_cache(maxsize=8)
def _engine(path: Path | None, timbre: Timbre) -> Any:
    library = openjtalk.load()
    source = path or Path(library.DEFAULT_HTS_VOICE.decode())
    with tempfile.TemporaryDirectory() as folder:
        converted = Path(folder, "voice.htsvoice")
        converted.write_bytes(_converted(source, timbre))
        try:
            return library.HTSEngine(bytes(converted))
        except RuntimeError as error:
            raise InputError("hts_engine cannot load this voice", source) from error


def _open_jtalk(line: Take) -> Float32:
    labels = openjtalk.load().extract_fullcontext(line.text, use_vanilla=True)
    engine = _engine(line.voice.path, line.voice.timbre)
    engine.set_speed(line.speed)
    engine.add_half_tone(line.pitch)
    return engine.synthesize(labels).astype(np.float32)
