"""Mistakes in a rules file that show only when its rules are played."""

import logging
import random
import re
from collections.abc import Iterator

from jikkyo.base.errors import InputError
from jikkyo.sport.cues.mentions import scoreboard_cues
from jikkyo.sport.cues.numbers import LARGEST
from jikkyo.sport.cues.vocabulary import built_in_vocabulary, signs
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import Change

log = logging.getLogger(__name__)

_FAR_ABOVE_DIGITS = 100  # values; an inning has up to 99, and is never said to be over 20
_MOST_STATES = 6000  # a sport with more is checked on these, and on games played at random
_RANDOM_GAMES, _RANDOM_EVENTS = 30, 400


def check_rules(sport: Sport) -> list[InputError]:
    """Unreachable values, impossible events, effects that overrun a range, and unusable cues."""
    kept = sport.needed_for(sport.variables)
    states = sport.reachable(_MOST_STATES, kept)
    is_complete = len(states) < _MOST_STATES
    played = list(_played(sport))
    states = list(dict.fromkeys([*states, *played]))
    problems = list(_events(sport, states, is_complete))
    problems += _values(sport, states, is_complete)
    for language in sport.languages:
        problems += _cues(sport, language, states if is_complete else None)
    return [*problems, *_scoreboard(sport)]


def _scoreboard(sport: Sport) -> Iterator[InputError]:
    """Plays that never have an outcome in games played at random, and cues that do not compile."""
    scoreboard, generator = sport.scoreboard, random.Random(0)
    untried = {("plays", name) for name in scoreboard.rules.plays}
    state, board = sport.initial, scoreboard.initial
    for _ in range(_RANDOM_GAMES * _RANDOM_EVENTS):
        if not untried:
            break
        steps = ((name, sport.step(state, name)) for name in sport.events)
        changes = [Change(name, state, after) for name, after in steps if after is not None]
        if not changes:
            state, board = sport.initial, scoreboard.initial
            continue
        change = generator.choice(changes)
        if draws := scoreboard.draws(change, board):
            untried -= {("plays", change.name), ("plays", scoreboard.coarse(change))}
            board = scoreboard.result(change, board, generator.choice(draws)[0])
        if draws or not scoreboard.is_played(change.name or ""):
            state = change.after
    for place in sorted(untried):
        yield scoreboard.problem("it never has an outcome. Check its odds, and 'possible'.", *place)
    for language in scoreboard.rules.languages:
        try:
            scoreboard_cues(sport, language)
        except InputError as error:
            yield error


def _played(sport: Sport) -> Iterator[State]:
    generator = random.Random(0)
    for _ in range(_RANDOM_GAMES):
        state = sport.initial
        for _ in range(_RANDOM_EVENTS):
            events = generator.sample(sport.coarse_events, len(sport.coarse_events))
            after = next(filter(None, (sport.step(state, event) for event in events)), None)
            if after is None:
                break
            yield (state := after)


def _events(sport: Sport, states: list[State], is_complete: bool) -> Iterator[InputError]:
    where = "any reachable state" if is_complete else f"any of the {len(states):,} states tried"
    for event in sport.events:
        if not any(sport.allowed(state, event) for state in states):
            cause = f"it is impossible in {where}. Check its 'when', and the ranges its 'do' needs."
            yield sport.problem(cause, "events", event)
        elif event in sport.coarse_events and (overrun := _overrun(sport, states, event)):
            yield sport.problem(overrun, "events", event)


def _overrun(sport: Sport, states: list[State], event: str) -> str | None:
    """A small range that is overrun is a missing rule. A large one is only a ceiling."""
    for state in states:
        after = sport.unchecked_step(state, event) or state
        for (name, domain), value in zip(sport.domains.items(), after, strict=True):
            if value not in domain and len(domain) <= 10:
                return (
                    f"at {sport.spell(state)} it makes {name} {value}, which is out of range. "
                    "Say what happens then, or forbid it with 'when'."
                )
    return None


def _values(sport: Sport, states: list[State], is_complete: bool) -> Iterator[InputError]:
    for index, (name, domain) in enumerate(sport.domains.items()):
        reached = {state[index] for state in states}
        if len(reached) == 1 < len(domain):
            yield sport.problem("it never changes. Give some event an effect on it.", "state", name)
        elif is_complete and name not in sport.tallies and len(reached) < len(domain):
            missing = [str(value) for value in domain if value not in reached]
            cause = f"unreachable: {', '.join(missing[:6])}{', …' * (len(missing) > 6)}."
            yield sport.problem(f"{cause} Narrow its range, or mend the effects.", "state", name)


def _cues(sport: Sport, language: str, states: list[State] | None) -> Iterator[InputError]:
    try:
        vocabulary = built_in_vocabulary(sport, language)
        for by_sound in (False, True):
            signs(sport, language, by_sound=by_sound)
    except InputError as error:
        yield error
        return
    place = ("languages", language, "cues")
    for index, template in vocabulary.shadowed:
        cause = f"earlier cues already have every phrase of '{template}'. Remove one."
        yield sport.problem(cause, *place, index)
    for index, rule in enumerate(vocabulary.rules):
        for name in re.findall(r"\{digits: ?(\w+)\}", " ".join(rule.say)):
            if (most := len(sport.domains.get(name, ()))) > _FAR_ABOVE_DIGITS:
                cause = f"`digits` stops at 20, so higher {name} are not heard."
                remedy = f"Use {{0..{min(most - 1, LARGEST)}:{name}}}."
                log.warning("%s", sport.problem(f"{cause} {remedy}", *place, index))
        claim = [(n, v) for n, v in rule.state.items() if not sport.scope[n].reads & sport.tallies]
        if states and not any(sport.holds(claim, state) for state in states):
            yield sport.problem("its 'state' is unreachable. Correct it.", *place, index)
