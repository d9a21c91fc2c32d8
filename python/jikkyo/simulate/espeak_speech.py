"""Speech from eSpeak NG.

The library carries its oscillators' phases from one utterance to the next, so each batch is spoken
by a process of its own: the samples then do not depend on what a job spoke before.
"""

import ctypes
import json
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import JikkyoError
from jikkyo.text import espeak

_RATE, _PITCH, _RANGE = 1, 3, 4  # espeak_PARAMETER
_UTF8 = 1
_HEADER = struct.Struct("<II")  # sample rate, bytes


class Request(NamedTuple):
    text: str
    voice: str
    words_a_minute: int
    pitch: int  # 0 to 99
    pitch_range: int


def synthesise(requests: Sequence[Request]) -> Iterator[tuple[Float32, int]]:
    """The samples of each request, and their rate."""
    with tempfile.TemporaryFile() as sound:
        command = [sys.executable, "-P", "-m", __name__]
        asked = json.dumps(requests).encode()
        done = subprocess.run(command, input=asked, stdout=sound, stderr=subprocess.PIPE)
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
            raise JikkyoError(": ".join([f"eSpeak NG failed with status {done.returncode}", *said]))
        sound.seek(0)
        for _ in requests:
            rate, size = _HEADER.unpack(sound.read(_HEADER.size))
            yield np.frombuffer(sound.read(size), np.int16).astype(np.float32), rate


def _serve() -> None:
    library, rate = espeak.library()
    chunks: list[bytes] = []

    def collect(samples: int | None, count: int, events: Any) -> int:
        if samples and count > 0:
            chunks.append(ctypes.string_at(samples, 2 * count))
        return 0

    signature = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
    callback = signature(collect)
    library.espeak_SetSynthCallback(callback)
    library.espeak_ng_SetRandSeed(ctypes.c_long(1))
    for request in map(Request._make, json.load(sys.stdin.buffer)):
        espeak.set_voice(request.voice)
        library.espeak_SetParameter(_RATE, request.words_a_minute, 0)
        library.espeak_SetParameter(_PITCH, min(max(request.pitch, 0), 99), 0)
        library.espeak_SetParameter(_RANGE, min(request.pitch_range, 99), 0)
        text = request.text.encode(errors="ignore")
        library.espeak_Synth(text, ctypes.c_size_t(len(text) + 1), 0, 1, 0, _UTF8, None, None)
        sys.stdout.buffer.write(_HEADER.pack(rate, sum(map(len, chunks))) + b"".join(chunks))
        chunks.clear()


if __name__ == "__main__":
    _serve()
