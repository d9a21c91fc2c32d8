"""Fitting the timed model to tagged games, as a conditional random field.

The tags give each row's events, and not their times. So the objective is the log weight of all the
paths that put those events in those rows, less that of all paths (Lafferty, McCallum and Pereira
2001, with the durations of Sarawagi and Cohen 2004). It is climbed a few minutes of play at a time.
"""

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jikkyo.base.arrays import Float64, Int64
from jikkyo.formats.games import Game
from jikkyo.formats.roster import Player, read_roster
from jikkyo.situation.entries import TimedText
from jikkyo.situation.timed.clock import Clock, read_clock
from jikkyo.situation.timed.graph import GameGraph, graph_for
from jikkyo.situation.timed.mentions import (
    WORD,
    Mention,
    clock_mentions,
    find_mentions,
    word_mentions,
)
from jikkyo.situation.timed.sweeps import Counts, Network, sweep
from jikkyo.situation.timed.weights import Layout, Placed, TimedWeights
from jikkyo.sport.reference import follow
from jikkyo.sport.rules import Sport

_EPOCHS, _AVERAGED, _STEP = 5, 2, 0.2
_PIECE = 180  # ticks
_BEAM = 3e-4
_ASTRAY, _DECOY = np.array([-16, -8, -4, 4, 8, 16]), 0.3  # events from the true start; a weight
_FEWEST, _FEWEST_USES = 6, 15  # mentions of a feature, and of a word, for it to have weights
_UNBROKEN = 0.2  # the share of pieces that are learnt again as if adverts filled the silences
_SMALLEST = 0.025  # a row of weights that has none larger is dropped


@dataclass(frozen=True)
class _Tagged:
    mentions: list[Mention]
    ticks: int
    nodes: Int64  # before the first event, and after each
    edges: Int64
    windows: Int64  # (events, 2): the first tick of each, and the one after its last
    share: float  # of its pieces that are used


def learn_timed(
    sport: Sport,
    language: str,
    games: Sequence[Game],
    prior: TimedWeights,
    seed: int = 0,
    *,
    words: bool = True,
) -> TimedWeights:
    """Weights are drawn towards `prior`. With `words`, any word may become a feature."""
    rosters = [read_roster(game.roster) if game.roster else [] for game in games]
    graph = graph_for(sport, [player for roster in rosters for player in roster])
    tagged = [
        each
        for game, roster in zip(games, rosters, strict=True)
        for each in _versions(graph, language, game, roster, words)
    ]
    features = prior.features | _frequent(tagged)
    evidence = (m.evidence for each in tagged for m in each.mentions)
    layout = Layout(graph, (each for each in evidence if each.feature in features))
    placed = [layout.place(each.mentions) for each in tagged]
    vector = _climb(graph, layout, list(zip(tagged, placed, strict=True)), prior, seed)
    return layout.named(vector, prior, _SMALLEST)


def _frequent(games: Sequence[_Tagged]) -> set[str]:
    counts: dict[str, float] = defaultdict(float)
    for game in games:
        for mention in game.mentions:
            counts[mention.evidence.feature] += game.share
    return {
        name
        for name, n in counts.items()
        if n >= (_FEWEST_USES if name.startswith(WORD) else _FEWEST)
    }


def _versions(
    graph: GameGraph, language: str, game: Game, roster: Sequence[Player], words: bool
) -> Iterator[_Tagged]:
    """The game as it is, and as it would be if adverts filled its silences."""
    nodes, edges, rows = _true_path(graph, game)
    lines = [TimedText(row.text, row.start, row.end) for row in game.rows]
    clock = read_clock(lines, graph.pace.seconds)
    said = find_mentions(graph.sport, language, clock, roster)
    said += word_mentions(clock) if words else ()
    for share, is_filled in ((1.0, False), (_UNBROKEN, True)):
        mentions = [*said, *clock_mentions(clock, is_filled=is_filled)]
        yield _Tagged(mentions, clock.ticks, nodes, edges, _windows(clock, rows), share)


def _true_path(graph: GameGraph, game: Game) -> tuple[Int64, Int64, Int64]:
    """The nodes and edges of the tags, and each event's row."""
    sport = graph.sport
    node = graph.node_of(follow(sport, game.lead_in + game.rows, game.path)[0])
    nodes, edges, rows = [node], [], []
    for number, row in enumerate(game.lead_in + game.rows, -len(game.lead_in)):
        for event in row.events:
            edge = graph.follow(node, event)
            node = int(graph.network.target[edge])
            nodes.append(node)
            edges.append(edge)
            rows.append(number)
    early = sum(number < 0 for number in rows)
    return np.array(nodes[early:]), np.array(edges[early:], int), np.array(rows[early:], int)


def _windows(clock: Clock, rows: Int64) -> Int64:
    """An event lies in its row or the gap before it. A crowded row's events run on, a tick each."""
    stops = np.append(0, clock.last_ticks + 1)
    order = np.arange(len(rows))
    earliest = np.maximum.accumulate(stops[rows] - order) + order
    return np.column_stack([stops[rows], np.maximum(stops[rows + 1], earliest + 1)])


def _pieces(game: _Tagged, generator: np.random.Generator) -> Iterator[tuple[range, range]]:
    """Ticks and events, cut where no event is in doubt."""
    cuts, due = [(0, 0)], _PIECE * generator.uniform(0.5, 1.5)
    for event, (before, after) in enumerate(pairwise(game.windows.tolist()), 1):
        if before[1] <= after[0] and (tick := (before[1] + after[0]) // 2) >= due:
            cuts.append((tick, event))
            due = tick + _PIECE
    cuts.append((int(game.windows[:, 1].max(initial=game.ticks)), len(game.windows)))
    for (start, first), (stop, last) in pairwise(cuts):
        if generator.random() < game.share:
            yield range(start, stop), range(first, last)


def _climb(
    graph: GameGraph,
    layout: Layout,
    games: Sequence[tuple[_Tagged, Placed]],
    prior: TimedWeights,
    seed: int,
) -> Float64:
    """Stochastic steps, each weight's scaled by its curvature as the squared gradients show it."""
    generator, centre = np.random.default_rng(seed), layout.vector(prior)
    vector, curvature, total = centre.copy(), np.zeros(len(centre)), np.zeros(len(centre))
    steps = averaged = 0
    for epoch in range(_EPOCHS):
        pieces = [(*game, *piece) for game in games for piece in _pieces(game[0], generator)]
        for index in generator.permutation(size := len(pieces)):
            slope = _slope(graph, layout, vector, *pieces[index])
            steps += 1
            curvature += (size * slope**2 - curvature) / min(steps, size)
            scale = curvature * min(0.2 + 2 * steps / size, 1) + layout.penalties + 0.5
            vector += _STEP * (slope - layout.penalties * (vector - centre) / size) / scale
            if epoch >= _EPOCHS - _AVERAGED:
                total, averaged = total + vector, averaged + 1
    return total / averaged


def _slope(
    graph: GameGraph,
    layout: Layout,
    vector: Float64,
    game: _Tagged,
    placed: Placed,
    ticks: range,
    events: range,
) -> Float64:
    network, potentials = graph.network, layout.potentials(vector, placed, ticks)
    size, nodes = len(events) + 1, game.nodes[events.start : events.stop + 1]
    chain = Network(
        np.arange(size + 1, dtype=np.int32).clip(max=size - 1),
        np.arange(1, size, dtype=np.int32),
        network.move[game.edges[events]],
        network.columns[nodes],
        np.vstack([(0, 0), game.windows[events] - ticks.start]).astype(np.int32),
    )
    ends, start = np.eye(size), np.zeros(len(network.columns))
    # Unless it might have begun astray, a piece would not teach what tells the side or the batter.
    start[game.nodes[(events.start + _ASTRAY).clip(0, len(game.edges))]] = _DECOY
    start[nodes[0]] = 1
    swept, true = sweep(chain, *potentials, ends[0], ends[-1], np.zeros(len(ticks)))
    if not np.isfinite(swept.log_total):  # the tags are too unlikely to be weighed
        return np.zeros(len(vector))
    _, usual = sweep(network, *potentials, start, np.ones(len(start)), np.full(len(ticks), _BEAM))
    return layout.gradient(Counts(*map(operator.sub, true, usual)), placed, ticks)
