"""Tagged games as examples to learn from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from jikkyo.formats.games import Game
from jikkyo.sport.reference import follow
from jikkyo.sport.rules import Sport, State


@dataclass(frozen=True)
class Example:
    text: str
    outcomes: tuple[str, ...]
    states: tuple[State, ...]  # before the first outcome, and after each
    excited: bool
    gap: float | None  # None at the start of a game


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
            yield Example(row.text, tuple(outcomes), tuple(states), row.emotion == "excited", gap)
            last = row.end
