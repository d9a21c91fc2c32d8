"""Audio files as arrays at their own rate: libsndfile for lossless ones, FFmpeg for the rest."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import chain, groupby
from typing import Any, Protocol

import numpy as np
import soundfile
import soxr

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.features._containers import Window, is_cut_short, is_longer_than_declared
from jikkyo.features._timeline import Placed, Timeline
from jikkyo.features._tracks import TRUNCATED, Request, Track

_LOSSLESS = {b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"FORM", b"NIST", b".snd", b"caff"}


class AudioDecoder(Protocol):
    rate: int  # the track's first; parts at any other are resampled to it
    channels: int  # at the start
    track: int
    remark: str | None  # why that track, if there was a choice to make

    def duration(self) -> float: ...

    def read(self, first: int, count: int) -> list[Float32]:
        """`count` samples from sample `first` on, or fewer at the end.

        They come as (samples, channels) arrays: one, unless the number of channels changes.
        """
        ...


def open_decoder(file: Window, request: Request, stack: ExitStack) -> AudioDecoder:
    """A decoder for a seekable file, which lives as long as `stack`."""
    magic = file.peek(4)
    if not magic:
        raise InputError("the audio is empty (0 bytes)", request.name)
    if is_cut_short(file):
        request.warn(TRUNCATED)
    understated = is_longer_than_declared(file)
    file.seek(0)
    lossless = None
    if magic in _LOSSLESS and not understated and not request.track:
        with suppress(soundfile.SoundFileError):
            sound = stack.enter_context(soundfile.SoundFile(file, "r"))
            lossless = _Lossless(sound, lambda: FFmpeg(file, request, stack), request.warn)
            if 0 < sound.frames < 1 << 60:  # a FLAC encoded from a pipe does not know its length
                return lossless
    try:
        return FFmpeg(file, request, stack, ignore_length=understated)
    except InputError:
        if lossless is None or lossless.duration():
            raise
        return lossless  # a sound file that holds no samples


class _Lossless:
    def __init__(
        self, sound: Any, fallback: Callable[[], AudioDecoder], warn: Callable[[str], None]
    ) -> None:
        self._sound, self._open_fallback, self._warn = sound, fallback, warn
        self._fallback: AudioDecoder | None = None
        self.rate: int = sound.samplerate
        self.channels: int = sound.channels
        self.track = 0
        self.remark: str | None = None

    def duration(self) -> float:
        return self._sound.frames / self.rate

    def read(self, first: int, count: int) -> list[Float32]:
        if self._fallback is None:
            try:
                if first >= self._sound.frames:
                    return []
                if first != self._sound.tell():
                    self._sound.seek(first)
                return [self._sound.read(count, "float32", always_2d=True)]
            except soundfile.SoundFileError:  # libsndfile gives up at damage, FFmpeg steps over it
                self._warn(TRUNCATED)
                self._fallback = self._open_fallback()
        return self._fallback.read(first, count)


class FFmpeg:
    """Reads forwards along a `Timeline`, and keeps what lies beyond the start of the last read."""

    def __init__(
        self, file: Window, request: Request, stack: ExitStack, *, ignore_length: bool = False
    ) -> None:
        self._file, self._request, self._ignore_length = file, request, ignore_length
        self._inputs = stack.enter_context(ExitStack())
        self._start = self._end = 0  # of the last read, and of what has been decoded
        first = self._rewind()
        self.rate: int = first.frame.sample_rate
        self.channels: int = first.frame.layout.nb_channels
        self.track, self.remark = self._track.number, self._track.remark
        self._request = replace(request, track=self.track)

    def duration(self) -> float:
        if self._track.is_indexed and (declared := self._track.declared_seconds()):
            return declared
        self._timeline.needed_from = math.inf
        deque(self._frames, maxlen=0)
        self._start = 1 << 62  # so that the next read starts again
        return self._timeline.end / self.rate

    def read(self, first: int, count: int) -> list[Float32]:
        if first < self._start:
            self._rewind()
        self._start, self._timeline.needed_from = first, first / self.rate
        kept, stop = self._kept, first + count
        while kept and kept[0][0] + len(kept[0][1]) <= first:
            kept.popleft()
        while self._end < stop and (block := next(self._blocks, None)):
            self._end = block[0] + len(block[1])
            if self._end > first:
                kept.append(block)
        pieces, position = [], first
        for start, samples in kept:
            if (lost := min(start, stop) - position) > 0:
                pieces.append(np.zeros((lost, samples.shape[1]), np.float32))
                position += lost
            if position < stop and len(piece := samples[position - start : stop - start]):
                pieces.append(piece)
                position += len(piece)
        return [np.concatenate(list(same)) for _, same in groupby(pieces, lambda p: p.shape[1])]

    def locate(self, seconds: float) -> tuple[int | None, float]:
        """In a transport stream, the byte at which that time is; and its timestamp in the file."""
        self.read(round(seconds * self.rate), 1)
        return self._timeline.byte_position, self._timeline.origin + seconds

    def _rewind(self) -> Placed:
        self._inputs.close()
        if self._file.seekable():
            self._file.seek(0)
        self._track = Track(self._file, self._request, self._inputs, self._ignore_length)
        self._timeline = Timeline(self._track, self._request.warn)
        self._frames = self._timeline.frames()
        if (first := next(self._frames, None)) is None:
            raise InputError("the audio track is empty, or too damaged to read", self._request.name)
        self._blocks = _arrays(chain([first], self._frames), self._timeline.rate)
        self._kept: deque[tuple[int, Float32]] = deque()
        self._start = self._end = 0
        return first


def _arrays(frames: Iterable[Placed], rate: int) -> Iterator[tuple[int, Float32]]:
    """The position and the (samples, channels) of each frame, at `rate`."""
    resampler: _Resampler | None = None
    for placed in frames:
        if resampler and resampler.expected != (placed.run_start, placed.offset):
            yield resampler.finish()
            resampler = None
        if placed.frame.sample_rate == rate:
            yield placed.run_start + placed.offset, _samples(placed.frame)
        else:
            resampler = resampler or _Resampler(placed, rate)
            yield resampler.convert(_samples(placed.frame))
    if resampler:
        yield resampler.finish()


class _Resampler:
    """Gives the same samples wherever in a run it is started, once its filter has filled."""

    def __init__(self, first: Placed, rate: int) -> None:
        own_rate, self._channels = first.frame.sample_rate, first.frame.layout.nb_channels
        # It starts from the last sample before `first` that falls on both rates' grids.
        lead = first.offset % (own_rate // math.gcd(own_rate, rate))
        self._lead = np.zeros((lead, self._channels), np.float32)
        self._position = first.run_start + (first.offset - lead) * rate // own_rate
        self._stream = soxr.ResampleStream(own_rate, rate, self._channels)
        self.expected = first.run_start, first.offset

    def convert(self, samples: Float32, last: bool = False) -> tuple[int, Float32]:
        self.expected = self.expected[0], self.expected[1] + len(samples)
        joined = np.ascontiguousarray(np.concatenate([self._lead, samples]))
        ready, self._lead = self._stream.resample_chunk(joined, last), self._lead[:0]
        self._position += len(ready)
        return self._position - len(ready), ready

    def finish(self) -> tuple[int, Float32]:
        return self.convert(np.zeros((0, self._channels), np.float32), last=True)


def _samples(frame: Any) -> Float32:
    data = frame.to_ndarray()
    data = data.T if frame.format.is_planar else data.reshape(frame.samples, -1)
    if data.dtype.kind == "f":
        return data.astype(np.float32, copy=False)
    full_scale = np.float32(2.0 ** (8 * data.itemsize - 1))
    return data.astype(np.float32) / full_scale - np.float32(data.dtype.kind == "u")
