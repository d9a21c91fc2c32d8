"""An entry of a timeline as the scoreboard's search sees it: changes, claims and people."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from jikkyo.formats.roster import Player
from jikkyo.sport.cues.mentions import LOCALS, OTHER, PLACE, SIDE, Mention, scoreboard_cues
from jikkyo.sport.cues.names import Named, NameFinder, Person
from jikkyo.sport.cues.units import END, START, Units, text_units
from jikkyo.sport.cues.vocabulary import built_in_vocabulary
from jikkyo.sport.expressions import Expression, Value
from jikkyo.sport.plays import TimelinePlay, entry_plays, state_after
from jikkyo.sport.rules import Sport, State
from jikkyo.sport.scoreboard import Change
from jikkyo.sport.timeline import Entry

_CALL = 3.0  # the strength from which a cue of an event is taken for its call
_ASIDE = 0.3  # what is left of a cue's strength after words such as "last time"
_ASIDE_REACH = {True: 10, False: 16}  # in words, or in characters where there are no spaces


class Timing(IntEnum):
    """The moment that a claim is likely to speak of, from its rule or its place in the line."""

    BEFORE = 0
    BEFORE_CALL = 1
    AMONG_CALLS = 2
    AFTER_CALL = 3
    AFTER = 4


@dataclass(frozen=True, eq=False)
class Claim:
    equalities: Sequence[tuple[Expression, Value]]
    condition: Expression | None
    said: Mapping[str, Value]  # every value that the words give, by its slot
    reads: frozenset[str]
    move: str | None
    teams: Sequence[tuple[Person, int]]  # each with 1 if it is the `other` side, else 0
    strength: float
    timing: Timing


@dataclass(frozen=True)
class Naming:
    """People in a cue, by their slots. A name that stands alone has the slot ''."""

    names: Mapping[str, Named]
    place: int | None
    strength: float
    is_change: bool
    is_late: bool  # it follows the line's last call


@dataclass(frozen=True)
class Row:
    before: State
    after: State
    plays: Sequence[TimelinePlay]
    changes: Sequence[Change]  # in order; the moves among them may not have happened
    claims: Sequence[Claim]
    namings: Sequence[Naming]


class RowReader:
    """Give it the entries of one game in order."""

    def __init__(self, sport: Sport, language: str, roster: Sequence[Player]) -> None:
        sport.scoreboard.check_roster(roster)
        self._sport, self._state = sport, sport.initial
        self._cues = scoreboard_cues(sport, language)
        self._reach = _ASIDE_REACH[sport.language(language).spaces]
        self._calls = built_in_vocabulary(sport, language)
        words = self._cues.words | self._calls.units
        self.names = NameFinder(roster, self._cues.not_names, words)
        self._heard = defaultdict[int, set[Units]](set)  # each cue's words since the last event

    def read(self, entry: Entry) -> Row:
        sport, before = self._sport, self._state
        plays = entry_plays(sport, entry, before)
        self._state = state_after(sport, entry, before, plays)
        if plays:
            self._heard.clear()
        units = (START, *text_units(entry.text), END)
        mentions = self._cues.find(units, self.names.spans(entry.text, units))
        calls, asides = self._landmarks(units) if mentions else ([], [])
        if not plays:
            calls = [m.start for m in mentions if m.rule >= 0 and self._cues.rules[m.rule].move]
        claims: list[Claim] = []
        namings = []
        for mention in mentions:
            timing = _timing(mention.start, calls)
            is_late = bool(calls) and timing == Timing.AFTER_CALL
            if mention.rule < 0:
                namings.append(Naming(mention.names, None, 0.0, False, is_late))
                continue
            rule = self._cues.rules[mention.rule]
            is_aside = any(0 <= mention.start - stop < self._reach for stop in asides)
            strength = rule.strength * (_ASIDE if is_aside else 1.0)
            if mention.names or PLACE in mention.values:
                place = int(mention.values[PLACE]) if PLACE in mention.values else None
                is_late = is_late and rule.timing != "before"
                namings.append(Naming(mention.names, place, strength, rule.change, is_late))
            self._heard[mention.rule].add(units[mention.start : mention.stop])
            if rule.timing != "spoken":
                timing = Timing[rule.timing.upper()]
            claims += self._claim(mention, strength, timing)
        changes = list(self._changes(before, plays, claims))
        return Row(before, self._state, plays, changes, claims, namings)

    def _landmarks(self, units: Units) -> tuple[list[int], list[int]]:
        """Where the calls of events start, and where the words that open an aside end."""
        calls, asides, at = [], [], 0
        for piece, number in self._calls.scanner.scan(units)[0]:
            if number is not None:
                cue = self._calls.cues[number]
                rule = self._calls.rules[cue.rule]
                calls += [at] * bool(cue.events and not rule.role and rule.strength >= _CALL)
                asides += [at + len(piece)] * (rule.role == "aside")
            at += len(piece)
        return calls, asides

    def _claim(self, mention: Mention, strength: float, timing: Timing) -> Iterator[Claim]:
        scope, move = self._sport.scoreboard.scope, self._cues.rules[mention.rule].move
        own = (*LOCALS, PLACE)
        equalities = [(scope[n], value) for n, value in mention.values.items() if n not in own]
        condition = self._cues.conditions[mention.rule]
        parts = [expression for expression, _ in equalities] + ([condition] if condition else [])
        if parts or move:
            reads = frozenset[str]().union(*(part.reads for part in parts))
            slots = enumerate((SIDE, OTHER))
            teams = [
                (mention.names[slot][0], flip) for flip, slot in slots if slot in mention.names
            ]
            said = {**mention.values, "times": len(self._heard[mention.rule])}
            yield Claim(equalities, condition, said, reads, move, teams, strength, timing)

    def _changes(
        self, before: State, plays: Sequence[TimelinePlay], claims: Sequence[Claim]
    ) -> Iterator[Change]:
        moves = {claim.move: claim.timing <= Timing.BEFORE_CALL for claim in claims if claim.move}
        yield from (Change(name, before, before, True) for name, early in moves.items() if early)
        for play in plays:
            if self._sport.scoreboard.is_played(name := play.detail or play.event):
                yield Change(name, play.before, play.after)
        reached, after = plays[-1].after if plays else before, self._state
        if reached != after:
            yield Change(None, reached, after)
        yield from (Change(name, after, after, True) for name, early in moves.items() if not early)


def _timing(position: int, calls: Sequence[int]) -> Timing:
    if not calls or position >= calls[-1]:
        return Timing.AFTER_CALL
    return Timing.BEFORE_CALL if position < calls[0] else Timing.AMONG_CALLS
