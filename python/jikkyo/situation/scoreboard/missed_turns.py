"""Telling the first search of turns that only the batting order shows to have passed.

Where a place is skipped, a line that stands for a whole turn is put in, and the game is followed
again. The first search then decides, from the outs that it still needs, how that turn ended.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from jikkyo.formats.roster import Player
from jikkyo.situation.cycle.steps import BestParameters
from jikkyo.situation.entries import TimedText
from jikkyo.situation.model import SituationModel
from jikkyo.situation.scoreboard.people import Order
from jikkyo.situation.scoreboard.rows import RowReader
from jikkyo.sport.schema import CueRules
from jikkyo.sport.timeline import Entry

_TURN, _STRENGTH = "⏭", 8.0
_MOSTLY_HEARD = 0.25  # with a larger share of inferred events, the turns themselves are guesses


def with_missed_turns(
    model: SituationModel,
    lines: Sequence[TimedText],
    roster: Sequence[Player],
    follow: Callable[[SituationModel, Sequence[TimedText]], list[Entry]],
) -> list[Entry]:
    """`follow` gives an entry for each line."""
    sport, parameters, entries = model.sport, model.parameters, follow(model, lines)
    role = next((name for name, role in sport.scoreboard.rules.roles.items() if role.missed), None)
    told = [entry for entry in entries if entry.events]
    guessed = sum(len(entry.inferred) == len(entry.events) for entry in told)
    is_able = model.settings.hindsight and model.settings.recovery
    if not (role and is_able and isinstance(parameters, BestParameters)):
        return entries
    if guessed > _MOSTLY_HEARD * len(told) or not (
        skipped := _skipped(model, role, entries, roster)
    ):
        return entries
    steps = ((name, sport.step(sport.initial, name)) for name in sport.coarse_events)
    endings = [
        name for name, after in steps if after and sport.scoreboard.ends_turn(role, name, after)
    ]
    cues = (*parameters.cues, CueRules(say=(_TURN,), event=tuple(endings), strength=_STRENGTH))
    padded = []
    for index, line in enumerate(lines):
        padded += [*[TimedText(_TURN, line.start, line.start)] * skipped.get(index, 0), line]
    again = iter(
        follow(replace(model, parameters=parameters.model_copy(update={"cues": cues})), padded)
    )
    entries = []
    for index in range(len(lines)):
        missed = tuple(e for _ in range(skipped.get(index, 0)) for e in next(again).events)
        entry = next(again)
        entries.append(
            replace(entry, events=missed + entry.events, inferred=missed + entry.inferred)
        )
    return entries


def _skipped(
    model: SituationModel, role: str, entries: Sequence[Entry], roster: Sequence[Player]
) -> dict[int, int]:
    """How many turns passed unheard before some of the entries."""
    reader = RowReader(model.sport, model.language, roster)
    order = Order(model.sport.scoreboard, role, reader.names, hindsight=True)
    for entry in entries:
        order.push(reader.read(entry))
    return +order.history()[1]
