"""The method `paper`: situation-based recognition (Sako, Takiguchi and Ariki 2007).

A word w after the word h, with the words y before it in a window of M, weighs
    P(s' | s, w, y) · P(w | h, s) / P(w | h),
where y is the partner that makes a change of situation likeliest, and
    P(s' | s, w, y) = N(w, y, s -> s') / N(w, y, s).
Both are smoothed, since most pairs are never seen in most situations. What the rules forbid has
probability zero.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.settings import Settings
from jikkyo.situation.pauses import Pause, Probability, pause_ratios
from jikkyo.situation.readings import Reading, Symbols
from jikkyo.situation.search import MEMORY_BITS
from jikkyo.situation.settings import SituationSettings
from jikkyo.situation.space import StateTable, space_for
from jikkyo.situation.trellis import Edges
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.cues.units import BREAK, END, SPACE, START, Units, plain_number, text_units
from jikkyo.sport.rules import Sport, State

Count = Annotated[int, Field(ge=0, le=10**9)]
Window = tuple[tuple[int, int], ...]  # partners, each with how many words ago it was

OTHER = -1  # the start of an utterance, or a word that the games never had

_MEMORY = (1 << MEMORY_BITS) - 1
_POOLED_PRIOR = 30.0
_UNLIKELY = 0.02
_PAIR_PRIOR, _BIGRAM_PRIOR = 0.5, 8.0  # observations that each fallback is worth


class PaperParameters(Settings):
    """The counts that the method learns: those of eq. (8), and of the bigrams in eq. (4).

    Words, states and events are given by number. Event 0 is no change of situation.
    """

    words: tuple[str, ...]
    states: tuple[State, ...]
    rate: Probability  # changes of situation for each word
    pairs: tuple[tuple[Count, Count, Count, Count, Count], ...]  # w, y, state, event, count
    bigrams: tuple[tuple[int, int, Count, Count], ...]  # h, w or OTHER, state, count
    excitement: dict[
        Count, Annotated[float, Field(ge=-30, le=30)]
    ]  # log P(w | excited) / P(w | normal)
    excited: Probability
    pause: Pause | None = None


@dataclass(frozen=True)
class _Step:
    word: int
    previous: int
    skipped: int  # words since the last step that matter to no model


class WordFinder:
    """Finds the games' words in units, so that lattices may be split in any other way."""

    def __init__(self, words: Iterable[str]) -> None:
        self._scanner = Scanner()
        for number, word in enumerate(words):
            if units := text_units(word):
                self._scanner.add(tuple(map(plain_number, units)), number)

    def find(self, units: Units) -> tuple[list[int], Units]:
        """The numbers of the words W_i in `units`, and the units that are left unfinished."""
        pieces, pending = self._scanner.scan(tuple(plain_number(u) for u in units if u != BREAK))
        spoken = (n for piece, n in pieces if piece[0] not in (START, END, SPACE))
        return [OTHER if number is None else number for number in spoken], pending


class Paper:
    """The situation terms of eq. (6), as a `Method` for the search.

    The lattices bring the rest: P(O | W, S) from the normal or the excited model, and the ordinary
    bigram of eq. (7).
    """

    def __init__(
        self, sport: Sport, settings: SituationSettings, parameters: PaperParameters
    ) -> None:
        self.settings, self.parameters = settings, parameters
        self.space = space_for(sport, ())
        self.reader = self
        self._events = sport.coarse_events
        self._finder = WordFinder(parameters.words)
        width, known = 1 + len(self._events), len(parameters.states)
        # Row `known` of each table stands for all the states that the games never reached.
        self._pairs: dict[tuple[int, int], Float64] = defaultdict(
            lambda: np.zeros((known + 1, width))
        )
        for word, partner, state, event, count in parameters.pairs:
            self._pairs[word, partner][state, event] += count
        self._bigrams: dict[tuple[int | None, int | None], Float64] = defaultdict(
            lambda: np.zeros(known + 1)
        )
        for previous, word, state, count in parameters.bigrams if settings.situation_lm else ():
            for key in ((previous, word), (previous, None), (None, word), (None, None)):
                self._bigrams[key][state] += count
        self._partners = {partner for word, partner in self._pairs if partner != word}
        dependent = {word for _, word in self._bigrams} - {OTHER, None}
        self._triggers = {word for word, _ in self._pairs}
        self._relevant = self._partners | self._triggers | dependent
        self._relevant |= set(parameters.excitement)
        rows = {self.space.number(state): row for row, state in enumerate(parameters.states)}
        self._rows = StateTable(lambda state: rows.get(state, known), (), np.int64)
        self._next = StateTable(
            lambda s: [s, *(self.space.step(s, e) for e in self._events)], (width,), np.int64
        )
        self._chances = StateTable(self._rule_chances, (width,), float)
        self._windows: list[Window] = [()]
        self._window_numbers: dict[Window, int] = {(): 0}
        self.read = lru_cache(maxsize=1 << 16)(self._read)
        self._effect = lru_cache(maxsize=1 << 16)(self._find_effect)
        self._counts = lru_cache(maxsize=1 << 12)(self._find_counts)
        self._ratios = lru_cache(maxsize=1 << 14)(self._bigram_ratios)

    def steps(self, reading: Reading) -> Symbols:
        """The words of a reading that some factor of eq. (4) depends on."""
        return reading.symbols

    def excitement(self, reading: Reading) -> float:
        """The emotion's part of P(W_i | W_i-1, S_i) in eq. (4), as log odds of excitement."""
        prior, odds = self.parameters.excited, self.parameters.excitement
        words = (step.word for step in reading.symbols if isinstance(step, _Step))
        return math.log(prior / (1 - prior)) + sum(odds.get(word, 0.0) for word in words)

    def tallies(self, reading: Reading) -> Bindings:
        """Nothing: eq. (4) has no term for variables outside the situation."""
        return ()

    def wait(self, codes: Int64, room: Float64, gap: float | None) -> Edges:
        """Weigh each situation by the silence before an utterance. This adds to eq. (6)."""
        pause = self.parameters.pause if self.settings.pauses else None
        ratios = pause_ratios(self.space, pause, gap, codes >> MEMORY_BITS)
        return Edges(np.arange(len(codes)), codes, -np.log(ratios), np.zeros_like(codes))

    def expand(
        self,
        steps: Sequence[_Step],
        which: Int64,
        codes: Int64,
        room: Float64,
        gap: float | None,
        first: bool,
    ) -> Edges:
        """One factor of eq. (4), P(S_i | S_i-1, W_i, W_y) P(W_i | W_i-1, S_i), as edges.

        The bigram is divided by that of eq. (7), which the lattice has already. A tag is 0 for no
        change, or 1 + the number of a coarse event.
        """
        states = codes >> MEMORY_BITS
        cases, case = np.unique(which << MEMORY_BITS | codes & _MEMORY, return_inverse=True)
        effects = [
            self._effect(steps[each >> MEMORY_BITS], each & _MEMORY) for each in cases.tolist()
        ]
        rows, prior = self._rows[states], self._chances[states]
        counts = np.array([self._counts(pairs) for pairs, _ in effects])[case, rows]
        # A word that never changed a situation is hardly likely to now.
        prior[:, 1:] *= np.array([1.0 if s.word in self._triggers else _UNLIKELY for s in steps])[
            which, None
        ]
        chances = np.where(prior > 0, counts, 0) + _PAIR_PRIOR * prior
        chances /= chances.sum(1, keepdims=True)
        is_word = np.array([step.word != OTHER for step in steps])[which]
        chances[~is_word] = np.eye(chances.shape[1])[0]
        chances *= np.array([self._ratios(step.previous, step.word) for step in steps])[
            which, rows, None
        ]
        is_kept = chances > np.exp(-room)[:, None]
        is_kept[room.argmax(), 0] = True  # however narrow the beam, a path goes on
        source, tag = np.nonzero(is_kept)
        windows = np.array([window for _, window in effects])[case[source]]
        reached = self._next[states][source, tag] << MEMORY_BITS | windows
        return Edges(source, reached, -np.log(chances[source, tag]), tag)

    def unheard(self, code: int, tag: int) -> tuple[str, ...]:
        """Nothing: in eq. (4) only a word changes the situation."""
        return ()

    def reported(self, step: _Step, tag: int) -> tuple[str, ...]:
        """The event of the transition S_i-1 to S_i in eq. (4), if there was one."""
        return (self._events[tag - 1],) if tag else ()

    def _read(
        self, context: tuple[Units, int, int] | None, units: Units
    ) -> tuple[Hashable, Symbols, Symbols]:
        """Turn more text into the words W_i of eq. (4), each with its predecessor W_i-1."""
        pending, previous, skipped = context or ((), OTHER, 0)
        words, pending = self._finder.find(pending + units)
        steps = []
        for word in words:
            if word in self._relevant:
                steps.append(
                    _Step(word, previous if (None, word) in self._bigrams else OTHER, skipped)
                )
            skipped = 0 if word in self._relevant else min(skipped + 1, self.settings.window)
            previous = word
        cues = tuple(step.word for step in steps)
        if units[-1] == END:
            steps.append(_Step(OTHER, OTHER, skipped))
        return (pending, previous, skipped), tuple(steps), cues

    def _find_effect(self, step: _Step, memory: int) -> tuple[tuple[tuple[int, int], ...], int]:
        """The candidates for W_y in eq. (5), as pairs with this word, and the window after it."""
        size = self.settings.window
        window = [(y, age + step.skipped) for y, age in self._windows[memory]]
        alone = {(step.word, step.word)} & self._pairs.keys()
        pairs = sorted(
            {(step.word, y) for y, age in window if age <= size} & self._pairs.keys() | alone
        )
        if step.word != OTHER:
            window = [(y, age + 1) for y, age in window if y != step.word]
            window += [(step.word, 1)] * (step.word in self._partners)
        after = tuple((y, age) for y, age in window if age <= size)
        if after not in self._window_numbers and len(self._windows) <= _MEMORY:
            self._window_numbers[after] = len(self._windows)
            self._windows.append(after)
        return tuple(pairs), self._window_numbers.get(after, 0)

    def _find_counts(self, pairs: tuple[tuple[int, int], ...]) -> Float64:
        """The choice of W_y in eq. (5), and its counts N of eq. (8), as (states, events).

        In each state, the pair that most often changes that state is chosen.
        """
        if not pairs:
            return np.zeros((len(self.parameters.states) + 1, 1 + len(self._events)))
        counts = np.array([self._pairs[pair] for pair in pairs])
        if self.settings.pooling:
            pooled = counts.sum(1, keepdims=True)
            total = pooled.sum(-1, keepdims=True)
            counts += pooled * np.minimum(_POOLED_PRIOR / total, 1)
        change = counts[..., 1:].max(-1) / (counts.sum(-1) + _PAIR_PRIOR)
        return np.asarray(counts[change.argmax(0), np.arange(counts.shape[1])])

    def _bigram_ratios(self, previous: int, word: int) -> Float64:
        """P(w | h, s) of eq. (4) over P(w | h) of eq. (7), in each state.

        It backs off to P(w | s) / P(w).
        """
        ratios = np.ones(len(self.parameters.states) + 1)
        for history in (None, previous) if word != OTHER else ():
            if (history, word) in self._bigrams:
                counts, totals = self._bigrams[history, word], self._bigrams[history, None]
                expected = totals * counts.sum() / totals.sum()
                prior = _BIGRAM_PRIOR * max(counts.sum() / totals.sum(), 0.1)
                ratios = (counts + prior * ratios) / (expected + prior)
        return ratios

    def _rule_chances(self, state: int) -> list[float]:
        """The prior that smooths eq. (8). It is zero for what the rules forbid (section 4.2)."""
        chances, rate = self.space.chances(state), self.parameters.rate
        return [1 - rate, *(rate * chances.get(event, 0.0) for event in self._events)]
