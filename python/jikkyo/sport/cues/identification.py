"""Telling the sport and the language of some commentary from its words."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from jikkyo.base.errors import InputError
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.units import END, text_units
from jikkyo.sport.cues.vocabulary import built_in_vocabulary
from jikkyo.sport.rules import Sport, built_in_sports, load_sport
from jikkyo.text.language import guess_language

_SAMPLE_LINES = 1000
_TELLING, _LEAD = 2.9, 1.8  # a topic's score, which three words reach; its ratio to the next


def sports_with_cues(language: str | None, sport: Sport | None = None) -> list[tuple[Sport, str]]:
    """`sport`, or else each built-in one, in `language` or else in each of its own."""
    sports = [sport] if sport else [load_sport(name) for name in built_in_sports()]
    known = [(each, code) for each in sports for code in each.languages if each.language(code).cues]
    if candidates := [(each, code) for each, code in known if language in (None, code)]:
        return candidates
    subject = f"the rules of {sport.name} have no" if sport else "no built-in sport has"
    cause = f"{subject} cues for {f'the language {language!r}' if language else 'any language'}"
    raise InputError(f"{cause}; add some, or make a model with `jikkyo learn` and give --model")


def recognise(
    texts: Iterable[str], sport: Sport | None = None, language: str | None = None
) -> tuple[Sport, str]:
    """The sport and language that the texts are about or, failing that, whose cues cover most."""
    sample = list(islice(texts, _SAMPLE_LINES))
    candidates = sports_with_cues(language or guess_language(sample), sport)
    if len(candidates) == 1:
        return candidates[0]

    def coverage(candidate: tuple[Sport, str]) -> int:
        found = (each for text in sample for each in built_in_vocabulary(*candidate).find(text))
        return sum(len("".join(units)) for units, cue in found if cue.events or cue.claim)

    return by_topic(sample, candidates) or max(candidates, key=coverage)


def by_topic(
    texts: Sequence[str], candidates: Sequence[tuple[Sport, str]]
) -> tuple[Sport, str] | None:
    """The candidate whose `topic` words are plainly the most used, if there is one.

    Cues tell less: "ball", "out" and "wide" are calls in baseball, and said in every sport.
    """
    units = (*(unit for text in texts for unit in (*text_units(text), END)), END)

    def score(candidate: tuple[Sport, str]) -> float:
        scanner = Scanner()
        for number, term in enumerate(candidate[0].language(candidate[1]).topic):
            scanner.add(text_units(term), number)
        uses = Counter(number for _, number in scanner.scan(units)[0] if number is not None)
        return sum(map(math.sqrt, uses.values()))

    scores = list(map(score, candidates))
    best, second, *_ = *sorted(scores, reverse=True), 0.0
    return candidates[scores.index(best)] if best >= max(_TELLING, _LEAD * second) else None
