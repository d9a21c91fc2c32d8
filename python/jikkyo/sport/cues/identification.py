"""Telling the sport and the language of some commentary from its words."""

import logging
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from jikkyo.base.errors import InputError
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.units import END, Units, text_units
from jikkyo.sport.cues.vocabulary import CALL, built_in_vocabulary
from jikkyo.sport.rules import Sport, built_in_sports, load_sport
from jikkyo.text.language import guess_language

log = logging.getLogger(__name__)

_SAMPLE_LINES, _FEWEST_UNITS = 1000, 60
_ON_TOPIC = 0.2  # a topic's score over the root of the length; real commentary has 0.3 to 1.2
_TICKER = 0.08  # the share of its characters that a ticker has in cues, at the least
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
    return by_topic(sample, candidates) or max(candidates, key=lambda c: _coverage(sample, *c))


def by_topic(
    texts: Sequence[str], candidates: Sequence[tuple[Sport, str]]
) -> tuple[Sport, str] | None:
    """The candidate whose `topic` words are plainly the most used, if there is one.

    Cues tell less: "ball", "out" and "wide" are calls in baseball, and said in every sport.
    """
    units = _units(texts)
    scores = [_topic_score(units, *candidate) for candidate in candidates]
    best, second, *_ = *sorted(scores, reverse=True), 0.0
    return candidates[scores.index(best)] if best >= max(_TELLING, _LEAD * second) else None


def other_sport(texts: Sequence[str], sport: Sport, language: str) -> Sport | None:
    """The built-in sport that the texts are plainly about, if it is not this one."""
    if not sport.language(language).topic:
        return None
    pairs = sports_with_cues(None)
    others = [(each, code) for each, code in pairs if code == language and each.name != sport.name]
    found = by_topic(texts, [(sport, language), *others])
    return found[0] if found and found[0] is not sport else None


def is_off_topic(texts: Sequence[str], sport: Sport, language: str) -> bool:
    """Whether the texts have few of the sport's topic words, and are no ticker of its calls."""
    units = _units(texts)
    if not sport.language(language).topic or len(units) < _FEWEST_UNITS:
        return False
    if _topic_score(units, sport, language) >= _ON_TOPIC * math.sqrt(len(units)):
        return False
    return _coverage(texts[:_SAMPLE_LINES], sport, language) < _TICKER * sum(
        len("".join(text_units(text))) for text in texts[:_SAMPLE_LINES]
    )


def warn_if_off_topic(
    texts: Sequence[str], sport: Sport, language: str, *, is_learnt: bool
) -> None:
    """A learnt model may know a wording that has none of the rules file's words."""
    sample = texts[:: len(texts) // _SAMPLE_LINES + 1]
    if other := other_sport(sample, sport, language):
        cause = f"the text seems to be about {other.name}"
    elif not is_learnt and is_off_topic(sample, sport, language):
        cause = f"the text does not seem to be about {sport.name} in '{language}'"
    else:
        return
    log.warning(
        "%s, but it is read as %s, so its events and confidences may mean nothing. Check --sport, "
        "--language and --model.",
        *(cause, sport.name),
    )


def _units(texts: Iterable[str]) -> Units:
    return (*(unit for text in texts for unit in (*text_units(text), END)), END)


def _topic_score(units: Units, sport: Sport, language: str) -> float:
    """Many different terms count for more than one that is repeated."""
    scanner = Scanner()
    for number, term in enumerate(sport.language(language).topic):
        scanner.add(text_units(term), number)
    uses = Counter(number for _, number in scanner.scan(units)[0] if number is not None)
    return sum(map(math.sqrt, uses.values()))


def _coverage(texts: Iterable[str], sport: Sport, language: str) -> int:
    """The characters that are in calls and claims. A weak cue is an ordinary word, and no call."""
    vocabulary = built_in_vocabulary(sport, language)
    return sum(
        len("".join(units))
        for text in texts
        for units, cue in vocabulary.find(text)
        if cue.claim or (cue.events and vocabulary.rules[cue.rule].strength >= CALL)
    )
