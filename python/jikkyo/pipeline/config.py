"""Assembling a recipe: defaults in `conf/`, then recipe.yaml and what it extends, then `--set`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from jikkyo.base.errors import InputError
from jikkyo.base.resources import resource
from jikkyo.base.settings import Settings
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.formats.documents import (
    check_version,
    did_you_mean,
    line_of,
    parse_yaml,
    read_yaml,
    validate_settings,
)
from jikkyo.pipeline.recipe import FORMAT_VERSION, Recipe
from jikkyo.report.runs import ABOUT_A_RUN, SETTINGS

_DEFAULTS = {"cluster": "cluster.yaml", "decode": "decode.yaml", "features.main": "features.yaml"}
_INPUTS = ("speech", "games", "noise", "text")


@dataclass(frozen=True)
class _Layer:
    data: Mapping[str, Any]
    source: Path | str  # a file, or an option as it was typed


def built_in_recipes() -> list[str]:
    """The names of the recipes that ship with the project."""
    return sorted(path.parent.name for path in resource("recipes").glob("*/recipe.yaml"))


def find_recipe(name: str, beside: Path = Path()) -> Path:
    """The file that a built-in name, a recipe's folder or a work directory stands for."""
    path = beside / Path(name).expanduser()
    built_in = resource("recipes", name, "recipe.yaml")
    for candidate in (path / "recipe.yaml", path, built_in, path / SETTINGS):
        if candidate.is_file() and candidate.suffix in (".yaml", ".yml"):
            return candidate.absolute()
    known = built_in_recipes()
    cure = did_you_mean(name, known) or f" Give a folder with one, or one of: {', '.join(known)}."
    raise InputError(f"'{name}' is not a built-in recipe, and holds no recipe.yaml.{cure}")


def recipe_name(path: Path) -> str:
    """The name of a recipe's folder, or of its file if that has a name of its own."""
    return path.parent.name if path.stem == "recipe" or path.name == SETTINGS else path.stem


def load_recipe(
    path: Path,
    inputs: Mapping[str, Any] | None = None,
    assignments: Sequence[str] = (),
    swept: Mapping[str, Any] | None = None,
) -> Recipe:
    """Read and check a recipe, with its defaults and the command line's changes.

    `inputs` holds `speech`, `games` and `text`; `assignments` are `KEY=VALUE`; `swept` has one
    value of each setting that is swept, by its dotted name.
    """
    files = {key: resource("conf", name) for key, name in _DEFAULTS.items()}
    layers = [_Layer(_nest(key, read_yaml(file) or {}), file) for key, file in files.items()]
    layers += _recipe_layers(path, ())
    layers += [_Layer({key: value}, f"--{key}") for key, value in (inputs or {}).items()]
    layers += map(_assignment_layer, assignments)
    layers += [_Layer(_nest(k, value), f"--sweep {k}") for k, value in (swept or {}).items()]
    merged: dict[str, Any] = {"name": recipe_name(path)}
    for layer in layers:
        before = _entries(merged, "systems").keys()
        merged = _merge(merged, layer.data, None if isinstance(layer.source, str) else layer.source)
        _forget_systems(merged, list(before - _entries(merged, "systems").keys()))
    merged.pop("extends", None)
    try:
        recipe = Recipe.model_validate(merged)
    except ValidationError as failure:
        raise _blame(failure, merged, layers, path) from None
    return _handed_down(recipe, recipe.handed_down)


def corpus_settings(assignments: Sequence[str]) -> CorpusSettings:
    """How to read a corpus outside a recipe, given `corpus.KEY=VALUE` for each change."""
    merged: dict[str, Any] = {}
    for layer in map(_assignment_layer, assignments):
        if not isinstance(layer.data.get("corpus"), dict):
            raise InputError("only settings that begin with `corpus.` apply here.", layer.source)
        merged = _merge(merged, layer.data["corpus"], None)
    return validate_settings(CorpusSettings, merged, "--set")


def _handed_down(value: Any, general: Mapping[str, object]) -> Any:
    """Every group of settings that takes one of these, and was given none, gets the recipe's."""
    if isinstance(value, dict):
        return {name: _handed_down(entry, general) for name, entry in value.items()}
    if not isinstance(value, Settings):
        return value
    changes = {name: _handed_down(field, general) for name, field in value}
    unset = changes.keys() - value.model_fields_set
    changes |= {key: general[key] for key in unset & general.keys()}
    return value.model_copy(update={k: v for k, v in changes.items() if v != getattr(value, k)})


def _recipe_layers(path: Path, children: tuple[Path, ...]) -> list[_Layer]:
    if path.resolve() in children:
        raise InputError("this recipe extends itself, directly or through others.", path)
    data = read_yaml(path)
    if not isinstance(data, dict):
        raise InputError("a recipe is `key: value` lines; see docs/recipes.md.", path)
    check_version(data, FORMAT_VERSION, path)
    if "jikkyo_version" in data:  # a run's settings.yaml
        for key in ABOUT_A_RUN:
            data.pop(key, None)
    if data.get("extends") is None:
        return [_Layer(data, path)]
    try:
        parent = find_recipe(str(data["extends"]), path.parent)
    except InputError as error:
        raise InputError(f"extends: {error.cause}", path, line_of(data, "extends")) from None
    return [*_recipe_layers(parent, (*children, path.resolve())), _Layer(data, path)]


def _assignment_layer(assignment: str) -> _Layer:
    key, equals, text = assignment.partition("=")
    source = f"--set {assignment}"
    if not equals or not all(key.strip().split(".")):
        raise InputError("write KEY=VALUE, such as decode.beam=15.", source)
    try:
        value = parse_yaml(text)
    except InputError as error:
        raise InputError(error.cause, source) from None
    return _Layer(_nest(key.strip(), value), source)


def _nest(dotted: str, value: Any) -> dict[str, Any]:
    first, _, rest = dotted.partition(".")
    return {first: _nest(rest, value) if rest else value}


def _merge(base: Mapping[str, Any], changes: Mapping[str, Any], file: Path | None) -> Any:
    """Mappings are merged and all else replaced. `null` takes away a mapping that was there."""
    merged = dict(base)
    for key, value in changes.items():
        old = merged.get(key)
        if value is None and isinstance(old, dict):
            del merged[key]
        elif isinstance(value, dict):
            merged[key] = _merge(old if isinstance(old, dict) else {}, value, file)
        else:
            merged[key] = _anchor(value, file, key in _INPUTS) if file else value
    return merged


def _entries(merged: Mapping[str, Any], section: str) -> dict[str, dict[str, Any]]:
    """Those that are well formed. The schema reports the others."""
    entries = merged.get(section)
    items = entries.items() if isinstance(entries, dict) else ()
    return {name: entry for name, entry in items if isinstance(entry, dict)}


def _forget_systems(merged: dict[str, Any], removed: list[str]) -> None:
    """A gate goes with either of its systems. A system that borrowed weights tunes its own."""
    for name, gate in _entries(merged, "gates").items():
        if gate.get("clean") in removed or gate.get("noisy") in removed:
            del merged["gates"][name]
            removed = [*removed, name]
    for system in _entries(merged, "systems").values():
        for key in ("weights_of", "after"):
            if key in system and system[key] in removed:
                del system[key]


def _anchor(value: Any, file: Path, is_path: bool) -> Any:
    """A path in a recipe is taken from the recipe's folder, if it leads anywhere from there."""
    if isinstance(value, list):
        return [_anchor(item, file, is_path) for item in value]
    if isinstance(value, str) and (is_path or "/" in value or "." in value):
        path = file.parent / Path(value).expanduser()
        return str(path) if len(value) < 255 and path.exists() else value
    return value


def _blame(
    failure: ValidationError, merged: Mapping[str, Any], layers: Sequence[_Layer], recipe: Path
) -> InputError:
    """The error, at the last place that set the value."""
    first = min(failure.errors(), key=lambda item: item["type"] != "extra_forbidden")
    try:
        validate_settings(Recipe, merged)
    except InputError as error:
        cause = error.cause
    if first["input"] is None and first["type"] == "model_type":
        *section, name = map(str, first["loc"])
        hint = did_you_mean(name, _entries(merged, ".".join(section)))
        cause = f"{'.'.join([*section, name])}: there is no such entry for `null` to remove.{hint}"
    # Checks across sections name their setting at the start of the message.
    keys = first["loc"] or tuple(cause.partition(":")[0].split("."))
    layer = max(reversed(layers), key=lambda layer: _depth(layer.data, keys))
    if not _depth(layer.data, keys):
        return InputError(cause, recipe)
    return InputError(cause, layer.source, line_of(layer.data, *keys))


def _depth(data: Any, keys: Sequence[Any]) -> int:
    """How many of the keys lead on through the data."""
    if keys and isinstance(data, Mapping) and keys[0] in data:
        return 1 + _depth(data[keys[0]], keys[1:])
    return 0
