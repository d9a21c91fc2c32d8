"""A game as a commentator sees it: the state, the last play, and who is involved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter

import numpy as np

from jikkyo.simulate.records import Play
from jikkyo.simulate.schema import Formula, Phrases
from jikkyo.sport.expressions import Expression, ExpressionError, Value, parse_condition
from jikkyo.sport.rules import Sport, State

SIDES = ("away", "home")


@dataclass(frozen=True)
class Moment:
    """All that a phrasing can refer to at one point of a game."""

    values: tuple[Value, ...] = ()  # in the order of `Formulas`
    people: Mapping[str, str] = field(default_factory=dict)  # roles and teams


@dataclass(frozen=True)
class Team:
    name: str
    players: tuple[str, ...]


class Formulas:
    """What a phrase file's expressions can read.

    A moment's values are the state, the state before the last play (`was_NAME`), a flag for each
    event (`is_EVENT`), a random number below 1000 (`luck`), and the file's own `memory`.
    """

    def __init__(self, sport: Sport, memory: Sequence[str]) -> None:
        size = len(sport.variables)

        def earlier(now: Expression) -> Expression:
            return replace(now, evaluate=lambda values: now.evaluate(values[size:]))

        self.scope = {f"was_{name}": earlier(e) for name, e in sport.scope.items()} | sport.scope
        added = [*(f"is_{event}" for event in sport.events), "luck", *memory]
        for index, name in enumerate(added, 2 * size):
            if name in self.scope:
                raise ExpressionError(f"the name '{name}' is already in use; choose another")
            self.scope[name] = Expression(itemgetter(index))
        self._compiled: dict[Formula, Expression] = {}

    def compile(self, formula: Formula) -> Expression:
        if formula not in self._compiled:
            self._compiled[formula] = parse_condition(str(formula), self.scope)
        return self._compiled[formula]

    def number(self, formula: Formula, values: Sequence[Value]) -> int:
        return max(-(10**9), min(int(self.compile(formula).evaluate(values)), 10**9))


class Match:
    """Follows one game. `now` is the moment before the next play."""

    def __init__(
        self,
        sport: Sport,
        phrases: Phrases,
        teams: Sequence[Team],
        random: np.random.Generator,
    ) -> None:
        self.sport, self.state = sport, sport.initial
        self.formulas = Formulas(sport, tuple(phrases.memory))
        self._phrases, self._teams, self._random = phrases, teams, random
        self._turns = {role: [0, 0] for role in phrases.cast}
        self._sides: dict[str, bool] = {}
        blanks = (0,) * (len(sport.events) + 1 + len(phrases.memory))
        self.now = self._cast((*self.state, *self.state, *blanks))

    def holds(self, formula: Formula) -> bool:
        return bool(self.formulas.number(formula, self.now.values))

    def advance(self, play: Play) -> Moment:
        """The moment just after `play`, with the people who made it."""
        sport, before, memory = self.sport, self.state, self._phrases.memory
        self.state = sport.apply(before, play.event)
        names = {play.event, sport.events[play.event].coarse, sport.outcome(before, play.event)}
        flags = (int(event in names) for event in sport.events)
        values = [*self.state, *before, *flags, int(self._random.integers(1000))]
        first = len(values)
        values += self.now.values[first:]
        for index, (name, formula) in enumerate(memory.items(), first):
            values[index] = play.facts.get(name, self.formulas.number(formula, values))
        after = Moment(tuple(values), self.now.people)
        for name, role in self._phrases.cast.items():
            self._turns[name][self._sides[name]] += bool(self.formulas.number(role.next, values))
        self.now = self._cast(after.values)
        return after

    def draw_play(self) -> Play | None:
        """A coarse event by its share, then one of its finer kinds. None if nothing can happen."""
        coarse = self._draw(self.sport.coarse_events)
        if coarse is None:
            return None
        events = self.sport.events.values()
        finer = [e.name for e in events if e.coarse == coarse != e.name and not e.implied]
        return Play(self._draw(finer) or coarse)

    def misspoken(self, moment: Moment) -> Moment | None:
        """The moment with one of the `slips` variables off by one."""
        size = len(self.state)
        near: list[State] = []
        for name in self._phrases.slips or self.sport.scored:
            domain = self.sport.domains[name]
            place = domain.index(self.sport.value(moment.values[:size], name))
            others = (domain[i] for i in (place - 1, place + 1) if 0 <= i < len(domain))
            near += [self.sport.state(moment.values[:size], **{name: v}) for v in others]
        if not near:
            return None
        wrong = near[self._random.integers(len(near))]
        return Moment((*wrong, *moment.values[size:]), moment.people)

    def _draw(self, events: Sequence[str]) -> str | None:
        def weight(event: str) -> float:
            percent = self.formulas.number(self._phrases.odds.get(event, 100), self.now.values)
            allowed = self.sport.allowed(self.state, event)
            return self.sport.events[event].share * max(percent, 0) * allowed

        weights = np.array([weight(event) for event in events])
        if not weights.any():
            return None
        return events[self._random.choice(len(events), p=weights / weights.sum())]

    def _cast(self, values: tuple[Value, ...]) -> Moment:
        people = {side: team.name for side, team in zip(SIDES, self._teams, strict=True)}
        for name, role in self._phrases.cast.items():
            side = self._sides[name] = bool(self.formulas.number(role.home, values))
            players = self._teams[side].players[role.first - 1 : max(role.first, role.last)]
            turn = self._random.integers(len(players)) if role.random else self._turns[name][side]
            people[name] = players[turn % len(players)]
            people[f"{name}_team"] = self._teams[side].name
        return Moment(values, people)
