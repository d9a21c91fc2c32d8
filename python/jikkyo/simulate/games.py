"""Making a games folder: commentary, audio, rosters and manuscripts."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.base.parallel import Mapper
from jikkyo.formats.background import Passage, write_manuscripts
from jikkyo.formats.games import SPLITS
from jikkyo.formats.roster import SIDES, Player, write_roster
from jikkyo.simulate.commentary import Booth, Line
from jikkyo.simulate.crowd import crowd_clips, find_recordings
from jikkyo.simulate.fixtures import Fixture, hours_after, plays_of, schedule
from jikkyo.simulate.folder import write_broadcast
from jikkyo.simulate.moments import Match, Moment
from jikkyo.simulate.phrases import general_path, phrases_path, read_phrases
from jikkyo.simulate.records import record_files
from jikkyo.simulate.schema import Phrases
from jikkyo.simulate.settings import SimulationSettings
from jikkyo.simulate.small_talk import real_commentary
from jikkyo.simulate.studio import Crowd, Session, estimate_spans, record
from jikkyo.simulate.voices import booth, check_voice
from jikkyo.simulate.wording import PhraseWriter
from jikkyo.sport.rules import Sport

log = logging.getLogger(__name__)

_REPORT_SENTENCES = 8
_PREVIEW_HOURS = (-11.0, -0.5)  # from the start
_REPORT_HOURS = (3.0, 5.0)


@dataclass(frozen=True)
class _Commentary:
    fixture: Fixture
    lines: tuple[Line, ...]
    phrasings: Counter[tuple[str, str]]
    manuscripts: tuple[Passage, ...]


def check_simulation(sport: Sport, settings: SimulationSettings) -> list[Path]:
    """Refuse what cannot be simulated, before any long work. Returns the files that are read."""
    path = phrases_path(sport, settings.phrases)
    language = read_phrases(path, sport).language
    if not any(getattr(settings, split).games for split in SPLITS):
        raise InputError("no games are asked for. Give train, dev or test at least one.")
    recordings = find_recordings(settings.noise.recordings)
    if recordings:
        crowd_clips(recordings, "test", settings.seed)
    voices = booth(language, settings.voice).values()
    for voice in voices:
        check_voice(voice)
    files = [path, general_path(language), *(voice.path for voice in voices if voice.path)]
    files += [*recordings, *record_files(settings.records), *settings.text]
    return [
        file for file in dict.fromkeys(files) if file != general_path(language) or file.exists()
    ]


def simulate_games(sport: Sport, settings: SimulationSettings, out: Path, mapper: Mapper) -> None:
    """Write a games folder of synthetic commentary into `out`."""
    check_simulation(sport, settings)
    phrases = read_phrases(phrases_path(sport, settings.phrases), sport)
    talk = real_commentary(settings.text, sport, phrases.language)
    small_talk = {split: iter(talk[split]) for split in SPLITS}
    games = [
        _commentate(sport, phrases, fixture, small_talk[fixture.split])
        for fixture in schedule(sport, phrases, settings)
    ]
    spoken = [g for g in games if settings.audio and getattr(settings, g.fixture.split).audio]
    sessions = [(_session(game, phrases, settings, out),) for game in spoken]
    timings = mapper.map("speak", record, sessions) if spoken else iter(())
    for game in games:
        is_spoken, fixture = any(game is each for each in spoken), game.fixture
        spans = next(timings) if is_spoken else estimate_spans(game.lines, phrases.language)
        stem = out / fixture.split / fixture.name
        states = [_columns(sport, line) for line in game.lines]
        teams = [team.name for team in fixture.teams]
        write_broadcast(stem, game.lines, spans, fixture.starts_at, states, teams)
        if roster := list(_roster(sport, phrases, fixture)):
            write_roster(stem.with_suffix(".roster.tsv"), roster)
    next(timings, None)  # which lets the map finish
    if manuscripts := [sentence for game in games for sentence in game.manuscripts]:
        write_manuscripts(out / "manuscripts.tsv", manuscripts)
    summary = list(_summary(sport, games))
    log.info("%s", "\n".join(summary))
    write_lines(out / "SOURCE.txt", [*_provenance(sport, settings, games), *summary])


def _columns(sport: Sport, line: Line) -> dict[str, str]:
    values = {name: sport.value(line.state, name) for name in sport.scored}
    return {name: str(v) for name, v in (values | sport.scoreboard.describe(line.board)).items()}


def _roster(sport: Sport, phrases: Phrases, fixture: Fixture) -> Iterator[Player]:
    """With the sides, and the order of a role that the scoreboard knows by the same name."""
    roles = sport.scoreboard.rules.roles
    casts = [part for name, part in phrases.cast.items() if name in roles and roles[name].places]
    places = range(casts[0].first, casts[0].last + 1) if casts else range(0)
    for side, team in zip(SIDES, fixture.teams, strict=True):
        for number, name in enumerate(team.players, 1):
            order = places.index(number) + 1 if number in places else None
            yield Player(name, phrases.names[name], team.name, side if casts else None, order)


def _commentate(
    sport: Sport, phrases: Phrases, fixture: Fixture, small_talk: Iterator[str]
) -> _Commentary:
    play, words, press = np.random.default_rng([*fixture.seed, 1]).spawn(3)
    match = Match(sport, phrases, fixture.teams, play)
    speakers = Booth(match, phrases, fixture.split, words, small_talk)
    opening = match.now
    for happening in plays_of(fixture, match, phrases):
        speakers.describe(happening)
        speakers.describe_moves(happening.moves if fixture.record else None)
    if not speakers.lines:
        raise InputError(
            f"nothing is said in a game of {sport.name}. Check 'game_over' and 'odds'."
        )
    writer = PhraseWriter(phrases, press, None, match.formulas)

    def dated(pool: str, moments: Sequence[Moment], hours: tuple[float, float]) -> list[Passage]:
        known = pool in phrases.words or pool in phrases.phrases
        texts = [writer.say(pool, moment) for moment in moments] if known else []
        times = (
            hours_after(fixture.starts_at, h) for h in sorted(press.uniform(*hours, len(texts)))
        )
        return [Passage(text, pool, time) for text, time in zip(texts, times, strict=True) if text]

    everyone = [
        Moment(opening.values, {**opening.people, "player": player, "player_team": team.name})
        for team in fixture.teams
        for player in team.players
    ]
    manuscripts = dated("preview", everyone * max(2, 20 // max(len(everyone), 1)), _PREVIEW_HOURS)
    manuscripts += dated("report", [match.now] * _REPORT_SENTENCES, _REPORT_HOURS)
    return _Commentary(fixture, tuple(speakers.lines), speakers.writer.used, tuple(manuscripts))


def _session(
    game: _Commentary, phrases: Phrases, settings: SimulationSettings, out: Path
) -> Session:
    fixture, noise = game.fixture, settings.noise
    return Session(
        out / fixture.split / f"{fixture.name}.flac",
        game.lines,
        booth(phrases.language, settings.voice),
        phrases.readings,
        Crowd(noise.snr, tuple(find_recordings(noise.recordings)), fixture.split, settings.seed),
        (*fixture.seed, 2),
        settings.cache,
    )


def _provenance(
    sport: Sport, settings: SimulationSettings, games: Sequence[_Commentary]
) -> Iterator[str]:
    yield f"Simulated {sport.name} commentary, made by `jikkyo simulate`. All speech is synthetic."
    yield f"Seed {settings.seed}; calm speech is {settings.noise.snr:g} dB above the crowd."
    borrowed: Mapping[str, Sequence[Path | None]] = {
        "Voices": (settings.voice.normal, settings.voice.excited),
        "Crowd": find_recordings(settings.noise.recordings),
        "Real commentary": settings.text,
    }
    for kind, paths in borrowed.items():
        if names := [path.name for path in paths if path]:
            yield f"{kind}, under their own terms: {', '.join(names)}."
    if records := {g.fixture.name: g.fixture.record for g in games if g.fixture.record}:
        yield f"Real games: {', '.join(f'{name} is {r.id}' for name, r in records.items())}."
        yield from dict.fromkeys(source.credit for source in records.values())


def _summary(sport: Sport, games: Sequence[_Commentary]) -> Iterator[str]:
    trained = {key for game in games if game.fixture.split == "train" for key in game.phrasings}
    for split in SPLITS:
        chosen = [game for game in games if game.fixture.split == split]
        lines = [line for game in chosen for line in game.lines]
        if not lines:
            continue
        plays = sum(sport.events[event].pitch for line in lines for event in line.events)
        excited = sum(line.voice == "excited" for line in lines)
        text = f"{split}: {len(chosen)} games, {plays} plays, {len(lines)} rows ({excited} excited)"
        used = sum((game.phrasings for game in chosen), Counter[tuple[str, str]]())
        unseen = sum(count for key, count in used.items() if key not in trained)
        if split != "train" and used:
            text += f"; {unseen / used.total():.0%} of the phrasings spoken are never in train"
        yield text
