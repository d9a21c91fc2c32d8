"""The manual's links and names lead somewhere, and its examples are ones that jikkyo takes."""

import inspect
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support.recordings import write_files

import jikkyo
from jikkyo.cli.main import cli
from jikkyo.pipeline.config import find_recipe, load_recipe

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("recipes/*/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, kinds):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    return [block for kind, block in found if kind in kinds]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@each_page
def test_commands_are_understood(page):
    script = "".join(blocks(page, ("sh", "console", ""))).replace("\\\n", " ")
    script = re.sub(r"\./run\.sh(?! --test| --install)", "jikkyo run", script)
    for line in re.findall(r"^(?:\$ )?jikkyo ([^<>\n]*)", script, re.M):
        command, arguments = cli, shlex.split(line, comments=True)
        while isinstance(command, click.Group):
            command = command.get_command(click.Context(command), arguments.pop(0))
        options = command.make_context("jikkyo", arguments).params
        if options.get("assignments"):
            load_recipe(find_recipe(options["recipe"] or "demo"), {}, options["assignments"])


@each_page
def test_python_names_exist_and_are_todays(page):
    for name in re.findall(r"`(jikkyo(?:\.\w+)+)", page.read_text("utf-8")):
        found = pkgutil.resolve_name(name)
        if inspect.ismodule(found):
            assert found.__name__ == name
        elif name.count(".") > 1 and (inspect.isclass(found) or inspect.isfunction(found)):
            qualified = found.__qualname__
            assert name in (f"{found.__module__}.{qualified}", f"jikkyo.{qualified}")


def test_the_python_reference_has_every_export():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert not [name for name in jikkyo.__all__ if f"`jikkyo.{name}" not in text]


@pytest.fixture
def after_the_demo(tiny_work, tmp_path):
    """Runs a program in a folder where the tiny recipe stands in for the demo."""
    (tmp_path / "exp").mkdir()
    (tmp_path / "exp/demo").symlink_to(tiny_work)
    write_files(tmp_path, {".venv/bin/activate": 'jikkyo() { "$PYTHON" -m jikkyo "$@"; }'})

    def run(*command):
        environment = {**os.environ, "PYTHON": sys.executable}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_readmes_examples_run(after_the_demo, tmp_path):
    (script,) = (block for block in blocks(ROOT / "README.md", ["sh"]) if "exp/demo" in block)
    assert '"events": ["' in after_the_demo("bash", "-euo", "pipefail", "-c", script)
    assert "-->" in (tmp_path / "exp/game/captions.srt").read_text("utf-8")
    assert "-->" in (tmp_path / "exp/script.srt").read_text("utf-8")


def test_the_python_example_runs(after_the_demo):
    program = blocks(ROOT / "docs/python.md", ["python"])[0]
    assert "strikes" in after_the_demo(sys.executable, "-c", program)


def test_the_analysis_example_runs(after_the_demo):
    (program,) = (b for b in blocks(ROOT / "docs/python.md", ["python"]) if "results(" in b)
    shown = after_the_demo(sys.executable, "-c", program)
    assert all(word in shown for word in ("baseline", "normal", "ball"))


def test_the_walk_throughs_recipe_adds_one_system(tmp_path):
    (text,) = blocks(ROOT / "docs/walk-through.md", ["yaml"])
    recipe = load_recipe(write_files(tmp_path, {"counts.yaml": text}) / "counts.yaml")
    assert recipe.systems.keys() - load_recipe(find_recipe("demo")).systems.keys() == {"no-counts"}


def test_the_example_recipe_loads(tmp_path):
    (text,) = blocks(ROOT / "docs/recipes.md", ["yaml"])
    recipe = load_recipe(write_files(tmp_path, {"recipe.yaml": text}) / "recipe.yaml")
    assert "five-minutes" in recipe.used_models()
    assert "web" not in recipe.systems
