"""`transcribe` with no model, end to end: whisper-tiny hears a Piper voice over a crowd."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support.recordings import write_files
from support.sounds import RATE, music, write_video
from support.subtitles import read_subtitles

import jikkyo as api
from jikkyo.features.audio import write_audio
from jikkyo.simulate.crowd import generate_crowd
from jikkyo.simulate.htsvoice import Timbre
from jikkyo.simulate.voices import SPEECH_LEVEL, Take, Voice, speak
from jikkyo.sport.timeline import read_timeline
from jikkyo.text.edit_distance import count_errors
from jikkyo.text.language import Language

hub = pytest.importorskip("huggingface_hub", reason="needs the neural extra")

TINY = "openai/whisper-tiny"
INNING = [
    "Top of the first inning, and the pitcher is on the mound",
    "The first pitch is a fastball, strike one",
    "Here's the pitch to Mitchell, low and outside, ball one",
    "The next pitch, swing and a miss, strike two",
    "The pitch is a curveball, strike three, and that is the first out",
    "The next batter steps in, and the pitch is high, ball one",
]
MATCH = [
    "The keeper rolls it out to the defender",
    "Good possession in the midfield",
    "The referee waves play on",
    "A long pass towards the striker",
    "Martinez",
    "The supporters are still on their feet",
    "They are keeping possession now",
    "Yes it really was a brilliant goal",
]


@pytest.fixture(scope="module")
def voice():
    name = "en/en_US/john/medium/en_US-john-medium.onnx"
    hub.hf_hub_download("rhasspy/piper-voices", f"{name}.json")
    return Path(hub.hf_hub_download("rhasspy/piper-voices", name))


def broadcast(voice, texts, gaps, shouted=None):
    """Speech 15 dB over a crowd, which roars at the shouted line; and each line's span."""
    calm, loud = Voice("en", path=voice), Voice("en", path=voice, timbre=Timbre(tilt=6.0))
    takes = [
        Take(text, loud, 12, 1.0, 8, 1) if text == shouted else Take(text, calm, 0, 1.0, 0, 1)
        for text in texts
    ]
    parts, spans = [], []
    for gap, samples in zip(gaps, speak(takes), strict=True):
        start = sum(map(len, parts)) / RATE + gap
        parts += [np.zeros(gap * RATE, np.float32), samples]
        spans.append((start, start + len(samples) / RATE))
    speech = np.concatenate([*parts, np.zeros(2 * RATE, np.float32)])
    crowd = np.resize(generate_crowd(12, np.random.default_rng(0)), len(speech))
    if shouted:
        start = spans[texts.index(shouted)][0]
        corners = start + np.array([-1, 0, 9, 12])
        crowd *= np.interp(np.arange(len(speech)) / RATE, corners, [1, 3.5, 3.5, 1])
    return speech + crowd * np.float32(SPEECH_LEVEL / 5.6), spans


@pytest.fixture(scope="module")
def inning(voice):
    return broadcast(voice, INNING, [2, 4, 8, 8, 35, 8])


@pytest.fixture(scope="module")
def finished(inning, tmp_path_factory):
    """The command's arguments and its standard error, after one run in a process of its own."""
    folder = write_files(
        tmp_path_factory.mktemp("run"), {"roster.tsv": "name\treading\nMytchel\tMitchell\n"}
    )
    video = write_video(folder / "game.mp4", inning[0])
    arguments = ["transcribe", video, "--first-pass", TINY, "--roster", folder / "roster.tsv"]
    command = [sys.executable, "-m", "jikkyo", *arguments, "--out", folder / "out"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return arguments, folder / "out", done.stderr


def test_a_video_gives_the_game(inning, finished):
    _, out, messages = finished
    assert "taken to be 'en'" in messages and "taken to be baseball" in messages
    timeline, words = read_timeline(out / "timeline.jsonl"), Language("en").words
    text = " ".join(entry.text for entry in timeline)
    assert count_errors(words(" ".join(INNING)), words(text)).rate < 20
    assert "Mytchel" in text
    events = [event for entry in timeline for event in entry.events]
    assert events == ["strike", "ball", "strike", "strike", "ball"]
    assert [timeline[-1].state[name] for name in ("balls", "strikes", "outs")] == [1, 0, 1]
    assert len((out / "pitches.csv").read_text().splitlines()) == 6
    assert "taken to be baseball" in (out / "report.html").read_text()


def test_words_and_captions_lie_in_the_speech(inning, finished):
    rows = [line.split() for line in (finished[1] / "words.ctm").read_text().splitlines()]
    assert len(rows) > 50 and not any(row[4].endswith((",", ".")) for row in rows)
    starts = [float(row[2]) for row in rows]
    assert starts == sorted(starts)
    for start in (*starts, *(cue.start for cue in read_subtitles(finished[1] / "captions.srt"))):
        assert any(first - 0.4 <= start <= last for first, last in inning[1])
    (swing,) = (float(row[2]) for row in rows if row[4].lower() == "swing")
    assert inning[1][3][0] + 0.5 < swing < inning[1][3][1] - 1


def test_a_run_that_was_killed_goes_on(jikkyo, finished, tmp_path, monkeypatch):
    arguments, out, _ = finished
    lines = (out / "first-pass.jsonl").read_bytes().splitlines(keepends=True)
    (tmp_path / "first-pass.jsonl").write_bytes(b"".join(lines[:-1]) + lines[-1][:50])
    from jikkyo.neural.whisper import Whisper

    decode, decoded = Whisper.decode, []
    monkeypatch.setattr(Whisper, "decode", lambda *a: decoded.extend(a[1]) or decode(*a))
    for _ in range(2):
        assert jikkyo(*arguments, "--out", tmp_path).exit_code == 0
        assert len(decoded) == 1
    assert read_timeline(tmp_path / "timeline.jsonl") == read_timeline(out / "timeline.jsonl")


def test_live_follows_the_count(jikkyo, inning):
    pcm = (inning[0] * 32767).astype("<i2").tobytes()
    result = jikkyo("transcribe", "--live", "--raw-rate", RATE, "--first-pass", TINY, input=pcm)
    assert result.exit_code == 0, result.stderr
    last = json.loads(result.stdout.splitlines()[-1])
    assert [last["state"][name] for name in ("balls", "strikes", "outs")] == [1, 0, 1]


def test_a_roar_and_a_name_are_a_goal_and_later_talk_is_not(voice, tmp_path):
    samples, spans = broadcast(voice, MATCH, [2, 3, 3, 3, 8, 14, 30, 120], shouted="Martinez")
    write_audio(tmp_path / "match.flac", samples, RATE)
    game = api.transcribe(tmp_path / "match.flac", first_pass=TINY, sport="football", language="en")
    assert "goal" in game.timeline[-1].text
    (goal,) = (e for e in game.timeline if any(event.endswith("_goal") for event in e.events))
    assert goal.start == pytest.approx(spans[4][0], abs=1) and goal.emotion == "excited"
    assert api.highlights(game)[0].start == pytest.approx(goal.start, abs=1)


def test_crowd_music_and_silence_give_no_lines(jikkyo, tmp_path):
    crowd = 0.1 * generate_crowd(20, np.random.default_rng(1))
    write_audio(
        tmp_path / "a.wav",
        np.concatenate([crowd, np.zeros(RATE * 9), music(20, np.random.default_rng(2))]),
        RATE,
    )
    result = jikkyo("transcribe", tmp_path / "a.wav", "--first-pass", TINY, "--out", tmp_path)
    assert result.exit_code == 0 and "No speech" in result.stderr
    assert (tmp_path / "timeline.jsonl").read_text() == ""


def test_the_conversion_serves_faster_whisper_too(inning):
    """Its own loader, tokenizer and search read our converted folder, and hear the same words."""
    from faster_whisper import WhisperModel

    from jikkyo.neural.hub import whisper_folder

    model = WhisperModel(str(whisper_folder(TINY)), "cpu", cpu_threads=1)
    segments, info = model.transcribe(inning[0][: round(inning[1][0][1] + 1) * RATE], beam_size=1)
    assert info.language == "en" and "first inning" in "".join(s.text for s in segments).lower()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--first-pass", "no-such-folder"], "no such folder"),
        (["--first-pass", "{}/empty"], "no config.json"),
        (["--first-pass", "{}/bert"], "model_type is 'bert'"),
        (["--first-pass", "{}/damaged"], "weights cannot be read"),
        (["--first-pass", TINY, "--language", "fr"], "cues for the language 'fr'"),
        (["--first-pass", TINY, "--language", "xx", "--sport", "none"], "does not know"),
        (["--first-pass", TINY, "--sport", "tennis", "--language", "ja"], "tennis have no cues"),
        (["--first-pass", TINY, "--device", "cuda:99"], "no device"),
        (["--first-pass", TINY, "--manuscripts", "{}/bert"], "need a recipe's model"),
    ],
)
def test_a_wrong_choice_is_refused_before_the_work(jikkyo, tmp_path, monkeypatch, options, message):
    files = {"empty/README": "", "bert/config.json": '{"model_type": "bert"}'}
    write_files(tmp_path, files | {"damaged/model.safetensors": "cut short"})
    for name in ("config.json", "tokenizer.json"):
        shutil.copyfile(hub.hf_hub_download(TINY, name), tmp_path / "damaged" / name)
    write_audio(tmp_path / "a.wav", np.zeros(RATE), RATE)
    options = [each.format(tmp_path) for each in options]
    result = jikkyo("transcribe", tmp_path / "a.wav", "--out", tmp_path / "out", *options)
    assert result.exit_code == 2 and message in result.stderr
    assert "min of audio" not in result.stderr


def test_a_model_that_cannot_be_had_is_named(monkeypatch):
    from jikkyo.neural.hub import whisper_folder

    monkeypatch.setattr(hub.constants, "HF_HUB_OFFLINE", True)
    with pytest.raises(api.InputError, match="nobody/whisper: cannot be had"):
        whisper_folder("nobody/whisper")
