"""A games folder as a speech corpus."""

from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.games import games_data
from jikkyo.formats.games import game_files, read_games, split_folders


def recognises(folder: Path) -> bool:
    return any(map(game_files, split_folders(folder).values() or [folder]))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    splits = read_games(folder, problems=problems)
    train, dev, test = (games_data(games, problems) for games in splits.values())
    synthetic = any(game.synthetic for games in splits.values() for game in games)
    return Corpus("games", train, dev, test, synthetic=synthetic)
