"""Score every system, choose `best` on dev, and write the results, the model and the report."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from statistics import mode

from jikkyo.base.files import write_text
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages import transcripts
from jikkyo.pipeline.stages.clips import clips_target
from jikkyo.pipeline.stages.lm import unseen_name_results, with_parts
from jikkyo.pipeline.stages.rescore import LatticeSet
from jikkyo.pipeline.stages.score import (
    choose_best,
    describe,
    gather,
    model_parts,
    package,
    with_best,
    with_conditions,
    write_scores,
)
from jikkyo.pipeline.targets import Target
from jikkyo.report.experiment import write_report
from jikkyo.report.runs import CLIPS, EVALUATION, find_panels, read_settings, stale_before_scoring
from jikkyo.scoring.gate import fit_gate, with_gate
from jikkyo.scoring.panels import write_panels
from jikkyo.scoring.results import read_results

CODE = ("base/templates", "report/templates")
RUNS_AS_JOB = True


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    if recipe.transcripts:
        yield transcripts.score_target(experiment)
    else:
        yield from speech_targets(experiment)

    shown = [work.results, work.root / EVALUATION, work.root / CLIPS, *find_panels(work.root)]
    about = work.root.name, recipe, stale_before_scoring(read_settings(work.root))
    yield Target(work.root, partial(report, work.root), shown, about, "report.html")


def speech_targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work, systems = experiment.recipe, experiment.work, experiment.systems
    inputs = [work.corpus, work.text, work.caption_reference, *extra_results(experiment)]
    inputs += [experiment.prepared(name).folder / "text" for name in ("train", "adapt")]
    for name in recipe.scored_sets:
        inputs += [experiment.source(name).folder, *(work.system(s, name) for s in systems)]
        inputs += LatticeSet(experiment, next(iter(systems.values())), name).inputs
    settings = (recipe.name, systems, recipe.gates, recipe.tuning.choose_by, experiment.rules)
    yield Target(work.root, partial(score, experiment), inputs, (settings, recipe.parts), "results")

    best = (work.root / "best.txt").read_text("utf-8").strip()
    parts, manifest = model_parts(experiment, best), describe(experiment, best)
    yield Target(work.model, partial(package, experiment, best), [*parts.values()], manifest)

    yield clips_target(experiment)


def report(work: Path, out: Path) -> None:
    write_report(out / "report.html", [work])


def extra_results(experiment: Experiment) -> list[Path]:
    return sorted(experiment.work.root.glob("captions/**/results.tsv"))


def score(experiment: Experiment, out: Path) -> None:
    evaluation, gates = gather(experiment), {}
    dev = evaluation.sets[0]
    for name, settings in experiment.recipe.gates.items():
        if {settings.clean, settings.noisy} <= dev.outputs.keys():
            gates[name] = fit_gate(dev, settings)
            evaluation = with_gate(evaluation, name, gates[name])
    if gates:
        write_panels(out / "gates", (gate.plot(name) for name, gate in gates.items()))
    best = packaged = choose_best(experiment, evaluation)
    if best in gates:  # a model folder holds one system
        packaged = mode(gates[best].system_for(said.snr) for said in dev.references)
        note = f"model/ holds {packaged}, to which {best} sends most of dev."
        evaluation = replace(evaluation, notes=(*evaluation.notes, note))
    evaluation = with_conditions(experiment, with_best(evaluation, best))
    evaluation = with_parts(experiment, evaluation)
    extra = map(read_results, extra_results(experiment))
    write_scores(out, evaluation, chain(unseen_name_results(experiment, evaluation), *extra))
    write_text(out / "best.txt", f"{packaged}\n")
