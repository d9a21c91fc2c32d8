"""Declaring the variables of a rules file, and compiling its effects into closures over them."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.formats.documents import line_of
from jikkyo.sport import expressions
from jikkyo.sport.expressions import Expression, ExpressionError, Value, unknown
from jikkyo.sport.schema import Branch, Effects, VariableRules

State = tuple[Value, ...]


@dataclass(frozen=True)
class Effect:
    run: Callable[[list[Value]], None]
    size: int
    writes: frozenset[str]
    depth: int = 1


class Compiler:
    """One section of a rules file. Its mistakes are reported at their lines.

    Its variables stand in a list of values from place `first` on.
    """

    def __init__(
        self, document: Any, path: Path | None, section: tuple[str, ...] = (), first: int = 0
    ) -> None:
        self.document, self.path = document, path
        self.domains: dict[str, Sequence[Value]] = {}
        self.scope: dict[str, Expression] = {}
        self._section, self._first = section, first
        self._procedures: dict[str, Effect] = {}

    @contextmanager
    def located(self, *keys: str | int) -> Iterator[None]:
        """Report a mistake found inside as one at this place in the file."""
        try:
            yield
        except ExpressionError as error:
            raise self.problem(str(error), *keys) from None

    def problem(self, cause: str, *keys: str | int) -> InputError:
        keys = (*self._section, *keys)
        place = ".".join(map(str, keys))
        return InputError(f"{place}: {cause}", self.path, line_of(self.document, *keys))

    def spell_domain(self, name: str) -> str:
        domain = self.domains[name]
        if isinstance(domain, range):
            return f"a whole number from {domain[0]} to {domain[-1]}"
        return " or ".join(map(str, domain))

    def _define(self, name: str, expression: Expression) -> None:
        if name in self.scope:
            raise ExpressionError(f"the name '{name}' is already in use; choose another")
        self.scope[name] = expression

    def _declare(self, name: str, rules: VariableRules, section: str = "state") -> Value:
        with self.located(section, name):
            if bool(rules.values) == (rules.max is not None):
                raise ExpressionError("give either 'max' or 'values'")
            domain: Sequence[Value] = rules.values or range(rules.min, (rules.max or 0) + 1)
            if not domain:
                raise ExpressionError("'max' is below 'min'")
            read = operator.itemgetter(self._first + len(self.domains))
            names = frozenset(rules.values) or None
            self._define(name, Expression(read, names, frozenset([name])))
            self.domains[name] = domain
            for value in rules.values:
                if value in self.scope and self.scope[value].reads:
                    raise ExpressionError(f"the value '{value}' is also a variable; rename one")
                self.scope[value] = expressions.constant(value)
            if rules.initial is not None and rules.initial not in domain:
                raise ExpressionError(f"'initial' must be {self.spell_domain(name)}")
            return domain[0] if rules.initial is None else rules.initial

    def _compile_derived(self, derived: Mapping[str, str | int]) -> None:
        for name, text in derived.items():
            with self.located("derived", name):
                self._define(name, expressions.parse_expression(str(text), self.scope))

    def _compile_procedures(self, procedures: Mapping[str, Effects]) -> None:
        for name, effects in procedures.items():
            with self.located("procedures", name):
                self._procedures[name] = self._sequence(effects)

    def _depend(self, targets: Iterable[str | None], expression: Expression) -> None:
        """Called for each expression on which the variables `targets` come to depend."""

    def _sequence(self, effects: Effects) -> Effect:
        parts = [self._branch(e) if isinstance(e, Branch) else self._statement(e) for e in effects]
        size = 1 + sum(part.size for part in parts)
        depth = 1 + max((part.depth for part in parts), default=0)
        expressions.check_limits(size, depth)

        def run(values: list[Value]) -> None:
            for part in parts:
                part.run(values)

        return Effect(run, size, frozenset[str]().union(*(part.writes for part in parts)), depth)

    def _branch(self, branch: Branch) -> Effect:
        test = expressions.parse_condition(branch.condition, self.scope)
        then, otherwise = self._sequence(branch.then), self._sequence(branch.otherwise)
        writes = then.writes | otherwise.writes
        self._depend(writes, test)
        size = test.size + then.size + otherwise.size

        def run(values: list[Value]) -> None:
            (then if test.evaluate(values) else otherwise).run(values)

        return Effect(run, size, writes, max(then.depth, otherwise.depth))

    def _statement(self, text: str) -> Effect:
        if text.isidentifier():
            if text not in self._procedures:
                raise ExpressionError(unknown("earlier procedure", text, self._procedures))
            return self._procedures[text]
        name, value = expressions.parse_assignment(text, self.scope)
        if name not in self.domains:
            raise ExpressionError(unknown("variable", name, self.domains))
        names = self.scope[name].names
        if (names is None) != (value.names is None) or (value.names or set()) - (names or set()):
            raise ExpressionError(f"in '{text}', {name} must be {self.spell_domain(name)}")
        self._depend([name], value)
        index = self._first + list(self.domains).index(name)

        def run(values: list[Value]) -> None:
            result = value.evaluate(values)
            # Clamping stops repeated products from growing; the range check still refuses them.
            values[index] = result if names else max(-(10**9), min(int(result), 10**9))

        return Effect(run, value.size, frozenset([name]))
