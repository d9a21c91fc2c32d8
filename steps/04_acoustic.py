"""Train GMM-HMMs from a flat start, and any hybrids, each aligned by the model before it."""

from collections.abc import Iterator
from pathlib import Path

from jikkyo.acoustic.system import read_system
from jikkyo.acoustic.train.topologies import topology_path
from jikkyo.acoustic.train.viterbi import train
from jikkyo.kaldi.lang import read_lang
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.acoustic import model_targets, with_engine, write_trained
from jikkyo.pipeline.stages.hybrid import check_hybrids, train_hybrid
from jikkyo.pipeline.targets import Target


def check(experiment: Experiment) -> None:
    for entry in experiment.recipe.acoustic.values():
        topology_path(entry.topology)
    check_hybrids(experiment)


def targets(experiment: Experiment) -> Iterator[Target]:
    return model_targets(experiment, experiment.recipe.acoustic, make)


def make(experiment: Experiment, name: str, out: Path) -> None:
    recipe = experiment.recipe
    entry, data = recipe.acoustic[name], recipe.data_of(name)
    if entry.method == "hybrid":
        train_hybrid(experiment, name, out)
        return
    previous = previous_lang = None
    if entry.source:
        previous = read_system(experiment.work.acoustic(entry.source))
        if recipe.lexicon_of(entry.source) != recipe.lexicon_of(name):
            previous_lang = read_lang(experiment.lang(entry.source))
    shards, lang = (
        experiment.shards(recipe.features_of(name), data),
        read_lang(experiment.lang(name)),
    )
    settings, mapper = with_engine(entry, recipe), experiment.trainers(data)
    write_trained(train(shards, lang, settings, mapper, previous, previous_lang), out)
