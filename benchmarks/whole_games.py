"""Accuracy of `jikkyo transcribe` on whole games, beside the recipe's with the segments given.

    python benchmarks/whole_games.py WORK GAMES [--set dev] [--live] [--no-adapt] [--no-day]

WORK is the finished work directory of a recipe that ran on the games folder GAMES.
"""

import argparse
import os
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import jikkyo
from jikkyo.features.audio import stream_audio
from jikkyo.formats.games import Game, find_extra, read_games
from jikkyo.model.folder import Model
from jikkyo.scoring.results import read_results
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.timeline import Entry
from jikkyo.text.edit_distance import total_errors


def timeline_of(game: Game, model: Model, options: argparse.Namespace) -> list[Entry]:
    settings = jikkyo.TranscribeSettings(adapt=not options.no_adapt, jobs=options.nj)
    manuscripts = list(filter(None, [game.starts_at and find_extra(options.games, "manuscripts")]))
    day = (None, [], None) if options.no_day else (game.roster, manuscripts, game.starts_at)
    recogniser = jikkyo.Recogniser(model, *day, settings)
    assert game.audio
    if options.live:
        return list(recogniser.live(stream_audio(game.audio, recogniser.sample_rate, block=0.5)))
    return list(recogniser.transcribe(game.audio).timeline)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("games", type=Path)
    parser.add_argument("--set", default="test")
    parser.add_argument("--nj", type=int)
    for flag in ("--live", "--no-adapt", "--no-day"):
        parser.add_argument(flag, action="store_true")
    options = parser.parse_args()
    model = jikkyo.load_model(options.work)
    assert model.situation
    sport, language = model.situation.sport, model.language()
    right, pairs = [], []
    for game in read_games(options.games)[options.set]:
        found = timeline_of(game, model, options)
        reference = reference_timeline(sport, game.rows)
        judged = [pitch.right for pitch in judge_pitches(sport, reference, found)]
        print(f"{game.name}: {sum(judged)} of {len(judged)} pitches right", flush=True)
        right += judged
        pairs.append(
            [[w for e in part for w in language.words(e.text)] for part in (reference, found)]
        )
    rows = read_results(options.work / "results.tsv")
    given = {
        row.metric: row.value for row in rows if (row.system, row.set) == ("best", options.set)
    }
    errors = total_errors((reference, found) for reference, found in pairs)
    print(f"{'':16}  structure accuracy   WER")
    print(f"{'segments given':16}  {given['structure_acc']:18.1f}  {given['wer']:4.1f}")
    print(f"{'whole recording':16}  {100 * sum(right) / len(right):18.1f}  {errors.rate:4.1f}")
    print(errors, "(synthetic speech)" * model.manifest.synthetic)


if __name__ == "__main__":
    main()
