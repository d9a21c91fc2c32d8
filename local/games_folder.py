"""A games folder as a speech corpus."""

from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import audio_named, find_files
from jikkyo.corpora.games import games_data
from jikkyo.formats.annotations import MAX_BYTES, TIER_SUFFIXES, parse_tagged, read_tiers
from jikkyo.formats.games import AUDIO_SUFFIXES, game_files, read_games, split_folders
from jikkyo.formats.plain_text import read_bytes
from jikkyo.formats.tiers import tier_role

_LOOKED_AT = 20  # files of each folder


def recognises(folder: Path) -> bool:
    """Other layouts have tables, text files and TextGrids too, so the files are looked into."""
    splits = split_folders(folder).values() or [folder]
    files = [path for split in splits for path in game_files(split)[:_LOOKED_AT]]
    files = [path for path in files if path.stem.lower() != "metadata"]
    if any(map(_is_game, files)):
        return True
    is_table = (path.suffix.lower() not in (".txt", *TIER_SUFFIXES) for path in files)
    return any(is_table) and not any(
        find_files(folder, (*AUDIO_SUFFIXES, ".json", ".jsonl", ".gz"))
    )


def _is_game(path: Path) -> bool:
    try:
        if path.suffix.lower() in TIER_SUFFIXES:
            return any(tier_role(name) in ("event", "emotion") for name in read_tiers(path))
        return bool(parse_tagged(read_bytes(path, MAX_BYTES), path, []))
    except InputError:  # a table beside its recording is a game, whatever is wrong with it
        is_table = path.suffix.lower() not in (".txt", *TIER_SUFFIXES)
        return is_table and bool(audio_named(path.stem, [path.parent]))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    splits = read_games(folder, problems=problems)
    train, dev, test = (games_data(games, problems) for games in splits.values())
    synthetic = any(game.synthetic for games in splits.values() for game in games)
    return Corpus("games", train, dev, test, synthetic=synthetic)
