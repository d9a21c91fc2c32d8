"""What training and adaptation share as stages."""

import logging
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TypeVar

from jikkyo.acoustic.system import Trained, write_system
from jikkyo.acoustic.train.topologies import topology_path
from jikkyo.base.files import write_lines
from jikkyo.neural.encodings import open_encoder
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.recipe import AcousticEntry, AdaptedEntry, Recipe
from jikkyo.pipeline.stages.features import learns_in_noise
from jikkyo.pipeline.targets import Target

log = logging.getLogger(__name__)

Entry = TypeVar("Entry", AcousticEntry, AdaptedEntry)


def model_targets(
    experiment: Experiment,
    entries: Mapping[str, AcousticEntry | AdaptedEntry],
    make: Callable[[Experiment, str, Path], None],
) -> Iterator[Target]:
    """A target for each model that a system needs, after the model that it starts from."""
    recipe, work = experiment.recipe, experiment.work
    for name in [model for model in recipe.used_models() if model in entries]:
        entry, sources = entries[name], recipe.lineage(name)[1:2]
        inputs = experiment.speech_inputs(recipe.features_of(name), recipe.data_of(name))
        inputs += [*map(experiment.lang, [name, *sources]), *map(work.acoustic, sources)]
        if isinstance(entry, AcousticEntry):
            inputs.append(topology_path(entry.topology))
        settings: tuple[object, ...] = entry, recipe.engine
        if recipe.is_hybrid(name):
            inputs += [work.noise] if learns_in_noise(recipe, name) else []
            encoder = open_encoder(recipe.acoustic[recipe.base_of(name)].encoder)
            settings += encoder.digest, recipe.seed
        yield Target(work.acoustic(name), partial(make, experiment, name), inputs, settings)


def with_engine(entry: Entry, recipe: Recipe) -> Entry:
    """A model's settings, changed to align with Kaldi if the recipe's engine is Kaldi."""
    if recipe.engine == "builtin":
        return entry
    return entry.model_copy(update={"align": entry.align.model_copy(update={"engine": "kaldi"})})


def write_trained(trained: Trained, out: Path) -> None:
    """Write a trained system and the list of utterances that it left out, and log its size."""
    write_system(trained.system, out)
    left_out = sorted(trained.left_out.items())
    write_lines(out / "left_out.txt", (f"{key} {reason}" for key, reason in left_out))
    gmms = trained.system.model.gmms
    log.info(
        "    %d states, %d Gaussians, log-likelihood %.2f a frame%s",
        *(gmms.num_pdfs, gmms.num_gaussians, trained.log_likelihood),
        f"; {len(left_out)} utterances left out (see left_out.txt)" if left_out else "",
    )
