"""`structure` on real television captions, cross-validated by game; and its built-in weights.

    python benchmarks/television.py CORPUS [--split train] [--ablations] [--speed]
    python benchmarks/television.py CORPUS --write conf/fitted/baseball-en.json

CORPUS is corpora/baseball-commentary-en. Each game is followed with weights that were fitted on all
the others, as the built-in ones are on all. Figures are percentages of the rows that hold a pitch.
"""

import argparse
import json
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from measuring import JIKKYO, measure

from jikkyo.formats.games import Game, Row, read_games, write_game
from jikkyo.formats.roster import read_roster
from jikkyo.formats.tables import read_table
from jikkyo.situation.cycle.steps import BestParameters
from jikkyo.situation.model import MODEL_VERSION, built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.situation.timed.learning import learn_timed
from jikkyo.situation.timed.weights import TimedWeights
from jikkyo.sport.rules import load_sport

SPORT = load_sport("baseball")
MEASURES = {
    "inning, half": ("inning", "half"),
    "outs": ("outs",),
    "count": ("balls", "strikes"),
    "count, outs": SPORT.scored,
    "runners": ("first", "second", "third"),
    "score": ("away", "home"),
    "batter": ("batter",),
}
BINS = (0, 0.2, 0.4, 0.6, 0.8, 1.001)


@dataclass(frozen=True)
class Judged:
    game: str
    truth: Mapping[str, str]
    found: Mapping[str, object]
    confidence: float

    def is_right(self, names: Sequence[str]) -> bool:
        return all(str(self.found.get(name)) == self.truth[name] for name in names)


def fit(games: Sequence[Game]) -> TimedWeights:
    """No word of the games becomes a feature, so the weights hold none of their text."""
    return learn_timed(SPORT, "en", games, TimedWeights(), words=False)


def write(weights: TimedWeights, path: Path) -> None:
    tables = ",\n".join(
        f'"{name}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in sorted(table.items()))
        + "}"
        for name, table in weights.model_dump().items()
    )
    text = f'{{"version": {MODEL_VERSION}, "timed": {{\n{tables}}}}}\n'
    path.write_text(text.replace("-0.0,", "0.0,").replace("-0.0]", "0.0]"), "utf-8")


def judge(corpus: Path, game: Game, weights: TimedWeights, variant: str) -> Iterator[Judged]:
    model = replace(built_in_model(SPORT, "en"), parameters=BestParameters(timed=weights))
    lines = [TimedText(row.text, row.start, row.end) for row in game.rows]
    lines = [TimedText(line.text) for line in lines] if variant == "no times" else lines
    roster = read_roster(game.roster) if game.roster and variant != "no roster" else []
    entries = structure(model, lines, roster=roster)
    table = read_table(corpus / "tv-truth" / f"{game.name}.tsv", ("row", "event"))
    last = {int(each["row"]): each.cells for each in table.rows}
    for row in {int(each["row"]) for each in table.rows if SPORT.events[each["event"]].pitch}:
        entry = entries[row]
        yield Judged(game.name, last[row], {**entry.state, **entry.people}, entry.confidence)


def constant(rows: Sequence[Judged], names: Sequence[str]) -> float:
    """The share of the commonest answer."""
    return max(Counter(tuple(row.truth[name] for name in names) for row in rows).values()) / len(
        rows
    )


def show(label: str, rows: Sequence[Judged]) -> None:
    shares = (np.mean([row.is_right(names) for row in rows]) for names in MEASURES.values())
    print(label, len(rows), *(f"{100 * share:.1f}" for share in shares), sep="\t", flush=True)


def time_structure(game: Game) -> None:
    """The command's cost for one game, and for ten of it in a row."""
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            shifts = (copy * (game.rows[-1].end + 150) for copy in range(copies))
            rows = (Row(row.start + s, row.end + s, row.text) for s in shifts for row in game.rows)
            write_game(path := Path(folder, "game.tsv"), rows)
            cost = measure(*JIKKYO, "structure", path, "--roster", game.roster or "")
            print(f"{copies * game.rows[-1].end / 3600:4.1f} hours {cost}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--split", choices=["train"], help="leave the dev games out altogether")
    parser.add_argument("--ablations", action="store_true")
    parser.add_argument("--write", type=Path, help="fit on all the games, and write the weights")
    parser.add_argument("--speed", action="store_true", help="time the built-in model instead")
    options = parser.parse_args()
    splits = read_games(options.corpus / "tv", ["train", "dev"])
    games = splits["train"] + ([] if options.split else splits["dev"])
    if options.speed:
        return time_structure(games[0])
    if options.write:
        return write(fit(games), options.write)

    variants = ["", "no roster", "no times"][: None if options.ablations else 1]
    results: dict[str, list[Judged]] = {variant: [] for variant in variants}
    print("", "rows", *MEASURES, sep="\t")
    for game in games:
        weights = fit([other for other in games if other is not game])
        for variant, rows in results.items():
            rows += judge(options.corpus, game, weights, variant)
        show(game.name, [row for row in results[""] if row.game == game.name])
    rows = results[""]
    for variant in variants:
        show(variant or "all", results[variant])
    if not options.split:
        show("dev", [row for row in rows if row.game in {game.name for game in splits["dev"]}])
    print(
        "constant",
        len(rows),
        *(f"{100 * constant(rows, n):.1f}" for n in MEASURES.values()),
        sep="\t",
    )
    print("\nconfidence\trows\tmean\tcount and outs right")
    for low, high in pairwise(BINS):
        inside = [row for row in rows if low <= row.confidence < high]
        mean = np.mean([row.confidence for row in inside])
        right = np.mean([row.is_right(SPORT.scored) for row in inside])
        print(f"{low:.1f} to {high:.1f}\t{len(inside)}\t{mean:.2f}\t{100 * right:.1f}")
    return None


if __name__ == "__main__":
    main()
