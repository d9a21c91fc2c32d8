"""Checking the state and the events of a rules file, and compiling their guards and effects."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from jikkyo.formats.documents import check_version, parse_yaml, validate_settings
from jikkyo.sport import expressions
from jikkyo.sport.compiler import Compiler, Effect, State
from jikkyo.sport.expressions import Expression, ExpressionError, Value, unknown
from jikkyo.sport.schema import RULES_VERSION, EventRules, Rules


@dataclass(frozen=True)
class Event:
    name: str
    coarse: str  # the event that this one refines, or its own name
    pitch: bool  # a unit of play that structure accuracy counts
    share: float  # how often it happens, relative to its siblings
    implied: bool  # it is what `coarse` amounts to whenever its guard holds
    lingers: float  # seconds for which it is still talked of


class Rulebook(Compiler):
    """A rules file, compiled. Its mistakes are reported at their lines. `Sport` plays by it."""

    def __init__(self, source: str, path: Path | None = None) -> None:
        self.source = source
        super().__init__(parse_yaml(source, path), path)
        check_version(self.document, RULES_VERSION, path)
        self.rules = validate_settings(Rules, self.document, path)
        self.name = self.rules.name
        self.languages = tuple(self.rules.languages)
        variables = self.rules.state
        self.variables = tuple(variables)
        self.shown = tuple(name for name in variables if not variables[name].hidden)
        self.tallies = frozenset(name for name in variables if variables[name].tally)
        self.scored = self.rules.scored or tuple(n for n in self.shown if n not in self.tallies)
        self.initial: State = tuple(self._declare(*item) for item in variables.items())
        self._needs: dict[str | None, set[str]] = defaultdict(set)  # None stands for the guards
        self._guards: dict[str, list[Expression]] = {}
        self._effects: dict[str, Effect] = {}
        self._compile_definitions()
        self.events = {name: self._event(name, e) for name, e in self.rules.events.items()}
        self.coarse_events = tuple(n for n, event in self.events.items() if event.coarse == n)
        for name in self.rules.pace.traffic if self.rules.pace else ():
            if name not in self.events:
                raise self.problem(unknown("event", name, self.events), "pace", "traffic", name)

    def check_claim(self, claim: Mapping[str, Value]) -> None:
        for name, value in claim.items():
            if name not in self.domains and name not in self.rules.derived:
                raise ExpressionError(
                    unknown("variable", name, [*self.domains, *self.rules.derived])
                )
            if name in self.domains and value not in self.domains[name]:
                raise ExpressionError(
                    f"{name} cannot be '{value}'; it is {self.spell_domain(name)}"
                )

    def _compile_definitions(self) -> None:
        with self.located("scored"):
            for name in sorted(set(self.scored) - set(self.shown)):
                raise ExpressionError(unknown("visible variable", name, self.shown))
        self._compile_derived(self.rules.derived)
        self._compile_procedures(self.rules.procedures)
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
