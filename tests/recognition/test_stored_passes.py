"""A `model/` folder repeats the passes of the system that won."""

import json
import shutil

import numpy as np
import pytest
from support.runs import run_recipe

import jikkyo
from jikkyo.features.audio import read_audio, write_audio
from jikkyo.kaldi.datadir import read_data_dir
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.pipeline.shards import StoredShard
from jikkyo.recognition.passes import MemorySet, PassPlan, run_passes
from jikkyo.search.paths import best_path

RECIPE = """
description: One system, with every extra pass.
stages: [1, 2, 3, 4, 6, 7, 8, 10, 12]
acoustic:
  mono: {method: mono, gaussians: 150, iterations: 6}
  sat: {from: mono, method: sat, leaves: 130, gaussians: 200, iterations: 3}
lm:
  said: {text: [transcripts], order: 1}
decode: {beam: 10, lattice_beam: 3, max_active: 500}
systems:
  mllr: {acoustic: sat, lm: said, adapted_passes: 2, unsupervised: {map: false}}
tuning: {lm_weights: [12], word_penalties: [0]}
"""


@pytest.fixture(scope="module")
def work(tiny_work, tmp_path_factory):
    folder = tmp_path_factory.mktemp("passes")
    (folder / "recipe.yaml").write_text(RECIPE)
    run_recipe(
        folder / "work", "--nj", 1, "--speech", tiny_work / "simulated/speech", recipe=folder
    )
    return folder / "work"


@pytest.fixture(scope="module")
def as_version_1(work, tmp_path_factory):
    folder = shutil.copytree(work / "model", tmp_path_factory.mktemp("old") / "model")
    manifest = json.loads((folder / "model.json").read_text("utf-8"))
    del manifest["adapted_passes"], manifest["unsupervised"]
    (folder / "model.json").write_text(json.dumps(manifest | {"version": 1}))
    return jikkyo.load_model(folder)


def best_paths(lattices):
    paths = [best_path(lattice, 12) for _, lattice in sorted(lattices, key=lambda pair: pair[0])]
    return [path.words for path in paths], np.array([path.acoustic_cost for path in paths])


def test_the_folder_gives_the_lattices_of_stage_8(work, as_version_1):
    model, features = jikkyo.load_model(work), work / "features/main"
    arks = sorted(features.glob("test/raw.*.ark"))
    shards = [StoredShard(ark, model.folder / "frontend.json", work / "data/test") for ark in arks]
    speech = [utterance for shard in shards for utterance in shard.load()]

    def decode(model):
        held = MemorySet(model.acoustic_models[0], model.lang, model.graph, speech)
        run_passes(held, model.acoustic_models[0], model.manifest.plan)
        return best_paths(held.lattices.items())

    files = work.glob("lattices/*/test/lat.*.gz")
    words, costs = best_paths(pair for file in files for pair in read_lattices(file))
    again, its_costs = decode(model)
    assert again == words
    np.testing.assert_allclose(its_costs, costs, rtol=1e-4)
    assert decode(as_version_1)[1].sum() > costs.sum() + 100


def test_version_1_has_the_usual_passes(as_version_1):
    assert as_version_1.manifest.plan == PassPlan(as_version_1.manifest.decode, 1, None)


def test_transcribe_adapts_the_model_as_the_system_did(work, as_version_1, tmp_path, monkeypatch):
    data = read_data_dir(work / "data/test")
    clips = [read_audio(data.recordings[each.recording].path) for each in data.utterances]
    write_audio(tmp_path / "a.flac", np.concatenate([np.pad(c, 8000) for c in clips]), 16000)

    def acoustic_cost(model):
        """Of the last decoding of each utterance."""
        decoder, costs = model.decoder(model.lang, model.graph), {}

        def decode(speech, decode=decoder.decode):
            decoded = decode(speech)
            costs[speech.id] = decoded.best.acoustic_cost
            return decoded

        with monkeypatch.context() as patch:
            patch.setattr(decoder, "decode", decode)
            patch.setattr(type(model), "decoder", lambda *_: decoder)
            assert jikkyo.transcribe(tmp_path / "a.flac", model).timeline
        return sum(costs.values())

    assert acoustic_cost(jikkyo.load_model(work)) < acoustic_cost(as_version_1) - 100
