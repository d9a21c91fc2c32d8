"""Adapt the baseline to the normal voice, then that to the excited voice."""

import logging
import shutil
from collections.abc import Iterator
from pathlib import Path

from jikkyo.acoustic.adapt.supervised import adapt
from jikkyo.acoustic.system import read_system
from jikkyo.kaldi.lang import read_lang
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.acoustic import model_targets, with_engine, write_trained
from jikkyo.pipeline.stages.adapt import analyses
from jikkyo.pipeline.stages.hybrid import adapt_hybrid, check_hybrids
from jikkyo.pipeline.targets import Target

log = logging.getLogger("jikkyo")


def check(experiment: Experiment) -> None:
    check_hybrids(experiment)


def targets(experiment: Experiment) -> Iterator[Target]:
    yield from model_targets(experiment, experiment.recipe.adapted, make)
    yield from analyses(experiment)


def make(experiment: Experiment, name: str, out: Path) -> None:
    recipe = experiment.recipe
    entry = recipe.adapted[name]
    source = experiment.work.acoustic(entry.source)
    emotions = {u.emotion or "normal" for u in experiment.source(entry.data).data.utterances}
    if entry.emotion and entry.emotion not in emotions:
        log.warning(
            "no speech is tagged %s, so %s is %s unchanged", entry.emotion, name, entry.source
        )
        shutil.copytree(source, out, dirs_exist_ok=True)
        return
    if recipe.is_hybrid(name):
        adapt_hybrid(experiment, name, out)
        return
    system = read_system(source)
    shards = experiment.shards(recipe.features_of(name), entry.data, entry.emotion)
    lang, mapper = read_lang(experiment.lang(name)), experiment.trainers(entry.data)
    write_trained(adapt(system, shards, lang, with_engine(entry, recipe), mapper), out)
