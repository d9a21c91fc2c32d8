"""Bad input gets one message and status 2, before any long work."""

import pytest
from support.recordings import write_files, write_noise, write_speakers

from jikkyo.pipeline.work import Work


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--recipe", "basebal"], "Did you mean 'baseball'?"),
        (["--recipe", "an4"], "Give --speech"),
        (["--recipe", "an4", "--speech", "nowhere"], "nowhere: no such"),
        (["--recipe", "baseball", "--speech", "."], "inside the input"),
        (["--games", "nowhere"], "nowhere: no such"),
        (["--text", "nowhere.txt"], "nowhere.txt: no such"),
        (["--set", "decode.beem=1"], "unknown setting 'decode.beem'"),
        (["--set", "beam"], "KEY=VALUE"),
        (["--set", "sport=curling"], "curling"),
        (["--set", "acoustic.mono.topology=ring"], "ring"),
        (["--set", "features.main=null"], "uses this front end"),
        (["--set", "systems.papr=null"], "for `null` to remove. Did you mean 'paper'"),
        (["--set", "tuning.choose_by=[wer, keywords_acc]"], "Did you mean 'keyword_acc'?"),
        (["--stage", 6], "run with --stage 0 first"),
        (["--stage", 9, "--stop-stage", 3], "select none"),
        (["--cmd", "no-such-launcher"], "cannot find the program"),
    ],
)
def test_bad_options(jikkyo, tmp_path, monkeypatch, arguments, expected):
    monkeypatch.chdir(tmp_path)
    result = jikkyo("run", *arguments)
    assert result.exit_code == 2
    assert expected in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert not list(tmp_path.iterdir())


def test_a_bad_row_is_found_before_anything_is_synthesised(jikkyo, tmp_path):
    (tmp_path / "games").mkdir()
    rows = (
        "start\tend\ttext\tevent\temotion\n1\t2\tボール\tball\tnormal\n5\t4\tボール\tball\tnormal\n"
    )
    (tmp_path / "games" / "one.tsv").write_text(rows, "utf-8")
    result = jikkyo("run", "--games", tmp_path / "games", "--work", tmp_path / "work")
    assert result.exit_code == 2
    assert "one.tsv:3" in result.stderr
    assert not (tmp_path / "work").exists()


def test_games_without_events_are_refused_before_any_training(jikkyo, tmp_path):
    for split in ("train", "dev", "test"):
        write_files(tmp_path, {f"games/{split}/a.tsv": "start\tend\ttext\n0\t1\tボール\n"})
        write_noise(tmp_path / "games" / split / "a.wav")
    result = jikkyo("run", "--games", tmp_path / "games", "--work", tmp_path / "work")
    assert result.exit_code == 2
    assert "no training row has an event" in result.stderr


def test_a_second_run_in_one_work_directory_is_refused(jikkyo, tmp_path):
    with Work(tmp_path).locked():
        result = jikkyo("run", "--work", tmp_path)
    assert result.exit_code == 2
    assert "another run" in result.stderr


def test_list_shows_the_stages_and_writes_nothing(jikkyo, tmp_path):
    result = jikkyo("run", "--list", "--work", tmp_path / "work")
    assert " 10  rescore" in result.stdout
    assert "an4" in result.stdout
    assert not (tmp_path / "work").exists()


def test_a_missing_caption_reference_is_named(jikkyo, tmp_path):
    corpus = write_speakers(tmp_path / "corpus", dict.fromkeys("abc", 3), "ボールです")
    options = ["--recipe=captions", "--speech", corpus, "--work", tmp_path / "work"]
    result = jikkyo("run", *options, "--set=captions.reference=typo.ctm")
    assert result.exit_code == 2 and "there is no file" in result.stderr
    assert "typo.ctm" in result.stderr
