"""`structure` on radio-style commentary: as it is, cut into caption lines, and misheard.

    python benchmarks/radio.py corpora/baseball-commentary-en/radio/game2.tsv
    python benchmarks/radio.py exp/demo/simulated/games/test/*.tsv

Figures are percentages of the rows that hold a pitch. Captions have no punctuation, run on from one
utterance into the next, and are cut every 15 to 20 characters in Japanese and 30 to 42 in English.
The mishearing is simulated, for English: words are lost, and terms become words that sound alike.
"""

import argparse
import random
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from jikkyo.formats.games import Row, is_extra, read_game
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport
from jikkyo.text.language import guess_language

SPORT = load_sport("baseball")
LOST, MISHEARD = 0.06, 0.4  # the chance for any word, and for each of these
ALIKE = {
    "one and oh": "want to know|one an o|1 and 0|10",
    "two and oh": "to and oh|to a no|2 and 0|tuna no",
    "oh and one": "owen won|0 and 1|on one|oh in one",
    "oh and two": "owen too|0 and 2|going to|oh in two",
    "two two": "tutu|2 2|22",
    "one one": "1:1|11|won one",
    "one": "won|1|run",
    "two": "to|too|2",
    "three": "3|free|tree",
    "foul": "fall|file|fowl",
    "fouled": "found|filed|fouls",
    "ball": "all|bowl|bull",
    "strike": "strength|stripe|straight",
    "pitch": "pitched|picture|peach",
    "misses": "mrs|this is",
    "catch": "cash|cats",
    "out": "at|how",
    "hit": "it|head",
}
_TERM = re.compile(rf"\b({'|'.join(ALIKE)})\b")
_PAUSE = 8.0  # seconds, across which a caption does not run


def misheard(rows: Sequence[Row], generator: random.Random) -> Iterator[Row]:
    def mishear(term: re.Match[str]) -> str:
        is_wrong = generator.random() < MISHEARD
        return generator.choice(ALIKE[term[0]].split("|")) if is_wrong else term[0]

    for row in rows:
        words = _TERM.sub(mishear, " ".join(re.findall(r"[\w']+", row.text.lower()))).split()
        yield replace(row, text=" ".join(word for word in words if generator.random() > LOST))


def captioned(rows: Sequence[Row], generator: random.Random) -> Iterator[Row]:
    """An utterance's events go to the line in which it ends. No line holds parts of two calls,
    since it would then be unclear which state is right at its end.
    """
    is_japanese = guess_language([row.text for row in rows]) == "ja"
    pattern, joint, widths = (r"\w", "", (15, 20)) if is_japanese else (r"[\w']+", " ", (30, 42))
    line, width = None, generator.randint(*widths)
    for row in rows:
        pieces = re.findall(pattern, row.text)
        step = (row.end - row.start) / max(len(pieces), 1)
        for number, piece in enumerate(pieces):
            start = row.start + number * step
            is_next_call = line and line.events and row.events
            if line and (len(line.text) >= width or start - line.end > _PAUSE or is_next_call):
                yield line
                line, width = None, generator.randint(*widths)
            line = line or Row(start, start, "")
            events = line.events + row.events * (number == len(pieces) - 1)
            text = f"{line.text}{joint}{piece}".strip()
            line = replace(line, end=start + step, text=text, events=events)
    yield from filter(None, [line])


FORMS: dict[str, Callable[[Sequence[Row], random.Random], Iterator[Row]]] = {
    "as it is": lambda rows, _: iter(rows),
    "captions": captioned,
    "misheard": misheard,
}


def judge(rows: Sequence[Row], language: str) -> Iterator[tuple[tuple[object, ...], bool]]:
    """For each row with a pitch, the true state, and whether `structure` has it."""
    lines = [TimedText(row.text, row.start, row.end) for row in rows]
    found = structure(built_in_model(SPORT, language), lines, by_sound=None)
    for truth, entry in zip(reference_timeline(SPORT, rows), found, strict=True):
        if any(SPORT.events[event].pitch for event in truth.events):
            state = tuple(truth.state[name] for name in SPORT.scored)
            yield state, state == tuple(entry.state[name] for name in SPORT.scored)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", type=Path, nargs="+", help="tagged transcripts")
    parser.add_argument("--form", choices=FORMS, action="append")
    options = parser.parse_args()
    games = [read_game(path).rows for path in options.games if not is_extra(path, "roster")]
    language = guess_language([row.text for row in games[0]]) or "en"
    print("form\trows\tstructure\tconstant")
    for form in options.form or [name for name in FORMS if language == "en" or name != "misheard"]:
        changed = (list(FORMS[form](rows, random.Random(0))) for rows in games)
        states, right = zip(
            *(each for rows in changed for each in judge(rows, language)), strict=True
        )
        shares = (100 * count / len(right) for count in (sum(right), max(Counter(states).values())))
        print(form, len(right), *(f"{share:.1f}" for share in shares), sep="\t", flush=True)


if __name__ == "__main__":
    main()
