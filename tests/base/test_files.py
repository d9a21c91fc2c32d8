import errno
from pathlib import Path

import numpy as np
import pytest

from jikkyo.base.files import atomic_path, write_text
from jikkyo.features.audio import write_audio


def test_a_failed_write_leaves_the_old_file_and_names_it(tmp_path):
    path = tmp_path / "results.tsv"
    write_text(path, "old")
    with pytest.raises(OSError, match=r"/results\.tsv") as caught, atomic_path(path) as temporary:
        temporary.write_text("ne")
        Path("/dev/full").write_text("w")
    assert caught.value.errno == errno.ENOSPC
    assert {file: file.read_text() for file in tmp_path.iterdir()} == {path: "old"}


def test_a_full_disk_is_not_hidden_by_the_audio_library(tmp_path):
    (tmp_path / "a.flac").symlink_to("/dev/full")
    with pytest.raises(OSError, match="No space left"):
        write_audio(tmp_path / "a.flac", np.zeros(16000, np.float32), 16000)


def test_the_longest_name_can_be_written(tmp_path):
    path = tmp_path / ("試" * 83 + ".tsv")
    write_text(path, "text")
    assert path.read_text() == "text"
