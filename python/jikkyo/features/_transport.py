"""MPEG transport streams, cut wherever their tables announce other streams.

PyAV never shows a stream that appears after it has opened its input, and keeps the decoder of one
that changes its codec. So each part is given to it as an input of its own.
"""

import re

from jikkyo.features._containers import Window

_PACKET = 188
_STRIDES = (188, 192, 204)  # plain, with Blu-ray's time codes, with error correction
_CHUNK = 1 << 18
_PAT = 0
# A packet that opens the list of programmes (PAT) or a programme's list of streams (PMT), as in
# ISO/IEC 13818-1, 2.4.4: the sync byte, no adaptation field, and the only section of a table.
_TABLE = re.compile(
    rb"\x47[\x40-\x7f].[\x10-\x1f]\x00[\x00\x02][\xb0-\xb3]...[\xc1-\xff]\x00\x00", re.DOTALL
)

HEAD_BYTES = 6 * max(_STRIDES)


def is_transport_stream(head: bytes) -> bool:
    """Judged by the first `HEAD_BYTES`. A recording may begin in the middle of a packet."""
    runs = (head[first::stride] for stride in _STRIDES for first in range(stride))
    return head.count(b"G") < len(head) / 8 and any(run.startswith(b"GGGGG") for run in runs)


class TransportParts:
    """Reads like a file that ends with the current part."""

    def __init__(self, file: Window) -> None:
        self.start = 0  # where in the file this part's first byte stands
        self._file = file
        self._buffer = bytearray()
        self._cleared = 0  # bytes of the buffer that are known to belong to this part
        self._taken = 0
        self._tables: dict[bytes, bytes] = {}
        self._last_pat = b""
        self._at_change = self._at_end = False

    def read(self, size: int) -> bytes:
        while not (self._cleared or self._at_change or self._at_end):
            self._scan()
        data = bytes(self._buffer[: min(size, self._cleared)])
        del self._buffer[: len(data)]
        self._cleared -= len(data)
        self._taken += len(data)
        return data

    def advance(self) -> bool:
        """Move to the next part, if there is one."""
        while self.read(_CHUNK):
            pass
        if not self._at_change:
            return False
        lead = b"" if self._buffer[5] == _PAT else self._last_pat  # a PMT is found through the PAT
        self._buffer[:0] = lead
        self.start = self._taken = self._taken - len(lead)
        self._tables, self._at_change = {}, False
        return True

    def _scan(self) -> None:
        more = self._file.read(_CHUNK)
        self._buffer += more
        whole = len(self._buffer) - _PACKET + 1
        for start in [found.start() for found in _TABLE.finditer(self._buffer)]:
            if start >= whole:
                break
            packet = bytes(self._buffer[start : start + _PACKET])
            listed = _listed(packet[5:])
            key = b"" if packet[5] == _PAT else packet[8:10]  # the programme's number
            if self._tables.setdefault(key, listed) != listed:
                self._cleared, self._at_change = start, True
                return
            if packet[5] == _PAT:
                self._last_pat = packet
        self._cleared, self._at_end = max(whole, 0) if more else len(self._buffer), not more


def _listed(section: bytes) -> bytes:
    """A PAT's programmes, or the type and id of a PMT's streams, as far as one packet holds."""
    end = min(len(section), 3 + _length(section, 1) - 4)  # less the checksum
    if section[0] == _PAT:
        return section[8:end]
    streams, position = b"", 12 + _length(section, 10)
    while position + 5 <= end:
        streams += section[position : position + 3]
        position += 5 + _length(section, position + 3)
    return streams


def _length(section: bytes, position: int) -> int:
    return int.from_bytes(section[position : position + 2], "big") & 0xFFF
