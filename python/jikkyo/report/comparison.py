"""Runs side by side: how their settings differ, their figures, and paired tests between them."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from jikkyo.report import mistakes
from jikkyo.report.figures import (
    INTERVALS,
    STEP_COLUMNS,
    STEP_NOTE,
    TESTED,
    metric_plot,
    series_of,
    step_rows,
)
from jikkyo.report.runs import Run
from jikkyo.scoring.metrics import tallies
from jikkyo.scoring.panels import Cell, Plot, ReportTable
from jikkyo.scoring.results import headline_metrics, metric_title

_ABSENT = object()


def main_sets(runs: Sequence[Run]) -> list[str]:
    """Test and dev, as far as any run has them."""
    present = [name for name in ("test", "dev") if any(name in run.sets for run in runs)]
    return present or runs[0].sets[:1]


def set_label(runs: Sequence[Run], name: str) -> str:
    """A set's name, which says so if any run's speech is synthetic."""
    return max((run.label(name) for run in runs), key=len)


def all_results(runs: Sequence[Run]) -> ReportTable:
    """A row for every system of every run, on test and then on dev."""
    shown = [(run, run.sets[0]) for run in runs]
    shown += [(run, "dev") for run in runs if "dev" in run.sets[1:]]
    metrics = headline_metrics(r for run, name in shown for r in run.results if r.set == name)
    rows = tuple(
        (run.name, run.label(name), system, *(figure(run, system, name, m) for m in metrics))
        for run, name in shown
        for system in systems_of([run], name)
    )
    columns = ("run", "set", "system", *map(metric_title, metrics))
    return ReportTable("Runs compared", columns, rows, INTERVALS)


def side_by_side(runs: Sequence[Run], set_name: str) -> Iterator[ReportTable | Plot]:
    """One set's figures with a column for each run, and a plot of the first metric."""
    label, systems = set_label(runs, set_name), systems_of(runs, set_name)
    metrics = headline_metrics(r for run in runs for r in run.results if r.set == set_name)
    rows = tuple(
        (system, metric_title(metric), *cells)
        for metric in metrics
        for system in systems
        if any(cells := [figure(run, system, set_name, metric) for run in runs])
    )
    columns = ("system", "metric", *(run.name for run in runs))
    yield ReportTable(f"Side by side ({label})", columns, rows, INTERVALS)
    series = []
    for run in runs:
        drawn = (name for name in systems if name != "best" or not run.winner)
        if points := [(s, r) for s in drawn if (r := run.result(s, set_name, metrics[0]))]:
            series.append(series_of(run.name, points))
    yield metric_plot(metrics[0], f"by run ({label})", series, "scatter")


def alike(runs: Sequence[Run], set_name: str) -> list[list[Run]]:
    """The runs that were scored on a set, in groups that have the same utterances in it."""
    groups: dict[object, list[Run]] = {}
    for run in runs:
        if scored := run.scored(set_name):
            said = tuple((r.id, " ".join(r.words).casefold()) for r in scored.references)
            groups.setdefault(said, []).append(run)
    return list(groups.values())


def paired_rows(before: Run, after: Run, set_name: str, system: str) -> Iterator[tuple[Cell, ...]]:
    """The test of one system between two runs that are `alike`, if both have it."""
    counted = [
        tallies(run.evaluation, scored, system, TESTED)
        for run in (before, after)
        if (scored := run.scored(set_name)) and system in scored.outputs
    ]
    if len(counted) == 2:
        yield from step_rows(f"{before.name} → {after.name}", *counted)


def paired_tests(runs: Sequence[Run], set_name: str) -> Iterator[ReportTable]:
    """Each system of each run against the same system of the first run that has it."""
    rows = [
        (system, *row)
        for system in systems_of(runs, set_name)
        for row in _against_the_first(runs, set_name, system)
    ]
    if rows:
        title = f"Paired tests ({set_label(runs, set_name)})"
        yield ReportTable(title, ("system", *STEP_COLUMNS), tuple(rows), STEP_NOTE)


def best_against_best(runs: Sequence[Run]) -> Iterator[ReportTable]:
    """The paired tests of each run's winner on dev."""
    if rows := tuple(_against_the_first(runs, "test", "best")):
        winners = ", ".join(f"{run.winner} in {run.name}" for run in runs if run.winner)
        note = f"best is {winners}. {STEP_NOTE}" if winners else STEP_NOTE
        yield ReportTable("Best against best, on the same test set", STEP_COLUMNS, rows, note)


def _against_the_first(
    runs: Sequence[Run], set_name: str, system: str
) -> Iterator[tuple[Cell, ...]]:
    for first, *others in alike([r for r in runs if system in systems_of([r], set_name)], set_name):
        for other in others:
            yield from paired_rows(first, other, set_name, system)


def transcripts(runs: Sequence[Run]) -> dict[str, Any] | None:
    """The first set that some runs share, opening on the words that changed between two."""
    for name in main_sets(runs):
        group = max(alike(runs, name), key=len, default=[])
        sets = [(run, scored) for run in group if (scored := run.scored(name))]
        outputs = {
            f"{run.name}: {run.marked(system)}": output
            for run, scored in sets
            for system, output in scored.outputs.items()
            if system != "best" or not run.winner
        }
        if len(sets) > 1 and outputs:
            first, second = (f"{run.name}: {run.marked(run.winner or 'best')}" for run in group[:2])
            joined = replace(sets[0][1], outputs=outputs)
            clips = {key: clip for run in group for key, clip in run.clips.items()}
            return mistakes.transcripts(joined, set_label(group, name), clips, second, first)
    return None


def notes(runs: Sequence[Run]) -> Iterator[str]:
    """What keeps the runs from being compared in full."""
    for name in main_sets(runs):
        if len(groups := alike(runs, name)) > 1:
            listed = " | ".join(", ".join(run.name for run in group) for group in groups)
            yield (
                f"The runs have different utterances in {name}: {listed}. "
                "Their figures are not of the same thing, and no paired test crosses the groups."
            )
    if unknown := [run.name for run in runs if run.settings is None]:
        yield f"No settings were recorded by {', '.join(unknown)}, which may differ in any of them."


def differences(runs: Sequence[Run]) -> Iterator[ReportTable]:
    """The settings that are not the same in every run that recorded its own."""
    known = [(run.name, run.settings) for run in runs if run.settings]
    if len(known) > 1:
        values = [{"jikkyo": settings.version, **settings.values} for _, settings in known]
        rows = tuple(_differing("", values))
        note = "" if rows else "They have the same settings and version."
        yield ReportTable("How the runs differ", ("setting", *(n for n, _ in known)), rows, note)


def _differing(name: str, values: Sequence[Any]) -> Iterator[tuple[Cell, ...]]:
    """An entry that some runs lack is one row, and is opened only for the others' differences."""
    groups = [value for value in values if isinstance(value, Mapping)]
    shown = ["defined" if isinstance(value, Mapping) else setting_text(value) for value in values]
    if len(set(shown)) > 1:
        yield (name, *shown)
    for key in dict.fromkeys(key for group in groups for key in group):
        inner = [group.get(key, _ABSENT) for group in groups]
        for setting, *cells in _differing(f"{name}.{key}".lstrip("."), inner):
            own = iter(cells)
            yield (setting, *(next(own) if isinstance(v, Mapping) else None for v in values))


def settings_table(run: Run) -> Iterator[ReportTable]:
    """Every setting of one run, by the name that `--set` takes."""
    if run.settings:
        yield ReportTable("Settings", ("setting", "value"), (*_flat("", run.settings.values),))


def _flat(name: str, value: Any) -> Iterator[tuple[Cell, ...]]:
    if isinstance(value, Mapping) and value:
        for key, inner in value.items():
            yield from _flat(f"{name}.{key}".lstrip("."), inner)
    else:
        yield name, setting_text(value)


def setting_text(value: Any) -> str:
    """A setting's value as `--set` takes it."""
    if value is _ABSENT:
        return "absent"
    if isinstance(value, list):
        return f"[{', '.join(map(setting_text, value))}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def systems_of(runs: Iterable[Run], set_name: str) -> list[str]:
    """The systems that any of the runs has on a set, with `best` last."""
    names = dict.fromkeys(r.system for run in runs for r in run.results if r.set == set_name)
    return sorted(names, key=lambda name: name == "best")


def figure(run: Run, system: str, set_name: str, metric: str) -> str | None:
    """A result with its interval, as a cell."""
    found = run.result(system, set_name, metric)
    return str(found) if found else None
