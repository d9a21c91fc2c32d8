"""The notation of a phrasing: `{name}`, `{scope/name}`, `{table:name}`, `(a|b)` and `[maybe]`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

_TOKEN = re.compile(r"\\.|\{[^{}]*\}|[^\\{}()\[\]|]+|.", re.DOTALL)
_REFERENCE = re.compile(r"\{(?:(\w+)/)?(?:(\w+):)?(\w+)\}")
_CLOSERS = {"(": ")", "[": "]"}
_DEEPEST = 20


@dataclass(frozen=True)
class Placeholder:
    """A `{name}` in a phrasing."""

    scope: str | None
    table: str | None
    name: str


@dataclass(frozen=True)
class Choice:
    """An `(a|b)` or a `[maybe]` in a phrasing."""

    options: tuple["Template", ...]


Template = tuple[str | Placeholder | Choice, ...]


@cache
def parse_template(text: str) -> Template:
    """Parse a phrasing.

    ValueError says what is wrong. A backslash makes the next character plain.
    """
    options = _options(iter(_TOKEN.findall(text)), None, 0)
    return options[0] if len(options) == 1 else (Choice(options),)


def references(template: Template) -> Iterator[Placeholder]:
    """Every placeholder in a template, however deeply it is nested."""
    for part in template:
        if isinstance(part, Placeholder):
            yield part
        elif isinstance(part, Choice):
            for option in part.options:
                yield from references(option)


def _options(tokens: Iterator[str], closer: str | None, depth: int) -> tuple[Template, ...]:
    if depth > _DEEPEST:
        raise ValueError(f"brackets nest more than {_DEEPEST} deep")
    options: list[list[str | Placeholder | Choice]] = [[]]
    for token in tokens:
        if token == closer:
            break
        if token == "|":
            options.append([])
        elif token in _CLOSERS:
            choice = Choice(_options(tokens, _CLOSERS[token], depth + 1))
            options[-1].append(Choice(((choice,), ())) if token == "[" else choice)
        elif found := _REFERENCE.fullmatch(token):
            options[-1].append(Placeholder(*found.groups()))
        elif token[0] in "{})]":
            raise ValueError(f"'{token}' is out of place; a backslash before it makes it plain")
        else:
            options[-1].append(token.removeprefix("\\"))
    else:
        if closer:
            raise ValueError(f"a '{closer}' is missing")
    return tuple(map(tuple, options))
