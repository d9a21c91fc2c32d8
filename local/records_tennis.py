"""Point-by-point tennis tables, as in github.com/JeffSackmann/tennis_pointbypoint."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.tables import Record, parse_table
from jikkyo.simulate.records import GameRecord, Play

FORMAT = "a point-by-point table with a pbp column"
SUFFIXES = (".csv", ".tsv")
CREDIT = "Point-by-point records by Jeff Sackmann, Tennis Abstract, under CC BY-NC-SA 4.0."

_POINTS = {"S": "server_point", "A": "ace", "R": "receiver_point", "D": "double_fault"}
_SET_SCORE = re.compile(r"([0-9]{1,2})-([0-9]{1,2})(?:\(([0-9]{1,2})\))?")


def recognises(head: str) -> bool:
    return re.search(r"\bpbp\b", head, re.IGNORECASE) is not None


def read(text: str, path: Path) -> list[GameRecord]:
    table = parse_table(text.encode(), path, ("pbp",), ("pbp_id", "winner", "score"))
    if not table.rows:
        raise InputError("a header but no matches. Add them, one a row.", path)
    return [
        GameRecord(row["pbp_id"] or f"line{row.line}", path, tuple(_plays(row)), CREDIT)
        for row in table.rows
    ]


def _plays(row: Record) -> Iterator[Play]:
    """The points, with all that the separators and the final score say about the state."""
    points = row["pbp"].upper().rstrip(".;")
    if not all(re.fullmatch("[SARD]+", run) for run in re.split("[./;]", points)):
        raise row.error("pbp must be runs of S, A, R and D, parted by one of . ; /. Correct it.")
    scores = _set_scores(row)
    sets, won, server = points.split("."), [0, 0], 1
    if len(scores) > len(sets):
        raise row.error(f"the score has {len(scores)} sets and pbp has {len(sets)}. Correct one.")
    for number, games in enumerate(sets):
        plays = []
        for game in games.split(";"):
            plays += _game(game, server, row.line or 0)
            server = 3 - server
        if number < len(scores):
            plays[-1] = _set_point(plays[-1], scores[number], won)
        elif number == len(sets) - 1:  # an unfinished match may stop anywhere
            plays[-1] = replace(plays[-1], after={})
        yield from plays


def _game(game: str, first_server: int, line: int) -> list[Play]:
    plays = []
    for turn, run in enumerate(game.split("/")):
        before = {"server": 1 + (first_server - 1 + turn) % 2}
        plays += [Play(_POINTS[code], line, before, {"new_game": 0}) for code in run]
    return [*plays[:-1], replace(plays[-1], after={"new_game": 1})]


def _set_point(play: Play, score: tuple[int, int, int | None], won: list[int]) -> Play:
    first, second, tiebreak_points = score
    winner = int(second > first)
    won[winner] += 1
    before = {**play.before, "games_1": first - (winner == 0), "games_2": second - winner}
    if tiebreak_points is not None:
        before[f"points_{2 - winner}"] = tiebreak_points
    return replace(play, before=before, after={"sets_1": won[0], "sets_2": won[1], "new_set": 1})


def _set_scores(row: Record) -> list[tuple[int, int, int | None]]:
    """Player 1's games, player 2's, and the loser's points in a tie-break, for finished sets."""
    if not row["score"]:
        return []
    if row["winner"] not in ("1", "2"):
        raise row.error("the score is the winner's, so 'winner' must be 1 or 2. Correct it.")
    scores = []
    for part in row["score"].split():
        if found := _SET_SCORE.fullmatch(part):
            games = [int(found[1]), int(found[2])]
            first, second = games if row["winner"] == "1" else reversed(games)
            scores.append((first, second, int(found[3]) if found[3] else None))
        elif part.upper().rstrip(".") not in ("RET", "DEF", "ABD"):
            raise row.error(f"cannot read '{part[:20]}' in the score. Write it as 6-3 7-6(4).")
        elif scores and (max(scores[-1][:2]) < 6 or sorted(scores[-1][:2]) in ([5, 6], [6, 6])):
            scores.pop()  # the set in which a player retired
    return scores
