"""Finding, among many phrases, those that sound like some stretch of a text.

The phrases' phones form a trie, which is walked depth first from each word of the text. Each node
adds a row to the table of a weighted edit distance, and a branch ends where its row is too costly.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.text.phonetics import Sounds, SpokenSpan, confusion_costs

TOLERANCE = 0.26  # of distance, for each phone of a phrase
HEAD_START = 0.75  # what a phrase's beginning may exceed its share by
_VARIANTS = 4  # pronunciations of one span that are searched
_LONGEST = 40  # phones


class Match(NamedTuple):
    start: int  # pieces of the text
    stop: int
    phrase: int
    distance: float


class PhoneIndex:
    """Of phrases that sound the same, the first stands for all."""

    def __init__(self, phrases: Sequence[Sounds]) -> None:
        first = {sounds: n for n, sounds in reversed(list(enumerate(phrases)))}
        usable = [sounds for sounds in first if 0 < len(sounds) <= _LONGEST]
        usable.sort()
        table = np.array([each + (-1,) * (_LONGEST - len(each)) for each in usable], np.int64)
        table = table.reshape(-1, _LONGEST)
        # A phrase adds the nodes from where it parts from the one before, in depth-first order.
        differs = np.logical_or.accumulate(np.diff(table, axis=0, prepend=-2) != 0, axis=1)
        row, depth = np.nonzero(differs & (table >= 0))
        ends = np.empty_like(row)  # of each node's branch: the next node that is no deeper
        for level in range(_LONGEST):
            above = np.flatnonzero(depth <= level)
            is_own = depth[above] == level
            ends[above[is_own]] = np.append(above[1:], len(row))[is_own]
        numbers = np.array([first[each] for each in usable], np.int64)
        ending = np.where(depth + 1 == (table >= 0).sum(axis=1)[row], numbers[row], -1)
        self._trie = np.column_stack([table[row, depth], depth + 1, ends, ending])

    def search(self, spans: Sequence[SpokenSpan], within: float = np.inf) -> list[Match]:
        """Every phrase within the tolerance of a run of whole spans, however those are said.

        `within` limits the distance further, which makes the search far quicker.
        """
        found = _walk(self._trie, *_phone_graph(spans), *confusion_costs(), float(within))
        return [Match(spans[a].start, spans[b].stop, phrase, cost) for a, b, phrase, cost in found]


def _phone_graph(spans: Sequence[SpokenSpan]) -> tuple[Int64, Int64]:
    """Arcs (source, target, phone), and for each boundary between spans its node, its first arc,
    and the fewest phones before it. Nodes are numbered in order.
    """
    arcs: list[tuple[int, int, int]] = []
    boundaries = [(0, 0, 0)]
    for span in spans:
        opening, _, before = boundaries[-1]
        variants = span.variants[:_VARIANTS]
        closing, inner = opening + 1 + sum(len(sounds) - 1 for sounds in variants), opening + 1
        for sounds in variants:
            path = [opening, *range(inner, inner := inner + len(sounds) - 1), closing]
            arcs += zip(path, path[1:], sounds, strict=False)
        boundaries.append((closing, len(arcs), before + min(map(len, variants))))
    return np.array(arcs, np.int64).reshape(-1, 3), np.array(boundaries, np.int64)


@kernel
def _walk(
    trie: Int64, arcs: Int64, boundaries: Int64, swaps: Float32, gaps: Float32, within: float
) -> list[tuple[int, int, int, float]]:
    """The first and last span, the phrase and the distance of each match."""
    found = []
    table = np.empty((_LONGEST + 1, boundaries[-1, 0] + 1), np.float32)
    stops = np.empty(_LONGEST + 1, np.int64)  # the boundary that a phrase of each length may reach
    for first in range(len(boundaries) - 1):
        opening, first_arc, before = boundaries[first]
        for depth in range(_LONGEST + 1):
            reach = np.searchsorted(boundaries[:, 2], before + depth + 2 + depth // 3)
            stops[depth] = min(reach, len(boundaries) - 1)
        table[:, opening : boundaries[stops[-1], 0] + 1] = np.inf
        table[0, opening] = 0
        for arc in range(first_arc, boundaries[stops[0], 1]):
            source, target, heard = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
            table[0, target] = min(table[0, target], table[0, source] + gaps[heard])
        node = 0
        while node < len(trie):
            phone, depth = trie[node, 0], trie[node, 1]
            branch_end, phrase = trie[node, 2], trie[node, 3]
            for place in range(opening, boundaries[stops[depth], 0] + 1):
                table[depth, place] = table[depth - 1, place] + gaps[phone]
            least = table[depth, opening]
            for arc in range(first_arc, boundaries[stops[depth], 1]):
                source, target, heard = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
                table[depth, target] = min(
                    table[depth, target],
                    table[depth - 1, source] + swaps[phone, heard],
                    table[depth, source] + gaps[heard],
                )
                least = min(least, table[depth, target])
            if phrase >= 0:
                for last in range(first, stops[depth]):
                    distance = float(table[depth, boundaries[last + 1, 0]])
                    if distance <= TOLERANCE * depth and distance < within:
                        found.append((first, last, phrase, distance))
            node = branch_end if least > min(HEAD_START + TOLERANCE * depth, within) else node + 1
    return found
