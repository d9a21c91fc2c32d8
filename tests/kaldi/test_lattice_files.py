import gzip
import struct
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lattices import damaged, lattices

from jikkyo.base.errors import InputError
from jikkyo.kaldi import lattice_io
from jikkyo.kaldi.fst import format_header
from jikkyo.kaldi.lattice import empty_lattice, make_lattice
from jikkyo.kaldi.lattice_formats import format_binary, format_text
from jikkyo.kaldi.lattice_io import read_lattices, write_lattices
from jikkyo.search.paths import best_path, n_best, oracle_errors

SAMPLE = make_lattice([(0, 1, 5, 1, 2, [3, 4]), (0, 1, 6, 2, 2, [7, 8]), (1, 2, 0, 0, 1, 1)], [2])
STATE_LEVEL = b"u \n0 1 3 5 1,2\n1 2 4 0 0.5,1\n2 3 0 6\n3 0.25,0\n\n"
STATE_LEVEL_BINARY = (
    b"u "
    + format_header("vector", "lattice4", 0, 2, 0)
    + struct.pack("<ffqiiffiffq", np.inf, np.inf, 1, 3, 5, 1, 2, 1, 0, 0, 0)
)
ARCHIVES = [
    *(b"a " + form(SAMPLE) + b"b " + form(SAMPLE) for form in (format_binary, format_text)),
    gzip.compress(b"a " + format_binary(SAMPLE), mtime=0),
    STATE_LEVEL,
    STATE_LEVEL_BINARY,
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("lattices") / "lat"

    def read_content(content):
        path.write_bytes(content)
        return dict(read_lattices(path))

    return read_content


@given(lattices(), st.booleans(), st.sampled_from(["lat", "lat.gz"]))
def test_round_trip(tmp_path_factory, lattice, text, name):
    path, given_ = tmp_path_factory.getbasetemp() / name, {"発話": lattice, "none": empty_lattice()}
    write_lattices(path, given_.items(), text=text)
    found = {key: format_binary(each) for key, each in read_lattices(f"ark:{path}")}
    assert found == {key: format_binary(each) for key, each in given_.items()}


@given(st.sampled_from(ARCHIVES).flatmap(damaged))
def test_damage_gives_a_named_error_or_usable_lattices(read, content):
    with suppress(InputError):
        for lattice in read(content).values():
            assert (lattice.source < lattice.target).all()
            assert oracle_errors(lattice, best_path(lattice, 10).words) == 0
            assert bool(n_best(lattice, 2, 10)) != lattice.is_empty


def test_state_level_arcs_join_into_words(read):
    path = best_path(read(STATE_LEVEL)["u"], 1)
    assert (path.words, path.transition_ids.tolist()) == ((5, 6), [3, 4])
    assert (path.graph_cost, path.acoustic_cost) == (1.75, 3)
    assert best_path(read(STATE_LEVEL_BINARY)["u"], 1).words == (5,)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_saved_on_windows_reads_the_same(read, encoding):
    saved = (b"a " + format_text(SAMPLE)).decode().replace("\n", "\r\n").encode(encoding)
    assert format_binary(read(saved)["a"]) == format_binary(SAMPLE)


def test_one_damaged_lattice_costs_only_its_own_utterance(read, caplog):
    sound = format_binary(SAMPLE)
    found = read(b"a " + sound + b"b " + sound[:-30] + b"\0c " + sound)
    assert {key: each.num_arcs for key, each in found.items()} == {"a": 3, "b": 0, "c": 3}
    assert "the lattice of b is taken as empty" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"u\n0 1 5 1,1,1\n1 0 5 1,1,1\n1\n\n", "cycle"),
        (b"u\n0 1 5 nan,1,1\n1\n\n", "not a number"),
        (b"u " + format_header("vector", "compactlattice44", 0, 10**9, 0), "cut short"),
        (b"u \0BFM \4\1\0\0\0", "not of lattices"),
        (ARCHIVES[2][:-6], "cut short or damaged"),
    ],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_an_archive_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(lattice_io, "MAX_ARCHIVE_BYTES", 1000)
    with pytest.raises(InputError, match="Split it"):
        read(gzip.compress(bytes(5000)))
