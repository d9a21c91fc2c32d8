"""Learn from the tagged games which words announce each event and explain each situation."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.situation import model_targets, read_sets
from jikkyo.pipeline.targets import Target
from jikkyo.situation.model import learn, save_model
from jikkyo.sport.rules import Sport

RUNS_AS_JOB = True


def check(experiment: Experiment) -> None:
    if experiment.recipe.transcripts:
        read_sets(experiment)


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, sport = experiment.recipe, experiment.sport
    if recipe.transcripts:
        yield from model_targets(experiment)
        return
    for name in dict.fromkeys(system.situation for system in experiment.systems.values()):
        if name and sport:
            yield Target(
                experiment.work.situation(name),
                partial(make, experiment, sport, name),
                [experiment.prepared("adapt").folder / "games.json"],
                (recipe.situation[name], sport.source, experiment.corpus.language),
            )


def make(experiment: Experiment, sport: Sport, name: str, out: Path) -> None:
    games, settings = experiment.prepared("adapt").games, experiment.recipe.situation[name]
    save_model(learn(sport, games, settings, experiment.corpus.language), out / "situation.json")
