"""A sport's rules, unrolled into the graph that the timed model searches.

A situation is the scored variables and the side that is up, with the last event and the traffic,
since those set the pace. A node is a situation in a lane, which is each side's place in its order.
Weights reach nodes through traits: named sets of situations, such as "strikes=2" or "after foul".
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jikkyo.base.arrays import Bools, Float32, Float64, Int32
from jikkyo.base.errors import InputError
from jikkyo.formats.roster import SIDES, Player
from jikkyo.situation.timed.sweeps import ENTER, HOLD, LEAVE, Network
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.expressions import parse_condition
from jikkyo.sport.rules import Sport, State

MOST_TRAFFIC, MOST_SITUATIONS = 2, 3000
ANY, OPENING, NEW_TURN, PAUSE = "any", "opening", "new turn", "pause"  # traits

_COMMON = 0.003  # the share of events from which words may tell of an outcome without naming it


class Situation(NamedTuple):
    state: State
    last: str | None = None  # the outcome that led here; None before the game
    is_new_turn: bool = True
    traffic: int = 0


class Move(NamedTuple):
    source: int
    target: int
    outcome: str
    ends_turn: bool


class GameGraph:
    """Node `situation * lanes + lane` has two columns: its situation's, and that of the player
    who is up. A player has one column for a turn in progress, and the next for a new one.
    """

    def __init__(self, sport: Sport, *, with_order: bool) -> None:
        if sport.rules.pace is None:
            raise InputError(
                f"the rules of {sport.name} give no 'pace' to time plays by.", sport.path
            )
        self.sport, self.pace = sport, sport.rules.pace
        roles = sport.scoreboard.rules.roles
        self._role = next((name for name in roles if roles[name].places), None)
        self._pause = tuple(sport.rules.pause.state.items()) if sport.rules.pause else ()
        names = [*sport.scored, *(name for name, _ in self._pause)]
        if self._role:
            names += parse_condition(str(roles[self._role].home), sport.scope).reads
        self.kept = sport.needed_for(names)
        self.places = roles[self._role].places if self._role and with_order else 1
        self.lanes: int = self.places ** len(SIDES)
        self.situations, self.moves = self._unroll()
        self.columns = len(self.situations) + 2 * len(SIDES) * self.places
        self.side = np.array([self._side(each.state) for each in self.situations])
        self.outcomes = list(dict.fromkeys(move.outcome for move in self.moves))
        endings = {move.outcome for move in self.moves if move.ends_turn}
        self.turn_endings = [name for name in self._common() if name in endings]
        self.traits = self._traits()
        self.telling = self._telling()
        self.network = self._network()

    def holds(self, claim: Bindings) -> Bools:
        """Of each situation."""
        return np.array([self.sport.holds(claim, each.state) for each in self.situations])

    def knows(self, name: str) -> bool:
        return self.sport.scope[name].reads <= self.kept

    def outcome_of(self, event: str) -> str:
        return event if self.sport.events[event].implied else self.sport.events[event].coarse

    def of_situations(self, marked: Bools) -> Float32:
        """A trait as a row over the columns."""
        return np.pad(marked, (0, self.columns - len(marked))).astype(np.float32)

    def of_player(self, side: int, place: int, *, only_new: bool) -> Float32:
        """The trait that it is this player's turn, or that the turn has yet to begin."""
        row = np.zeros(self.columns, np.float32)
        first = len(self.situations) + 2 * (side * self.places + place % self.places)
        row[first + only_new : first + 2] = 1
        return row

    def openings(self, mid_game: float) -> Float64:
        """The chance of each node at the start of a recording."""
        chances = np.full(len(self.network.columns), mid_game / len(self.network.columns))
        chances[: self.lanes] = 0
        chances[0] = 1 - mid_game
        return chances

    def node_of(self, state: State) -> int:
        """The first node that has this state. Both orders are at their first places."""
        states = [each.state for each in self.situations]
        return states.index(self.sport.project(state, self.kept)) * self.lanes

    def follow(self, node: int, event: str) -> int:
        """The edge that an event takes from a node."""
        outcome = self.sport.outcome(self.situations[node // self.lanes].state, event)
        edges = range(self.network.first[node], self.network.first[node + 1])
        return next(e for e in edges if self.moves[self.network.move[e]].outcome == outcome)

    def _unroll(self) -> tuple[list[Situation], list[Move]]:
        sport, role = self.sport, self._role
        situations = [Situation(sport.project(sport.initial, self.kept))]
        numbers, moves = {situations[0]: 0}, []
        for source, (state, _, _, traffic) in enumerate(situations):
            for event in sport.coarse_events:
                if (after := sport.step(state, event)) is None:
                    continue
                outcome = sport.outcome(state, event)
                ends_turn = role is not None and sport.scoreboard.ends_turn(role, event, after)
                load = min(max(traffic + self.pace.traffic.get(outcome, 0), 0), MOST_TRAFFIC)
                reached = Situation(sport.project(after, self.kept), outcome, ends_turn, load)
                if self._is_pause(after):
                    reached = reached._replace(is_new_turn=True, traffic=0)
                if reached not in numbers:
                    numbers[reached] = len(situations)
                    situations.append(reached)
                moves.append(Move(source, numbers[reached], outcome, ends_turn))
            if len(situations) > MOST_SITUATIONS:
                cause = f"the scored variables give over {MOST_SITUATIONS:,} situations to time."
                raise sport.problem(f"{cause} Score fewer, or remove this.", "pace")
        return situations, moves

    def _side(self, state: State) -> int:
        return self.sport.scoreboard.side(self._role, state) if self._role else 0

    def _is_pause(self, state: State) -> bool:
        return bool(self._pause) and self.sport.holds(self._pause, state)

    def _traits(self) -> dict[str, Bools]:
        states, lasts, is_new_turn, traffic = zip(*self.situations, strict=True)
        traits = {
            ANY: np.ones(len(states), np.bool_),
            OPENING: np.array([last is None for last in lasts]),
            PAUSE: np.array([self._is_pause(state) for state in states]),
            NEW_TURN: np.array(is_new_turn),
        }
        traits |= {f"after {name}": np.array(lasts) == name for name in self.outcomes}
        for name in self.sport.scored:
            traits |= {f"{name}={v}": self.holds(((name, v),)) for v in self.sport.domains[name]}
        traits |= {f"traffic>{n}": np.array(traffic) > n for n in range(MOST_TRAFFIC)}
        traits["traffic, new turn"] = traits["traffic>0"] & traits[NEW_TURN]
        return traits

    def _telling(self) -> list[tuple[int, str]]:
        """The roles and traits that any feature may be evidence of, whatever it says."""
        entered = [ANY, NEW_TURN, PAUSE, *(f"after {name}" for name in self._common())]
        held = [OPENING, NEW_TURN, PAUSE, *(f"traffic>{n}" for n in range(MOST_TRAFFIC))]
        held += [f"{n}={self.sport.domains[n][end]}" for n in self.sport.scored for end in (0, -1)]
        roles = ((ENTER, entered), (LEAVE, [NEW_TURN, PAUSE]), (HOLD, held))
        return [(role, trait) for role, traits in roles for trait in traits]

    def _common(self) -> list[str]:
        events = self.sport.events
        least = _COMMON * sum(events[name].share for name in self.sport.coarse_events)
        return [name for name in self.outcomes if events[events[name].coarse].share >= least]

    def _network(self) -> Network:
        lanes, places, size = self.lanes, self.places, len(self.situations) * self.lanes
        away, home = orders = np.array(np.divmod(np.arange(lanes), places))
        turned = np.array(
            [(away + 1) % places * places + home, away * places + (home + 1) % places]
        )
        source, target, _, ends_turn = map(np.array, zip(*self.moves, strict=True))
        lane = np.where(ends_turn[:, None], turned[self.side[source]], np.arange(lanes))
        sources = (source[:, None] * lanes + np.arange(lanes)).ravel()
        order = np.argsort(sources, kind="stable")
        player = self.side[:, None] * places + orders[self.side]
        player = len(self.situations) + 2 * player + self.traits[NEW_TURN][:, None]
        return Network(
            _small(np.searchsorted(sources[order], np.arange(size + 1))),
            _small((target[:, None] * lanes + lane).ravel()[order]),
            _small(order // lanes),
            _small(np.column_stack([np.arange(size) // lanes, player.ravel()])),
            _small(np.tile([0, np.iinfo(np.int32).max], (size, 1))),
        )


def graph_for(sport: Sport, roster: Sequence[Player]) -> GameGraph:
    """The orders are followed only if there are names to tell them by."""
    return _graph(sport, with_order=any(player.side and player.order for player in roster))


_graph = lru_cache(maxsize=4)(GameGraph)


def _small(values: ArrayLike) -> Int32:
    return np.ascontiguousarray(values, np.int32)
