"""The method `paper`: situation-based recognition (Sako, Takiguchi and Ariki 2007).

A word w after the word h, with the words y before it in a window of M, weighs
    max_y P(s' | s, w, y) · P(w | h, s) / P(w | h),
where
    P(s' | s, w, y) = N(w, y, s -> s') / N(w, y, s).
Both are smoothed, since most pairs are never seen in most situations. What the rules forbid has
probability zero.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Annotated

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.settings import Settings
from jikkyo.situation.pauses import Pause, Probability, pause_ratios, route_to_break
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
# These were chosen on dev. A prior is the number of observations that a fallback is worth.
_FLOOR = 0.02  # the share of eq. (8) that goes to the rules' own chances
_PAIR_PRIOR, _POOLED_PRIOR = 0.3, 30.0
_BIGRAM_PRIOR, _STATE_PRIOR = 1.0, 5.0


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
        # Tables have a row for each state of the games, then of a usual game, then one for others.
        numbers = [*map(self.space.number, parameters.states), *self.space.typical.tolist()]
        self._row_numbers = {state: row for row, state in enumerate(dict.fromkeys(numbers))}
        rows, width = len(self._row_numbers), 1 + len(self._events)
        self._rows = StateTable(lambda state: self._row_numbers.get(state, rows), (), np.int64)
        self._no_change = np.tile(np.eye(width)[0], (rows + 1, 1))
        self._kinds = self._kinds_of_transition()
        self._pairs: dict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
        for word, partner, state, event, count in parameters.pairs:
            self._pairs[word, partner].append((state, event, count))
        self._groupings = self._group_states()
        self._bigrams: dict[tuple[int | None, int | None], Float64] = defaultdict(
            lambda: np.zeros(rows + 1)
        )
        for previous, word, state, count in parameters.bigrams if settings.situation_lm else ():
            for key in ((previous, word), (previous, None), (None, word), (None, None)):
                self._bigrams[key][state] += count
        self._partners = {partner for word, partner in self._pairs if partner != word}
        dependent = {word for _, word in self._bigrams} - {OTHER, None}
        self._cues = {word for word, _ in self._pairs} | dependent | set(parameters.excitement)
        self._relevant = self._partners | self._cues
        self._next = StateTable(
            lambda s: [s, *(self.space.step(s, e) for e in self._events)], (width,), np.int64
        )
        self._chances = StateTable(self._rule_chances, (width,), float)
        self._windows: list[Window] = [()]
        self._window_numbers: dict[Window, int] = {(): 0}
        self.read = lru_cache(maxsize=1 << 16)(self._read)
        self._effect = lru_cache(maxsize=1 << 16)(self._find_effect)
        self._best = lru_cache(maxsize=1 << 10)(self._best_of)
        self.transitions = lru_cache(maxsize=1 << 10)(self._transitions)
        self._route = cache(partial(route_to_break, self.space))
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
        """A long silence gives the inning, as in the paper: play starts afresh after it.

        A path that has not reached the break pays for the events that it lacks. Tag 1 adds them.
        """
        pause, source = self.parameters.pause, np.arange(len(codes))
        if not (self.settings.pauses and pause and gap and gap >= pause.seconds):
            return Edges(source, codes, np.zeros(len(codes)), np.zeros_like(codes))
        routes = [self._route(state) for state in (codes >> MEMORY_BITS).tolist()]
        late = np.flatnonzero([bool(route.events) for route in routes])
        source = np.append(source, late)
        reached = np.append(codes >> MEMORY_BITS, np.array([route.end for route in routes])[late])
        costs = np.array([route.cost for route in routes])[source]
        costs -= np.log(pause_ratios(self.space, pause, gap, reached))
        tags = (np.arange(len(source)) >= len(codes)).astype(np.int64)
        return Edges(source, reached << MEMORY_BITS, costs, tags)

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
        said = [steps[each] for each in (cases >> MEMORY_BITS).tolist()]
        effects = list(map(self._effect, said, (cases & _MEMORY).tolist()))
        rows, prior = self._rows[states], self._chances[states]
        best = [self._best(step.word, y) for step, (y, _) in zip(said, effects, strict=True)]
        counted = np.array(best)[case, rows]
        chances = (1 - _FLOOR) * counted * (prior > 0) + _FLOOR * prior
        chances[np.array([step.word == OTHER for step in said])[case]] = self._no_change[0]
        ratios = np.array([self._ratios(step.previous, step.word) for step in said])
        chances *= ratios[case, rows, None]
        is_kept = chances > np.exp(-room)[:, None]
        is_kept[room.argmax(), 0] = True  # however narrow the beam, a path goes on
        source, tag = np.nonzero(is_kept)
        windows = np.array([window for _, window in effects])[case[source]]
        reached = self._next[states][source, tag] << MEMORY_BITS | windows
        return Edges(source, reached, -np.log(chances[source, tag]), tag)

    def unheard(self, code: int, tag: int) -> tuple[str, ...]:
        """What it takes to reach a break. In eq. (4) only a word changes the situation."""
        return self._route(code >> MEMORY_BITS).events if tag else ()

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
        cues = tuple(step.word for step in steps if step.word in self._cues)
        if units[-1] == END:
            steps.append(_Step(OTHER, OTHER, skipped))
        return (pending, previous, skipped), tuple(steps), cues

    def _find_effect(self, step: _Step, memory: int) -> tuple[tuple[int, ...], int]:
        """The candidates for W_y in eq. (5), and the number of the window after this word."""
        size = self.settings.window
        window = [(y, age + step.skipped) for y, age in self._windows[memory]]
        near = {y for y, age in window if age <= size and y != step.word}
        partners = tuple(sorted(y for y in near if (step.word, y) in self._pairs))
        if step.word != OTHER:
            window = [(y, age + 1) for y, age in window if y != step.word]
            window += [(step.word, 1)] * (step.word in self._partners)
        after = tuple((y, age) for y, age in window if age <= size)
        if after not in self._window_numbers and len(self._windows) <= _MEMORY:
            self._window_numbers[after] = len(self._windows)
            self._windows.append(after)
        return partners, self._window_numbers.get(after, 0)

    def _best_of(self, word: int, partners: tuple[int, ...]) -> Float64:
        """Eq. (5) as (states, events): each transition, and staying, has its own best partner."""
        if not (partners or self._pairs.get((word, word))):  # a version 1 model may lack the second
            return self._no_change
        return np.asarray(np.max([self.transitions(word, y) for y in partners or (word,)], 0))

    def _transitions(self, word: int, partner: int) -> Float64:
        """Eq. (8) as (states, events). It backs off to all states, and then to the word alone."""
        counts = np.zeros_like(self._no_change)
        for state, event, count in self._pairs.get((word, partner), ()):
            counts[state, event] += count
        estimate = self._no_change if partner == word else self.transitions(word, word)
        weight = _PAIR_PRIOR
        if self.settings.pooling:
            pooled = np.bincount(self._kinds.ravel(), counts.ravel())[self._kinds]
            estimate, weight = (pooled + weight * estimate) / (counts.sum() + weight), _POOLED_PRIOR
        return np.asarray((counts + weight * estimate) / (counts.sum(1, keepdims=True) + weight))

    def _kinds_of_transition(self) -> Int64:
        """(states, events), equal where counts are pooled: a strikeout is not any strike."""
        sport = self.space.sport
        names = [
            ["", *(sport.outcome(self.space.states[state], event) for event in self._events)]
            for state in self._row_numbers
        ]
        kinds = np.unique([*names, ["", *self._events]], return_inverse=True)[1]
        return kinds.reshape(self._no_change.shape)

    def _bigram_ratios(self, previous: int, word: int) -> Float64:
        """P(w | h, s) of eq. (4) over P(w | h) of eq. (7), in each state.

        It backs off to a product of such ratios for each variable of s, so that "one out" is learnt
        once for all counts, and then to the root of P(w | s) / P(w).
        """
        ratios = np.ones(len(self._row_numbers) + 1)
        for history in (None, previous) if word != OTHER else ():
            if (history, word) in self._bigrams:
                counts, totals = self._bigrams[history, word], self._bigrams[history, None]
                ratios = np.sqrt(ratios)
                ratios *= totals.sum() / (totals @ ratios)
                for groups, prior in self._groupings:
                    expected = np.bincount(groups, totals * ratios) * counts.sum() / totals.sum()
                    ratios *= ((np.bincount(groups, counts) + prior) / (expected + prior))[groups]
        return ratios

    def _group_states(self) -> list[tuple[Int64, float]]:
        """The rows grouped by each variable and then one by one, with the weight of the prior."""
        alone = np.arange(len(self._row_numbers) + 1)
        if not self.settings.pooling:
            return [(alone, _BIGRAM_PRIOR)]
        columns = zip(*(self.space.states[state] for state in self._row_numbers), strict=True)
        groups = (np.unique(values, return_inverse=True)[1] for values in columns)
        shared = [(np.append(each, each.max() + 1), _BIGRAM_PRIOR) for each in groups if each.any()]
        return [*shared, (alone, _STATE_PRIOR)]

    def _rule_chances(self, state: int) -> list[float]:
        """What any word may do. It is zero for what the rules forbid (section 4.2)."""
        chances, rate = self.space.chances(state), self.parameters.rate
        return [1 - rate, *(rate * chances.get(event, 0.0) for event in self._events)]
