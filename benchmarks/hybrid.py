"""How well `jikkyo transcribe` follows whole games with each first pass or model.

    python benchmarks/hybrid.py WORK GAME.flac... --with hybrid --with both

A system is a value of --first-pass, `both` for the default, or a model folder. Each game has its
tagged table beside it, and may have a roster. Whisper's windows are kept in WORK, so `both` costs
little after `openai/whisper-small`, and so does a second run.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

import jikkyo
from jikkyo.formats.transcripts import read_transcript
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport
from jikkyo.sport.timeline import Entry
from jikkyo.text.edit_distance import count_errors
from jikkyo.text.language import Language

SPORT, JAPANESE = load_sport("baseball"), Language("ja")
CONSTANT = "always 0-0 with none out"


def timeline(system: str, audio: Path, options: argparse.Namespace) -> list[Entry]:
    roster = next(filter(Path.is_file, [audio.with_suffix(".roster.tsv")]), None)
    given = {"roster": roster, "settings": jikkyo.TranscribeSettings(jobs=options.nj)}
    if Path(system, "model.json").is_file():
        return list(jikkyo.transcribe(audio, model=system, **given).timeline)
    given |= {
        "sport": "baseball",
        "language": "ja",
        "checkpoint": options.work / f"{audio.stem}.jsonl",
    }
    first_pass = None if system == "both" else system
    return list(jikkyo.transcribe(audio, first_pass=first_pass, **given).timeline)


def morae(entries: list[Entry]) -> list[str]:
    return [mora for entry in entries for mora in JAPANESE.morae(entry.text)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("games", type=Path, nargs="+")
    parser.add_argument("--with", dest="systems", action="append", required=True)
    parser.add_argument("--nj", type=int, default=2)
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    for system in (CONSTANT, *options.systems):
        total, by_game = Counter[str](), []
        for audio in options.games:
            truth = reference_timeline(SPORT, read_transcript(audio.with_suffix(".tsv")).rows)
            start = SPORT.describe(SPORT.initial)
            found = [replace(each, text="", events=(), state=start) for each in truth]
            found = found if system == CONSTANT else timeline(system, audio, options)
            right = [pitch.right for pitch in judge_pitches(SPORT, truth, found)]
            errors = count_errors(said := morae(truth), morae(found)).errors
            total.update(right=sum(right), pitches=len(right), errors=errors, morae=len(said))
            by_game.append(f"{sum(right)}/{len(right)}")
        print(
            f"{system:32} pitches right {total['right'] / total['pitches']:6.1%} "
            f"({', '.join(by_game)})   mora error {total['errors'] / total['morae']:6.1%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
