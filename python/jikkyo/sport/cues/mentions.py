"""The cues of a scoreboard, and their mentions in a line: the leftmost first, and the longest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

from jikkyo.sport.cues.names import Named, Spans
from jikkyo.sport.cues.patterns import NAME, NUMBER, Line, Pattern, Patterns, matches
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.units import BREAK, SPACE, Units
from jikkyo.sport.expressions import Expression, ExpressionError, Value, parse_condition, unknown
from jikkyo.sport.rules import Sport
from jikkyo.sport.schema import ScoreboardCue, ScoreboardLanguage

LOCALS = ("a", "b", "side", "times")  # what `holds` reads after the scoreboard's values
PLACE, SIDE, OTHER, ENTERS, LEAVES = "place", "side", "other", "enters", "leaves"

_LOOK_BACK = 24  # units


@dataclass(frozen=True)
class Mention:
    rule: int
    start: int
    stop: int
    values: Mapping[str, Value]
    names: Mapping[str, Named]


class ScoreboardCues:
    def __init__(self, sport: Sport, code: str) -> None:
        self._scoreboard = scoreboard = sport.scoreboard
        language = scoreboard.rules.languages.get(code, ScoreboardLanguage())
        self.rules = language.cues
        self.conditions: list[Expression | None] = []  # each cue's `holds`
        self.not_names = Scanner()
        self._by_opening: dict[str, list[tuple[int, Pattern]]] = defaultdict(list)
        self._follows: list[list[Units]] = []
        domains = {name: scoreboard.domains.get(name) for name in (*scoreboard.scope, *LOCALS)}
        self._patterns = Patterns(code, language, domains | {PLACE: None})
        self.words = self._patterns.words
        places = enumerate(LOCALS, 2 * scoreboard.size)
        self._scope = scoreboard.scope | {name: Expression(itemgetter(at)) for at, name in places}
        with scoreboard.located("languages", code, "not_names"):
            for units in self._patterns.phrases(language.not_names):
                self.not_names.add(units, 0)
        for index, rule in enumerate(self.rules):
            with scoreboard.located("languages", code, "cues", index):
                self._add(index, rule)
        self._found = lru_cache(maxsize=1 << 12)(lambda *line: tuple(self._find(*line)))

    def find(self, units: Units, names: Spans) -> Sequence[Mention]:
        """A roster's name that is part of no cue is a mention of its own, with the rule -1."""
        return self._found(units, tuple((start, tuple(each)) for start, each in names.items()))

    def _find(
        self, units: Units, spans: Iterable[tuple[int, Sequence[tuple[int, Named]]]]
    ) -> Iterator[Mention]:
        names = {start: list(each) for start, each in spans}
        line, start = self._patterns.line(units, names), 0
        while start < len(units):
            mention = self._longest(line, start)
            listed = [span for span in names.get(start, ()) if span[1][0].is_listed]
            if mention is None and listed:
                stop, named = max(listed, key=itemgetter(0))
                mention = Mention(-1, start, stop, {}, {"": named})
            if mention:
                yield mention
            start = mention.stop if mention else start + 1

    def _longest(self, line: Line, start: int) -> Mention | None:
        opened = [each for unit in line.openings(start) for each in self._by_opening.get(unit, ())]
        nearby = line.nearby(start) if opened else set()
        found = [
            (match.reach, -rule, match)
            for rule, pattern in opened
            if not any(map(nearby.isdisjoint, pattern.needs))
            for match in matches(pattern, line, start)
            if self._may_follow(rule, line.units, start)
        ]
        if not found:
            return None
        reach, rank, match = max(found, key=itemgetter(0, 1))
        values = {name: said for name, said in match.filled if not isinstance(said, tuple)}
        names = {name: said for name, said in match.filled if isinstance(said, tuple)}
        return Mention(-rank, start, match.stop or reach, self.rules[-rank].state | values, names)

    def _may_follow(self, rule: int, units: Units, start: int) -> bool:
        if not self._follows[rule]:
            return True
        before = tuple(
            u for u in units[max(start - _LOOK_BACK, 0) : start] if u not in (SPACE, BREAK)
        )
        return any(before[-len(each) :] == each for each in self._follows[rule])

    def _add(self, index: int, rule: ScoreboardCue) -> None:
        moves = self._scoreboard.rules.moves
        if rule.move is not None and rule.move not in moves:
            raise ExpressionError(unknown("move", rule.move, moves))
        self._check(rule.state.items())
        self.conditions.append(parse_condition(rule.holds, self._scope) if rule.holds else None)
        self._follows.append([u for each in rule.follows for u in self._patterns.phrases(each)])
        for pattern in map(self._patterns.compile, rule.say):
            self._check(sorted(pattern.bindings, key=str))
            for unit in pattern.openings:
                self._by_opening[unit].append((index, pattern))

    def _check(self, bindings: Iterable[tuple[str, Value]]) -> None:
        scoreboard = self._scoreboard
        roles = (*scoreboard.rules.roles, SIDE, OTHER, ENTERS, LEAVES)
        for name, value in (pair for pair in bindings if pair[0]):
            if value == NAME:
                if name not in roles:
                    raise ExpressionError(unknown("role", name, roles))
            elif name not in self._scope and name != PLACE:
                raise ExpressionError(unknown("variable", name, (*self._scope, PLACE)))
            elif value not in scoreboard.domains.get(name, [value]) and NUMBER not in str(value):
                cause = f"{name} cannot be '{value}'; it is {scoreboard.spell_domain(name)}"
                raise ExpressionError(cause)


scoreboard_cues = lru_cache(maxsize=8)(ScoreboardCues)
