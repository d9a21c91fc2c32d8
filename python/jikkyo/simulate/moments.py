"""A game as a commentator sees it: the state, the last play, and who is involved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from jikkyo.formats.roster import SIDES
from jikkyo.simulate.records import Play
from jikkyo.simulate.replay import recorded_outcome
from jikkyo.simulate.schema import Formula, Phrases
from jikkyo.sport.expressions import Expression, ExpressionError, Value, parse_condition
from jikkyo.sport.rules import Sport, State, built_in_sports, load_sport
from jikkyo.sport.schema import ScoreboardRules
from jikkyo.sport.scoreboard import Change, Scoreboard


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

    A moment's values are the state and the board, the same before the last play (`was_NAME`), a
    flag for each event (`is_EVENT`), a random number below 1000 (`luck`), and the file's `memory`.
    """

    def __init__(self, sport: Sport, phrases: Phrases) -> None:
        self.scoreboard = _scoreboard(sport, phrases)
        self.scope = dict(self.scoreboard.scope)
        added = [*(f"is_{event}" for event in sport.events), "luck", *phrases.memory]
        for index, name in enumerate(added, 2 * self.scoreboard.size):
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


def _scoreboard(sport: Sport, phrases: Phrases) -> Scoreboard:
    """A file of version 1 keeps the score in its own memory. A later one needs a scoreboard, so
    a copy of built-in rules that has none borrows theirs.
    """
    if phrases.version == 1:
        return Scoreboard(sport, ScoreboardRules())
    if not sport.scoreboard.variables and sport.name in built_in_sports():
        return Scoreboard(sport, load_sport(sport.name).rules.scoreboard)
    return sport.scoreboard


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
        self.formulas = Formulas(sport, phrases)
        self.scoreboard = self.formulas.scoreboard
        self.board = self.scoreboard.initial
        self._phrases, self._teams, self._random = phrases, teams, random
        self._turns = {role: [0, 0] for role in phrases.cast}
        self._sides: dict[str, bool] = {}
        blanks = (0,) * (len(sport.events) + 1 + len(phrases.memory))
        self.now = self._cast((*self.scoreboard.values(self.state, self.board), *blanks))

    def holds(self, formula: Formula) -> bool:
        return bool(self.formulas.number(formula, self.now.values))

    def advance(self, play: Play) -> Moment:
        """The moment just after `play`, with the people who made it."""
        sport, before = self.sport, self.state
        change = Change(sport.finest(before, play.event), before, sport.apply(before, play.event))
        names = {play.event, sport.events[play.event].coarse, sport.outcome(before, play.event)}
        return self._changed(change, play, names)

    def move(self, play: Play) -> Moment | None:
        """As `advance`, for a move of the scoreboard. None if the rules do not allow it."""
        change = Change(play.event, self.state, self.state, is_move=True)
        if play.event in self.scoreboard.rules.moves and self.scoreboard.draws(change, self.board):
            return self._changed(change, play, set())
        return None

    def _changed(self, change: Change, play: Play, names: set[str]) -> Moment:
        scoreboard, board, memory = self.scoreboard, self.board, self._phrases.memory
        draws = [] if play.numbers else scoreboard.draws(change, board)
        if draws:
            drawn = self._random.choice(len(draws), p=[chance for _, chance in draws])
            self.board = scoreboard.result(change, board, draws[drawn][0])
        else:
            self.board, _ = recorded_outcome(scoreboard, change, board, play)
        self.state = change.after
        flags = (int(event in names) for event in self.sport.events)
        values = [*self.state, *self.board, *change.before, *board, *flags]
        values.append(int(self._random.integers(1000)))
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
            return self.sport.events[event].share * max(percent, 0) * self._can_happen(event)

        weights = np.array([weight(event) for event in events])
        if not weights.any():
            return None
        return events[self._random.choice(len(events), p=weights / weights.sum())]

    def _can_happen(self, event: str) -> bool:
        if (after := self.sport.step(self.state, event)) is None:
            return False
        change = Change(event, self.state, after)
        return not self.scoreboard.is_played(event) or bool(
            self.scoreboard.draws(change, self.board)
        )

    def _cast(self, values: tuple[Value, ...]) -> Moment:
        people = {side: team.name for side, team in zip(SIDES, self._teams, strict=True)}
        for name, role in self._phrases.cast.items():
            side = self._sides[name] = bool(self.formulas.number(role.home, values))
            players = self._teams[side].players[role.first - 1 : max(role.first, role.last)]
            turn = self._random.integers(len(players)) if role.random else self._turns[name][side]
            people[name] = players[turn % len(players)]
            people[f"{name}_team"] = self._teams[side].name
        return Moment(values, people)
