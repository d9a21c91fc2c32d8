"""Adding the scoreboard and the people to a timeline, for a whole game or as it is played."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jikkyo.formats.roster import SIDES, Player
from jikkyo.situation.scoreboard.claims import Habits, Judge
from jikkyo.situation.scoreboard.people import Order, Post
from jikkyo.situation.scoreboard.rows import Row, RowReader
from jikkyo.situation.scoreboard.search import BoardSearch, Path
from jikkyo.sport.cues.names import Person
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry

log = logging.getLogger(__name__)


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
    if hindsight and sport.scoreboard.rules.roles:
        roster = _with_sides(sport, language, entries, roster)
    tracker = ScoreboardTracker(sport, language, roster, hindsight=hindsight)
    return tracker.whole(entries) if hindsight else list(map(tracker.push, entries))


def _with_sides(
    sport: Sport, language: str, entries: Sequence[Entry], roster: Sequence[Player]
) -> Sequence[Player]:
    """Where a roster has two teams and no sides, the cues that name players tell them."""
    teams = list(dict.fromkeys(player.team for player in roster))
    if len(teams) != 2 or None in teams or any(player.side for player in roster):
        return roster
    reader, is_second = (
        RowReader(sport, language, roster),
        {p.name: teams.index(p.team) for p in roster},
    )
    votes = Counter(
        sport.scoreboard.side(role, row.before) ^ is_second[named[0].name]
        for row in map(reader.read, entries)
        for naming in row.namings
        for role, named in naming.names.items()
        if role in sport.scoreboard.rules.roles and len(named) == 1 and named[0].name in is_second
    )
    if votes[0] == votes[1]:
        return roster
    sides = {team: SIDES[n ^ (votes[1] > votes[0])] for n, team in enumerate(teams)}
    log.info("by the talk, %s", " and ".join(f"{team} is {side}" for team, side in sides.items()))
    return [replace(player, side=sides[player.team]) for player in roster]


class ScoreboardTracker:
    def __init__(
        self, sport: Sport, language: str, roster: Sequence[Player] = (), *, hindsight: bool = False
    ) -> None:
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
