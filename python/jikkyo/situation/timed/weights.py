"""The timed model's weights, which are linear in the log of a path's weight.

A mention at time u adds curve(t - u) to each path that enters, leaves or holds a trait at tick t.
The curve is a sum of Gaussian bumps, so a call may come a little before its pitch or long after it,
and "the 2-1" is a count that is about to be left. Other weights give each trait its durations, and
its odds of each outcome.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float32, Float64, Int64
from jikkyo.base.kernels import vector_kernel
from jikkyo.base.settings import Settings
from jikkyo.situation.cycle.classifier import Weight
from jikkyo.situation.timed.clock import TICKS_A_PITCH
from jikkyo.situation.timed.graph import ANY, NEW_TURN, OPENING, PAUSE, GameGraph
from jikkyo.situation.timed.mentions import CLOCK, CUE, LIKE, WORD, Evidence, Mention
from jikkyo.situation.timed.sweeps import ENTER, HOLD, LEAVE, Counts

_ROLES = {ENTER: "enter", LEAVE: "leave", HOLD: "hold"}
_LAGS = np.arange(-14, 13)  # ticks from a mention to what it tells of
_BUMPS = ((-9, 3.2), (-4.4, 1.8), (-2, 1), (-0.6, 0.8), (0.8, 0.8), (2.4, 1.2), (6, 2.8))
_CURVES = np.array(
    [np.exp(-0.5 * ((_LAGS - lag) / width) ** 2) for lag, width in _BUMPS]
    + [1.5 * np.exp(-0.5 * ((_LAGS + 0.6) / 1.8) ** 2)],  # the shape that most evidence has
    np.float32,
)
_STAYS = np.arange(1, 17)  # ticks; the last stands for all longer stays
_KNOTS = np.log([1.6, 2.8, 3.6, 4.4, 5.4, 6.6, 8.2, 10, 12.4, 15, 16])
_HATS = np.array([np.interp(np.log(_STAYS), _KNOTS, row) for row in np.eye(len(_KNOTS))])
_NEW_TURN_STAY, _STAY_SPREAD = 1.8, 0.35  # before any fitting: in pitches, and of the log
_ODD_STAY, _LONG_STAY, _BREAK = 0.0003, 0.02, 100.0  # beside those: any stay, a long one, a break
_LARGEST = 25.0  # log potential
_NEIGHBOURS = (-2, -1, 0, 1, 2)  # places from the player named to the one whose turn it is

# The penalty on each kind of weight is this times half its square. Set by cross-validation.
_SHARED, _OWN, _NAME, _TRAIT, _WORD, _DURATION, _ODDS = 1.0, 5.0, 6.0, 16.0, 60.0, 2.0, 4.0
_HELD = 6.0  # times _TRAIT, for what a feature says of a state as such

_Curve = Annotated[tuple[Weight, ...], Field(min_length=len(_CURVES), max_length=len(_CURVES))]
_Stays = Annotated[tuple[Weight, ...], Field(min_length=len(_HATS), max_length=len(_HATS))]


class TimedWeights(Settings):
    """By name, so that they outlast changes to the rules. What is not named weighs nothing."""

    curves: dict[str, _Curve] = Field(default_factory=dict)  # "feature: role trait"
    durations: dict[str, _Stays] = Field(default_factory=dict)  # by trait
    odds: dict[str, tuple[Weight]] = Field(default_factory=dict)  # "outcome: trait"

    @property
    def features(self) -> set[str]:
        return {name.rpartition(": ")[0] for name in self.curves}


class Potentials(NamedTuple):
    ticks: Float32
    moves: Float64
    durations: Float64


class _Slot(NamedTuple):
    """One curve of a feature, and the trait that it acts on."""

    curve: str
    penalty: float
    role: int
    trait: Hashable
    columns: Callable[[], Float32]


@dataclass(frozen=True)
class Placed:
    """A game's mentions, shared out among ticks and in their order."""

    ticks: Int64
    kinds: Int64
    values: Float32


class Layout:
    """Weights as one vector, for a graph and the kinds of evidence that some games have."""

    def __init__(self, graph: GameGraph, evidence: Iterable[Evidence]) -> None:
        self._graph = graph
        self._kinds = {each: number for number, each in enumerate(dict.fromkeys(evidence))}
        groups = [list(self._slots(each)) for each in self._kinds]
        slots = [slot for group in groups for slot in group]
        curves = {slot.curve: slot.penalty for slot in slots}
        channels = {(slot.role, slot.trait): slot.columns for slot in slots}
        curve_of, channel_of = ({key: n for n, key in enumerate(d)} for d in (curves, channels))
        self._links = (
            np.cumsum([0, *map(len, groups)]),
            np.array([curve_of[slot.curve] for slot in slots]),
            np.array([channel_of[slot.role, slot.trait] for slot in slots]),
        )
        self._roles = np.array([role for role, _ in channels])
        self._members = np.array([columns() for columns in channels.values()])
        self._members[self._roles == HOLD] /= TICKS_A_PITCH
        self._traits = np.array(list(graph.traits.values()), float).T
        self._sources = np.array([move.source for move in graph.moves])
        self._outcomes = np.array([graph.outcomes.index(move.outcome) for move in graph.moves])
        self._first_moves, self._first_durations = _first_guesses(graph)
        odds = [f"{outcome}: {trait}" for outcome in graph.outcomes for trait in graph.traits]
        self._tables = {  # names, and the weights that each has
            "curves": (list(curves), len(_CURVES)),
            "durations": (list(graph.traits), len(_HATS)),
            "odds": (odds, 1),
        }
        self.penalties = np.concatenate(
            [
                np.repeat(list(curves.values()), len(_CURVES)),
                np.full(len(graph.traits) * len(_HATS), _DURATION),
                np.full(len(odds), _ODDS),
            ]
        )

    def vector(self, weights: TimedWeights) -> Float64:
        rows = (
            getattr(weights, table).get(name, (0.0,) * width)
            for table, (names, width) in self._tables.items()
            for name in names
        )
        return np.array([weight for row in rows for weight in row])

    def named(self, vector: Float64, others: TimedWeights, least: float) -> TimedWeights:
        """`others` with the rows of `vector` put in, less those with nothing above `least`."""
        tables = {}
        for (table, (names, _)), rows in zip(
            self._tables.items(), self._split(vector), strict=True
        ):
            merged = getattr(others, table) | dict(zip(names, rows.round(2).tolist(), strict=True))
            tables[table] = {n: row for n, row in merged.items() if max(map(abs, row)) > least}
        return TimedWeights(**tables)

    def place(self, mentions: Iterable[Mention]) -> Placed:
        """A mention is spread over three times, and each of those over its two nearest ticks."""
        known = [each for each in mentions if each.evidence in self._kinds]
        kinds = np.array([self._kinds[each.evidence] for each in known])
        time, spread, value = np.array([each[1:] for each in known]).T
        times = (time + np.outer([-1.2, 0, 1.2], spread) - 0.5).clip(0)
        below, part = np.divmod(times, 1)
        cells = np.stack([below, below + 1]).astype(int) * len(self._kinds) + kinds
        cells, index = np.unique(cells.ravel(), return_inverse=True)
        values = np.bincount(index, (np.stack([1 - part, part]) * value / 3).ravel())
        ticks, kinds = np.divmod(cells[values != 0], len(self._kinds))
        return Placed(ticks, kinds, values[values != 0].astype(np.float32))

    def potentials(self, vector: Float64, game: Placed, ticks: range) -> Potentials:
        curves, durations, odds = self._split(vector)
        scores, inside = self._channels(ticks)
        _add_curves(*_near(game, ticks), *self._links, curves.astype(np.float32) @ _CURVES, scores)
        logs = np.empty((len(ticks), len(_ROLES), self._graph.columns), np.float32)
        for role in _ROLES:
            logs[:, role] = (
                scores[self._roles == role, inside].T @ self._members[self._roles == role]
            )
        odds = self._traits @ odds.reshape(-1, len(self._graph.traits)).T
        return Potentials(
            np.exp(logs.clip(-_LARGEST, _LARGEST, out=logs), out=logs),
            self._first_moves * np.exp(odds[self._sources, self._outcomes]),
            self._first_durations * np.exp(self._traits @ durations @ _HATS),
        )

    def gradient(self, counts: Counts, game: Placed, ticks: range) -> Float64:
        """Of the log weight of paths that have these counts."""
        scores, inside = self._channels(ticks)
        for role in _ROLES:
            members = self._members[self._roles == role]
            scores[self._roles == role, inside] = members @ counts.potentials[:, role].T
        curves = np.zeros((len(self._tables["curves"][0]), len(_LAGS)), np.float32)
        _collect_curves(*_near(game, ticks), *self._links, curves, scores)
        moves = np.zeros((len(self._graph.outcomes), len(self._traits)))
        moves[self._outcomes, self._sources] = counts.moves
        parts = (
            curves @ _CURVES.T,
            self._traits.T @ counts.durations @ _HATS.T,
            moves @ self._traits,
        )
        return np.concatenate([part.ravel() for part in parts])

    def _split(self, vector: Float64) -> Iterator[Float64]:
        for names, width in self._tables.values():
            part, vector = np.split(vector, [len(names) * width])
            yield part.reshape(-1, width)

    def _channels(self, ticks: range) -> tuple[Float32, slice]:
        """Room for each channel's scores, with margins for the curves, and where `ticks` lie."""
        scores = np.zeros((len(self._roles), len(ticks) + 2 * len(_LAGS)), np.float32)
        return scores, slice(len(_LAGS), len(_LAGS) + len(ticks))

    def _slots(self, evidence: Evidence) -> Iterator[_Slot]:
        graph, feature = self._graph, evidence.feature
        if evidence.player:
            yield from self._name_slots(feature, *evidence.player)
            return
        for role, trait in graph.telling:
            penalty = (_WORD if feature.startswith(WORD) else _TRAIT) * (
                _HELD if role == HOLD else 1
            )
            if feature.startswith(CLOCK) and trait in (PAUSE, OPENING):
                penalty = _SHARED
            yield self._trait_slot(f"{feature}: {_ROLES[role]} {trait}", penalty, role, trait)
        # Signs also share weights, which a rare one has to rely on.
        is_sign = not feature.startswith((CUE, LIKE))
        if claim := tuple(each for each in evidence.claim if graph.knows(each[0])):
            shared = {"claim of " + " ".join(name for name, _ in claim): _SHARED} if is_sign else {}
            for owner, penalty in ({feature: _OWN} | shared).items():
                for role, verb in _ROLES.items():
                    yield _Slot(
                        f"{owner}: {verb} its claim",
                        *(penalty, role, claim),
                        lambda: graph.of_situations(graph.holds(claim)),
                    )
        for outcome in dict.fromkeys(map(graph.outcome_of, evidence.events)):
            for owner, penalty in (
                {feature: _OWN} | ({"call": _SHARED} if is_sign else {})
            ).items():
                yield self._trait_slot(
                    f"{owner}: enter its event", penalty, ENTER, f"after {outcome}"
                )

    def _trait_slot(self, curve: str, penalty: float, role: int, trait: str) -> _Slot:
        graph = self._graph
        marked = graph.traits.get(trait, ~graph.traits[ANY])
        return _Slot(curve, penalty, role, trait, lambda: graph.of_situations(marked))

    def _name_slots(self, feature: str, side: int, place: int | None) -> Iterator[_Slot]:
        """A name tells whose turn it is, or which side is up, or that the other makes a play."""
        graph = self._graph
        penalty = _SHARED if feature == "name" else _NAME
        owner = f"{feature}, {'reserve' if place is None else 'starter'}"

        def of_side(trait: str, is_up: bool) -> Callable[[], Float32]:
            return lambda: graph.of_situations(
                graph.traits[trait] & ((graph.side == side) == is_up)
            )

        def of_player(offset: int, only_new: bool) -> Callable[[], Float32]:
            return lambda: graph.of_player(side, offset, only_new=only_new)

        yield _Slot(f"{owner}: hold own side", 3 * penalty, HOLD, side, of_side(ANY, True))
        for trait in (ANY, *(f"after {outcome}" for outcome in graph.turn_endings)):
            curve = f"{owner}: enter other side {trait}"
            yield _Slot(curve, 5 * penalty, ENTER, (side, trait), of_side(trait, False))
        if place is None or graph.places == 1:
            return
        for offset in _NEIGHBOURS:
            roles = [(HOLD, False), (ENTER, True)] + [(ENTER, False), (LEAVE, True)] * (offset == 0)
            for role, only_new in roles:
                yield _Slot(
                    f"{feature}: {_ROLES[role]} {NEW_TURN if only_new else 'turn'} {offset:+}",
                    penalty * (3 if offset else 1),
                    role,
                    (side, (place + offset) % graph.places, only_new),
                    of_player(place + offset, only_new),
                )


def _first_guesses(graph: GameGraph) -> tuple[Float64, Float64]:
    """The rules' shares, and log-normal stays. A break in play is long."""
    events = graph.sport.events
    total = sum(events[name].share for name in graph.sport.coarse_events)
    shares = np.array([events[events[move.outcome].coarse].share for move in graph.moves])
    usual = TICKS_A_PITCH * np.where(graph.traits[NEW_TURN], _NEW_TURN_STAY, 1.0)
    stays = np.exp(-0.5 * (np.log(_STAYS / usual[:, None]) / _STAY_SPREAD) ** 2) / _STAYS
    stays = stays / stays.sum(1, keepdims=True) + _ODD_STAY
    stays[:, -1] += (
        _LONG_STAY * np.where(graph.traits[NEW_TURN], 5, 1) + _BREAK * graph.traits[PAUSE]
    )
    return shares / total, stays / stays.sum(1, keepdims=True)


def _near(game: Placed, ticks: range) -> tuple[Int64, Int64, Float32]:
    """The mentions that reach `ticks`, each with the place in the scores where its curve begins."""
    first, stop = np.searchsorted(game.ticks, [ticks.start - _LAGS[-1], ticks.stop - _LAGS[0]])
    places = game.ticks[first:stop] + _LAGS[0] - ticks.start + len(_LAGS)
    return places, game.kinds[first:stop], game.values[first:stop]


@vector_kernel
def _add_curves(
    places: Int64,
    kinds: Int64,
    values: Float32,
    first: Int64,
    curve: Int64,
    channel: Int64,
    curves: Float32,
    scores: Float32,
) -> None:
    for n in range(len(places)):
        for slot in range(first[kinds[n]], first[kinds[n] + 1]):
            source, target = curves[curve[slot]], scores[channel[slot], places[n] :]
            for lag in range(len(source)):
                target[lag] += values[n] * source[lag]


@vector_kernel
def _collect_curves(
    places: Int64,
    kinds: Int64,
    values: Float32,
    first: Int64,
    curve: Int64,
    channel: Int64,
    curves: Float32,
    scores: Float32,
) -> None:
    """The transpose of `_add_curves`."""
    for n in range(len(places)):
        for slot in range(first[kinds[n]], first[kinds[n] + 1]):
            target, source = curves[curve[slot]], scores[channel[slot], places[n] :]
            for lag in range(len(target)):
                target[lag] += values[n] * source[lag]
