"""The season: who plays whom and when, and what happens. No player or game is in two splits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.formats.games import SPLITS
from jikkyo.simulate.moments import Match, Team
from jikkyo.simulate.phrases import squad_size
from jikkyo.simulate.records import GameRecord, Play, read_records, record_files
from jikkyo.simulate.replay import replay
from jikkyo.simulate.schema import Phrases
from jikkyo.simulate.settings import SimulationSettings
from jikkyo.sport.rules import Sport

OPENING_DAY = datetime(2010, 4, 1, 18)
_SEASON_DAYS = 2000  # between the splits' first games, so that one's size moves no other's dates
_LONGEST_GAME = 3000  # plays
_LONGEST_TURN = 100  # plays by which a game may overrun while it waits for `may_stop`


@dataclass(frozen=True)
class Fixture:
    """One game of the season, before it is played."""

    name: str
    split: str
    starts_at: datetime
    teams: tuple[Team, Team]  # away, home
    plays: int | None
    record: GameRecord | None
    seed: tuple[int, ...]


def schedule(sport: Sport, phrases: Phrases, settings: SimulationSettings) -> list[Fixture]:
    """The games of every split.

    A game depends on the seed, its split and its number, not on how many others there are.
    """
    fixtures = []
    records = [r for path in record_files(settings.records) for r in read_records(path)]
    records = list({record.id: record for record in records}.values())
    order = np.random.default_rng(settings.seed).permutation(len(records))
    for number, split in enumerate(SPLITS):
        size = getattr(settings, split)
        names = list(phrases.names)[number :: len(SPLITS)]
        share = (records[index] for index in order[number :: len(SPLITS)])
        playable = (record for record in share if not replay(sport, record).disagreements)
        for game in range(size.games):
            record = next(playable, None)
            if records and record is None:
                raise InputError(
                    f"the records have {len(records)} games. A third of them are for {split}, "
                    f"which needs {size.games} that follow the rules. Give more, or ask for fewer."
                )
            seed = (settings.seed, number, game)
            teams = _teams(phrases, names, np.random.default_rng([*seed, 0]))
            starts_at = OPENING_DAY + timedelta(days=number * _SEASON_DAYS + 2 * game)
            name = f"{split}{game + 1:02d}"
            fixtures.append(Fixture(name, split, starts_at, teams, size.plays, record, seed))
    return fixtures


def plays_of(fixture: Fixture, match: Match, phrases: Phrases) -> Iterator[Play]:
    """Each play in turn. The caller advances `match` by it before asking for the next."""
    recorded = iter(fixture.record.plays) if fixture.record else None
    wanted, count = fixture.plays or _LONGEST_GAME, 0
    for _ in range(10 * (wanted + _LONGEST_TURN)):
        if count >= wanted + (0 if match.holds(phrases.may_stop) else _LONGEST_TURN):
            return
        if recorded is not None:
            play = next(recorded, None)
        else:
            play = None if match.holds(phrases.game_over) else match.draw_play()
        if play is None:
            return
        count += match.sport.events[play.event].pitch
        yield play


def hours_after(moment: datetime, hours: float) -> datetime:
    return moment + timedelta(minutes=round(60 * hours))


def _teams(
    phrases: Phrases, names: Sequence[str], random: np.random.Generator
) -> tuple[Team, Team]:
    """The first team of the list is the broadcaster's own, and plays in every game."""
    first, *others = dict.fromkeys(phrases.teams)
    away, home = map(str, random.permutation([first, others[random.integers(len(others))]]))
    players = [names[index] for index in random.permutation(len(names))]
    size = squad_size(phrases)
    return Team(away, tuple(players[:size])), Team(home, tuple(players[size : 2 * size]))
