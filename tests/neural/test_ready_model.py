"""The ready Japanese model, on a synthetic voice that it has never heard."""

import json

import pytest
from support.sounds import RATE

import jikkyo as api
from jikkyo.broadcast.pretrained import recogniser
from jikkyo.features.audio import read_audio, write_audio
from jikkyo.formats.games import read_games
from jikkyo.model.ready import ready_model
from jikkyo.situation.alternatives import TextReader
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import read_timeline

pytest.importorskip("onnx", reason="needs the neural extra")

BASEBALL = load_sport("baseball")


@pytest.fixture(scope="module", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("jikkyo.broadcast.day.cache_folder", lambda: tmp_path_factory.getbasetemp())
        yield


@pytest.fixture(scope="module")
def game(tiny_work, tmp_path_factory):
    whole = read_games(tiny_work / "simulated/games")["test"][0]
    rows, path = (
        [row for row in whole.rows if row.end < 70],
        tmp_path_factory.mktemp("ja") / "a.flac",
    )
    write_audio(path, read_audio(whole.audio, end=rows[-1].end + 0.5), RATE)
    return path, rows


def pitches_right(rows, timeline):
    judged = judge_pitches(BASEBALL, reference_timeline(BASEBALL, rows), timeline)
    assert len(judged) >= 4
    return sum(pitch.right for pitch in judged) / len(judged)


def test_it_is_small_and_has_heard_no_synthetic_voice():
    model = ready_model("ja")
    assert sum(path.stat().st_size for path in model.folder.rglob("*")) < 10e6
    assert not model.manifest.synthetic


def test_alone_it_follows_a_game_and_says_what_it_assumed(game, jikkyo, tmp_path):
    done = jikkyo("transcribe", game[0], "--first-pass", "hybrid", "--out", tmp_path)
    assert done.exit_code == 0, done.stderr
    assert pitches_right(game[1], read_timeline(tmp_path / "timeline.jsonl")) >= 0.75
    assert "'ja', about baseball" in " ".join(
        json.loads((tmp_path / "broadcast.json").read_text())["notes"]
    )


def test_by_default_it_helps_to_follow_the_game_and_whisper_writes_the_captions(
    game, monkeypatch, tmp_path
):
    tiny = "openai/whisper-tiny"
    monkeypatch.setattr(recogniser, "DEFAULT_FIRST_PASS", tiny)
    given = {"sport": "baseball", "language": "ja", "checkpoint": tmp_path / "windows.jsonl"}
    alone, both = (api.transcribe(game[0], first_pass=name, **given) for name in (tiny, None))
    assert {e.text for e in alone.timeline} <= {e.text for e in both.timeline}
    assert pitches_right(game[1], both.timeline) >= max(
        pitches_right(game[1], alone.timeline), 0.75
    )


def test_sync_needs_no_model_for_japanese(game, jikkyo, tmp_path):
    (tmp_path / "script.txt").write_text("\n".join(row.text for row in game[1]))
    lines = api.sync(game[0], tmp_path / "script.txt")
    close = [abs(line.start - row.start) < 0.25 for line, row in zip(lines, game[1], strict=True)]
    assert sum(close) >= 0.8 * len(close)
    (tmp_path / "script.txt").write_text("And the pitch is low and outside for ball one")
    done = jikkyo("sync", game[0], tmp_path / "script.txt", "--out", tmp_path / "a.srt")
    assert done.exit_code == 2 and "none for 'en'" in done.stderr


@pytest.mark.parametrize(
    ("whisper", "hybrid", "cheapest"),
    [
        ("投げました", [("投げ まし た ファウル", 0.0)], 2),  # a tie, for the game to decide
        ("ボール", [("ストライク", 0.0), ("ボール", 0.5)], 1),
        ("", [("ストライク", 0.0)], 2),
    ],
)
def test_two_recognisers_are_pooled(whisper, hybrid, cheapest):
    reader = TextReader(built_in_model(BASEBALL, "ja"), by_sound=False)
    readings = reader.readings(TimedText(whisper, second_opinion=tuple(hybrid)))
    plain = {reader.readings(TimedText(text))[0].symbols for text in (whisper, *dict(hybrid))}
    assert {each.symbols for each in readings} == plain
    assert sum(each.cost == 0 for each in readings) == cheapest
