"""An audio file's bytes, and what its own framing says where the decoders keep quiet."""

import os
import re
import struct
from typing import IO, Any

_UNKNOWN_SIZE = 0x7FFF0000  # programs that write to a pipe declare this many bytes or more
_LONGEST_OGG_PAGE = 65307
_TRANSPORT_PACKET = 188


class Window:
    """A file, a stretch of one or a pipe, as the decoders are given it.

    It has no name, so that they go by the content and never by a suffix.
    """

    def __init__(self, file: IO[bytes], start: int = 0, size: int | None = None) -> None:
        self._file, self._start, self._size = file, start, size
        self._read = getattr(file, "read1", file.read)  # takes what a pipe has, without waiting
        self._position, self._peeked = 0, b""
        self.seekable = file.seekable
        if start:
            file.seek(start)

    def peek(self, size: int) -> bytes:
        data = self.read_fully(size)
        self._position, self._peeked = self._position - len(data), data + self._peeked
        return data

    def read_fully(self, size: int) -> bytes:
        data = b""
        while len(data) < size and (more := self.read(size - len(data))):
            data += more
        return data

    def read(self, size: int) -> bytes:
        if self._size is not None:
            size = max(0, min(size, self._size - self._position))
        data, self._peeked = self._peeked[:size] or self._read(size), self._peeked[size:]
        self._position += len(data)
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read_fully(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_END and self._size is None:
            self._size = self._file.seek(0, os.SEEK_END) - self._start
        offset += {os.SEEK_CUR: self._position, os.SEEK_END: self._size or 0}.get(whence, 0)
        try:
            self._position, self._peeked = self._file.seek(self._start + offset) - self._start, b""
        except (OSError, ValueError):  # a damaged header can point anywhere; C expects -1
            return -1
        return self._position


def archive_entry(file: IO[bytes], offset: int) -> Window | None:
    """The audio that stands at `offset` of a Kaldi archive, if any does.

    Kaldi's `wav-copy` writes bare WAV. ESPnet's kaldiio puts a length before other formats.
    """
    head = Window(file, offset).peek(16)
    if head.startswith(b"RIFF"):
        return Window(file, offset, 8 + int.from_bytes(head[4:8], "little"))
    if head.startswith(b"AUDIO") and len(head) == 16:
        start = 6 + head[5]
        return Window(file, offset + start, int.from_bytes(head[6:start], "little"))
    return None


def is_cut_short(file: Window) -> bool:
    end = file.seek(0, os.SEEK_END)
    head = _read_at(file, 0, 4 * _TRANSPORT_PACKET)
    if head.startswith(b"RIFF") and head[8:12] == b"WAVE":
        size, stop = _wav_data(file, end)
        return stop > end + 1 and size < _UNKNOWN_SIZE
    if head.startswith((b"RIFF", b"FORM")):  # AVI and AIFF
        size = int.from_bytes(head[4:8], "little" if head.startswith(b"RIFF") else "big")
        return end + 1 < 8 + size < _UNKNOWN_SIZE
    if head.startswith(b"OggS"):
        return not _ends_stream(_read_at(file, max(0, end - _LONGEST_OGG_PAGE), _LONGEST_OGG_PAGE))
    return head[::_TRANSPORT_PACKET] == b"GGGG" and end % _TRANSPORT_PACKET > 0


def is_longer_than_declared(file: Window) -> bool:
    """Whether a WAV file's samples go on after the end that its header gives them."""
    end = file.seek(0, os.SEEK_END)
    _, stop = _wav_data(file, end)
    if _read_at(file, 0, 4) != b"RIFF" or stop + 8 >= end:
        return False
    kind, size = struct.unpack("<4sI", _read_at(file, stop, 8))
    is_chunk = re.fullmatch(rb"[\w ]{4}", kind) and stop + 8 + size <= end + 1
    return not (is_chunk or kind.startswith((b"ID3", b"TAG")))


def is_mp4(file: Window) -> bool:
    return _read_at(file, 4, 4) == b"ftyp"


def _wav_data(file: Window, end: int) -> tuple[int, int]:
    """The declared size of the samples and where they stop. With none, 0 and the file's end."""
    position = 12
    for _ in range(1000):
        kind, size = struct.unpack("<4sI", _read_at(file, position, 8).ljust(8, b"\0"))
        position += 8 + size + size % 2
        if kind == b"data":
            return size, position
        if position >= end:
            break
    return 0, end


def _ends_stream(tail: bytes) -> bool:
    """Whether the last Ogg page is whole, and is marked as the last."""
    page = tail[tail.rfind(b"OggS\0") :].ljust(27, b"\0")
    segments = page[26]
    return bool(page[5] & 4) and len(page) >= 27 + segments + sum(page[27 : 27 + segments])


def _read_at(file: Window, position: int, size: int) -> bytes:
    file.seek(position)
    return file.read_fully(size)
