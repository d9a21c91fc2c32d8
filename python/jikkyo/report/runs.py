"""What the report reads of a work directory."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.formats.documents import read_yaml
from jikkyo.formats.tables import read_table
from jikkyo.scoring import panels
from jikkyo.scoring._stored import read_record, write_record
from jikkyo.scoring.panels import Plot, ReportTable
from jikkyo.scoring.records import Evaluation, ScoredSet, read_evaluation
from jikkyo.scoring.results import Result, read_results

log = logging.getLogger(__name__)

RESULTS, EVALUATION, TIMINGS = "results.tsv", "evaluation.json", "timings.tsv"
SETTINGS, SWEEP, CLIPS = "settings.yaml", "sweep.json", "clips.json"
ABOUT_A_RUN = ("command", "jikkyo_version", "commit", "stale_stages")  # the rest is a recipe
WINNER = "{}, the winner on dev"  # the description of `best`
_SCORING_STAGE = 12
_VERSION = 1  # of sweep.json and clips.json


@dataclass(frozen=True)
class RunSettings:
    """The content of `settings.yaml`."""

    values: Mapping[str, Any]
    command: str
    version: str  # of jikkyo, with its commit if that is known
    stale_stages: tuple[int, ...]  # whose outputs, if any, come from other settings


@dataclass(frozen=True)
class SweepRun:
    """One combination of a sweep: its folder, and the value of each setting that is swept."""

    folder: str
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Sweep:
    """The content of `sweep.json`."""

    runs: tuple[SweepRun, ...]
    choose_by: tuple[str, ...]  # the metrics whose mean error on dev decides


@dataclass(frozen=True)
class _Clips:
    opus: Mapping[str, str]  # WebM files in Base64, by utterance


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
    settings: RunSettings | None = None  # the first release kept none
    clips: Mapping[str, str] = field(default_factory=dict)

    @property
    def winner(self) -> str | None:
        """The system of which `best` is a copy. In a jackknife it may be a copy of none."""
        described = {system.name: system.description for system in self.evaluation.systems}
        return next((n for n in described if described.get("best") == WINNER.format(n)), None)

    def scored(self, set_name: str) -> ScoredSet | None:
        return next((each for each in self.evaluation.sets if each.name == set_name), None)

    def result(self, system: str, set_name: str, metric: str) -> Result | None:
        wanted = system, set_name, metric
        return next((r for r in self.results if (r.system, r.set, r.metric) == wanted), None)

    def marked(self, system: str) -> str:
        """A system's name where `best` is not shown beside it."""
        return f"{system} (best)" if system == self.winner else system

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


@dataclass(frozen=True)
class RunFolder:
    """A finished work directory, its name among others, and its values if it is part of a sweep."""

    name: str
    path: Path
    swept: Mapping[str, Any]

    def results(self) -> list[Result]:
        if not (results := read_results(self.path / RESULTS)):
            cause = "the table has no rows. Run the scoring stage again."
            raise InputError(cause, self.path / RESULTS)
        return results


def find_runs(works: Sequence[Path]) -> list[RunFolder]:
    """The runs in these work directories: one in each, or all those of a sweep.

    Each is named by its folder, or by its whole path where two folders have one name.
    """
    found: list[tuple[Path, Mapping[str, Any]]] = []
    for work in works:
        sweep = read_sweep(work)
        found += [(work / run.folder, run.values) for run in sweep.runs] if sweep else [(work, {})]
    for work, _ in found:
        if not work.is_dir():
            cause = "no such folder. Give the work directory of a run, such as exp/demo."
            raise InputError(cause, work)
        if not (work / RESULTS).is_file():
            raise InputError(f"there is no {RESULTS} here. Run the recipe to its last stage.", work)
    names = [work.resolve().name for work, _ in found]
    return [
        RunFolder(name if names.count(name) == 1 else str(work), work, values)
        for name, (work, values) in zip(names, found, strict=True)
    ]


def read_runs(works: Sequence[Path]) -> list[Run]:
    """Read all that `find_runs` finds."""
    return [_read_run(folder) for folder in find_runs(works)]


def _read_run(folder: RunFolder) -> Run:
    work, name, results = folder.path, folder.name, folder.results()
    stored = work / EVALUATION
    evaluation = read_evaluation(stored) if stored.exists() else Evaluation(name, (), ())
    shown = [item for path in find_panels(work) for item in panels.read_panels(path)]
    clips = read_record(work / CLIPS, _Clips, _VERSION).opus if (work / CLIPS).exists() else {}
    return Run(name, results, evaluation, shown, read_timings(work), read_settings(work), clips)


def read_settings(work: Path) -> RunSettings | None:
    """Read `settings.yaml`, if a run has written one here."""
    try:
        data = read_yaml(work / SETTINGS) if (work / SETTINGS).exists() else None
    except InputError as error:
        log.warning("the run's settings are not known: %s", error)
        return None
    if not isinstance(data, dict) or "jikkyo_version" not in data:
        return None
    command, version, commit, stale = (data.pop(key, None) for key in ABOUT_A_RUN)
    version = f"{version} ({commit})" if commit else str(version)
    numbers = [n for n in stale if isinstance(n, int)] if isinstance(stale, list) else []
    return RunSettings(data, str(command or ""), version, tuple(numbers))


def stale_before_scoring(settings: RunSettings | None) -> list[int]:
    """The stages behind a run's results that last ran with other inputs, settings or code."""
    return [n for n in settings.stale_stages if n <= _SCORING_STAGE] if settings else []


def read_sweep(work: Path) -> Sweep | None:
    """Read `sweep.json`, if a sweep is what last ran here."""
    if not (work / SWEEP).is_file():
        return None
    sweep = read_record(work / SWEEP, Sweep, _VERSION)
    if len({tuple(run.values) for run in sweep.runs}) != 1:
        raise InputError("this file is damaged. Run the sweep again.", work / SWEEP)
    return sweep


def write_sweep(work: Path, sweep: Sweep) -> None:
    write_record(work / SWEEP, sweep, _VERSION)


def forget_sweep(work: Path) -> None:
    """A folder stands for what last ran in it. An earlier sweep's runs stay in their folders."""
    for name in ("report.html", SWEEP) if (work / SWEEP).exists() else ():
        (work / name).unlink(missing_ok=True)


def write_clips(work: Path, opus: Mapping[str, str]) -> None:
    """Leave audio for the page: WebM files in Base64, by utterance."""
    write_record(work / CLIPS, _Clips(opus), _VERSION)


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
