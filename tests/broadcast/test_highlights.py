import csv
import json

import av
import numpy as np
import pytest
from scipy.signal import correlate
from support.sounds import RATE, crowd, write_video
from support.subtitles import read_subtitles

from jikkyo.broadcast.highlights import find_highlights
from jikkyo.broadcast.transcription import Transcription
from jikkyo.features.audio import probe, read_audio, write_audio
from jikkyo.formats.games import Row
from jikkyo.situation.lattices import Word
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import Entry, write_timeline

NASTY = "=SUM(A1) <script> -->"
ROWS = [
    Row(0, 1, "バッター山田"),
    Row(5, 6, NASTY, ("ball", "ball", "ball")),
    Row(10, 11, "ストライク", ("strike", "strike")),
    Row(15, 16, "投げました"),
    Row(17, 18, "空振り三振", ("strike",)),
    Row(22, 23, "バッター鈴木"),
    Row(27, 29, "打った、大きい", (), "excited"),
    Row(30, 33, "入りました", ("home_run",), "excited"),
    Row(37, 38, "牽制アウト", ("runner_out",)),
]


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    folder, sport = tmp_path_factory.mktemp("game"), load_sport("baseball")
    write_audio(folder / "第1戦.wav", crowd(40, np.random.default_rng(0)).astype(np.float32), RATE)
    words = [[Word(row.text, row.start, row.end, row.emotion)] for row in ROWS]
    timeline = reference_timeline(sport, ROWS)
    Transcription(timeline, words, "ja", sport, folder / "第1戦.wav", 40).write(folder / "out")
    return folder / "out"


@pytest.fixture
def scenes(jikkyo, game):
    def find(*options):
        result = jikkyo("highlights", game, "--json", *options)
        assert result.exit_code == 0, result.stderr
        return [json.loads(line) for line in result.stdout.splitlines()]

    return find


def test_the_table_has_a_row_for_each_pitch(game):
    with (game / "pitches.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    counts = ["".join(row[name] for name in ("balls", "strikes", "outs")) for row in rows]
    assert counts == ["100", "200", "300", "310", "320", "001", "001"]
    assert [row["detail"] for row in rows[4:]] == ["", "strikeout", "home_run"]
    assert rows[0]["text"] == f"'{NASTY}"


@pytest.mark.parametrize("name", ["captions.srt", "captions.vtt"])
def test_text_stays_text_in_captions(game, name):
    assert read_subtitles(game / name)[1].text == NASTY
    assert (game / name).read_text(encoding="utf-8").count("-->") == len(ROWS)


def test_excitement_and_rare_plays_come_first(scenes):
    found = scenes("--top", 3)
    assert [scene["events"] for scene in found] == [["home_run"], ["runner_out"], ["strikeout"]]
    assert [(scene["start"], scene["end"]) for scene in found] == [(27, 33), (37, 38), (15, 18)]


@pytest.mark.parametrize(
    ("options", "starts"),
    [
        (["--event", "strikeout"], [15]),
        (["--event", "on_base", "--event", "walk"], [27]),
        (["--where", "balls == 3 and strikes == 2"], [15]),
        (["--where", "inning == 9"], []),
        (["--where", "half == top and outs == 1", "--excited"], [27]),
        (["--name", "山田"], [5, 10, 15]),
        (["--name", "鈴木"], [27]),
    ],
)
def test_filters(scenes, options, starts):
    assert sorted(scene["start"] for scene in scenes(*options)) == starts


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--event", "strikout"], "'strikeout'"), (["--where", "inings == 9"], "'inning'")],
)
def test_a_misspelt_filter_gets_a_suggestion(jikkyo, game, options, message):
    result = jikkyo("highlights", game, *options)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_clips_of_audio(scenes, tmp_path):
    found = scenes("--top", 2, "--clips", tmp_path)
    assert [probe(scene["clip"]).duration for scene in found] == [9, 4]


def test_clips_of_video_keep_picture_and_sound(scenes, tmp_path):
    video = write_video(tmp_path / "game.mp4", crowd(40, np.random.default_rng(0)))
    (scene,) = scenes("--top", 1, "--clips", tmp_path, "--audio", video)
    with av.open(scene["clip"]) as clip:
        assert 9 <= len(list(clip.decode(video=0))) <= 11
    assert 9 <= probe(scene["clip"]).duration <= 11


def test_a_clip_after_a_splice_is_of_the_second_recording(scenes, tmp_path):
    sound = crowd(40, np.random.default_rng(0))
    first = write_video(tmp_path / "a.ts", sound[: 20 * 16000])
    second = write_video(tmp_path / "b.ts", sound, brightness=200)
    first.write_bytes(first.read_bytes() + second.read_bytes())
    (scene,) = scenes("--top", 1, "--clips", tmp_path, "--audio", first)
    with av.open(scene["clip"]) as clip:
        frames = [frame.to_ndarray(format="gray").mean() for frame in clip.decode(video=0)]
    assert 9 <= len(frames) <= 11 and min(frames) > 150
    start = int(np.argmax(correlate(sound, read_audio(scene["clip"]), "valid"))) / 16000
    assert -2.2 < 20 + start - (scene["start"] - 1.5) <= 0


def test_a_bare_timeline_needs_its_audio_only_for_clips(jikkyo, tmp_path):
    write_timeline(tmp_path / "a.jsonl", reference_timeline(load_sport("baseball"), ROWS))
    assert "home_run" in jikkyo("highlights", tmp_path / "a.jsonl").stdout.splitlines()[1]
    assert "--audio" in jikkyo("highlights", tmp_path / "a.jsonl", "--clips", tmp_path).stderr


def test_a_change_of_the_lead_ranks_first_and_the_scoreboard_can_be_searched():
    sport = load_sport("baseball")

    def entry(n, events, details, **changes):
        state = sport.describe(sport.initial) | sport.scoreboard.describe(sport.scoreboard.initial)
        return Entry(30 * n, 30 * n + 2, str(n), events, state=state | changes, details=details)

    entries = [
        entry(0, ("on_base",), ("double",), second=1),
        entry(1, (), ("stolen_base",), third=1),
        entry(2, ("on_base",), ("single",), first=1, away=1),
        entry(3, ("on_base",), ("home_run",), away=3),
    ]
    assert [scene.text for scene in find_highlights(entries, sport)][:2] == ["2", "3"]
    (scene,) = find_highlights(entries, sport, where="third and lead == 0")
    assert (scene.text, scene.state["third"]) == ("2", 1)
    assert [s.text for s in find_highlights(entries, sport, events=["stolen_base"])] == ["1"]
