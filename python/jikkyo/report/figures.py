"""The report's tables and plots of one run: by stage, step by step, and times."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from jikkyo.report.runs import Run
from jikkyo.scoring.bootstrap import Tally, paired_difference
from jikkyo.scoring.metrics import tallies
from jikkyo.scoring.panels import Cell, Plot, ReportTable, Series
from jikkyo.scoring.records import ScoredSet
from jikkyo.scoring.results import Result, headline_metrics, lower_is_better, metric_title

TESTED = ("wer", "keyword_acc", "structure_acc")
INTERVALS = "In percent, with 95% bootstrap intervals."
STEP_COLUMNS = ("step", "metric", "before", "after", "change [95% interval]", "p", "verdict")
STEP_NOTE = (
    "A paired bootstrap: both systems are scored on the same resampled utterances. "
    "Significant means p < 0.05, two-sided, with no correction for the number of tests. "
    "Where few utterances differ, p is raised, so an interval alone may look surer."
)


def headline_table(run: Run, set_name: str) -> ReportTable:
    """The main metrics on one set, with a row for each system."""
    results = [result for result in run.results if result.set == set_name]
    cells = {(r.system, r.metric): str(r) for r in results}
    metrics = headline_metrics(results)
    rows = tuple(
        (system, *(cells.get((system, metric)) for metric in metrics))
        for system in dict.fromkeys(result.system for result in results)
    )
    columns = ("system", *map(metric_title, metrics))
    return ReportTable(f"Results ({run.label(set_name)})", columns, rows, INTERVALS)


def full_table(run: Run) -> ReportTable:
    """Every row of `results.tsv`."""
    columns = ("system", "set", "metric", "value", "low", "high", "n")
    rows = tuple(
        (r.system, run.label(r.set), r.metric, r.value, r.low, r.high, r.n) for r in run.results
    )
    return ReportTable("Every figure", columns, rows, INTERVALS)


def systems_table(run: Run) -> Iterator[ReportTable]:
    """Each system's description, if any has one."""
    rows = tuple((system.name, system.description) for system in run.evaluation.systems)
    if any(description for name, description in rows if name != "best" or not run.winner):
        yield ReportTable("Systems", ("system", "what it is"), rows)


def stage_plots(run: Run) -> Iterator[Plot]:
    """A plot for each main metric, with the systems in the recipe's order."""
    shown = [name for name in run.sets if name in ("test", "dev")] or run.sets[:1]
    for metric in TESTED:
        found = ((n, [r for r in run.results if (r.set, r.metric) == (n, metric)]) for n in shown)
        series = tuple(_series(run, name, results) for name, results in found if results)
        if series:
            sets = f" ({series[0].name})" if len(series) == 1 else ""
            yield metric_plot(metric, f"by stage{sets}", series, "scatter")


def metric_plot(
    metric: str, heading: str, series: Iterable[Series], kind: Literal["line", "scatter"]
) -> Plot:
    """A plot whose title is the metric's name and then `heading`."""
    title = metric_title(metric)
    return Plot(f"{title[0].upper()}{title[1:]} {heading}", "", f"{title}, %", (*series,), kind)


def series_of(name: str, points: Iterable[tuple[float | str, Result]]) -> Series:
    """Results, each at its place along the axis, with their intervals. There must be some."""
    return Series(name, *zip(*((x, r.value, r.low, r.high) for x, r in points), strict=True))


def _series(run: Run, set_name: str, results: Sequence[Result]) -> Series:
    drawn = (r for r in results if r.system != "best" or not run.winner)
    return series_of(run.label(set_name), ((run.marked(r.system), r) for r in drawn))


def steps_table(run: Run, scored: ScoredSet) -> Iterator[ReportTable]:
    """What each system gained over the one that it follows, and whether that is significant."""
    counted = {name: tallies(run.evaluation, scored, name, TESTED) for name in scored.outputs}
    rows = tuple(
        row
        for before, after in run.evaluation.steps(scored)
        for row in step_rows(f"{before} → {after}", counted[before], counted[after])
    )
    if rows:
        yield ReportTable(f"Each step ({run.label(scored.name)})", STEP_COLUMNS, rows, STEP_NOTE)


def step_rows(
    step: str, before: Mapping[str, Tally], after: Mapping[str, Tally]
) -> Iterator[tuple[Cell, ...]]:
    """A row of `STEP_COLUMNS` for each metric that both sides have."""
    for metric in (name for name in before if name in after):
        old, new = before[metric], after[metric]
        if old.denominators.tolist() != new.denominators.tolist():
            continue  # they were not counted on the same things
        change = paired_difference(old, new)
        gained = (change.value < 0) == lower_is_better(metric)
        verdict = f"significantly {'better' if gained else 'worse'}"
        yield (
            *(step, metric_title(metric), old.value, new.value),
            f"{change.value:+.1f} [{change.low:+.1f}, {change.high:+.1f}]",
            min(round(change.p_value, 3), 0.049 if change.significant else 1),  # never up to 0.05
            verdict if change.significant else "not significant",
        )


def times(run: Run) -> Iterator[ReportTable | Plot]:
    """The wall and CPU seconds of each stage, as a plot and a table."""
    if run.timings:
        rows = tuple((t.stage, t.wall, t.cpu) for t in run.timings)
        stages, wall, cpu = zip(*rows, strict=True)
        series = Series("wall", stages, wall), Series("CPU", stages, cpu)
        yield Plot("Seconds by stage", "", "seconds", series, "bar")
        columns = ("stage", "wall seconds", "CPU seconds")
        yield ReportTable("Stage times", columns, (*rows, ("all", sum(wall), sum(cpu))))
