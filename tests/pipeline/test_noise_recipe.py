"""The football paper's options, on a small corpus whose words are tones."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest
from support.runs import run_recipe

from jikkyo.features.audio import read_audio, write_audio
from jikkyo.features.spectrum import long_term_spectrum
from jikkyo.formats.games import Game, Row
from jikkyo.kaldi.datadir import read_keyed
from jikkyo.kaldi.tables import read_matrices
from jikkyo.pipeline.recipe import Jackknife
from jikkyo.pipeline.shards import StoredShard
from jikkyo.pipeline.stages.prepare import fold_of_games
from jikkyo.scoring.records import read_evaluation
from jikkyo.scoring.results import read_results

RATE = 16000
TONES = {"ball": 500, "goal": 1100, "kick": 2300}
NOISE_BANDS = (700, 3100, 5200)  # one for each clip, so that a bed shows which it was made of
RECIPE = """
extends: noise
language: en
lexicon: ./lexicon.txt
sets:
  noisy-train: {conditions: &two [{tag: clean}, {tag: 0db, snr: 0}]}
  dev: {conditions: *two}
  test: {conditions: *two}
acoustic:
  mono: &small {method: mono, gaussians: 30, iterations: 5}
  plain: *small
  histogram-mono: *small
  histogram: *small
  multi-condition: *small
lm:
  corpus: {arpa: null, text: [transcripts], order: 1}
  oracle: {text: [oracle], order: 2}
systems:
  oracle: {acoustic: plain, lm: oracle, candidate: false}
tuning: {lm_weights: [10], word_penalties: [0]}
"""


def tone(hertz, seconds):
    return np.sin(2 * np.pi * hertz * np.arange(int(seconds * RATE)) / RATE)


def write_corpus(folder, speakers, random):
    scp, text, utt2spk = [], [], []
    for speaker in speakers:
        for number in range(4):
            name, words = f"{speaker}-{number}", random.permutation(list(TONES))
            parts = [np.pad(0.1 * tone(TONES[word], 0.2), 1600) for word in words]
            samples = np.concatenate(parts) + random.normal(0, 0.001, 3 * len(parts[0]))
            write_audio(folder / f"{name}.wav", samples, RATE)
            scp.append(f"{name} {name}.wav\n")
            text.append(f"{name} {' '.join(words)}\n")
            utt2spk.append(f"{name} {speaker}\n")
    for name, lines in {"wav.scp": scp, "text": text, "utt2spk": utt2spk}.items():
        (folder / name).write_text("".join(lines))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("noise"), np.random.default_rng(0)
    for name, speakers in {"train": "abcd", "dev": "e", "test": "f"}.items():
        write_corpus(folder / "speech" / name, speakers, random)
    for hertz in NOISE_BANDS:
        hum = 0.05 * tone(hertz, 4) + random.normal(0, 0.05, 4 * RATE)
        write_audio(folder / "crowd" / f"{hertz:04d}.wav", hum, RATE)
    (folder / "lexicon.txt").write_text("".join(f"{word} {word[0]}\n" for word in TONES))
    (folder / "recipe.yaml").write_text(RECIPE)
    return folder


def options(folder):
    return ["--recipe", folder, "--speech", folder / "speech", "--nj", 1]


@pytest.fixture(scope="module")
def work(folder):
    run_recipe(folder / "work", *options(folder), "--set", "jackknife.folds=3")
    return folder / "work"


def test_each_condition_has_its_own_set_and_test_pools_them(work):
    rows = {(r.system, r.set): r for r in read_results(work / "results.tsv") if r.metric == "wer"}
    for system in ("plain", "histogram", "gated", "multi-condition", "best"):
        pooled, clean, noisy = (rows[system, name] for name in ("test", "test-clean", "test-0db"))
        assert (pooled.n, clean.n) == (24, 12)
        assert pooled.value == pytest.approx((clean.value + noisy.value) / 2, abs=0.01)
    assert rows["gated", "test"].value < rows["plain", "test"].value
    assert rows["best", "test-clean"].value < 20
    page = (work / "report.html").read_text("utf-8")
    assert all(title in page for title in ("WER by condition", "average spectra", "threshold of"))


def test_training_never_hears_the_tests_noise(work):
    def bands(split):
        hertz, level = long_term_spectrum(
            read_audio(work / "noise" / f"{split}.flac", end=30), RATE
        )
        raised = hertz[level > np.median(level) + 6]
        return {band for band in NOISE_BANDS if (abs(raised / band - 1) < 0.12).any()}

    assert bands("train") and bands("test")
    assert bands("test").isdisjoint(bands("train") | bands("dev"))


def test_kaldi_normalises_the_features_as_we_do(kaldi_env, work, tmp_path):
    command = ["apply-cmvn", "--utt2spk=ark:utt2spk", "scp:cmvn.scp", "scp:feats.scp"]
    data = work / "kaldi-data/main/test"
    subprocess.run([*command, f"ark:{tmp_path}/ark"], cwd=data, env=kaldi_env, check=True)
    theirs = dict(read_matrices(tmp_path / "ark"))
    assert list(theirs) == list(read_keyed(data / "text"))
    features = work / "features/main"
    shard = StoredShard(
        features / "test/raw.1.ark", features / "frontend.json", work / "data/test", "clean"
    )
    for utterance in shard.load():
        np.testing.assert_allclose(utterance.features, theirs[utterance.id], atol=1e-4)


def test_an_oracle_is_marked_and_cannot_be_best(work, folder, jikkyo):
    assert "oracle is an oracle" in (work / "results.txt").read_text()
    for change in ("systems.oracle.candidate=true", "systems.multi-condition.lm=oracle"):
        done = jikkyo("run", *options(folder), "--list", "--set", change)
        assert done.exit_code == 2 and "has read the test set" in done.stderr


def test_the_jackknife_tests_every_speaker_once_and_unheard(work):
    def speakers(fold, name):
        lines = (work / f"jackknife/{fold}/data/{name}/spk2utt").read_text().splitlines()
        return [line[0] for line in lines]

    assert sorted(s for fold in (1, 2, 3) for s in speakers(fold, "test")) == list("abcdef")
    for fold in (1, 2, 3):
        everyone = (s for name in ("train", "dev", "test") for s in speakers(fold, name))
        assert sorted(everyone) == list("abcdef")
    pooled = read_evaluation(work / "jackknife" / "evaluation.json").sets[0]
    assert len(pooled.references) == len(pooled.outputs["best"].utterances) == 6 * 4 * 2


def test_folds_of_games_are_whole_games(folder):
    rows = Row(0, 0.5, "ball"), Row(0.5, 1, "goal")
    audio = folder / "speech/train/a-0.wav"
    a, b, c = (Game(name, folder / f"{name}.tsv", audio, rows) for name in "abc")
    early, late = replace(a, rows=rows[:1]), replace(a, rows=rows[1:], lead_in=rows[:1])
    games = {"train": [early], "dev": [late], "test": [b, c]}
    folds = [fold_of_games(games, Jackknife(fold=fold)) for fold in (1, 2, 3)]
    assert sorted((g for fold in folds for g in fold["test"]), key=lambda g: g.name) == [a, b, c]
    assert all(len({part[0].name for part in fold.values()}) == 3 for fold in folds)
