"""Stage 9 for a recipe that runs from transcripts alone: learn its situation models."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.games import SPLITS, Game, read_games
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.targets import Target
from jikkyo.situation.model import MODEL_NAME, learn, save_model
from jikkyo.sport.rules import Sport


def read_sets(experiment: Experiment) -> dict[str, list[Game]]:
    """The games of each split that has any."""
    recipe = experiment.recipe
    if recipe.games is None:
        raise InputError(f"the {recipe.name} recipe needs tagged transcripts. Give --games DIR.")
    sets = {name: games for name, games in read_games(recipe.games, SPLITS).items() if games}
    if not {"train", "dev"} <= sets.keys():
        raise InputError("there are too few games to learn from and to choose on.", recipe.games)
    return sets


def model_targets(experiment: Experiment) -> Iterator[Target]:
    recipe = experiment.recipe
    for name in dict.fromkeys(filter(None, (e.situation for e in recipe.transcripts.values()))):
        settings = (recipe.situation[name], experiment.rules, recipe.language)
        make = partial(_learn, experiment, name)
        yield Target(experiment.work.situation(name), make, recipe.inputs, settings)


def sport_of(experiment: Experiment) -> Sport:
    assert experiment.sport  # a recipe with `transcripts` is refused without one
    return experiment.sport


def _learn(experiment: Experiment, name: str, out: Path) -> None:
    recipe, games = experiment.recipe, read_sets(experiment)["train"]
    model = learn(sport_of(experiment), games, recipe.situation[name], recipe.language)
    save_model(model, out / MODEL_NAME)
