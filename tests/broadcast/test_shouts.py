"""Dropping shouts from the crowd, and keeping the announcer's short calls."""

import numpy as np
import pytest
from support.sounds import RATE

import jikkyo
from jikkyo.base.spool import Spool
from jikkyo.broadcast import whole
from jikkyo.broadcast.speech.segments import Segment
from jikkyo.broadcast.speech.shouts import RecordingCepstra, are_shouts, long_utterances
from jikkyo.features.audio import change_speed, read_audio, write_audio
from jikkyo.features.extract import RawFeatures
from jikkyo.features.mfcc import MfccSettings
from jikkyo.formats.games import read_games
from jikkyo.simulate.crowd import generate_crowd


def spans(*times, snr=5.0):
    return [Segment(start, end, RawFeatures("", "", None, snr), None, 0.0) for start, end in times]


def test_the_background_is_what_lies_outside_the_utterances(tmp_path):
    cepstra = np.random.default_rng(0).normal(size=(1000, 2)).astype(np.float32)
    cepstra += 80
    cepstra[200:450] += 50
    cepstra[900:] -= 30
    cepstra[600:700] = 0  # a mute
    with (tmp_path / "spool").open("w+b") as file:
        background = RecordingCepstra(Spool(file), MfccSettings(num_ceps=2))
        for block in np.split(cepstra, [0, 310, 777]):
            background.add(block)
        mixture = background.fit(spans((2, 4.5), (9, 10.02)), lambda block: block - 73)
        assert np.abs(mixture.means - 7).max() < 2
        assert background.fit(spans((0.5, 10)), lambda block: block) is None
        assert background.fit(spans((2, 4.5), snr=25.0), lambda block: block) is None


def test_a_recording_of_short_calls_has_nothing_to_judge_by():
    calls = spans(*((2 * n, 2 * n + 1) for n in range(200)), (400, 420))
    assert long_utterances(calls) == []
    assert long_utterances(calls + spans((430, 475))) != []


def test_only_a_short_utterance_with_a_small_lead_is_a_shout():
    seconds = [3, 4, 5, 0.6, 0.6]
    assert are_shouts(seconds, [8, 7, 0, 6, 1]).tolist() == [False] * 4 + [True]
    assert not are_shouts(seconds, [8, 7, 0, 6, 1], threshold=-1.5).any()
    assert not are_shouts(seconds, [2, 3, 0, 6, 1]).any()  # the test cannot tell here
    assert not are_shouts([], []).size


def test_a_faint_call_is_kept_where_the_crowd_hardly_shouts():
    shouts = are_shouts([3] + [1] * 50, [8, 1, -1] + [6] * 48)
    assert np.flatnonzero(shouts).tolist() == [2]


@pytest.fixture(scope="module")
def heckled(tiny_work, tmp_path_factory):
    """Four minutes of a game's talk, and then a minute of its crowd with somebody shouting."""
    game = read_games(tiny_work / "simulated/games")["dev"][0]
    samples = read_audio(game.audio)
    between = zip(game.rows, game.rows[1:], strict=False)
    gaps = [samples[int((a.end + 0.2) * RATE) : int(b.start * RATE)] for a, b in between]
    crowd = np.resize(np.concatenate(gaps), 60 * RATE)
    for n, start in enumerate(range(RATE, len(crowd) - RATE, 2 * RATE)):
        first = int((game.rows[n % 3].start + 0.2) * RATE)
        shout = change_speed(samples[first : first + int(0.8 * RATE)], 1.15)
        crowd[start : start + len(shout)] = shout
    talk = np.resize(samples, 240 * RATE)
    path = tmp_path_factory.mktemp("heckled") / "game.flac"
    heard = np.concatenate([talk, crowd])
    stand = np.resize(generate_crowd(20, np.random.default_rng(0)), len(heard))
    write_audio(path, heard + 0.45 * talk.std() * stand, RATE)
    return path, len(talk) / RATE


def test_shouts_give_few_lines_and_commentary_is_kept(tiny_work, heckled, monkeypatch):
    path, talk_ends = heckled

    def lines():
        starts = np.array([entry.start for entry in jikkyo.transcribe(path, tiny_work).timeline])
        return (starts < talk_ends).sum(), (starts > talk_ends).sum()

    spoken, shouted = lines()
    monkeypatch.setattr(whole, "are_shouts", lambda seconds, *_: [False] * len(seconds))
    all_spoken, all_shouted = lines()
    assert all_shouted >= 15 and shouted <= all_shouted / 3
    assert spoken >= 0.95 * all_spoken
