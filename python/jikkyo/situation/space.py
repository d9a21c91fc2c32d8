"""The states that a search has met, numbered as it meets them."""

import random
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from jikkyo.base.arrays import Bools, Int64
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.rules import Sport, State

FORBIDDEN = -1

_TYPICAL_GAMES, _TYPICAL_EVENTS = 8, 250
_RAREST = 0.01  # no claim counts as rarer than this, however seldom it came up


class StateTable:
    """A row for each state, worked out when it is first asked for."""

    def __init__(
        self, row: Callable[[int], ArrayLike], shape: tuple[int, ...], dtype: DTypeLike
    ) -> None:
        self._row = row
        self._rows = np.zeros((0, *shape), dtype)
        self._known = np.zeros(0, np.bool_)

    def covering(self, states: Int64) -> NDArray[Any]:
        """All rows, of which at least those of `states` are filled in."""
        with suppress(IndexError):
            if self._known[states].all():
                return self._rows
        if (missing := int(states.max(initial=-1)) + 1 - len(self._known)) > 0:
            extra = max(missing, len(self._known))
            self._rows = np.pad(self._rows, [(0, extra)] + [(0, 0)] * (self._rows.ndim - 1))
            self._known = np.pad(self._known, (0, extra))
        for state in sorted(set(states[~self._known[states]].tolist())):
            self._rows[state] = self._row(state)
            self._known[state] = True
        return self._rows

    def __getitem__(self, states: Int64) -> NDArray[Any]:
        return self.covering(states).take(states, axis=0)  # which is far quicker for records


class Space:
    """Only the `kept` variables are followed. The initial state is number 0."""

    def __init__(self, sport: Sport, kept: frozenset[str]) -> None:
        self.sport = sport
        self.kept = kept
        self.states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._steps: dict[tuple[int, str], int] = {}
        self._chances: dict[int, dict[str, float]] = {}
        self._truths: dict[Bindings, StateTable] = {}
        self._frequencies: dict[Bindings, float] = {}
        self._classes: dict[State, int] = {}
        self.scored = StateTable(self._scored_class, (), np.int64)  # equal where scored values are
        self.number(sport.initial)

    def number(self, state: State) -> int:
        state = self.sport.project(state, self.kept)
        if state not in self._numbers:
            self._numbers[state] = len(self.states)
            self.states.append(state)
        return self._numbers[state]

    def knows(self, name: str) -> bool:
        return self.sport.scope[name].reads <= self.kept

    def step(self, state: int, event: str) -> int:
        if (state, event) not in self._steps:
            after = self.sport.step(self.states[state], event)
            self._steps[state, event] = FORBIDDEN if after is None else self.number(after)
        return self._steps[state, event]

    def chances(self, state: int) -> dict[str, float]:
        """The probability of each coarse event that may come next, from the rules' shares."""
        if state not in self._chances:
            events = self.sport.events
            allowed = [n for n in self.sport.coarse_events if self.step(state, n) != FORBIDDEN]
            total = sum(events[name].share for name in allowed)
            self._chances[state] = {name: events[name].share / total for name in allowed}
        return self._chances[state]

    def holds(self, claim: Bindings, states: Int64) -> Bools:
        if claim not in self._truths:
            self._truths[claim] = StateTable(
                lambda state: self.sport.holds(claim, self.states[state]), (), np.bool_
            )
        return self._truths[claim][states]

    def frequency(self, claim: Bindings) -> float:
        """How often a claim is true by chance."""
        if claim not in self._frequencies:
            self._frequencies[claim] = max(float(self.holds(claim, self.typical).mean()), _RAREST)
        return self._frequencies[claim]

    @cached_property
    def typical(self) -> Int64:
        """The states of a few games played at random."""
        generator = random.Random(0)
        states = []
        for _ in range(_TYPICAL_GAMES):
            state = 0
            for _ in range(_TYPICAL_EVENTS):
                states.append(state)
                chances = self.chances(state)
                names, weights = list(chances), list(chances.values())
                state = self.step(state, generator.choices(names, weights)[0]) if names else 0
        return np.array(states)

    def _scored_class(self, state: int) -> int:
        values = self.sport.project(self.states[state], frozenset(self.sport.scored))
        return self._classes.setdefault(values, len(self._classes))


def space_for(sport: Sport, names: Iterable[str]) -> Space:
    """The smallest space that knows the scored variables, the breaks in play, and `names`.

    Each search has its own, or its ties would be broken by what earlier ones had met.
    """
    pause = sport.rules.pause.state if sport.rules.pause else ()
    return Space(sport, sport.needed_for([*sport.scored, *pause, *names]))
