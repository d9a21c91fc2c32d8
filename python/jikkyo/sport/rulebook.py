"""Checking a rules file, and compiling its guards and effects into closures over the state."""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.documents import check_version, line_of, parse_yaml, validate_settings
from jikkyo.sport import expressions
from jikkyo.sport.expressions import Expression, ExpressionError, Value, unknown
from jikkyo.sport.schema import RULES_VERSION, Branch, Effects, EventRules, Rules, VariableRules

State = tuple[Value, ...]


@dataclass(frozen=True)
class Event:
    name: str
    coarse: str  # the event that this one refines, or its own name
    pitch: bool  # a unit of play that structure accuracy counts
    share: float  # how often it happens, relative to its siblings
    implied: bool  # it is what `coarse` amounts to whenever its guard holds
    lingers: float  # seconds for which it is still talked of


@dataclass(frozen=True)
class _Effect:
    run: Callable[[list[Value]], None]
    size: int
    writes: frozenset[str]
    depth: int = 1


class Rulebook:
    """A rules file, compiled. Its mistakes are reported at their lines. `Sport` plays by it."""

    def __init__(self, source: str, path: Path | None = None) -> None:
        self.source = source
        self.path = path
        self._document = parse_yaml(source, path)
        check_version(self._document, RULES_VERSION, path)
        self.rules = validate_settings(Rules, self._document, path)
        self.name = self.rules.name
        self.languages = tuple(self.rules.languages)
        variables = self.rules.state
        self.variables = tuple(variables)
        self.shown = tuple(name for name in variables if not variables[name].hidden)
        self.tallies = frozenset(name for name in variables if variables[name].tally)
        self.scored = self.rules.scored or tuple(n for n in self.shown if n not in self.tallies)
        self.domains: dict[str, Sequence[Value]] = {}
        self.scope: dict[str, Expression] = {}
        self.initial: State = tuple(self._declare(*item) for item in variables.items())
        self._needs: dict[str | None, set[str]] = defaultdict(set)  # None stands for the guards
        self._procedures: dict[str, _Effect] = {}
        self._guards: dict[str, list[Expression]] = {}
        self._effects: dict[str, _Effect] = {}
        self._compile_definitions()
        self.events = {name: self._event(name, e) for name, e in self.rules.events.items()}
        self.coarse_events = tuple(n for n, event in self.events.items() if event.coarse == n)

    def check_claim(self, claim: Mapping[str, Value]) -> None:
        for name, value in claim.items():
            if name not in self.domains and name not in self.rules.derived:
                raise ExpressionError(
                    unknown("variable", name, [*self.domains, *self.rules.derived])
                )
            if name in self.domains and value not in self.domains[name]:
                raise ExpressionError(
                    f"{name} cannot be '{value}'; it is {self._spell_domain(name)}"
                )

    @contextmanager
    def located(self, *keys: str | int) -> Iterator[None]:
        """Report a mistake found inside as one at this place in the file."""
        try:
            yield
        except ExpressionError as error:
            raise self.problem(str(error), *keys) from None

    def problem(self, cause: str, *keys: str | int) -> InputError:
        place = ".".join(map(str, keys))
        return InputError(f"{place}: {cause}", self.path, line_of(self._document, *keys))

    def _spell_domain(self, name: str) -> str:
        domain = self.domains[name]
        if isinstance(domain, range):
            return f"a whole number from {domain[0]} to {domain[-1]}"
        return " or ".join(map(str, domain))

    def _define(self, name: str, expression: Expression) -> None:
        if name in self.scope:
            raise ExpressionError(f"the name '{name}' is already in use; choose another")
        self.scope[name] = expression

    def _declare(self, name: str, rules: VariableRules) -> Value:
        with self.located("state", name):
            if bool(rules.values) == (rules.max is not None):
                raise ExpressionError("give either 'max' or 'values'")
            domain: Sequence[Value] = rules.values or range(rules.min, (rules.max or 0) + 1)
            if not domain:
                raise ExpressionError("'max' is below 'min'")
            read = operator.itemgetter(len(self.domains))
            names = frozenset(rules.values) or None
            self._define(name, Expression(read, names, frozenset([name])))
            self.domains[name] = domain
            for value in rules.values:
                if value in self.variables:
                    raise ExpressionError(f"the value '{value}' is also a variable; rename one")
                self.scope[value] = expressions.constant(value)
            if rules.initial is not None and rules.initial not in domain:
                raise ExpressionError(f"'initial' must be {self._spell_domain(name)}")
            return domain[0] if rules.initial is None else rules.initial

    def _compile_definitions(self) -> None:
        with self.located("scored"):
            for name in sorted(set(self.scored) - set(self.shown)):
                raise ExpressionError(unknown("visible variable", name, self.shown))
        for name, text in self.rules.derived.items():
            with self.located("derived", name):
                self._define(name, expressions.parse_expression(str(text), self.scope))
        for name, effects in self.rules.procedures.items():
            with self.located("procedures", name):
                self._procedures[name] = self._sequence(effects)
        with self.located("pause"):
            self.check_claim(self.rules.pause.state if self.rules.pause else {})

    def _event(self, name: str, rules: EventRules) -> Event:
        coarse = {n: e for n, e in self.rules.events.items() if e.refines is None}
        with self.located("events", name):
            if rules.refines is not None and rules.refines not in coarse:
                raise ExpressionError(unknown("coarse event", rules.refines, coarse))
            if rules.refines and rules.do:
                raise ExpressionError("a finer event has its parent's effects; remove 'do'")
            if rules.implied and not (rules.refines and rules.when):
                raise ExpressionError("an implied event needs 'refines' and 'when'")
            parent = coarse[rules.refines or name]
            guards = dict.fromkeys(text for text in (parent.when, rules.when) if text is not None)
            self._guards[name] = [expressions.parse_condition(g, self.scope) for g in guards]
            for guard in self._guards[name]:
                self._depend([None], guard)
            for other in sorted(set(rules.also) - set(self.rules.events)):
                raise ExpressionError(unknown("event", other, self.rules.events))
            self._effects[name] = self._sequence(rules.do)
        pitch = next((p for p in (rules.pitch, parent.pitch) if p is not None), True)
        return Event(
            name,
            rules.refines or name,
            pitch,
            rules.share,
            rules.implied,
            rules.lingers or parent.lingers,
        )

    def _depend(self, targets: Iterable[str | None], expression: Expression) -> None:
        for target in targets:
            self._needs[target] |= expression.reads
            if target not in self.tallies:
                for name in sorted(expression.reads & self.tallies):
                    raise ExpressionError(f"'{name}' affects play here, so it cannot be a tally")

    def _sequence(self, effects: Effects) -> _Effect:
        parts = [self._branch(e) if isinstance(e, Branch) else self._statement(e) for e in effects]
        size = 1 + sum(part.size for part in parts)
        depth = 1 + max((part.depth for part in parts), default=0)
        expressions.check_limits(size, depth)

        def run(values: list[Value]) -> None:
            for part in parts:
                part.run(values)

        return _Effect(run, size, frozenset[str]().union(*(part.writes for part in parts)), depth)

    def _branch(self, branch: Branch) -> _Effect:
        test = expressions.parse_condition(branch.condition, self.scope)
        then, otherwise = self._sequence(branch.then), self._sequence(branch.otherwise)
        writes = then.writes | otherwise.writes
        self._depend(writes, test)
        size = test.size + then.size + otherwise.size

        def run(values: list[Value]) -> None:
            (then if test.evaluate(values) else otherwise).run(values)

        return _Effect(run, size, writes, max(then.depth, otherwise.depth))

    def _statement(self, text: str) -> _Effect:
        if text.isidentifier():
            if text not in self._procedures:
                raise ExpressionError(unknown("earlier procedure", text, self._procedures))
            return self._procedures[text]
        name, value = expressions.parse_assignment(text, self.scope)
        if name not in self.domains:
            raise ExpressionError(unknown("variable", name, self.domains))
        names = self.scope[name].names
        if (names is None) != (value.names is None) or (value.names or set()) - (names or set()):
            raise ExpressionError(f"in '{text}', {name} must be {self._spell_domain(name)}")
        self._depend([name], value)
        index = self.variables.index(name)

        def run(values: list[Value]) -> None:
            result = value.evaluate(values)
            # Clamping stops repeated products from growing; the range check still refuses them.
            values[index] = result if names else max(-(10**9), min(int(result), 10**9))

        return _Effect(run, value.size, frozenset([name]))
