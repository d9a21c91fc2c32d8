"""Speech as Opus in WebM, which is small enough for a page to carry: about 9 MB an hour."""

from collections.abc import Iterable
from typing import IO, Any

from jikkyo.base.arrays import Float32

OPUS_RATE = 16000
_OPTIONS = {"b": "16000", "application": "voip", "compression_level": "0", "frame_duration": "60"}


def write_opus(file: IO[bytes], blocks: Iterable[Float32]) -> None:
    """Encode mono samples at `OPUS_RATE`. The same samples always give the same bytes."""
    import av

    with av.open(file, "w", format="webm", options={"fflags": "+bitexact"}) as container:
        stream: Any = container.add_stream(
            "libopus", OPUS_RATE, _OPTIONS, layout="mono", format="flt"
        )
        position = 0
        for samples in blocks:
            frame = av.AudioFrame.from_ndarray(samples.clip(-1, 1)[None], "flt", "mono")
            frame.sample_rate, frame.pts = OPUS_RATE, position
            position += len(samples)
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
