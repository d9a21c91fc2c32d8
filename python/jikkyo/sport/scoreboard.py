"""The scoreboard of a rules file: what the events do to runners and runs, with the likelihoods.

Its expressions read one list of values: the state and the board, and then both again as they were
before the play, under names that begin with `was_`. A board is the scoreboard's variables, followed
by the numbers that the last play carried.
"""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from jikkyo.base.errors import InputError
from jikkyo.formats.roster import Player
from jikkyo.sport.compiler import Compiler, Effect, State
from jikkyo.sport.expressions import (
    Expression,
    ExpressionError,
    Value,
    constant,
    parse_condition,
    unknown,
)
from jikkyo.sport.rulebook import Rulebook
from jikkyo.sport.schema import Formula, MoveRules, Odds, ScoreboardRules, VariableRules
from jikkyo.sport.timeline import FIELDS

Board = tuple[Value, ...]
Numbers = tuple[Value, ...]
Draws = list[tuple[Numbers, float]]  # with their probabilities, the likeliest first

LEAD, OVER = "lead", "over"  # derived names that the search and the highlights look for
MOST_OUTCOMES = 5000  # of one play in one state

_CACHED = 1 << 15  # outcomes, so that a game's second search finds those of its first
_NARROW = 10  # a variable with more values than this is a total

_Options = Sequence[tuple[Expression, Expression]]  # a number's values, each with its share


class Change(NamedTuple):
    """Something that may alter the board: an event by its finest name, a move, or a bare jump."""

    name: str | None
    before: State
    after: State
    is_move: bool = False


@dataclass(frozen=True)
class _Play:
    when: Expression
    options: Sequence[_Options]  # for each number
    possible: Sequence[Expression]
    do: Effect
    key: Callable[[Sequence[Value]], Any]  # the values on which its draws depend
    draws: dict[Any, Draws] = field(default_factory=dict)


class Scoreboard(Compiler):
    """A sport without one has an empty one."""

    def __init__(self, sport: Rulebook, rules: ScoreboardRules) -> None:
        super().__init__(sport.document, sport.path, ("scoreboard",), len(sport.variables))
        self.rules, self._sport = rules, sport
        self.variables = tuple(rules.state)
        self.shown = tuple(name for name in rules.state if not rules.state[name].hidden)
        self.size = self._first + len(rules.state) + len(rules.numbers)  # of a state and a board
        for name, expression in sport.scope.items():
            self._define(name, expression)
        self._blank: Numbers = (0,) * len(rules.numbers)
        self.initial: Board = (
            *(self._declare(*item) for item in rules.state.items()),
            *self._blank,
        )
        for name, number in rules.numbers.items():
            self._declare(name, VariableRules(min=number.min, max=number.max, initial=0), "numbers")
        self.totals = frozenset(n for n in self.variables if len(self.domains[n]) > _NARROW)
        names = [*sport.variables, *self.domains]
        self._places = {f"was_{name}": at for at, name in enumerate(names, self.size)}
        self._places |= {name: at for at, name in enumerate(names)}
        self._compile_derived(rules.derived)
        lasting = {*sport.variables, *self.variables}
        # The names that need no play, and read only the state and the board.
        self.standing = {name: e for name, e in self.scope.items() if e.reads <= lasting}
        self._compile_plays()
        self._check_names()
        self.result = lru_cache(maxsize=_CACHED)(self._result)
        self.remark = lru_cache(maxsize=_CACHED)(self._remark)

    def values(self, state: State, board: Board) -> tuple[Value, ...]:
        """What expressions read while nothing is happening."""
        return (*state, *board) * 2

    def derived(self, name: str, state: State, board: Board) -> int:
        """LEAD or OVER, which is 0 if the rules lack it."""
        if name not in self.rules.derived or self.scope[name].names:
            return 0
        return int(self.scope[name].evaluate(self.values(state, board)))

    def describe(self, board: Board) -> dict[str, Value]:
        return {
            name: v for name, v in zip(self.variables, board, strict=False) if name in self.shown
        }

    def updated(self, board: Board, values: Mapping[str, Value]) -> Board:
        """`board` with those of `values` that are the scoreboard's."""
        return tuple(values.get(name, old) for name, old in zip(self.domains, board, strict=True))

    def at_rest(self, board: Board) -> Board:
        """`board` without the last play's numbers."""
        return board[: len(self.variables)] + self._blank

    def check_roster(self, roster: Sequence[Player]) -> None:
        """Refuse a place that the sport's order does not have."""
        places = max((role.places for role in self.rules.roles.values()), default=0)
        for player in (each for each in roster if 0 < places < (each.order or 0)):
            cause = (
                f"'{player.name}' has place {player.order}, and {self._sport.name} has {places}."
            )
            raise InputError(f"{cause} Leave a substitute's order empty.", *player.origin)

    def side(self, role: str, state: State) -> int:
        """Who fills a role: 0 for the away side, and 1 for the home side."""
        return int(bool(self._roles[role][0].evaluate(state)))

    def ends_turn(self, role: str, event: str, after: State) -> bool:
        return self.is_pitch(event) and bool(self._roles[role][1].evaluate(after))

    def is_pitch(self, event: str) -> bool:
        """By its coarse form, so that an intentional walk is part of a turn."""
        return self._sport.events[self._sport.events[event].coarse].pitch

    def is_played(self, event: str) -> bool:
        """Whether an event, by its finest name, can alter the board."""
        return bool(self._kinds[event])

    def coarse(self, change: Change) -> str | None:
        """The name of a change, or that of the event which it refines."""
        is_event = change.name is not None and not change.is_move
        return self._sport.events[change.name].coarse if change.name and is_event else change.name

    def unheard(self, move: str, state: State, board: Board) -> float:
        """The chance that a move happens here without a word."""
        values = self.values(state, board)
        percent = self._unheard[move].evaluate(values)
        percent = percent and percent * bool(self._moves[move].when.evaluate(values))
        return min(max(int(percent), 0), 99) / 100

    def _remark(self, change: Change, before: Board, after: Board) -> int | None:
        """Which of the rules' `remarks` a play falls under."""
        values = (*change.after, *after, *change.before, *before)
        return next((n for n, when in enumerate(self._remarks) if when.evaluate(values)), None)

    def draws(self, change: Change, board: Board) -> Draws:
        """The numbers that a change may carry. There are none if it cannot happen on this board."""
        values = [*change.after, *self.at_rest(board), *change.before, *board]
        if change.name is None:
            return self._draws(self._jump, values)
        if change.is_move:
            return self._draws(self._moves[change.name], values)
        if len(kinds := self._kinds[change.name]) == 1:
            return self._draws(kinds[0][0], values)
        mixed: dict[Numbers, float] = {}
        for play, share in kinds:
            for numbers, chance in self._draws(play, values):
                mixed[numbers] = mixed.get(numbers, 0.0) + share * chance
        return _normalised(mixed)

    def _result(self, change: Change, board: Board, numbers: Numbers) -> Board:
        """The board after a change that carries `numbers`. No variable leaves its range."""
        values = [*change.after, *board[: len(self.variables)], *numbers, *change.before, *board]
        self._do.run(values)
        if change.is_move and change.name:
            self._moves[change.name].do.run(values)
        triples = zip(values[self._first : self.size], board, self.domains.values(), strict=True)
        return tuple([new if new in domain else old for new, old, domain in triples])

    def outcomes(self, change: Change, board: Board) -> Iterator[tuple[Board, float]]:
        for numbers, chance in self.draws(change, board):
            yield self.result(change, board, numbers), chance

    def _draws(self, play: _Play, values: list[Value]) -> Draws:
        if (key := play.key(values)) not in play.draws:
            found: dict[Numbers, float] = {}
            first = self._first + len(self.variables)
            for count, chance in enumerate(self._drawn(play, values, 0, 1.0)):
                if count == MOST_OUTCOMES:
                    raise self.problem(f"a play has over {MOST_OUTCOMES} outcomes", "plays")
                if all(test.evaluate(values) for test in play.possible):
                    found[tuple(values[first : self.size])] = chance
            play.draws[key] = _normalised(found)
        return play.draws[key]

    def _drawn(
        self, play: _Play, values: list[Value], index: int, chance: float
    ) -> Iterator[float]:
        """Set the numbers from `index` on in every way. Each may depend on those before it."""
        if index == 0 and not play.when.evaluate(values):
            return
        if index == len(play.options):
            yield chance
            return
        place = self._first + len(self.variables) + index
        options = [(0, 1)]
        if self._conditions[index].evaluate(values):
            pairs = play.options[index]
            options = [(int(v.evaluate(values)), max(s.evaluate(values), 0)) for v, s in pairs]
        total = sum(share for _, share in options)
        for values[place], share in options:
            if share:
                yield from self._drawn(play, values, index + 1, chance * share / total)
        values[place] = 0

    def _define(self, name: str, expression: Expression) -> None:
        super()._define(name, expression)
        size, reads = self.size, expression.reads
        if f"was_{name}" not in self._sport.scope and not any(
            each.startswith("was_") for each in reads
        ):
            self.scope[f"was_{name}"] = replace(
                expression,
                evaluate=lambda values: expression.evaluate(values[size:]),
                reads=frozenset(f"was_{each}" for each in reads),
            )

    def _formula(self, formula: Formula, *keys: str | int) -> Expression:
        with self.located(*keys):
            return parse_condition(str(formula), self.scope)

    def _compile_plays(self) -> None:
        rules, events = self.rules, self._sport.events
        self._conditions = [self._formula(r.when, "numbers", n) for n, r in rules.numbers.items()]
        self._usual = {n: self._options(n, r.usual, "numbers") for n, r in rules.numbers.items()}
        self._possible = self._formula(rules.possible, "possible")
        self._remarks = [self._formula(r.when, "remarks", n) for n, r in enumerate(rules.remarks)]
        with self.located("do"):
            self._do = self._sequence(rules.do)
        self._jump = replace(self._play(MoveRules(), "numbers"), possible=())
        self._moves, self._unheard = {}, {}
        for name, move in rules.moves.items():
            self._moves[name] = self._play(move, "moves", name)
            self._unheard[name] = self._formula(move.unheard, "moves", name)
        for name in sorted(set(rules.plays) - set(events)):
            raise self.problem(unknown("event", name, events), "plays", name)
        plays = {
            name: self._play(MoveRules(numbers=o), "plays", name) for name, o in rules.plays.items()
        }
        self._kinds: dict[str, list[tuple[_Play, float]]] = {}
        for name, event in events.items():
            own = [n for n in (name, event.coarse) if n in plays][:1]
            finer = [n for n in plays if events[n].coarse == name and not events[n].implied]
            self._kinds[name] = [(plays[n], events[n].share) for n in own or finer]

    def _play(self, rules: MoveRules, *keys: str) -> _Play:
        given = {name: self._options(name, odds, *keys) for name, odds in rules.numbers.items()}
        options, guard = list((self._usual | given).values()), self._formula(rules.when, *keys)
        possible = (self._formula(rules.possible, *keys), self._possible)
        parts = [part for each in options for pair in each for part in pair]
        reads = {name for e in (guard, *possible, *self._conditions, *parts) for name in e.reads}
        places = [self._places[name] for name in sorted(reads - set(self.rules.numbers))]
        key = operator.itemgetter(*places) if places else len
        with self.located(*keys):
            return _Play(guard, options, possible, self._sequence(rules.do), key)

    def _options(self, name: str, odds: Odds, *keys: str) -> _Options:
        if name not in self.rules.numbers:
            raise self.problem(unknown("number", name, self.rules.numbers), *keys, name)
        if not isinstance(odds, dict):
            return [(self._formula(odds, *keys, name), constant(1))]
        for value in sorted(set(odds) - set(self.domains[name])):
            cause = f"{name} cannot be {value}; it is {self.spell_domain(name)}"
            raise self.problem(cause, *keys, name)
        return [(constant(v), self._formula(share, *keys, name)) for v, share in odds.items()]

    def _check_names(self) -> None:
        rules, sport = self.rules, self._sport
        self._roles = {}
        for name, role in rules.roles.items():
            with self.located("roles", name):
                if name in FIELDS or name in self.scope:
                    raise ExpressionError(f"the name '{name}' is already in use; choose another")
                if role.missed is not None and role.missed not in sport.events:
                    raise ExpressionError(unknown("event", role.missed, sport.events))
                formulas = (role.home, role.next)
                self._roles[name] = [parse_condition(str(each), sport.scope) for each in formulas]
        page, shown = rules.page, (*sport.shown, *self.shown)
        for each in (page.period, *page.totals, *(page.diamond or ())):
            if each is not None and (each not in shown or self.scope[each].names):
                numeric = [name for name in shown if not self.scope[name].names]
                raise self.problem(unknown("visible number", each, numeric), "page")


def _normalised(weights: Mapping[Numbers, float]) -> Draws:
    total = sum(weights.values())
    return sorted(((n, weight / total) for n, weight in weights.items()), key=lambda d: -d[1])
