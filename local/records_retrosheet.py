"""Retrosheet's event files (www.retrosheet.org/eventfile.htm), as baseball's events."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import fold, split_lines
from jikkyo.formats.roster import SIDES, Player
from jikkyo.simulate.records import GameRecord, Play

FORMAT = "a Retrosheet event file"
SUFFIXES = (".eva", ".evn", ".eve", ".evf", ".evr")
CREDIT = (
    "The information used here was obtained free of charge from and is copyrighted by "
    'Retrosheet. Interested parties may contact Retrosheet at "www.retrosheet.org".'
)

_LONGEST_EVENT = 200
_PITCHES = {
    **dict.fromkeys("BIPV", "ball"),
    **dict.fromkeys("AKL", "strike"),  # a bunted foul is a strike even with two strikes
    **dict.fromkeys("SMQ", "swing"),
    **dict.fromkeys("TO", "foul_tip"),
    **dict.fromkeys("FR", "foul"),
    "C": "called_strike",
}
_AUTOMATIC = "VA"  # a ball or strike with no pitch, as for the clock or an intentional walk
_LAST_PITCHES = "XYH"  # in play, or it hit the batter
_NOT_PITCHES = "+*.123>NU"  # U is a pitch of unknown kind, and shows as a disagreement
_OTHER_LINES = re.compile("version|info|com|data|[blp]adj|presadj")
_SAFE = {
    r"S\d*": "single",
    r"(D|DGR)\d*": "double",
    r"T\d*": "triple",
    r"HR?\d*": "home_run",
    "HP": "hit_by_pitch",
    r"\d*E\d+": "error",
    r"FC\d*": "fielders_choice",
    "C": "on_base",  # interference
}
_FIELDED = re.compile(r"(\d+\([B123]\))*(\d*E?\d+)?")
_RUNNING = re.compile(r"NP|BK|DI|OA|PB|WP|FLE\d|E\d|(SB|CS|PO|POCS)[123H](\(.*\))*")
_ADVANCE = re.compile(r"([B123])([-X])([123H])((?:\([^()]*\))*)")
_BATTED_OUTS = {
    "SF": "sacrifice_fly",
    "SH": "sacrifice_bunt",
    "FL": "foul_out",
    "B?G": "ground_out",
    "B?L": "line_out",
    "B?P": "pop_out",
    "F": "fly_out",
}
_MOVES = {"SB": "stolen_base", "WP": "wild_pitch", "PB": "passed_ball", "BK": "balk"}
_BASES = {"B": 0, "1": 1, "2": 2, "3": 3, "H": 4}
_REACHES = {"double": 2, "triple": 3, "home_run": 4}
_NUMBERS = ("batter_to", "first_to", "second_to", "third_to")  # by the base that a man starts from
_HOME, _OUT = 4, -1

_Ends = dict[int, int]  # for each man, the base that he starts from and the one that he ends at


@dataclass
class _Outcome:
    """What the last field of a play record says."""

    batter: str | None = None  # the event that ends the turn
    runners: list[str] = field(default_factory=list)  # an event for each runner who is put out
    ends: _Ends = field(default_factory=dict)  # those that the record gives or implies
    aims: _Ends = field(default_factory=dict)  # of the men who are put out after the batter's play
    move: str = "advance"  # what moved the runners, if the batter did not
    place: int = 0  # the position of the first fielder, if one is named


@dataclass
class _Game:
    id: str
    line: int
    plays: list[Play] = field(default_factory=list)
    first_side: str = "0"
    half: tuple[str, ...] = ()
    counted: int = 0  # pitches of this turn that earlier records gave
    bases: set[int] = field(default_factory=set)
    teams: dict[str, str] = field(default_factory=dict)
    players: dict[str, Player] = field(default_factory=dict)  # by id
    pitchers: dict[str, str] = field(default_factory=dict)  # by side
    placed: set[int] = field(default_factory=set)  # automatic runners, for the next half


def recognises(head: str) -> bool:
    return re.search(r"^\s*(id|play),", _plain(head), re.MULTILINE) is not None


def _plain(text: str) -> str:
    return "\n".join(fold(line).replace('"', "") for line in split_lines(text))


def read(text: str, path: Path) -> list[GameRecord]:
    games: list[_Game] = []
    for number, line in enumerate(_plain(text).split("\n"), 1):
        kind, *fields = (cell.strip() for cell in line.rstrip(",\x1a").split(","))
        try:
            if kind == "id" and fields:
                games.append(_Game(fields[0], number))
            elif kind and not games:
                raise ValueError("a game must open with a line such as id,BOS201604110")
            elif kind == "play":
                _add_play(games[-1], fields, number)
            elif kind in ("start", "sub"):
                _add_player(games[-1], fields, kind == "start")
            elif kind == "radj":
                _place_runner(games[-1], fields, number)
            elif kind == "info" and fields[:1] in (["visteam"], ["hometeam"]):
                games[-1].teams[str(int(fields[0] == "hometeam"))] = fields[-1]
            elif kind == "info" and fields == ["htbf", "true"]:  # the home team bats first
                games[-1].first_side = "1"
            elif (kind or fields) and not _OTHER_LINES.fullmatch(kind):
                raise ValueError(f"'{kind[:20]}' is not a kind of Retrosheet record")
        except ValueError as error:
            raise InputError(f"{error}. Correct the line.", path, number) from None
    for game in games:
        if not game.plays:
            raise InputError(f"{game.id} has no plays. Is the file cut short?", path, game.line)
    return [
        GameRecord(game.id, path, tuple(game.plays), CREDIT, tuple(game.players.values()))
        for game in games
    ]


def _add_player(game: _Game, fields: list[str], starts: bool) -> None:
    if len(fields) < 5 or fields[-3] not in ("0", "1") or not fields[-2].isdecimal():
        return  # the plays can do without him
    key, *name, side, place, position = fields
    order = int(place[:2]) if starts else 0
    ours = SIDES[side != game.first_side]
    player = Player(", ".join(name), None, game.teams.get(side), ours, order or None)
    if order or key not in game.players:
        game.players[key] = player
    if position == "1":
        game.pitchers[side] = player.name


def _place_runner(game: _Game, fields: list[str], line: int) -> None:
    if fields[1:] not in (["1"], ["2"], ["3"]) or not game.plays:
        raise ValueError("radj comes before an extra inning, with a runner and his base")
    game.placed.add(int(fields[1]))
    _add_move(game, Play("automatic_runner", line))


def _add_move(game: _Game, move: Play) -> None:
    game.plays[-1] = replace(game.plays[-1], moves=(*game.plays[-1].moves, move))


def _add_play(game: _Game, fields: list[str], line: int) -> None:
    if len(fields) != 6:
        raise ValueError("a play has six fields: inning, side, batter, count, pitches and event")
    inning, side, batter, count, codes, description = fields
    if not re.fullmatch(r"[1-9][0-9]?,[01],([0-9]{1,2}|\?\?|)", f"{inning},{side},{count}"):
        raise ValueError("a play's inning is from 1 to 99, its side 0 or 1, its count two digits")
    if len(description) > _LONGEST_EVENT:
        raise ValueError(f"a play's event has over {_LONGEST_EVENT} characters")
    if strange := set(codes) - {*_PITCHES, *_LAST_PITCHES, *_NOT_PITCHES}:
        raise ValueError(f"'{min(strange)}' is not a pitch code")
    if game.half != (inning, side):  # a runner made the third out in the middle of a turn
        game.half, game.counted = (inning, side), 0
        game.bases = set()
    game.bases, game.placed = game.bases | game.placed, set()
    pitches = [code for code in codes if code not in _NOT_PITCHES]
    outcome = _outcome(description)
    plays = _pitch_plays(pitches[game.counted :], outcome.batter)
    thrown = len(plays)
    plays += [Play(event) for event in outcome.runners]
    game.counted = 0 if outcome.batter else max(game.counted, len(pitches))

    stages = _stages(game.bases, outcome)
    runs = sum(end == _HOME for stage in stages for end in stage.values())
    name = game.players[batter].name if batter in game.players else None
    people = {"batter": name, "pitcher": game.pitchers.get(str(1 - int(side)))}
    first = thrown - bool(outcome.batter)  # the play of the first stage

    where: dict[str, int | str] = {
        "inning": int(inning),
        "half": "top" if side == game.first_side else "bottom",
    }
    # The count is the one before the pitch, or the throw to a base, on which the play happened.
    on_pitch = outcome.batter or (description != "NP" and re.search(r"[A-MO-Z]$", codes))
    counted_at = thrown - 1 if on_pitch else thrown
    for index, play in enumerate(plays):
        before = dict(where)
        if index == counted_at and count.isdigit():
            before["balls"], before["strikes"] = divmod(int(count), 10)
        facts = {"runs": 0}
        if index == max(thrown - 1, 0):
            facts = {"runs": runs} | ({"place": outcome.place} if outcome.place else {})
        numbers = _numbers(stages[index - first]) if index >= first else None
        game.plays.append(
            replace(play, line=line, before=before, facts=facts, numbers=numbers, people=people)
        )
    for stage in stages[len(plays) - first :] if game.plays else ():
        _add_move(game, Play(outcome.move, line, numbers=_numbers(stage), people=people))
    if stages:
        game.bases = {end for end in stages[-1].values() if 0 < end < _HOME}


def _numbers(ends: _Ends) -> dict[str, int]:
    numbers = {name: ends.get(start, 0) for start, name in enumerate(_NUMBERS)}
    return numbers | {"runs": list(ends.values()).count(_HOME)}


def _stages(bases: set[int], outcome: _Outcome) -> list[_Ends]:
    """A record's advances, divided among the batter's play, each runner's out, and a move."""
    staying = {base: base for base in bases}
    if outcome.batter:
        staying[0] = _REACHES.get(outcome.batter, 1)
    final = _forced(staying | {s: end for s, end in outcome.ends.items() if s in staying})
    doomed = [start for start in outcome.aims if start in staying]
    stages, where = [], staying  # where each man is, by the base that he started from

    def reach(ends: _Ends) -> None:
        nonlocal where
        stages.append({where[s]: end for s, end in ends.items() if 0 <= where[s] < _HOME})
        where = ends

    if outcome.batter:
        where = staying | {0: 0}
        if outcome.batter == "strikeout":
            reach(staying | {0: _OUT})
        elif outcome.batter in ("walk", "intentional_walk"):
            reach(_forced(staying))
        elif doomed:
            held, doomed = _before_the_outs(final, [outcome.aims[start] for start in doomed])
            final = held | dict.fromkeys(doomed, _OUT)
            reach(held)
        else:
            reach(final)
    for count in range(1, len(outcome.runners) + 1):
        is_last = count == len(outcome.runners)
        reach(final if is_last else where | dict.fromkeys(doomed[:count], _OUT))
    if where != final:
        reach(final)
    return stages


def _forced(ends: _Ends) -> _Ends:
    """A runner whom the record does not mention makes room for the man behind."""
    ends, behind = dict(ends), 0
    for start in sorted(ends):
        if ends[start] != _OUT:
            ends[start] = behind = min(max(ends[start], behind + 1), _HOME)
    return ends


def _before_the_outs(final: _Ends, aims: Sequence[int]) -> tuple[_Ends, list[int]]:
    """The rules put a runner out after the hit, so until then he needs a base to stand on.

    The men keep their order. Returns where they stand, and which of them are on those spare bases.
    """
    taken = [end for end in final.values() if end != _OUT]
    choices = itertools.permutations(sorted({1, 2, 3} - set(taken)), len(aims))
    for spare in sorted(
        choices, key=lambda bases: [abs(b - a + 0.9) for b, a in zip(bases, aims, strict=True)]
    ):
        ends = dict(zip(sorted(final), sorted([*taken, *spare]), strict=False))
        if len(ends) == len(final) and all(end >= start for start, end in ends.items()):
            return ends, [start for start, end in ends.items() if end in spare]
    return final, []


def _pitch_plays(codes: list[str], ending: str | None) -> list[Play]:
    """A walk or a strikeout is left to the rules, which must find it in the count."""
    in_play = bool(codes) and codes[-1] in _LAST_PITCHES
    called = codes[:-1] if in_play else codes
    if not set(called) <= set(_PITCHES) or (in_play and ending in (None, "walk", "strikeout")):
        raise ValueError("a pitch is put in play or hits the batter, but the turn goes on")
    plays = [Play(_PITCHES[code], thrown=code not in _AUTOMATIC) for code in called]
    if ending is None:
        return plays
    if ending == "intentional_walk" and sum(play.event == "ball" for play in plays):
        return plays
    if ending in ("walk", "strikeout", "dropped_third_strike") and not plays:
        return [Play("out" if ending == "strikeout" else "on_base", thrown=False)]
    if ending in ("walk", "strikeout"):
        return plays
    if ending == "dropped_third_strike":
        return [*plays[:-1], replace(plays[-1], event=ending)]
    return [*plays, Play(ending, thrown=in_play)]


def _outcome(description: str) -> _Outcome:
    main, _, moves = re.sub("[!#?]", "", description).partition(".")
    basic, *modifiers = re.split(r"/(?![^()]*\))", main)
    first, _, second = basic.partition("+")
    advances = [_ADVANCE.fullmatch(move) for move in moves.split(";") if move]
    if not all(advances):
        raise ValueError(f"cannot read the runners' advances in '{description[:40]}'")
    put_out = {m[1]: m[2] == "X" and _is_put_out(m[4]) for m in advances if m}
    aims = {_BASES[m[1]]: _BASES[m[3]] for m in advances if m}
    place = re.match(r"(?:[SDTE]|HR?|FC|DGR)?([1-9])", first)
    outcome = _Outcome(place=int(place[1]) if place else 0)
    caught = {_BASES[runner] for runner, is_out in put_out.items() if is_out}
    outcome.aims = {start: aims[start] for start in sorted(caught, reverse=True)}
    extra_outs = len(caught)

    if safe := next((event for form, event in _SAFE.items() if re.fullmatch(form, first)), None):
        outcome.batter = safe
        if safe == "fielders_choice" and extra_outs:
            outcome.batter, extra_outs = _batted_out(extra_outs, modifiers), 0
            outcome.aims = {}
    elif re.fullmatch(r"K\d*", first):
        reached = "B" in put_out and not put_out["B"]
        outcome.batter = "dropped_third_strike" if reached else "strikeout"
        extra_outs -= put_out.get("B", False)
        outcome.ends[0] = _OUT
        outcome.aims.pop(0, None)
    elif first in ("W", "I", "IW"):
        outcome.batter = "walk" if first == "W" else "intentional_walk"
    elif first and (fielded := _FIELDED.fullmatch(first)):
        out = set(re.findall(r"\((.)\)", first))
        out |= {"B"} if fielded[2] and "E" not in fielded[2] else set()
        out = {runner for runner in out | set(put_out) if put_out.get(runner, True)}
        outcome.batter, extra_outs = _batted_out(len(out), modifiers), 0
        outcome.ends, outcome.aims = dict.fromkeys(map(_BASES.__getitem__, out), _OUT), {}
    else:
        second = basic

    for part in re.split("[;+]", second) if second or not outcome.batter else ():
        if not _RUNNING.fullmatch(part):
            raise ValueError(f"cannot read the event '{description[:40]}'")
        outcome.move = _MOVES.get(part[:2], outcome.move)
        if running := re.match(r"(SB|CS|POCS|PO)([123H])", part):
            aim = _BASES[running[2]]
            start = aim if running[1] == "PO" else aim - 1
            outcome.ends[start] = aim
            if running[1] != "SB" and _is_put_out(part):
                outcome.runners.append("pickoff" if part.startswith("PO") else "caught_stealing")
                outcome.ends[start], outcome.aims[start] = _OUT, aim
    outcome.runners += ["runner_out"] * extra_outs
    outcome.ends |= aims | dict.fromkeys(caught, _OUT)
    return outcome


def _is_put_out(notes: str) -> bool:
    """An error cancels the out, as in 2X3(5E4), unless another play made it: BX2(E8)(84)."""
    plays = [note for note in re.findall(r"\(([^()/]*)", notes) if re.fullmatch(r"[\dE]+", note)]
    return not plays or any("E" not in play for play in plays)


def _batted_out(outs: int, modifiers: list[str]) -> str:
    if outs != 1:
        return {0: "error", 2: "double_play"}.get(outs, "triple_play")
    for form, event in _BATTED_OUTS.items():
        if any(re.fullmatch(rf"{form}(\d\w*)?[+-]?", modifier) for modifier in modifiers):
            return event
    return "out"
