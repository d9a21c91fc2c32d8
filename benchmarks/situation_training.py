"""Structure accuracy of `paper` and `best` against the amount of training, from the true words.

    jikkyo simulate --sport baseball --no-audio --from corpora/retrosheet --out transcripts \\
        --train 20x100 --dev 0 --test 4x105
    python benchmarks/situation_training.py transcripts --plots docs

"Known" games are the last of train, which nothing learns from. "New" games are test's, with
phrasings of their own. The words have no punctuation, as a recogniser's have none.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from jikkyo.formats.games import Game, read_games
from jikkyo.report.plots import plot_svg
from jikkyo.scoring.bootstrap import Tally
from jikkyo.scoring.metrics import PITCH_BLOCK
from jikkyo.scoring.panels import Plot, Series
from jikkyo.situation.model import SituationModel, learn
from jikkyo.situation.passes import TimedText, baseline_timeline, follow_game, with_gaps
from jikkyo.situation.readings import text_reading
from jikkyo.situation.settings import SituationSettings
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import Entry
from jikkyo.text.language import Language

SPORT = load_sport("baseball")
JAPANESE = Language("ja", SPORT.terms("ja"))


def follow(model: SituationModel, lines: Sequence[TimedText]) -> list[Entry]:
    """As stage 10 does, were there one path in each lattice."""
    model = model.for_lattices()
    method = model.method()
    readings = ([text_reading(method.reader, line.text)] for line in lines)
    return follow_game(model, method, lines, with_gaps(lines, readings))[0]


def accuracy(track: Callable[[list[TimedText]], list[Entry]], games: Sequence[Game]) -> Tally:
    counts = []
    for game in games:
        lines = [TimedText(" ".join(JAPANESE.words(r.text)), r.start, r.end) for r in game.rows]
        pitches = judge_pitches(SPORT, reference_timeline(SPORT, game.rows), track(lines))
        counts += [((game.name, n // PITCH_BLOCK), p.right, 1) for n, p in enumerate(pitches)]
    return Tally.of(counts)


def models(games: Sequence[Game]) -> Iterator[tuple[str, SituationModel]]:
    paper = SituationSettings(method="paper")
    unmarked = [replace(g, rows=tuple(replace(r, marks=()) for r in g.rows)) for g in games]
    yield "paper", learn(SPORT, games, paper)
    yield "paper, unmarked", learn(SPORT, unmarked, paper)
    yield "best", learn(SPORT, games)
    yield "best, no cues", learn(SPORT, games, SituationSettings(vocabulary=False))


def show(*labels: object, tally: Tally) -> tuple[float, float, float]:
    figures = tally.value, *tally.interval()
    print(*labels, "{:.1f} [{:.1f}, {:.1f}]".format(*figures), sep="\t", flush=True)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", type=Path, help="a simulated games folder")
    parser.add_argument("--learn", type=int, nargs="+", default=[1, 2, 4, 16], help="games")
    parser.add_argument("--plots", type=Path, help="a folder for the two SVG files")
    options = parser.parse_args()
    games = read_games(options.games, ("train", "test"))
    held_out = len(games["test"])
    if not 0 < held_out <= len(games["train"]) - max(options.learn):
        parser.error("train needs the games to learn from, and as many again as test has")
    tests = {"known": games["train"][-held_out:], "new": games["test"]}
    curves: dict[str, dict[str, list[tuple[float, ...]]]] = {wording: {} for wording in tests}
    print("wording\tsystem\tpitches learnt\tstructure accuracy")
    for wording, test in tests.items():
        show(wording, "baseline", 0, tally=accuracy(partial(baseline_timeline, SPORT, "ja"), test))
    for count in options.learn:
        train = games["train"][:count]
        pitches = sum(SPORT.events[e].pitch for g in train for row in g.rows for e in row.events)
        for name, model in models(train):
            for wording, test in tests.items():
                figures = show(wording, name, pitches, tally=accuracy(partial(follow, model), test))
                curves[wording].setdefault(name, []).append((pitches, *figures))
    for wording, points in curves.items() if options.plots else ():
        series = tuple(Series(name, *zip(*each, strict=True)) for name, each in points.items())
        label = f"structure accuracy %, {wording} wording"
        plot = Plot(wording, "pitches learnt from", label, series, log_x=True)
        (options.plots / f"training-{wording}.svg").write_text(plot_svg(plot), "utf-8")


if __name__ == "__main__":
    main()
