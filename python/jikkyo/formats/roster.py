"""Rosters: the names of players, with their readings, sides and places in the batting order."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import KANA, AnyPath, fold
from jikkyo.formats.problems import Problems, gathering
from jikkyo.formats.tables import Record, read_table, write_table

SIDES = ("away", "home")

_COLUMNS = ("name", "reading", "team")
_LINEUP = ("side", "order")
_HEADINGS = {"batting_order": "order", "打順": "order", "home_away": "side", "サイド": "side"}
_SIDE_OF = {
    **dict.fromkeys(("away", "visitor", "visitors", "ビジター", "アウェー", "先攻"), "away"),
    **dict.fromkeys(("home", "ホーム", "後攻"), "home"),
}
_BLANKS = ("", "-", "0")  # Retrosheet gives a pitcher who does not bat the place 0
_PARTS = re.compile("[ ・=]+")
_JAPANESE = re.compile("[ぁ-ヶ一-鿿]")
_READING_IN_BRACKETS = re.compile(r"(.+?) ?\(([ぁ-ヶー ]+)\)")


@dataclass(frozen=True)
class Player:
    name: str
    reading: str | None = None  # kana, or in other languages a respelling
    team: str | None = None
    side: str | None = None  # one of SIDES
    order: int | None = None  # a starter's place in the batting order, from 1
    origin: tuple[AnyPath | None, int | None] = field(
        default=(None, None), compare=False, repr=False
    )  # the file and the line


def read_roster(path: AnyPath, problems: Problems = None) -> list[Player]:
    """A table of name, reading, team, side and order. Only the first is needed, and no header.

    A side that is given for one player of a team holds for all of them.
    """
    table = read_table(path, _COLUMNS[:1], _COLUMNS[1:] + _LINEUP, _HEADINGS, _COLUMNS, problems)
    if not table.rows:
        raise InputError("the roster is empty. Give a name and its reading on each line.", path)
    players = []
    for record in table.rows:
        with gathering(problems):
            players.append(_player(record))
    sides = {player.team: player.side for player in players[::-1] if player.team and player.side}
    players = [
        replace(player, side=player.side or sides.get(player.team or "")) for player in players
    ]
    if any(player.side or player.order for player in players):
        for index, player in enumerate(players):
            with gathering(problems):
                _check_against(player, players[:index])
    return players


def batting_order(players: Iterable[Player], side: str) -> dict[int, Player]:
    """One side's starters by their places, which count from 1."""
    return {player.order: player for player in players if player.side == side and player.order}


def _player(record: Record) -> Player:
    name, reading = fold(record["name"]), fold(record["reading"])
    if not reading and (parts := _READING_IN_BRACKETS.fullmatch(name)):
        name, reading = parts.groups()
    if not any(map(str.isalpha, name)):
        cause = f"'{name}' is not a name." if name else "the name is empty."
        raise record.error(f"{cause} Give the table a header: name, reading, team.")
    if reading and _JAPANESE.search(name + reading) and not KANA.fullmatch(_PARTS.sub("", reading)):
        raise record.error(f"the reading of '{name}' is '{reading}'. Write it in kana.")
    side, order = fold(record["side"]).casefold(), fold(record["order"])
    if side not in ("", "-", *_SIDE_OF):
        raise record.error(f"the side of '{name}' is '{side}'. Write away or home.")
    place = re.fullmatch(r"([1-9][0-9]?)([.,]0+|番)?", order)
    if not place and order not in _BLANKS:
        cause = f"the order of '{name}' is '{order}'."
        raise record.error(f"{cause} Give a starter's place, from 1, or leave it empty.")
    team, origin = fold(record["team"]) or None, (record.path, record.line)
    number = int(place[1]) if place else None
    return Player(name, reading or None, team, _SIDE_OF.get(side), number, origin)


def _check_against(player: Player, earlier: Sequence[Player]) -> None:
    if player.order and not (player.side or player.team):
        cause = f"'{player.name}' has an order but no side. Write away or home under 'side'."
        raise InputError(cause, *player.origin)
    for other in earlier:
        if contradiction := _contradiction(player, other):
            cause, remedy = contradiction
            raise InputError(f"{cause} on line {other.origin[1]}. {remedy}", *player.origin)


def _contradiction(player: Player, other: Player) -> tuple[str, str] | None:
    """What is wrong with the two rows together, and what to do about it."""
    name, side, team, order = player.name, player.side, player.team, player.order
    is_same = name.casefold().replace(" ", "") == other.name.casefold().replace(" ", "")
    remedy = "Correct one of them."
    if side and other.side and side != other.side:
        if is_same:
            return f"'{name}' is {side} here and {other.side}", "Tell namesakes apart."
        if team and team == other.team:
            return f"{team} is {side} here and {other.side}", remedy
    elif side and side == other.side and team and other.team and team != other.team:
        return f"the {side} team is {team} here and {other.team}", remedy
    elif order and other.order and (side or team) == (other.side or other.team):
        if is_same and order != other.order:
            return f"'{name}' has place {order} here and {other.order}", remedy
        if not is_same and order == other.order:
            cause = f"place {order} of {side or team} is '{name}' here and '{other.name}'"
            return cause, "Leave a substitute's order empty."
    return None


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
    """The columns of the lineup are left out if they would be empty."""
    players = list(players)
    columns = _COLUMNS + _LINEUP * any(player.side or player.order for player in players)
    write_table(path, columns, ([getattr(p, name) or "" for name in columns] for p in players))
