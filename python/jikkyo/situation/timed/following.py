"""Following a game by the timed model, and reporting it by row."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from jikkyo.base.arrays import Float32, Int32
from jikkyo.base.resources import resource
from jikkyo.formats.documents import read_json
from jikkyo.formats.roster import Player
from jikkyo.situation.entries import Report, TimedText, TimelineBuilder
from jikkyo.situation.search import MID_GAME
from jikkyo.situation.timed.clock import Clock, read_clock
from jikkyo.situation.timed.graph import PAUSE, GameGraph, Move, graph_for
from jikkyo.situation.timed.mentions import (
    CUE,
    LIKE,
    Mention,
    clock_mentions,
    find_mentions,
    word_mentions,
)
from jikkyo.situation.timed.paths import best_path
from jikkyo.situation.timed.sweeps import ENTER, HOLD, sweep
from jikkyo.situation.timed.weights import Layout, TimedWeights
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry

_BEAM, _OPENING_BEAM, _OPENING_TICKS = 1e-5, 3e-8, 60  # wide while the game may be anywhere
_BREAK, _NEARBY = 20.0, 15  # the worth of a break that is right, to within so many ticks
_NAT = 0.01  # its worth beside a row that is right
_QUIET_ROW, _VARIABLE, _PLAYER = 0.05, 0.05, 0.05  # for a tick; a row with a pitch is worth 1
_CALL = (-2.0, 4.0)  # ticks from an event within which words may be its call


@cache
def built_in_weights(sport_name: str, language: str) -> TimedWeights | None:
    folder = resource("conf", "fitted")
    path = next((p for p in folder.iterdir() if p.name == f"{sport_name}-{language}.json"), None)
    return TimedWeights.model_validate(read_json(path)["timed"]) if path else None


def follow_by_time(
    sport: Sport,
    language: str,
    weights: TimedWeights,
    lines: Sequence[TimedText],
    roster: Sequence[Player],
) -> list[Entry]:
    graph = graph_for(sport, roster)
    clock = read_clock(lines, graph.pace.seconds)
    said, known = find_mentions(sport, language, clock, roster), weights.features
    # A sign that was never fitted still has the weights that all signs share.
    mentions = [*said, *clock_mentions(clock)]
    mentions += (each for each in word_mentions(clock) if each.evidence.feature in known)
    layout = Layout(graph, (each.evidence for each in mentions))
    potentials = layout.potentials(
        layout.vector(weights), layout.place(mentions), range(clock.ticks)
    )
    beams = np.full(clock.ticks, _BEAM)
    beams[:_OPENING_TICKS] = np.geomspace(_OPENING_BEAM, _BEAM, _OPENING_TICKS)[: clock.ticks]
    start = graph.openings(MID_GAME)
    swept, counts = sweep(graph.network, *potentials, start, np.ones(len(start)), beams)
    del potentials
    same = _same(graph, sport.scored)
    rightness = counts.potentials[clock.last_ticks, HOLD, : len(same)] @ same
    rewards = _rewards(graph, clock, counts.potentials), _break_rewards(graph, counts.potentials)
    nodes, edges = best_path(graph.network, swept, *rewards, _NAT)
    reports = _reports(graph, clock, said, nodes, edges, rightness)
    return TimelineBuilder(sport, graph.kept).entries(lines, reports)


def _same(graph: GameGraph, names: Iterable[str]) -> Float32:
    """Whether each two situations agree in these variables."""
    kept = frozenset(names)
    views = [graph.sport.project(each.state, kept) for each in graph.situations]
    numbers = {view: number for number, view in enumerate(views)}
    classes = np.array([numbers[view] for view in views])
    return np.asarray(classes[:, None] == classes, np.float32)


def _rewards(graph: GameGraph, clock: Clock, used: Float32) -> Float32:
    """The chance of being right: above all, in the scored variables after a row with a pitch."""
    size, scored = len(graph.situations), _same(graph, graph.sport.scored)
    parts = sum(_same(graph, [name]) for name in graph.kept.intersection(graph.sport.shown))
    rewards = _PLAYER * used[:, HOLD]
    rewards[:, size:] = (rewards[:, size::2] + rewards[:, size + 1 :: 2]).repeat(2, axis=1)
    rewards[:, :size] = used[:, HOLD, :size] @ (_QUIET_ROW * scored + _VARIABLE * parts / 4)
    ends = np.unique(clock.last_ticks)
    entered = np.add.reduceat(used[:, ENTER, :size], np.append(0, ends[:-1] + 1))
    rewards[ends, :size] += np.minimum(entered, used[ends, HOLD, :size]) @ scored
    return rewards


def _break_rewards(graph: GameGraph, used: Float32) -> Float32:
    """For entering each situation. A break too many or too few puts every later tally out."""
    in_pause = graph.traits[PAUSE]
    so_far = np.cumsum(used[:, ENTER, : len(in_pause)] @ in_pause)
    ticks = np.arange(len(so_far))
    later, earlier = (so_far[(ticks + n).clip(0, ticks[-1])] for n in (_NEARBY, -_NEARBY))
    return np.outer(_BREAK * (np.minimum(later - earlier, 0.5) - 0.5), in_pause).astype(np.float32)


def _reports(
    graph: GameGraph,
    clock: Clock,
    mentions: Sequence[Mention],
    nodes: Int32,
    edges: Int32,
    rightness: Float32,
) -> Iterable[Report]:
    situations = nodes // graph.lanes
    telling = sorted((m for m in mentions if m.evidence.events or m.evidence.claim), key=_time)

    def between(start: float, end: float) -> Sequence[Mention]:
        return telling[
            bisect_left(telling, start, key=_time) : bisect_left(telling, end, key=_time)
        ]

    first = 0
    for row, last in enumerate(clock.last_ticks):
        ticks = first + np.flatnonzero(edges[first : last + 1] >= 0)
        moves = [graph.moves[graph.network.move[edges[tick]]] for tick in ticks]
        calls = [
            _call(graph, move, between(tick + _CALL[0], tick + _CALL[1]))
            for move, tick in zip(moves, ticks, strict=True)
        ]
        yield Report(
            graph.situations[situations[first]].state,
            tuple(call or move.outcome for call, move in zip(calls, moves, strict=True)),
            tuple(call is not None for call in calls),
            _tallies(
                graph, between(clock.starts[row], clock.ends[row]), situations[first : last + 2]
            ),
            min(float(rightness[row, situations[last + 1]]), 1.0),
        )
        first = last + 1


def _call(graph: GameGraph, move: Move, near: Sequence[Mention]) -> str | None:
    """The finest name that the words give a move, or None if they tell nothing of it."""
    sport, name = graph.sport, None
    for evidence in (each.evidence for each in near if not each.evidence.feature.startswith(LIKE)):
        for event in evidence.events:
            if graph.outcome_of(event) == move.outcome and name in (None, move.outcome):
                name = event
            elif sport.describes(event, move.outcome):
                name = name or move.outcome
    return name


def _tallies(graph: GameGraph, near: Sequence[Mention], situations: Int32) -> Bindings:
    """What signs say of the tallies, where the rest of what they say is so."""
    sport, found = graph.sport, []
    for evidence in (each.evidence for each in near if not each.evidence.feature.startswith(CUE)):
        known = [each for each in evidence.claim if graph.knows(each[0])]
        if any(sport.holds(known, graph.situations[each].state) for each in situations):
            found += [each for each in evidence.claim if each[0] in sport.tallies]
    return tuple(found)


def _time(mention: Mention) -> float:
    return mention.time
