"""The time of every sample of a track. Streaming, seeking, probing and live input all go by this.

Samples follow one another. Timestamps count only where they show that some are missing, and
silence then keeps the time. After a splice, as where two recordings are joined, the samples just
go on. A sample's time thus depends on all that came before it, so a seek goes through the packets
from the start. It need not decode those whose length is certain.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from jikkyo.features._tracks import TRUNCATED, Track

_JITTER = 0.02  # seconds that a timestamp may be late without anything being lost
_SPLICE = (-0.5, 60.0)  # seconds; a jump in the timestamps outside these starts another clock
_ROUNDING = 0.002  # seconds; Matroska and FLV count milliseconds
_PREROLL = 1.0  # seconds that a decoder gets to settle after packets were passed over
_BATCH = 1.0  # seconds of packets that are passed over before one is tried
_FIXED_FRAMES = ("aac", "aac_latm", "mp2", "mp2float", "mp3", "mp3float", "ac3", "eac3", "opus")

_Form = tuple[int, int, int]  # a frame's rate, channels and samples


@dataclass(frozen=True)
class Placed:
    """A decoded frame, in a run of frames that have one rate and number of channels."""

    run_start: int  # in samples at the track's first rate
    offset: int  # from the start of the run, in samples at the frame's own rate
    frame: Any


class Timeline:
    """Goes once through a track. Raise `needed_from` to have what is before it passed over."""

    def __init__(self, track: Track, warn: Callable[[str], None]) -> None:
        self.needed_from = 0.0  # seconds
        self.rate = 0  # of the first frame
        self.origin = track.origin  # the timestamp of time 0, by the clock now in force
        self.byte_position: int | None = None  # of the latest frame, in a transport stream
        self._track, self._warn = track, warn
        self._declared = track.declared_seconds() or 0.0
        self._tick = 0.0  # seconds in a unit of the timestamps
        self._form: _Form = (1, 0, 0)
        self._run_start = self._count = 0
        self._lag = 0.0  # of the latest timestamp behind the samples
        self._stream: Any = None  # of the latest packet, if that was just one frame
        self._trial: tuple[Any, Any] = (None, None)  # a stream, and a spare decoder for it

    @property
    def end(self) -> int:
        """Of what has been gone through, in samples at `rate`."""
        return self._run_start + round(self._count * self.rate / self._form[0])

    def frames(self) -> Iterator[Placed]:
        held: list[Any] = []
        for packet in self._track.packets():
            can_pass = self._can_pass(packet, len(held))
            held.append(packet)
            rate, _, samples = self._form
            if can_pass and len(held) * samples < _BATCH * rate:
                continue
            if can_pass and self._try(packet) == [self._form]:
                self._count += len(held) * samples
            else:
                for each in held:
                    yield from self._decode(each)
            held = []
        for each in held:
            yield from self._decode(each)
        if self._seconds() < self._declared - 0.5:
            self._warn(TRUNCATED)

    def _seconds(self, more_frames: int = 0) -> float:
        rate, _, samples = self._form
        return self._run_start / (self.rate or 1) + (self._count + more_frames * samples) / rate

    def _can_pass(self, packet: Any, held: int) -> bool:
        """Whether it is not needed, and nothing says that it differs from the last frame."""
        seconds = self._seconds(held)
        if seconds >= self.needed_from - _PREROLL or not packet.size:
            return False
        if packet.stream is not self._stream:
            return False
        if not self._track.has_timestamp(packet):
            return True
        lag = packet.pts * self._tick - self.origin - seconds
        return abs(lag - self._lag) < _ROUNDING and _SPLICE[0] < lag < _JITTER

    def _try(self, packet: Any) -> list[_Form]:
        """What a packet holds, found without disturbing the track's own decoder."""
        import av

        if self._trial[0] is not packet.stream:
            model = packet.stream.codec_context
            self._trial = packet.stream, av.CodecContext.create(model.name, "r")
            self._trial[1].extradata = model.extradata
        try:
            return [_form(frame) for frame in self._trial[1].decode(packet)]
        except av.FFmpegError:
            return []

    def _decode(self, packet: Any) -> Iterator[Placed]:
        import av

        try:
            frames = packet.decode()
        except av.FFmpegError:
            if self._seconds() >= self.needed_from:  # before that, it may lack what was passed over
                self._warn(TRUNCATED)
            self._count += self._form[2] * bool(packet.size)
            return
        if packet.stream is not self._stream or len(frames) != 1:
            is_fixed = len(frames) == 1 and packet.stream.codec_context.name in _FIXED_FRAMES
            self._stream = packet.stream if is_fixed else None
            self._tick = float(packet.stream.time_base)
        is_stamped = self._track.has_timestamp(packet)
        if is_stamped:
            self.byte_position = self._track.byte_position(packet)
        for frame in frames:
            form = _form(frame)
            if min(form) <= 0:
                continue
            self.rate = self.rate or frame.sample_rate
            lost = self._lost(frame.pts * self._tick) if is_stamped and frame.pts is not None else 0
            if lost or form[:2] != self._form[:2]:
                self._run_start, self._count = self.end + lost, 0
            self._form, self._count, is_stamped = form, self._count + frame.samples, False
            yield Placed(self._run_start, self._count - frame.samples, frame)

    def _lost(self, timestamp: float) -> int:
        """The number of samples that are missing before a frame with this timestamp."""
        lag = timestamp - self.origin - self._seconds()
        is_shown = lag >= _SPLICE[1] and self._track.is_indexed and lag < self._declared
        if not (_SPLICE[0] < lag < _SPLICE[1] or is_shown):
            self.origin, lag = self.origin + lag, 0.0
        self._lag = lag if lag < _JITTER else 0.0
        return round((lag - self._lag) * self.rate)


def _form(frame: Any) -> _Form:
    return frame.sample_rate, frame.layout.nb_channels, frame.samples
