"""A language's cues, compiled: which phrases announce events, and which state the situation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.templates import MAX_PHRASES, Bindings, Templates
from jikkyo.sport.cues.units import AHEAD, END, START, Units, split_units, text_units
from jikkyo.sport.expressions import ExpressionError, unknown
from jikkyo.sport.rules import Sport
from jikkyo.sport.schema import CueRules

CALL = 3.0  # the strength from which a cue reports a play, and does not merely suggest one


@dataclass(frozen=True)
class CompiledCue:
    rule: int
    events: tuple[str, ...]
    claim: Bindings


class CueVocabulary:
    """`places` has each rule's keys under the language, if the rules are not its `cues`."""

    def __init__(
        self,
        sport: Sport,
        language: str,
        rules: Sequence[CueRules],
        places: Sequence[tuple[str, str]] = (),
    ) -> None:
        self.sport, self.language = sport, language
        self.rules = tuple(rules)
        self.scanner = Scanner()
        self.shadowed: list[tuple[int, str]] = []  # templates that earlier cues leave nothing of
        self._numbers: dict[CompiledCue, int] = {}
        self.cues: list[CompiledCue] = []
        self.phrases: list[Units] = []  # all that the templates stand for
        self._size = 0
        domains = {name: sport.domains.get(name) for name in (*sport.domains, *sport.rules.derived)}
        templates = Templates(language, sport.language(language), domains, sport.names)
        for index, rule in enumerate(rules):
            place = places[index] if places else ("cues", index)
            with sport.located("languages", language, *place):
                self._add(index, rule, templates)

    @cached_property
    def units(self) -> set[str]:
        """All that its phrases are made of."""
        return set[str]().union(*self.phrases)

    def find(self, text: str) -> list[tuple[Units, CompiledCue]]:
        pieces, _ = self.scanner.scan((START, *text_units(text), END))
        return [(units, self.cues[number]) for units, number in pieces if number is not None]

    def spans(self, units: Units) -> Iterator[tuple[int, int, CompiledCue]]:
        """The cues of a running text, each with its first unit and the one after its last."""
        start = 0
        for piece, number in self.scanner.scan((*units, END))[0]:
            if number is not None:
                yield start, min(start + len(piece), len(units)), self.cues[number]
            start += len(piece)

    def is_another_play(self, first: CompiledCue, second: CompiledCue) -> bool:
        """Whether the second call contradicts the first, which nothing said later may change."""
        describes = self.sport.describes
        pairs = ((a, b) for a in first.events for b in second.events)
        is_alike = any(describes(a, b) or describes(b, a) for a, b in pairs)
        return self.rules[first.rule].final and not is_alike

    def _add(self, index: int, rule: CueRules, templates: Templates) -> None:
        events = (rule.event,) if isinstance(rule.event, str) else rule.event
        for event in events:
            if event not in self.sport.events:
                raise ExpressionError(unknown("event", event, self.sport.events))
        self.sport.check_claim(rule.state)
        for template in rule.say:
            phrases = templates.expand(template)
            self._size += len(phrases)
            if self._size > MAX_PHRASES:
                raise ExpressionError(f"the cues stand for over {MAX_PHRASES:,} phrases in all")
            is_used = not phrases  # it needs names, and there are none
            for text, bindings in phrases:
                units = split_units(text)
                if not units or units[0] == AHEAD:
                    raise ExpressionError(f"'{template}' can be empty; give it some words")
                number = self._number(CompiledCue(index, events, (*bindings, *rule.state.items())))
                self.phrases.append(units)
                is_used |= self.scanner.add(units, number, whole=rule.whole) == number
            if not is_used:
                self.shadowed.append((index, template))

    def _number(self, cue: CompiledCue) -> int:
        if cue not in self._numbers:
            self._numbers[cue] = len(self.cues)
            self.cues.append(cue)
        return self._numbers[cue]


compile_cues = lru_cache(maxsize=16)(CueVocabulary)


def built_in_vocabulary(sport: Sport, language: str) -> CueVocabulary:
    return compile_cues(sport, language, sport.language(language).cues)


@lru_cache(maxsize=8)
def signs(sport: Sport, language: str, *, by_sound: bool) -> tuple[list[str], CueVocabulary]:
    """The names of the signs that are matched in one way, and those signs as cues."""
    chosen = {
        n: sign for n, sign in sport.language(language).signs.items() if sign.by_sound == by_sound
    }
    rules = [CueRules(say=sign.say, event=sign.event, state=sign.state) for sign in chosen.values()]
    return list(chosen), CueVocabulary(sport, language, rules, [("signs", n) for n in chosen])
