"""Streaming, seeking, probing and live input agree, whatever changes in a recording."""

import logging

import kaldiio
import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from support import sounds
from support.broadcasts import (
    LAYOUTS,
    Piece,
    Piped,
    chirp,
    joined,
    time_of,
    with_gaps,
    with_tracks,
)

from jikkyo.base.errors import InputError
from jikkyo.features import audio
from jikkyo.kaldi.datadir import read_data_dir, write_data_dir

JUMPS = st.sampled_from([0, 0, 0.011, 0.3, 2.5, -0.2, -7, 400, -400])
SHARES = st.lists(st.floats(0, 1), min_size=3, max_size=3)
PIECES = st.builds(
    Piece,
    seconds=st.sampled_from([1.3, 2.0, 4.5]),
    rate=st.sampled_from([16000, 22050, 24000]),
    layout=st.sampled_from(list(LAYOUTS)),
    pid=st.sampled_from([256, 273]),
    programme=st.sampled_from([1, 1, 2]),
    jump=JUMPS,
) | st.builds(Piece, st.just(3.0), codec=st.just("mp2"), jump=JUMPS)
sparingly = settings(
    max_examples=settings().max_examples // 3,
    phases=[Phase.generate],  # shrinking would take minutes of encoding
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def streamed(source, rate=16000, **options):
    return np.concatenate(list(audio.stream_audio(source, rate, **options)))


def live(content, rate=16000, **options):
    return np.concatenate(list(audio.stream_input(Piped(content), rate, **options)))


def assert_all_agree(path, shares, can_be_piped=True):
    info = audio.probe(path)
    rate = info.sample_rate
    whole = streamed(path, rate, block=0.7)
    assert info.duration == pytest.approx(len(whole) / rate, abs=1e-6 if can_be_piped else 0.1)
    for share in shares:
        first = int(share * len(whole))
        found = audio.read_audio(path, rate, start=first / rate, end=first / rate + 1)
        np.testing.assert_allclose(found, whole[first : first + rate], atol=1e-3)
    if can_be_piped:
        np.testing.assert_allclose(np.abs(live(path.read_bytes(), rate)), np.abs(whole), atol=0.05)
    return whole, rate


@sparingly
@given(st.lists(PIECES, min_size=2, max_size=4), st.booleans(), SHARES)
def test_any_seek_in_joined_recordings_equals_the_stream(tmp_path, pieces, bare, shares):
    bare = bare and all(piece.codec == "aac" for piece in pieces)
    (tmp_path / "a").write_bytes(joined(pieces, "adts" if bare else "mpegts"))
    whole, rate = assert_all_agree(tmp_path / "a", shares)
    # Nothing is lost or out of order: the middle of each piece is heard, at its own pitch.
    windows = whole[: len(whole) // (rate // 5) * (rate // 5)].reshape(-1, rate // 5)
    heard = np.array([time_of(window, rate) for window in windows if window.std() > 0.25])
    ends = np.cumsum([piece.seconds for piece in pieces])
    for middle in ends - [piece.seconds / 2 for piece in pieces]:
        assert np.abs(heard - middle).min() < 0.15
    assert np.diff(heard).min() > -0.05


@sparingly
@given(
    st.sampled_from(
        [
            ("a.mkv", "aac", 22050),
            ("a.mp4", "aac", 16000),
            ("a.webm", "libopus", 48000),
            ("a.mka", "flac", 8000),
            ("a.flv", "mp3", 22050),
            ("a.mpg", "mp2", 32000),
        ]
    ),
    st.dictionaries(st.integers(1, 7), st.sampled_from([0.004, 0.015, 0.3, 2.5]), max_size=3),
    SHARES,
)
def test_any_seek_across_gaps_equals_the_stream(tmp_path, form, gaps, shares):
    name, codec, rate = form
    path = with_gaps(tmp_path / name, codec, rate, 8, gaps)
    whole, rate = assert_all_agree(path, shares, can_be_piped=False)
    late = round((7.6 + sum(gaps.values())) * rate)
    assert time_of(whole[late - rate // 10 : late + rate // 10], rate) == pytest.approx(
        7.6, abs=0.1
    )


def test_two_recordings_with_the_same_timestamps_follow_one_another(tmp_path):
    (tmp_path / "a.ts").write_bytes(joined([Piece(10), Piece(16, jump=-10)]))
    assert audio.probe(tmp_path / "a.ts").duration == pytest.approx(26, abs=0.3)
    for time in (8, 18):
        heard = audio.read_audio(tmp_path / "a.ts", start=time - 0.2, end=time + 0.2)
        assert time_of(heard, 16000) == pytest.approx(time, abs=0.25)


def test_a_long_gap_keeps_the_time_that_a_player_shows(tmp_path):
    path = with_gaps(tmp_path / "a.mkv", "aac", 8000, 4, {2: 100})
    assert audio.probe(path).duration == pytest.approx(len(streamed(path)) / 16000, abs=0.2)
    assert time_of(audio.read_audio(path, start=103, end=103.4), 16000) == pytest.approx(
        3.1, abs=0.2
    )


@pytest.mark.parametrize(
    ("defaults", "asked", "expected", "reason"),
    [
        ((0, 1, 0), {}, 1, "is the default"),
        ((1, 0, 0), {"language": "ja"}, 1, "is in 'ja'"),
        ((1, 0, 0), {"language": "de-DE"}, 2, "is in 'de-DE'"),
        ((0, 0, 1), {"language": "fr"}, 2, "is the default"),
        ((0, 1, 0), {"language": "ja", "track": 0}, 0, None),
    ],
)
def test_the_track_is_chosen_and_named(tmp_path, caplog, defaults, asked, expected, reason):
    tracks = zip((chirp(t, 1, 16000) for t in (0, 10, 20)), ("eng", "jpn", "ger"), defaults)  # noqa: B905
    path = with_tracks(tmp_path / "a.mka", list(tracks))
    chosen = audio.choose_audio(path, **asked)
    for heard in (streamed(chosen), audio.read_excerpts(chosen), live(path.read_bytes(), **asked)):
        assert time_of(heard, 16000) == pytest.approx(10 * expected + 0.5, abs=0.5)
    if reason:
        assert f"track {expected} is used, since it {reason}" in caplog.text
        assert "0 (eng), 1 (jpn), 2 (ger)" in chosen.notes[0]
    else:
        assert not caplog.text and not chosen.notes
    with pytest.raises(InputError, match=r"no audio track 3: the file has 0 \(eng\)"):
        audio.choose_audio(path, track=3)


def speech(seed, seconds=8):
    rng = np.random.default_rng(seed)
    words = [sounds.voice(rng.uniform(0.2, 0.9), rng) * (n % 3 > 0) for n in range(60)]
    return np.concatenate(words)[: 16000 * seconds]


def test_two_languages_give_the_main_one_though_the_other_is_cleaner(tmp_path, caplog):
    main = speech(1) + 0.3 * sounds.crowd(8, np.random.default_rng(0))
    soundfile.write(tmp_path / "a.wav", np.column_stack([main, speech(2)]), 16000)
    chosen = audio.choose_audio(tmp_path / "a.wav")
    np.testing.assert_allclose(streamed(chosen), main, atol=1e-3)
    assert "channels 0 and 1 differ" in caplog.text and "differ" in chosen.notes[0]
    other = audio.choose_audio(tmp_path / "a.wav", channel=1)
    np.testing.assert_allclose(audio.read_audio(other), speech(2), atol=1e-3)
    content = (tmp_path / "a.wav").read_bytes()
    np.testing.assert_allclose(live(content)[-16000:], main[-16000:], atol=1e-3)
    np.testing.assert_allclose(live(content, channel=1), speech(2), atol=1e-3)


@pytest.mark.parametrize("left", ["out of phase", "dead", "crowd"])
def test_one_voice_is_heard_live_as_from_a_file(tmp_path, caplog, left):
    crowd = sounds.crowd(8, np.random.default_rng(0))
    other = {"out of phase": -speech(1), "dead": 0 * crowd, "crowd": crowd}[left]
    soundfile.write(tmp_path / "a.wav", np.column_stack([other, speech(1)]), 16000)
    with caplog.at_level(logging.INFO):
        chosen = audio.choose_audio(tmp_path / "a.wav")
    for heard in (streamed(chosen), live((tmp_path / "a.wav").read_bytes())):
        np.testing.assert_allclose(np.abs(heard[32000:]), np.abs(speech(1)[32000:]), atol=1e-3)
    assert ("0 seems to have no speech" if left == "crowd" else "of 2 channels") in caplog.text


def test_a_channel_that_only_a_later_part_has_can_be_chosen(tmp_path):
    (tmp_path / "a.aac").write_bytes(joined([Piece(2), Piece(2, layout="stereo")], "adts"))
    left, right = (streamed(tmp_path / "a.aac", channel=channel) for channel in (0, 1))
    np.testing.assert_array_equal(left[:30000], right[:30000])
    np.testing.assert_allclose(left[-20000:], -right[-20000:], atol=0.05)


@pytest.mark.parametrize(
    "options", [{}, {"write_function": "soundfile", "write_kwargs": {"format": "flac"}}]
)
def test_audio_inside_a_kaldi_archive(tmp_path, options):
    sounds = {f"u{n}": (32768 * chirp(n, n, 16000)).astype(np.int16) for n in (1, 2, 3)}
    entries = {key: (16000, samples) for key, samples in sounds.items()}
    kaldiio.save_ark(str(tmp_path / "wav.ark"), entries, str(tmp_path / "wav.scp"), **options)
    write_data_dir(tmp_path / "copy", read_data_dir(tmp_path))
    for key, source in read_data_dir(tmp_path / "copy").recordings.items():
        assert audio.probe(source).duration == int(key[1])
        np.testing.assert_array_equal(32768 * audio.read_audio(source), sounds[key])
    (tmp_path / "wav.scp").write_text("u1 wav.ark:5\n")
    with pytest.raises(InputError, match=r"wav\.ark:5: no audio starts"):
        audio.probe(read_data_dir(tmp_path).recordings["u1"])
