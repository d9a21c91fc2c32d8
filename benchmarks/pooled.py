"""Each system's figures over the test sets of several runs, and its gain on the one it follows.

    python benchmarks/pooled.py exp/baseball-halves/games-halves_0-*

A folder is a finished run, or a sweep whose runs have different games. Gains are in points, paired.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from jikkyo.pipeline.work import Work
from jikkyo.report.runs import EVALUATION
from jikkyo.scoring.bootstrap import Tally, paired_difference
from jikkyo.scoring.metrics import tallies
from jikkyo.scoring.records import Evaluation, read_evaluation

METRICS = ("wer", "keyword_acc", "structure_acc", "excited_recall", "excited_f1")


def pooled(runs: Sequence[Evaluation], set_name: str, system: str) -> dict[str, Tally]:
    scored = [(run, each) for run in runs for each in run.sets if each.name == set_name]
    parts = [tallies(run, each, system, METRICS) for run, each in scored]
    return {
        metric: Tally(
            np.concatenate([part[metric].numerators for part in parts]),
            np.concatenate([part[metric].denominators for part in parts]),
        )
        for metric in METRICS
        if all(metric in part for part in parts)
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, nargs="+")
    parser.add_argument("--set", default="test")
    parser.add_argument("--against", help="one system for every gain")
    options = parser.parse_args()
    folders = [run.root for work in options.work for run in Work(work).runs()]
    runs = [read_evaluation(folder / EVALUATION) for folder in folders]
    sets = [each for run in runs[:1] for each in run.sets if each.name == options.set]
    if not sets:
        parser.error(f"no run has the set {options.set}")
    found = {system: pooled(runs, options.set, system) for system in sets[0].outputs}
    follows = {after: before for before, after in runs[0].steps(sets[0])}
    print(f"{len(runs)} run(s)\nsystem\tmetric\tn\tpercent\tagainst\tgain")
    for system, metrics in found.items():
        before = options.against or follows.get(system, system)
        for metric, tally in metrics.items():
            cells = [system, metric, tally.size]
            cells.append("{:.1f} [{:.1f}, {:.1f}]".format(tally.value, *tally.interval()))
            if before != system and metric in found[before]:
                gain = paired_difference(found[before][metric], tally)
                cells += [before, f"{gain.value:+.1f} [{gain.low:+.1f}, {gain.high:+.1f}]"]
            print(*cells, sep="\t")


if __name__ == "__main__":
    main()
