"""The search's decisions as entries of a timeline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from jikkyo.neural.tokens import Token
from jikkyo.situation.search import MEMORY_BITS, Decision, Method
from jikkyo.situation.tallies import Offsets
from jikkyo.sport.rules import State
from jikkyo.sport.timeline import EMOTIONS, Entry, emotion_at

_LONGEST_ROUTE, _WIDEST_ROUTE = 8, 40


@dataclass(frozen=True)
class TimedText:
    """One utterance as text, with whatever else its recogniser could tell."""

    text: str
    start: float | None = None
    end: float | None = None
    tokens: tuple[Token, ...] = ()  # the text again, with costs and runners-up
    arousal: float | None = None  # how excited it sounded; see `cycle.arousal`


class TimelineBuilder:
    """Follows the variables that the search left out, by playing its events through the rules."""

    def __init__(self, method: Method) -> None:
        self._method = method
        self._sport = method.space.sport
        self._state = self._sport.initial
        numeric = (
            name for name in self._sport.shown if isinstance(self._sport.domains[name], range)
        )
        self._offsets = {name: Offsets() for name in numeric if name in self._sport.tallies}

    def entries(self, lines: Sequence[TimedText], decisions: Sequence[Decision]) -> list[Entry]:
        entries = [self._entry(*each) for each in zip(lines, decisions, strict=True)]
        history = {name: offsets.history() for name, offsets in self._offsets.items()}
        return [
            self._shifted(entry, {name: offsets[index] for name, offsets in history.items()})
            for index, entry in enumerate(entries)
        ]

    def next_entry(self, line: TimedText, decision: Decision) -> Entry:
        """Without hindsight."""
        entry = self._entry(line, decision)
        return self._shifted(entry, {name: each.current for name, each in self._offsets.items()})

    def _entry(self, line: TimedText, decision: Decision) -> Entry:
        method, sport = self._method, self._sport
        self._join(decision.codes[0] >> MEMORY_BITS)
        inferred = method.unheard(decision.codes[0], decision.tags[0])
        steps = zip(method.steps(decision.reading), decision.tags[1:], strict=True)
        events = [*inferred, *(name for step, tag in steps for name in method.reported(step, tag))]
        details, before, index = [], self._state, 0
        while index < len(events):
            if passed := sport.lead_up(self._state, events[index]):
                events[index:index], inferred = passed, inferred + passed
            event = events[index]
            outcome = sport.outcome(self._state, event)
            is_finer = sport.events[outcome].implied or not sport.allowed(self._state, event)
            details.append(outcome if is_finer else event)
            self._state = self._played(outcome)
            before = self._state if index < len(inferred) else before
            index += 1
        claims = method.tallies(decision.reading)
        for name, offsets in self._offsets.items():
            old, new = (int(sport.value(state, name)) for state in (before, self._state))
            said = [int(value) for variable, value in claims if variable == name]
            # A line may name the inning that its own play ends.
            offsets.push([value - each for value in said for each in dict.fromkeys((old, new))])
        return Entry(
            line.start,
            line.end,
            line.text,
            tuple(sport.events[event].coarse for event in events),
            EMOTIONS[decision.excited] if line.arousal is None else emotion_at(line.arousal),
            decision.confidence,
            sport.describe(self._state),
            inferred,
            tuple(name for name in details if name not in sport.coarse_events),
            line.arousal,
        )

    def _join(self, number: int) -> None:
        """Take up the search's path, which without hindsight may not be the one we were on."""
        space, old = self._method.space, self._state
        values = zip(self._sport.variables, old, space.states[number], strict=True)
        self._state = tuple(new if name in space.kept else ours for name, ours, new in values)
        if not self._offsets or self._visible(old) == self._visible(self._state):
            return
        # Either we missed some events or we imagined some, and the tallies go with them.
        ahead, behind = self._route(old, self._state), self._route(self._state, old)
        sign, (_, reached) = (1, ahead) if ahead[0] <= behind[0] else (-1, behind)
        for name in self._offsets:
            before, after = (int(self._sport.value(state, name)) for state in (old, reached))
            if (value := before + sign * (after - before)) in self._sport.domains[name]:
                self._state = self._sport.state(self._state, **{name: value})

    def _route(self, start: State, goal: State) -> tuple[int, State]:
        """The fewest events from one state to what looks like the other, and where they lead."""
        frontier, seen = [start], {self._visible(start)}
        for length in range(1, _LONGEST_ROUTE):
            steps = [self._sport.step(s, e) for s in frontier for e in self._sport.coarse_events]
            fresh = {self._visible(state): state for state in reversed(steps) if state}
            if self._visible(goal) in fresh:
                return length, fresh[self._visible(goal)]
            frontier = [state for look, state in fresh.items() if look not in seen][:_WIDEST_ROUTE]
            seen.update(fresh)
        return _LONGEST_ROUTE, start

    def _visible(self, state: State) -> State:
        return self._sport.project(state, self._method.space.kept.intersection(self._sport.shown))

    def _played(self, event: str) -> State:
        """A tally that would leave its range stays as it is."""
        after = self._sport.unchecked_step(self._state, event) or self._state
        values = zip(after, self._state, self._sport.domains.values(), strict=True)
        return tuple(new if new in domain else old for new, old, domain in values)

    def _shifted(self, entry: Entry, offsets: Mapping[str, int]) -> Entry:
        state = dict(entry.state)
        for name, offset in offsets.items():
            domain = self._sport.domains[name]
            state[name] = min(max(int(state[name]) + offset, int(domain[0])), int(domain[-1]))
        return replace(entry, state=state)
