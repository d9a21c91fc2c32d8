"""Putting the record of a real game through the rules, and noting where the two disagree."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from jikkyo.base.errors import InputError
from jikkyo.simulate.records import GameRecord, Play
from jikkyo.sport.expressions import Value
from jikkyo.sport.rules import Sport, State


@dataclass(frozen=True)
class ReplayStep:
    """A play of the record, with the state that it led to."""

    play: Play
    state: State  # after it
    pitch: bool


@dataclass(frozen=True)
class Disagreement:
    """A line of a record that the rules contradict."""

    line: int
    reason: str


@dataclass(frozen=True)
class Replay:
    """A real game as the rules followed it."""

    steps: tuple[ReplayStep, ...]
    disagreements: tuple[Disagreement, ...]

    @property
    def pitches(self) -> int:
        return sum(step.pitch for step in self.steps)

    @property
    def doubtful_pitches(self) -> int:
        """Every pitch on a line with a disagreement, since any of them may be the cause."""
        by_line = Counter(step.play.line for step in self.steps if step.pitch)
        return sum(by_line[line] for line in {item.line for item in self.disagreements})


def replay(sport: Sport, record: GameRecord) -> Replay:
    """Put the record of a game through the rules.

    After a disagreement the record's own values are taken, so one slip is reported once.
    """
    _check_sport(sport, record)
    state, steps, disagreements = sport.initial, [], []

    def compare(state: State, claim: Mapping[str, Value], place: str, line: int) -> State:
        wrong = {name: value for name, value in claim.items() if sport.value(state, name) != value}
        if wrong:
            ours = _spell({name: sport.value(state, name) for name in wrong})
            reason = f"{place}, the record has {_spell(wrong)} and the rules give {ours}"
            disagreements.append(Disagreement(line, reason))
        possible = {n: value for n, value in wrong.items() if value in sport.domains.get(n, ())}
        return sport.state(state, **possible) if possible else state

    for play in record.plays:
        state = compare(state, play.before, f"before '{play.event}'", play.line)
        after = sport.step(state, play.event)
        if after is None:
            reason = f"the rules do not allow '{play.event}' at {sport.spell(state)}"
            disagreements.append(Disagreement(play.line, reason))
            after = sport.step(state, sport.events[play.event].coarse) or state
        state = compare(after, play.after, f"after '{play.event}'", play.line)
        steps.append(ReplayStep(play, state, play.thrown and sport.events[play.event].pitch))
    return Replay(tuple(steps), tuple(disagreements))


def _check_sport(sport: Sport, record: GameRecord) -> None:
    for play in record.plays:
        missing = [f"event '{play.event}'"] if play.event not in sport.events else []
        missing += [f"variable '{n}'" for n in (*play.before, *play.after) if n not in sport.scope]
        if missing:
            cause = f"the rules of {sport.name} have no {missing[0]}, which this record needs."
            raise InputError(f"{cause} Choose its sport with --sport.", record.path, play.line)


def _spell(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{name} {value}" for name, value in values.items())
