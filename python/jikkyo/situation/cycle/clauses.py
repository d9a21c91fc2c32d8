"""From words to clauses, each of which reports one play at most.

The cues of a clause compete. The strongest names the play, so that 「空振り、三振、バッターアウト」
is one strike, and a fly ball that is dropped is no out.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from jikkyo.base.arrays import Float64
from jikkyo.situation.cycle.labels import Labels
from jikkyo.situation.readings import Symbols
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.cues.units import BREAK, SPACE, Units, plain_number
from jikkyo.sport.cues.vocabulary import CALL, CompiledCue, CueVocabulary

_ORDER = 3  # units in the longest learnt phrase
_ASIDE = 10.5  # what a cue loses after words such as "last time"
_DEFEAT = 1.5  # what an event loses for each point by which another's cue is stronger
_KIN = 6.5  # how much less an event gains from the words of another that it is `also`
_UNSAID = -4.0  # log odds of some event in a clause that has no cue

_Context = tuple[Units, Units]  # the scanner's state, and the units that may begin a learnt phrase


class Place(IntEnum):
    """Where a claim stands in its clause."""

    BEFORE_CALL = 0
    AFTER_CALL = 1
    ALONE = 2
    IN_ASIDE = 3


@dataclass(frozen=True)
class Claim:
    rule: int
    place: Place
    values: Bindings


@dataclass(frozen=True, eq=False)
class Clause:
    logits: Float64  # for each label, from the cues alone
    details: Mapping[str, str]  # the finest name that the cues give each outcome
    thrown: bool  # it speaks of a pitch on its way
    claims: tuple[Claim, ...]
    features: tuple[str, ...]
    excitement: float


class ClauseReader:
    """Symbols are cue numbers, and those phrases that are in `features`, or all if that is None.

    `features` says of each phrase whether it matters enough to rank with the cues.
    """

    def __init__(
        self, vocabulary: CueVocabulary, labels: Labels, features: Mapping[str, bool] | None
    ) -> None:
        self.vocabulary = vocabulary
        self.labels = labels
        self._sport = vocabulary.sport
        self._features = features
        split = [feature.split(" ") for feature in features or ()]
        self._prefixes = {tuple(units[:n]) for units in split for n in range(len(units))} | {()}
        self.read = lru_cache(maxsize=1 << 16)(self._read)
        self._cued = lru_cache(maxsize=1 << 12)(self._read_cues)

    def clauses(self, symbols: Symbols) -> list[Clause]:
        cuts = [0, *self._cuts(symbols), len(symbols)]
        return [self._clause(symbols[start:stop]) for start, stop in pairwise(cuts)]

    def _read(self, context: _Context | None, units: Units) -> tuple[_Context, Symbols, Symbols]:
        pending, recent = context or ((), ())
        pieces, pending = self.vocabulary.scanner.scan(pending + units)
        symbols: list[int | str] = []
        for piece, cue in pieces:
            symbols += [] if cue is None else [cue]
            for unit in piece if self._features != {} else ():
                if unit not in (SPACE, BREAK):
                    recent = (*recent[1 - _ORDER :], plain_number(unit))
                    symbols += (" ".join(recent[start:]) for start in range(len(recent)))
        if self._features is None:
            return (pending, recent), tuple(symbols), ()
        while recent not in self._prefixes:
            recent = recent[1:]
        kept = tuple(s for s in symbols if isinstance(s, int) or s in self._features)
        cues = tuple(s for s in kept if isinstance(s, int) or self._features[s])
        return (pending, recent), kept, cues

    def _cues(self, symbols: Symbols) -> list[tuple[int, CompiledCue, bool]]:
        """Each cue that is not taken back, with its position and whether it is in an aside."""
        cues: list[tuple[int, CompiledCue, bool]] = []
        in_aside = False
        for position, symbol in enumerate(symbols):
            if not isinstance(symbol, int):
                continue
            cue = self.vocabulary.cues[symbol]
            role = self.vocabulary.rules[cue.rule].role
            in_aside = role == "aside" or (in_aside and role != "windup")
            if role == "retract" and cues and not cues.pop()[1].events:
                while cues and cues[-1][1].claim and not cues[-1][1].events:
                    cues.pop()
            cues.append((position, cue, in_aside))
        return cues

    def _cuts(self, symbols: Symbols) -> Iterator[int]:
        """A second call begins a clause if a windup came between, or it contradicts a final one."""
        last: CompiledCue | None = None
        windup = None
        for position, cue, in_aside in self._cues(symbols):
            rule = self.vocabulary.rules[cue.rule]
            if last and rule.role == "windup" and windup is None:
                windup = position
            if in_aside or rule.role or not cue.events or rule.strength < CALL:
                continue
            if not self._sport.events[cue.events[0]].pitch:
                continue
            if windup is not None:
                yield windup
            elif last and self.vocabulary.is_another_play(last, cue):
                yield position
            last, windup = cue, None

    def _clause(self, symbols: Symbols) -> Clause:
        clause = self._cued(tuple(symbol for symbol in symbols if isinstance(symbol, int)))
        phrases = dict.fromkeys(symbol for symbol in symbols if isinstance(symbol, str))
        return replace(clause, features=(*phrases, *clause.features)) if phrases else clause

    def _read_cues(self, symbols: Symbols) -> Clause:
        rules = self.vocabulary.rules
        cues = self._cues(symbols)
        calls = [
            at for at, cue, aside in cues if cue.events and not (aside or rules[cue.rule].role)
        ]

        def place(position: int, in_aside: bool) -> Place:
            if in_aside or not calls:
                return Place.IN_ASIDE if in_aside else Place.ALONE
            return Place.BEFORE_CALL if position < calls[0] else Place.AFTER_CALL

        claims = (Claim(c.rule, place(at, aside), c.claim) for at, c, aside in cues if c.claim)
        names = [f"cue:{cue.rule}" for _, cue, aside in cues if not aside]
        heard = [rules[cue.rule] for _, cue, aside in cues if not aside]
        logits, details = self._verdict([(cue, aside) for _, cue, aside in cues if cue.events])
        return Clause(
            logits,
            details,
            thrown=any(rule.role in ("windup", "delivery") for rule in heard),
            claims=tuple(dict.fromkeys(claims)),
            features=tuple(dict.fromkeys(names)),
            excitement=sum(rule.excitement for rule in heard),
        )

    def _verdict(self, cues: Sequence[tuple[CompiledCue, bool]]) -> tuple[Float64, dict[str, str]]:
        labels, events = self.labels, self._sport.events
        strength: dict[str, float] = {}
        source: dict[str, CompiledCue] = {}
        details: dict[str, str] = {}
        hints: dict[str, float] = {}
        for order, (cue, in_aside) in enumerate(cues):
            rule = self.vocabulary.rules[cue.rule]
            likeliest = max(labels.shares[labels.outcome_of[event]] for event in cue.events)
            for event in cue.events:
                outcome = labels.outcome_of[event]
                if rule.role == "hint":
                    hints[outcome] = rule.strength
                    continue
                value = rule.strength + math.log(labels.shares[outcome] / likeliest)
                value += 0.01 * min(order, 20) - _ASIDE * in_aside  # of equals, the later wins
                if value > strength.get(outcome, _UNSAID):
                    strength[outcome], source[outcome] = value, cue
                    details[outcome] = event if event != outcome else details.get(outcome, event)
                elif event != outcome and details.get(outcome) == outcome:
                    details[outcome] = event
        strength = {name: value + hints.get(name, 0.0) for name, value in strength.items()}
        scores = _UNSAID + labels.log_shares
        for name, value in strength.items():
            top = max(
                v for other, v in strength.items() if events[other].pitch == events[name].pitch
            )
            index = labels.outcomes.index(name)
            scores[index] = max(scores[index], value - _DEFEAT * (top - value))
            for kin in labels.also_called[name]:
                scores[kin] = max(scores[kin], value - _DEFEAT * (top - value) - _KIN)
        logits: Float64 = scores @ labels.members
        for index, (first, second) in labels.pairs:
            # "Tagged out" may be a second event after a hit, but not after a ground ball.
            if second in source and labels.may_describe(source[second].events, first):
                logits[index] = scores[labels.outcomes.index(first)] + _UNSAID
        return logits, details
