"""A file over its limit is refused before it is held in memory."""

import gzip
import tracemalloc

import pytest

from jikkyo.base.errors import InputError
from jikkyo.formats import plain_text
from jikkyo.formats.background import read_background
from jikkyo.formats.documents import read_json
from jikkyo.formats.games import read_game
from jikkyo.formats.transcripts import read_transcript
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import read_timeline

MB = 2**20


def assert_refused(read, path, limit):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"limit of {limit}"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 20 * MB
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("read", "name", "size", "limit"),
    [
        (read_transcript, "a.json", 257, "256 MB"),
        (read_game, "a.tsv", 257, "256 MB"),
        (read_json, "a.json", 257, "256 MB"),
        (read_timeline, "a.jsonl", 257, "256 MB"),
        (load_sport, "a.yaml", 9, "8 MB"),
        (lambda path: list(read_background([path])), "a.json", 257, "256 MB"),
        (lambda path: list(read_background([path])), "a.txt", 2049, "2 GB"),
        (lambda path: list(read_lattices(path)), "lat.ark", 4097, "4 GB"),
    ],
)
def test_a_large_file(tmp_path, read, name, size, limit):
    with (tmp_path / name).open("wb") as file:
        file.truncate(size * MB)  # sparse
    assert_refused(read, tmp_path / name, limit)


def test_gzip_is_measured_before_it_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(plain_text, "_UNMEASURED", 2 * MB)
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"a\n" * MB) * 25)
    assert_refused(lambda path: plain_text.read_bytes(path, 49 * MB), tmp_path / "a.gz", "49 MB")
    assert plain_text.read_bytes(tmp_path / "a.gz", 50 * MB) == b"a\n" * 25 * MB
