import importlib

import pytest

from jikkyo.old_names import MODULES, NAMES
from jikkyo.pipeline.sources import locate, source_files


def load(name):
    return importlib.import_module(f"jikkyo.{name}")


def test_an_old_module_is_the_module_that_replaced_it():
    for old, new in MODULES.items():
        assert load(old) is load(new)
        assert load(new).__spec__.name == f"jikkyo.{new}"
        assert not locate(old.replace(".", "/")).exists()


def test_an_old_name_is_the_object_that_replaced_it():
    for names in NAMES.items():
        old, new = (getattr(load(m), n) for m, _, n in (name.rpartition(".") for name in names))
        assert old is new


def test_names_that_never_existed_are_still_errors():
    with pytest.raises(ModuleNotFoundError):
        load("pipeline.tasks.nothing")
    assert not hasattr(load("captions.sync"), "Nothing")


@pytest.mark.parametrize(
    ("line", "part"),
    [
        ("from jikkyo.scoring.exhibits import write_exhibits", "scoring/panels.py"),
        ("from jikkyo.pipeline.tasks import preparation", "pipeline/stages/prepare.py"),
        ("import jikkyo.situation.rules", "sport/rules.py"),
        ("from jikkyo.pipeline.stages import find_stages", "pipeline/steps.py"),
    ],
)
def test_fingerprints_follow_old_names(tmp_path, line, part):
    (tmp_path / "step.py").write_text(line)
    assert locate(part) in source_files([tmp_path / "step.py"])
