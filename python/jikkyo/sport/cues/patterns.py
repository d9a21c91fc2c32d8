"""Templates whose slots for numbers and names stay open, and are matched in the text.

Writing out every score with every name would take too long. So a template is cut into parts, each
part's phrases go into a trie, and a match walks through the tries in turn.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from jikkyo.sport.cues.names import Named, Spans
from jikkyo.sport.cues.templates import Bindings, Expansion, Templates, number_range, parts_of
from jikkyo.sport.cues.units import AHEAD, BREAK, SPACE, Units, is_wide, split_units
from jikkyo.sport.expressions import ExpressionError, Value
from jikkyo.sport.schema import ScoreboardLanguage

NUMBER, NAME = "⌗", "⍟"  # the units that stand for open slots

_LONGEST_NUMBER, _LONGEST_MATCH = 6, 32  # units
_LIKE_BREAKS = ("-", ":")  # which are units of their own between digits

Filled = tuple[tuple[str, Value | Named], ...]


@dataclass(slots=True)
class _Node:
    children: dict[str, "_Node"] = field(default_factory=dict)
    ends: list[Bindings] = field(default_factory=list)


@dataclass(frozen=True)
class Pattern:
    parts: tuple[_Node, ...]
    openings: frozenset[str]  # the units with which a match can begin
    needs: tuple[frozenset[str], ...]  # a match has one unit of each, which is quick to rule out
    bindings: frozenset[tuple[str, Value]]  # an open slot's value is its unit, then any range


class Match(NamedTuple):
    reach: int  # the end of all that was looked at
    stop: int | None  # the end of what is used up, if the rest was only looked at
    filled: Filled


@dataclass(frozen=True)
class Line:
    units: Units
    names: Spans
    numbers: Mapping[int, Sequence[tuple[int, int]]]  # by first unit: each one's end and value

    def openings(self, at: int) -> Iterator[str]:
        yield BREAK if self.units[at] in (SPACE, *_LIKE_BREAKS) else self.units[at]
        yield from (NAME,) * (at in self.names) + (NUMBER,) * (at in self.numbers)

    def nearby(self, at: int) -> set[str]:
        """All that a match from here might use."""
        return {BREAK, NAME, NUMBER, *self.units[at : at + _LONGEST_MATCH]}


class Patterns(Templates):
    """Compile all the patterns before asking for the first `line`."""

    def __init__(
        self, code: str, language: ScoreboardLanguage, domains: Mapping[str, Sequence[Value] | None]
    ) -> None:
        super().__init__(code, language, domains)
        self.words: set[str] = set()
        self._largest = 0
        self._tries: dict[str, _Node] = {}

    def compile(self, template: str) -> Pattern:
        parts: list[str] = []
        for part in parts_of(template):
            is_joined = parts and self._in_word(parts[-1], -1) and self._in_word(part, 0)
            parts.append(parts.pop() + part if is_joined else part)
        tries = tuple(trie for trie in map(self._trie, parts) if trie.children or trie.ends != [()])
        openings = set[str]()
        for trie in tries:
            openings.update(trie.children)
            if not trie.ends:
                break
        else:
            openings.add(AHEAD)
        if AHEAD in openings:
            raise ExpressionError(f"'{template}' can be empty; give it some words")
        bindings = (pair for part in parts for _, bound in self.expand(part) for pair in bound)
        needs = (frozenset(t.children) for t in tries[1:] if not t.ends and AHEAD not in t.children)
        return Pattern(tries, frozenset(openings), tuple(needs), frozenset(bindings))

    def phrases(self, template: str) -> list[Units]:
        return [units for text, _ in self.expand(template) if (units := split_units(text))]

    def line(self, units: Units, names: Spans) -> Line:
        table, starts = self._numbers
        numbers = {}
        for at in (at for at, unit in enumerate(units) if unit in starts):
            ends = range(at + 1, min(at + _LONGEST_NUMBER, len(units)))
            if found := [(end, table[units[at:end]]) for end in ends if units[at:end] in table]:
                numbers[at] = found
        return Line(units, names, numbers)

    @cached_property
    def _numbers(self) -> tuple[dict[Units, int], set[str]]:
        table = {u: n for n in range(self._largest + 1) for u in self.phrases(self.number(n))}
        return table, {units[0] for units in table}

    def _slot(self, slot: str, depth: int) -> list[Expansion]:
        source, _, name = (part.strip() for part in slot.partition(":"))
        if numbers := number_range(source):
            self._largest = max(self._largest, numbers[-1])
            return [(NUMBER, ((name, NUMBER + source),))]
        return [(NAME, ((name, NAME),))] if source == "name" else super()._slot(slot, depth)

    def _in_word(self, part: str, end: int) -> bool:
        letters = (text[end] for text, _ in self.expand(part) if text)
        return any(re.match(r"[^\W\d]|'", letter) and not is_wide(letter) for letter in letters)

    def _trie(self, part: str) -> _Node:
        if part not in self._tries:
            root = _Node()
            for text, bindings in self.expand(part):
                node = root
                for unit in (each for each in split_units(text) if each != SPACE):
                    self.words.add(unit)
                    node = node.children.get(unit) or node.children.setdefault(unit, _Node())
                node.ends += [bindings] * (bindings not in node.ends)
            self._tries[part] = root
        return self._tries[part]


def matches(pattern: Pattern, line: Line, start: int) -> list[Match]:
    found = [Match(start, None, ())]
    for trie in pattern.parts:
        if not (found := [new for old in found for new in _walk(trie, line, old, ())]):
            break
    return found


def _walk(node: _Node, line: Line, match: Match, said: tuple[int | Named, ...]) -> Iterator[Match]:
    """`said` has what the open slots of this part have matched so far."""
    for bindings in node.ends:
        if (filled := bindings and _filled(bindings, said)) is not None:
            yield match._replace(filled=match.filled + filled) if filled else match
    at, children = match.reach, node.children
    if not children:
        return
    if AHEAD in children:
        yield from _walk(children[AHEAD], line, match._replace(stop=at), said)
    steps: list[tuple[str, int, tuple[int | Named, ...]]] = []
    if at < len(line.units) and line.units[at] in (SPACE, *_LIKE_BREAKS):
        steps.append((BREAK, at + 1, said))  # in Japanese, a space may be punctuation or nothing
        at += line.units[at] == SPACE
    if at < len(line.units) and line.units[at] not in (NAME, NUMBER):
        steps.append((line.units[at], at + 1, said))
        if NAME in children:
            steps += ((NAME, end, (*said, named)) for end, named in line.names.get(at, ()))
        if NUMBER in children:
            steps += ((NUMBER, end, (*said, number)) for end, number in line.numbers.get(at, ()))
    for unit, end, values in steps:
        if unit in children:
            yield from _walk(children[unit], line, Match(end, *match[1:]), values)


def _filled(bindings: Bindings, said: Sequence[int | Named]) -> Filled | None:
    """None if a number is outside its slot's range."""
    filled: list[tuple[str, Value | Named]] = []
    slots = iter(said)
    for name, value in bindings:
        if not str(value).startswith((NAME, NUMBER)):
            filled.append((name, value))
        elif (found := next(slots)) in (number_range(str(value)[1:]) or [found]):
            filled += [(name, found)] * bool(name or value == NAME)
        else:
            return None
    return tuple(filled)
