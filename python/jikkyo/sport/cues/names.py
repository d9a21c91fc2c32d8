"""Finding names in commentary: those of a roster, and any word that looks like one."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from jikkyo.formats.plain_text import fold
from jikkyo.formats.roster import SIDES, Player
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.units import BREAK, END, SPACE, Units, is_wide, text_units

_LONGEST = 14  # units
_LONGEST_GIVEN_NAME = 3  # characters, after a space in Japanese
_SUFFIXES = ("jr", "sr", "ii", "iii", "iv")
_CAPITALISED = re.compile(r"(?<![^\W\d_])[^\W\d_a-z][^\W\d_]*(?:['’][^\W\d_]{2,})?")
_NAME_CHARACTER = re.compile("[々ァ-ヺー㐀-鿿豈-﫿]")


@dataclass(frozen=True)
class Person:
    """A player or a team. A side is 0 for away and 1 for home."""

    name: str
    side: int | None = None
    order: int | None = None
    is_listed: bool = False  # on the roster
    is_team: bool = False

    @property
    def forms(self) -> list[str]:
        """The ways in which it is called. A team may go by its town alone."""
        town = self.name.rpartition(" ")[0] if self.is_team else ""
        return list(dict.fromkeys(filter(None, [*short_forms(self.name), town])))


Named = tuple[Person, ...]  # all who go by one name
Spans = dict[int, list[tuple[int, Named]]]  # by first unit: where each name ends, and whose it is


def short_forms(name: str) -> list[str]:
    """The name, and the family name by which its bearer is mostly called."""
    parts = [p for p in re.split("[ ・=]+", name) if p.casefold().strip(".,") not in _SUFFIXES]
    if len(parts) < 2:
        return [name, *parts]
    if parts[0].endswith(","):
        return [name, parts[0][:-1], " ".join([*parts[1:], parts[0][:-1]])]
    if re.search("[㐀-鿿]", name):
        return [name, parts[0]]
    return [name, " ".join(parts), " ".join(parts[1:]), parts[-1]]


def _key(units: Iterable[str]) -> Units:
    return tuple(unit for unit in units if unit not in (SPACE, BREAK))


class NameFinder:
    """`others` finds the phrases that are no names, and `words` are no part of any.

    It remembers the names that it is told to, so that "Cole" is later known to be Ada Cole.
    """

    def __init__(self, roster: Sequence[Player], others: Scanner, words: Collection[str]) -> None:
        self._others, self._words = others, words
        self._known: dict[Units, list[Person]] = defaultdict(list)
        self._openings: set[str] = set()
        self.people: list[Person] = []
        for player in roster:
            side = SIDES.index(player.side) if player.side else None
            self.people.append(Person(player.name, side, player.order, True))
            self.remember(self.people[-1])
            if player.team:
                self.remember(Person(player.team, side, None, True, True))

    def remember(self, person: Person) -> None:
        for key in filter(None, (_key(text_units(form)) for form in person.forms)):
            if person not in self._known[key]:
                self._known[key].append(person)
                self._openings.add(key[0])

    def spans(self, text: str, units: Units) -> Spans:
        """`units` are those of `text`, between START and END."""
        text, spans = fold(text), defaultdict(list)
        for start in (at for at, unit in enumerate(units) if unit in self._openings):
            for stop in range(start + 1, min(start + _LONGEST, len(units))):
                if _key(units[stop - 1 : stop]) and (
                    named := self._known.get(_key(units[start:stop]))
                ):
                    spans[start].append((stop, tuple(named)))
        inside = {at for start, found in spans.items() for at in range(start, found[-1][0])}
        for start, stop in self._candidates(text, units):
            if start in spans and not is_wide(units[start]) and spans[start][-1][0] >= stop:
                continue
            if (start in spans or start not in inside) and stop not in dict(spans.get(start, ())):
                spans[start].append((stop, self._stranger(text, units[start:stop])))
        return dict(spans)

    def whole_names(self, text: str, units: Units) -> Iterator[tuple[int, int, Person]]:
        """The longest names from the left, each with its first unit and the one after its last."""
        reached = 0
        for start, found in sorted(self.spans(text, units).items()):
            stop, named = max(found, key=lambda span: (span[1][0].is_listed, span[0]))
            if start >= reached and len(named) == 1:
                yield start, stop, named[0]
            reached = max(reached, stop)

    def _stranger(self, text: str, units: Units) -> Named:
        """A Japanese roster need not show where a family name ends, so any start of one will do."""
        key = _key(units)
        if is_wide(key[0]):
            joined = "".join(key)
            if found := [p for p in self.people if p.name.replace(" ", "").startswith(joined)]:
                return tuple(found)
        elif (found := self._known.get(key[-1:], [])) and found[0].is_listed:
            initial = [p for p in found if p.name.casefold().startswith(key[0])]
            if len(key[0]) == 1 and initial:
                return tuple(initial)
        written = re.search(r"\W*".join(map(re.escape, key)), text, re.IGNORECASE)
        return (Person(written[0] if written else " ".join(key)),)

    def _candidates(self, text: str, units: Units) -> Iterator[tuple[int, int]]:
        """Runs of capitalised words, or of kanji and katakana."""
        capitals = set() if text.isupper() else set(map(str.casefold, _CAPITALISED.findall(text)))
        fits: list[bool] = []
        for piece, other in self._others.scan((*units, END))[0]:
            fits += (
                other is None
                and bool(_NAME_CHARACTER.match(unit) or unit in capitals)
                and (len(unit) == 1 or unit not in self._words)
                for unit in piece
            )

        def is_initial(at: int) -> bool:
            return len(units[at]) == 1 and not is_wide(units[at])

        def end(at: int) -> int:
            first = at
            while fits[at] and is_wide(units[at]) == is_wide(units[first]):
                at += 2 if is_initial(at) and units[at + 1] == BREAK and fits[at + 2] else 1
            return at

        for start in (at for at, fit in enumerate(fits) if fit):
            stop = end(start)
            if stop - start <= _LONGEST and not is_initial(stop - 1):
                yield start, stop
                if units[stop] == SPACE and 0 < end(stop + 1) - stop - 1 <= _LONGEST_GIVEN_NAME:
                    yield start, end(stop + 1)
