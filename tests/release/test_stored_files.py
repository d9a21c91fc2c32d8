"""Stored data keeps opening: what each release wrote gives the results that it gave then."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from release import checks

from jikkyo.model.folder import open_model

ROOT = Path(__file__).parents[2]
ROUNDING = 0.011  # confidences and percentages are written with two decimals
ALIKE = 0.9  # speech may be found and cut a little differently

each_release = pytest.mark.parametrize("release", checks.RELEASES, ids=lambda path: path.name)
CHECKS = [
    pytest.param(release, name, check, id=f"{release.name}-{name}")
    for release in checks.RELEASES
    for name, check in checks.pinned(release)["checks"].items()
]


def unnumbered(file):
    """A report numbers its tables, and may gain some."""
    return re.sub(r"/\d+-", "/", file)


@pytest.mark.parametrize(("release", "name", "check"), CHECKS)
def test_same_results(release, name, check, tmp_path):
    outputs = checks.run_check(check, checks.unpack(release, tmp_path))
    outputs = {unnumbered(file): text for file, text in outputs.items()}
    recorded = json.loads((release / "outputs.json").read_text("utf-8"))[name]
    for file, lines in recorded.items():
        then = checks.parse(file, "\n".join(lines))
        now = checks.parse(file, outputs[unnumbered(file)])
        assert then, f"the release left {file} empty"
        if file not in check.get("fields_of", ()):
            allowed = check.get("tolerance", ROUNDING), check.get("more_rows", False)
            changed = list(checks.differences(then, now, *allowed, file))
            assert not changed, "\n".join(changed)
        assert not checks.fields(then) - checks.fields(now), file
        for field in check.get("similar", ()) if file.endswith(".jsonl") else ():
            assert checks.similarity(then, now, field) >= ALIKE, field


@each_release
def test_its_recipes_load(release, tmp_path):
    folder = checks.unpack(release, tmp_path)
    recipes = sorted(folder.glob("recipes/*/recipe.yaml"))
    assert recipes
    for recipe in recipes:
        assert "score" in checks.run(f"run --recipe {recipe.relative_to(folder)} --list", folder)


def test_a_first_release_model_keeps_the_scale_that_its_graph_has(tmp_path):
    folder = checks.unpack(ROOT / "tests/release/9cf457e", tmp_path)
    assert open_model(folder / "work").manifest.graph.skip_scale == 1


@each_release
def test_copies_of_its_steps_bring_its_work_directory_up_to_date(release, tmp_path):
    """A checkout with today's library, in which a user has kept the old steps/ and local/."""
    folder = checks.unpack(release, tmp_path)
    for name in ("python", "conf", "recipes"):
        shutil.rmtree(folder / name, ignore_errors=True)
        shutil.copytree(ROOT / name, folder / name)  # with the kernels compiled so far
    shutil.rmtree(folder / "work/acoustic")
    (folder / "work/results.tsv").unlink()

    done = subprocess.run(
        [sys.executable, "-m", "jikkyo", "run", "--recipe=.", "--work=work", "--nj=1"],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(folder / "python")},
        capture_output=True,
        encoding="utf-8",
        timeout=800,
    )
    assert done.returncode == 0, done.stderr
    assert not list(folder.glob("work/**/*.kept")), "its stamps were not understood"
    rows = checks.parse("results.tsv", (folder / "work/results.tsv").read_text("utf-8"))
    best = {(row["set"], row["metric"]): row["value"] for row in rows if row["system"] == "best"}
    assert best["test", "keyword_acc"] >= 50  # training anew moves the figures between machines


@pytest.mark.parametrize(
    ("now", "same"),
    [
        ([{"text": "a", "p": 0.501, "new": 1}], True),
        ([{"text": "b", "p": 0.5}], False),
        ([{"text": "a", "p": 0.6}], False),
        ([{"text": "a", "p": float("nan")}], False),
        ([{"text": "a"}], False),
        ([{"text": "a", "p": 0.5}] * 2, False),
    ],
)
def test_what_counts_as_a_change(now, same):
    assert any(checks.differences([{"text": "a", "p": 0.5}], now, ROUNDING)) != same
