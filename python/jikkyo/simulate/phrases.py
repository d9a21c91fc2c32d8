"""Reading a phrase file, and finding its mistakes before anything is spoken."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.base.resources import resource
from jikkyo.formats.documents import check_version, line_of, read_yaml, validate_settings
from jikkyo.formats.roster import SIDES
from jikkyo.simulate.moments import Formulas
from jikkyo.simulate.schema import PHRASES_VERSION, Beat, Formula, Group, Phrases
from jikkyo.simulate.templates import parse_template, references
from jikkyo.sport.expressions import unknown
from jikkyo.sport.rules import Sport

SLIP = "slip"  # the scope in which the count is wrong

Keys = tuple[str | int, ...]


def phrases_path(sport: Sport, given: Path | None) -> Path:
    """The given file, or NAME.phrases.yaml beside the rules, or the built-in one."""
    if given is not None:
        return given
    beside = [sport.path.with_suffix(".phrases.yaml")] if sport.path else []
    for path in (*beside, resource("conf", "phrases", f"{sport.name}.yaml")):
        if path.is_file():
            return path
    cure = "".join(f"Write {path}, or give" for path in beside) or "Give"
    raise InputError(f"there is no phrase file for {sport.name}. {cure} one with --phrases.")


def general_path(language: str) -> Path:
    return resource("conf", "phrases", "general", f"{language}.yaml")


def general_phrases(language: str) -> Phrases:
    """A language's surnames, fillers and everyday sentences."""
    path = general_path(language)
    if not path.is_file():
        known = ", ".join(sorted(other.stem for other in path.parent.glob("*.yaml")))
        raise InputError(f"there are built-in sentences in {known}, and none in '{language}'.")
    return validate_settings(Phrases, read_yaml(path), path)


def with_general(own: Phrases) -> Phrases:
    """Fill in what a file leaves out from the general one for its language, if there is one."""
    if not general_path(own.language).is_file():
        return own
    general = general_phrases(own.language)
    update = {name: getattr(own, name) for name in own.model_fields_set}
    for name in ("readings", "tables", "words"):
        update[name] = getattr(general, name) | getattr(own, name)
    return general.model_copy(update=update)


def read_phrases(path: Path, sport: Sport) -> Phrases:
    """Read a phrase file, and check it against a sport's rules."""
    data = read_yaml(path)
    check_version(data, PHRASES_VERSION, path)
    phrases = with_general(validate_settings(Phrases, data, path))
    _Checker(phrases, sport, data, path).check()
    return phrases


def squad_size(phrases: Phrases) -> int:
    return max((max(role.first, role.last) for role in phrases.cast.values()), default=0)


class _Checker:
    def __init__(self, phrases: Phrases, sport: Sport, data: Any, path: Path) -> None:
        self.phrases, self.sport, self.data, self.path = phrases, sport, data, path
        with self.located("memory"):
            self.formulas = Formulas(sport, phrases)
        self.pools = phrases.words | phrases.phrases
        roles = (*phrases.cast, "player")  # a preview is about a player
        self.people = {*SIDES, *roles, *(f"{role}_team" for role in roles)}
        self.uses: dict[str, set[str]] = {}

    @contextmanager
    def located(self, *keys: str | int, quoting: str = "") -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            place = ".".join(map(str, keys)) + (quoting and f", in '{quoting[:60]}'")
            raise InputError(f"{place}: {error}", self.path, line_of(self.data, *keys)) from None

    def check(self) -> None:
        self.check_people()
        self.check_game()
        for part in ("before", "lead", "calls", "after", "moves"):
            self.check_beats(getattr(self.phrases.script, part), ("script", part))
        for kind, pools in (("words", self.phrases.words), ("phrases", self.phrases.phrases)):
            for name, pool in pools.items():
                self.check_pool(pool, (kind, name))
        for name, table in self.phrases.tables.items():
            for key, text in table.items():
                self.check_template(text, f"{name}:", ("tables", name, key))
        try:
            TopologicalSorter(self.uses).prepare()
        except CycleError as error:
            cycle = " -> ".join(reversed(error.args[1]))
            raise InputError(
                f"these pools use each other without end: {cycle}", self.path
            ) from None

    def check_people(self) -> None:
        with self.located("teams"):
            if len(set(self.phrases.teams)) < 2:
                raise ValueError("name at least two teams")
        with self.located("names"):
            if len(self.phrases.names) < (needed := 6 * squad_size(self.phrases)):
                raise ValueError(f"give {needed} names: two line-ups each for train, dev and test")
        for name, role in self.phrases.cast.items():
            self.formula(role.home, "cast", name, "home")
            self.formula(role.next, "cast", name, "next")
        for name, recall in self.phrases.recalls.items():
            self.formula(recall.when, "recalls", name, "when")
            with self.located("recalls", name):
                if recall.same is not None and recall.same not in self.phrases.cast:
                    raise ValueError(unknown("role", recall.same, self.phrases.cast))

    def check_game(self) -> None:
        phrases, sport = self.phrases, self.sport
        self.formula(phrases.may_stop, "may_stop")
        self.formula(phrases.script.rest, "script", "rest")
        self.formula(phrases.game_over, "game_over")
        for name, formula in phrases.memory.items():
            self.formula(formula, "memory", name)
        for index, odds in enumerate(phrases.script.excitement):
            self.formula(odds.when, "script", "excitement", index)
        for event, formula in phrases.odds.items():
            self.formula(formula, "odds", event)
            with self.located("odds", event):
                if event not in sport.events:
                    raise ValueError(unknown("event", event, sport.events))
        moves = self.formulas.scoreboard.rules.moves
        for index, beat in enumerate(phrases.script.moves):
            with self.located("script", "moves", index):
                if beat.move not in moves:
                    raise ValueError(unknown("move", beat.move, moves))
        with self.located("marks"):
            for name in sorted(set(phrases.marks) - set(sport.coarse_events)):
                raise ValueError(unknown("event", name, sport.coarse_events))
        with self.located("slips"):
            for name in sorted(set(phrases.slips) - set(sport.variables)):
                raise ValueError(unknown("variable", name, sport.variables))
        with self.located("phrases"):
            for event in sport.coarse_events:
                if event not in phrases.phrases:
                    raise ValueError(f"nothing announces '{event}'; add a pool of that name")

    def check_beats(self, beats: Sequence[Beat], keys: Keys) -> None:
        for index, beat in enumerate(beats):
            self.formula(beat.when, *keys, index, "when")
            with self.located(*keys, index):
                if beat.say is not None and beat.say not in self.pools:
                    raise ValueError(unknown("pool", beat.say, self.pools))
            self.check_beats(beat.then, (*keys, index, "then"))

    def check_pool(self, pool: Sequence[Group], keys: Keys) -> None:
        name = str(keys[-1])
        with self.located(*keys):
            if name in self.people or (keys[0] == "words" and name in self.phrases.phrases):
                raise ValueError(f"the name '{name}' is already in use; choose another")
        for index, item in enumerate(pool):
            self.formula(item.when, *keys, index, "when")
            for text in item.say:
                self.check_template(text, name, (*keys, index) if len(pool) > 1 else keys)

    def check_template(self, text: str, owner: str, keys: Keys) -> None:
        scopes, values = {SLIP, *self.phrases.recalls}, self.formulas.scope
        with self.located(*keys, quoting=text):
            for reference in references(parse_template(text)):
                name, table = reference.name, reference.table
                if reference.scope is not None and reference.scope not in scopes:
                    raise ValueError(unknown("recall", reference.scope, scopes))
                if table is not None and table not in self.phrases.tables:
                    raise ValueError(unknown("table", table, self.phrases.tables))
                if name not in values and (table or name not in self.people | set(self.pools)):
                    known = values if table else {*values, *self.people, *self.pools}
                    raise ValueError(unknown("name", name, known))
                self.uses.setdefault(owner, set()).add(f"{table}:" if table else name)

    def formula(self, formula: Formula, *keys: str | int) -> None:
        with self.located(*keys):
            self.formulas.compile(formula)
