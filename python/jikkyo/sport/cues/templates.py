"""The templates in which a rules file gives its cue phrases. docs/rules.md lists the syntax."""

import re
from collections.abc import Mapping, Sequence

from jikkyo.sport.cues.numbers import LARGEST, spellings
from jikkyo.sport.cues.units import AHEAD, BREAK, END, START
from jikkyo.sport.expressions import ExpressionError, Value, unknown
from jikkyo.sport.schema import LanguageRules, ScoreboardLanguage

Bindings = tuple[tuple[str, Value], ...]
Expansion = tuple[str, Bindings]

MAX_PHRASES = 200_000
MAX_LENGTH = 4000
MAX_DEPTH = 20
DIGITS: Mapping[Value, str] = {number: str(number) for number in range(21)}
NAME_SLOTS = ("away", "home", "away_player", "home_player")

_TOKEN = re.compile(r"\\.|\{[^{}]*\}|[^\\(){}\[\]|,;^$/]+|.", re.DOTALL)
_RANGE = re.compile(r"([0-9]{1,9}) ?\.\. ?([0-9]{1,9})")
_MARKS = {",": ("", BREAK), ";": (BREAK,), "^": (START,), "$": (END,), "/": (AHEAD,)}
_CLOSERS = {"(": ")", "[": "]"}


def escape(text: str) -> str:
    """A template for exactly this text, in which START, END and BREAK may stand."""
    plain = re.sub(r"[\\(){}\[\]|,;^$/]", r"\\\g<0>", text)
    return plain.replace(START, "^").replace(END, "$").replace(BREAK, ";")


def parts_of(template: str) -> list[str]:
    """Templates that make this one when they are put end to end."""
    parts: list[str] = []
    depth = 0
    for token in _TOKEN.findall(template):
        if token == "|" and not depth:
            return [template]
        parts.append(parts.pop() + token if depth > 0 else token)
        depth += (token in _CLOSERS) - (token in _CLOSERS.values())
    return parts


def number_range(source: str) -> range | None:
    """The numbers of a slot such as `0..400`, or None if it is no range."""
    if not (ends := _RANGE.fullmatch(source)):
        return None
    if not int(ends[1]) <= int(ends[2]) <= LARGEST:
        raise ExpressionError(f"the range '{source}' must rise, and end at {LARGEST} or below")
    return range(int(ends[1]), int(ends[2]) + 1)


class Templates:
    """`domains` has each name that a slot may set, with its values, or None if any will do.

    `names` has the texts of the NAME_SLOTS. A slot with none stands for no phrase.
    """

    def __init__(
        self,
        code: str,
        language: LanguageRules | ScoreboardLanguage,
        domains: Mapping[str, Sequence[Value] | None],
        names: Mapping[str, Sequence[str]] = {},
    ) -> None:
        self._code, self._names = code, names
        self._phrases = language.phrases
        self._tables = {"digits": DIGITS, **language.numbers}
        self._domains = domains
        self._slots: dict[str, list[Expansion]] = {}

    def expand(self, template: str, depth: int = 0) -> list[Expansion]:
        """Every text that the template stands for, with the values that its slots give."""
        if len(template) > MAX_LENGTH:
            raise ExpressionError(f"a template has over {MAX_LENGTH} characters; divide it")
        return self._choices(_TOKEN.findall(template)[::-1], None, depth)

    def _choices(self, tokens: list[str], closer: str | None, depth: int) -> list[Expansion]:
        if depth > MAX_DEPTH:
            raise ExpressionError("a phrase contains itself, or brackets are nested too deeply")
        done: list[Expansion] = []
        current: list[Expansion] = [("", ())]
        while (token := tokens.pop() if tokens else None) != closer:
            if token is None or token in (")", "]", "{", "}"):
                raise ExpressionError("the brackets of a template do not match")
            if token == "|":
                done, current = done + current, [("", ())]
                continue
            options = self._options(token, tokens, depth)
            if len(done) + len(current) * len(options) > MAX_PHRASES:
                raise ExpressionError(f"a template stands for over {MAX_PHRASES:,} phrases")
            current = [(a + b, first + second) for a, first in current for b, second in options]
        return done + current

    def _options(self, token: str, tokens: list[str], depth: int) -> list[Expansion]:
        if token in _CLOSERS:
            inside = self._choices(tokens, _CLOSERS[token], depth + 1)
            return [("", ()), *inside] if token == "[" else inside
        if token in _MARKS:
            return [(mark, ()) for mark in _MARKS[token]]
        if token.startswith("{"):
            if token not in self._slots:
                self._slots[token] = self._slot(token[1:-1], depth + 1)
            return self._slots[token]
        return [(token.removeprefix("\\"), ())]

    def _slot(self, slot: str, depth: int) -> list[Expansion]:
        source, _, name = (part.strip() for part in slot.partition(":"))
        if source in self._phrases and not name:
            return self.expand(self._phrases[source], depth)
        if source in NAME_SLOTS and source not in self._tables and not name:
            return [(text, ()) for text in self._names.get(source, ())]
        numbers = number_range(source)
        table = {n: self.number(n) for n in numbers} if numbers else self._tables.get(source)
        if table is None:
            known = [*self._tables, *(() if name else self._phrases)]
            raise ExpressionError(unknown("phrase or number table", source, known))
        if name and name not in self._domains:
            raise ExpressionError(unknown("variable", name, self._domains))
        domain = self._domains.get(name)
        options: list[Expansion] = []
        for value, template in table.items():
            if domain is None or value in domain:
                bound = ((name, value),) if name else ()
                options += [(text, bound) for text, _ in self.expand(template, depth)]
            if len(options) > MAX_PHRASES:
                raise ExpressionError(f"'{source}' stands for over {MAX_PHRASES:,} phrases")
        return options

    def number(self, number: int) -> str:
        """A template for it in digits and in words, with those of the table `also`."""
        more = self._tables.get("also", {}).get(number)
        return "|".join([str(number), *spellings(self._code, number), *([more] if more else ())])
