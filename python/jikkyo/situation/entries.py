"""A search's findings as entries of a timeline."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from jikkyo.neural.tokens import Token
from jikkyo.situation.search import MEMORY_BITS, Decision, Method
from jikkyo.situation.tallies import Offsets
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.rules import Sport, State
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
    second_opinion: tuple[tuple[str, float], ...] = ()  # another recogniser's texts, with costs


@dataclass(frozen=True)
class Report:
    """What a search found in one row."""

    before: State  # in the variables that the search follows
    events: tuple[str, ...]  # by their finest names
    is_heard: tuple[bool, ...]  # of each event
    tallies: Bindings  # what the words say of the variables that it does not follow
    confidence: float
    excited: bool = False


def decision_report(method: Method, decision: Decision) -> Report:
    inferred = method.unheard(decision.codes[0], decision.tags[0])
    steps = zip(method.steps(decision.reading), decision.tags[1:], strict=True)
    heard = [name for step, tag in steps for name in method.reported(step, tag)]
    return Report(
        method.space.states[decision.codes[0] >> MEMORY_BITS],
        (*inferred, *heard),
        (False,) * len(inferred) + (True,) * len(heard),
        method.tallies(decision.reading),
        decision.confidence,
        decision.excited,
    )


class TimelineBuilder:
    """Follows the variables that are not `kept` by the search, by playing its events."""

    def __init__(self, sport: Sport, kept: frozenset[str]) -> None:
        self._sport, self._kept = sport, kept
        self._state = sport.initial
        numeric = (name for name in sport.shown if isinstance(sport.domains[name], range))
        self._offsets = {name: Offsets() for name in numeric if name in sport.tallies}

    def entries(self, lines: Sequence[TimedText], reports: Iterable[Report]) -> list[Entry]:
        entries = [self._entry(*each) for each in zip(lines, reports, strict=True)]
        history = {name: offsets.history() for name, offsets in self._offsets.items()}
        return [
            self._shifted(entry, {name: offsets[index] for name, offsets in history.items()})
            for index, entry in enumerate(entries)
        ]

    def next_entry(self, line: TimedText, report: Report) -> Entry:
        """Without hindsight."""
        entry = self._entry(line, report)
        return self._shifted(entry, {name: each.current for name, each in self._offsets.items()})

    def _entry(self, line: TimedText, report: Report) -> Entry:
        sport = self._sport
        self._join(report.before)
        inferred: list[str] = []
        events, details, before = [], [], self._state
        for found, is_heard in zip(report.events, report.is_heard, strict=True):
            unsaid = [*sport.lead_up(self._state, found), *[found] * (not is_heard)]
            for index, event in enumerate([*unsaid, *[found] * is_heard]):
                outcome = sport.outcome(self._state, event)
                is_finer = sport.events[outcome].implied or not sport.allowed(self._state, event)
                details.append(outcome if is_finer else event)
                self._state = self._played(outcome)
                events.append(sport.events[event].coarse)
                inferred += events[-1:] * (index < len(unsaid))
                before = self._state if events == inferred else before
        for name, offsets in self._offsets.items():
            old, new = (int(sport.value(state, name)) for state in (before, self._state))
            said = [int(value) for variable, value in report.tallies if variable == name]
            # A line may name the inning that its own play ends.
            offsets.push([value - each for value in said for each in dict.fromkeys((old, new))])
        return Entry(
            line.start,
            line.end,
            line.text,
            tuple(events),
            EMOTIONS[report.excited] if line.arousal is None else emotion_at(line.arousal),
            report.confidence,
            sport.describe(self._state),
            tuple(inferred),
            tuple(name for name in details if name not in sport.coarse_events),
            line.arousal,
        )

    def _join(self, state: State) -> None:
        """Take up the search's path, which without hindsight may not be the one we were on."""
        old = self._state
        values = zip(self._sport.variables, old, state, strict=True)
        self._state = tuple(new if name in self._kept else ours for name, ours, new in values)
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
        return self._sport.project(state, self._kept.intersection(self._sport.shown))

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
