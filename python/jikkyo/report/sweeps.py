"""The page of a sweep: each metric against each setting, and the values that dev chooses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from jikkyo.report.comparison import (
    alike,
    figure,
    main_sets,
    paired_rows,
    set_label,
    setting_text,
    systems_of,
)
from jikkyo.report.figures import INTERVALS, STEP_COLUMNS, STEP_NOTE, metric_plot, series_of
from jikkyo.report.runs import Run, Sweep
from jikkyo.scoring.panels import Cell, Plot, ReportTable, Series
from jikkyo.scoring.results import Result, headline_metrics, mean_error, metric_title

_CURVES = 7  # more cannot be told apart
_WIDE = 20  # values that span such a ratio get a logarithmic axis


class SweepResults:
    """The finished runs of a sweep, in its order."""

    def __init__(self, sweep: Sweep, runs: Sequence[Run]) -> None:
        self._runs, self._choose_by = runs, sweep.choose_by
        self._values = {run.name: own.values for run, own in zip(runs, sweep.runs, strict=True)}
        self._keys = list(sweep.runs[0].values)
        self._sets = main_sets(runs)[::-1]  # dev first, as it decides
        self._metrics = list(dict.fromkeys(r.metric for r in self._results("dev")))
        self._headline = [
            metric
            for metric in dict.fromkeys([*sweep.choose_by, *headline_metrics(self._results("dev"))])
            if metric in self._metrics
        ][:3]
        self._affected = [name for name in systems_of(runs, "dev") if self._varies(name)]
        named = {key.split(".")[1] for key in self._keys if key.startswith("systems.")}
        is_own = len(named) == 1 and all(key.startswith("systems.") for key in self._keys)
        own = [name for name in systems_of(runs, "dev") if is_own and name in named]
        # `best` comes last, and is followed unless the values leave it as it is.
        self._followed = (own or self._affected or ["best"])[-1]

    def notes(self) -> Iterator[str]:
        if not self._affected:
            yield "No figure differs between the runs."
        if "seed" in self._keys:
            yield "Seeds show how far the figures move by chance. The lowest is luck, not a gain."

    def choices(self) -> ReportTable:
        """For each system, the values that are best on dev, and its figures with them."""
        rows = []
        for system in systems_of(self._runs, "dev"):
            run, *equals = self._best_runs(system)
            remark = f"{len(equals) + 1} runs are level" if equals else None
            remark = remark if system in self._affected else "no figure differs"
            if system == "best" and run.winner:
                remark = "; ".join(filter(None, [run.winner, remark]))
            rows.append((system, *self._texts(run), *self._figures(run, system), remark))
        by = " and ".join(map(metric_title, self._choose_by))
        note = f"Chosen by {by} on dev; of equals, the first that was given. {INTERVALS}"
        columns = ("system", *self._keys, *self._headings(), "remark")
        return ReportTable("Chosen on dev", columns, tuple(rows), note)

    def every_run(self) -> ReportTable:
        """One system's figures in each run."""
        rows = tuple(
            (*self._texts(run), run.winner, *self._figures(run, self._followed), round(_cpu(run)))
            for run in self._runs
        )
        columns = (*self._keys, "winner", *self._headings(), "CPU seconds")
        note = f"{INTERVALS} The time is that of a run made alone, with all that it shares."
        return ReportTable(f"Each run ({self._followed})", columns, rows, note)

    def plots(self) -> Iterator[Plot]:
        """Along each setting, with any others at the values that were chosen."""
        chosen = self._values[self._best_runs(self._followed)[0].name]
        for key in self._keys:
            held = {other: chosen[other] for other in self._keys if other != key}
            runs = [
                r for r in self._runs if self._values[r.name] == {**self._values[r.name], **held}
            ]
            line = list(zip(_places([self._values[r.name][key] for r in runs]), runs, strict=True))
            line.sort(key=lambda point: 0 if isinstance(point[0], str) else point[0])
            first, last = line[0][0], line[-1][0]
            is_wide = isinstance(first, float) and 0 < _WIDE * first <= float(last)
            note = f"Dev chooses {setting_text(chosen[key])}."
            note += "".join(f" {other} is {setting_text(v)}." for other, v in held.items())
            for plot in self._along(key, line):
                yield replace(plot, x_label=key, note=plot.note or note, log_x=is_wide)

    def tests(self) -> Iterator[ReportTable]:
        """Whether the other runs differ from the chosen one by more than chance."""
        chosen = self._best_runs(self._followed)[0]
        for name in self._sets:
            peers = (g for g in alike(self._runs, name) if any(run is chosen for run in g))
            others = (run for run in chain.from_iterable(peers) if run is not chosen)
            rows = [row for run in others for row in paired_rows(chosen, run, name, self._followed)]
            if rows:
                title = f"{self._followed} against the chosen run ({set_label(self._runs, name)})"
                yield ReportTable(title, STEP_COLUMNS, tuple(rows), STEP_NOTE)

    def _along(self, key: str, line: Sequence[tuple[float | str, Run]]) -> Iterator[Plot]:
        def curve(name: str, system: str, set_name: str, metric: str) -> Iterator[Series]:
            if points := [(x, r) for x, run in line if (r := run.result(system, set_name, metric))]:
                yield series_of(name, points)

        labels = {name: set_label(self._runs, name) for name in self._sets}
        for metric in dict.fromkeys([*self._headline, *self._metrics]):
            sets = (c for name in labels for c in curve(labels[name], self._followed, name, metric))
            yield metric_plot(metric, f"against {key} ({self._followed})", sets, "line")
        runs = [run for _, run in line]
        if all(run.timings for run in runs):
            names = tuple(setting_text(self._values[run.name][key]) for run in runs)
            times = Series("CPU", names, tuple(map(_cpu, runs)))
            note = "Of each run as if it were made alone."
            yield Plot(f"CPU time against {key}", "", "seconds", (times,), "bar", note)
        systems = [name for name in self._affected if name != "best"][-_CURVES:]
        for name in labels if len(systems) > 1 else ():
            metric = self._headline[0]
            curves = (c for system in systems for c in curve(system, system, name, metric))
            bare = (replace(each, low=(), high=()) for each in curves)
            plot = metric_plot(metric, f"of each system ({labels[name]})", bare, "line")
            yield replace(plot, note="Each system chooses its own value, in the table above.")

    def _best_runs(self, system: str) -> list[Run]:
        """Those with the least error on dev, of the runs that have the system."""

        def error(run: Run) -> float:
            found = {metric: run.result(system, "dev", metric) for metric in self._choose_by}
            return mean_error({metric: r.value if r else None for metric, r in found.items()})

        runs = [run for run in self._runs if system in systems_of([run], "dev")] or self._runs
        least = min(map(error, runs))
        return [run for run in runs if error(run) == least]

    def _varies(self, system: str) -> bool:
        own = ([r for r in run.results if r.system == system] for run in self._runs)
        return len(set(map(tuple, own))) > 1

    def _results(self, set_name: str) -> Iterator[Result]:
        return (result for run in self._runs for result in run.results if result.set == set_name)

    def _texts(self, run: Run) -> list[str]:
        return [*map(setting_text, self._values[run.name].values())]

    def _figures(self, run: Run, system: str) -> list[Cell]:
        return [figure(run, system, name, m) for m in self._headline for name in self._sets]

    def _headings(self) -> list[str]:
        labels = [set_label(self._runs, name) for name in self._sets]
        return [f"{metric_title(m)} ({label})" for m in self._headline for label in labels]


def _places(values: Sequence[Any]) -> list[float | str]:
    """Along an axis: as numbers if they all are, and otherwise as names."""
    if all(type(value) in (int, float) for value in values):
        return [float(value) for value in values]
    return [setting_text(value) for value in values]


def _cpu(run: Run) -> float:
    return sum(timing.cpu for timing in run.timings)
