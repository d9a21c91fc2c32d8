"""`jikkyo learn`: a situation model from tagged transcripts."""

import logging
from pathlib import Path

import click

from jikkyo.base.files import check_writable

log = logging.getLogger("jikkyo")


@click.command()
@click.argument("games", type=click.Path(path_type=Path))
@click.option("--sport", required=True, help="A built-in sport, or a rules file.")
@click.option("--out", required=True, type=click.Path(path_type=Path), help="The model to write.")
@click.option("--method", type=click.Choice(["best", "paper"]), default="best", show_default=True)
@click.option("--language", help="Such as ja or en. By default it is told from the text.")
@click.option(
    "--timed/--no-timed",
    default=None,
    help="Learn to follow games by the clock too. By default, from those that call few plays.",
)
def command(
    games: Path, sport: str, out: Path, method: str, language: str | None, timed: bool | None
) -> None:
    """Learn a situation model from tagged transcripts. No audio is needed.

    GAMES is a games folder, whose test/ is never read, or a single transcript.
    """
    from jikkyo.formats.games import game_files, read_game, read_games, split_folders
    from jikkyo.situation.model import learn, save_model
    from jikkyo.situation.settings import SituationSettings
    from jikkyo.sport.rules import load_sport

    rules = load_sport(sport)
    check_writable(out)
    if games.is_file():
        tagged = [read_game(games)]
    elif games.name == "train" and games.is_dir() and game_files(games):
        tagged = read_games(games.parent, ["train"])["train"]
    else:
        present = split_folders(games) if games.is_dir() else {}
        splits = read_games(games, ["train", "dev"] if "dev" in present else ["train"])
        tagged = [game for split in splits.values() for game in split]
        if not present:
            log.info("%s has no train/, so its first half in time is used", games)
    settings = SituationSettings.model_validate({"method": method, "timed": timed})
    model = learn(rules, tagged, settings, language)
    save_model(model, out)
    rows = [row for game in tagged for row in game.rows]
    events = sum(len(row.events) for row in rows)
    log.info(
        "Learnt from %d games, %d utterances and %d events: %s", len(tagged), len(rows), events, out
    )
