"""Following a tagged transcript through the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.games import Row
from jikkyo.sport.expressions import Value
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.timeline import Entry

_OPENINGS = 50_000  # how many states are tried as the start of a recording that joins mid-game


@dataclass(frozen=True)
class PitchState:
    entry: int  # index into the timeline
    event: str
    state: Mapping[str, Value]  # after the pitch


def follow(sport: Sport, rows: Sequence[Row], path: Path | None = None) -> list[State]:
    """The state before the first row, then the state after each.

    State columns on the first row may open the game anywhere. On later rows they are checked.
    """
    states = [sport.initial]
    for index, row in enumerate(rows):
        try:
            given = _columns(sport, row.state)
            if index == 0:
                states[0] = _opening(sport, row.events, given) or sport.initial
            states.append(_advance(sport, states[-1], row.events, given))
        except InputError as error:
            raise InputError(error.cause, path, row.line) from None
    return states


def reference_timeline(sport: Sport, rows: Sequence[Row], path: Path | None = None) -> list[Entry]:
    return [
        Entry(row.start, row.end, row.text, row.events, row.emotion, 1.0, sport.describe(state))
        for row, state in zip(rows, follow(sport, rows, path)[1:], strict=True)
    ]


def pitch_states(sport: Sport, entries: Sequence[Entry]) -> list[PitchState]:
    """Every pitch of a timeline. The last pitch of an entry has that entry's state."""
    pitches = []
    before = sport.initial
    for index, entry in enumerate(entries):
        thrown = []
        for event in entry.events:
            before = sport.step(before, event) or before
            if sport.events[event].pitch:
                thrown.append(PitchState(index, event, sport.describe(before)))
        if thrown:
            pitches += [*thrown[:-1], PitchState(index, thrown[-1].event, entry.state)]
        before = sport.state(before, **entry.state)
    return pitches


def _columns(sport: Sport, cells: Mapping[str, str]) -> dict[str, Value]:
    given: dict[str, Value] = {}
    for name, cell in cells.items():
        if name in sport.shown and (text := cell.strip()):
            whole = text.removesuffix(".0")  # as a data frame with gaps writes it
            is_number = whole.removeprefix("-").isdecimal() and len(whole) < 10
            given[name] = int(whole) if is_number else text.lower()
    sport.state(**given)  # refuses values out of range
    return given


def _advance(
    sport: Sport, before: State, events: Sequence[str], given: Mapping[str, Value]
) -> State:
    state = before
    for event in events:
        try:
            state = sport.apply(state, event)
        except InputError as error:
            if event in sport.events:
                raise InputError(f"{error.cause}; correct this or an earlier row's event") from None
            raise InputError(f"at {sport.spell(state)}: {error.cause}") from None
    for name, value in given.items():
        if sport.value(state, name) != value:
            raise InputError(
                f"the row says {name} {value}, but from {sport.spell(before)}, "
                f"'{' '.join(events) or 'no event'}' gives {name} {sport.value(state, name)}; "
                "correct the event or the column"
            )
    return state


def _opening(sport: Sport, events: Sequence[str], given: Mapping[str, Value]) -> State | None:
    """The earliest state from which `events` lead to the `given` values."""

    def fits(state: State) -> bool:
        for event in events:
            if (after := sport.step(state, event)) is None:
                return False
            state = after
        return all(sport.value(state, name) == value for name, value in given.items())

    if not given or fits(sport.initial):
        return None
    tallies = {name: value for name, value in given.items() if name in sport.tallies}
    nearby = (
        sport.state(state, **tallies)
        for state in sport.reachable(2000, sport.needed_for(sport.variables))
    )
    found = next(filter(fits, nearby), None)
    if found is None and not events:
        return sport.state(**given)
    return found or next(filter(fits, sport.reachable(_OPENINGS)), None)
