import gzip
import pickle
import struct
import subprocess
from contextlib import suppress

import kaldiio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from jikkyo.base.errors import InputError
from jikkyo.kaldi import tables

MATRIX = np.random.default_rng(0).normal(3, 10, (40, 5)).astype(np.float32)
keys = st.text("ab1-_球/[", min_size=1, max_size=5)
matrices = arrays(np.float32, array_shapes(min_dims=2, max_dims=2), elements={"allow_nan": False})
vectors = st.lists(st.integers(-(2**31), 2**31 - 1), max_size=5)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("a folder 実況")


@given(st.dictionaries(keys, matrices, max_size=3), st.booleans(), st.sampled_from(["", ".gz"]))
def test_matrices_round_trip(folder, table, text, suffix):
    tables.write_matrices(folder / f"m{suffix}", table.items(), scp=folder / "m.scp", text=text)
    for name in (f"m{suffix}", "m.scp"):
        np.testing.assert_equal(dict(tables.read_matrices(folder / name)), table)


@given(st.dictionaries(keys, vectors, max_size=3), st.booleans())
def test_vectors_round_trip(folder, table, text):
    tables.write_int_vectors(folder / "ali.gz", table.items(), text=text)
    assert {k: v.tolist() for k, v in tables.read_int_vectors(f"ark:{folder}/ali.gz")} == table


@pytest.mark.parametrize("method", [None, 2, 3, 5])
def test_reads_what_kaldiio_writes(tmp_path, method):
    path = str(tmp_path / "a.ark")
    kaldiio.save_ark(path, {"a": MATRIX, "b": MATRIX.astype(float)}, compression_method=method)
    ours = dict(tables.read_matrices(path))
    for key, expected in kaldiio.load_ark(path):
        np.testing.assert_allclose(ours[key], expected, atol=1e-4)


def test_kaldiio_reads_what_we_compress(tmp_path):
    table = {"a": MATRIX, "constant": np.ones((20, 2), np.float32), "short": MATRIX[:2]}
    tables.write_matrices(tmp_path / "a.ark", table.items(), compress=True)
    theirs = dict(kaldiio.load_ark(str(tmp_path / "a.ark")))
    for key, matrix in table.items():
        np.testing.assert_allclose(theirs[key], matrix, atol=0.2)
    assert (tmp_path / "a.ark").stat().st_size < MATRIX.nbytes


@pytest.mark.parametrize("form", [{}, {"text": True}, {"compress": True}])
def test_through_kaldi_and_back(kaldi_env, tmp_path, form):
    tables.write_matrices(tmp_path / "a.ark", [("a", MATRIX)], scp=tmp_path / "a.scp", **form)
    command = ["copy-feats", "scp:a.scp", "ark,t:b.ark"]
    subprocess.run(command, cwd=tmp_path, env=kaldi_env, check=True)
    ((_, ours),), ((_, theirs),) = (tables.read_matrices(tmp_path / n) for n in ("a.ark", "b.ark"))
    np.testing.assert_allclose(ours, theirs, atol=1e-4)


def test_kaldis_features_and_alignments_have_the_same_lengths(shared):
    features = dict(tables.read_matrices(shared / "kaldi-reference/an4/feats.ark"))
    alignments = dict(tables.read_int_vectors(shared / "kaldi-reference/an4/ali.txt.gz"))
    assert len(features) == 130
    assert len(alignments) > 120
    assert all(features[key].shape == (len(ids), 39) for key, ids in alignments.items())


@pytest.mark.parametrize("text", [False, True])
def test_a_lone_matrix(tmp_path, text):
    tables.write_matrix(tmp_path / "final.mat", MATRIX, text=text)
    np.testing.assert_equal(tables.read_matrix(tmp_path / "final.mat"), MATRIX)


def test_an_index_selects_ranges_and_survives_a_move(tmp_path):
    tables.write_matrices(tmp_path / "a.ark", [("a", MATRIX)])
    (tmp_path / "a.scp").write_bytes(
        b"x /gone/a.ark:2[3:4]\r\n\r\ny a.ark:2[:,1:1]\nz a.ark:2[0:99]"
    )
    entries = tables.read_matrices(tmp_path / "a.scp")
    np.testing.assert_equal(
        [next(entries), next(entries)], [("x", MATRIX[3:5]), ("y", MATRIX[:, 1:2])]
    )
    with pytest.raises(InputError, match=r"a.scp:4: .*outside"):
        next(entries)


def test_nothing_is_run_or_unpickled(tmp_path):
    (tmp_path / "a.scp").write_text(f"a touch {tmp_path}/ran |\n")
    (tmp_path / "a.ark").write_bytes(b"a PKL" + pickle.dumps(MATRIX))
    for path in (tmp_path / "a.scp", tmp_path / "a.ark", f"ark:touch {tmp_path}/ran |"):
        with pytest.raises(InputError):
            list(tables.read_matrices(path))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "content",
    [
        b"a \0BFM " + struct.pack("<bibi", 4, 2**31 - 1, 4, 2**31 - 1),
        b"a [ 1 2\n 3",
        b"a",
        gzip.compress(b"a [ 1 2 ]\n" * 9, mtime=0)[:-9],
    ],
)
def test_truncation_is_named(tmp_path, content):
    (tmp_path / "a.ark").write_bytes(content)
    with pytest.raises(InputError, match=r"truncated|ended before"):
        list(tables.read_matrices(tmp_path / "a.ark"))


@given(st.sampled_from(["text", "compress", "scp"]), st.integers(0, 40), st.binary(max_size=4))
def test_damage_gives_values_or_a_message(folder, form, position, junk):
    options = {"scp": folder / "d.scp"} if form == "scp" else {form: True}
    tables.write_matrices(folder / "d.ark", [("a", MATRIX)], **options)
    path = folder / ("d.scp" if form == "scp" else "d.ark")
    content = path.read_bytes()
    path.write_bytes(content[:position] + junk + content[position + 2 :])
    for read, dimensions in ((tables.read_matrices, 2), (tables.read_int_vectors, 1)):
        with suppress(InputError):
            assert all(value.ndim == dimensions for _, value in read(path))
