"""Decode dev and test into lattices with each acoustic model."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.kaldi.programs import find_program
from jikkyo.kaldi.tables import read_matrices, write_matrices
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import Decoding, decodings
from jikkyo.pipeline.stages.decode import Passes, ShardJob
from jikkyo.pipeline.targets import Target
from jikkyo.recognition.acoustic_model import Adaptable
from jikkyo.recognition.passes import PassPlan, run_passes


def check(experiment: Experiment) -> None:
    if experiment.recipe.engine == "kaldi":
        find_program("gmm-latgen-faster")


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    systems = experiment.systems.values()
    for decoding in dict.fromkeys(d for system in systems for d in decodings(recipe, system)):
        for name in recipe.scored_sets:
            inputs = experiment.audio_inputs(recipe.features_of(decoding.acoustic), name)
            inputs += [work.acoustic(decoding.acoustic), work.graph(decoding.graph.name)]
            lm = work.lm(decoding.graph.lm)
            inputs.append(lm if decoding.graph.order else lm / "broadcasts")
            if decoding.partner:
                inputs.append(work.lattices(decoding.partner.name, name) / "trans.ark")
            yield Target(
                work.lattices(decoding.name, name),
                partial(make, experiment, decoding, name),
                inputs,
                (recipe.decode, recipe.engine, decoding.unsupervised),
            )


def make(experiment: Experiment, decoding: Decoding, set_name: str, out: Path) -> None:
    work, passes = experiment.work, Passes(experiment, decoding, set_name, out)
    shared = decoding.partner and work.lattices(decoding.partner.name, set_name) / "trans.ark"
    is_sat = isinstance(passes.model, Adaptable) and passes.model.needs_transform
    borrows = is_sat and bool(shared and shared.exists())
    if shared and borrows:
        passes.transforms = dict(read_matrices(shared))
    plan = PassPlan(experiment.recipe.decode, decoding.adapted_passes, decoding.unsupervised)
    run_passes(passes, passes.model, plan, keep_transforms=borrows)
    if passes.transforms is not None and not borrows:
        write_matrices(out / "trans.ark", sorted(passes.transforms.items()))
    if decoding.graph.order:
        arguments = (work.lm(decoding.graph.lm), experiment.recipe.graph, decoding.n_best)
        passes.rescore(ShardJob.rescore_lm, lambda job: arguments)
    passes.finish()
