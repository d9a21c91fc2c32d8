"""Checking a transcript's scoreboard columns against what its events could give.

Events do not fix the scoreboard, so all the boards that fit the columns so far are followed.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from jikkyo.sport.expressions import Value
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import Board, Change

_MOST_BOARDS = 150  # beyond which the next columns are taken on trust


@dataclass(frozen=True)
class TaggedBoard:
    """A row's events with the state before them, and its filled columns."""

    before: State
    events: Sequence[str]
    given: Mapping[str, Value]


def first_impossible(sport: Sport, rows: Sequence[TaggedBoard]) -> int | None:
    """The first row whose columns no plays and moves could give. They may open anywhere."""
    columns = {name for row in rows for name in row.given}
    if not columns or _Boards(sport, columns).follow(rows, thorough=False) is None:
        return None
    return _Boards(sport, columns).follow(rows, thorough=True)


class _Boards:
    def __init__(self, sport: Sport, columns: set[str]) -> None:
        self._sport, self._scoreboard = sport, sport.scoreboard
        first = zip(sport.scoreboard.variables, sport.scoreboard.initial, strict=False)
        self._untold = {n: v for n, v in first if n in sport.scoreboard.totals - columns}

    def follow(self, rows: Sequence[TaggedBoard], *, thorough: bool) -> int | None:
        """Unless it is `thorough`, moves are tried only on a row that cannot do without them."""
        boards: set[Board] = set()  # empty while too little is known
        for index, row in enumerate(rows):
            if not 0 < len(boards) <= _MOST_BOARDS:
                boards = self._opening(row.given)
                continue
            is_complete = len(row.given) == len(self._scoreboard.shown)
            fitting = set() if thorough and not is_complete else self._after(boards, row, False)
            fitting = fitting or self._after(boards, row, True)
            if not fitting and row.events and self._goes_on(rows[index + 1 :]):
                fitting = self._after(boards, replace(row, given={}), False)
            if not (boards := fitting):
                return index
        return None

    def _goes_on(self, rest: Sequence[TaggedBoard]) -> bool:
        """Whether the next event may end this play, whose columns then give that end early."""
        following = next((row.events[0] for row in rest if row.events), None)
        return following is not None and not self._scoreboard.is_pitch(following)

    def _opening(self, given: Mapping[str, Value]) -> set[Board]:
        scoreboard, known = self._scoreboard, {**self._untold, **given}
        if not given or scoreboard.totals - set(known):
            return set()
        options = (
            [known[n]] if n in known else scoreboard.domains[n] for n in scoreboard.variables
        )
        return {scoreboard.at_rest(values) for values in product(*options)}

    def _after(self, boards: set[Board], row: TaggedBoard, with_moves: bool) -> set[Board]:
        sport, state = self._sport, row.before
        boards = self._moved(boards, state) if with_moves else boards
        for event in row.events:
            change = Change(sport.finest(state, event), state, sport.apply(state, event))
            state = change.after
            if self._scoreboard.is_played(change.name or event):
                boards = self._changed(boards, change)
                boards = self._moved(boards, state) if with_moves else boards
        return {board for board in boards if self._scoreboard.updated(board, row.given) == board}

    def _changed(self, boards: Iterable[Board], change: Change) -> set[Board]:
        scoreboard = self._scoreboard
        reached = (after for board in boards for after, _ in scoreboard.outcomes(change, board))
        return {scoreboard.updated(scoreboard.at_rest(board), self._untold) for board in reached}

    def _moved(self, boards: set[Board], state: State) -> set[Board]:
        """With all that any number of moves lead to."""
        moves = [Change(name, state, state, True) for name in self._scoreboard.rules.moves]
        fresh = boards
        while fresh and len(boards) <= 10 * _MOST_BOARDS:
            fresh = set[Board]().union(*(self._changed(fresh, move) for move in moves)) - boards
            boards = boards | fresh
        return boards
