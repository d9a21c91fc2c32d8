"""Counting the word pairs and bigrams of the method `paper`."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from jikkyo.situation.examples import Example
from jikkyo.situation.pauses import first_pause, fit_pause
from jikkyo.situation.published.marks import Utterance, place_events
from jikkyo.situation.published.method import OTHER, PaperParameters, WordFinder
from jikkyo.situation.settings import SituationSettings
from jikkyo.situation.space import space_for
from jikkyo.sport.cues.units import END, text_units
from jikkyo.sport.rules import Sport
from jikkyo.text.language import Language

_SIGNIFICANCE = 0.001  # of the test for a word that depends on the situation


@dataclass(frozen=True)
class _Token:
    word: int
    previous: int
    state: int  # before the word
    event: int
    excited: bool


def learn_paper(
    sport: Sport, language: str, examples: Sequence[Example], settings: SituationSettings
) -> PaperParameters:
    """Count the word pairs of eq. (8) and the situation bigrams of eq. (4) in tagged games."""
    splitter = Language(language, sport.terms(language))
    split = {text: splitter.words(text) for text in dict.fromkeys(e.text for e in examples)}
    words = sorted({word for sentence in split.values() for word in sentence})
    finder, space = WordFinder(words), space_for(sport, ())

    def numbered(sentence: Sequence[str]) -> list[int]:
        return finder.find((*text_units(" ".join(sentence)), END))[0]

    sentences = {text: numbered(sentence) for text, sentence in split.items()}

    def position(text: str, opening: str) -> int:
        """That of the word in which the opening ends."""
        ends = list(accumulate(map(len, split[text])))
        count = bisect_left(ends, sum(map(len, splitter.words(opening)))) + 1
        before, whole = numbered(split[text][:count]), sentences[text]
        # In the whole row, that word and its neighbours may be found as one longer word.
        merged = (n for n, pair in enumerate(zip(before, whole, strict=False)) if len({*pair}) > 1)
        return next(merged, len(before) - 1)

    utterances = [
        Utterance(
            sentences[example.text],
            example.outcomes,
            {n: position(example.text, each) for n, each in enumerate(example.openings) if each},
        )
        for example in examples
    ]
    numbers = {state: space.number(state) for example in examples for state in example.states}
    rows = {number: row for row, number in enumerate(dict.fromkeys(numbers.values()))}
    tokens = []
    for example, said, marks in zip(examples, utterances, place_events(utterances), strict=True):
        done = len(said.events) - len(marks)
        for place, word in enumerate(said.words):
            previous = said.words[place - 1] if place else OTHER
            state, event = rows[numbers[example.states[done]]], 0
            if place in marks:
                event = 1 + sport.coarse_events.index(sport.events[said.events[done]].coarse)
                done += 1
            tokens.append(_Token(word, previous, state, event, example.excited))
    states = [space.states[number] for number in rows]
    by_state = set[int]().union(
        *(
            _dependent([(token.word, values[token.state]) for token in tokens])
            for values in (states, *zip(*states, strict=True))
        )
    )
    bigrams = Counter(
        (t.previous, t.word if t.word in by_state else OTHER, t.state) for t in tokens
    )
    gaps = [(e.gap, numbers[e.states[0]]) for e in examples if e.gap is not None]
    return PaperParameters(
        words=tuple(words),
        states=tuple(states),
        rate=(sum(token.event > 0 for token in tokens) + 1) / (len(tokens) + 2),
        pairs=tuple((*key, count) for key, count in _pairs(tokens, settings.window).items()),
        bigrams=tuple((*key, count) for key, count in bigrams.items()),
        excitement=_excitement(tokens),
        excited=(sum(example.excited for example in examples) + 1) / (len(examples) + 2),
        pause=fit_pause(space, first_pause(sport), gaps),
    )


def _pairs(tokens: Sequence[_Token], window: int) -> Counter[tuple[int, int, int, int]]:
    """The counts N(w_i, w_y, s_i | s_i-1) of eq. (8), by word, partner, state and event.

    The pair of a word with itself counts every use of it. A word that never changes the situation
    is left out, since all its pairs say the same.
    """
    triggers = {token.word for token in tokens if token.event} - {OTHER}
    return Counter(
        (token.word, partner, token.state, token.event)
        for index, token in enumerate(tokens)
        if token.word in triggers
        for partner in sorted({t.word for t in tokens[max(index - window, 0) : index + 1]})
        if partner != OTHER
    )


def _dependent(uses: Sequence[tuple[int, Hashable]]) -> set[int]:
    """The words whose use depends on a situation, or on one of its variables.

    These are the types (i) and (ii) of section 4.3, found here by a G-test and not by hand.
    """
    from scipy.special import chdtri  # slow to import, and only learning needs it

    words, situations = Counter(w for w, _ in uses), Counter(s for _, s in uses)
    statistic: dict[int, float] = defaultdict(float)
    for (word, situation), count in Counter(uses).items():
        statistic[word] += (
            2 * count * math.log(count * len(uses) / (words[word] * situations[situation]))
        )
    limit = chdtri(max(len(situations) - 1, 1), _SIGNIFICANCE)
    return {word for word, value in statistic.items() if value > limit and word != OTHER}


def _excitement(tokens: Sequence[_Token]) -> dict[int, float]:
    """log P(w | excited) / P(w | normal): the emotion's part of the bigram in eq. (4)."""
    uses = [(token.word, int(token.excited)) for token in tokens]
    counts, totals = Counter(uses), Counter(excited for _, excited in uses)

    def log_rate(word: int, excited: int) -> float:
        usual = (counts[word, 0] + counts[word, 1]) / len(uses)
        return math.log((counts[word, excited] + 1) / (totals[excited] + 1 / usual))

    return {
        word: round(log_rate(word, 1) - log_rate(word, 0), 3) for word in sorted(_dependent(uses))
    }
