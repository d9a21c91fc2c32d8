"""Rosters: the names of players, with their readings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import KANA, AnyPath, fold
from jikkyo.formats.problems import Problems, gathering
from jikkyo.formats.tables import Record, read_table, write_table

_COLUMNS = ("name", "reading", "team")
_PARTS = re.compile("[ ・=]+")
_JAPANESE = re.compile("[ぁ-ヶ一-鿿]")
_READING_IN_BRACKETS = re.compile(r"(.+?) ?\(([ぁ-ヶー ]+)\)")


@dataclass(frozen=True)
class Player:
    name: str
    reading: str | None = None  # kana, or in other languages a respelling
    team: str | None = None


def read_roster(path: AnyPath, problems: Problems = None) -> list[Player]:
    """A table with the columns name, reading and team. Only the first is needed, and no header."""
    table = read_table(path, _COLUMNS[:1], _COLUMNS[1:], headerless=_COLUMNS, problems=problems)
    if not table.rows:
        raise InputError("the roster is empty. Give a name and its reading on each line.", path)
    players = []
    for record in table.rows:
        with gathering(problems):
            players.append(_player(record))
    return players


def _player(record: Record) -> Player:
    name, reading = fold(record["name"]), fold(record["reading"])
    if not reading and (parts := _READING_IN_BRACKETS.fullmatch(name)):
        name, reading = parts.groups()
    if not any(map(str.isalpha, name)):
        cause = f"'{name}' is not a name." if name else "the name is empty."
        raise record.error(f"{cause} Give the table a header: name, reading, team.")
    if reading and _JAPANESE.search(name + reading) and not KANA.fullmatch(_PARTS.sub("", reading)):
        raise record.error(f"the reading of '{name}' is '{reading}'. Write it in kana.")
    return Player(name, reading or None, fold(record["team"]) or None)


def name_terms(players: Iterable[Player]) -> dict[str, str | None]:
    """Each name and each part of it, since 山田 太郎 is mostly called 山田, with their readings."""
    terms: dict[str, str | None] = {}
    for player in players:
        parts = _PARTS.split(player.name)
        readings = _PARTS.split(player.reading or "")
        known = readings if len(readings) == len(parts) else [""] * len(parts)
        for surface, reading in [(player.name, player.reading), *zip(parts, known, strict=True)]:
            is_initial = surface != player.name and re.fullmatch(r"[A-Za-z]?\.?", surface)
            if not is_initial:
                terms[surface] = terms.get(surface) or reading or None
    return terms


def write_roster(path: Path, players: Iterable[Player]) -> None:
    write_table(path, _COLUMNS, ((p.name, p.reading or "", p.team or "") for p in players))
