import shutil
import subprocess

import numpy as np
import pytest
from acoustic import toy_speech as toy
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.acoustic.adapt.supervised import adapt
from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.system import read_system, write_system
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import SerialMapper
from jikkyo.kaldi.tables import read_matrices, write_matrices


@pytest.fixture(scope="module")
def systems(speech, mono, sat):
    folded = adapt(sat, toy.shards(speech), toy.LANG, AdaptSettings(), SerialMapper()).system
    return {
        "sat": sat,
        "folded": folded,
        "deltas": toy.fit(speech, mono, deltas=2, iterations=2).system,
        "no energy": toy.fit(speech, mono, deltas=1, static_energy=False, iterations=2).system,
        "lda": toy.fit(speech, mono, method="lda_mllt", lda_dim=6, iterations=4).system,
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("system")


def test_systems_come_back_as_they_were_written_over_each_other(systems, speech, folder):
    cepstra = speech[0].features
    for system in systems.values():
        write_system(system, folder)
        copy = read_system(folder)
        assert (copy.tree, copy.phones) == (system.tree, system.phones)
        assert copy.speaker_adaptive == system.speaker_adaptive
        assert copy.front_end.log_determinant == system.front_end.log_determinant
        np.testing.assert_equal(copy.features(cepstra), system.features(cepstra))
        np.testing.assert_equal(vars(copy.first_pass.gmms), vars(system.first_pass.gmms))
        assert copy.features(cepstra[:0]).shape == (0, system.model.gmms.dim)


@pytest.mark.parametrize("name", ["tree", "final.mat", "final.alimdl", "splice_opts"])
def test_a_file_of_another_system_is_noticed(systems, tmp_path, name):
    write_system(systems["sat" if name == "final.alimdl" else "no energy"], tmp_path / "theirs")
    write_system(systems["lda"], tmp_path / "ours")
    shutil.copy(tmp_path / "theirs" / name, tmp_path / "ours")
    with pytest.raises(InputError):
        read_system(tmp_path / "ours")


@given(st.data(), st.floats(0, 1), st.binary(max_size=4))
def test_damage_gives_a_message_or_a_system_that_aligns(systems, speech, folder, data, place, junk):
    write_system(systems[data.draw(st.sampled_from(sorted(systems)))], folder)
    path = folder / data.draw(st.sampled_from(sorted(each.name for each in folder.iterdir())))
    content = path.read_bytes()
    start = int(place * len(content))
    path.write_bytes(content[:start] + (junk + content[start + len(junk) :] if junk else b""))
    try:
        system = read_system(folder)
        system.check_cepstra(toy.DIM)
        aligned, left_out = toy.align(system, speech[:2])
    except InputError as error:
        assert error.cause
    else:
        assert aligned.alignment.aligned.sum() + len(left_out) == 2


def test_deltas_are_kaldis(shared):
    folder = shared / "kaldi-reference/an4"
    features = dict(read_matrices(folder / "feats.ark"))
    for key, cepstra in read_matrices(folder / "mfcc-3.ark"):
        ours = FeatureTransform.deltas(13, 2).apply(cepstra)
        np.testing.assert_allclose(ours[:, 13:], features[key][:, 13:], atol=0.4)  # kept in 8 bits


def test_kaldi_computes_the_same_input_from_our_files(systems, speech, kaldi_env, tmp_path):
    write_matrices(tmp_path / "raw", [("u", speech[0].features)])
    deltas = "add-deltas $(cat delta_opts) ark:raw ark:out"
    spliced = (
        "splice-feats $(cat splice_opts) ark:raw ark:- | transform-feats final.mat ark:- ark:out"
    )
    for system in systems.values():
        write_system(system, tmp_path)
        command = spliced if (tmp_path / "final.mat").exists() else deltas
        command += " && gmm-info final.mdl && tree-info tree"
        subprocess.run(command, shell=True, cwd=tmp_path, env=kaldi_env, check=True)
        ((_, theirs),) = read_matrices(tmp_path / "out")
        np.testing.assert_allclose(theirs, system.features(speech[0].features), atol=1e-4)


@pytest.mark.parametrize("topology", ["three-state", "skips", "paired"])
def test_kaldi_aligns_with_our_models_as_we_do(speech, mono, kaldi_env, topology):
    def run(engine):
        settings = {"topology": topology, "iterations": 3, "align": {"engine": engine}}
        return toy.fit(speech[:30], mono, method="triphone", **settings)

    ours, theirs = run("builtin"), run("kaldi")
    assert theirs.left_out == ours.left_out == {}
    assert theirs.log_likelihood == pytest.approx(ours.log_likelihood, abs=0.02)
