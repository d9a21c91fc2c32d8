"""The experiments' tables, plots and rows of results."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.captions.study.experiments import Comparison
from jikkyo.captions.study.trials import TrialResult
from jikkyo.captions.timing import FAR, TOLERANCE
from jikkyo.scoring.bootstrap import Tally
from jikkyo.scoring.panels import Cell, Plot, ReportTable, Series
from jikkyo.scoring.results import Result, result

THRESHOLDS = (-5, -10, -25, -50, -75, -100)
FALSE_ALARMS = 1.0  # for each pair and hour, at which models are compared

_CURVE = tuple(-np.geomspace(0.5, 300, 60))
_PLOTTED_FALSE_ALARMS = 50


def comparison_panels(title: str, comparison: Comparison) -> Iterator[ReportTable | Plot]:
    """A table and a plot of detection against false alarms, for each model."""
    rows: list[tuple[Cell, ...]] = []
    curves = []
    for name, found in comparison.items():
        cells = (f"{found.rate(t):.1f} / {found.false_alarm_rate(t):.2f}" for t in THRESHOLDS)
        at_rate = round(found.rate(found.threshold_for(FALSE_ALARMS)), 1)
        rows.append((name, len(found.outcomes), *cells, at_rate, *_median_and_mean(found.errors())))
        shown = [t for t in _CURVE if found.false_alarm_rate(t) <= _PLOTTED_FALSE_ALARMS]
        alarms = tuple(round(found.false_alarm_rate(t), 3) for t in shown)
        curves.append(Series(name, alarms, tuple(round(found.rate(t), 1) for t in shown)))
    columns = ("model", "points", *map(str, THRESHOLDS), "% at 1 alarm", "median ms", "mean ms")
    note = (
        "Under each threshold on the log posterior: detection within 100 ms in percent / false "
        "alarms per pair per hour. The errors are of detected points."
    )
    yield ReportTable(title, columns, tuple(rows), note)
    yield Plot(title, "false alarms per pair per hour", "detection, %", tuple(curves))


def error_plot(comparison: Comparison) -> Plot:
    """The share of points that each model times within so many milliseconds."""
    limits = tuple(range(0, round(1000 * TOLERANCE) + 1, 10))
    curves = []
    for name, found in comparison.items():
        within = (np.sum(found.errors() <= limit + 0.5) for limit in limits)
        shares = tuple(round(100 * float(count) / len(found.outcomes), 1) for count in within)
        curves.append(Series(name, limits, shares))
    return Plot("Timing error", "error, ms", "points within it, %", tuple(curves))


def comparison_results(set_name: str, comparison: Comparison) -> Iterator[Result]:
    """A row of results for each model: detection at the allowed rate of false alarms."""
    for name, found in comparison.items():
        tally = found.tally(found.threshold_for(FALSE_ALARMS))
        yield result(_slug(name), set_name, "detection", tally)


def trial_table(trials: Mapping[str, TrialResult]) -> ReportTable:
    """The timing errors of each whole-script trial."""
    rows: list[tuple[Cell, ...]] = []
    for name, trial in trials.items():
        errors, timing = trial.errors, tuple[Cell, ...]([None] * 4)
        if len(errors):
            within = round(100 * float(np.mean(errors <= TOLERANCE)), 1)
            median, worst = (round(1000 * float(f(errors))) for f in (np.median, np.max))
            timing = within, median, worst, int(np.sum(~trial.found))
        unspoken = f"{trial.wrongly_found} of {trial.unspoken}"
        missed = f"{np.count_nonzero(trial.found[errors > FAR])} of {np.sum(errors > FAR)}"
        matches = "yes" if trial.matches else "no"
        rows.append((name, len(errors), *timing, unspoken, matches, missed))
    columns = ("programme", "spoken cues", "% within 100 ms", "median ms", "worst ms", "flagged")
    more = ("unspoken cues found", "script matches", "unflagged, of those over 1 s off")
    return ReportTable("jikkyo sync", (*columns, *more), tuple(rows))


def trial_results(trials: Mapping[str, TrialResult]) -> Iterator[Result]:
    """A row of results for each trial: the share of lines within 100 ms."""
    for name, trial in trials.items():
        if len(trial.errors):
            tally = Tally.of((n, error <= TOLERANCE, 1) for n, error in enumerate(trial.errors))
            yield result(_slug(name), "sync", "within_100_ms", tally)


def _median_and_mean(errors: Float64) -> Sequence[Cell]:
    return [round(float(f(errors)), 1) if len(errors) else None for f in (np.median, np.mean)]


def _slug(name: str) -> str:
    return "-".join(re.findall(r"\w+", name.lower()))
