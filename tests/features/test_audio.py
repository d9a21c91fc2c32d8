import io
import os
import struct
import threading
from contextlib import suppress
from types import SimpleNamespace

import av
import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.features import audio
from jikkyo.features.spectrum import long_term_spectrum, warn_if_narrow


def sweep(seconds, rate=16000):
    """A signal in which any shift in time shows."""
    time = np.arange(round(seconds * rate)) / rate
    return (0.4 * np.sin(2 * np.pi * (200 * time + 5 * time**2))).astype(np.float32)


def encode(path, samples, rate, codec, video=False):
    with av.open(str(path), "w") as out:
        if video:
            picture = out.add_stream("mpeg4", rate=5, width=32, height=32)
        track = out.add_stream(codec, rate=rate, layout="mono")
        if video:
            out.mux([*picture.encode(av.VideoFrame(32, 32, "yuv420p")), *picture.encode(None)])
        frame = av.AudioFrame.from_ndarray(samples[None], format="fltp", layout="mono")
        frame.sample_rate, frame.pts = rate, 0
        out.mux([*track.encode(frame), *track.encode(None)])
    return path


def distance(ours, expected):
    return np.sqrt(np.mean(np.square(ours[: len(expected)] - expected)[200:-200]))


@pytest.fixture(scope="module")
def long_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    for name in ("a.wav", "a.flac"):
        audio.write_audio(folder / name, sweep(45, 8000), 8000)
    encode(folder / "a.mp3", sweep(45, 8000), 8000, "mp3")
    encode(folder / "a.mp4", sweep(45, 8000), 8000, "aac", video=True)
    encode(folder / "a.aac", sweep(45, 8000), 8000, "aac")
    return folder


@pytest.mark.parametrize("rate", [8000, 44100, 48000])
@pytest.mark.parametrize(
    "form", ["WAV PCM_U8", "WAV PCM_24", "WAV FLOAT", "WAVEX PCM_32", "WAV ULAW", "NIST PCM_16"]
)
def test_every_kind_of_wav_gives_the_same_samples(tmp_path, rate, form):
    kind, subtype = form.split()
    path = tmp_path / "実況 'a'.raw"
    with path.open("wb") as file:
        soundfile.write(file, sweep(0.5, rate), rate, subtype, format=kind)
    assert audio.probe(path) == audio.AudioInfo(0.5, rate, 1)
    assert distance(audio.read_audio(path), sweep(0.5)) < 0.01


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.mp3", "a.mp4", "a.aac"])
def test_segments_are_the_same_samples_as_the_whole(long_files, name, caplog):
    whole = audio.read_audio(long_files / name, 8000)
    if name != "a.aac":  # a bare AAC stream does not say how long its encoder's delay is
        assert distance(whole, sweep(44, 8000)) < 0.03
    assert audio.probe(long_files / name).duration == pytest.approx(45, abs=0.3)
    spans = [(40.5, 41), (1, 13), (2, 3), (44, None), (900, 901), (5, 5)]
    found = dict(audio.read_segments(long_files / name, spans, 8000))
    for index, (start, end) in enumerate(spans):
        expected = whole[round(start * 8000) : end and end * 8000]
        np.testing.assert_allclose(found[index], expected, atol=5e-3)
    assert not caplog.text


def test_streaming_resamples_without_seams(long_files):
    blocks = list(audio.stream_audio(long_files / "a.flac", block=3))
    assert max(map(len, blocks)) < 4 * 16000
    whole = audio.read_audio(long_files / "a.flac")
    np.testing.assert_allclose(np.concatenate(blocks), whole, atol=1e-5)


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.mp3"])
def test_a_truncated_file_gives_what_is_there(long_files, tmp_path, name, caplog):
    content = (long_files / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) // 2])
    samples = np.concatenate(list(audio.stream_audio(tmp_path / name, 8000)))
    assert 20 < len(samples) / 8000 < 27
    assert distance(samples, sweep(20, 8000)) < 0.03
    assert caplog.text.count("is truncated") == 1
    assert not len(audio.read_audio(tmp_path / name, start=40, end=41))


@pytest.mark.parametrize("size", [0, 100, 0x7FFFFFFF, 0xFFFFFFFF])
def test_a_wrong_chunk_size_loses_nothing(tmp_path, size, caplog):
    audio.write_audio(tmp_path / "a.wav", sweep(1), 16000)
    content = bytearray((tmp_path / "a.wav").read_bytes())
    struct.pack_into("<I", content, content.index(b"data") + 4, size)
    (tmp_path / "a.wav").write_bytes(content)
    np.testing.assert_allclose(audio.read_audio(tmp_path / "a.wav"), sweep(1), atol=1e-4)
    assert audio.probe(tmp_path / "a.wav").duration == pytest.approx(1)
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.mkv", "aac"),
        ("a.opus", "libopus"),
        ("a.ts", "mp2"),
        ("a.avi", "mp3"),
        ("a.aiff", "pcm_s16be"),
    ],
)
def test_a_cut_is_noticed_where_the_decoder_keeps_quiet(tmp_path, name, codec, caplog):
    whole = encode(tmp_path / name, sweep(8), 16000, codec)
    assert len(audio.read_audio(whole)) >= 8 * 16000 and not caplog.text
    whole.write_bytes(whole.read_bytes()[: whole.stat().st_size * 6 // 10 + 1])
    assert 2 < len(audio.read_audio(whole)) / 16000 < 6 and "truncated" in caplog.text


def test_an_mp4_that_lost_its_index_says_so(long_files, tmp_path):
    (tmp_path / "a.mp4").write_bytes((long_files / "a.mp4").read_bytes()[:20000])
    with pytest.raises(InputError, match="truncated before its index"):
        audio.read_audio(tmp_path / "a.mp4")


def test_a_tag_after_the_samples_is_not_audio(tmp_path):
    audio.write_audio(tmp_path / "a.wav", sweep(1), 16000)
    with (tmp_path / "a.wav").open("ab") as file:
        file.write(b"LIST\x0c\0\0\0INFOINAM\0\0\0\0")
    assert len(audio.read_audio(tmp_path / "a.wav")) == 16000


@pytest.mark.parametrize("other", ["noisy", "dead", "clicking"])
@pytest.mark.parametrize("good", [0, 1])
def test_the_better_channel_is_taken(tmp_path, other, good):
    noise = np.random.default_rng(0).normal(size=32000)
    speech = sweep(2) * (np.arange(32000) % 8000 < 4000) + 0.01 * noise
    worse = {"noisy": speech + 0.1 * noise, "dead": 0 * noise, "clicking": 0.2 * (noise > 3.9)}
    channels = np.roll(np.column_stack([speech, worse[other]]), good, axis=1)
    soundfile.write(tmp_path / "a.wav", channels, 16000)
    assert distance(audio.read_audio(tmp_path / "a.wav", start=1), speech[16000:]) < 1e-3
    assert distance(audio.read_audio(tmp_path / "a.wav", channel=1 - good), worse[other]) < 1e-3
    with pytest.raises(InputError, match="no channel 2"):
        audio.read_audio(tmp_path / "a.wav", channel=2)


def test_only_a_marked_command_is_run(long_files, tmp_path):
    piped = audio.read_audio(SimpleNamespace(command=f"cat '{long_files}/a.flac'"), 8000, end=1)
    assert distance(piped, sweep(1, 8000)) < 1e-3
    with pytest.raises(InputError, match="status 3: no such tape"):
        audio.probe(SimpleNamespace(command="echo no such tape >&2; exit 3"))
    with pytest.raises(InputError, match="No such file"):
        audio.probe(f"touch {tmp_path}/ran |")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("content", [b"", b"start\tend\n", b"RIFF", b"fLaC" + bytes(50)])
def test_what_is_not_audio_is_named(tmp_path, content):
    (tmp_path / "a.wav").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.wav"):
        audio.read_audio(tmp_path / "a.wav")


@given(
    st.sampled_from(["a.wav", "a.flac", "a.mp3", "a.aac"]),
    st.integers(0, 99),
    st.binary(max_size=4),
)
def test_damage_gives_samples_or_a_message(long_files, name, position, junk):
    content = bytearray((long_files / name).read_bytes()[:3000])
    content[position : position + len(junk)] = junk
    (long_files / "damaged").write_bytes(content)
    with suppress(InputError):
        assert np.isfinite(audio.read_audio(long_files / "damaged")).all()


def test_nan_in_a_float_file_becomes_silence(tmp_path):
    soundfile.write(tmp_path / "a.wav", [0.5, np.nan, np.inf], 16000, "FLOAT")
    assert audio.read_audio(tmp_path / "a.wav").tolist() == [0.5, 0, 0]


def test_live_input_is_heard_before_it_ends(long_files):
    reader, writer = (
        os.fdopen(end, mode) for end, mode in zip(os.pipe(), ("rb", "wb"), strict=True)
    )
    heard_enough = threading.Event()

    def speak():
        with writer:
            writer.write((long_files / "a.wav").read_bytes()[: 6 * 16000])
            writer.flush()
            heard_enough.wait(20)

    speaker = threading.Thread(target=speak)
    speaker.start()
    with reader:
        blocks = audio.stream_input(reader, 8000)
        heard = np.concatenate([next(blocks) for _ in range(55)])
        assert not writer.closed
        heard_enough.set()
        blocks.close()
    speaker.join()
    assert distance(heard, sweep(5.5, 8000)) < 1e-3


def test_headerless_input():
    raw = io.BytesIO((sweep(1, 8000) * 32768).astype("<i2").tobytes() + b"\0")
    assert distance(np.concatenate(list(audio.stream_input(raw, raw_rate=8000))), sweep(1)) < 1e-3


def test_speed_changes_length_and_pitch():
    tone = np.sin(2 * np.pi * 1000 * np.arange(17600) / 16000).astype(np.float32)
    faster = audio.change_speed(tone, 1.1)
    assert len(faster) == 16000
    assert np.abs(np.fft.rfft(faster)).argmax() == 1100


def test_telephone_bandwidth_is_found_whatever_the_header_says(tmp_path, caplog):
    noise = np.random.default_rng(0).normal(0, 0.1, 16000).astype(np.float32)
    hertz, level = long_term_spectrum(noise, 16000)
    assert (10 ** (level / 10)).sum() * hertz[1] == pytest.approx(0.01, rel=0.05)
    audio.write_audio(tmp_path / "wide.wav", noise, 16000)
    audio.write_audio(tmp_path / "narrow.wav", audio.resample(noise, 8000, 48000), 48000)
    assert not warn_if_narrow(tmp_path / "wide.wav", 16000)
    assert warn_if_narrow(tmp_path / "narrow.wav", 16000)
    assert "3.9 kHz" in caplog.text
