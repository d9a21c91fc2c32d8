"""Cutting scenes out of a recording."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path
from jikkyo.broadcast.highlights import Scene
from jikkyo.features.audio import Recording, choose_audio, locate, probe, read_segments, write_audio
from jikkyo.kaldi.datadir import safe_id

MARGIN = 1.5  # seconds before and after a scene
_KEY_FRAME_REACH = 10.0  # seconds before a clip in which a transport stream's is looked for
_REORDERING = 2.0  # seconds by which a frame may be stored after those that it is shown before
_MP4_CODECS = {"h264", "hevc", "mpeg4", "av1", "aac", "mp3", "mp3float", "ac3"}


def cut_clips(recording: Recording | Path, scenes: Sequence[Scene], folder: Path) -> list[Path]:
    """WAV from audio. Video is copied as it is, so a clip starts at the key frame before it."""
    recording = recording if isinstance(recording, Recording) else choose_audio(recording)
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
        times = sorted(
            {max(start - back, 0) for start, _ in spans for back in (0, _KEY_FRAME_REACH)}
        )
        places = dict(zip(times, locate(recording, times), strict=True))
        for (start, end), path in zip(spans, paths, strict=True):
            byte, stamp = places[max(start - _KEY_FRAME_REACH, 0)][0], places[start][1]
            byte = 0 if byte and start <= _KEY_FRAME_REACH else byte
            _copy_video(recording, byte, stamp, stamp + end - start, path)
    else:
        for index, samples in read_segments(recording, spans, info.sample_rate):
            write_audio(paths[index], samples, info.sample_rate)
    return paths


def _video_suffix(recording: Recording) -> str | None:
    """The container for clips, or None if there is no moving picture. Cover art is not one."""
    import av

    try:
        with recording.path.open("rb") as file, av.open(file, "r") as source:
            still = av.stream.Disposition.attached_pic
            if not source.streams.video or source.streams.video[0].disposition & still:
                return None
            codecs = {stream.codec_context.name for stream in _wanted(source, recording)}
            return ".mp4" if codecs <= _MP4_CODECS else ".mkv"
    except av.FFmpegError:
        return None  # libsndfile reads some audio that FFmpeg does not


def _wanted(source: Any, recording: Recording) -> list[Any]:
    tracks = [stream for stream in source.streams.audio if stream.codec_context is not None]
    return [source.streams.video[0], *(tracks[recording.track or 0 :] or tracks)[:1]]


def _copy_video(
    recording: Recording, byte: int | None, start: float, end: float, path: Path
) -> None:
    """`start` and `end` are the file's timestamps. With `byte`, they are looked for from there."""
    import av

    kind = "mp4" if path.suffix == ".mp4" else "matroska"
    try:
        with (
            recording.path.open("rb") as file,
            av.open(file, "r", options={"skip_initial_bytes": str(byte or 0)}) as source,
            atomic_path(path) as temporary,
            temporary.open("wb") as out,
            av.open(out, "w", format=kind) as clip,
        ):
            streams = _wanted(source, recording)
            copies = {stream.index: clip.add_stream_from_template(stream) for stream in streams}
            if byte is None:
                source.seek(round(start * av.time_base))
            first = None
            for time, packet in _from_key_frame(source.demux(streams), streams[0], start, end):
                first = time if first is None else first
                if time >= first:
                    shift = round(first / packet.time_base)
                    packet.pts -= shift
                    packet.dts = None if packet.dts is None else packet.dts - shift
                    packet.stream = copies[packet.stream.index]
                    clip.mux(packet)
            if first is None:
                raise ValueError("a scene has no key frame")
    except (av.FFmpegError, ValueError, IndexError) as error:
        cause = f"its video cannot be cut ({error}). Give its sound alone with --audio."
        raise InputError(cause, recording) from None


def _from_key_frame(
    packets: Iterator[Any], picture: Any, start: float, end: float
) -> Iterator[tuple[float, Any]]:
    """Timestamps and packets, from the last key frame before `start` to `end`, or to a splice."""
    held: list[tuple[float, Any]] = []
    latest: dict[int, float] = {}  # by stream
    has_key = has_started = False
    for packet in (packet for packet in packets if packet.pts is not None):
        time, is_picture = float(packet.pts * packet.time_base), packet.stream is picture
        is_splice = time < latest.get(packet.stream.index, time) - _REORDERING
        latest[packet.stream.index] = time
        if has_started and (is_splice or (is_picture and time > end)):
            return
        if is_splice:  # what is held is of the recording before
            held = [each for each in held if each[1].stream is not packet.stream]
            has_key &= not is_picture
        is_key = is_picture and packet.is_keyframe and not has_started
        if is_key and time <= (start if has_key else end):
            sound = [each for each in held if each[1].stream is not picture and each[0] >= time]
            held, has_key = [(time, packet), *sound], True
        elif time <= end and (has_key or not is_picture):
            held.append((time, packet))
        has_started |= has_key and is_picture and start < time <= end
        if has_started:
            yield from held
            held = []
    if has_key:
        yield from held
