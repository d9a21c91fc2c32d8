"""A whole recipe through an installed Kaldi, and docs/kaldi.md's ways out to Kaldi and back."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support.runs import run_recipe
from support.tones import RATE, sentences, speak

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.features.audio import write_audio
from jikkyo.kaldi.datadir import read_keyed
from jikkyo.kaldi.programs import INSTALL, find_program
from jikkyo.scoring.results import read_results
from jikkyo.text.edit_distance import total_errors

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/kaldi.md").read_text("utf-8")
PROGRAMS = {"compile-train-graphs", "gmm-align-compiled", "gmm-latgen-faster"}
RECIPE = """
engine: kaldi
language: ja
tokens: morae
stages: [1, 2, 3, 4, 6, 7, 8, 10, 12, 13]
acoustic:
  mono: {method: mono, gaussians: 150, iterations: 6}
  sat: {from: mono, method: sat, leaves: 130, gaussians: 150, iterations: 2}
lm:
  text: {text: [transcripts], order: 2}
decode: {beam: 11, lattice_beam: 3, max_active: 500}
systems:
  sat: {acoustic: sat, lm: text}
tuning: {lm_weights: [12], word_penalties: [0]}
"""


def example(word):
    (block,) = (b for b in re.findall(r"^```\w+\n(.*?)^```", PAGE, re.M | re.S) if word in b)
    return block


def error_rate(work, system):
    results = read_results(work / "results.tsv")
    return next(r for r in results if (r.system, r.set, r.metric) == (system, "test", "wer"))


def program(path, script="exit 0"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize("folder", ["bin", "src/gmmbin"])
def test_kaldi_root_is_a_conda_prefix_or_a_source_tree(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("KALDI_ROOT", str(tmp_path))
    made = program(tmp_path / folder / "gmm-info")
    assert find_program("gmm-info") == made
    with pytest.raises(InputError, match=f"(?s)KALDI_ROOT .{re.escape(str(tmp_path))}.*micromamba"):
        find_program("gmm-absent")


def test_users_are_told_to_install_the_kaldi_of_ci():
    assert INSTALL in PAGE
    assert INSTALL.split()[-1] in (ROOT / ".ci/run").read_text()


def test_a_whole_recipe_runs_through_kaldi(kaldi_env, tmp_path):
    for name in PROGRAMS:
        script = f'echo {name} >>"{tmp_path}/called"; exec "{find_program(name)}" "$@"'
        program(tmp_path / "spy/bin" / name, script)
    for seed, (name, count) in enumerate({"train": 20, "dev": 2, "test": 3}.items()):
        folder = tmp_path / "speech" / name
        said = {f"{name}-{n}": text for n, text in enumerate(sentences(count, seed, phrases=3))}
        for number, (key, text) in enumerate(said.items()):
            write_audio(folder / f"{key}.wav", speak(text, 100 * seed + number).samples, RATE)
        write_lines(folder / "wav.scp", (f"{key} {key}.wav" for key in said))
        write_lines(folder / "utt2spk", (f"{key} {name}" for key in said))
        write_lines(folder / "text", map(" ".join, said.items()))
    (tmp_path / "recipe.yaml").write_text(RECIPE)
    work, spied = tmp_path / "work", {"KALDI_ROOT": str(tmp_path / "spy")}
    run_recipe(work, "--speech", tmp_path / "speech", "--nj", 1, recipe=tmp_path, env=spied)
    assert set((tmp_path / "called").read_text().split()) == PROGRAMS
    assert error_rate(work, "sat").value < 10
    assert (work / "model/HCLG.fst").exists() and (work / "summary/RESULTS.md").exists()


@pytest.fixture(scope="module")
def folder(tiny_work, tmp_path_factory):
    """Where the examples run. The tiny recipe stands in for the demo."""
    folder = tmp_path_factory.mktemp("examples")
    (folder / "exp").mkdir()
    (folder / "exp/demo").symlink_to(tiny_work)
    return folder


def run(script, folder, env=None):
    commands = 'python() { "$0" "$@"; }; jikkyo() { python -m jikkyo "$@"; }\n'
    command = ["bash", "-euo", "pipefail", "-c", commands + script, sys.executable]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "not word-aligned" not in done.stderr
    return done.stdout


def check_words(tiny_work, heard):
    said = read_keyed(tiny_work / "data/test/text")
    pairs = ((text.split(), heard.get(key, [])) for key, (_, text) in said.items())
    assert total_errors(pairs).rate < error_rate(tiny_work, "baseline").high


@pytest.fixture(scope="module")
def through_kaldiio(folder):
    (folder / "example.py").write_text(example("import kaldiio"))
    assert "test01" in run("python example.py", folder)
    return list(map(json.loads, run(example("own-lat.gz"), folder).splitlines()))


def test_scores_written_with_kaldiio_reach_the_situation_pass(through_kaldiio, tiny_work):
    assert any(entry["events"] for entry in through_kaldiio)
    check_words(
        tiny_work, {e["utterance"]: [w["text"] for w in e["words"]] for e in through_kaldiio}
    )


def test_kaldis_lattices_of_our_files_give_the_same_game(through_kaldiio, folder, kaldi_env):
    theirs = map(json.loads, run(example("kaldi-lat.gz"), folder, kaldi_env).splitlines())
    pairs = zip(through_kaldiio, theirs, strict=True)
    alike = [(a["events"], a["text"]) == (b["events"], b["text"]) for a, b in pairs]
    assert sum(alike) >= 0.9 * len(alike)


def test_kaldi_times_the_words_of_our_lattices(folder, tiny_work, kaldi_env):
    run(example("test.ctm"), folder, kaldi_env)
    heard = {}
    for key, _, _, _, word, _ in map(str.split, (folder / "test.ctm").read_text().splitlines()):
        heard.setdefault(key, []).append(word)
    check_words(tiny_work, heard)
