"""A sport: its state, its events, and what each event does. All of it comes from a YAML file."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.base.resources import resource
from jikkyo.formats.documents import MAX_YAML_BYTES
from jikkyo.formats.plain_text import read_text
from jikkyo.sport.compiler import State
from jikkyo.sport.expressions import Value, unknown
from jikkyo.sport.rulebook import Event, Rulebook
from jikkyo.sport.schema import LanguageRules
from jikkyo.sport.scoreboard import Scoreboard

__all__ = [
    "Event",
    "Sport",
    "State",
    "built_in_sports",
    "likeliest_sport",
    "load_sport",
    "parse_sport",
]

_LONGEST_LEAD_UP = 5


class Sport(Rulebook):
    """States are tuples, made only when reached, so there may be any number.

    `names` fill the cues' slots for each side's team and players, for the game in hand.
    """

    def __init__(
        self, source: str, path: Path | None = None, names: Mapping[str, Sequence[str]] = {}
    ) -> None:
        super().__init__(source, path)
        self.names = dict(names)
        self.scoreboard = Scoreboard(self, self.rules.scoreboard)
        self.step = lru_cache(maxsize=1 << 16)(self._step)
        self.outcome = lru_cache(maxsize=1 << 16)(self._outcome)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.names:
            return Sport, (self.source, self.path, self.names)
        return parse_sport, (self.source, self.path)

    def allowed(self, state: State, event: str) -> bool:
        return self.step(state, event) is not None

    def _step(self, state: State, event: str) -> State | None:
        """The state after `event`, or None if the rules forbid it."""
        after = self.unchecked_step(state, event)
        if after is None or not all(map(operator.contains, self.domains.values(), after)):
            return None
        return after

    def unchecked_step(self, state: State, event: str) -> State | None:
        """As `step`, but a variable may leave its range."""
        if event not in self.events:
            raise InputError(unknown(f"{self.name} event", event, self.events))
        if not all(guard.evaluate(state) for guard in self._guards[event]):
            return None
        values = list(state)
        self._effects[self.events[event].coarse].run(values)
        return tuple(values)

    def apply(self, state: State, event: str) -> State:
        after = self.step(state, event)
        if after is None:
            raise InputError(f"the rules do not allow '{event}' at {self.spell(state)}")
        return after

    def _outcome(self, state: State, event: str) -> str:
        """The coarse form of `event`, or what that implies here: a third strike is a strikeout."""
        coarse = self.events[event].coarse
        for other in self.events.values():
            if other.implied and other.coarse == coarse and self.allowed(state, other.name):
                return other.name
        return coarse

    def lead_up(self, state: State, event: str) -> tuple[str, ...]:
        """The events that a report of `event` passes over, such as two balls for a walk at 1-0."""
        if not self.events[event].implied:
            return ()
        coarse, reached = self.events[event].coarse, state
        for count in range(_LONGEST_LEAD_UP + 1):
            if self.allowed(reached, event):
                return (coarse,) * count
            reached = self.step(reached, coarse) or reached
        return ()

    def finest(self, state: State, event: str) -> str:
        """What `event` implies here, or else its own name."""
        outcome = self.outcome(state, event)
        return outcome if self.events[outcome].implied else event

    def value(self, state: State, name: str) -> Value:
        """A variable, hidden or not, or a derived value."""
        if name not in self.scope:
            raise InputError(unknown("variable", name, self.scope), self.path)
        return self.scope[name].evaluate(state)

    def holds(self, claim: Iterable[tuple[str, Value]], state: State) -> bool:
        return all(self.scope[name].evaluate(state) == value for name, value in claim)

    def describe(self, state: State) -> dict[str, Value]:
        return {name: self.scope[name].evaluate(state) for name in self.shown}

    def spell(self, state: State) -> str:
        return ", ".join(f"{name} {value}" for name, value in self.describe(state).items())

    def state(self, base: State | None = None, /, **values: Value) -> State:
        """`base`, or the initial state, with some variables changed."""
        for name, value in values.items():
            if name not in self.domains:
                raise InputError(unknown("variable", name, self.domains))
            if value not in self.domains[name]:
                raise InputError(f"{name} cannot be '{value}'; it is {self.spell_domain(name)}")
        old = zip(self.variables, base or self.initial, strict=True)
        return tuple(values.get(name, value) for name, value in old)

    def needed_for(self, names: Iterable[str]) -> frozenset[str]:
        """The variables that must be followed in order to know `names`. Tallies never are."""
        needed = self._needs[None].union(*(self.scope[name].reads for name in names)) - self.tallies
        while more := set().union(*(self._needs[name] for name in needed)) - needed:
            needed |= more
        return frozenset(needed)

    def project(self, state: State, kept: frozenset[str]) -> State:
        """`state` with all but the `kept` variables at their initial values."""
        triples = zip(self.variables, state, self.initial, strict=True)
        return tuple(value if name in kept else first for name, value, first in triples)

    def reachable(self, limit: int, kept: frozenset[str] | None = None) -> list[State]:
        """Up to `limit` states, nearest to the initial one first."""
        states, seen = [self.initial], {self.initial}
        for state in states:
            for event in self.coarse_events:
                after = self.step(state, event)
                if after is not None and kept is not None:
                    after = self.project(after, kept)
                if after is not None and after not in seen:
                    if len(states) == limit:
                        return states
                    seen.add(after)
                    states.append(after)
        return states

    def describes(self, said: str, happened: str) -> bool:
        """Whether the words for one event may be used of another: a strikeout is an out."""
        first, second = self.events[said], self.events[happened]
        if first.coarse != second.coarse:
            return any(said in self.rules.events[name].also for name in (happened, second.coarse))
        is_vague = second.implied or happened == second.coarse
        return said in (happened, second.coarse) or (is_vague and not first.implied)

    def language(self, code: str) -> LanguageRules:
        """The vocabulary for a language, which is empty if the file has none."""
        return self.rules.languages.get(code) or LanguageRules(spaces=code not in ("ja", "zh"))

    def keywords(self, language: str) -> tuple[str, ...]:
        return self.language(language).keywords

    def terms(self, language: str) -> dict[str, str | None]:
        """Words to keep whole, with their readings. Keywords and the ontology's are."""
        rules = self.language(language)
        return dict.fromkeys(chain(rules.keywords, *rules.ontology.values())) | rules.terms


def built_in_sports() -> list[str]:
    return sorted(path.stem for path in resource("conf", "sports").glob("*.yaml"))


def load_sport(name_or_path: str | Path) -> Sport:
    """A built-in sport by name, or anyone's rules file."""
    path = Path(name_or_path)
    if str(name_or_path) in built_in_sports():
        path = resource("conf", "sports", f"{name_or_path}.yaml")
    elif not path.exists() and not path.suffix:
        cause = unknown("sport", str(name_or_path), built_in_sports())
        raise InputError(f"{cause} (or give the path of a rules file)")
    return parse_sport(read_text(path, MAX_YAML_BYTES), path)


def likeliest_sport(events: list[str]) -> Sport | None:
    """The built-in sport that knows most of these events, if there are any."""
    sports = map(load_sport, built_in_sports() if events else ())
    return max(sports, key=lambda sport: sum(e in sport.events for e in events), default=None)


@lru_cache(maxsize=16)
def parse_sport(source: str, path: Path | None = None) -> Sport:
    return Sport(source, path)
