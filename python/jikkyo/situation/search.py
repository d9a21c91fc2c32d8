"""One search over the readings of every utterance and the situations between them.

A situation is a state of the game, the method's own memory, and the emotion. Each utterance adds a
layer for the silence before it, and one for each step of its longest reading.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from jikkyo.base.arrays import Bools, Float64, Int32, Int64
from jikkyo.situation.readings import PathReader, Reading
from jikkyo.situation.settings import Beams
from jikkyo.situation.space import Space
from jikkyo.situation.trellis import Edges, Trellis
from jikkyo.sport.cues.templates import Bindings

MEMORY_BITS = 21  # a method's code is state << MEMORY_BITS | memory

_CODE_BITS = MEMORY_BITS + 23  # with the emotion in the lowest bit; a reading's number goes above
_ACTION_BITS = 14
_CODE_MASK, _ACTION_MASK = (1 << _CODE_BITS) - 1, (1 << _ACTION_BITS) - 1
MID_GAME = 0.1  # the chance that a recording starts in the middle of play
_PLAIN = 0.9  # the posterior probability from which a report stands
_SLACK = 6.0  # what a path outside the beam may yet gain from the words of its utterance


@dataclass(frozen=True)
class UtteranceReadings:
    readings: Sequence[Reading]
    gap: float | None  # seconds since the last utterance ended


class Method(Protocol):
    space: Space

    @property
    def reader(self) -> PathReader: ...

    def steps(self, reading: Reading) -> Sequence[Any]:
        """One at least."""

    def excitement(self, reading: Reading) -> float:
        """The log odds that these words are said in excitement."""

    def wait(self, codes: Int64, room: Float64, gap: float | None) -> Edges:
        """Edges across a silence. One that costs more than its `room` may be left out."""

    def expand(
        self,
        steps: Sequence[Any],
        which: Int64,
        codes: Int64,
        room: Float64,
        gap: float | None,
        first: bool,
    ) -> Edges:
        """Edges from each of `codes` through `steps[which]`. Tag 0 reports nothing."""

    def unheard(self, code: int, tag: int) -> tuple[str, ...]:
        """The events on an edge of `wait`."""

    def reported(self, step: Any, tag: int) -> tuple[str, ...]:
        """The events on an edge of `expand`, by their finest names."""

    def tallies(self, reading: Reading) -> Bindings:
        """What the words say of variables that the search does not follow."""


@dataclass(frozen=True)
class Decision:
    reading: Reading
    codes: tuple[int, ...]  # the method's: before the silence, after it, and after each step
    tags: tuple[int, ...]  # of the edges between them
    excited: bool
    confidence: float  # that the scored variables are right after the utterance
    readings: tuple[tuple[Reading, float], ...] = ()  # all, with their posterior probabilities


class Search:
    """`persistence[before, after]` is P(emotion | the last emotion) / P(emotion)."""

    def __init__(self, method: Method, beams: Beams, persistence: Float64) -> None:
        self.method = method
        self._switch = -np.log(persistence)
        self._utterances: list[tuple[Sequence[Reading], int]] = []
        chances = np.bincount(method.space.typical) * MID_GAME / len(method.space.typical)
        chances[0] += 1 - MID_GAME
        states = np.flatnonzero(chances)
        self.trellis = Trellis(states << (MEMORY_BITS + 1), -np.log(chances[states]), beams)

    def push(self, heard: UtteranceReadings) -> None:
        trellis, readings = self.trellis, heard.readings
        emotions = trellis.codes & 1
        edges = self.method.wait(trellis.codes >> 1, trellis.beam - trellis.best, heard.gap)
        codes = edges.code << 1 | emotions[edges.source]
        trellis.advance(Edges(edges.source, codes, edges.cost, edges.tag))

        steps = [self.method.steps(reading) for reading in readings]
        lengths = np.array([len(each) for each in steps])
        costs = np.array([self._opening_costs(reading) for reading in readings])[
            :, trellis.codes & 1
        ]
        which, source = np.nonzero(
            costs + trellis.best <= (costs + trellis.best).min() + trellis.beam + _SLACK
        )
        cost = costs[which, source]
        emotion = np.array([reading.emotion or 0 for reading in readings])[which]
        for number in range(lengths.max()):
            codes = (trellis.codes[source] & _CODE_MASK) >> 1
            score = trellis.best[source] + cost
            current = [each[min(number, len(each) - 1)] for each in steps]
            going, done = np.flatnonzero(which >= 0), np.flatnonzero(which < 0)
            room = score.min() + trellis.beam + _SLACK - score[going]
            edges = self.method.expand(
                current, which[going], codes[going], room, heard.gap, number == 0
            )
            token = going[edges.source]
            unfinished = np.where(lengths[which[token]] > number + 1, which[token] + 1, 0)
            reached = unfinished << _CODE_BITS | edges.code << 1 | emotion[token]
            trellis.advance(
                Edges(
                    source[np.append(token, done)],
                    np.append(reached, trellis.codes[source[done]]),
                    np.append(edges.cost + cost[token], cost[done]),
                    np.append(which[token] << _ACTION_BITS | edges.tag, np.full(len(done), -1)),
                )
            )
            source, cost = np.arange(len(trellis.codes)), np.zeros(len(trellis.codes))
            which, emotion = (trellis.codes >> _CODE_BITS) - 1, trellis.codes & 1
            if (which < 0).all():
                break
        self._utterances.append((readings, number + 2))

    def decide(self, *, minimum_risk: bool = False) -> list[Decision]:
        """A path through the utterances pushed since the last decision.

        It is the likeliest one, or the one that is expected to have the most states right. That
        one may not leave out a plain report, though doing so might suit all the states after it.
        """
        scored = self.method.space.scored
        posteriors = self.trellis.posteriors()
        ends = np.cumsum([layers for _, layers in self._utterances]).tolist()
        rightness, supports, barred = {}, {}, {}
        for (readings, layers), end in zip(self._utterances[::-1], ends[::-1], strict=True):
            found = [next(posteriors) for _ in range(layers)]
            classes = scored[found[0][0] >> (MEMORY_BITS + 1)]
            rightness[end - 1] = np.bincount(classes, found[0][1])[classes]
            *_, tags, chances = found[-2]
            supports[end] = np.bincount(tags >> _ACTION_BITS, chances, len(readings))
            for back, (*_, tags, chances) in enumerate(found[:-1], 1):
                barred[end - back] = _omissions(tags, chances)
        codes, path_tags = self.trellis.trace(rightness if minimum_risk else None, barred)
        decisions = []
        for (readings, layers), end in zip(self._utterances, ends, strict=True):
            start = end - layers
            node = np.searchsorted(self.trellis.layers[end - 1].codes, codes[end])
            taken = [tag & _ACTION_MASK for tag in path_tags[start:end] if tag >= 0]
            path = [(code & _CODE_MASK) >> 1 for code in codes[start : start + len(taken) + 1]]
            reading = readings[path_tags[start + 1] >> _ACTION_BITS]
            is_excited = reading.emotion == 1 or (
                reading.emotion is None and self.method.excitement(reading) > 0
            )
            confidence = min(float(rightness[end - 1][node]), 1.0)
            rivals = tuple(zip(readings, supports[end].tolist(), strict=True))
            decisions.append(
                Decision(reading, tuple(path), tuple(taken), is_excited, confidence, rivals)
            )
        self._utterances.clear()
        self.trellis.forget()
        return decisions

    def _opening_costs(self, reading: Reading) -> Float64:
        """The cost of the reading and its emotion, after each emotion."""
        if reading.emotion is None:
            return np.full(2, reading.cost)
        odds = min(max(self.method.excitement(reading), -30), 30)
        surprise = math.log1p(math.exp(-odds if reading.emotion else odds))
        return np.asarray(reading.cost + surprise + self._switch[:, reading.emotion])


def _omissions(tags: Int32, chances: Float64) -> Bools:
    """The edges of a step that leave out a report which is all but certain, or change it."""
    actions = np.where(tags < 0, 0, tags & _ACTION_MASK)
    support = np.bincount(actions, chances)
    if support[0] > 1 - _PLAIN:
        return np.zeros(len(tags), np.bool_)
    return np.asarray(actions != support.argmax() if support.max() >= _PLAIN else actions == 0)
