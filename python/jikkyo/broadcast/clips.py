"""Cutting scenes out of a recording."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path
from jikkyo.broadcast.highlights import Scene
from jikkyo.features.audio import probe, read_segments, write_audio
from jikkyo.kaldi.datadir import safe_id

MARGIN = 1.5  # seconds before and after a scene
_MP4_CODECS = {"h264", "hevc", "mpeg4", "av1", "aac", "mp3", "mp3float", "ac3"}


def cut_clips(recording: Path, scenes: Sequence[Scene], folder: Path) -> list[Path]:
    """WAV from audio. Video is copied as it is, so a clip starts at the key frame before it."""
    info, suffix = probe(recording), _video_suffix(recording)
    spans = [(max(scene.start - MARGIN, 0), scene.end + MARGIN) for scene in scenes]
    if late := [scene for scene in scenes if scene.start > info.duration]:
        cause = f"it ends before the scene at {late[0].start:.0f} s."
        raise InputError(f"{cause} Give the recording that the timeline is of.", recording)
    paths = [
        folder / f"{rank:02d}_{safe_id((scene.events or ('excited',))[-1])}{suffix or '.wav'}"
        for rank, scene in enumerate(scenes, 1)
    ]
    if suffix:
        for span, path in zip(spans, paths, strict=True):
            _copy_video(recording, *span, path)
    else:
        for index, samples in read_segments(recording, spans, info.sample_rate):
            write_audio(paths[index], samples, info.sample_rate)
    return paths


def _video_suffix(recording: Path) -> str | None:
    """The container for clips, or None if there is no moving picture. Cover art is not one."""
    import av

    try:
        with recording.open("rb") as file, av.open(file, "r") as source:
            still = av.stream.Disposition.attached_pic
            if not source.streams.video or source.streams.video[0].disposition & still:
                return None
            codecs = {stream.codec_context.name for stream in _wanted(source)}
            return ".mp4" if codecs <= _MP4_CODECS else ".mkv"
    except av.FFmpegError:
        return None  # libsndfile reads some audio that FFmpeg does not


def _wanted(source: Any) -> list[Any]:
    return [source.streams.video[0], *source.streams.audio[:1]]


def _copy_video(recording: Path, start: float, end: float, path: Path) -> None:
    import av

    kind = "mp4" if path.suffix == ".mp4" else "matroska"
    try:
        with (
            recording.open("rb") as file,
            av.open(file, "r") as source,
            atomic_path(path) as temporary,
            temporary.open("wb") as out,
            av.open(out, "w", format=kind) as clip,
        ):
            streams = _wanted(source)
            copies = {stream.index: clip.add_stream_from_template(stream) for stream in streams}
            origin = (source.start_time or 0) / av.time_base
            source.seek(round((origin + start) * av.time_base))
            first = None
            for packet in source.demux(streams):
                if packet.pts is None:
                    continue
                time = float(packet.pts * packet.time_base)
                if time > origin + end:
                    break
                if first is None and packet.is_keyframe and packet.stream is streams[0]:
                    first = time
                if first is not None and time >= first:
                    shift = round(first / packet.time_base)
                    packet.pts -= shift
                    packet.dts = None if packet.dts is None else packet.dts - shift
                    packet.stream = copies[packet.stream.index]
                    clip.mux(packet)
    except (av.FFmpegError, ValueError) as error:
        cause = f"its video cannot be cut ({error}). Give its sound alone with --audio."
        raise InputError(cause, recording) from None
