"""Tying names to sides, so that "advantage Smith" and "goal for Leeds" say whose it is.

A roster gives the sides outright. Otherwise the game is first followed without names. Then each
name is tried on each side, and takes the one on which its cues agree more with that timeline.
"""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from jikkyo.formats.plain_text import fold
from jikkyo.formats.roster import SIDES, Player
from jikkyo.situation.model import SituationModel
from jikkyo.sport.cues.names import NameFinder, Person, short_forms
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.templates import NAME_SLOTS
from jikkyo.sport.cues.units import END, START, Units, text_units
from jikkyo.sport.cues.vocabulary import CompiledCue, built_in_vocabulary
from jikkyo.sport.plays import entry_plays, state_after
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.timeline import Entry

log = logging.getLogger(__name__)

_FIXTURE = 3.0  # the votes of a cue that says nothing but who is on which side
_MOST_NAMES = 6  # that are learnt; the commonest
# Stand-ins by slot: for the name that is being tried, and for the others in its line.
_MARKS = {slot: (chr(0x2680 + n), chr(0x2630 + n)) for n, slot in enumerate(NAME_SLOTS)}


@dataclass(frozen=True)
class _Use:
    """A cue that a line would have, if one of its names were on this side."""

    line: int
    person: Person
    side: int
    cue: CompiledCue


def with_sides(
    model: SituationModel,
    roster: Sequence[Player],
    texts: Sequence[str] = (),
    follow: Callable[[SituationModel], Sequence[Entry]] | None = None,
) -> SituationModel:
    """The model with its cues' names filled in. `follow` gives the timeline of `texts`."""
    sport, language = model.sport, model.language
    sport.scoreboard.check_roster(roster)
    rules = sport.language(language)
    templates = [*rules.phrases.values(), *(say for cue in rules.cues for say in cue.say)]
    slots = {name for template in templates for name in re.findall(r"\{(\w+)\}", template)}
    if model.settings.method != "best" or slots.isdisjoint(set(NAME_SLOTS) - set(rules.phrases)):
        return model
    known = dict(_listed(roster))
    uses = list(_uses(sport, language, roster, texts)) if follow else []
    uses = [use for use in uses if sport.rules.sides_by_play or use.person not in known]
    if uses and follow:
        first = model if sport.rules.sides_by_play else _named(model, known)
        known = _learnt(_votes(sport, language, uses, follow(first)), known, sport)
    return _named(model, known)


def _listed(roster: Sequence[Player]) -> Iterator[tuple[Person, int]]:
    for player in (each for each in roster if each.side):
        side = SIDES.index(player.side or "")
        yield Person(player.name, side, player.order, True), side
        if player.team:
            yield Person(player.team, side, None, True, True), side


def _named(model: SituationModel, sides: Mapping[Person, int]) -> SituationModel:
    """A short name that both sides share says nothing."""
    if not sides:
        return model
    owners: dict[str, set[int]] = defaultdict(set)
    for person, side in sides.items():
        for form in person.forms:
            owners[form].add(side)
    names: dict[str, list[str]] = defaultdict(list)
    for person, side in sides.items():
        slot = SIDES[side] + ("" if person.is_team else "_player")
        names[slot] += (f for f in person.forms if len(owners[f]) == 1 and f not in names[slot])
    return replace(model, sport=Sport(model.sport.source, model.sport.path, names))


def _uses(
    sport: Sport, language: str, roster: Sequence[Player], texts: Sequence[str]
) -> Iterator[_Use]:
    probe = built_in_vocabulary(Sport(sport.source, sport.path, _MARKS), language)
    lower_case = {
        word for text in texts for word in re.findall(r"\w+", fold(text)) if word.islower()
    }
    finder = NameFinder(roster, Scanner(), lower_case.union(*probe.phrases))
    for line, text in enumerate(texts):
        units = (START, *text_units(text), END)
        names = list(finder.whole_names(text, units))
        for tried in names:
            for kind, side in ((kind, side) for kind in ("", "_player") for side in (0, 1)):
                own, other = _MARKS[SIDES[side] + kind][0], _MARKS[SIDES[1 - side] + kind][1]
                marked = _replaced(units, [(*n[:2], own if n is tried else other) for n in names])
                person = tried[2] if tried[2].is_listed else Person(tried[2].name, is_team=not kind)
                for piece, number in probe.scanner.scan(marked)[0]:
                    cue = None if number is None or own not in piece else probe.cues[number]
                    if cue and probe.rules[cue.rule].role != "hint":
                        yield _Use(line, person, side, cue)


def _replaced(units: Units, spans: Sequence[tuple[int, int, str]]) -> Units:
    for start, stop, mark in reversed(spans):
        units = (*units[:start], mark, *units[stop:])
    return units


def _votes(
    sport: Sport, language: str, uses: Sequence[_Use], entries: Sequence[Entry]
) -> dict[Person, list[float]]:
    rules, states = sport.language(language).cues, [sport.initial]
    for entry in entries:
        states.append(state_after(sport, entry, states[-1], entry_plays(sport, entry, states[-1])))
    votes: dict[Person, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for use in uses:
        cue, entry = use.cue, entries[use.line]
        moments: Sequence[State] = states[use.line + (rules[cue.rule].timing == "after") :][:2]
        if cue.claim:
            moments = moments[:1] if rules[cue.rule].timing != "spoken" else moments
            vote = entry.confidence * any(sport.holds(cue.claim, state) for state in moments)
        elif cue.events:
            vote = entry.confidence * any(
                sport.events[e].coarse in entry.events for e in cue.events
            )
        else:
            vote = _FIXTURE
        votes[use.person][use.side] += vote
    return votes


def _learnt(
    votes: Mapping[Person, Sequence[float]], known: Mapping[Person, int], sport: Sport
) -> dict[Person, int]:
    leans = {person: home - away for person, (away, home) in votes.items()}
    agreement = sum(leans.get(person, 0.0) * (2 * side - 1) for person, side in known.items())
    is_swapped = sport.rules.sides_by_play and agreement < 0
    if is_swapped:
        log.info("the play has the roster's two sides the other way round")
    sides = {person: side ^ is_swapped for person, side in known.items()}
    # "Ada Cole" and "Cole" are one person.
    pooled: dict[Person, float] = defaultdict(float)
    counts: Counter[Person] = Counter()
    for person in (each for each in votes if each not in known):
        kin = (
            p for p in votes if person.name in short_forms(p.name) and p.is_team == person.is_team
        )
        longest = max(kin, key=lambda p: len(p.name))
        pooled[longest] += leans[person]
        counts[longest] += round(100 * sum(votes[person]))
    guessed = [person for person, count in counts.most_common(_MOST_NAMES) if count]
    sides |= {person: int(pooled[person] >= 0) for person in guessed}
    if not known and len(guessed) > 1 and len(set(sides.values())) == 1:
        # Two sides are playing, so the less certain of the two commonest names is the other.
        sides[min(guessed[1::-1], key=lambda person: abs(pooled[person]))] ^= 1
    if guessed:
        told = ", ".join(f"{person.name} {SIDES[sides[person]]}" for person in guessed)
        log.info("sides were learnt from the talk: %s. A roster would settle them", told)
    return sides
