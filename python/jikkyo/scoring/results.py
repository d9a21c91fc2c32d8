"""`results.tsv`, and the same figures as a table for the screen."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from jikkyo.formats.tables import read_table, write_table
from jikkyo.scoring.bootstrap import Tally

COLUMNS = ("system", "set", "metric", "value", "low", "high", "n")
# Those that `metrics.tallies` gives for a recipe, and so can choose its best system.
METRICS = (
    *("wer", "cer", "mora_er", "correct", "keyword_acc", "structure_acc", "scoreboard_acc"),
    *("excited_recall", "excited_precision", "excited_f1"),
    *("names_correct", "names_cwer", "ontology_correct", "ontology_cwer"),
)

_TITLES = {
    "wer": "WER",
    "cer": "CER",
    "mora_er": "mora error",
    "correct": "words correct",
    "keyword_acc": "keyword accuracy",
    "structure_acc": "structure accuracy",
    "scoreboard_acc": "whole scoreboard",
    "excited_f1": "excited F1",
}
_HEADLINE = ("wer", "keyword_acc", "structure_acc", "excited_recall", "excited_f1")
_DETAIL = ("cer", "correct", "scoreboard_acc", "excited_precision")
_SCREEN_METRICS = 5


@dataclass(frozen=True)
class Result:
    """One row of `results.tsv`."""

    system: str
    set: str
    metric: str
    value: float  # percent
    low: float  # with `high`, the 95% interval
    high: float
    n: int  # how many words, pitches or utterances it is a share of

    def __str__(self) -> str:
        return f"{self.value:.1f} [{self.low:.1f}, {self.high:.1f}]"


def result(system: str, set_name: str, metric: str, tally: Tally) -> Result:
    """The row for a tally, with its interval, rounded as it is stored."""
    value, low, high = (round(x, 2) for x in (tally.value, *tally.interval()))  # as it is stored
    return Result(system, set_name, metric, value, low, high, tally.size)


def metric_title(metric: str) -> str:
    """A metric's name as a column heading."""
    return _TITLES.get(metric, metric.replace("_cwer", " CWER").replace("_", " "))


def lower_is_better(metric: str) -> bool:
    """Whether a metric is an error rate, as opposed to an accuracy."""
    return metric.endswith(("wer", "cer", "_er"))


def mean_error(values: Mapping[str, float | None]) -> float:
    """What a choice on dev makes least, given the value of each metric. One with none is 100."""
    return fmean(
        100 if value is None else value if lower_is_better(metric) else 100 - value
        for metric, value in values.items()
    )


def write_results(path: Path, results: Iterable[Result]) -> None:
    """Write `results.tsv`."""
    rows = [
        (r.system, r.set, r.metric, f"{r.value:.2f}", f"{r.low:.2f}", f"{r.high:.2f}", r.n)
        for r in results
    ]
    write_table(path, COLUMNS, rows)


def read_results(path: Path) -> list[Result]:
    """Read `results.tsv`."""
    results = []
    for row in read_table(path, COLUMNS).rows:
        value, low, high, size = map(row.number, COLUMNS[3:])
        results.append(
            Result(row["system"], row["set"], row["metric"], value, low, high, int(size))
        )
    return results


def headline_metrics(results: Iterable[Result]) -> list[str]:
    """The few metrics that fit on a screen, of those that were measured."""
    present = list(dict.fromkeys(r.metric for r in results))
    chosen = [metric for metric in _HEADLINE if metric in present]
    chosen += [metric for metric in present if metric not in _HEADLINE + _DETAIL]
    return chosen[:_SCREEN_METRICS] or present[:_SCREEN_METRICS]


def subsets_of(pooled: str, sets: Iterable[str]) -> dict[str, str]:
    """The sets that are parts of another, such as `test-5db` of `test`, by their short names."""
    return {name[len(pooled) + 1 :]: name for name in sets if name.startswith(f"{pooled}-")}


def format_results(results: Sequence[Result], synthetic_sets: Collection[str] = ()) -> str:
    """The results as tables for the screen.

    Markdown whose columns line up as plain text too: a table for a set, one for its parts.
    """
    cells = {(r.system, r.set, r.metric): r for r in results}
    sets = list(dict.fromkeys(r.set for r in results))
    parts = {part for name in sets for part in subsets_of(name, sets).values()}
    blocks = []
    for name in (name for name in sets if name not in parts):
        own = [r for r in results if r.set == name]
        metrics, systems = headline_metrics(own), dict.fromkeys(r.system for r in own)
        heading = f"{name} (synthetic speech)" if name in synthetic_sets else name
        rows = [[s, *(str(cells.get((s, name, m), "-")) for m in metrics)] for s in systems]
        table = markdown_table([["system", *map(metric_title, metrics)], *rows])
        blocks.append(f"{heading}, in percent [95% interval]\n\n{table}")
        if conditions := subsets_of(name, sets):
            found = {
                s: [cells.get((s, c, metrics[0])) for c in conditions.values()] for s in systems
            }
            rows = [[s, *(f"{r.value:.1f}" if r else "-" for r in found[s])] for s in systems]
            table = markdown_table([["system", *conditions], *rows])
            blocks.append(f"{heading}, {metric_title(metrics[0])} by condition\n\n{table}")
    return "\n".join(blocks)


def markdown_table(rows: Sequence[Sequence[str]]) -> str:
    """Lay rows of text out as a Markdown table.

    The first row is the header. The first column is set left, and the others right.
    """
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    lines = (
        [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        for row in (rows[0], rule, *rows[1:])
    )
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
