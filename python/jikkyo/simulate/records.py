"""Records of real games, in any format that a `local/records_NAME.py` reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from jikkyo.base.errors import InputError
from jikkyo.base.resources import load_script, resource
from jikkyo.formats.games import is_content
from jikkyo.formats.plain_text import read_text
from jikkyo.formats.roster import Player
from jikkyo.sport.expressions import Value

_HEAD = 4000  # characters that a reader sees to recognise its format


@dataclass(frozen=True)
class Play:
    """One event in the record of a real game. `line` is its line in the file."""

    event: str
    line: int = 0
    before: Mapping[str, Value] = field(default_factory=dict)  # what the record says of the state
    after: Mapping[str, Value] = field(default_factory=dict)
    facts: Mapping[str, int] = field(default_factory=dict)  # for a phrase file's `memory`
    thrown: bool = True  # False where the record has the outcome and no pitch
    numbers: Mapping[str, int] | None = None  # what it carried, for the rules' scoreboard
    moves: tuple["Play", ...] = ()  # the scoreboard's moves between it and the next event
    people: Mapping[str, str | None] = field(default_factory=dict)  # by role


@dataclass(frozen=True)
class GameRecord:
    """The plays of one real game, as a reader in `local/` returns them."""

    id: str
    path: Path
    plays: tuple[Play, ...]
    credit: str = ""  # the notice that the source asks for
    roster: tuple[Player, ...] = ()


def record_files(paths: Sequence[Path]) -> list[Path]:
    """The files themselves, and those in each folder that hold records."""
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        endings = tuple(ending for reader in _readers() for ending in reader.SUFFIXES)
        inside = (p for p in sorted(path.iterdir()) if p.is_file() and is_content(p))
        found = [p for p in inside if p.name.lower().removesuffix(".gz").endswith(endings)]
        if not found:
            raise InputError(f"no records of games in this folder. {_formats()}", path)
        files += found
    return list(dict.fromkeys(files))


def read_records(path: Path) -> list[GameRecord]:
    """Read a file of games with whichever reader in `local/` recognises it."""
    text = read_text(path)
    for reader in _readers():
        if reader.recognises(text[:_HEAD]):
            return reader.read(text, path)
    raise InputError(f"this is not a record of games. {_formats()}", path)


def _readers() -> list[ModuleType]:
    return [load_script(path) for path in sorted(resource("local").glob("records_*.py"))]


def _formats() -> str:
    return f"Give {' or '.join(reader.FORMAT for reader in _readers())}."
