"""The tiny recipe, from synthesis to the report."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time

import pytest
from support.runs import given, made, run_command, run_recipe

from jikkyo.formats.games import read_games
from jikkyo.model.folder import open_model
from jikkyo.scoring.results import METRICS, read_results
from jikkyo.sport.timeline import read_timeline


def outcome(work):
    files = [work / "results.tsv", *sorted(work.glob("systems/*/*/*")), *work.glob("model/*/*.mdl")]
    return {path.relative_to(work): path.read_bytes() for path in files}


def test_it_recognises_the_game(tiny_work):
    results = {(r.system, r.set, r.metric): r for r in read_results(tiny_work / "results.tsv")}
    for system in ("baseline", "paper", "best"):
        for metric in ("wer", "cer", "mora_er", "keyword_acc", "structure_acc"):
            row = results[system, "test", metric]
            assert row.low <= row.value <= row.high
    assert {metric for _, _, metric in results if "unseen" not in metric} <= set(METRICS)
    for system in ("baseline", "paper", "best"):
        assert results[system, "test", "wer"].value < 50
        assert results[system, "test", "mora_er"].value < 28
        assert results[system, "test", "keyword_acc"].value > 80


def test_it_follows_the_game(tiny_work):
    """Dev and test have 18 pitches, so the floor leaves room for three more misses than usual.

    `paper` has none: it learns from counts alone, and 30 plays are too few for it.
    """
    rows = [r for r in read_results(tiny_work / "results.tsv") if r.metric == "structure_acc"]

    def accuracy(system):
        own = [row for row in rows if row.system == system]
        return sum(row.value * row.n for row in own) / sum(row.n for row in own)

    assert accuracy("situation") > 70
    assert accuracy("best") > 70
    assert accuracy("baseline") > 45


def test_the_timeline_has_an_entry_for_each_row(tiny_work):
    (game,) = read_games(tiny_work / "simulated" / "games")["test"]
    (path,) = tiny_work.glob("systems/situation/test/*.timeline.jsonl")
    assert [entry.start for entry in read_timeline(path)] == [row.start for row in game.rows]


def test_it_says_that_the_speech_is_synthetic(tiny_work):
    for name in ("report.html", "summary/RESULTS.md"):
        assert "synthetic" in (tiny_work / name).read_text("utf-8").lower()
    assert (tiny_work / "timings.tsv").read_text().startswith("stage\tname\twall_s\tcpu_s\n0\t")


def test_the_model_names_no_path_and_opens_elsewhere(tiny_work, tmp_path):
    moved = shutil.copytree(tiny_work / "model", tmp_path / "モデル 1")
    files = [path for path in moved.rglob("*") if path.is_file()]
    assert not [path for path in files if os.fsencode(tiny_work) in path.read_bytes()]
    model = open_model(moved)
    assert model.graph.num_arcs
    assert model.lang.phones == model.normal.phones


def test_the_model_keeps_the_manuscripts_weight_from_dev(tiny_work):
    learnt = float((tiny_work / "lm" / "tdlm" / "long_term_weight").read_text())
    assert open_model(tiny_work).manifest.long_term_weight == learnt
    assert learnt > 0.5  # previews are little like commentary


@pytest.fixture(scope="module")
def broken_run(tiny_work, tmp_path_factory):
    """The same experiment on one job, in an awkward folder, starved of disk and then killed."""
    work = tmp_path_factory.mktemp("run") / 'it\'s a "JOB" 実験'
    generator = random.Random(0)
    full = subprocess.run(
        run_command(work, "--nj", 1, *given(tiny_work)),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
        capture_output=True,
        encoding="utf-8",
    )
    assert full.returncode == 1
    assert full.stderr.splitlines()[-1].startswith(f"jikkyo: {work}/")
    assert full.stderr.endswith("run the same command again.\n")
    for _ in range(int(os.environ.get("JIKKYO_KILLS", 3))):
        command = run_command(work, "--nj", 1, *given(tiny_work))
        with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL) as run:
            started = (line for line in run.stderr if line.startswith(b"  ") and line[2:3] != b" ")
            for _ in range(generator.randint(1, int(os.environ.get("JIKKYO_KILL_SPAN", 16)))):
                next(started, None)
            time.sleep(generator.expovariate(10))
            run.send_signal(signal.SIGKILL)
    run_recipe(work, "--nj", 1, *given(tiny_work), env={"LANG": "C", "PYTHONHASHSEED": "1"})
    return work


def test_a_killed_run_on_one_job_ends_as_an_unbroken_one_on_two(tiny_work, broken_run):
    assert outcome(broken_run) == outcome(tiny_work)


def test_a_rerun_makes_nothing_and_prints_the_table(tiny_work, broken_run):
    done = run_recipe(broken_run, *given(tiny_work))
    assert made(done) == set()
    assert "baseline" in done.stdout


def test_later_stages_remember_the_inputs(broken_run):
    done = run_recipe(broken_run, "--stage", 8)
    assert made(done) == set()
    assert "warning" not in done.stderr


def test_a_setting_redoes_only_what_depends_on_it(tiny_work, broken_run):
    notes = broken_run / "acoustic" / "excited" / "notes.txt"
    options = [*given(tiny_work), "--nj", 1, "--set", "adapted.excited.tau=3"]
    redone = made(run_recipe(broken_run, *options, "--stop-stage", 9))
    lattices = {f"lattices/excited.tdlm.beside-normal/{name}" for name in ("dev", "test")}
    assert redone == {"acoustic/excited", *lattices}

    notes.write_text("mine")
    assert made(run_recipe(broken_run, *given(tiny_work), "--stop-stage", 5)) == {
        "acoustic/excited"
    }
    assert notes.read_text() == "mine"
