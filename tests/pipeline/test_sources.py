import ast

import pytest

from jikkyo.base.resources import resource
from jikkyo.pipeline import sources
from jikkyo.pipeline.sources import locate, source_digest, source_files
from jikkyo.pipeline.steps import find_stages

MACHINERY = {"errors.py", "files.py", "parallel.py", "recipe.py", "targets.py"}


def stages_using(part):
    return {s.number for s in find_stages().values() if locate(part) in source_files(s.code)}


@pytest.mark.parametrize(
    ("part", "users", "others"),
    [
        ("text/numerals.py", {1, 6, 9}, {13}),
        ("local/csj.py", {1}, {4, 8}),
        ("corpora/csj_tags.py", {1}, {4, 8}),  # imported only by a preparer
        ("search/hclg/hmms.py", {7}, {1, 4, 6, 9}),
        ("situation/search.py", {10}, {0, 1, 4, 6, 8}),
        ("base/templates/base.css", {12}, {4, 10}),
        ("cli/main.py", set(), set(range(14))),
    ],
)
def test_code_belongs_to_the_stages_that_use_it(part, users, others):
    assert users <= stages_using(part)
    assert not others & stages_using(part)


def test_every_import_that_python_sees_is_followed():
    for script in [*resource("steps").glob("*.py"), *locate("pipeline/stages").glob("*.py")]:
        nodes = ast.walk(ast.parse(script.read_bytes()))
        imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
        names = [f"{n.module}{end}" for n in imports for end in ("", f".{n.names[-1].name}")]
        parts = (name.removeprefix("jikkyo.").replace(".", "/") + ".py" for name in names)
        files = {locate(part) for part in parts if "/" in part and locate(part).is_file()}
        assert {f.name for f in files - {*source_files([script])}} <= MACHINERY


def test_the_digest_follows_content_and_not_place(tmp_path):
    for name, text in {"a": "x = 1", "b": "x = 1", "c": "x = 2"}.items():
        (tmp_path / name).write_text(text)
    a, b, c = (source_digest([tmp_path / name]) for name in "abc")
    assert a == b != c


@pytest.mark.parametrize(
    ("line", "follows_api"),
    [
        ("from jikkyo import transcribe", True),
        ("import os, jikkyo", True),
        ("from jikkyo import __version__", False),
        ("from jikkyo.lm import arpa", False),
    ],
)
def test_the_api_counts_only_for_a_step_that_uses_it(tmp_path, line, follows_api):
    (tmp_path / "step.py").write_text(line)
    assert (locate("api.py") in source_files([tmp_path / "step.py"])) == follows_api


def test_imports_are_followed_through_packages(tmp_path, monkeypatch):
    files = {
        "step.py": "from jikkyo.outer.inner import work",
        "jikkyo/outer/__init__.py": "from jikkyo.outer import setup",
        "jikkyo/outer/setup.py": "",
        "jikkyo/outer/inner/__init__.py": "from .engine import work",
        "jikkyo/outer/inner/engine.py": "from .. import shared",
        "jikkyo/outer/shared.py": "",
        "jikkyo/outer/unused.py": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(sources, "_LIBRARY", tmp_path / "jikkyo")
    found = {str(file.relative_to(tmp_path)) for file in source_files([tmp_path / "step.py"])}
    assert found == files.keys() - {"jikkyo/outer/unused.py"}
