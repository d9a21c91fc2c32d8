"""What forced alignments of dev and test show: likelihoods, speech rates and durations."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from jikkyo.acoustic.adapt.supervised import likelihood
from jikkyo.acoustic.durations import LONGEST, measure_durations
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.system import System, read_system
from jikkyo.kaldi.lang import Lang
from jikkyo.model.lexicons import build_lang
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.prepared import merge_lexicons
from jikkyo.pipeline.shards import StoredShard
from jikkyo.pipeline.targets import Target
from jikkyo.scoring.panels import Cell, Plot, ReportTable, Series, write_panels

log = logging.getLogger(__name__)


def analyses(experiment: Experiment) -> Iterator[Target]:
    """The targets for the recipe's `likelihood_of` and `durations_of`."""
    recipe, work = experiment.recipe, experiment.work
    kinds = {
        "likelihood": (_likelihoods, recipe.likelihood_of),
        "durations": (_durations, recipe.durations_of),
    }
    for name, (make, models) in kinds.items():
        folder = work.root / "analyses" / name
        if not models:
            if folder.exists():  # or the report would go on showing an earlier run's
                yield Target(folder, lambda out: None)
            continue
        inputs = [work.acoustic(model) for model in models]
        for set_name in recipe.scored_sets:
            inputs.append(experiment.source(set_name).folder)
            for model in models:
                inputs += experiment.speech_inputs(recipe.features_of(model), set_name)
        yield Target(folder, partial(make, experiment), inputs, (models, recipe.graph))


def _likelihoods(experiment: Experiment, out: Path) -> None:
    models, rows = experiment.recipe.likelihood_of, list[tuple[Cell, ...]]()
    for label, set_name, emotion in _kinds_of_speech(experiment):
        first, *others = (
            likelihood(*speech_to_align(experiment, model, set_name, emotion), experiment.local)
            for model in models
        )
        rows.append((label, round(first, 2), *(round(other - first, 2) for other in others)))
    columns = ("speech", models[0], *(f"gain of {model}" for model in models[1:]))
    _show(
        ReportTable("Log-likelihood a frame, given the transcripts", columns, tuple(rows)), [], out
    )


def _durations(experiment: Experiment, out: Path) -> None:
    recipe, is_japanese = experiment.recipe, experiment.corpus.language == "ja"
    unit, counted = ("morae", "vowels, N and cl") if is_japanese else ("phones", "phones")
    rows, plots = list[tuple[Cell, ...]](), []
    align = AlignSettings.model_validate(recipe.graph.for_aligners)
    for label, set_name, emotion in _kinds_of_speech(experiment):
        curves = []
        for model in recipe.durations_of:
            system, shards, lang = speech_to_align(experiment, model, set_name, emotion)
            found = measure_durations(system, shards, lang, experiment.local, align)
            shift = recipe.features[recipe.features_of(model)].mfcc.frame_shift
            rate, histogram = found.rate(lang, is_japanese), found.histogram(lang, is_japanese)
            shares = (100 * histogram[1:] / max(1, histogram.sum())).round(1).tolist()
            rows.append((label, model, round(rate / shift, 2), *shares[:4]))
            curves.append(Series(model, tuple(range(1, LONGEST + 1)), tuple(shares)))
        title, note = f"Durations of {counted}: {label}", "The last point holds all longer ones."
        plots.append(Plot(title, "frames", "%", tuple(curves), note=note))
    columns = ("speech", "model", f"{unit} a second", *(f"% {n}-frame" for n in range(1, 5)))
    note = f"Pauses are not counted. The shares are of {counted}."
    _show(ReportTable("Speech rate", columns, tuple(rows), note), plots, out)


def _kinds_of_speech(experiment: Experiment) -> Iterator[tuple[str, str, str | None]]:
    for name in experiment.recipe.scored_sets:
        found = {u.emotion or "normal" for u in experiment.source(name).data.utterances}
        origin = " (synthetic)" if experiment.is_synthetic(name) else ""
        if len(found) == 1:
            yield name + origin, name, None
        else:
            yield from ((f"{name}, {e}{origin}", name, e) for e in sorted(found, reverse=True))


def speech_to_align(
    experiment: Experiment, model: str, set_name: str, emotion: str | None = None
) -> tuple[System, list[StoredShard], Lang]:
    """A model, a scored set as it hears it, and a lang with that set's words."""
    recipe, system = experiment.recipe, read_system(experiment.work.acoustic(model))
    lexicon = merge_lexicons([experiment.source(set_name).folder / "lexicon.txt"])
    lang = build_lang(lexicon, recipe.lexicon_settings(recipe.lexicon_of(model)), system.phones)
    return system, experiment.shards(recipe.features_of(model), set_name, emotion), lang


def _show(table: ReportTable, plots: Sequence[Plot], out: Path) -> None:
    write_panels(out, [table, *plots])
    for row in (table.columns, *table.rows):
        log.info("    %s", " | ".join(map(str, row)))
