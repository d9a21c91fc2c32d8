"""The names that programs rely on, as plain data, and what counts as breaking a call."""

import importlib
import inspect

import click
from pydantic import BaseModel

from jikkyo.cli.main import cli
from jikkyo.pipeline.config import built_in_recipes, find_recipe, load_recipe

_SECTIONS = ("sets", "features", "lexicons", "acoustic", "adapted", "lm", "situation", "systems")


def commands(command=cli, name="jikkyo"):
    """For each command, what it accepts and what it insists on."""
    context = click.Context(command)
    accepts, requires = [], []
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for parameter in command.params:
        if parameter in arguments:
            spellings = [f"argument {arguments.index(parameter) + 1}"]
        else:
            value = "" if parameter.is_flag else " VALUE"
            spellings = [flag + value for flag in (*parameter.opts, *parameter.secondary_opts)]
        accepts += spellings
        if parameter.multiple or parameter.nargs < 0:
            accepts.append(f"{spellings[0]}, repeated")
        accepts += [f"{spellings[0]} = {c}" for c in getattr(parameter.type, "choices", ())]
        requires += spellings[:1] * parameter.required
    found = {name: {"accepts": accepts, "requires": requires}}
    for child in command.list_commands(context) if isinstance(command, click.Group) else ():
        found |= commands(command.get_command(context, child), f"{name} {child}")
    return found


def recipe_settings():
    """Each setting's dotted name, and each of its fixed choices."""
    schema = type(load_recipe(find_recipe("demo"))).model_json_schema()

    def walk(node, path):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        yield from (f"{path} = {choice}" for choice in node.get("enum", ()))
        for name, child in node.get("properties", {}).items():
            yield f"{path}.{name}"
            yield from walk(child, f"{path}.{name}")
        entries = (node.get("additionalProperties"), node.get("items"))
        for child in (*entries, *node.get("patternProperties", {}).values()):
            yield from walk(child, f"{path}.*") if isinstance(child, dict) else ()
        for child in (*node.get("anyOf", ()), *node.get("allOf", ())):
            yield from walk(child, path)

    return sorted({name.removeprefix(".") for name in walk(schema, "")})


def recipe_entries():
    """The stages, models and systems of each built-in recipe, which other recipes name."""
    found = {}
    for name in built_in_recipes():
        recipe = load_recipe(find_recipe(name))
        found[name] = [f"stage {number}" for number in recipe.stages]
        found[name] += [f"{part}.{key}" for part in _SECTIONS for key in getattr(recipe, part)]
    return found


def find(name):
    """The object called `module`, `module:name` or `module:Class.member`."""
    module, _, path = name.partition(":")
    found = importlib.import_module(module)
    for part in filter(None, path.split(".")):
        if inspect.isclass(found) and not hasattr(found, part) and part in members(found):
            return None  # a field, which only instances have
        if hasattr(found, "__path__") and not hasattr(found, part):
            importlib.import_module(f"{found.__name__}.{part}")
        found = getattr(found, part)
    return found


def members(cls):
    annotated = (name for base in cls.__mro__ for name in inspect.get_annotations(base))
    return {*dir(cls), *annotated}


def parameters(value):
    """A signature as `a b= * c=`, where `=` marks a default. None if there is none to keep."""
    if getattr(value, "_is_protocol", False):
        return None
    if inspect.isclass(value) and issubclass(value, BaseModel):
        value.model_rebuild()  # until it is built, it shows only `**data`
    try:
        signature = inspect.signature(value)
    except (TypeError, ValueError):
        return None
    words = []
    for p in (p for name, p in signature.parameters.items() if not name.startswith("_")):
        if p.kind == p.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        words.append(stars + p.name + "=" * (p.default is not p.empty))
    return " ".join(words)


def takes_every_call(then, now):
    """Whether each call that fits the parameters `then` fits `now`, and means the same."""
    if now is None:
        return False
    (old_places, old), (new_places, new) = _split(then), _split(now)
    if new_places[: len(old_places)] != old_places:
        return False
    if any(
        word.startswith("*") and word != "*" and word not in now.split() for word in then.split()
    ):
        return False
    kept = all(name in new and new[name] >= optional for name, optional in old.items())
    return kept and all(optional for name, optional in new.items() if name not in old)


def _split(words):
    """The names that can be given by position, and for every name whether it has a default."""
    places = [word.rstrip("=") for word in words.partition("*")[0].split()]
    return places, {w.rstrip("="): w.endswith("=") for w in words.split() if w[0] != "*"}
