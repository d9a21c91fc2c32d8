"""Reading any audio or video as mono float32 samples in [-1, 1], at the rate that is asked for."""

import io
import logging
import math
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from os import PathLike
from pathlib import Path
from typing import IO, Protocol

import numpy as np
import soundfile
import soxr

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_bytes
from jikkyo.features._channels import ChannelChoice, choose_channel, main_channel
from jikkyo.features._containers import Window, archive_entry
from jikkyo.features._decoders import AudioDecoder, FFmpeg, open_decoder
from jikkyo.features._tracks import Request

log = logging.getLogger(__name__)

_BLOCK = 10.0  # seconds decoded at a time
_EXCERPTS, _EXCERPT_SECONDS = 6, 5.0  # what is heard of a long recording to judge it
_RATES = range(1000, 768001)
_LOUDEST = 32768.0  # no float WAV goes beyond this, even one that holds 16-bit values
_LARGE_FILE = 1 << 22  # bytes; what is found out about a larger one is remembered
_NO_SAMPLES = np.zeros(0, np.float32)


class ScpEntry(Protocol):
    """A file, a place in an archive, or a shell command that prints audio.

    Only a `wav.scp` that the user gave is a source of a command.
    """

    @property
    def path(self) -> Path | None: ...

    @property
    def offset(self) -> int | None: ...

    @property
    def command(self) -> str | None: ...


@dataclass(frozen=True)
class Recording:
    """A file, and what to listen to in it. Both are counted from 0, and None leaves the choice."""

    path: Path
    track: int | None = None
    channel: int | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)  # doubtful choices, as sentences

    def __str__(self) -> str:
        return str(self.path)

    def __fspath__(self) -> str:
        return str(self.path)


Source = Recording | PathLike[str] | str | ScpEntry


@dataclass(frozen=True)
class AudioInfo:
    duration: float  # seconds
    sample_rate: int  # this and the channels are those at the start
    channels: int


def choose_audio(
    source: Recording | PathLike[str] | str,
    track: int | None = None,
    channel: int | None = None,
    language: str | None = None,
) -> Recording:
    """Settle what to listen to, and log each choice that is made for the user.

    Of several tracks, one in `language` is preferred, then the default. Give the result to every
    function here in place of the path, and they all hear the same. A bad file fails at once.
    """
    if isinstance(source, Recording):
        track = source.track if track is None else track
        channel = source.channel if channel is None else channel
    with _opened(Recording(Path(source), track, channel), language=language) as audio:
        doubts = [audio.decoder.remark]
        if channel is None and (choice := audio.choice(audio.decoder.channels)).remark:
            if choice.is_doubtful:
                doubts.append(choice.remark)
            else:
                log.info("%s: %s", source, choice.remark)
        notes = (f"{doubt[0].upper()}{doubt[1:]}." for doubt in doubts if doubt)
        known = source.notes if isinstance(source, Recording) else ()
        every = tuple(dict.fromkeys((*known, *notes)))
        return Recording(Path(source), audio.decoder.track, channel, every)


def check_readable(source: Source) -> None:
    """Raise what reading would raise at its start. No choice is made yet, so none is reported."""
    with _opened(source, is_quiet=True):
        pass


def probe(source: Source) -> AudioInfo:
    """The length, rate and channels. A pipe has to be run.

    Where a header cannot be trusted for the length, as in MPEG-TS and MP3, the packets are counted.
    """
    with _opened(source) as audio:
        return AudioInfo(audio.duration(), audio.rate, audio.decoder.channels)


def read_audio(
    source: Source,
    rate: int = 16000,
    *,
    start: float = 0.0,
    end: float | None = None,
    channel: int | None = None,
) -> Float32:
    """Samples from `start` to `end`, in seconds. The channel (from 0) defaults to the best one."""
    ((_, samples),) = read_segments(source, [(start, end)], rate, channel=channel)
    return samples


def read_segments(
    source: Source,
    spans: Sequence[tuple[float, float | None]],
    rate: int = 16000,
    *,
    channel: int | None = None,
) -> Iterator[tuple[int, Float32]]:
    """Yield the index and the samples of each (start, end), in time order and in one pass.

    A span that runs past the end of the recording gives what there is, which may be nothing.
    """
    with _opened(source, channel) as audio:
        for index in sorted(range(len(spans)), key=lambda i: spans[i][0]):
            blocks = _blocks(audio.decoder, audio.mono, _BLOCK, *spans[index])
            yield index, resample(np.concatenate([_NO_SAMPLES, *blocks]), audio.rate, rate)


def read_excerpts(source: Source, rate: int = 16000) -> Float32:
    """Half a minute taken evenly from a recording, or all of a shorter one, to judge it by."""
    with _opened(source) as audio:
        heard = np.concatenate([_NO_SAMPLES, *map(audio.mono, audio.excerpts())])
        return resample(heard, audio.rate, rate)


def stream_audio(
    source: Source, rate: int = 16000, *, block: float = _BLOCK, channel: int | None = None
) -> Iterator[Float32]:
    """A whole recording in constant memory, as blocks of about `block` seconds."""
    with _opened(source, channel) as audio:
        yield from _resampled(_blocks(audio.decoder, audio.mono, block), audio.rate, rate)


def stream_input(
    stream: IO[bytes],
    rate: int = 16000,
    *,
    block: float = 0.1,
    raw_rate: int | None = None,
    track: int | None = None,
    channel: int | None = None,
    language: str | None = None,
) -> Iterator[Float32]:
    """Audio as it arrives. With `raw_rate`, it is headerless 16-bit little-endian mono.

    The track and the channel are chosen as by `choose_audio`, but from what has been heard so far.
    """
    name = "standard input"
    if raw_rate is not None:
        _check_rate(raw_rate, name)
        if track or channel:
            raise InputError("bare samples have only track 0 and channel 0", name)
        yield from _resampled(_raw_blocks(stream, math.ceil(block * raw_rate)), raw_rate, rate)
        return
    with ExitStack() as stack:
        request = Request(name, partial(_warn_once, name), track, language)
        decoder = FFmpeg(Window(stream), request, stack)
        _check_rate(decoder.rate, name)
        if decoder.remark:
            request.warn(decoder.remark)
        if channel is not None:
            _check_channel(channel, decoder.channels, name)
        mono = _LiveChannel(decoder.rate, name) if channel is None else partial(_column, channel)
        yield from _resampled(_blocks(decoder, mono, block), decoder.rate, rate)


def locate(recording: Recording, times: Iterable[float]) -> list[tuple[int | None, float]]:
    """Where each time is in a video, for a program that copies its packets.

    That is the byte to read from, if it is a transport stream, and the timestamp there.
    """
    with _opened(recording) as audio:
        if not isinstance(audio.decoder, FFmpeg):
            return [(None, time) for time in times]
        return [audio.decoder.locate(time) for time in times]


def write_audio(path: Path, samples: Float32, rate: int) -> None:
    """Write the format that the suffix names; 16 bits for WAV and FLAC."""
    kind = path.suffix[1:].upper()
    if kind not in soundfile.available_formats():
        raise InputError("cannot write this kind of audio: use .wav, .flac, .ogg or .mp3", path)
    encoded = io.BytesIO()  # libsndfile would hide the cause of a failed write
    soundfile.write(encoded, np.clip(samples, -1, 1), rate, format=kind)
    write_bytes(path, encoded.getvalue())


def resample(samples: Float32, from_rate: float, to_rate: float) -> Float32:
    if from_rate == to_rate or not len(samples):
        return samples
    return soxr.resample(np.ascontiguousarray(samples), from_rate, to_rate)


def change_speed(samples: Float32, factor: float) -> Float32:
    """Speed perturbation (Ko et al., 2015): 1.1 makes speech a tenth faster and higher."""
    return resample(samples, factor, 1.0)


@dataclass
class _Findings:
    """What takes a pass through a file to find out."""

    duration: float | None = None
    choices: dict[int, ChannelChoice] = field(default_factory=dict)  # by the number of channels


@lru_cache(maxsize=256)
def _findings(*identity: int | None) -> _Findings:
    return _Findings()


@dataclass(frozen=True)
class _OpenAudio:
    decoder: AudioDecoder
    name: str
    channel: int | None
    findings: _Findings

    @property
    def rate(self) -> int:
        return self.decoder.rate

    def duration(self) -> float:
        if self.findings.duration is None:
            self.findings.duration = self.decoder.duration()
        return self.findings.duration

    def excerpts(self) -> list[Float32]:
        size = round(_EXCERPT_SECONDS * self.rate)
        stride = max(size, int(self.duration() * self.rate) // _EXCERPTS)
        starts = ((stride - size) // 2 + i * stride for i in range(_EXCERPTS))
        return [_finite(piece) for first in starts for piece in self.decoder.read(first, size)]

    def choice(self, channels: int) -> ChannelChoice:
        """For the parts of the recording that have this many channels."""
        if channels not in self.findings.choices:
            heard = [p for p in self.excerpts() if p.shape[1] == channels] if channels > 1 else []
            joined = np.concatenate([np.zeros((0, channels), np.float32), *heard])
            self.findings.choices[channels] = choose_channel(joined, self.rate)
        choice = self.findings.choices[channels]
        if choice.is_doubtful:
            _warn_once(self.name, f"{choice.remark}")
        return choice

    def mono(self, samples: Float32) -> Float32:
        if self.channel is not None:
            return _column(self.channel, samples)
        return samples[:, self.choice(samples.shape[1]).channel]


class _LiveChannel:
    """Chooses afresh each time that the sound heard has doubled, until that is half a minute."""

    def __init__(self, rate: int, name: str) -> None:
        self._rate, self._name = rate, name
        self._heard: dict[int, list[Float32]] = {}  # these are by the number of channels
        self._judged_at: dict[int, float] = {}  # seconds
        self._choices: dict[int, ChannelChoice] = {}

    def __call__(self, samples: Float32) -> Float32:
        channels = samples.shape[1]
        judged_at = self._judged_at.get(channels, 0.0)
        if channels > 1 and 2 * judged_at < _EXCERPTS * _EXCERPT_SECONDS and samples.any():
            heard = self._heard.setdefault(channels, [])
            heard.append(samples)
            if (seconds := sum(map(len, heard)) / self._rate) >= 2 * judged_at:
                self._judged_at[channels] = seconds
                self._judge(np.concatenate(heard), judged_at)
        choice = self._choices.get(channels) or ChannelChoice(main_channel(channels))
        return samples[:, choice.channel]

    def _judge(self, heard: Float32, judged_at: float) -> None:
        is_enough = judged_at >= _EXCERPT_SECONDS / 2  # to speak of
        choice, before = choose_channel(heard, self._rate), self._choices.get(heard.shape[1])
        self._choices[heard.shape[1]] = choice
        if is_enough and choice.is_doubtful:
            _warn_once(self._name, f"{choice.remark}")
        elif is_enough and (choice != before or judged_at < _EXCERPT_SECONDS):
            log.info("%s: %s", self._name, choice.remark)


@contextmanager
def _opened(
    source: Source, channel: int | None = None, language: str | None = None, is_quiet: bool = False
) -> Iterator[_OpenAudio]:
    name, track, offset = str(source), None, None
    if isinstance(source, Recording):
        track, channel = source.track, source.channel if channel is None else channel
    with ExitStack() as stack:
        if isinstance(source, str | PathLike | Recording):
            file = stack.enter_context(_open_file(Path(source)))
        elif source.command is None:
            file, offset = stack.enter_context(_open_file(Path(source.path or ""))), source.offset
        else:
            name, file = f"`{source.command} |`", stack.enter_context(tempfile.TemporaryFile())
            _run(source.command, file)
        window = Window(file) if offset is None else archive_entry(file, offset)
        if window is None:
            raise InputError("no audio starts at this byte of the archive", name)
        request = Request(name, partial(_warn_once, name), track, language)
        decoder = open_decoder(window, request, stack)
        _check_rate(decoder.rate, name)
        if decoder.remark and not is_quiet:
            request.warn(decoder.remark)
        status = os.fstat(file.fileno())
        identity = status.st_dev, status.st_ino, status.st_size, status.st_ctime_ns, offset
        is_large = status.st_size > _LARGE_FILE
        findings = _findings(*identity, decoder.track) if is_large else _Findings()
        audio = _OpenAudio(decoder, name, channel, findings)
        if channel is not None and not 0 <= channel < decoder.channels:
            widths = [decoder.channels, *(piece.shape[1] for piece in audio.excerpts())]
            _check_channel(channel, max(widths), name)
        yield audio


def _open_file(path: Path) -> IO[bytes]:
    try:
        if path.exists() and not path.is_file():
            raise InputError("expected an audio file, not a folder, pipe or device", path)
        return path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read the audio: {error.strerror}", path) from None


def _run(command: str, output: IO[bytes]) -> None:
    done = subprocess.run(
        command, shell=True, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE
    )
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
        raise InputError(": ".join([f"`{command} |` failed with status {done.returncode}", *said]))
    output.seek(0)


@lru_cache(maxsize=1024)
def _warn_once(name: str, cause: str) -> None:
    log.warning("%s: %s", name, cause)


def _check_rate(rate: int, name: str) -> None:
    if rate not in _RATES:
        raise InputError(f"a sample rate of {rate} Hz is outside 1 to 768 kHz", name)


def _check_channel(channel: int, channels: int, name: str) -> None:
    if not 0 <= channel < channels:
        cause = f"there is no channel {channel}: the audio has {channels}, counted from 0"
        raise InputError(cause, name)


def _column(channel: int, samples: Float32) -> Float32:
    """A part of the recording that lacks the channel gives its main one."""
    channels = samples.shape[1]
    return samples[:, channel if channel < channels else main_channel(channels)]


def _blocks(
    decoder: AudioDecoder,
    mono: Callable[[Float32], Float32],
    block: float,
    start: float = 0,
    end: float | None = None,
) -> Iterator[Float32]:
    position = max(0, round(start * decoder.rate))
    stop = 1 << 62 if end is None else round(end * decoder.rate)
    while (count := min(math.ceil(block * decoder.rate), stop - position)) > 0:
        pieces = decoder.read(position, count)
        samples = np.concatenate([_NO_SAMPLES, *(mono(_finite(piece)) for piece in pieces)])
        if len(samples):
            yield samples
        if len(samples) < count:
            return
        position += count


def _finite(samples: Float32) -> Float32:
    """A damaged float file can hold anything, and one NaN would spoil a speaker's mean."""
    sound = np.abs(samples) <= _LOUDEST
    return samples if sound.all() else np.where(sound, samples, np.float32(0))


def _raw_blocks(stream: IO[bytes], size: int) -> Iterator[Float32]:
    data = b""
    while more := stream.read(2 * size):
        data += more
        whole = len(data) // 2
        yield np.frombuffer(data, "<i2", whole).astype(np.float32) / np.float32(32768)
        data = data[2 * whole :]


def _resampled(blocks: Iterable[Float32], from_rate: int, to_rate: int) -> Iterator[Float32]:
    if from_rate == to_rate:
        yield from blocks
        return
    resampler = soxr.ResampleStream(from_rate, to_rate, 1)
    for block in blocks:
        if len(ready := resampler.resample_chunk(np.ascontiguousarray(block))):
            yield ready
    if len(rest := resampler.resample_chunk(np.zeros(0, np.float32), last=True)):
        yield rest
