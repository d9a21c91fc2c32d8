"""Audio files as arrays at their own rate: libsndfile for lossless ones, FFmpeg for the rest."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any, Protocol

import numpy as np
import soundfile

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.features._containers import is_cut_short, is_longer_than_declared, is_mp4

Warn = Callable[[str], None]

_LOSSLESS = {b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"FORM", b"NIST", b".snd", b"caff"}
_SEEK_BEYOND = 20.0  # seconds; it is cheaper to decode through a shorter gap
_PREROLL = 1.0  # seconds that a lossy decoder gets to settle after a seek
_LOST = (0.02, 60.0)  # seconds; a shorter jump in the timestamps is jitter, a longer one a splice
_TRUNCATED = "the file is truncated or damaged; using what could be read"


class AudioDecoder(Protocol):
    rate: int
    channels: int

    def duration(self) -> float: ...

    def read(self, first: int, count: int) -> Float32:
        """(samples, channels) from sample `first` on; fewer than `count` only at the end."""
        ...


def open_decoder(file: IO[bytes], name: Path | str, warn: Warn, stack: ExitStack) -> AudioDecoder:
    """A decoder for a seekable file, which lives as long as `stack`."""
    magic = file.read(4)
    if not magic:
        raise InputError("the audio is empty (0 bytes)", name)
    if is_cut_short(file):
        warn(_TRUNCATED)
    understated = is_longer_than_declared(file)
    file.seek(0)
    if magic in _LOSSLESS and not understated:
        with suppress(soundfile.SoundFileError):
            sound = stack.enter_context(soundfile.SoundFile(_Unnamed(file), "r"))
            if 0 < sound.frames < 1 << 60:  # a FLAC encoded from a pipe does not know its length
                return _Lossless(sound, lambda: FFmpeg(file, name, warn, stack), warn)
    return FFmpeg(file, name, warn, stack, ignore_length=understated)


class _Unnamed:
    """Hides a file's name, so that the libraries go by its content and never by its suffix."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.read = getattr(file, "read1", file.read)  # takes what a pipe has, without waiting
        self.tell, self.seekable = file.tell, file.seekable
        self.readinto = getattr(file, "readinto", None)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except (OSError, ValueError):  # a damaged header can point anywhere; C expects -1
            return -1


class _Lossless:
    def __init__(self, sound: Any, fallback: Callable[[], AudioDecoder], warn: Warn) -> None:
        self._sound, self._open_fallback, self._warn = sound, fallback, warn
        self._fallback: AudioDecoder | None = None
        self.rate: int = sound.samplerate
        self.channels: int = sound.channels

    def duration(self) -> float:
        return self._sound.frames / self.rate

    def read(self, first: int, count: int) -> Float32:
        if self._fallback is None:
            try:
                if first >= self._sound.frames:
                    return np.zeros((0, self.channels), np.float32)
                if first != self._sound.tell():
                    self._sound.seek(first)
                return self._sound.read(count, "float32", always_2d=True)
            except soundfile.SoundFileError:  # libsndfile gives up at damage, FFmpeg steps over it
                self._warn(_TRUNCATED)
                self._fallback = self._open_fallback()
        return self._fallback.read(first, count)


class FFmpeg:
    """Decodes forwards, and keeps what lies beyond the start of the last read."""

    _start: int  # the position of `_kept`, in samples
    _kept: Float32
    _blocks: Iterator[Float32]

    def __init__(
        self,
        file: IO[bytes],
        name: Path | str,
        warn: Warn,
        stack: ExitStack,
        *,
        ignore_length: bool = False,
    ) -> None:
        self._file, self._name, self._warn, self._stack = file, name, warn, stack
        # No protocol is allowed, so a playlist cannot reach other files or the network.
        self._options = {"protocol_whitelist": "none", "ignore_length": str(int(ignore_length))}
        if not file.seekable():
            self._options |= {"probesize": "4096", "analyzeduration": "100000"}
        self._open()
        self.rate: int = self._stream.codec_context.sample_rate
        self.channels: int = self._stream.codec_context.layout.nb_channels
        self._layout = self._stream.codec_context.layout
        if self.rate <= 0 or self.channels <= 0:
            raise InputError("the audio track is damaged: it has no sample rate", name)

    def duration(self) -> float:
        if self._container.duration and not self._is_estimated():
            return self._container.duration / 1e6
        seconds = sum(float((p.duration or 0) * p.time_base) for p in self._packets() if p.size)
        self._open()
        return seconds

    def read(self, first: int, count: int) -> Float32:
        if first < self._start or first > self._end + _SEEK_BEYOND * self.rate:
            self._seek(first)
        pieces = [self._kept[first - self._start :]]
        while self._end < first + count and (block := next(self._blocks, None)) is not None:
            if self._end + len(block) > first:
                pieces.append(block[max(0, first - self._end) :])
            self._end += len(block)
        self._kept = np.concatenate([p for p in pieces if len(p)] or [self._no_samples()])
        self._start = self._end - len(self._kept)
        return self._kept[:count]

    def _no_samples(self) -> Float32:
        return np.zeros((0, self.channels), np.float32)

    def _is_estimated(self) -> bool:
        """Whether the length was guessed from the bit rate, which is wrong if that varies.

        A WAV file only gets here when its header cannot be trusted.
        """
        has_index = bool(self._stream.start_time)  # only an MP3's index declares an encoder delay
        return self._container.format.name in ("aac", "mp3", "wav") and not has_index

    def _open(self) -> None:
        import av

        if self._file.seekable():
            self._file.seek(0)
        try:
            container: Any = av.open(
                _Unnamed(self._file), "r", options=self._options, metadata_errors="replace"
            )
        except (av.FFmpegError, ValueError):
            cause = "not audio, or too damaged to read: give WAV, FLAC, MP3, AAC or a video"
            if self._file.seekable() and is_mp4(self._file):
                cause = "this MP4 is truncated before its index, so none of it can be read"
                cause += ": copy it again"
            raise InputError(cause, self._name) from None
        self._container = self._stack.enter_context(container)
        tracks = [track for track in container.streams.audio if track.codec_context is not None]
        if not tracks:
            raise InputError("the file has no audio track that can be decoded", self._name)
        self._stream = tracks[0]
        self._origin = (container.start_time or 0) / 1e6
        self._restart(0, self._frames())

    def _restart(self, position: int, frames: Iterator[Any]) -> None:
        self._start = self._end = position
        self._kept = np.zeros((0, 0), np.float32)
        self._blocks = self._arrays(frames, position)

    def _seek(self, sample: int) -> None:
        import av

        seconds = sample / self.rate - _PREROLL
        with suppress(av.FFmpegError, OverflowError):
            if seconds > 0:
                time = int((seconds + self._origin) / self._stream.time_base)
                self._container.seek(time, stream=self._stream)
                frames = self._frames(quiet=True)
                frame = next(frames, None)
                if frame is not None and frame.time is not None:
                    position = round((frame.time - self._origin) * self.rate) + frame.samples
                    if 0 <= position <= sample:
                        self._restart(position, frames)
                        return
        self._open()

    def _packets(self) -> Iterator[Any]:
        import av

        try:
            yield from self._container.demux(self._stream)
        except (av.FFmpegError, IndexError):
            self._warn(_TRUNCATED)

    def _frames(self, quiet: bool = False) -> Iterator[Any]:
        import av

        for packet in self._packets():
            try:
                yield from packet.decode()
                quiet = False
            except av.FFmpegError:
                if not quiet:  # a seek may land in the middle of a packet
                    self._warn(_TRUNCATED)

    def _arrays(self, frames: Iterator[Any], position: int) -> Iterator[Float32]:
        """Frames in the first frame's format, with silence for lost ones so that time holds."""
        import av

        form, origin = None, self._origin
        for frame in frames:
            if frame.time is not None:
                gap = frame.time - origin - position / self.rate
                if _LOST[0] < gap < _LOST[1]:
                    position += round(gap * self.rate)
                    yield np.zeros((round(gap * self.rate), self.channels), np.float32)
                elif abs(gap) >= _LOST[1]:
                    origin += gap
            if form != (form := (frame.format.name, frame.layout.name, frame.sample_rate)):
                converter = av.AudioResampler("flt", self._layout, self.rate)
            frame.pts = None
            for converted in converter.resample(frame):
                position += converted.samples
                yield np.asarray(converted.to_ndarray(), np.float32).reshape(-1, self.channels)
        if position / self.rate < self._declared_seconds() - 0.5 and not self._is_estimated():
            self._warn(_TRUNCATED)

    def _declared_seconds(self) -> float:
        """Of the audio track, which may end before the picture does. Matroska has it in a tag."""
        if tag := re.fullmatch(
            r"(\d+):(\d+):(\d+)\.\d+", self._stream.metadata.get("DURATION", "")
        ):
            return 3600 * float(tag[1]) + 60 * float(tag[2]) + float(tag[3]) - self._origin
        return (self._stream.duration or 0) * float(self._stream.time_base)
