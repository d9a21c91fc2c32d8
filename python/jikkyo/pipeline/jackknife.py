"""The jackknife: a recipe run once for each fold, with the folds' tests scored as one."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from jikkyo.base.parallel import SerialMapper
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.recipe import Recipe
from jikkyo.pipeline.runner import run_recipe
from jikkyo.pipeline.stages.score import write_scores
from jikkyo.pipeline.work import Work
from jikkyo.report.experiment import write_report
from jikkyo.report.runs import EVALUATION
from jikkyo.scoring.records import Evaluation, Output, ScoredSet, read_evaluation

log = logging.getLogger(__name__)


def run_jackknife(
    recipe: Recipe, work: Work, jobs: int | None, command: str, lenders: Sequence[Work] = ()
) -> Path | None:
    """The folder of the pooled results, if the recipe has a jackknife.

    It follows the ordinary run in `work`, whose simulated data the folds share.
    """
    jackknife = recipe.jackknife
    if jackknife is None or recipe.fold:
        return None
    done = Experiment(recipe, work, SerialMapper(), SerialMapper())
    given = {"speech": done.speech_folder, "games": done.games_folder, "text": done.text_paths}
    folder, evaluations = work.root / "jackknife", []
    with work.locked():
        for fold in range(1, jackknife.folds + 1):
            log.info("jackknife: fold %d of %d", fold, jackknife.folds)
            one = {"jackknife": jackknife.model_copy(update={"fold": fold})}
            part = Work(folder / str(fold))
            twins = [Work(run.root / part.root.relative_to(work.root)) for run in lenders]
            settings = recipe.model_copy(update=given | one)
            run_recipe(settings, part, jobs=jobs, command=command, lenders=twins)
            evaluations.append(read_evaluation(part.root / EVALUATION))
        write_scores(folder, pool(evaluations))
        write_report(folder / "report.html", [folder])
    return folder


def pool(folds: Sequence[Evaluation]) -> Evaluation:
    """Join the folds' test sets into one evaluation. Dev sets may share games, and are left out."""
    first = folds[0]
    sets = zip(*(fold.sets for fold in folds), strict=True)
    own = {"best": "each fold's winner on its own dev set"}
    note = f"A jackknife of {len(folds)} folds: each game or speaker is tested once, unheard."
    return replace(
        first,
        systems=tuple(
            replace(s, description=own.get(s.name, s.description)) for s in first.systems
        ),
        sets=tuple(_pooled(parts) for parts in sets if parts[0].name != "dev"),
        notes=(note, *first.notes),
    )


def _pooled(parts: Sequence[ScoredSet]) -> ScoredSet:
    outputs = {
        system: Output(
            {k: heard for part in parts for k, heard in part.outputs[system].utterances.items()},
            tuple(chain.from_iterable(part.outputs[system].pitches for part in parts)),
        )
        for system in parts[0].outputs
        if all(system in part.outputs for part in parts)
    }
    references = tuple(chain.from_iterable(part.references for part in parts))
    return ScoredSet(parts[0].name, references, outputs, any(part.synthetic for part in parts))
