"""Counting the word pairs and bigrams of the method `paper`."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from jikkyo.situation.examples import Example
from jikkyo.situation.pauses import first_pause, fit_pause
from jikkyo.situation.published.method import OTHER, PaperParameters, WordFinder
from jikkyo.situation.settings import SituationSettings
from jikkyo.situation.space import space_for
from jikkyo.sport.cues.units import END, text_units
from jikkyo.sport.rules import Sport
from jikkyo.text.language import Language

_LEAST_CHANGE = 0.1  # a pair that changes the situation less often than this is forgotten
_SIGNIFICANT = 3.0  # standard deviations by which a dependent word's G statistic exceeds chance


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
    sentences = [
        finder.find((*text_units(" ".join(split[example.text])), END))[0] for example in examples
    ]
    numbers = {state: space.number(state) for example in examples for state in example.states}
    rows = {number: row for row, number in enumerate(dict.fromkeys(numbers.values()))}
    tokens = []
    for example, sentence, marks in zip(
        examples, sentences, _marks(sport, examples, sentences), strict=True
    ):
        done = len(example.outcomes) - len(marks)
        for position, word in enumerate(sentence):
            event = sport.events[example.outcomes[done]].coarse if position in marks else None
            tokens.append(
                _Token(
                    word,
                    sentence[position - 1] if position else OTHER,
                    rows[numbers[example.states[done]]],
                    sport.coarse_events.index(event) + 1 if event else 0,
                    example.excited,
                )
            )
            done += position in marks
    pairs = _pairs(tokens, settings.window)
    by_state = _dependent([(token.word, token.state) for token in tokens])
    bigrams = Counter(
        (t.previous, t.word if t.word in by_state else OTHER, t.state) for t in tokens
    )
    gaps = [(e.gap, numbers[e.states[0]]) for e in examples if e.gap is not None]
    return PaperParameters(
        words=tuple(words),
        states=tuple(space.states[number] for number in rows),
        rate=(sum(token.event > 0 for token in tokens) + 1) / (len(tokens) + 2),
        pairs=tuple((*key, count) for key, count in pairs.items()),
        bigrams=tuple((*key, count) for key, count in bigrams.items()),
        excitement=_excitement(tokens),
        excited=(sum(example.excited for example in examples) + 1) / (len(examples) + 2),
        pause=fit_pause(space, first_pause(sport), gaps),
    )


def _marks(
    sport: Sport, examples: Sequence[Example], sentences: Sequence[list[int]]
) -> Iterator[list[int]]:
    """The situation labels that eq. (8) counts (section 4.2).

    The positions of the words at which an utterance's last events happen.

    The paper's transcripts had these marked. Ours tag whole utterances, so each event goes to the
    word that goes with it most, by Dice's coefficient weighted towards precision.
    """
    seen = Counter(word for sentence in sentences for word in set(sentence))
    happened = Counter(outcome for example in examples for outcome in set(example.outcomes))
    together = Counter(
        (word, outcome)
        for example, sentence in zip(examples, sentences, strict=True)
        for word in set(sentence)
        for outcome in set(example.outcomes)
    )
    for example, sentence in zip(examples, sentences, strict=True):
        marks, stop = [], len(sentence)
        for outcome in reversed(example.outcomes):
            scores = [
                together[w, outcome] / (seen[w] + 0.25 * happened[outcome]) for w in sentence[:stop]
            ]
            if not scores:
                break
            stop = scores.index(max(scores))
            marks.append(stop)
        yield marks


def _pairs(tokens: Sequence[_Token], window: int) -> dict[tuple[int, int, int, int], int]:
    """The counts N(w_i, w_y, s_i | s_i-1) of eq. (8), by word, partner, state and event.

    The pair of a word with itself counts every use of it, for when no partner is known.
    """
    counts = Counter(
        (token.word, partner, token.state, token.event)
        for index, token in enumerate(tokens)
        for partner in sorted(
            {token.word, *(t.word for t in tokens[max(index - window, 0) : index])}
        )
        if OTHER not in (token.word, partner)
    )
    totals: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0, 0])
    for (word, partner, _, event), count in counts.items():
        totals[word, partner][event > 0] += count
    kept = {
        pair for pair, (stay, change) in totals.items() if change >= _LEAST_CHANGE * (stay + change)
    }
    return {key: count for key, count in counts.items() if key[:2] in kept}


def _dependent(uses: Sequence[tuple[int, int]]) -> set[int]:
    """The words that get their own P(W_i | W_i-1, S_i) in eq. (4).

    These are the types (i) and (ii) of section 4.3, found here by a G-test and not by hand.
    """
    words, situations = Counter(w for w, _ in uses), Counter(s for _, s in uses)
    statistic: dict[int, float] = defaultdict(float)
    for (word, situation), count in Counter(uses).items():
        statistic[word] += (
            2 * count * math.log(count * len(uses) / (words[word] * situations[situation]))
        )
    freedom = max(len(situations) - 1, 1)
    limit = freedom + _SIGNIFICANT * math.sqrt(2 * freedom)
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
