"""Games folders: tagged transcripts with their audio beside them, in train, dev and test."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from pydantic import ConfigDict, field_validator

from jikkyo.base.errors import InputError
from jikkyo.base.settings import Settings
from jikkyo.formats.annotations import MAX_BYTES, TIER_SUFFIXES, parse_tagged
from jikkyo.formats.documents import check_version, read_yaml, validate_settings
from jikkyo.formats.plain_text import AnyPath, read_bytes
from jikkyo.formats.problems import Problems, gathering, raise_together, report
from jikkyo.formats.tables import TABLE_SUFFIXES, NoHeaderError
from jikkyo.formats.tagged import Row, write_game
from jikkyo.formats.timed_rows import timed_rows
from jikkyo.formats.times import parse_datetime

__all__ = [
    "SPLITS",
    "Game",
    "Row",
    "find_extra",
    "game_files",
    "read_game",
    "read_games",
    "write_game",
]

log = logging.getLogger(__name__)

SPLITS = ("train", "dev", "test")
# In order of preference, should a game have several.
AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".aiff", ".aif", ".sph", ".au", ".caf", ".w64", ".ogg", ".opus", ".mp3"),
    *(".m4a", ".aac", ".ac3", ".wma", ".mp2", ".mka", ".mp4", ".mkv", ".mov", ".webm", ".avi"),
    *(".m4v", ".mpg", ".mpeg", ".ts", ".m2ts", ".mts", ".wmv", ".flv"),
)
GAME_SUFFIXES = TABLE_SUFFIXES + TIER_SUFFIXES
DEV_SHARE = 0.2  # of the training games, where no dev set is given

_NOTES = re.compile(r"(readme|source|licen[cs]e|copying|notice|00readme)(\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Game:
    name: str
    path: Path
    audio: Path | None
    rows: tuple[Row, ...]
    starts_at: datetime | None = None
    roster: Path | None = None
    synthetic: bool = False
    teams: tuple[str, ...] = ()
    announcer: str | None = None
    source: str | None = None  # the kind of recording, such as studio or home video
    lead_in: tuple[Row, ...] = ()  # of a game divided by time, the rows before this part


class Details(Settings):
    """The content of `NAME.yaml`."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    version: int = 1
    starts_at: datetime | None = None
    synthetic: bool = False
    teams: tuple[str, ...] = ()
    announcer: str | None = None
    source: str | None = None

    @field_validator("starts_at", mode="before")
    @classmethod
    def _year_first(cls, value: object) -> datetime | None:
        return None if value is None else parse_datetime(str(value))


def is_content(path: Path) -> bool:
    """False for notes about a folder, hidden files, and what editors and archivers leave behind."""
    return not (path.name.startswith((".", "~$", "__MACOSX")) or _NOTES.match(path.name))


def game_files(folder: Path) -> list[Path]:
    """The files in one folder that may be games, with `game2` before `game10`."""
    tables = (
        path
        for path in folder.iterdir()
        if path.suffix.lower() in GAME_SUFFIXES and is_content(path) and path.is_file()
    )
    return sorted(
        (p for p in tables if not is_extra(p, "roster", "manuscripts")), key=_natural_order
    )


def is_extra(path: Path, *kinds: str) -> bool:
    """Whether a file or folder is named `KIND` or `NAME.KIND`, apart from a file's suffix."""
    name = path.name if path.is_dir() else path.stem
    return name.rpartition(".")[2].casefold() in kinds


def split_folders(folder: Path) -> dict[str, Path]:
    """Those of train, dev and test that are there, in whatever case."""
    present = {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_dir()}
    return {split: present[split] for split in SPLITS if split in present}


def find_extra(folder: Path, stem: str, suffixes: Sequence[str] = TABLE_SUFFIXES) -> Path | None:
    """A file such as `roster.tsv`, whatever its case or kind, and however macOS spelt its name."""
    present = {_comparable(path.name): path for path in sorted(folder.iterdir(), reverse=True)}
    names = (_comparable(stem + suffix) for suffix in suffixes)
    return next((present[name] for name in names if name in present), None)


def read_details(game: Path) -> Details:
    """From the YAML file beside a game's transcript or audio, if there is one."""
    path = find_extra(game.parent, game.stem, (".yaml", ".yml"))
    if path is None:
        return Details()
    data = read_yaml(path)
    check_version(data, 1, path)
    for key in [key for key in data if data[key] is None] if isinstance(data, dict) else ():
        del data[key]  # a form that was left blank
    return validate_settings(Details, data, path)


def read_game(path: AnyPath, problems: Problems = None) -> Game:
    path = Path(path)
    table = parse_tagged(read_bytes(path, MAX_BYTES), path, problems)
    if not table.rows:
        lack = "no labels" if path.suffix.lower() in TIER_SUFFIXES else "a header but no rows"
        raise InputError(f"{lack}. Add the utterances, or remove the file.", path)
    folder, details = path.parent, Details()
    with gathering(problems):
        details = read_details(path)
    roster = find_extra(folder, f"{path.stem}.roster") or find_extra(folder, "roster")
    if roster is None and folder.absolute().name.lower() in SPLITS:
        roster = find_extra(folder.absolute().parent, "roster")
    return Game(
        name=unicodedata.normalize("NFC", path.stem),
        path=path,
        audio=find_extra(folder, path.stem, AUDIO_SUFFIXES),
        rows=timed_rows(table, problems),
        roster=roster,
        **details.model_dump(exclude={"version"}),
    )


def read_games(
    folder: AnyPath, splits: Sequence[str] = SPLITS, problems: Problems = None
) -> dict[str, list[Game]]:
    """The games of each of `splits`. `test/` is opened only if it is asked for.

    Without split folders, the first half in time gives train and dev, and the second half test.
    Without `dev/`, the end of train is held out, provided that dev is asked for.
    """
    folder = Path(folder)
    if not folder.is_dir():
        cause = "this is a file" if folder.exists() else "no such folder"
        raise InputError(f"{cause}. Give a folder of games: NAME.tsv with NAME.wav.", folder)
    found: list[InputError] = [] if problems is None else problems
    if present := split_folders(folder):
        games = {split: _read_folder(present.get(split), found) for split in splits}
        for path in game_files(folder):
            if find_extra(folder, path.stem, AUDIO_SUFFIXES):
                log.warning("%s is not used: move it into train/, dev/ or test/", path)
    else:
        early, late = _divide(_read_folder(folder, found), 0.5)
        games = {"train": early, "dev": [], "test": late}
    if "dev" in splits and not games["dev"]:
        train = games["train"] if "train" in games else _read_folder(present.get("train"), found)
        games["train"], games["dev"] = _divide(train, 1 - DEV_SHARE)
    if not found and not any(games.values()):
        cause = f"no games for {', '.join(splits)}. A game is NAME.tsv, with the columns"
        found.append(InputError(f"{cause} start, end, text, event and emotion.", folder))
    if problems is None:
        raise_together(found)
    return {split: games[split] for split in splits}


def _read_folder(folder: Path | None, problems: list[InputError]) -> list[Game]:
    games: dict[str, Game] = {}
    for path in game_files(folder) if folder else ():
        first = games.get(unicodedata.normalize("NFC", path.stem))
        if first and path.suffix.lower() in TIER_SUFFIXES:
            log.warning("%s is not used, since %s is", path, first.path.name)
            continue
        with gathering(problems):
            try:
                game = read_game(path, problems)
            except NoHeaderError:
                is_text = path.suffix.lower() == ".txt"
                if not is_text or _is_only_transcript(path):
                    raise
                log.warning("%s is not used: it is not a tagged transcript", path)
                continue
            if (other := games.setdefault(game.name, game)).rows != game.rows:
                cause = f"{other.path.name} is a different transcript of this game. Remove one."
                report(problems, InputError(cause, path))
    if all(game.starts_at for game in games.values()):
        return sorted(games.values(), key=lambda game: game.starts_at or datetime.min)
    return list(games.values())


def _is_only_transcript(path: Path) -> bool:
    has_audio = find_extra(path.parent, path.stem, AUDIO_SUFFIXES) is not None
    return (
        has_audio and find_extra(path.parent, path.stem, (*TIER_SUFFIXES, *TABLE_SUFFIXES)) == path
    )


def _divide(games: list[Game], share: float) -> tuple[list[Game], list[Game]]:
    """The first `share` of the games and the rest. A lone game is cut between two of its rows."""
    if len(games) != 1:
        count = min(int(share * len(games) + 0.5), len(games) - 1)
        return games[:count], games[count:]
    (game,) = games
    if len(game.rows) < 2:
        return games, []
    cut = game.rows[0].start + share * (game.rows[-1].end - game.rows[0].start)
    count = min(max(sum(row.start < cut for row in game.rows), 1), len(game.rows) - 1)
    early, late = game.rows[:count], game.rows[count:]
    return [replace(game, rows=early)], [replace(game, rows=late, lead_in=game.lead_in + early)]


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _natural_order(path: Path) -> tuple[str, int]:
    padded = re.sub("[0-9]+", lambda digits: digits[0].zfill(20), path.stem)
    return padded, GAME_SUFFIXES.index(path.suffix.lower())
