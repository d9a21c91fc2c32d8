"""One audio track of a file or stream: which it is, and its packets from first to last."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.features._containers import Window, is_mp4
from jikkyo.features._transport import HEAD_BYTES, TransportParts, is_transport_stream

TRUNCATED = "the file is truncated or damaged; using what could be read"

# ISO 639-2 codes, which containers use, that do not begin with the two letters of ISO 639-1.
_SHORT_CODES = {
    **{"jpn": "ja", "ger": "de", "spa": "es", "por": "pt", "chi": "zh", "dut": "nl", "swe": "sv"},
    **{"pol": "pl", "tur": "tr", "cze": "cs", "ces": "cs", "gre": "el", "ind": "id", "per": "fa"},
    **{"est": "et", "jav": "jv", "slk": "sk", "slo": "sk", "slv": "sl", "bul": "bg", "ben": "bn"},
    **{"rum": "ro", "fil": "tl", "may": "ms", "ice": "is", "lit": "lt", "lav": "lv", "baq": "eu"},
}
_WITHOUT_TIMESTAMPS = ("aac", "loas", "mp3", "ac3", "eac3", "dts", "wav")  # FFmpeg makes them up
_STAMPED_IN_GROUPS = ("mpegts", "mpeg")  # only the first frame of each PES packet has one
_INDEXED = ("mov", "matroska")


@dataclass(frozen=True)
class Request:
    """What is to be read. `name` is for messages."""

    name: str
    warn: Callable[[str], None]
    track: int | None = None
    language: str | None = None


class Track:
    """Its `packets` can be gone through once. The input stays open as long as `stack`."""

    def __init__(
        self, file: Window, request: Request, stack: ExitStack, ignore_length: bool = False
    ) -> None:
        self._file, self._request, self._stack = file, request, stack
        # No protocol is allowed, so a playlist cannot reach other files or the network.
        self._options = {"protocol_whitelist": "none", "ignore_length": str(int(ignore_length))}
        self._parts = None
        if is_transport_stream(file.peek(HEAD_BYTES)):
            self._parts = TransportParts(file)
            self._options["analyzeduration"] = "1000000"
        elif not file.seekable():
            self._options |= {"probesize": "4096", "analyzeduration": "100000"}
        streams = self._open_part()
        while not streams and self._parts and self._parts.advance():
            streams = self._open_part()
        if not streams:
            raise InputError("the file has no audio track that can be decoded", request.name)
        self.number, self.remark = _choose(streams, request)
        self._stream = streams[self.number]
        self.origin: float = (self._container.start_time or 0) / 1e6  # of the picture too
        self.format: str = self._container.format.name.partition(",")[0]

    @property
    def is_indexed(self) -> bool:
        """Whether the timestamps are one clock from start to end, as a player would show it."""
        return self.format in _INDEXED

    def has_timestamp(self, packet: Any) -> bool:
        """Whether the file gives the packet's time, which FFmpeg otherwise guesses."""
        if packet.pts is None or self.format in _WITHOUT_TIMESTAMPS:
            return False
        return packet.pos is not None or self.format not in _STAMPED_IN_GROUPS

    def byte_position(self, packet: Any) -> int | None:
        """Where the packet stands, if the file is one that can be read from there."""
        return None if not self._parts or packet.pos is None else self._parts.start + packet.pos

    def declared_seconds(self) -> float | None:
        """Where the header says that the track ends, which may be before the picture does."""
        stream = self._stream
        if tag := re.fullmatch(r"(\d+):(\d+):(\d+\.\d+)", stream.metadata.get("DURATION", "")):
            return 3600 * float(tag[1]) + 60 * float(tag[2]) + float(tag[3]) - self.origin
        # Without an index, which alone declares an MP3's encoder delay, it is a guess.
        is_guess = self.format in _WITHOUT_TIMESTAMPS and not stream.start_time
        if not stream.duration or is_guess or self.format in _STAMPED_IN_GROUPS:
            return None
        late = float((stream.start_time or 0) * stream.time_base) - self.origin
        return float(stream.duration * stream.time_base) + late * (self.format == "mov")

    def packets(self) -> Iterator[Any]:
        """An empty packet ends each part, to flush its decoder."""
        yield from self._demux()
        while self._parts and self._parts.advance():
            self._container.close()
            if streams := self._open_part():
                self._stream = streams[self.number if self.number < len(streams) else 0]
                yield from self._demux()

    def _open_part(self) -> list[Any]:
        import av

        kind = "mpegts" if self._parts else None
        source: Any = self._parts or self._file
        try:
            container = av.open(source, "r", kind, self._options, metadata_errors="replace")
        except (av.FFmpegError, ValueError):
            if self._parts:
                self._request.warn(TRUNCATED)
                return []
            cause = "not audio, or too damaged to read: give WAV, FLAC, MP3, AAC or a video"
            if self._file.seekable() and is_mp4(self._file):
                cause = "this MP4 is truncated before its index, so none of it can be read"
                cause += ": copy it again"
            raise InputError(cause, self._request.name) from None
        self._container: Any = self._stack.enter_context(container)
        return audio_streams(container)

    def _demux(self) -> Iterator[Any]:
        import av

        for stream in self._container.streams:
            if stream is not self._stream:
                stream.discard = av.stream.Discard.all
        try:
            yield from self._container.demux(self._stream)
        except av.FFmpegError:
            self._request.warn(TRUNCATED)
        except IndexError:  # PyAV trips at the very end if FFmpeg has found one more stream
            pass


def audio_streams(container: Any) -> list[Any]:
    """The tracks of an open container, in the order in which they are numbered."""
    return [stream for stream in container.streams.audio if stream.codec_context is not None]


def _choose(streams: list[Any], request: Request) -> tuple[int, str | None]:
    """The track's number and, if there was a choice to make for the user, what to tell them."""
    import av

    listed = ", ".join(f"{n} ({_language(s) or 'no language'})" for n, s in enumerate(streams))
    if request.track is not None:
        if not 0 <= request.track < len(streams):
            cause = f"there is no audio track {request.track}: the file has {listed}"
            raise InputError(cause, request.name)
        return request.track, None
    if len(streams) == 1:
        return 0, None
    flags, wanted = av.stream.Disposition, _short_code(request.language or "")
    merits = [
        (
            bool(wanted) and _short_code(_language(stream)) == wanted,
            not stream.disposition & flags.visual_impaired,
            bool(stream.disposition & flags.default),
        )
        for stream in streams
    ]
    number = merits.index(max(merits))
    speaks, _, is_default = merits[number]
    why = (
        f"is in '{request.language}'" if speaks else "is the default" if is_default else "is first"
    )
    return number, f"of the audio tracks {listed}, track {number} is used, since it {why}"


def _language(stream: Any) -> str:
    return "" if stream.language in (None, "und") else stream.language


def _short_code(tag: str) -> str:
    code = re.split("[-_,]", tag.lower())[0]
    return _SHORT_CODES.get(code, code[:2])
