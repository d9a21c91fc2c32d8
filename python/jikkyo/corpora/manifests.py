"""Manifests: a JSON object on each line, or a JSON list of them, and perhaps gzipped."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from jikkyo.base.errors import InputError
from jikkyo.corpora.finding import find_files, head
from jikkyo.formats.documents import parse_json
from jikkyo.formats.plain_text import read_text, split_lines
from jikkyo.formats.problems import gathering
from jikkyo.formats.times import MAX_SECONDS

_ENDINGS = tuple(end + zipped for end in (".json", ".jsonl", ".manifest") for zipped in ("", ".gz"))
_BETWEEN = re.compile(r"[\s,]*")


@dataclass(frozen=True)
class Item:
    """One object of a manifest, which knows its place for the sake of errors."""

    path: Path
    line: int | None
    fields: Mapping[str, Any]

    @property
    def origin(self) -> tuple[Path, int | None]:
        return self.path, self.line

    def error(self, cause: str) -> InputError:
        return InputError(cause, *self.origin)

    def optional(self, *keys: str) -> str | None:
        """The first of these fields that is there, as text."""
        for key in keys:
            if isinstance(value := self.fields.get(key), dict | list):
                raise self.error(f"'{key}' must be one piece of text.")
            if value is not None:
                return str(int(value) if isinstance(value, float) and value.is_integer() else value)
        return None

    def required(self, *keys: str) -> str:
        if (value := self.optional(*keys)) is None:
            raise self.error(f"'{keys[0]}' is missing. Add it, or remove this entry.")
        return value

    def seconds(self, key: str, least: float = 0.0) -> float:
        """Zero if the field is not there."""
        given = self.optional(key)
        try:
            value = float(given or 0)
        except ValueError:
            value = math.nan
        if not least <= value <= MAX_SECONDS:
            raise self.error(f"'{key}' is {given}. Give a time in seconds.")
        return value

    def inner(self, key: str) -> list[Self]:
        """The object, or the objects, that a field holds."""
        value = self.fields.get(key) or []
        objects = value if isinstance(value, list) else [value]
        if not all(isinstance(each, dict) for each in objects):
            raise self.error(f"'{key}' must hold objects, in braces.")
        return [replace(self, fields=each) for each in objects]


def find_manifests(root: Path, key: str) -> Iterator[Path]:
    """Those whose first objects have a field that the pattern `key` matches."""
    has_key = re.compile(rf"""["'](?:{key})["']\s*:""").search  # wrong quotes get their own error
    return (path for path in find_files(root, _ENDINGS, depth=3) if has_key(head(path)))


def read_manifest(path: Path, problems: list[InputError]) -> Iterator[Item]:
    """Every object that can be read."""
    text = ""
    with gathering(problems):
        text = read_text(path)
    is_list = text.lstrip().startswith("[")
    for line, value in (_listed if is_list else _lines)(text, path, problems):
        if isinstance(value, dict):
            yield Item(path, line, value)
        else:
            problems.append(InputError("expected a JSON object, in braces.", path, line))


def _lines(text: str, path: Path, problems: list[InputError]) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(split_lines(text), 1):
        with gathering(problems):
            if line.strip():
                yield number, parse_json(line, path, number)


def _listed(text: str, path: Path, problems: list[InputError]) -> Iterator[tuple[int, Any]]:
    with gathering(problems):
        values = parse_json(text, path)
        decoder, start, end, line = json.JSONDecoder(), 0, text.index("[") + 1, 1
        for value in values:  # read again, for the line on which each starts
            gap = _BETWEEN.match(text, end)
            before, start = start, gap.end() if gap else end
            line, end = line + text.count("\n", before, start), decoder.raw_decode(text, start)[1]
            yield line, value
