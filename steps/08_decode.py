"""Decode dev and test into lattices with each acoustic model."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.acoustic.adapt.unsupervised import estimate_transforms
from jikkyo.acoustic.system import read_system
from jikkyo.kaldi.programs import find_program
from jikkyo.kaldi.tables import read_matrices, write_matrices
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import Decoding, decodings
from jikkyo.pipeline.stages.decode import Passes, ShardJob
from jikkyo.pipeline.targets import Target

_EARLY_BEAM = 0.8  # of the final beam; Kaldi's decode_fmllr.sh has 10 and 13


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
    system = read_system(work.acoustic(decoding.acoustic))
    shared = decoding.partner and work.lattices(decoding.partner.name, set_name) / "trans.ark"
    final = experiment.recipe.decode
    if not system.speaker_adaptive:
        passes.decode(final)
    elif shared and shared.exists():
        passes.transforms = dict(read_matrices(shared))
        passes.decode(final)
    else:
        # An early pass is read only for its best paths, to estimate the transforms from.
        early = final.model_copy(update={"beam": _EARLY_BEAM * final.beam, "lattice_beam": 1.0})
        passes.decode(early)
        for remaining in reversed(range(decoding.adapted_passes)):
            passes.transforms = estimate_transforms(system, passes.gather(ShardJob.transform_stats))
            passes.decode(early if remaining else final)
        passes.transforms = estimate_transforms(system, passes.gather(ShardJob.transform_stats))
        passes.rescore(ShardJob.rescore_acoustics, lambda job: (passes.own_transforms(job), None))
        write_matrices(out / "trans.ark", sorted(passes.transforms.items()))
    if settings := decoding.unsupervised:
        stats = passes.gather(ShardJob.gaussian_stats)
        passes.rescore(
            ShardJob.rescore_acoustics,
            lambda job: (passes.own_transforms(job), (settings, passes.own(job, stats))),
        )
    if decoding.graph.order:
        arguments = (work.lm(decoding.graph.lm), experiment.recipe.graph, decoding.n_best)
        passes.rescore(ShardJob.rescore_lm, lambda job: arguments)
    passes.finish()
