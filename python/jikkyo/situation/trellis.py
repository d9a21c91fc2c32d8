"""Viterbi and forward-backward over layers of situations that are made as the search goes.

A layer's nodes are the distinct codes that its edges reach. With edge costs c,
    best[j]  = min_i best[i] + c(i, j)
    total[j] = sum_i total[i] exp(-c(i, j))          (Rabiner 1989, rescaled at each layer)
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Bools, Float32, Float64, Int32, Int64
from jikkyo.situation.settings import Beams

_NEGLIGIBLE = 7.0  # under a beam, an edge this much worse than another into its node is dropped
_TIE_BREAK = 0.12  # the worth of a nat beside a reward
_BAR = 1e6  # more than any path can collect
_TINY = 1e-300


@dataclass(frozen=True)
class Edges:
    source: Int64  # index into what was expanded
    code: Int64
    cost: Float64
    tag: Int64  # whatever the maker needs in order to say what happened on the edge


@dataclass(frozen=True)
class _Layer:
    source: Int32
    target: Int32
    cost: Float32
    tag: Int32
    codes: Int64
    total: Float64
    back: Int32  # the best edge into each node


class Trellis:
    """`codes`, `best` and `total` describe the newest nodes."""

    def __init__(self, codes: Int64, costs: Float64, beams: Beams) -> None:
        self.codes = codes
        self.best = costs - costs.min()
        self.total = np.exp(-self.best) / np.exp(-self.best).sum()
        self.best_cost = float(costs.min())
        self.log_likelihood = float(np.logaddexp.reduce(-costs))
        self.beam = beams.situations or np.inf
        self._max_active = beams.max_active
        self.forget()

    def advance(self, edges: Edges) -> None:
        score = self.best[edges.source] + edges.cost
        least = score.min()
        (kept,) = (score <= min(least + self.beam, sys.float_info.max)).nonzero()
        kept = kept[score[kept].argsort(kind="stable")]
        codes, first, target = _distinct(edges.code[kept])
        best = score[kept[first]]
        if np.isfinite(self.beam) or self._max_active:
            is_active = np.ones(len(codes), np.bool_)
            is_active[first.argsort()[self._max_active or len(codes) :]] = False
            useful = is_active[target] & (score[kept] <= best[target] + _NEGLIGIBLE)
            kept, target = kept[useful], (is_active.cumsum() - 1)[target[useful]]
            first = (useful.cumsum() - 1)[first[is_active]]
            codes, best = codes[is_active], best[is_active]
        source, cost = edges.source[kept], edges.cost[kept] - least
        total = np.bincount(target, self.total[source] * _weight(cost)) + _TINY
        self.codes, self.best, self.total = codes, best - least, total / total.sum()
        self.best_cost += float(least)
        self.log_likelihood += float(np.log(total.sum()) - least)
        small = (each.astype(np.int32) for each in (source, target, edges.tag[kept], first))
        start, end, tag, back = small
        self.layers.append(
            _Layer(start, end, cost.astype(np.float32), tag, codes, self.total, back)
        )

    def forget(self) -> None:
        """Drop the layers so far. Their evidence stays in the newest nodes."""
        self._first, self._first_costs, self._first_total = self.codes, self.best, self.total
        self.layers: list[_Layer] = []

    def trace(
        self, rewards: Mapping[int, Float64] | None = None, barred: Mapping[int, Bools] = {}
    ) -> tuple[list[int], list[int]]:
        """The best path: the code before the first layer and after each, and each edge's tag.

        With `rewards` for the nodes of some layers, the best path is the one that collects most,
        among those that take fewest of the edges that are `barred` in some layers.
        """
        backs = [layer.back for layer in self.layers]
        score = self.best
        if rewards is not None:
            score = _TIE_BREAK * self._first_costs
            for number, layer in enumerate(self.layers):
                reached = score[layer.source] + _TIE_BREAK * layer.cost
                reached += _BAR * barred.get(number, False)
                order = np.lexsort((reached, layer.target))
                backs[number] = order[np.diff(layer.target[order], prepend=-1) > 0].astype(np.int32)
                score = reached[backs[number]] - rewards.get(number, 0.0)
        node = int(score.argmin())
        codes, tags = [], []
        for layer, back in zip(self.layers[::-1], backs[::-1], strict=True):
            codes.append(int(layer.codes[node]))
            tags.append(int(layer.tag[back[node]]))
            node = int(layer.source[back[node]])
        return [int(self._first[node]), *codes[::-1]], tags[::-1]

    def posteriors(self) -> Iterator[tuple[Int64, Float64, Int32, Float64]]:
        """Given all layers: each layer's codes with their probabilities, and its edges' tags with
        theirs. The last layer comes first.
        """
        rest: Float64 = np.ones(len(self.codes))
        totals = [self._first_total, *(layer.total for layer in self.layers)]
        for layer, before in zip(self.layers[::-1], totals[-2::-1], strict=True):
            onward = rest[layer.target] * _weight(layer.cost)
            edges = before[layer.source] * onward + _TINY
            edges /= edges.sum()
            yield layer.codes, _sums(layer.target, edges, len(layer.codes)), layer.tag, edges
            rest = _sums(layer.source, onward, len(before))
            rest /= rest.max() + _TINY


def _distinct(codes: Int64) -> tuple[Int64, Int64, Int64]:
    """As `np.unique` with index and inverse, in half the time on arrays as short as a layer's."""
    order = codes.argsort(kind="stable")
    ranked, is_first = codes[order], np.ones(len(codes), np.bool_)
    np.not_equal(ranked[1:], ranked[:-1], out=is_first[1:])
    inverse = np.empty_like(order)
    inverse[order] = is_first.cumsum() - 1
    return ranked[is_first], order[is_first], inverse


def _sums(groups: Int32, values: Float64, size: int) -> Float64:
    return np.asarray(np.bincount(groups, values, size), np.float64)


def _weight(cost: Float32 | Float64) -> Float64:
    return np.exp(-np.maximum(cost.astype(np.float64), -600.0))
