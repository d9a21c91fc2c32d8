"""What the timed model sees of a transcript: signs, cues, names and silences, each at its time."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from jikkyo.formats.roster import SIDES, Player
from jikkyo.situation.timed.clock import Clock
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.cues.units import SPACE, Units, is_wide, plain_number, text_units
from jikkyo.sport.cues.vocabulary import CueVocabulary, built_in_vocabulary, signs
from jikkyo.sport.rules import Sport
from jikkyo.text.phone_search import Match, PhoneIndex
from jikkyo.text.phonetics import Pronouncer, SpokenSpan

CUE, LIKE, WORD, CLOCK = "cue ", "like ", "word ", "clock "  # the kinds of feature besides signs

_SILENCE, _LONG_SILENCE = 9, 20  # ticks
_FEWEST_SILENCES = 3  # a broadcast with fewer long ones does not mark its breaks by them
_AROUND_SILENCE = 6  # ticks
_EACH_TICK = 0.3  # the value of a feature that lasts
_PHONE, _SURE = 0.3, 1.5  # a match is worth this for each phone, less its distance; and at most
_SAME_SOUND, _FAINT = 0.2, 0.6  # a distance; the least worth of a name that is farther than that
_NEW_NAME, _SAME_NAME = 48, 4  # ticks since a name was last said
_BATCH, _OVERLAP = 200, 10  # words that are searched at once


class Evidence(NamedTuple):
    feature: str
    claim: Bindings = ()
    events: tuple[str, ...] = ()
    player: tuple[int, int | None] | None = None  # the side, and the place in its order from 0


class Mention(NamedTuple):
    evidence: Evidence
    time: float  # in ticks
    spread: float = 0.0
    value: float = 1.0


class _Found(NamedTuple):
    start: int  # units
    stop: int
    evidence: Evidence
    value: float = 1.0


def find_mentions(
    sport: Sport, language: str, clock: Clock, roster: Sequence[Player]
) -> list[Mention]:
    found, names = _in_words(sport, language, clock.units, tuple(roster))
    return [_timed(each, clock) for each in (*found, *_repeats(names, clock))]


def word_mentions(clock: Clock) -> Iterator[Mention]:
    """Every word, for a model that is learnt from someone's own games."""
    for at, unit in enumerate(clock.units):
        yield _timed(_Found(at, at + 1, Evidence(WORD + plain_number(unit))), clock)


def _timed(found: _Found, clock: Clock) -> Mention:
    middle = (found.start + found.stop - 1) // 2
    return Mention(found.evidence, clock.times[middle], clock.spreads[middle], found.value)


@lru_cache(maxsize=16)
def _in_words(
    sport: Sport, language: str, units: Units, roster: tuple[Player, ...]
) -> tuple[list[_Found], list[_Found]]:
    """All that does not depend on times, and the plain names among it."""
    written = list(_written_signs(sport, language, units))
    pronouncer = Pronouncer(language, {"~": ["2"]})
    spans = pronouncer.spans(units)
    claims = (each for each in written if each.evidence.claim)
    found = [*written, *_cues(built_in_vocabulary(sport, language), units)]
    found += _sounded_signs(sport, language, pronouncer, spans, claims)
    before, after = ({each[edge]: each.evidence.feature for each in written} for edge in (1, 0))
    names = []
    for name, kinds in _names(roster, pronouncer, spans):
        if name.value > _FAINT:
            names.append(name)
            kinds += [f"after {before[name.start]}"] if name.start in before else []
            kinds += [f"before {after[name.stop]}"] if name.stop in after else []
        found += [name, *(_qualified(name, kind) for kind in kinds)]
    return found, names


def _written_signs(sport: Sport, language: str, units: Units) -> Iterator[_Found]:
    names, vocabulary = signs(sport, language, by_sound=False)
    for start, stop, cue in vocabulary.spans(units):
        yield _Found(start, stop, Evidence(names[cue.rule], cue.claim, cue.events))


def _cues(vocabulary: CueVocabulary, units: Units) -> Iterator[_Found]:
    """Cues share weights by their kind, so editing them leaves fitted weights valid."""
    for start, stop, cue in vocabulary.spans(units):
        role = vocabulary.rules[cue.rule].role
        if kind := role or ("call" if cue.events else "claim" if cue.claim else None):
            yield _Found(start, stop, Evidence(CUE + kind, cue.claim, cue.events))


def _sounded_signs(
    sport: Sport,
    language: str,
    pronouncer: Pronouncer,
    spans: Sequence[SpokenSpan],
    written: Iterable[_Found],
) -> Iterator[_Found]:
    names, vocabulary = signs(sport, language, by_sound=True)
    taken = {at for each in written for at in range(each.start, each.stop)}
    for match, worth in _matches(vocabulary.phrases, pronouncer, spans):
        if taken.isdisjoint(places := range(match.start, match.stop)):
            taken.update(places)
            *_, cue = next(vocabulary.spans(vocabulary.phrases[match.phrase]))
            evidence = Evidence(LIKE + names[cue.rule], cue.claim, cue.events)
            yield _Found(match.start, match.stop, evidence, min(worth / _SURE, 1.0))


def _names(
    roster: Sequence[Player], pronouncer: Pronouncer, spans: Sequence[SpokenSpan]
) -> Iterator[tuple[_Found, list[str]]]:
    """Each name that is said, in order, with the ways in which it is unlike a plain surname.

    Players who share a name share its mentions.
    """
    bearers: dict[Units, list[tuple[str, tuple[int, int | None]]]] = {}
    for player in (each for each in roster if each.side):
        who = SIDES.index(player.side or ""), player.order - 1 if player.order else None
        for kind, text in _name_parts(player):
            units = tuple(unit for unit in text_units(text) if unit != SPACE)
            bearers.setdefault(units, []).append((kind, who))
    phrases, taken, kept = list(bearers), set[int](), []
    for match, worth in _matches(phrases, pronouncer, spans):
        is_near = match.distance >= _SAME_SOUND
        named = [b for b in bearers[phrases[match.phrase]] if not (is_near and b[0] == "given")]
        places = range(match.start, match.stop)
        if named and taken.isdisjoint(places) and (worth >= _FAINT or not is_near):
            taken.update(places)
            value = (min(worth / _SURE, 1.0) ** 2 if is_near else 1.0) / len(named)
            for kind, who in named:
                evidence = Evidence("name", player=who)
                found = _Found(match.start, match.stop, evidence, value / (1 + (kind == "given")))
                kept.append((found, [kind] * (kind != "family") + ["near"] * is_near))
    yield from sorted(kept, key=lambda each: each[0].start)


def _name_parts(player: Player) -> Iterator[tuple[str, str]]:
    for name in filter(None, (player.name, player.reading)):
        first, *rest = name.split()
        if rest:
            given, family = (" ".join(rest), first) if is_wide(first[0]) else (first, rest[-1])
            yield from (("full", name), ("given", given), ("family", family))
        else:
            yield "family", name


def _matches(
    phrases: Sequence[Units], pronouncer: Pronouncer, spans: Sequence[SpokenSpan]
) -> list[tuple[Match, float]]:
    """Where the phrases may have been said, with each match's worth, the best first."""
    sounds = list(map(pronouncer.sounds, phrases))
    index = PhoneIndex(sounds)
    batches = range(0, len(spans) if phrases else 0, _BATCH)
    found = {match for at in batches for match in index.search(spans[at : at + _BATCH + _OVERLAP])}
    worths = ((match, _PHONE * len(sounds[match.phrase]) - match.distance) for match in found)
    return sorted(worths, key=lambda each: (-each[1], each[0]))


def _qualified(name: _Found, kind: str) -> _Found:
    return name._replace(evidence=name.evidence._replace(feature=f"name {kind}"))


def _repeats(names: Sequence[_Found], clock: Clock) -> Iterator[_Found]:
    last: dict[Evidence, float] = {}
    for name in names:
        since = clock.times[name.start] - last.get(name.evidence, -np.inf)
        last[name.evidence] = clock.times[name.start]
        if not _SAME_NAME <= since <= _NEW_NAME:
            yield _qualified(name, "new" if since > _NEW_NAME else "again")


def clock_mentions(clock: Clock, *, is_filled: bool = False) -> Iterator[Mention]:
    """Announcers fall quiet while the ball is in play, and captions stop for the adverts."""

    def lasting(feature: str, start: float, end: float, value: float = 1.0) -> Iterator[Mention]:
        evidence = Evidence(CLOCK + feature)
        for tick in range(round(start), round(end)):
            yield Mention(evidence, tick + 0.5, value=value * _EACH_TICK)

    edges = zip(clock.ends[:-1], clock.starts[1:], strict=True)
    gaps = [(start, end) for start, end in edges if not is_filled or end - start < _SILENCE]
    has_breaks = sum(end - start >= _LONG_SILENCE for start, end in gaps) >= _FEWEST_SILENCES
    yield from lasting("time" if has_breaks else "time, unbroken", 0, clock.ticks)
    for start, end, rate in zip(clock.starts, clock.ends, clock.rates, strict=True):
        yield from lasting("hush", start, end, max(1 - rate, -1))
    for start, end in gaps:
        if end - start < _SILENCE:
            yield from lasting("hush", start, end)
            continue
        yield from lasting(
            "silence" if end - start >= _LONG_SILENCE else "short silence", start, end
        )
        yield Mention(Evidence(CLOCK + "silence is near"), start - _AROUND_SILENCE)
        yield Mention(Evidence(CLOCK + "silence begins"), start)
        yield Mention(Evidence(CLOCK + "silence ends"), end)
        yield Mention(Evidence(CLOCK + "silence is past"), end + _AROUND_SILENCE)
