"""Programs keep working: each release's commands, settings and Python names are still there."""

import pytest
import yaml
from release import checks, interface

import jikkyo


@pytest.fixture(params=checks.RELEASES, ids=lambda release: release.name)
def then(request):
    return yaml.safe_load((request.param / "interface.yaml").read_text("utf-8"))


def test_commands_accept_what_they_did_and_require_no_more(then):
    now = interface.commands()
    for name, command in then["commands"].items():
        assert not set(command["accepts"]) - set(now[name]["accepts"]), name
        assert not set(now[name]["requires"]) - set(command["requires"]), name


def test_settings(then):
    assert not set(then["settings"]) - set(interface.recipe_settings())


def test_built_in_recipes_keep_their_entries(then):
    now = interface.recipe_entries()
    for name, entries in then["recipes"].items():
        assert not set(entries) - set(now[name]), name


def test_all(then):
    assert not set(then["all"]) - set(jikkyo.__all__)


def test_python_names_take_the_same_calls(then):
    broken = []
    for name, old in then["python"].items():
        try:
            new = interface.parameters(interface.find(name))
        except (ImportError, AttributeError) as error:
            broken.append(f"{name}: {error}")
            continue
        if old is not None and not interface.takes_every_call(old, new):
            broken.append(f"{name} took ({old}), and takes ({new})")
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        ("a b= * c=", True),
        ("a= b= d= * c= e=", True),
        ("a b= c=", True),
        ("a b * c=", False),
        ("b= a= * c=", False),
        ("x b= * c=", False),
        ("a * b= c=", False),
        ("a b=", False),
        ("a b= * c= d", False),
    ],
)
def test_what_counts_as_a_break(now, fits):
    assert interface.takes_every_call("a b= * c=", now) == fits
