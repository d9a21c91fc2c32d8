"""The command and the Python API, with the tiny recipe's model on a game that it has not heard."""

import json
import re
import shutil
import subprocess
import sys
from base64 import b64decode
from datetime import datetime

import numpy as np
import pytest
from support.broadcasts import with_tracks
from support.recordings import write_files
from support.sounds import RATE, crowd, music, write_video
from support.subtitles import read_subtitles

import jikkyo as api
from jikkyo.broadcast.day import graph_for, read_day
from jikkyo.features.audio import change_speed, read_audio, write_audio
from jikkyo.formats.games import read_game, read_games
from jikkyo.formats.transcripts import read_transcript
from jikkyo.sport.timeline import read_timeline
from jikkyo.text.edit_distance import count_errors
from jikkyo.text.kana import kana_phones

SECONDS = 60


@pytest.fixture(scope="module")
def model(tiny_work, tmp_path_factory):
    return shutil.copytree(tiny_work / "model", tmp_path_factory.mktemp("moved") / "モデル JOB")


@pytest.fixture(scope="module")
def game(tiny_work):
    return read_games(tiny_work / "simulated/games")["test"][0]


@pytest.fixture(scope="module")
def samples(game):
    return read_audio(game.audio, end=SECONDS)


@pytest.fixture
def audio(samples, tmp_path):
    write_audio(tmp_path / "it's 第1戦.flac", samples, RATE)
    return tmp_path / "it's 第1戦.flac"


def mora_errors(model, game, texts):
    morae = api.load_model(model).language().morae
    said = [mora for row in game.rows if row.start < SECONDS for mora in morae(row.text)]
    return count_errors(said, [mora for text in texts for mora in morae(text)]).rate


def test_a_video_gives_every_output(jikkyo, model, game, samples, tmp_path):
    video, out = write_video(tmp_path / "game.mp4", samples), tmp_path / "out"
    result = jikkyo("transcribe", video, "--model", model, "--out", out, "--roster", game.roster)
    assert result.exit_code == 0, result.stderr
    timeline = read_timeline(out / "timeline.jsonl")
    assert mora_errors(model, game, [entry.text for entry in timeline]) < 50
    text = "".join("".join(entry.text.split()) for entry in timeline)
    for name in ("captions.srt", "captions.vtt", "words.ctm"):
        assert "".join("".join(r.text.split()) for r in read_transcript(out / name).rows) == text
    assert len((out / "pitches.csv").read_bytes().splitlines()) > 2
    assert (out / "report.html").stat().st_size > 50_000
    assert jikkyo("highlights", out, "--top", 1, "--clips", out / "clips").exit_code == 0


def test_the_models_language_is_heard_in_every_output(jikkyo, model, samples, tmp_path):
    spoken, out = samples[: 20 * RATE], tmp_path / "out"
    tracks = [(np.zeros_like(spoken), "eng", True), (spoken, "jpn", False)]
    path = with_tracks(tmp_path / "game.mka", tracks)
    result = jikkyo("transcribe", path, "--model", model, "--out", out)
    assert "track 1 is used, since it is in 'ja'" in result.stderr
    assert "track 0 is used" not in result.stderr
    page = (out / "report.html").read_text("utf-8")
    (tmp_path / "page.webm").write_bytes(
        b64decode(max(re.findall(r"[\w+/=]{999,}", page), key=len))
    )
    assert "track 1 is used" in page and read_audio(tmp_path / "page.webm").std() > spoken.std() / 2
    jikkyo("highlights", out, "--top", 1, "--clips", out / "clips")
    assert read_audio(next((out / "clips").iterdir())).std() > spoken.std() / 4
    rows = read_game(out / "transcript.TextGrid").rows
    assert [(row.start, row.text, row.events) for row in rows] == [
        (pytest.approx(entry.start), entry.text, tuple(entry.events))
        for entry in read_timeline(out / "timeline.jsonl")
    ]
    for chosen in ([path, "--out", out], ["--live", path]):
        result = jikkyo("transcribe", *chosen, "--model", model, "--track", 0)
        assert "o speech was found" in result.stderr


def test_the_number_of_threads_changes_nothing(model, audio):
    one, three = (
        api.transcribe(audio, model, settings=api.TranscribeSettings(jobs=jobs)) for jobs in (1, 3)
    )
    assert one.timeline == three.timeline
    assert api.highlights(one)


def test_adaptation_helps_with_a_higher_voice(model, game, samples, tmp_path):
    write_audio(tmp_path / "a.wav", change_speed(samples, 1.2), RATE)
    errors = []
    for adapt in (False, True):
        heard = api.transcribe(
            tmp_path / "a.wav", model, settings=api.TranscribeSettings(adapt=adapt)
        )
        errors.append(mora_errors(model, game, [entry.text for entry in heard.timeline]))
    assert errors[1] < errors[0] - 5, errors


@pytest.mark.parametrize(
    "sound", [crowd, music, lambda *_: np.zeros(5 * RATE), lambda *_: np.zeros(0)]
)
def test_no_speech_gives_an_empty_timeline_and_says_so(jikkyo, model, sound, tmp_path):
    write_audio(tmp_path / "a.wav", sound(10, np.random.default_rng(0)).astype(np.float32), RATE)
    result = jikkyo("transcribe", tmp_path / "a.wav", "--model", model, "--out", tmp_path)
    assert (result.exit_code, "No speech was found" in result.stderr) == (0, True)
    assert read_timeline(tmp_path / "timeline.jsonl") == []
    assert read_subtitles(tmp_path / "captions.vtt") == []
    assert "No speech was found" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", [".flac", ".wav"])
def test_a_truncated_file_gives_what_could_be_read(jikkyo, model, samples, suffix, tmp_path):
    path = tmp_path / f"cut{suffix}"
    write_audio(path, samples, RATE)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
    result = jikkyo("transcribe", path, "--model", model, "--out", tmp_path, "--link-audio")
    assert (result.exit_code, "warning" in result.stderr) == (0, True)
    assert 0 < read_timeline(tmp_path / "timeline.jsonl")[-1].end < SECONDS / 2


@pytest.mark.parametrize("option", ["--model", "--out", "--roster", "--manuscripts", "--starts-at"])
def test_a_bad_option_is_refused_before_any_work(jikkyo, model, audio, option, tmp_path):
    options = {"--model": model, "--out": tmp_path, option: audio / "absent"}
    result = jikkyo("transcribe", audio, *(part for pair in options.items() for part in pair))
    assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1)


def test_the_day_s_words_enter_the_graph_and_later_reports_do_not(model, tmp_path):
    manuscripts = "time,text\n2016-04-03 12:00,台風です\n2016-04-03 18:00,地震です\n"
    write_files(tmp_path, {"roster.csv": "筒香,つつごう\n", "m.csv": manuscripts})
    day = read_day(tmp_path / "roster.csv", [tmp_path / "m.csv"], datetime(2016, 4, 3, 18), 12)
    lang, graph = graph_for(api.load_model(model), day)
    words = {lang.words[label] for label in np.unique(graph.olabel)}
    assert {"筒香", "台風"} <= words
    assert "地震" not in words
    phones = [
        lang.phones[p].partition("_")[0] for p in lang.pronunciations[lang.word_ids["筒香"]][0]
    ]
    assert tuple(phones) == kana_phones("ツツゴー")


@pytest.mark.parametrize("is_raw", [True, False])
def test_live_prints_before_its_input_ends(model, game, samples, is_raw, tmp_path):
    write_audio(tmp_path / "a.wav", samples, RATE)
    content = (tmp_path / "a.wav").read_bytes()[44 * is_raw :]
    command = [sys.executable, "-m", "jikkyo", "transcribe", "--live", "--model", model]
    command += ["--out", tmp_path, *(["--raw-rate", str(RATE)] if is_raw else [])]
    enough = 2 * RATE * round(game.rows[1].end + 4)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(content[:enough])
        process.stdin.flush()
        lines = [process.stdout.readline()]
        process.stdin.write(content[enough:])
        process.stdin.close()
        lines += process.stdout
    entries = [json.loads(line) for line in lines]
    assert mora_errors(model, game, [entry["text"] for entry in entries]) < 55
    assert all("balls" in entry["state"] for entry in entries)
    assert (tmp_path / "timeline.jsonl").read_bytes() == b"".join(lines)


def test_structure_takes_lines_or_a_file(model, game):
    (entry,) = api.structure(["ピッチャー投げました、ストライク"], sport="baseball")
    assert (entry.events, entry.state["strikes"]) == (("strike",), 1)
    assert len(api.structure(game.path, api.load_model(model))) == len(game.rows)


def test_sync_times_a_script(model, game, audio, tmp_path):
    rows = [row for row in game.rows if row.end < SECONDS]
    write_files(tmp_path, {"script.txt": "\n".join(row.text for row in rows)})
    lines = api.sync(audio, tmp_path / "script.txt", model, out=tmp_path / "a.srt")
    assert np.median([abs(a.start - b.start) for a, b in zip(lines, rows, strict=True)]) < 0.5
    assert len(read_subtitles(tmp_path / "a.srt")) == len(rows)


def test_the_package_imports_nothing_heavy_until_it_is_used():
    code = "import sys, jikkyo; assert 'numpy' not in sys.modules; jikkyo.transcribe"
    subprocess.run([sys.executable, "-c", code], check=True)
