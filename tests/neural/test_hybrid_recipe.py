"""A tiny recipe with a hybrid model, run whole, and what its model can then do."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.runs import TINY, given, made, run_recipe
from support.sounds import RATE

import jikkyo as api
from jikkyo.base.errors import InputError
from jikkyo.features.audio import read_audio, write_audio
from jikkyo.formats.games import read_games
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.kaldi.tables import read_matrices, write_matrices
from jikkyo.neural.encodings import EncodedShard, open_encoder, reserve
from jikkyo.neural.head import read_head, write_head
from jikkyo.neural.settings import EncoderSettings
from jikkyo.pipeline.config import load_recipe
from jikkyo.pipeline.prepared import PreparedSet
from jikkyo.scoring.results import read_results
from jikkyo.search.paths import best_path
from jikkyo.text.edit_distance import count_errors

pytest.importorskip("torch", reason="needs PyTorch")

JIKKYO = (sys.executable, "-m", "jikkyo")
RECIPE = TINY.with_name("tiny-neural")
SECONDS = 45


@pytest.fixture(scope="module")
def work(tiny_work, tmp_path_factory):
    if "JIKKYO_HYBRID_WORK" in os.environ:  # a finished one, to save time while developing
        return Path(os.environ["JIKKYO_HYBRID_WORK"])
    folder = tmp_path_factory.mktemp("hybrid") / "work"
    run_recipe(folder, "--nj", 1, *given(tiny_work), recipe=RECIPE)
    return folder


@pytest.fixture(scope="module")
def game(tiny_work):
    return read_games(tiny_work / "simulated/games")["test"][0]


@pytest.fixture(scope="module")
def rows(game):
    return [row for row in game.rows if row.end < SECONDS]


@pytest.fixture(scope="module")
def audio(game, rows, tmp_path_factory):
    path = tmp_path_factory.mktemp("audio") / "game.flac"
    write_audio(path, read_audio(game.audio, end=rows[-1].end + 0.3), RATE)
    return path


@pytest.fixture
def model(work, tmp_path):
    return shutil.copytree(work / "model", tmp_path / "model")


def figures(work, metric):
    rows = read_results(work / "results.tsv")
    return {row.system: row.value for row in rows if (row.set, row.metric) == ("test", metric)}


def error_rate(rows, entries):
    said = "".join(row.text for row in rows).replace("、", "")
    return count_errors(said, "".join(entry.text for entry in entries)).errors / len(said)


def test_the_table_has_both_kinds_and_adaptation_helps(work):
    wer = figures(work, "wer")
    assert {"gmm", "unadapted", "baseline", "situation", "best"} == wer.keys()
    assert wer["baseline"] < min(wer["unadapted"], 45)
    assert not [p for p in work.rglob("*") if p.suffix in (".pt", ".pkl", ".bin", ".ckpt")]


def test_a_rerun_makes_nothing_even_without_the_cache(work, tiny_work):
    shutil.rmtree(work / "encodings")
    assert not made(run_recipe(work, *given(tiny_work), recipe=RECIPE))


def test_training_games_need_no_audio(work, tiny_work, tmp_path):
    games = shutil.copytree(tiny_work / "simulated/games", tmp_path / "games")
    for path in games.glob("train/*.flac"):
        path.unlink()
    folder = shutil.copytree(work, tmp_path / "work")
    done = run_recipe(
        folder,
        "--nj",
        1,
        *given(tiny_work),
        "--games",
        games,
        "--set",
        "systems.gmm=null",
        recipe=RECIPE,
    )
    assert "no game in train has audio" in done.stderr
    wer = figures(folder, "wer")
    assert wer["baseline"] == wer["unadapted"] == figures(work, "wer")["unadapted"]
    assert "here not adapted" in (folder / "report.html").read_text()


def test_transcribe_live_and_sync_take_the_model(work, audio, rows, jikkyo, tmp_path):
    model = api.load_model(work)
    assert [type(each).__name__ for each in model.acoustic_models] == ["HybridModel"] * 2
    recogniser = api.Recogniser(model)
    assert error_rate(rows, recogniser.transcribe(audio).timeline) < 0.5
    assert error_rate(rows, recogniser.live(np.array_split(read_audio(audio), 200))) < 0.5
    (tmp_path / "script.txt").write_text("\n".join(row.text for row in rows))
    done = jikkyo(
        "sync", audio, tmp_path / "script.txt", "--model", work, "--out", tmp_path / "a.srt"
    )
    starts = [float(line.split("\t")[1]) for line in done.stdout.splitlines()[1:]]
    assert np.median(np.abs(np.subtract(starts, [row.start for row in rows]))) < 0.2


def test_align_gives_the_times_that_a_gmm_does(work, tiny_work, audio, rows, jikkyo, tmp_path):
    (corpus := tmp_path / "corpus").mkdir()
    for n, row in enumerate(rows[:3]):
        write_audio(
            corpus / f"{n}.wav", read_audio(audio, start=row.start - 0.3, end=row.end), RATE
        )
        (corpus / f"{n}.lab").write_text(row.text)
    starts = []
    for name, model in (("hybrid", work), ("gmm", tiny_work)):
        done = jikkyo("align", corpus, "--model", model, "--out", tmp_path / name, "--nj", 1)
        assert done.exit_code == 0, done.stderr
        starts.append(np.loadtxt(tmp_path / name / "words.ctm", usecols=2, encoding="utf-8"))
    assert np.median(np.abs(starts[0] - starts[1])) < 0.04


def best_words(path):
    return {key: best_path(lattice, 12).words for key, lattice in read_lattices(path)}


@pytest.fixture(scope="module")
def scores(work, tmp_path_factory):
    path = tmp_path_factory.mktemp("scores") / "scores.ark"
    command = [
        "loglikes",
        work / "data/dev",
        "--model",
        work / "acoustic/hybrid-normal",
        "--out",
        path,
    ]
    subprocess.run([*JIKKYO, *command], check=True)
    return path


def decode(jikkyo, work, scores, out, graph=None, beams=("--beam=11", "--max-active=1000")):
    graph = graph or next(work.glob("graphs/triphone.tdlm/HCLG.dev*.fst"))
    files = ["--model", work / "model/normal/transitions.mdl", "--graph", graph, "--out", out]
    return jikkyo("decode", *files, "--loglikes", scores, *beams)


def test_exported_scores_decode_as_stage_8_did(work, scores, jikkyo, tmp_path):
    assert decode(jikkyo, work, scores, tmp_path / "lat.gz").exit_code == 0
    staged = {}
    for path in work.glob("lattices/hybrid-normal.tdlm/dev/lat.*.gz"):
        staged |= best_words(path)
    ours = best_words(tmp_path / "lat.gz")
    assert ours.keys() == staged.keys()
    assert np.mean([ours[key] == staged[key] for key in ours]) > 0.9  # stage 8 kept 16-bit vectors


def test_kaldi_finds_the_same_best_paths(work, scores, jikkyo, kaldi_env, tmp_path):
    beams = ["--beam=11", "--max-active=7000"]  # the two cut differently at max-active
    decode(jikkyo, work, scores, tmp_path / "ours.gz", beams=beams)
    options = [*beams, "--acoustic-scale=0.083333", "--allow-partial"]
    files = [
        work / "model/normal/transitions.mdl",
        next(work.glob("graphs/triphone.tdlm/HCLG.dev*.fst")),
    ]
    command = ["latgen-faster-mapped", *options, *files, f"ark:{scores}", f"ark:{tmp_path}/lat.ark"]
    subprocess.run(command, check=True, env=kaldi_env)
    assert best_words(tmp_path / "lat.ark") == best_words(tmp_path / "ours.gz")


def test_scores_of_another_tree_are_refused(work, scores, jikkyo, tmp_path):
    write_matrices(
        tmp_path / "other.ark", ((key, each[:, 1:]) for key, each in read_matrices(scores))
    )
    done = decode(jikkyo, work, tmp_path / "other.ark", tmp_path / "lat.gz")
    assert done.exit_code == 2 and "whose tree the network was trained on" in done.stderr


def test_a_head_is_refused_with_another_tree(model, tiny_work):
    for name in ("tree", "topo"):
        shutil.copy(tiny_work / "acoustic/sat" / name, model / "normal")
    shutil.copy(tiny_work / "acoustic/sat/final.mdl", model / "normal/transitions.mdl")
    with pytest.raises(
        InputError, match=r"head.safetensors: this head was trained for another tree"
    ):
        api.load_model(model).acoustic_model("normal")


def test_a_head_is_refused_with_another_graph(model, tiny_work, audio, jikkyo, tmp_path):
    shutil.copy(tiny_work / "model/HCLG.fst", model)
    shutil.copytree(tiny_work / "model/lang", model / "lang", dirs_exist_ok=True)
    done = jikkyo("transcribe", audio, "--model", model, "--out", tmp_path / "out")
    assert done.exit_code == 2 and "HCLG.fst that was built for this model" in done.stderr


def test_a_head_is_refused_with_another_encoder(model, audio, jikkyo, tmp_path):
    head = read_head(model / "normal/head.safetensors")
    info = head.info.model_copy(update={"encoder_digest": "0" * 16})
    write_head(replace(head, info=info), model / "normal/head.safetensors")
    done = jikkyo("transcribe", audio, "--model", model, "--out", tmp_path / "out")
    assert (
        done.exit_code == 2
        and "other weights than those of the encoder openai/whisper-tiny" in done.stderr
    )


def test_the_cache_keeps_to_its_bound_and_changes_nothing(work, tmp_path):
    encoder = open_encoder(EncoderSettings(name="openai/whisper-tiny", layers=(1,)))
    prepared = PreparedSet(work / "data/dev")
    shards = [
        EncodedShard(
            prepared.data.subset([u]), prepared.seconds[u.id], encoder.settings, encoder.digest
        )
        for u in prepared.data.utterances[:6]
    ]
    limit = 0.7 * sum(each.seconds for each in shards[:3]) * 50 * 2 * encoder.dim
    (tmp_path / "mine.npy").write_bytes(b"kept")
    for some in (shards[:3], shards[3:]):
        for shard, placed in zip(some, reserve(some, encoder.dim, tmp_path, limit), strict=True):
            placed.store()
            assert np.array_equal(placed.load()[0].vectors, shard.load()[0].vectors)
        assert 0 < sum(path.stat().st_size for path in tmp_path.glob("encoded-*.npy")) <= limit
    assert (tmp_path / "mine.npy").exists()


def test_adapting_to_an_untagged_game_gives_a_new_model_that_works(
    model, game, audio, rows, jikkyo, tmp_path
):
    done = jikkyo(
        "adapt", game.audio, "--model", model, "--out", tmp_path / "new", "--select", "game"
    )
    assert done.exit_code == 0, done.stderr
    before, after = (read_head(m / "normal/head.safetensors") for m in (model, tmp_path / "new"))
    assert not np.array_equal(before.weights["output.weight"], after.weights["output.weight"])
    old, new = (
        error_rate(rows, api.Recogniser(api.load_model(m)).transcribe(audio).timeline)
        for m in (model, tmp_path / "new")
    )
    assert new < old + 0.05
    assert json.loads((tmp_path / "new/model.json").read_text())["system"].startswith("adapted")
    again = jikkyo("adapt", game.audio, "--model", model, "--out", tmp_path / "new")
    assert again.exit_code == 2 and "not empty" in again.stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("acoustic.hybrid.gaussians=5", "only for GMMs"),
        ("acoustic.mono.head.width=64", "only for the method `hybrid`"),
        ("adapted.hybrid-normal.tau=3", "only for GMMs"),
        ("systems.baseline.adapted_passes=2", "only for GMMs"),
        ("durations_of=[hybrid]", "takes GMMs"),
        ("features.main.mfcc.frame_shift_ms=8", "10 ms frames"),
        ("acoustic.hybrid.training.copies=[{speed: [1.2, 0.9]}]", "lowest, highest"),
    ],
)
def test_settings_that_would_do_nothing_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        load_recipe(RECIPE / "recipe.yaml", assignments=[change])
