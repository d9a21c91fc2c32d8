"""Choosing phrasings and filling them in. Dev and test each have phrasings that training lacks."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.simulate.moments import Formulas, Moment
from jikkyo.simulate.schema import Group, Phrases
from jikkyo.simulate.templates import Choice, Placeholder, Template, parse_template

# Who may use the first phrasing of a list, the second, and so on round. Train's are everyone's.
_DEAL = ("train", "test", "dev", "train", "train")
_OWN_SHARE = 0.42  # how often dev and test prefer a phrasing of their own
_MOST_STEPS = 2000  # pools opened for one utterance
_DEEPEST = 12
_LONGEST = 400  # characters

Scopes = Callable[[str, Moment], Moment | None]


class _UnavailableError(Exception):
    """The phrasing does not fit: there is nothing to recall, or a table lacks the value."""


class PhraseWriter:
    """Chooses phrasings from a phrase file's pools, and fills them in."""

    def __init__(
        self,
        phrases: Phrases,
        random: np.random.Generator,
        split: str | None = None,  # None uses every phrasing
        formulas: Formulas | None = None,
        scopes: Scopes = lambda name, moment: None,
    ) -> None:
        self.used: Counter[tuple[str, str]] = Counter()  # pool and phrasing
        self._phrases, self._random, self._split = phrases, random, split
        self._formulas, self._scopes = formulas, scopes
        self._chosen: list[tuple[str, str]] = []
        self._steps = 0

    def say(self, pool: str, moment: Moment | None = None) -> str:
        """One utterance from a pool, or nothing if none of its phrasings fits the moment."""
        self._chosen, self._steps = [], 0
        try:
            text = self._pool(pool, moment or Moment(), 0)
        except _UnavailableError:
            return ""
        if len(text) > _LONGEST:
            raise InputError(f"a phrasing of '{pool}' runs past {_LONGEST} characters. Shorten it.")
        self.used.update(self._chosen)
        return " ".join(text.split()).replace(" ,", ",")

    def _pool(self, name: str, moment: Moment, depth: int) -> str:
        self._steps += 1
        if self._steps > _MOST_STEPS or depth > _DEEPEST:
            raise InputError(f"a phrasing that uses '{name}' nests too many pools. Simplify it.")
        dealt = name in self._phrases.phrases
        pool = self._phrases.phrases[name] if dealt else self._phrases.words[name]
        for text in self._candidates(pool, moment, self._split if dealt else None):
            mark = len(self._chosen)
            self._chosen += [(name, text)] if dealt else []
            try:
                return self._fill(parse_template(text), moment, depth + 1)
            except _UnavailableError:
                del self._chosen[mark:]
        raise _UnavailableError

    def _candidates(
        self, pool: Sequence[Group], moment: Moment, split: str | None
    ) -> Iterator[str]:
        by_owner: dict[str, list[str]] = {owner: [] for owner in _DEAL}
        for texts in (group.say for group in pool if self._fits(group, moment)):
            for index, text in enumerate(texts):
                is_dealt = split is not None and len(texts) >= 3
                by_owner[_DEAL[index % len(_DEAL)] if is_dealt else "train"].append(text)
        owners = list(dict.fromkeys(["train", split or "train"]))
        if self._random.random() < _OWN_SHARE:
            owners.reverse()
        for owner in owners:
            owned = by_owner[owner]
            yield from (owned[index] for index in self._random.permutation(len(owned)))

    def _fits(self, group: Group, moment: Moment) -> bool:
        return self._formulas is None or bool(self._formulas.number(group.when, moment.values))

    def _fill(self, template: Template, moment: Moment, depth: int) -> str:
        parts = []
        for part in template:
            if isinstance(part, Choice):
                option = part.options[self._random.integers(len(part.options))]
                parts.append(self._fill(option, moment, depth))
            elif isinstance(part, Placeholder):
                parts.append(self._resolve(part, moment, depth))
            else:
                parts.append(part)
        return "".join(parts)

    def _resolve(self, reference: Placeholder, now: Moment, depth: int) -> str:
        moment = now if reference.scope is None else self._scopes(reference.scope, now)
        if moment is None:
            raise _UnavailableError
        name = reference.name
        if reference.table is None:
            if name in moment.people:
                return moment.people[name]
            if name in self._phrases.words or name in self._phrases.phrases:
                return self._pool(name, moment, depth)
        if self._formulas is None or name not in self._formulas.scope:
            raise _UnavailableError
        value = self._formulas.scope[name].evaluate(moment.values)
        value = value if isinstance(value, str) else int(value)
        if reference.table is None:
            return str(value)
        table = self._phrases.tables[reference.table]
        text = table.get(value, table.get(str(value)))
        if text is None or depth > _DEEPEST:
            raise _UnavailableError
        return self._fill(parse_template(text), moment, depth + 1)
