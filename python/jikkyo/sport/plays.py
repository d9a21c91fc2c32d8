"""A timeline's events one by one, each with the state before it and after it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from jikkyo.base.errors import InputError
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import Board
from jikkyo.sport.timeline import Entry


@dataclass(frozen=True)
class TimelinePlay:
    entry: int  # index into the timeline
    event: str  # coarse; empty for a move of the scoreboard
    detail: str  # a finer name, if the rules imply one or the words give one
    before: State
    after: State
    inferred: bool
    board_before: Board = ()
    board_after: Board = ()


def plays(sport: Sport, entries: Sequence[Entry]) -> Iterator[TimelinePlay]:
    """The timeline's own states stand where it has them, and the rules fill in between.

    What an entry does to the scoreboard is put down to the last of its plays that can alter it.
    """
    scoreboard = sport.scoreboard
    state, board = sport.initial, scoreboard.initial
    for index, entry in enumerate(entries):
        found = entry_plays(sport, entry, state, index)
        state, reached = (
            state_after(sport, entry, state, found),
            scoreboard.updated(board, entry.state),
        )
        found[-1:] = (replace(play, after=state) for play in found[-1:])
        moves = set(scoreboard.rules.moves) - {play.detail for play in found}
        found += (
            TimelinePlay(index, "", n, state, state, False) for n in entry.details if n in moves
        )
        able = [not p.event or scoreboard.is_played(p.detail or p.event) for p in found]
        for place, play in enumerate(found, 1):
            is_last = not any(able[place:]) and (able[place - 1] or place == len(found))
            yield replace(play, board_before=board, board_after=reached if is_last else board)
            board = reached if is_last else board
        board = reached


def entry_plays(sport: Sport, entry: Entry, state: State, index: int = 0) -> list[TimelinePlay]:
    """An entry's events as the rules play them from `state`. One that they forbid does nothing."""
    details, found = [name for name in entry.details if name in sport.events], []
    for place, event in enumerate(entry.events, 1):
        after, coarse = sport.step(state, event) or state, sport.events[event].coarse
        finer = [sport.outcome(state, event), event]
        if place > len(entry.inferred):
            said = [name for name in details if sport.events[name].coarse == coarse]
            # A strikeout's name belongs to the third strike, not to an earlier one.
            finer += (name for name in said if not sport.events[name].implied)
        detail = next((name for name in finer if name != coarse), "")
        if detail in details:
            details.remove(detail)
        found.append(
            TimelinePlay(index, coarse, detail, state, after, place <= len(entry.inferred))
        )
        state = after
    return found


def state_after(sport: Sport, entry: Entry, before: State, found: Sequence[TimelinePlay]) -> State:
    """The entry's own state, with the hidden variables as its plays leave them."""
    theirs = sport.scoreboard.domains
    for name, value in entry.state.items():
        if name in theirs and value not in theirs[name]:
            raise InputError(
                f"{name} cannot be '{value}'; it is {sport.scoreboard.spell_domain(name)}"
            )
    own = {name: value for name, value in entry.state.items() if name not in theirs}
    return sport.state(found[-1].after if found else before, **own)
