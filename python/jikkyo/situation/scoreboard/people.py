"""Who fills each role: in turn by an order, as batters do, or until relieved, as pitchers do."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Generic, TypeVar

from jikkyo.situation.scoreboard.rows import Naming, Row
from jikkyo.sport.cues.mentions import ENTERS, LEAVES, SIDE
from jikkyo.sport.cues.names import Named, NameFinder, Person
from jikkyo.sport.scoreboard import Scoreboard

Key = TypeVar("Key")

_NAMED = 0.55  # the nats that a cue's name is worth, for each of its strength
_PASSING, _MOST_PASSING = 1.0, 3  # those of a name that stands alone, and how many count in a turn
_PLAIN, _SURE = 5.0, 8.0  # the strength that brings in a new name: with no lineup, and against one
_ALIKE = 0.6  # a name this like the expected one is that one misspelt
_STRIDES = {1: 0.9, 0: 0.035, 2: 0.045, 3: 0.01}  # places that the order moves on between turns
_FAR = 0.002
_FIRST_PLACE = 0.9  # the chance that a recording opens with the top of the order
_FIRST_HOLDER, _RELIEF = 2.5, 4.0  # the nats that it takes to name a holder, and to change him


@dataclass(frozen=True)
class _Trail(Generic[Key]):
    """A Viterbi path: the latest choice, the step from which it holds, and the ones before."""

    cost: float
    choice: Key
    since: int
    earlier: "_Trail[Key] | None"

    def backwards(self) -> Iterator["_Trail[Key]"]:
        trail: _Trail[Key] | None = self
        while trail is not None:
            yield trail
            trail = trail.earlier


def _on_side(named: Named, side: int) -> Person | None:
    fitting = [person for person in named if person.side in (None, side) and not person.is_team]
    return fitting[0] if len(fitting) == 1 else None


@dataclass
class _Turn:
    side: int
    row: int  # where it is first spoken of
    namings: list[Naming] = field(default_factory=list)
    place: int = 0  # from 0
    person: Person | None = None
    skipped: int = 0  # turns that must have passed unheard before it


class Order:
    """A role that a side's players take in turn. The places are found by Viterbi over the turns.

    Names and spoken places are the evidence, so a skipped place shows that a turn went unheard.
    """

    def __init__(
        self, scoreboard: Scoreboard, role: str, names: NameFinder, hindsight: bool
    ) -> None:
        self._scoreboard, self._role, self._names = scoreboard, role, names
        self._size, self._hindsight = scoreboard.rules.roles[role].places, hindsight
        starters = [p for p in names.people if p.order and p.side is not None]
        self._starters = {(p.side, (p.order or 0) - 1): p for p in starters}
        self._holders = dict(self._starters)
        self._places = {person: place for (_, place), person in self._starters.items()}
        self._trails: list[list[_Trail[int]]] = [[], []]
        self._open: list[_Turn | None] = [None, None]
        self._closed: list[list[_Turn]] = [[], []]
        self._rows: list[_Turn] = []
        self._count = 0

    def push(self, row: Row) -> tuple[Person | None, int]:
        """Who had the row's last pitch, or is up, and the turns newly seen to have been skipped."""
        scoreboard, role = self._scoreboard, self._role
        late = [n for n in row.namings if n.is_late and (role in n.names or n.place)]
        turn = self._turn(scoreboard.side(role, row.before if row.plays else row.after))
        known, first = turn.skipped, turn
        is_over = False
        for play in (each for each in row.plays if scoreboard.is_pitch(each.event)):
            if is_over:
                self._close(turn)
            turn = self._turn(scoreboard.side(role, play.before))
            is_over = scoreboard.ends_turn(role, play.event, play.after)
        self._hear(turn, [n for n in row.namings if not (is_over and n in late)])
        self._settle(turn, min(self._extended(turn), key=_cost), self._holders)
        if is_over:
            self._close(turn)
            self._hear(self._turn(scoreboard.side(role, row.after)), late)
        self._rows += [turn] * self._hindsight
        self._count += 1
        return turn.person, max(first.skipped - known, 0)

    def history(self) -> tuple[list[Person | None], Counter[int]]:
        """With hindsight: the person of each row, and the turns skipped before each."""
        skipped: Counter[int] = Counter()
        for side, turns in enumerate(self._closed):
            if last := self._open[side]:
                self._close(last)
            trails = list(min(self._trails[side], key=_cost).backwards())[::-1] if turns else []
            holders, unnamed = dict(self._starters), []
            for turn, trail in zip(turns, trails, strict=True):
                self._settle(turn, trail, holders)
                self._take_place(turn, holders)
                skipped[turn.row] += turn.skipped
                unnamed += [turn] * (turn.person is None)
                if turn.person and not any(naming.is_change for naming in turn.namings):
                    for earlier in (t for t in unnamed if t.place == turn.place and not t.person):
                        earlier.person = turn.person
        return [turn.person for turn in self._rows], skipped

    def _turn(self, side: int) -> _Turn:
        self._open[side] = turn = self._open[side] or _Turn(side, self._count)
        return turn

    def _hear(self, turn: _Turn, namings: Sequence[Naming]) -> None:
        if self._called(turn) == (None, None):
            turn.row = self._count if any(n.strength for n in namings) else turn.row
        turn.namings += namings
        del turn.namings[:-50]  # a turn may last as long as the show before the game

    def _called(self, turn: _Turn) -> tuple[tuple[Person, float] | None, Naming | None]:
        """The last person that a cue gives the role, with its strength, and the last place said."""
        pairs = (
            (_on_side(n.names.get(self._role, ()), turn.side), n.strength) for n in turn.namings
        )
        called = [
            (p, strength) for p, strength in pairs if p and (p.is_listed or strength >= _PLAIN)
        ]
        if not any(naming.is_change for naming in turn.namings):
            called = [each for each in called if each[0].is_listed] or called
        places = [naming for naming in turn.namings if 0 < (naming.place or 0) <= self._size]
        return called[-1] if called else None, places[-1] if places else None

    def _extended(self, turn: _Turn) -> list[_Trail[int]]:
        size, earlier = self._size, self._trails[turn.side]
        gains, (called, placed) = [0.0] * size, self._called(turn)
        passing = Counter(_on_side(n.names.get("", ()), turn.side) for n in turn.namings)
        evidence = [(p, _PASSING * min(count, _MOST_PASSING)) for p, count in passing.items() if p]
        for person, gain in [*evidence, *([(called[0], _NAMED * called[1])] if called else ())]:
            if person in self._places:
                gains[self._places[person]] += gain
        if placed and placed.place:
            gains[placed.place - 1] += _NAMED * placed.strength
        if not earlier:
            chances = [_FIRST_PLACE, *[(1 - _FIRST_PLACE) / size] * (size - 1)]
            return [_Trail(-math.log(c) - gains[n], n, 0, None) for n, c in enumerate(chances)]
        trails = []
        for place, gain in enumerate(gains):
            costs = [
                t.cost - math.log(_STRIDES.get((place - t.choice) % size, _FAR)) for t in earlier
            ]
            best = earlier[costs.index(min(costs))]
            kept = best if self._hindsight else _Trail(best.cost, best.choice, 0, None)
            trails.append(_Trail(min(costs) - gain, place, 0, kept))
        return trails

    def _settle(
        self, turn: _Turn, trail: _Trail[int], holders: Mapping[tuple[int | None, int], Person]
    ) -> None:
        """Give a turn its place and its person: the one called, unless he belongs elsewhere."""
        (called, placed), place = self._called(turn), trail.choice
        turn.place, turn.person = place, holders.get((turn.side, place))
        has_lineup = (turn.side, place) in self._starters
        if called and called[0].is_listed:
            turn.person = called[0] if called[0].order in (None, place + 1) else turn.person
        elif called and has_lineup and turn.person:
            parts = [turn.person.name, *turn.person.name.split()]
            likeness = max(SequenceMatcher(None, called[0].name, part).ratio() for part in parts)
            turn.person = called[0] if called[1] >= _SURE and likeness < _ALIKE else turn.person
        elif called:
            turn.person = called[0]
        stride = (place - trail.earlier.choice) % self._size if trail.earlier else 1
        turn.skipped = stride - 1 if stride in (2, 3) and (has_lineup or placed) else 0

    def _take_place(self, turn: _Turn, holders: dict[tuple[int | None, int], Person]) -> None:
        if turn.person:
            holders[turn.side, turn.place] = turn.person
        for names in (naming.names for naming in turn.namings if ENTERS in naming.names):
            for (side, place), holder in holders.items():
                if holder in names.get(LEAVES, ()) and (new := _on_side(names[ENTERS], side or 0)):
                    holders[side, place] = holder if new.order else new

    def _close(self, turn: _Turn) -> None:
        self._trails[turn.side] = self._extended(turn)
        self._settle(turn, min(self._trails[turn.side], key=_cost), self._holders)
        self._take_place(turn, self._holders)
        if turn.person and not turn.person.order:
            self._places[turn.person] = turn.place
            self._names.remember(turn.person)
        self._open[turn.side] = None
        self._closed[turn.side] += [turn] * self._hindsight


class Post:
    """A role that one player holds until another takes over. Viterbi finds the changes."""

    def __init__(
        self, scoreboard: Scoreboard, role: str, names: NameFinder, hindsight: bool
    ) -> None:
        self._scoreboard, self._role, self._names = scoreboard, role, names
        self._hindsight = hindsight
        nobody = _Trail[Person | None](0.0, None, 0, None)
        self._trails: list[dict[Person | None, _Trail[Person | None]]] = [
            {None: nobody} for _ in "ah"
        ]
        self._sides: list[int] = []
        self._count = 0

    def push(self, row: Row) -> tuple[Person | None, int]:
        side = self._scoreboard.side(self._role, row.plays[-1].before if row.plays else row.after)
        for naming in row.namings:
            self._hear(naming, side)
        self._sides += [side] * self._hindsight
        self._count += 1
        return min(self._trails[side].values(), key=_cost).choice, 0

    def history(self) -> tuple[list[Person | None], Counter[int]]:
        spells = [list(min(trails.values(), key=_cost).backwards()) for trails in self._trails]
        rows = enumerate(self._sides)
        return [next(t.choice for t in spells[side] if t.since <= n) for n, side in rows], Counter()

    def _hear(self, naming: Naming, side: int) -> None:
        names, gain = naming.names, _NAMED * naming.strength
        holders = [min(trails.values(), key=_cost).choice for trails in self._trails]
        relieves = ENTERS in names and any(p in holders for p in names.get(LEAVES, ()))
        if named := names.get(self._role) or (names[ENTERS] if relieves else ()):
            team = names[SIDE][0].side if SIDE in names else None
            person = _on_side(named, side if team is None else team) or named[0]
            met = [n for n, trails in enumerate(self._trails) if person in trails]
            side = next(s for s in (person.side, team, *met, side) if s is not None)
            is_doubtful = not person.is_listed and any(p.side == side for p in self._names.people)
            if person.is_team or naming.strength < (_SURE if is_doubtful else 0):
                return
            if leaving := _on_side(names.get(LEAVES, ()), side):
                self._favour(side, leaving, gain, is_change=False)
            self._favour(side, person, gain, is_change=naming.is_change or relieves)
        elif (
            (bench := _on_side(names.get("", ()), side)) and bench.side == side and not bench.order
        ):
            self._favour(side, bench, _PASSING, is_change=False)

    def _favour(self, side: int, person: Person, gain: float, *, is_change: bool) -> None:
        """A name that is first heard later may have held the post from the start, unless a cue
        says that it is a change.
        """
        trails = self._trails[side]
        best = min(trails.values(), key=_cost)
        earlier = best if self._hindsight else None
        ways = [_Trail(best.cost + _RELIEF * (not is_change), person, self._count, earlier)]
        if person in trails:
            ways.insert(0, trails[person])
        elif not is_change:
            ways.append(_Trail(_FIRST_HOLDER, person, 0, None))
        if is_change and best.choice != person:
            ways = ways[-1:]
        way = min(ways, key=_cost)
        trails[person] = _Trail(way.cost - gain, person, way.since, way.earlier)
        self._names.remember(person)


def _cost(trail: _Trail[Key]) -> float:
    return trail.cost
