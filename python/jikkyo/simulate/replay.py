"""Putting the record of a real game through the rules, and noting where the two disagree."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from jikkyo.base.errors import InputError
from jikkyo.simulate.records import GameRecord, Play
from jikkyo.sport.expressions import Value
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import Board, Change, Scoreboard


@dataclass(frozen=True)
class ReplayStep:
    """A play of the record, with the state that it led to."""

    play: Play
    state: State  # after it
    pitch: bool
    board: Board = ()
    is_move: bool = False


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
    scoreboard, board = sport.scoreboard, sport.scoreboard.initial

    def scored(board: Board, change: Change, play: Play) -> Board:
        after, is_possible = recorded_outcome(scoreboard, change, board, play)
        if not is_possible:
            reason = f"no '{change.name}' of the rules has {_spell(play.numbers or {})}"
            disagreements.append(Disagreement(play.line, reason))
        return after

    def compare(state: State, claim: Mapping[str, Value], place: str, line: int) -> State:
        wrong = {name: value for name, value in claim.items() if sport.value(state, name) != value}
        if wrong:
            ours = _spell({name: sport.value(state, name) for name in wrong})
            reason = f"{place}, the record has {_spell(wrong)} and the rules give {ours}"
            disagreements.append(Disagreement(line, reason))
        possible = {n: value for n, value in wrong.items() if value in sport.domains.get(n, ())}
        return sport.state(state, **possible) if possible else state

    for play in record.plays:
        reached, state = state, compare(state, play.before, f"before '{play.event}'", play.line)
        if reached != state:
            board = next(scoreboard.outcomes(Change(None, reached, state), board))[0]
        after = sport.step(state, play.event)
        if after is None:
            reason = f"the rules do not allow '{play.event}' at {sport.spell(state)}"
            disagreements.append(Disagreement(play.line, reason))
            after = sport.step(state, sport.events[play.event].coarse) or state
        board = scored(board, Change(sport.finest(state, play.event), state, after), play)
        state = compare(after, play.after, f"after '{play.event}'", play.line)
        steps.append(ReplayStep(play, state, play.thrown and sport.events[play.event].pitch, board))
        for move in (each for each in play.moves if each.event in scoreboard.rules.moves):
            board = scored(board, Change(move.event, state, state, is_move=True), move)
            steps.append(ReplayStep(move, state, False, board, is_move=True))
    return Replay(tuple(steps), tuple(disagreements))


def recorded_outcome(
    scoreboard: Scoreboard, change: Change, board: Board, play: Play
) -> tuple[Board, bool]:
    """The board after a play with the record's numbers, and whether the rules allow those.

    Where the record has none, the likeliest are taken.
    """
    names = list(scoreboard.rules.numbers)
    given = {name: value for name, value in (play.numbers or {}).items() if name in names}
    if not (given or change.is_move or scoreboard.is_played(change.name or "")):
        return scoreboard.at_rest(board), True
    # A record may not know what kind of out it was, or name one that went otherwise than most.
    for each in (change, change._replace(name=scoreboard.coarse(change))):
        for numbers, _ in scoreboard.draws(each, board):
            if given.items() <= dict(zip(names, numbers, strict=True)).items():
                return scoreboard.result(change, board, numbers), True
    if not given:
        return next(scoreboard.outcomes(change._replace(name=None, is_move=False), board))[0], True
    return scoreboard.result(change, board, tuple(given.get(name, 0) for name in names)), False


def _check_sport(sport: Sport, record: GameRecord) -> None:
    for play in record.plays:
        missing = [f"event '{play.event}'"] if play.event not in sport.events else []
        missing += [f"variable '{n}'" for n in (*play.before, *play.after) if n not in sport.scope]
        if missing:
            cause = f"the rules of {sport.name} have no {missing[0]}, which this record needs."
            raise InputError(f"{cause} Choose its sport with --sport.", record.path, play.line)


def _spell(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{name} {value}" for name, value in values.items())
