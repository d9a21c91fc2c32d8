"""Viterbi over the boards of a game whose events are given.

A path pays -ln P for the numbers of each play, for the claims that it leaves untrue, and for
remarks that are made or missing. Where no play explains a claim, the board may be set right at a
price. So a spoken score changes the likely plays behind it if it can, and otherwise the present.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from operator import attrgetter
from typing import NamedTuple

from jikkyo.situation.scoreboard.claims import Habits, Judge, Moment
from jikkyo.situation.scoreboard.rows import Claim, Row, Timing
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import OVER, Board, Change

BEAM, MAX_ACTIVE = 13.0, 40

_WIDEST = 6  # times MAX_ACTIVE, within a row
_MENDED = 8  # paths that are tried with a correction
_MISTAKEN, _MISGUESSED = 5.5, 3.5  # the price of disregarding an event: one heard, and one inferred
_MOVE = 0.7  # and of a move that is spoken of, which may be the last one said again
_OVERRUN = 3.0  # and of playing on when the game should be over
_EXPECTED = 0.1  # an unheard move with this chance is tried without a claim that needs it
_MISSED = 0.8  # the chance that a turn which only the order shows had the role's `missed` play


class Ending(IntEnum):
    PLAYING = 0
    OVERRUN = 1  # play went on, so the score is wrong or the game is of another length
    FINAL = 2  # it is over and was said to be, so later words are a review


class Path(NamedTuple):
    """A way through the game up to the end of a row, or to a point inside it."""

    cost: float
    moments: tuple[Moment, ...]  # in this row
    moves: tuple[str, ...] = ()  # since the last event
    remark: int | None = None  # which of the rules' remarks the last play may yet get
    ending: Ending = Ending.PLAYING
    announced: tuple[str, ...] = ()  # the moves of this row that had a cue
    remarks: tuple[tuple[int, bool], ...] = ()  # settled in this row, as made or not
    is_corrected: bool = False
    earlier: "Path | None" = None

    @property
    def board(self) -> Board:
        return self.moments[-1][1]


class BoardSearch:
    """Without `hindsight` it keeps no history."""

    def __init__(self, sport: Sport, habits: Habits, *, hindsight: bool) -> None:
        self._sport, self._scoreboard = sport, sport.scoreboard
        self._habits, self._hindsight = habits, hindsight
        self._judge = Judge(sport.scoreboard, habits)
        self._paths = [Path(0.0, ((sport.initial, sport.scoreboard.initial),))]
        self._has_begun = False
        odds = ((name, move.unheard) for name, move in sport.scoreboard.rules.moves.items())
        self._expected = [n for n, each in odds if isinstance(each, str) or each >= 100 * _EXPECTED]

    def push(self, row: Row, missed: Sequence[str] = ()) -> Path:
        """The best path so far. `missed` are plays that may have gone unheard before the row."""
        judge, paths = self._judge, [self._opened(path, row) for path in self._paths]
        if not (missed or row.plays or row.changes or row.claims):
            self._paths = paths
            return paths[0]
        for play in missed:
            paths = self._optional(paths, Change(play, row.before, row.before), _MISSED)
        early = [
            claim
            for claim in row.claims
            if (row.plays or row.changes) and claim.timing <= Timing.BEFORE_CALL
            if not judge.is_of_play(claim)
        ]
        for claim in early:
            paths += self._mended(paths, claim)
        if row.plays:
            paths = self._begun(paths, row)
        if row.plays or row.changes:
            is_told = any(map(judge.is_remark, early))
            paths = [self._settled(p, is_told)._replace(moments=p.moments[-1:]) for p in paths]
        self._has_begun |= bool(row.plays)
        for change in row.changes:
            paths = (
                self._moved(paths, change) if change.is_move else self._played(paths, change, row)
            )
        if row.plays:
            paths = [self._reaching(path, row.after) for path in paths]
        late = [claim for claim in row.claims if claim not in early]
        if any(map(judge.is_remark, late)):
            paths = [self._settled(path, True) for path in paths]
        for claim in late:
            paths += self._mended(paths, claim)
        self._paths = _pruned(_merged(self._judged(path, row.claims) for path in paths), MAX_ACTIVE)
        return self._paths[0]

    def best(self) -> list[Path]:
        """With hindsight, the best path as it stood after each row."""
        path: Path | None = min((self._settled(p, False) for p in self._paths), key=_COST)
        paths = []
        while path is not None and path.earlier is not None:
            paths.append(path)
            path = path.earlier
        return paths[::-1]

    def _opened(self, path: Path, row: Row) -> Path:
        earlier = path if self._hindsight else None
        moments = ((row.before, path.board),)
        return Path(path.cost, moments, path.moves, path.remark, path.ending, earlier=earlier)

    def _begun(self, paths: list[Path], row: Row) -> list[Path]:
        """Up to the row's first event, which puts an end to talk of the last play."""
        scoreboard, state = self._scoreboard, row.before
        for move in self._expected:
            chances = [scoreboard.unheard(move, state, path.board) for path in paths]
            if max(chances) >= _EXPECTED:
                change = Change(move, state, state, True)
                pairs = zip(paths, chances, strict=True)
                paths = [way for p, chance in pairs for way in self._optional([p], change, chance)]
        begun = []
        for path in paths:
            if path.ending == Ending.PLAYING and scoreboard.derived(OVER, state, path.board):
                path = path._replace(cost=path.cost + _OVERRUN, ending=Ending.OVERRUN)
            begun.append(
                path._replace(moments=((state, scoreboard.at_rest(path.board)),), moves=())
            )
        return begun

    def _settled(self, path: Path, is_told: bool) -> Path:
        if path.remark is None:
            return path
        cost = path.cost + self._habits.remark_cost(path.remark, is_told)
        return path._replace(
            cost=cost, remark=None, remarks=(*path.remarks, (path.remark, is_told))
        )

    def _reaching(self, path: Path, state: State) -> Path:
        """Events that leave the board alone still change the state, which claims may read."""
        if path.moments[-1][0] == state:
            return path
        return path._replace(moments=(*path.moments, (state, path.board)))

    def _ways(self, path: Path, change: Change, price: float, limit: float) -> Iterator[Path]:
        scoreboard, board = self._scoreboard, path.board
        moves = (*path.moves, change.name or "") if change.is_move else path.moves
        for numbers, chance in scoreboard.draws(change, board):
            if (cost := path.cost + price - math.log(chance)) > limit:
                return
            after = scoreboard.result(change, board, numbers)
            moments = (*path.moments, (change.after, after))
            yield path._replace(cost=cost, moments=moments, moves=moves)

    def _played(self, paths: Sequence[Path], change: Change, row: Row) -> list[Path]:
        """At a price, an event was talk of another time, and leaves the board alone."""
        is_guess = any(play.inferred and play.after == change.after for play in row.plays)
        doubt = _MISGUESSED if is_guess else _MISTAKEN
        scoreboard, found = self._scoreboard, []
        jump = Change(None, change.before, change.after)
        limit = min(path.cost for path in paths) + BEAM
        for path in paths:
            if path.ending == Ending.FINAL:
                found.append(self._reaching(path, change.after))
            elif change.name is None:
                found += self._ways(path, jump, 0.0, math.inf)
            else:
                for way in (
                    *self._ways(path, change, 0.0, limit),
                    *self._ways(path, jump, doubt, limit),
                ):
                    found.append(
                        way._replace(remark=scoreboard.remark(change, path.board, way.board))
                    )
        return _pruned(found, _WIDEST * MAX_ACTIVE)

    def _moved(self, paths: Sequence[Path], change: Change) -> list[Path]:
        limit, name = min(path.cost for path in paths) + BEAM, change.name or ""
        playing = (path for path in paths if path.ending != Ending.FINAL)
        ways = (way for path in playing for way in self._ways(path, change, _MOVE, limit))
        moved = [way._replace(announced=(*way.announced, name)) for way in ways]
        return _pruned([*paths, *moved], _WIDEST * MAX_ACTIVE)

    def _optional(self, paths: Sequence[Path], change: Change, chance: float) -> list[Path]:
        found = [path._replace(cost=path.cost - math.log1p(-chance)) for path in paths]
        for path in paths if chance else ():
            found += self._ways(path, change, -math.log(chance), path.cost + BEAM)
        return found

    def _mended(self, paths: Sequence[Path], claim: Claim) -> list[Path]:
        """The ways in which an unheard move or a correction would make a claim true."""
        judge, scoreboard, found = self._judge, self._scoreboard, list[Path]()
        strength = self._habits.strength(claim)
        for path in _pruned(paths, _MENDED) if claim.move is None else ():
            if judge.support(claim, path.moments[-1:], ()):
                continue
            state, limit = path.moments[-1][0], path.cost + strength
            for move in scoreboard.rules.moves if path.ending != Ending.FINAL else ():
                if chance := scoreboard.unheard(move, state, path.board):
                    ways = self._ways(
                        path, Change(move, state, state, True), -math.log(chance), limit
                    )
                    found += (way for way in ways if judge.holds(claim, way.moments[-1]))
            in_break = self._has_begun and self._is_break(state)
            for board, price in judge.corrections(claim, path.moments[-1], totals_only=in_break):
                moments = (*path.moments[:-1], (state, board))
                found.append(
                    path._replace(cost=path.cost + price, moments=moments, is_corrected=True)
                )
        return found

    def _is_break(self, state: State) -> bool:
        """Runners who are spoken of in a break were left on base before it."""
        pause = self._sport.rules.pause
        return pause is not None and self._sport.holds(pause.state.items(), state)

    def _judged(self, path: Path, claims: Sequence[Claim]) -> Path:
        if not claims:
            return path
        cost = path.cost + sum(self._judge.cost(c, path.moments, path.moves) for c in claims)
        is_final = any(c.said.get(OVER) and self._judge.holds(c, path.moments[-1]) for c in claims)
        return path._replace(cost=cost, ending=Ending.FINAL if is_final else path.ending)


_COST = attrgetter("cost")


def _merged(paths: Iterable[Path]) -> Iterable[Path]:
    """The best of those that have the same future."""
    best: dict[object, Path] = {}
    for path in sorted(paths, key=_COST):
        best.setdefault((path.board, frozenset(path.moves), path.remark, path.ending), path)
    return best.values()


def _pruned(paths: Iterable[Path], most: int) -> list[Path]:
    kept = sorted(paths, key=_COST)[:most]
    return [path for path in kept if path.cost <= kept[0].cost + BEAM]
