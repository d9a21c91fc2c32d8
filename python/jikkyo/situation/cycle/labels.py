"""What one clause can report, and what the rules make of that in each state."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.situation.space import FORBIDDEN, Space, StateTable

UNHEARD_DEPTH, _UNHEARD_WIDTH = 3, 16  # events in a row, and states kept for each number of them

_MOVE = np.dtype(
    [
        ("state", np.int64),
        ("chance", float),
        ("outcome", np.int64),
        ("named", bool),
        ("abridged", bool),
    ]
)
_LEAP = np.dtype([("state", np.int64), ("chance", float), ("length", np.int64)])


class Labels:
    """Label 0 is nothing. Then come the outcomes, which are the coarse events and those that they
    imply, and then each pitch together with an event that is no pitch.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        events = space.sport.events
        self.events = list(events)
        self.outcome_of = {name: name if e.implied else e.coarse for name, e in events.items()}
        self.outcomes = list(dict.fromkeys(self.outcome_of.values()))
        self.shares = {name: events[events[name].coarse].share for name in self.outcomes}
        total = sum(events[name].share for name in space.sport.coarse_events)
        self.log_shares: Float64 = np.log(np.array(list(self.shares.values())) / total)
        self.log_shares -= 1.5 * np.array([events[name].implied for name in self.outcomes])
        pitches = [name for name in self.outcomes if events[name].pitch]
        others = [n for n in self.outcomes if n not in pitches and space.sport.rules.events[n].do]
        pairs = [(first, second) for first in pitches for second in others]
        self.names: list[tuple[str, ...]] = [(), *((name,) for name in self.outcomes), *pairs]
        self.pairs = list(enumerate(pairs, 1 + len(self.outcomes)))
        self.members = np.array(
            [[o in label for label in self.names] for o in self.outcomes], float
        )
        self.last = np.array([0, *(self.outcomes.index(label[-1]) for label in self.names[1:])])
        self.is_pitch = np.array([bool(label) and label[0] in pitches for label in self.names])
        also = {name: space.sport.rules.events[name].also for name in pitches}
        self.also_called = {
            said: [self.outcomes.index(name) for name in pitches if said in also[name]]
            for said in self.outcomes
        }
        self.implied = np.array([event.implied for event in events.values()])
        self.moves = StateTable(self._moves, (len(self.names),), _MOVE)
        self.leaps = StateTable(self._leaps, (1 + UNHEARD_DEPTH * _UNHEARD_WIDTH,), _LEAP)

    def may_describe(self, said: Iterable[str], outcome: str) -> bool:
        """Whether one of the pitches `said` is a way to speak of `outcome`, or what it implies."""
        sport = self.space.sport
        kin = [n for n in self.outcomes if sport.events[n].coarse == sport.events[outcome].coarse]
        return any(sport.events[a].pitch and sport.describes(a, b) for a in said for b in kin)

    @cached_property
    def frequencies(self) -> Float64:
        """How likely each label is to come next, in no state in particular."""
        moves = self.moves[self.space.typical]
        usual = (moves["chance"] * (moves["named"] & ~moves["abridged"])).mean(axis=0)
        rarest = 0.02 * np.exp(self.log_shares @ self.members)
        return np.asarray(np.maximum(usual, rarest))

    def unheard(self, state: int) -> list[tuple[int, float, tuple[str, ...]]]:
        """Where unheard events may lead: the state, its chance, and the likeliest events."""
        found: list[tuple[int, float, tuple[str, ...]]] = [(state, 1.0, ())]
        frontier = found
        for _ in range(UNHEARD_DEPTH):
            ways: dict[int, list[tuple[float, tuple[str, ...]]]] = {}
            for before, chance, events in frontier:
                for event, share in self.space.chances(before).items():
                    if (after := self.space.step(before, event)) != before:
                        ways.setdefault(after, []).append((chance * share, (*events, event)))
            merged = [(after, sum(c for c, _ in way), max(way)[1]) for after, way in ways.items()]
            frontier = sorted(merged, key=lambda each: -each[1])[:_UNHEARD_WIDTH]
            found = found + frontier
        return found

    def _leaps(self, state: int) -> np.ndarray:
        row = np.zeros(1 + UNHEARD_DEPTH * _UNHEARD_WIDTH, _LEAP)
        found = self.unheard(state)
        row[: len(found)] = [(after, chance, len(events)) for after, chance, events in found]
        return row

    def _moves(self, state: int) -> np.ndarray:
        return np.array([self._move(state, label) for label in self.names], _MOVE)

    def _move(self, state: int, label: tuple[str, ...]) -> tuple[int, float, int, bool, bool]:
        space, sport = self.space, self.space.sport
        chance, outcome, named = 1.0, 0, True
        passed = sport.lead_up(space.states[state], label[0]) if label else ()
        for event in passed:
            state = space.step(state, event)
        for event in label:
            if (after := space.step(state, event)) == FORBIDDEN:
                return state, 0.0, 0, False, False
            happened = sport.outcome(space.states[state], event)
            chance *= space.chances(state)[sport.events[event].coarse]
            state, outcome, named = after, self.events.index(happened), named and happened == event
        return state, chance, outcome, named, bool(passed)
