"""Structure accuracy with no training: `jikkyo transcribe` beside plain Whisper and `structure`.

    python benchmarks/pretrained.py WORK GAME.flac... --sport baseball --language en

Each game has its tagged table beside it, and may have a roster. Plain Whisper is faster-whisper's
own pipeline, greedy, with its speech detector and the same prompt. Both first passes are kept in
WORK, so a second run only scores.
"""

import argparse
import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import jikkyo
from jikkyo.broadcast.pretrained.prompt import make_prompt
from jikkyo.broadcast.pretrained.recogniser import DEFAULT_FIRST_PASS
from jikkyo.features.audio import read_audio
from jikkyo.formats.roster import read_roster
from jikkyo.formats.transcripts import read_transcript
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import Sport, load_sport
from jikkyo.sport.timeline import Entry


def plain_whisper(
    audio: Path, roster: Path | None, sport: Sport, kept: Path, options: argparse.Namespace
) -> list[TimedText]:
    if not kept.is_file():
        from faster_whisper import BatchedInferencePipeline, WhisperModel

        from jikkyo.neural.whisper import Whisper

        ours, names = Whisper(options.first_pass), read_roster(roster) if roster else []
        model = WhisperModel(str(ours.folder), "cpu", compute_type="int8", cpu_threads=options.nj)
        segments, _ = BatchedInferencePipeline(model).transcribe(
            read_audio(audio, 16_000),
            language=options.language,
            initial_prompt=make_prompt(sport, options.language, names, ours.fits_prompt),
            beam_size=1,
            batch_size=4,
            without_timestamps=False,
        )
        kept.write_text(json.dumps([(each.text, each.start, each.end) for each in segments]))
    return [TimedText(*row) for row in json.loads(kept.read_text())]


def as_text(entries: Sequence[Entry]) -> list[TimedText]:
    return [TimedText(entry.text, entry.start, entry.end) for entry in entries]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("games", type=Path, nargs="+")
    parser.add_argument("--sport", required=True)
    parser.add_argument("--language", required=True)
    parser.add_argument("--first-pass", default=DEFAULT_FIRST_PASS)
    parser.add_argument("--nj", type=int, default=2)
    parser.add_argument("--no-plain", action="store_true", help="leave plain Whisper out")
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    sport = load_sport(options.sport)
    model = built_in_model(sport, options.language)
    right: Counter[str] = Counter()
    counted: Counter[str] = Counter()
    for audio in options.games:
        roster = next(filter(Path.is_file, [audio.with_suffix(".roster.tsv")]), None)
        truth = reference_timeline(sport, read_transcript(audio.with_suffix(".tsv")).rows)
        ours = jikkyo.transcribe(
            audio,
            sport=options.sport,
            language=options.language,
            first_pass=options.first_pass,
            roster=roster,
            checkpoint=options.work / f"{audio.stem}.jsonl",
            settings=jikkyo.TranscribeSettings(jobs=options.nj),
        ).timeline
        first_state = sport.describe(sport.initial)
        systems = {
            "always the first state": [replace(e, events=(), state=first_state) for e in truth]
        }
        if not options.no_plain:
            plain = plain_whisper(
                audio, roster, sport, options.work / f"{audio.stem}.json", options
            )
            systems["plain Whisper, as written"] = structure(model, plain)
            systems["plain Whisper, by sound"] = structure(model, plain, by_sound=True)
        systems["transcribe's words, as written"] = structure(model, as_text(ours))
        systems["transcribe"] = list(ours)
        systems["the true words"] = structure(model, as_text(truth))
        for name, timeline in systems.items():
            judged = judge_pitches(sport, truth, timeline)
            right[name] += sum(pitch.right for pitch in judged)
            counted[name] += len(judged)
    for name, count in counted.items():
        print(f"{name:32} {100 * right[name] / count:5.1f}%  ({right[name]} of {count} pitches)")


if __name__ == "__main__":
    main()
