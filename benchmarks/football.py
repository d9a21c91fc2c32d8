"""Goals, corners and cards found in real football commentary, beside a keyword search.

    python benchmarks/football.py corpora/football-commentary [--tuning] [--sound-alikes]

A detection is right if an event of its kind is labelled within a minute, and each label answers
for one detection. The keyword search counts mentions less than a minute apart as one. Precision
leaves out the matches whose labels have gaps.
"""

import argparse
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import harmonic_mean

from jikkyo.formats.tables import read_table
from jikkyo.formats.transcripts import read_transcript
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.rules import load_sport

TUNING = ("de_2015_10_04", "de_2016_04_02", "en_2014_11_04", "en_2014_12_10")  # read for the cues
KINDS = {
    "goal": (("home_goal", "away_goal"), r"\b(goal|tor)\b"),
    "corner": (("corner",), r"\b(corner|ecke|eckball)\b"),
    "card": (
        ("yellow_card", "red_card"),
        r"\b((yellow|red) card|booked|(gelbe|rote) karte|gelb)\b",
    ),
}
LABELS = {"goal": "goal", "corner": "corner", "yellow": "card", "red": "card"}
HALF = 3600.0  # the second half's times are moved on by this much


def labelled(path: Path) -> list[tuple[str, float]]:
    """Each event with the middle of its minute."""
    events = []
    for row in read_table(path, ("half", "minute", "added", "type")).rows:
        second_half = row.number("half") - 1
        minute = row.number("minute") + row.number("added") - 45 * second_half
        if row["type"] in LABELS:
            events.append((LABELS[row["type"]], 60 * minute - 30 + HALF * second_half))
    return events


def keyword_search(lines: Sequence[TimedText], pattern: str) -> list[float]:
    times = [line.start or 0.0 for line in lines if re.search(pattern, line.text, re.IGNORECASE)]
    return [time for last, time in zip([-HALF, *times], times, strict=False) if time - last >= 60]


def hits(found: Sequence[float], truth: Sequence[float]) -> int:
    waiting, count = sorted(truth), 0
    for time in found:
        waiting = [each for each in waiting if each >= time - 90]
        if waiting and waiting[0] <= time + 90:
            waiting, count = waiting[1:], count + 1
    return count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--tuning", action="store_true", help="score the tuning matches instead")
    parser.add_argument("--sound-alikes", action="store_true", help="match cues by sound too")
    options = parser.parse_args()
    sport = load_sport("football")
    counts: Counter[tuple[str, str, str]] = Counter()
    for labels in sorted(options.corpus.glob("*/events_minute*.tsv")):
        match = labels.parent
        if match.name.startswith(TUNING) != options.tuning:
            continue
        lines = [
            TimedText(row.text, row.start + HALF * half, row.end + HALF * half)
            for half in (0, 1)
            for row in read_transcript(match / f"{half + 1}_asr.json").rows
        ]
        entries = structure(
            built_in_model(sport, match.name[:2]), lines, by_sound=options.sound_alikes
        )
        for kind, (events, pattern) in KINDS.items():
            truth = [time for each, time in labelled(labels) if each == kind]
            ours = [e.start or 0.0 for e in entries for event in e.events if event in events]
            for system, found in (
                ("structure", ours),
                ("keywords", keyword_search(lines, pattern)),
            ):
                right, is_complete = hits(found, truth), "PARTIAL" not in labels.name
                counts[kind, system, "labels"] += len(truth)
                counts[kind, system, "recalled"] += right
                counts[kind, system, "found"] += len(found) * is_complete
                counts[kind, system, "right"] += right * is_complete
    print("event\tsystem\tprecision\trecall\tF1")
    for kind, system in dict.fromkeys(key[:2] for key in counts):
        ratios = [
            (counts[kind, system, a], counts[kind, system, b])
            for a, b in (("right", "found"), ("recalled", "labels"))
        ]
        precision, recall = (100 * a / max(b, 1) for a, b in ratios)
        shares = (f"{100 * a / max(b, 1):.0f}% ({a}/{b})" for a, b in ratios)
        print(kind, system, *shares, f"{harmonic_mean([precision, recall]):.0f}", sep="\t")


if __name__ == "__main__":
    main()
