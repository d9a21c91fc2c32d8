"""How well `structure` keeps the scoreboard, on written baseball and on real cricket text.

    python benchmarks/scoreboard.py baseball corpora/retrosheet [--held-out] [--games 4] [STYLE...]
    python benchmarks/scoreboard.py cricket corpora/cricket-commentary [--held-out]
    python benchmarks/scoreboard.py television corpora/baseball-commentary-en

Baseball's games are real and the wording is ours (scoreboard_styles.yaml). It gives the runners
only after a play that moves them, and never the score. Each style gets games of its own.
"""

import argparse
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from jikkyo.formats.documents import read_yaml
from jikkyo.formats.games import read_game
from jikkyo.formats.roster import Player, read_roster
from jikkyo.formats.tables import read_table
from jikkyo.formats.transcripts import read_commentary
from jikkyo.simulate.records import GameRecord, read_records, record_files
from jikkyo.simulate.replay import ReplayStep, replay
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.situation.scoreboard.following import with_scoreboard
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import State, load_sport

SPORT = load_sport("baseball")
BOARD = SPORT.scoreboard
STYLES = read_yaml(Path(__file__).with_name("scoreboard_styles.yaml"))
BASES = ("first", "second", "third")
HALVES = {"ja": ("表", "裏"), "en": ("Top", "Bottom")}
TEAMS = ("阪神", "広島")
TUNING_INNINGS = 13  # g0 to g12; the cues of cricket were written on these


@dataclass(frozen=True)
class Line:
    text: str
    state: Mapping[str, int | str]  # after it
    batter: str | None = None  # whose turn it ends
    pitcher: str | None = None
    half: tuple[int | str, ...] = ()  # the inning and the half in which it is said


def renamed(record: GameRecord, language: str) -> dict[str | None, str]:
    """Japanese text gets Japanese names."""
    pool = [a + b for a in "山川森石松藤小高" for b in "田本井野村岡島崎"]
    random.Random(record.id).shuffle(pool)
    names = [player.name for player in record.roster]
    return dict(zip(names, pool if language == "ja" else names, strict=False))


class Writer:
    def __init__(self, style: Mapping[str, Any], record: GameRecord) -> None:
        self._style, self._random = style, random.Random(record.id)
        self._steps, self._names = replay(SPORT, record).steps, renamed(record, style["language"])
        self._fields: dict[str, object] = {}
        self._turns, self._pitchers = [0, 0], dict[int, str]()
        self._runners: dict[int, str] = {}

    def lines(self) -> Iterator[Line]:
        before = ReplayStep(self._steps[0].play, SPORT.initial, False, BOARD.initial)
        is_up = False
        for step in self._steps:
            half = tuple(SPORT.value(before.state, name) for name in ("inning", "half"))
            side = BOARD.side("batter", before.state)
            for text in self._openings(step, before.state, side, is_up=is_up):
                yield Line(text, _shown(before), half=half)
            ends = not step.is_move and BOARD.ends_turn("batter", step.play.event, step.state)
            is_up = not (ends or SPORT.value(step.state, "at_break"))
            self._turns[side] += ends
            first, *more = self._play(step, before, ends=ends).split("\n")
            people = (str(self._fields[r]) if ends else None for r in ("batter", "pitcher"))
            yield from [Line(first, _shown(step), *people, half=half)] * bool(first)
            yield from (Line(text, _shown(step), half=half) for text in more)
            before = step

    def _say(self, template: str, **fields: object) -> str:
        return self._random.choice(template.split("|")).format(**self._fields | fields)

    def _openings(self, step: ReplayStep, state: State, side: int, *, is_up: bool) -> Iterator[str]:
        style, inning = self._style, int(SPORT.value(state, "inning"))
        self._fields = {role: self._names.get(name) for role, name in step.play.people.items()} | {
            "inning": inning,
            "nth": f"{inning}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(inning, 'th') }",
            "half": HALVES[style["language"]][side],
            "team": TEAMS[side],
            "place": self._turns[side] % 9 + 1,
            "number": SPORT.value(state, "next_pitch"),
        }
        if SPORT.value(state, "at_break"):
            yield self._say(style["half"])
        pitcher = str(self._fields["pitcher"])
        if (old := self._pitchers.setdefault(side, pitcher)) != pitcher and "pitcher" in style:
            yield self._say(style["pitcher"], old=old)
        self._pitchers[side] = pitcher
        if not is_up and "batter" in style:
            yield self._say(style["batter"])

    def _play(self, step: ReplayStep, before: ReplayStep, *, ends: bool) -> str:
        style, name = self._style, step.play.event
        kinds = [name]
        if not step.is_move:
            kinds = [SPORT.finest(before.state, name), SPORT.events[name].coarse]
        is_pitch = not step.is_move and BOARD.is_pitch(name)
        if is_pitch and not ends and "pitch" not in style:
            return ""
        words = self._say(next(style["words"][kind] for kind in kinds if kind in style["words"]))
        frame = style.get("pitch") or style["result"] if is_pitch else "{words}"
        *lead, text = self._say(frame, words=words).split("\n")
        return "".join(f"{each}、" for each in lead) + text + self._runners_after(step, before)

    def _runners_after(self, step: ReplayStep, before: ReplayStep) -> str:
        style, state, numbers = self._style, _shown(step), step.play.numbers or {}
        men = self._runners | {0: str(self._fields["batter"])}
        ends = {n: numbers.get(f"{base}_to", n) for n, base in enumerate(("batter", *BASES))}
        self._runners = {end: men[n] for n, end in ends.items() if n in men and 0 < end < 4}
        moved = [n for n in (3, 2, 1) if ends[n] > n]
        if "each" in style:
            moved += [0] * (
                ends[0] > {"double": 2, "triple": 3, "home_run": 4}.get(step.play.event, 1)
            )
            return "".join(self._say(style["each"][ends[n]], runner=men[n]) for n in moved)
        is_same = all(state[base] == _shown(before)[base] for base in BASES)
        if SPORT.value(step.state, "at_break") or (is_same and not moved):
            return ""
        bases = style["bases"][sum(int(state[base]) << n for n, base in enumerate(BASES))]
        outs = style.get("outs", "012")[state["outs"]]
        return self._say(style["runners"], bases=bases, outs=outs)


def _shown(step: ReplayStep) -> dict[str, int | str]:
    return SPORT.describe(step.state) | BOARD.describe(step.board)


def write(style: str, record: GameRecord) -> tuple[list[Line], list[Player]]:
    names = renamed(record, STYLES[style]["language"])
    roster = [replace(player, name=names[player.name], team=None) for player in record.roster]
    return list(Writer(STYLES[style], record).lines()), roster


def _runs(lines: Sequence[Line], states: Sequence[Mapping[str, int | str]]) -> list[int]:
    runs: dict[object, int] = defaultdict(int)
    totals = [0, *(int(state["away"]) + int(state["home"]) for state in states)]
    for line, before, after in zip(lines, totals, totals[1:], strict=False):
        runs[line.half] += after - before
    return list(runs.values())


def score(
    style: str, record: GameRecord, *, with_roster: bool, missing: float = 0.0
) -> Counter[str]:
    lines, roster = write(style, record)
    chance = random.Random(1)
    lines = [line for line in lines if chance.random() >= missing]
    model = built_in_model(SPORT, STYLES[style]["language"])
    found = structure(model, [TimedText(line.text) for line in lines], roster=roster * with_roster)
    counts: Counter[str] = Counter()
    for line, entry in zip(lines, found, strict=True):
        if line.batter:
            counts.update(
                turns=1,
                outs=entry.state["outs"] == line.state["outs"],
                bases=all(entry.state[name] == line.state[name] for name in ("outs", *BASES)),
                empty=not any(line.state[name] for name in ("outs", *BASES)),
                batter=entry.people["batter"] == line.batter,
                pitcher=entry.people["pitcher"] == line.pitcher,
            )
    truth, ours = (_runs(lines, [each.state for each in rows]) for rows in (lines, found))
    right = sum(a == b for a, b in zip(truth, ours, strict=True))
    return counts + Counter(halves=len(truth), runs=right, none=truth.count(0))


def baseball(options: argparse.Namespace) -> None:
    records = [game for path in record_files([options.data]) for game in read_records(path)]
    styles = [name for name in STYLES if STYLES[name].get("held_out", False) == options.held_out]
    headings = (
        "style|batters|outs|outs and runners|none out or on|batter|pitcher|halves|runs|no runs"
    )
    print(*headings.split("|"), sep="\t")
    for style in options.styles or styles:
        games = records[list(STYLES).index(style) :: len(STYLES)][: options.games]
        each = (score(style, g, with_roster=options.roster, missing=options.missing) for g in games)
        n = sum(each, Counter[str]())
        turns = (
            100 * n[key] / n["turns"] for key in ("outs", "bases", "empty", "batter", "pitcher")
        )
        halves = (100 * n[key] / n["halves"] for key in ("runs", "none"))
        cells = [
            n["turns"],
            *(f"{x:.1f}" for x in turns),
            n["halves"],
            *(f"{x:.1f}" for x in halves),
        ]
        print(style, *cells, sep="\t", flush=True)


def cricket(options: argparse.Namespace) -> None:
    """The baseline gives every row a legal ball and one run, which is the commonest delivery."""
    model, n = built_in_model(load_sport("cricket"), "en"), Counter[str]()
    for path in sorted((options.data / "innings").glob("g*.tsv")):
        if (int(path.stem[1:]) >= TUNING_INNINGS) == options.held_out:
            rows = read_commentary(path).rows
            found = structure(model, [TimedText(row.text, row.start, row.end) for row in rows])
            for count, (row, entry) in enumerate(zip(rows, found, strict=True), 1):
                truth = {name: int(value) for name, value in row.state.items()}
                plain = {"runs": count, "wickets": 0, "overs": count // 6, "balls": count % 6}
                n.update(rows=1, right=truth.items() <= entry.state.items(), plain=truth == plain)
    print(f"{n['rows']} deliveries: {n['right'] / n['rows']:.1%} fully right", end="; ")
    print(f"a single from every ball gives {n['plain'] / n['rows']:.1%}")


def television(options: argparse.Namespace) -> None:
    """The scoreboard's search alone, over the true events of real broadcasts."""
    groups = {
        "runners": BASES,
        "score": ("away", "home"),
        "batter": ["batter"],
        "pitcher": ["pitcher"],
    }
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for path in sorted(options.data.glob("tv/*/*[0-9].tsv")):
        truth = {int(r["row"]): r for r in read_table(options.data / "tv-truth" / path.name).rows}
        events = reference_timeline(SPORT, read_game(path).rows)
        roster = read_roster(path.with_suffix(".roster.tsv"))
        systems = {
            "captions": with_scoreboard(SPORT, "en", events, roster),
            "events alone": with_scoreboard(
                SPORT, "en", [replace(e, text="") for e in events], roster
            ),
            "empty": [replace(e, state=BOARD.describe(BOARD.initial)) for e in events],
        }
        for (system, entries), (row, true) in product(systems.items(), truth.items()):
            found = {**entries[row].state, **entries[row].people}
            right = {key: all(str(found.get(n)) == true[n] for n in groups[key]) for key in groups}
            counts[system].update(right, rows=1)
    print("system", "rows", *groups, sep="\t")
    for system, n in counts.items():
        print(system, n["rows"], *(f"{100 * n[key] / n['rows']:.1f}" for key in groups), sep="\t")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sport", choices=("baseball", "cricket", "television"))
    parser.add_argument("data", type=Path)
    parser.add_argument("styles", nargs="*")
    parser.add_argument("--held-out", action="store_true")
    parser.add_argument("--games", type=int, default=4, help="for each style")
    parser.add_argument("--roster", action="store_true", help="give the lineups")
    parser.add_argument("--missing", type=float, default=0.0, help="the share of lines to drop")
    options = parser.parse_intermixed_args()
    {"baseball": baseball, "cricket": cricket, "television": television}[options.sport](options)


if __name__ == "__main__":
    main()
