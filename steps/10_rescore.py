"""Tune each system on dev, then find its words, and follow each game with the situation pass."""

import logging
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.base.files import write_text
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages import transcripts
from jikkyo.pipeline.stages.rescore import (
    LatticeSet,
    best_paths,
    rescore_game,
    tune_emotion,
    tune_lm_weight,
    tune_situation,
    write_outcomes,
)
from jikkyo.pipeline.targets import Target
from jikkyo.situation.model import load_model, save_model

log = logging.getLogger("jikkyo")


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    if recipe.transcripts:
        yield from transcripts.timeline_targets(experiment)
        return
    for name, system in experiment.systems.items():
        inputs = LatticeSet(experiment, system, "dev").inputs
        inputs += [work.situation(system.situation)] if system.situation else []
        inputs += [work.system(system.weights_of, "weights")] if system.weights_of else []
        grid = recipe.tuning.lm_weights, recipe.tuning.word_penalties
        yield Target(work.system(name, "weights"), partial(tune, experiment, name), inputs, grid)
        for set_name in recipe.scored_sets:
            yield Target(
                work.system(name, set_name),
                partial(recognise, experiment, name, set_name),
                [*LatticeSet(experiment, system, set_name).inputs, work.system(name, "weights")],
                experiment.rules,
            )


def tune(experiment: Experiment, name: str, out: Path) -> None:
    system = experiment.systems[name]
    dev, mapper = LatticeSet(experiment, system, "dev"), experiment.jobs
    borrows = system.weights_of in experiment.systems
    if system.weights_of and borrows:
        weights = experiment.weights(system.weights_of)
    else:
        weights = tune_lm_weight(dev, experiment.recipe.tuning, mapper)
    if system.situation:
        model = load_model(experiment.work.situation(system.situation))
        model = (
            model.with_switches(weights=weights)
            if borrows
            else tune_situation(dev, model, weights, mapper)
        )
        save_model(model, out / "situation.json")
        weights = model.settings.weights
    elif system.excited and not borrows:
        weights = tune_emotion(dev, weights, mapper)
    write_text(out / "weights.json", weights.model_dump_json(indent=1) + "\n")
    log.info("    LM weight %g, word penalty %g", weights.lm_weight, weights.word_penalty)


def recognise(experiment: Experiment, name: str, set_name: str, out: Path) -> None:
    system = experiment.systems[name]
    lattices = LatticeSet(experiment, system, set_name)
    games = [piece for _, piece in lattices.by_game()] if experiment.sport else []
    pieces = games or lattices.by_shard()
    if system.situation:
        tasks = [(piece, experiment.work.system(name, "weights")) for piece in pieces]
        outcomes = experiment.jobs.map("situation pass", rescore_game, tasks)
    else:
        sport = experiment.sport if games else None
        shared = experiment.weights(name), sport, experiment.corpus.language
        outcomes = experiment.jobs.map("best paths", best_paths, [(p, *shared) for p in pieces])
    write_outcomes(out, dict(zip((piece.name for piece in pieces), outcomes, strict=True)))
