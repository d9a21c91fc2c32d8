"""Reading any audio or video as mono float32 samples in [-1, 1], at the rate that is asked for."""

import io
import logging
import math
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import IO, Protocol

import numpy as np
import soundfile
import soxr

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_bytes
from jikkyo.features._decoders import AudioDecoder, FFmpeg, open_decoder
from jikkyo.features.snr import better_channel

log = logging.getLogger(__name__)

_BLOCK = 10.0  # seconds decoded at a time
_EXCERPTS, _EXCERPT_SECONDS = 6, 5.0  # what is heard of a long recording to judge it
_RATES = range(1000, 768001)
_LOUDEST = 32768.0  # no float WAV goes beyond this, even one that holds 16-bit values


class Pipe(Protocol):
    """A shell command that prints audio. Only a `wav.scp` that the user gave is a source of one."""

    @property
    def command(self) -> str | None: ...


Source = Path | str | Pipe


@dataclass(frozen=True)
class AudioInfo:
    duration: float  # seconds
    sample_rate: int
    channels: int


def probe(source: Source) -> AudioInfo:
    """What the header says, without decoding. A pipe has to be run."""
    with _opened(source) as decoder:
        return AudioInfo(decoder.duration(), decoder.rate, decoder.channels)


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
    with _opened(source) as decoder:
        channel = _choose_channel(decoder, channel, source)
        for index in sorted(range(len(spans)), key=lambda i: spans[i][0]):
            blocks = _blocks(decoder, channel, _BLOCK, *spans[index])
            samples = np.concatenate([np.zeros(0, np.float32), *blocks])
            yield index, resample(samples, decoder.rate, rate)


def read_excerpts(source: Source, rate: int = 16000) -> Float32:
    """Half a minute taken evenly from a recording, or all of a shorter one, to judge it by."""
    with _opened(source) as decoder:
        heard = _excerpts(decoder)
        return resample(heard[:, better_channel(heard, decoder.rate)], decoder.rate, rate)


def stream_audio(
    source: Source, rate: int = 16000, *, block: float = _BLOCK, channel: int | None = None
) -> Iterator[Float32]:
    """A whole recording in constant memory, as blocks of about `block` seconds."""
    with _opened(source) as decoder:
        channel = _choose_channel(decoder, channel, source)
        yield from _resampled(_blocks(decoder, channel, block), decoder.rate, rate)


def stream_input(
    stream: IO[bytes], rate: int = 16000, *, block: float = 0.1, raw_rate: int | None = None
) -> Iterator[Float32]:
    """Audio as it arrives. With `raw_rate`, it is headerless 16-bit little-endian mono.

    Channels are averaged, because there is no time to hear which is better.
    """
    name = "standard input"
    if raw_rate is not None:
        _check_rate(raw_rate, name)
        yield from _resampled(_raw_blocks(stream, math.ceil(block * raw_rate)), raw_rate, rate)
        return
    with ExitStack() as stack:
        decoder = FFmpeg(stream, name, lambda cause: _warn_once(name, cause), stack)
        _check_rate(decoder.rate, name)
        yield from _resampled(_blocks(decoder, None, block), decoder.rate, rate)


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


@contextmanager
def _opened(source: Source) -> Iterator[AudioDecoder]:
    name = _name(source)
    with ExitStack() as stack:
        if isinstance(source, str | PathLike):
            file = stack.enter_context(_open_file(Path(source)))
        else:
            file = stack.enter_context(tempfile.TemporaryFile())
            _run(str(source.command), file)
        decoder = open_decoder(file, name, lambda cause: _warn_once(name, cause), stack)
        _check_rate(decoder.rate, name)
        yield decoder


def _name(source: Source) -> str:
    return str(source) if isinstance(source, str | PathLike) else f"`{source.command} |`"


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


def _choose_channel(decoder: AudioDecoder, channel: int | None, source: Source) -> int:
    if channel is None:
        return better_channel(_excerpts(decoder), decoder.rate) if decoder.channels > 1 else 0
    if not 0 <= channel < decoder.channels:
        cause = f"there is no channel {channel}: the audio has {decoder.channels}, counted from 0"
        raise InputError(cause, _name(source))
    return channel


def _excerpts(decoder: AudioDecoder) -> Float32:
    size = round(_EXCERPT_SECONDS * decoder.rate)
    stride = max(size, int(decoder.duration() * decoder.rate) // _EXCERPTS)
    starts = ((stride - size) // 2 + i * stride for i in range(_EXCERPTS))
    return _finite(np.concatenate([decoder.read(first, size) for first in starts]))


def _blocks(
    decoder: AudioDecoder,
    channel: int | None,
    block: float,
    start: float = 0,
    end: float | None = None,
) -> Iterator[Float32]:
    """One channel, or with None their mean."""
    position = max(0, round(start * decoder.rate))
    stop = 1 << 62 if end is None else round(end * decoder.rate)
    while (count := min(math.ceil(block * decoder.rate), stop - position)) > 0:
        samples = decoder.read(position, count)
        if len(samples):
            yield _finite(samples.mean(axis=1) if channel is None else samples[:, channel])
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
