"""Excitement with no training: measured from the sound, and used as evidence."""

import numpy as np
import pytest

from jikkyo.broadcast.arousal import arousals
from jikkyo.features.audio import read_audio
from jikkyo.features.prosody import RATE, CrowdLevels, measure_prosody
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import EXCITED_AROUSAL


@pytest.mark.parametrize("hertz", [85, 140, 260, 420])
def test_the_pitch_of_a_buzz_in_noise(hertz):
    time = np.arange(2 * RATE) / RATE
    buzz = sum(np.sin(2 * np.pi * hertz * n * time) / n for n in range(1, 12)) * (time > 0.6)
    samples = 0.05 * (buzz + np.random.default_rng(0).normal(0, 0.5, len(time)))
    quiet, loud = (measure_prosody((gain * samples).astype(np.float32)) for gain in (1, 2))
    assert quiet.pitch == pytest.approx(12 * np.log2(hertz), abs=0.5)
    assert loud.level - quiet.level == pytest.approx(6.02, abs=0.05)


def test_digital_silence_says_nothing_of_the_crowd():
    crowd = CrowdLevels()
    crowd.push(np.random.default_rng(0).normal(0, 0.1, 3 * RATE).astype(np.float32))
    crowd.push(np.zeros(9 * RATE, np.float32))
    assert crowd.between(0, 12) == pytest.approx(-20, abs=1)
    assert np.isnan(crowd.between(5, 12))


def test_real_excited_voices_stand_out(shared):
    folder = shared / "corpora/emodb"
    rows = [line.split() for line in (folder / "utt2emotion").read_text().splitlines()]
    speakers = dict(map(str.split, (folder / "utt2spk").read_text().splitlines()))
    files = dict(map(str.split, (folder / "wav.scp").read_text().splitlines()))
    calm, excited = [], []
    for key, emotion in (row for row in rows if speakers[row[0]] == "09"):
        voice = (*measure_prosody(read_audio(folder / files[key])), 0, 0)
        (calm if emotion == "neutral" else excited).append(voice)
    found = np.array(arousals([*calm, *excited])) >= EXCITED_AROUSAL
    assert not found[: len(calm)].any() and found[len(calm) :].mean() > 0.8


def goals(*moments):
    calm = [TimedText("they pass it around", 10 * n, 10 * n + 2, arousal=0.3) for n in range(60)]
    corners = [(n, "it's a corner", 0.8) for n in (3, 20, 30, 57)]
    for place, text, arousal in [*corners, *moments]:
        calm[place] = TimedText(text, 10 * place, 10 * place + 2, arousal=arousal)
    entries = structure(built_in_model(load_sport("football"), "en"), calm, by_sound=True)
    return [n for n, e in enumerate(entries) for event in e.events if event.endswith("_goal")]


def test_a_roar_is_one_goal_and_a_cheer_is_none():
    assert goals((9, "Martinez", 6.5), (10, "listen to that", 6.0), (40, "Silva", 3.5)) == [9]


def test_calm_talk_of_a_goal_counts_only_if_the_voice_is_never_raised():
    assert goals((9, "Martinez", 6.5), (50, "what a goal", 0.4)) == [9]
    assert goals((50, "what a goal", 0.4)) == [50]
