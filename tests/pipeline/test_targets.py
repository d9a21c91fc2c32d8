import json
import shutil

import pytest

from jikkyo.base.errors import InputError
from jikkyo.pipeline.targets import Target, TargetStore


def build(root, name, files, inputs=(), settings=None, code="1", track_code=True):
    """Makes the target in a new run if it is stale, and says whether it was."""
    store = TargetStore(root)
    target = Target(root / name, print, inputs, settings)
    fingerprint = store.fingerprint(target, code)
    if store.is_fresh(target, fingerprint, track_code):
        return False
    out = store.scratch(target, fingerprint)
    for file, text in files.items():
        (out / file).write_text(text)
    store.install(target, out, fingerprint, (1.0, 2.0))
    return True


def test_settings_code_and_outside_files_make_it_stale(tmp_path):
    corpus, work = tmp_path / "corpus.txt", tmp_path / "work"
    corpus.write_text("a")
    assert build(work, "lm", {"f": "x"}, [corpus], {"order": 2})
    assert not build(work, "lm", {"f": "x"}, [corpus], {"order": 2})
    assert build(work, "lm", {"f": "x"}, [corpus], {"order": 3})
    assert build(work, "lm", {"f": "x"}, [corpus], {"order": 3}, code="2")
    corpus.write_text("ab")
    assert build(work, "lm", {"f": "x"}, [corpus], {"order": 3}, code="2")


def test_tracking_of_code_can_be_switched_off_and_on_in_one_work_directory(tmp_path):
    build(tmp_path, "a", {"f": "x"})
    assert not build(tmp_path, "a", {"f": "x"}, code="2", track_code=False)
    assert not build(tmp_path, "a", {"f": "x"})
    assert build(tmp_path, "a", {"f": "x"}, settings=1, code="2", track_code=False)
    assert not build(tmp_path, "a", {"f": "x"}, settings=1, code="2")


def test_a_rebuild_that_changes_nothing_stops_there(tmp_path):
    build(tmp_path, "a", {"f": "x"}, settings=1)
    build(tmp_path, "b", {"f": "y"}, [tmp_path / "a"])
    assert build(tmp_path, "a", {"f": "x"}, settings=2)
    assert not build(tmp_path, "b", {"f": "y"}, [tmp_path / "a"])
    assert build(tmp_path, "a", {"f": "z"}, settings=3)
    assert build(tmp_path, "b", {"f": "y"}, [tmp_path / "a"])


def test_a_copied_work_directory_is_still_fresh(tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    build(here, "a", {"f": "x"})
    build(here, "b", {"f": "y"}, [here / "a"])
    shutil.copytree(here, there, copy_function=shutil.copy)
    assert not build(there, "b", {"f": "y"}, [there / "a"])


@pytest.mark.parametrize("damage", [lambda f: f.unlink(), lambda f: f.write_text("hal")])
def test_a_damaged_output_is_made_again(tmp_path, damage):
    build(tmp_path, "a", {"f": "half"})
    damage(tmp_path / "a/f")
    assert build(tmp_path, "a", {"f": "half"})
    assert (tmp_path / "a/f").read_text() == "half"


def test_only_its_own_files_are_removed_or_replaced(tmp_path):
    build(tmp_path, "a", {"old": "x"})
    (tmp_path / "a/notes").write_text("mine")
    (tmp_path / "a/new").write_text("mine too")
    build(tmp_path, "a", {"new": "y"}, settings=2)
    found = {file.name: file.read_text() for file in (tmp_path / "a").iterdir()}
    assert found == {"notes": "mine", "new.kept": "mine too", "new": "y"}


def test_an_interrupted_install_is_not_taken_as_done(tmp_path, monkeypatch):
    build(tmp_path, "a", {"f": "x", "g": "x"})
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(shutil, "move", lambda *_: 1 / 0)
        build(tmp_path, "a", {"f": "y", "g": "y"}, settings=2)
    assert build(tmp_path, "a", {"f": "x", "g": "x"})
    assert sorted(file.name for file in (tmp_path / "a").iterdir()) == ["f", "g"]


def test_a_stamp_cannot_delete_outside_the_work_directory(tmp_path):
    build(tmp_path, "a", {"f": "x"})
    stamp = next((tmp_path / ".stamps").iterdir())
    stamp.write_text(json.dumps({"fingerprint": None, "files": {"../thesis.tex": [0, 0, ""]}}))
    with pytest.raises(InputError, match="outside the work directory"):
        TargetStore(tmp_path)


def test_a_run_borrows_what_is_the_same_but_no_file_that_names_the_lender(tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    for root in (one, two):
        build(root, "data", {"wav.scp": f"a {root}/simulated/a.wav"})
    build(one, "features", {"f": "x"}, [one / "data"], settings=1)

    def borrows(name, inputs=(), settings=None):
        store, target = TargetStore(two), Target(two / name, print, inputs, settings)
        return store.borrow(target, store.fingerprint(target, "1"), True, TargetStore(one))

    assert not borrows("data")
    assert not borrows("features", [two / "data"], settings=2)
    assert borrows("features", [two / "data"], settings=1)
    build(one, "features", {"f": "later"}, [one / "data"], settings=3)
    assert (two / "features/f").read_text() == "x"
    assert not build(two, "features", {"f": "x"}, [two / "data"], settings=1)
