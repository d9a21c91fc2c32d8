"""A model as a deterministic automaton in flat arrays, for compiled loops that rescore lattices.

State 0 is the empty history, and every other is an n-gram below the top order. Costs are negative
natural logarithms. Unlike in a graph, a back-off arc is taken only where the word has no arc.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.lm.corpus import standard_spelling, translation
from jikkyo.lm.model import END, START, NgramModel


class NgramAutomaton(NamedTuple):
    """A back-off model with a state for each history. Costs are negative natural logs."""

    start: int
    final: Float32  # [states] the cost of ending the sentence
    word_of_symbol: Int32
    first_arc: Int64  # [states + 1]
    arc_word: Int32  # sorted within each state
    arc_cost: Float32
    arc_target: Int32
    backoff_cost: Float32  # [states]
    backoff_target: Int32


def make_scorer(model: NgramModel, symbols: Sequence[str]) -> NgramAutomaton:
    """Lay a model out as an automaton.

    `symbols` lists the lattice's words by id. One that the model lacks scores as `<unk>`.
    """
    trie, levels = model.trie, range(1, model.order + 1)
    offsets = np.cumsum([0, 1, *model.sizes[:-1]])  # the first state of each length of history
    sources = np.concatenate([offsets[n - 1] + trie.parents(n) for n in levels])
    first_arc = np.searchsorted(sources, np.arange(offsets[-1] + 1))
    shorter = [offsets[n - 1] + trie.suffixes[n - 1] for n in levels]
    backoff_target = np.concatenate([[0], *shorter[:-1]])
    backoffs = np.concatenate([[0.0], *model.backoffs])

    # A history with no arcs and no weight acts as a shorter one: merging them keeps lattices small.
    merged = np.arange(offsets[-1])
    idle = (np.diff(first_arc) == 0) & (backoffs == 0)
    for _ in levels:
        merged = np.where(idle[merged], backoff_target[merged], merged)

    endings = [np.array([[END]], np.int32)]
    endings += [np.insert(trie.rows(n), n, END, axis=1) for n in levels[:-1]]
    return NgramAutomaton(
        start=int(merged[1 + START]) if model.order > 1 else 0,
        final=_costs(np.concatenate([model.score(rows)[0] for rows in endings])),
        word_of_symbol=translation([standard_spelling(symbol) for symbol in symbols], trie),
        first_arc=first_arc,
        arc_word=np.concatenate([trie.last_words(n) for n in levels]).astype(np.int32),
        arc_cost=_costs(np.concatenate(model.logprobs)),
        arc_target=merged[np.append(np.arange(1, offsets[-1]), shorter[-1])].astype(np.int32),
        backoff_cost=_costs(backoffs),
        backoff_target=backoff_target.astype(np.int32),
    )


@kernel
def advance(scorer: NgramAutomaton, state: int, symbol: int) -> tuple[int, float]:
    """The state after a word, and the word's cost."""
    word, cost = scorer.word_of_symbol[symbol], 0.0
    while state != 0:
        low, high = scorer.first_arc[state], scorer.first_arc[state + 1]
        while low < high:
            middle = (low + high) // 2
            if scorer.arc_word[middle] == word:
                return scorer.arc_target[middle], cost + scorer.arc_cost[middle]
            if scorer.arc_word[middle] < word:
                low = middle + 1
            else:
                high = middle
        cost += scorer.backoff_cost[state]
        state = scorer.backoff_target[state]
    return scorer.arc_target[word], cost + scorer.arc_cost[word]


def _costs(log10: np.ndarray) -> Float32:
    return (-np.log(10) * log10).astype(np.float32)
