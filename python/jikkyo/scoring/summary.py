"""What `jikkyo score` prints: one system's error counts, and each metric with its interval."""

from typing import Any

from jikkyo.scoring.bootstrap import Tally
from jikkyo.scoring.metrics import tallies
from jikkyo.scoring.records import Evaluation
from jikkyo.scoring.results import metric_title
from jikkyo.text.edit_distance import ErrorCounts, count_errors


def summarise(evaluation: Evaluation, sclite: bool = False) -> dict[str, Any]:
    """The counts and metrics of an evaluation that has one system and one set."""
    (scored,) = evaluation.sets
    (system,) = scored.outputs
    count = count_errors
    if sclite:
        from jikkyo.scoring.sclite import sclite_errors

        count = sclite_errors
    pairs = [(a.words, b.words) for a, b in scored.pairs(system) if a.words or b.words]
    counts = [count(*pair) for pair in pairs]
    total = sum(counts, ErrorCounts())
    metrics = tallies(evaluation, scored, system) | {
        "wer": Tally.of((n, c.errors, c.words) for n, c in enumerate(counts)),
        "correct": Tally.of((n, c.correct, c.words) for n, c in enumerate(counts)),
    }
    return {
        **{name: tally.value for name, tally in metrics.items()},
        "errors": total.errors,
        "words": total.words,
        "substitutions": total.substitutions,
        "deletions": total.deletions,
        "insertions": total.insertions,
        "utterances": len(counts),
        "utterances_with_errors": sum(c.errors > 0 for c in counts),
        "intervals": {name: [round(x, 2) for x in t.interval()] for name, t in metrics.items()},
        "n": {name: tally.size for name, tally in metrics.items()},
    }


def format_summary(summary: dict[str, Any]) -> str:
    """A summary as text. The first line is the one that Kaldi's `compute-wer` prints."""
    first = "%WER {wer:.2f} [ {errors} / {words}, {insertions} ins, {deletions} del, "
    lines = [(first + "{substitutions} sub ]").format(**summary)]
    for name, (low, high) in summary["intervals"].items():
        figures = f"{summary[name]:6.2f}  [{low:.2f}, {high:.2f}]  of {summary['n'][name]}"
        lines.append(f"{metric_title(name):<20}{figures}")
    return "\n".join(lines)
