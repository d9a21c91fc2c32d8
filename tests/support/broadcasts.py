"""Recordings that change as television's do: in layout, rate, stream, codec and timestamps."""

import io
from dataclasses import dataclass

import av
import numpy as np

LAYOUTS = {"mono": 1, "stereo": 2, "5.1": 6}


@dataclass(frozen=True)
class Piece:
    seconds: float
    rate: int = 16000
    layout: str = "mono"
    codec: str = "aac"
    pid: int = 256
    programme: int = 1
    jump: float = 0.0  # of its timestamps, from where the piece before it ended


def chirp(start, seconds, rate):
    """Its pitch tells the time: 200 Hz, and 20 more each second."""
    time = start + np.arange(round(seconds * rate)) / rate
    return (0.4 * np.sin(2 * np.pi * (200 * time + 10 * time**2))).astype(np.float32)


def time_of(samples, rate):
    """When the middle of a stretch of `chirp` was."""
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 4 * rate))
    return (spectrum.argmax() / 4 - 200) / 20


def add_track(container, codec, rate, layout):
    # Noise substitution is random, so no two decodings of it are alike.
    options = {"aac_pns": "0", "aac_coder": "fast"} if codec == "aac" else {}
    return container.add_stream(codec, rate, options, layout=layout)


def packets(track, channels, start=0.0):
    frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(channels), "fltp", track.layout.name)
    frame.sample_rate, frame.pts = track.rate, round(start * track.rate)
    return [*track.encode(frame), *track.encode(None)]


def spread(samples, layout):
    """Surround sound has the voice in the centre alone."""
    gains = {"mono": [1], "stereo": [1, -1], "5.1": [0, 0, 1, 0, 0, 0]}[layout]
    return np.outer(gains, samples).astype(np.float32)


def joined(pieces, kind="mpegts"):
    """The bytes of one recording after another, which together hold one `chirp`."""
    content, time, stamp = io.BytesIO(), 0.0, 1000.0
    for piece in pieces:
        options = {"mpegts_start_pid": str(piece.pid), "mpegts_service_id": str(piece.programme)}
        stamp += piece.jump
        with av.open(content, "w", kind, options if kind == "mpegts" else {}) as container:
            track = add_track(container, piece.codec, piece.rate, piece.layout)
            channels = spread(chirp(time, piece.seconds, piece.rate), piece.layout)
            container.mux(packets(track, channels, stamp))
        time, stamp = time + piece.seconds, stamp + piece.seconds
    return content.getvalue()


def with_gaps(path, codec, rate, seconds, gaps):
    """One `chirp` whose timestamps jump by `gaps[t]` seconds at each time t."""
    with av.open(str(path), "w") as container:
        track = add_track(container, codec, rate, "mono")
        for packet in packets(track, chirp(0, seconds, rate)[None]):
            late = sum(gap for at, gap in gaps.items() if packet.pts * packet.time_base >= at)
            packet.pts = packet.dts = packet.pts + round(late / packet.time_base)
            container.mux(packet)
    return path


def with_tracks(path, tracks):
    """`tracks` are (samples at 16 kHz, language, whether it is the default)."""
    with av.open(str(path), "w") as container:
        streams = [add_track(container, "aac", 16000, "mono") for _ in tracks]
        for stream, (_, language, is_default) in zip(streams, tracks, strict=True):
            stream.metadata["language"] = language
            stream.disposition = int(is_default)
        for stream, (samples, _, _) in zip(streams, tracks, strict=True):
            container.mux(packets(stream, samples[None].astype(np.float32)))
    return path


class Piped(io.RawIOBase):
    """Bytes that arrive a few at a time, and cannot be gone back to."""

    def __init__(self, content):
        self._content = io.BytesIO(content)

    def readable(self):
        return True

    def read(self, size=-1):
        return self._content.read(min(size, 1000))
