"""Tagged games as examples to learn from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from jikkyo.formats.games import Game
from jikkyo.formats.tagged import marked_openings
from jikkyo.sport.reference import follow
from jikkyo.sport.rules import Sport, State


@dataclass(frozen=True)
class Example:
    text: str
    outcomes: tuple[str, ...]
    states: tuple[State, ...]  # before the first outcome, and after each
    excited: bool
    gap: float | None  # None at the start of a game
    openings: tuple[str | None, ...] = ()  # if any is marked, the text up to each outcome's word


def examples(sport: Sport, games: Sequence[Game]) -> Iterator[Example]:
    for game in games:
        befores = follow(sport, game.lead_in + game.rows, game.path)[len(game.lead_in) :]
        last: float | None = None
        for row, state in zip(game.rows, befores, strict=False):
            states, outcomes = [state], []
            for event in row.events:
                outcomes.append(sport.outcome(states[-1], event))
                states.append(sport.apply(states[-1], event))
            gap = None if last is None else row.start - last
            openings = tuple(marked_openings(row.text, row.marks))
            is_excited = row.emotion == "excited"
            yield Example(row.text, tuple(outcomes), tuple(states), is_excited, gap, openings)
            last = row.end
