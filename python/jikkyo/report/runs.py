"""What the report reads of a work directory."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.tables import read_table
from jikkyo.scoring import panels
from jikkyo.scoring.panels import Plot, ReportTable
from jikkyo.scoring.records import Evaluation, read_evaluation
from jikkyo.scoring.results import Result, read_results

RESULTS, EVALUATION, TIMINGS = "results.tsv", "evaluation.json", "timings.tsv"


@dataclass(frozen=True)
class StageTiming:
    """How long one stage took, in seconds."""

    stage: str
    wall: float
    cpu: float


@dataclass(frozen=True)
class Run:
    """All that the report shows of one work directory."""

    name: str
    results: Sequence[Result]
    evaluation: Evaluation
    panels: Sequence[ReportTable | Plot] = ()
    timings: Sequence[StageTiming] = ()

    @property
    def sets(self) -> list[str]:
        """The test set first, then dev."""
        names = dict.fromkeys(result.set for result in self.results)
        return sorted(names, key=lambda name: (name != "test", name != "dev"))

    @property
    def synthetic_sets(self) -> set[str]:
        return {scored.name for scored in self.evaluation.sets if scored.synthetic}

    def label(self, set_name: str) -> str:
        return f"{set_name}, synthetic speech" if set_name in self.synthetic_sets else set_name


def read_runs(works: Sequence[Path]) -> list[Run]:
    """Read finished work directories.

    Each is named by its folder, or by its whole path where two folders have one name.
    """
    names = [work.resolve().name for work in works]
    return [
        _read_run(work, name if names.count(name) == 1 else str(work))
        for work, name in zip(works, names, strict=True)
    ]


def _read_run(work: Path, name: str) -> Run:
    if not work.is_dir():
        raise InputError(
            "no such folder. Give the work directory of a run, such as exp/demo.", work
        )
    if not (work / RESULTS).is_file():
        raise InputError(f"there is no {RESULTS} here. Run the recipe to its last stage.", work)
    if not (results := read_results(work / RESULTS)):
        raise InputError("the table has no rows. Run the scoring stage again.", work / RESULTS)
    stored = work / EVALUATION
    evaluation = read_evaluation(stored) if stored.exists() else Evaluation(name, (), ())
    shown = [item for path in find_panels(work) for item in panels.read_panels(path)]
    return Run(name, results, evaluation, shown, read_timings(work))


def find_panels(work: Path) -> Iterator[Path]:
    """The files of tables and plots that the stages left in a work directory."""
    for folder, folders, files in os.walk(work):
        if "work.json" in files and Path(folder) != work:  # another run, such as a jackknife's
            folders.clear()
        folders[:] = sorted(name for name in folders if not name.startswith("."))  # unfinished
        if panels.FILE_NAME in files:
            yield Path(folder, panels.FILE_NAME)


def read_timings(work: Path) -> list[StageTiming]:
    """Read `timings.tsv`, if there is one."""
    if not (work / TIMINGS).exists():
        return []
    rows = read_table(work / TIMINGS, ("stage", "name", "wall_s", "cpu_s")).rows
    return [
        StageTiming(f"{r['stage']} {r['name']}", r.number("wall_s"), r.number("cpu_s"))
        for r in rows
    ]
