"""The report's tables and plots of scores: by stage, step by step, across runs, and times."""

from collections.abc import Iterator, Mapping, Sequence

from jikkyo.report.runs import Run
from jikkyo.scoring.bootstrap import Tally, paired_difference
from jikkyo.scoring.metrics import tallies
from jikkyo.scoring.panels import Cell, Plot, ReportTable, Series
from jikkyo.scoring.records import ScoredSet
from jikkyo.scoring.results import Result, headline_metrics, lower_is_better, metric_title

_TESTED = ("wer", "keyword_acc", "structure_acc")
_INTERVALS = "In percent, with 95% bootstrap intervals."
_STEP_COLUMNS = ("step", "metric", "before", "after", "change [95% interval]", "p", "verdict")
_STEP_NOTE = (
    "A paired bootstrap: both systems are scored on the same resampled utterances. "
    "Significant means p < 0.05, two-sided, with no correction for the number of steps."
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
    return ReportTable(f"Results ({run.label(set_name)})", columns, rows, _INTERVALS)


def full_table(run: Run) -> ReportTable:
    """Every row of `results.tsv`."""
    columns = ("system", "set", "metric", "value", "low", "high", "n")
    rows = tuple(
        (r.system, run.label(r.set), r.metric, r.value, r.low, r.high, r.n) for r in run.results
    )
    return ReportTable("Every figure", columns, rows, _INTERVALS)


def systems_table(run: Run) -> Iterator[ReportTable]:
    """Each system's description, if any has one."""
    rows = tuple((system.name, system.description) for system in run.evaluation.systems)
    if any(description for _, description in rows):
        yield ReportTable("Systems", ("system", "what it is"), rows)


def stage_plots(run: Run) -> Iterator[Plot]:
    """A plot for each main metric, with the systems in the recipe's order."""
    shown = [name for name in run.sets if name in ("test", "dev")] or run.sets[:1]
    for metric in _TESTED:
        found = ((n, [r for r in run.results if (r.set, r.metric) == (n, metric)]) for n in shown)
        series = tuple(_series(run.label(name), results) for name, results in found if results)
        if series:
            title = metric_title(metric)
            sets = f" ({series[0].name})" if len(series) == 1 else ""
            heading = f"{title[0].upper()}{title[1:]} by stage{sets}"
            yield Plot(heading, "", f"{title}, %", series, "scatter")


def _series(name: str, results: Sequence[Result]) -> Series:
    return Series(name, *zip(*((r.system, r.value, r.low, r.high) for r in results), strict=True))


def steps_table(run: Run, scored: ScoredSet) -> Iterator[ReportTable]:
    """What each system gained over the one that it follows, and whether that is significant."""
    counted = {name: tallies(run.evaluation, scored, name, _TESTED) for name in scored.outputs}
    rows = tuple(
        row
        for before, after in run.evaluation.steps(scored)
        for row in _step_rows(f"{before} → {after}", counted[before], counted[after])
    )
    if rows:
        yield ReportTable(f"Each step ({run.label(scored.name)})", _STEP_COLUMNS, rows, _STEP_NOTE)


def _step_rows(
    step: str, before: Mapping[str, Tally], after: Mapping[str, Tally]
) -> Iterator[tuple[Cell, ...]]:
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
            round(change.p_value, 3),
            verdict if change.significant else "not significant",
        )


def runs_tables(runs: Sequence[Run]) -> Iterator[ReportTable]:
    """Every system of every run, and each run's best against the first's on the same test set."""
    tested = [(run, [r for r in run.results if r.set == run.sets[0]]) for run in runs]
    metrics = headline_metrics(result for _, results in tested for result in results)
    rows: list[tuple[Cell, ...]] = []
    for run, results in tested:
        cells = {(r.system, r.metric): str(r) for r in results}
        for system in dict.fromkeys(result.system for result in results):
            figures = (cells.get((system, metric)) for metric in metrics)
            rows.append((run.name, run.label(run.sets[0]), system, *figures))
    columns = ("run", "set", "system", *map(metric_title, metrics))
    yield ReportTable("Runs compared", columns, tuple(rows), _INTERVALS)
    if steps := tuple(_best_against_best(runs)):
        yield ReportTable(
            "Best against best, on the same test set", _STEP_COLUMNS, steps, _STEP_NOTE
        )


def _best_against_best(runs: Sequence[Run]) -> Iterator[tuple[Cell, ...]]:
    firsts: dict[object, tuple[str, dict[str, Tally]]] = {}
    for run in runs:
        for scored in run.evaluation.sets:
            if scored.name == "test" and "best" in scored.outputs:
                counted = tallies(run.evaluation, scored, "best", _TESTED)
                said = tuple((reference.id, reference.words) for reference in scored.references)
                name, first = firsts.setdefault(said, (run.name, counted))
                if first is not counted:
                    yield from _step_rows(f"{name} → {run.name}", first, counted)


def times(run: Run) -> Iterator[ReportTable | Plot]:
    """The wall and CPU seconds of each stage, as a plot and a table."""
    if run.timings:
        rows = tuple((t.stage, t.wall, t.cpu) for t in run.timings)
        stages, wall, cpu = zip(*rows, strict=True)
        series = Series("wall", stages, wall), Series("CPU", stages, cpu)
        yield Plot("Seconds by stage", "", "seconds", series, "bar")
        columns = ("stage", "wall seconds", "CPU seconds")
        yield ReportTable("Stage times", columns, (*rows, ("all", sum(wall), sum(cpu))))
