"""Following a tagged transcript through the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.games import Row
from jikkyo.sport.expressions import Value
from jikkyo.sport.plays import plays
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import Scoreboard
from jikkyo.sport.tagged_boards import TaggedBoard, first_impossible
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
    _check_boards(sport, rows, states, path)
    return states


def reference_timeline(sport: Sport, rows: Sequence[Row], path: Path | None = None) -> list[Entry]:
    """An entry has those of the scoreboard's variables that its row gives."""
    states = map(sport.describe, follow(sport, rows, path)[1:])
    return [
        Entry(row.start, row.end, row.text, row.events, row.emotion, 1.0, state | board)
        for row, state, board in zip(rows, states, _board_columns(sport, rows, path), strict=True)
    ]


def pitch_states(sport: Sport, entries: Sequence[Entry]) -> list[PitchState]:
    """Every pitch of a timeline. The last pitch of an entry has that entry's state."""
    pitches: list[PitchState] = []
    thrown = [p for p in plays(sport, entries) if p.event and sport.events[p.event].pitch]
    for play, following in zip_longest(thrown, thrown[1:]):
        state = entries[play.entry].state
        if following and following.entry == play.entry:
            board = sport.scoreboard.describe(play.board_after)
            state = sport.describe(play.after) | {n: v for n, v in board.items() if n in state}
        pitches.append(PitchState(play.entry, play.event, state))
    return pitches


def _columns(rules: Sport | Scoreboard, cells: Mapping[str, str]) -> dict[str, Value]:
    given: dict[str, Value] = {}
    for name, cell in cells.items():
        if name in rules.shown and (text := cell.strip()):
            whole = text.removesuffix(".0")  # as a data frame with gaps writes it
            is_number = whole.removeprefix("-").isdecimal() and len(whole) < 10
            given[name] = int(whole) if is_number else text.lower()
            if given[name] not in rules.domains[name]:
                raise InputError(
                    f"{name} cannot be '{given[name]}'; it is {rules.spell_domain(name)}"
                )
    return given


def _board_columns(sport: Sport, rows: Sequence[Row], path: Path | None) -> list[dict[str, Value]]:
    """A column of words is something else by the same name, such as the home team's."""
    scoreboard, given = sport.scoreboard, []
    ours = [
        name
        for name in scoreboard.shown
        if scoreboard.scope[name].names or any(r.state.get(name, "")[:1].isdecimal() for r in rows)
    ]
    for row in rows:
        try:
            given.append(_columns(scoreboard, {name: row.state.get(name, "") for name in ours}))
        except InputError as error:
            raise InputError(error.cause, path, row.line) from None
    return given


def _check_boards(
    sport: Sport, rows: Sequence[Row], states: Sequence[State], path: Path | None
) -> None:
    given = _board_columns(sport, rows, path)
    tagged = list(map(TaggedBoard, states, (row.events for row in rows), given))
    if (index := first_impossible(sport, tagged)) is not None:
        known = {name: value for each in given[:index] for name, value in each.items()}
        was, now = (", ".join(f"{n} {v}" for n, v in d.items()) for d in (known, given[index]))
        play = " ".join(rows[index].events)
        cause = f"after {was}, " + (f"no '{play}'" if play else "nothing between events")
        cause += f" gives {now}" if now else " is possible"
        raise InputError(f"{cause}; correct the event or the columns", path, rows[index].line)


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
