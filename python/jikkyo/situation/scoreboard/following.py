"""Adding the scoreboard and the people to a timeline, for a whole game or as it is played."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jikkyo.base.errors import InputError
from jikkyo.formats.roster import Player
from jikkyo.situation.scoreboard.claims import Habits, Judge
from jikkyo.situation.scoreboard.people import Order, Post
from jikkyo.situation.scoreboard.rows import Row, RowReader
from jikkyo.situation.scoreboard.search import BoardSearch, Path
from jikkyo.sport.cues.names import Person
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry


def with_scoreboard(
    sport: Sport,
    language: str,
    entries: Sequence[Entry],
    roster: Sequence[Player] = (),
    *,
    hindsight: bool = True,
) -> list[Entry]:
    """The entries of one game, with what their events and words say of the scoreboard.

    With hindsight, a first search learns the commentator's habits for a second.
    """
    if not (sport.scoreboard.variables or sport.scoreboard.rules.roles):
        return list(entries)
    tracker = ScoreboardTracker(sport, language, roster, hindsight=hindsight)
    return tracker.whole(entries) if hindsight else list(map(tracker.push, entries))


def check_roster(sport: Sport, roster: Sequence[Player]) -> None:
    """Refuse a place that the sport's order does not have."""
    places = max((role.places for role in sport.scoreboard.rules.roles.values()), default=0)
    for player in roster if places else ():
        if (player.order or 0) > places:
            cause = f"'{player.name}' has place {player.order}, and {sport.name} has {places}."
            raise InputError(f"{cause} Leave a substitute's order empty.", *player.origin)


class ScoreboardTracker:
    def __init__(
        self, sport: Sport, language: str, roster: Sequence[Player] = (), *, hindsight: bool = False
    ) -> None:
        check_roster(sport, roster)
        self._sport, self._scoreboard = sport, sport.scoreboard
        self._reader, self._habits = RowReader(sport, language, roster), Habits(sport.scoreboard)
        self._search = BoardSearch(sport, self._habits, hindsight=hindsight)
        self._roles = {
            name: (Order if role.places else Post)(
                sport.scoreboard, name, self._reader.names, hindsight
            )
            for name, role in sport.scoreboard.rules.roles.items()
        }

    def push(self, entry: Entry) -> Entry:
        """As the game stands after it. Later words may correct the board without an event."""
        row = self._reader.read(entry)
        found = {name: role.push(row) for name, role in self._roles.items()}
        path = self._search.push(row, self._missed({name: n for name, (_, n) in found.items()}))
        self._learn(row, path)
        return self._completed(entry, path, {name: person for name, (person, _) in found.items()})

    def whole(self, entries: Sequence[Entry]) -> list[Entry]:
        rows = []
        for entry in entries:
            rows.append(self._reader.read(entry))
            for role in self._roles.values():
                role.push(rows[-1])
        people: dict[str, list[Person | None]] = {}
        skipped: dict[str, Counter[int]] = {}
        for name, role in self._roles.items():
            people[name], skipped[name] = role.history()

        def best(search: BoardSearch) -> list[Path]:
            for index, row in enumerate(rows):
                search.push(row, self._missed({name: skipped[name][index] for name in skipped}))
            return search.best()

        for row, path in zip(rows, best(self._search), strict=True):
            self._learn(row, path)
        paths = best(BoardSearch(self._sport, self._habits, hindsight=True))
        return [
            self._completed(entry, path, {name: people[name][index] for name in people})
            for index, (entry, path) in enumerate(zip(entries, paths, strict=True))
        ]

    def _missed(self, skipped: Mapping[str, int]) -> list[str]:
        roles = self._scoreboard.rules.roles
        return [
            play for name, n in skipped.items() if (play := roles[name].missed) for _ in range(n)
        ]

    def _learn(self, row: Row, path: Path) -> None:
        self._habits.remarked.update(path.remarks)
        judge = Judge(self._scoreboard, self._habits)
        judge.learn(row, path.moments, is_corrected=path.is_corrected)

    def _completed(self, entry: Entry, path: Path, people: Mapping[str, Person | None]) -> Entry:
        return replace(
            entry,
            state={**entry.state, **self._scoreboard.describe(path.board)},
            details=(*entry.details, *(m for m in path.announced if m not in entry.details)),
            people={role: person.name if person else None for role, person in people.items()},
        )
