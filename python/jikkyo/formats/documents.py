"""YAML and JSON, within limits, and with the line of each value kept for error messages."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath, fold, read_text

Model = TypeVar("Model", bound=BaseModel)

MAX_YAML_BYTES = 2**23
MAX_JSON_BYTES = 2**28
MAX_DEPTH = 64
MAX_VALUES = 500_000  # counted with every alias expanded

_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_REAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_WIDE_INDENT = re.compile("^[ \u00a0\u3000]+", re.MULTILINE)


class _Mapping(dict[Any, Any]):
    lines: dict[Any, int]


class _Sequence(list[Any]):
    lines: dict[Any, int]


for _dumper in (yaml.SafeDumper, yaml.Dumper):  # what was read can be written back
    _dumper.add_representer(_Mapping, yaml.SafeDumper.represent_dict)
    _dumper.add_representer(_Sequence, yaml.SafeDumper.represent_list)


def read_yaml(path: AnyPath) -> Any:
    return parse_yaml(read_text(path, MAX_YAML_BYTES), path)


def parse_yaml(text: str, path: AnyPath | None = None) -> Any:
    """Plain data, with YAML 1.2's scalars: `no`, `1:30` and dates stay text; `1e-3` is a number."""
    text = _WIDE_INDENT.sub(lambda m: m[0].replace("\u00a0", " ").replace("\u3000", "  "), text)
    text = re.sub("(?<=[:-])[\u00a0\u3000]", " ", text)
    try:
        return _YamlBuilder(text, path).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        cure = "Indent with spaces, and quote text that holds `:`, `#` or brackets."
        if error.problem_mark and text[error.problem_mark.index :].startswith("```"):
            cure = "Remove the Markdown fence, ```."
        raise InputError(f"not valid YAML: {error.problem}. {cure}", path, line) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}.", path) from None


class _YamlBuilder:
    """Builds values from the parser's events, so that limits apply before anything is expanded."""

    def __init__(self, text: str, path: AnyPath | None) -> None:
        self._events = yaml.parse(text, _Parser)
        self._path = path
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # value, size, height
        self._size = 0
        self._deepest = 0

    def document(self) -> Any:
        result = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._value(event, 0)
                if result is not None and value is not None:
                    raise self._error("a second document starts here. Remove the `---`.", event)
                result = result if value is None else value
        return result

    def _error(self, cause: str, event: Any) -> InputError:
        return InputError(cause, self._path, _line(event))

    def _count(self, size: int, depth: int, event: Any) -> None:
        self._size += size
        self._deepest = max(self._deepest, depth)
        if self._size > MAX_VALUES:
            raise self._error(f"more than {MAX_VALUES:,} values, with aliases expanded.", event)
        if depth > MAX_DEPTH:
            raise self._error(f"nested more than {MAX_DEPTH} deep.", event)

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(f"*{event.anchor} names no finished anchor above it.", event)
            value, size, height = self._anchors[event.anchor]
            self._count(size, depth + height, event)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self._error(f"the tag {event.tag} is not allowed. Write a plain value.", event)
        size_before, deepest_before, self._deepest = self._size, self._deepest, 0
        self._count(1, depth, event)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - size_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _sequence(self, depth: int) -> _Sequence:
        items = _Sequence()
        items.lines = {}
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.lines[len(items)] = _line(event)
            items.append(self._value(event, depth))
        return items

    def _mapping(self, depth: int) -> _Mapping:
        items = _Mapping()
        items.lines = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth)
            if isinstance(key, list | dict):
                raise self._error("a key must be plain text. Quote text in brackets.", event)
            if key in items.lines:
                cause = f"'{key}' is already set on line {items.lines[key]}. Keep one of the two."
                raise self._error(cause, event)
            items.lines[key] = _line(event)
            value = self._value(next(self._events), depth)
            if key != "<<" or getattr(event, "style", None):
                items[key] = value
                continue
            for base in value if isinstance(value, list) else [value]:
                if not isinstance(base, dict):
                    raise self._error("`<<` merges mappings only.", event)
                items.update({name: item for name, item in base.items() if name not in items})
        return items


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _scalar(text: str) -> Any:
    text = text.strip()
    if text.lower() in _CONSTANTS:
        return _CONSTANTS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else text


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        """PyYAML knows YAML 1.1, in which `08` and `1e3` need no quotes."""
        style = None if _scalar(text) == text else "'"
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)

    def represent_items(self, items: list[Any]) -> yaml.SequenceNode:
        is_flat = not any(isinstance(item, dict | list) for item in items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=is_flat)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(list, _Dumper.represent_items)


def format_yaml(data: Any) -> str:
    """Plain data as text that `parse_yaml` reads back the same, with keys in their order."""
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=1000)


def line_of(data: Any, *keys: Any) -> int | None:
    """The line of `data[keys[0]][keys[1]]...`, or of as much of that path as the YAML holds."""
    line = None
    for key in keys:
        if isinstance(data, _Mapping | _Sequence) and key in data.lines:
            line = data.lines[key]
        try:
            data = data[key]
        except (LookupError, TypeError):
            continue  # pydantic puts the names of a union's members among the keys
    return line


def read_json(path: AnyPath) -> Any:
    return parse_json(read_text(path, MAX_JSON_BYTES), path)


def parse_json(text: str, path: AnyPath | None = None, line: int | None = None) -> Any:
    """`line` is where the text stands in its file, if it is one line of it."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        items = dict(pairs)
        if len(items) < len(pairs):
            seen: dict[str, int] = {}
            key = next(k for i, (k, _) in enumerate(pairs) if seen.setdefault(k, i) != i)
            raise InputError(f"'{key}' appears twice in one object. Keep one.", path, line)
        return items

    try:
        return json.loads(text.strip("\u00a0\u3000"), object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}."
        raise InputError(cause, path, line or error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(
            "the JSON is nested too deeply or has a huge number.", path, line
        ) from None


def check_version(data: Any, supported: int, path: AnyPath | None = None) -> None:
    """Refuse a document whose `version` is newer than this release reads."""
    version = data.get("version", 1) if isinstance(data, Mapping) else 1
    if not re.fullmatch(r"[1-9][0-9]{0,8}(\.0)?", fold(str(version))):
        cause = f"the version must be a whole number such as {supported}, not '{version}'."
    elif float(version) > supported:
        cause = f"this is format version {version}, and this jikkyo reads up to {supported}."
        cause += " Upgrade jikkyo."
    else:
        return
    raise InputError(cause, path, line_of(data, "version"))


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, with its leading space, or nothing."""
    by_form = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(fold(word).casefold(), by_form, n=1)
    return f" Did you mean '{by_form[close[0]]}'?" if close else ""


def validate_settings(cls: type[Model], data: Any, path: AnyPath | None = None) -> Model:
    """Check data against a schema. An empty document gives the defaults."""
    try:
        return cls.model_validate({} if data is None else data)
    except ValidationError as error:
        # A misspelt key also makes the right one missing, and is the more useful of the two.
        first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    keys = first["loc"]
    name = ".".join(map(str, keys))
    if first["type"] == "extra_forbidden":
        known = _fields_at(cls, keys[:-1])
        cure = did_you_mean(str(keys[-1]), known) or f" The settings here: {', '.join(known)}."
        cause = f"unknown setting '{name}'.{cure}"
    elif first["type"] == "missing":
        cause = f"'{name}' is missing. Add it."
    else:
        cause = f"{name}: {_explain(first)}" if name else _explain(first)
    raise InputError(cause, path, line_of(data, *keys))


def _explain(error: Mapping[str, Any]) -> str:
    given = error["input"]
    if error["type"] in ("value_error", "assertion_error"):
        cause: str = error["msg"].partition(", ")[2]
        return cause if cause.endswith((".", "?")) else f"{cause}."
    if given is None:
        return "it has no value. Give one, or leave the key out."
    wanted = error["msg"].replace("Input should", "should")
    if error["type"] in ("model_type", "dict_type"):
        wanted = "should be `key: value` lines"
    return f"{wanted}." if isinstance(given, dict | list) else f"{wanted}, not {given!r}."


def _fields_at(annotation: Any, keys: tuple[Any, ...]) -> list[str]:
    """The field names of the schema that `keys` lead to, through any lists, maps and unions."""
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return [name for inner in get_args(annotation) for name in _fields_at(inner, keys)]
    fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
    for position, key in enumerate(keys):
        if key in fields:
            return _fields_at(fields[key].annotation, keys[position + 1 :])
    return list(fields)
