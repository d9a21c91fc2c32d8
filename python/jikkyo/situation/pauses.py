"""Long silences, as evidence of a break in play."""

import heapq
import math
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.settings import Settings
from jikkyo.situation.space import Space
from jikkyo.sport.rules import Sport

Probability = Annotated[float, Field(gt=0, lt=1)]

_FEWEST_BREAKS = 3  # from which the length of a break is estimated
_WIDEST_SEARCH = 500  # states that are tried on the way to a break


class Pause(Settings):
    seconds: float = Field(gt=0)
    trust: Probability = 0.8  # that a silence this long is a break


class Route(NamedTuple):
    """Events that lead to the state `end`, and minus the log of their chance by the rules."""

    cost: float
    events: tuple[str, ...]
    end: int


def route_to_break(space: Space, state: int) -> Route:
    """The likeliest way from a state to a break in play. It is empty if there is none near."""
    rules = space.sport.rules.pause
    queue, seen = [Route(0.0, (), state)], set[int]()
    while rules and queue and len(seen) < _WIDEST_SEARCH:
        cost, events, end = route = heapq.heappop(queue)
        if space.sport.holds(tuple(rules.state.items()), space.states[end]):
            return route
        if end not in seen:
            seen.add(end)
            for event, chance in space.chances(end).items():
                onward = Route(cost - math.log(chance), (*events, event), space.step(end, event))
                heapq.heappush(queue, onward)
    return Route(0.0, (), state)


def first_pause(sport: Sport) -> Pause | None:
    return Pause(seconds=sport.rules.pause.seconds) if sport.rules.pause else None


def pause_ratios(space: Space, pause: Pause | None, gap: float | None, states: Int64) -> Float64:
    """P(this silence | state) / P(this silence)."""
    rules = space.sport.rules.pause
    if pause is None or rules is None or gap is None or gap < pause.seconds:
        return np.ones(len(states))
    claim = tuple(rules.state.items())
    return 1 - pause.trust + pause.trust * space.holds(claim, states) / space.frequency(claim)


def fit_pause(space: Space, prior: Pause | None, gaps: Sequence[tuple[float, int]]) -> Pause | None:
    """From (seconds, state) of each silence: the length that best tells breaks, by F1."""
    rules = space.sport.rules.pause
    if prior is None or rules is None or not gaps:
        return prior
    seconds, states = (np.array(column) for column in zip(*gaps, strict=True))
    in_break = space.holds(tuple(rules.state.items()), states)
    breaks = np.count_nonzero(in_break[1:] & ~in_break[:-1])
    order = np.argsort(-seconds, kind="stable")
    seconds, hits = seconds[order], np.cumsum(in_break[order])
    threshold = prior.seconds
    cuts = np.flatnonzero(seconds[:-1] > np.maximum(seconds[1:], 0))
    if breaks >= _FEWEST_BREAKS and len(cuts):
        scores = 2 * np.minimum(hits[cuts], breaks) / (breaks + cuts + 1)
        if scores.max() > 0.6:
            cut = cuts[scores.argmax()]
            threshold = float(seconds[cut] + max(seconds[cut + 1], 0)) / 2
    long = np.count_nonzero(seconds >= threshold)
    right = hits[long - 1] if long else 0
    return Pause(seconds=threshold, trust=min((right + prior.trust) / (long + 1), 0.99))
