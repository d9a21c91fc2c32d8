"""The different things that an utterance may have said, as far as the situation is concerned.

A reader turns words into symbols, and the situation models see nothing else. Of all the paths that
give the same symbols, only the cheapest can be part of the best answer. So a word graph can be
determinised on the symbols without loss, which is done here best first, by A* with exact costs to
the end (Mohri and Riley 2002).
"""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any, Protocol

from jikkyo.situation.lattices import UtteranceLattices, Word, WordGraph
from jikkyo.situation.settings import Beams, Weights
from jikkyo.sport.cues.units import END, SPACE, START, Units, spelling, text_units
from jikkyo.sport.timeline import EMOTIONS

Symbols = tuple[Hashable, ...]
_Trail = tuple[int, "_Trail"] | None  # arcs, the last first


class PathReader(Protocol):
    def read(self, context: Any, units: Units) -> tuple[Hashable, Symbols, Symbols]:
        """The next context, the symbols that are now certain, and those of them that are cues.

        The first context is None, the first unit START and the last END.
        """
        ...


class NullReader:
    """A reader to which all paths are alike, so that only the best remains."""

    def read(self, context: None, units: Units) -> tuple[None, Symbols, Symbols]:
        return None, (), ()


@dataclass(frozen=True, slots=True)
class Reading:
    symbols: Symbols
    cost: float = 0.0
    emotion: int | None = None  # None where no excited lattice has a say
    words: tuple[tuple[str, int, int, int], ...] = ()  # text, first frame, end frame, side
    arousal: float | None = None  # measured from the sound, where there is no excited lattice
    is_text: bool = False  # and not a lattice's path, all of which may have misheard a cue


def text_reading(reader: PathReader, text: str) -> Reading:
    return Reading(reader.read(None, (START, *text_units(text), END))[1], is_text=True)


def timed_words(
    reading: Reading, utterance: UtteranceLattices, frame_shift: float
) -> tuple[Word, ...]:
    def seconds(frame: int) -> float:
        return round(min(utterance.start + frame * frame_shift, utterance.end), 3)

    return tuple(
        Word(text, seconds(start), seconds(end), EMOTIONS[side])
        for text, start, end, side in reading.words
    )


def graph_readings(
    graph: WordGraph, reader: PathReader, weights: Weights, beams: Beams, seconds: float
) -> list[Reading]:
    """The readings for each emotion. An utterance pays for each word from the other's lattice."""
    emotions = sorted(set(graph.side))
    costs, rests = {}, {}
    for emotion in emotions:
        arcs = zip(graph.source, graph.word, graph.side, graph.cost, strict=True)
        opening = weights.excited_penalty * seconds * emotion
        costs[emotion] = [
            cost
            + opening * (source == 0)
            + weights.mixing_penalty * (side != emotion and word != "")
            for source, word, side, cost in arcs
        ]
        rests[emotion] = _costs_to_end(graph, costs[emotion])
    least = min(rest[0] for rest in rests.values())
    limit = least + (beams.words or math.inf)
    readings = [
        Reading(symbols, cost - least, emotion if emotions != [0] else None, _words(graph, trail))
        for emotion in emotions
        for symbols, cost, trail in _search(
            graph, costs[emotion], rests[emotion], reader, beams, limit
        )
    ]
    return sorted(readings, key=lambda reading: reading.cost)


def _costs_to_end(graph: WordGraph, costs: list[float]) -> list[float]:
    rest = [math.inf] * (len(graph.frames) - 1) + [0.0]
    for source, target, cost in zip(
        graph.source[::-1], graph.target[::-1], costs[::-1], strict=True
    ):
        if cost + rest[target] < rest[source]:
            rest[source] = cost + rest[target]
    return rest


def _search(
    graph: WordGraph,
    costs: list[float],
    rest: list[float],
    reader: PathReader,
    beams: Beams,
    limit: float,
) -> Iterator[tuple[Symbols, float, _Trail]]:
    """A path is put off its node's queue one arc at a time, so most arcs are never looked at."""
    max_readings, max_variants = beams.readings or math.inf, beams.variants or math.inf
    end = len(rest) - 1
    choices: dict[int, list[tuple[float, int]]] = {}  # a node's arcs, with what each loses
    seen: dict[Hashable, dict[Symbols, set[Symbols]]] = defaultdict(dict)
    queue: list[Any] = []
    age = count(0, -1)  # of equal paths the newest goes first, so that ties do not fan out

    def offer(cost: float, node: int, rank: int, *path: Any) -> None:
        if node not in choices:
            arcs = range(bisect_left(graph.source, node), bisect_left(graph.source, node + 1))
            choices[node] = sorted((costs[a] + rest[graph.target[a]] - rest[node], a) for a in arcs)
        if rank < len(choices[node]) and (bound := cost + choices[node][rank][0]) <= limit:
            heapq.heappush(queue, (bound, next(age), cost, node, rank, path))

    offer(rest[0], 0, 0, *reader.read(None, (START,)), None)
    while queue and len(seen[end, None]) < max_readings:
        bound, _, cost, node, rank, path = heapq.heappop(queue)
        offer(cost, node, rank + 1, *path)
        context, symbols, cues, trail = path
        arc = choices[node][rank][1]
        node = graph.target[arc]
        if node == end or graph.word[arc]:
            units = (END,) if node == end else _word_units(graph.word[arc])
            context, new_symbols, new_cues = reader.read(context, units)
            symbols, cues = symbols + new_symbols, cues + new_cues
        here = seen[node, None if node == end else context]
        if cues not in here and len(here) >= max_readings:
            continue
        variants = here.setdefault(cues, set())
        if symbols in variants or len(variants) >= max_variants:
            continue
        variants.add(symbols)
        if node == end:
            yield symbols, bound, trail
        else:
            offer(bound, node, 0, context, symbols, cues, (arc, trail))


@lru_cache(maxsize=1 << 16)
def _word_units(symbol: str) -> Units:
    return (*text_units(spelling(symbol)), SPACE)


def _words(graph: WordGraph, trail: _Trail) -> tuple[tuple[str, int, int, int], ...]:
    words = []
    while trail is not None:
        arc, trail = trail
        if graph.word[arc]:
            start, end = graph.frames[graph.source[arc]], graph.frames[graph.target[arc]]
            words.append((graph.word[arc], start, end, graph.side[arc]))
    return tuple(words[::-1])
