"""The manual's links lead somewhere, and its commands and recipes are ones that jikkyo takes."""

import re
import shlex
from pathlib import Path

import click
import pytest
from support.recordings import write_files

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
    script = re.sub(r"\./run\.sh(?! --test)", "jikkyo run", script)
    for line in re.findall(r"^(?:\$ )?jikkyo ([^<>\n]*)", script, re.M):
        command, arguments = cli, shlex.split(line, comments=True)
        while isinstance(command, click.Group):
            command = command.get_command(click.Context(command), arguments.pop(0))
        options = command.make_context("jikkyo", arguments).params
        if options.get("assignments"):
            load_recipe(find_recipe(options["recipe"] or "demo"), {}, options["assignments"])


def test_the_example_recipe_loads(tmp_path):
    (text,) = blocks(ROOT / "docs/recipes.md", ["yaml"])
    recipe = load_recipe(write_files(tmp_path, {"recipe.yaml": text}) / "recipe.yaml")
    assert "five-minutes" in recipe.used_models()
    assert "web" not in recipe.systems
