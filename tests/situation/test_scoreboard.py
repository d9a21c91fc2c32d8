"""The second search, given the events. A line is its text, then its events after bars."""

import itertools
import math

import pytest

from jikkyo.base.errors import InputError
from jikkyo.formats.games import Row
from jikkyo.formats.roster import Player
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.situation.scoreboard.following import with_scoreboard
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.checks import check_rules
from jikkyo.sport.cues.vocabulary import built_in_vocabulary
from jikkyo.sport.reference import follow, reference_timeline
from jikkyo.sport.rules import load_sport, parse_sport
from jikkyo.sport.scoreboard import Change
from jikkyo.sport.timeline import Entry, read_timeline, write_timeline

BASEBALL = load_sport("baseball")
OUT = "|fly_out"
NAMES = [
    "Al Ames",
    "Bo Bell",
    "Cy Cole",
    "Di Dunn",
    "Ed Egan",
    "Flo Fox",
    "Gus Gill",
    "Hal Hunt",
    "Ike Ives",
]
LINEUP = [Player(name, side="away", order=n) for n, name in enumerate(NAMES, 1)]


def followed(lines, language="en", sport=BASEBALL, start=None, **options):
    state, entries = sport.state(**start or {}), []
    for line in lines:
        text, *names = line.split("|")
        for name in names:
            state = sport.apply(state, name)
        events = tuple(sport.events[name].coarse for name in names)
        details = tuple(name for name in names if name not in events)
        entries.append(
            Entry(None, None, text, events, state=sport.describe(state), details=details)
        )
    return with_scoreboard(sport, language, entries, **options)


def boards(lines, language="en", **options):
    """The bases, then the away and home runs."""
    states = (entry.state for entry in followed(lines, language, **options))
    return ["{first}{second}{third} {away}-{home}".format(**state) for state in states]


@pytest.mark.parametrize(
    ("language", "said", "board"),
    [
        ("ja", "ヒット 1,3塁", "101 0-0"),
        ("ja", "ヒットで一塁", "100 1-0"),
        ("ja", "ヒット、ワンアウト一二塁", "110 0-0"),
        ("ja", "一二塁間を破るタイムリー", "100 1-0"),
        ("ja", "ヒット、二塁ランナーは三塁へ", "101 0-0"),
        ("en", "A single, runners at the corners", "101 0-0"),
        ("ja", "ヒットで一、三塁のチャンス", "101 0-0"),
        ("en", "A single, so first and second", "110 0-0"),
        ("en", "Bell singles. Ames scores.", "100 1-0"),
        ("en", "With a man on second, Bell singles. Runner on first.", "100 1-0"),
        ("en", "A single, and the Owls lead one to nothing", "100 1-0"),
    ],
)
def test_a_single_with_a_runner_on_second(language, said, board):
    assert boards(["|double", f"{said}|single"], language)[-1] == board


def test_forced_runs_need_no_words():
    assert boards(["|hit_by_pitch"] * 4 + ["|home_run"])[2:] == ["111 0-0", "111 1-0", "000 5-0"]


def test_moves_have_lines_of_their_own_and_count_once():
    lines = ["|single", "盗塁成功", "今の盗塁は見事でした", "|ball", "暴投", "ボーク"]
    assert boards(lines, "ja") == ["100 0-0", *["010 0-0"] * 3, "001 0-0", "000 1-0"]
    details = [entry.details for entry in followed(lines, "ja")][1:]
    assert details == [("stolen_base",), (), (), ("wild_pitch",), ("balk",)]


def test_runners_left_on_base_are_not_put_back():
    lines = [
        "|single",
        "|single",
        OUT,
        OUT,
        OUT,
        "They strand runners on first and second",
        "|ball",
    ]
    assert boards(lines)[4:] == ["000 0-0"] * 3


def test_a_spoken_score_mends_the_plays_behind_it_or_else_the_present():
    lines = ["|ball", "|double", "|single", OUT, OUT, OUT]
    assert boards([*lines, "The score is 0-0"])[2][4:] == "0-0"
    assert boards([*lines, "The score is 1-0"])[2] == "100 1-0"
    far = boards([*lines, "Owls 7, Elks 4"])
    assert far[0] == "000 0-0" and sorted(far[-1][4:].split("-")) == ["4", "7"]


def test_teams_are_tied_to_sides_by_the_talk_or_a_roster():
    assert boards(["1回表、阪神の攻撃", "|ball", "阪神 1-3 広島"], "ja")[-1] == "000 1-3"
    assert boards(["1回表、広島の攻撃", "|ball", "阪神 1-3 広島"], "ja")[-1] == "000 3-1"
    roster = [Player("Al Ames", team="Oak Hill Owls", side="home")]
    assert boards(["|ball", "Owls lead five to two"], roster=roster)[-1] == "000 2-5"


def test_the_winning_run_ends_the_game_unless_it_is_a_home_run():
    loaded, ninth = ["Bottom 9", *["|hit_by_pitch"] * 3], {"inning": 9, "half": "bottom"}
    assert boards([*loaded, "|home_run"], start=ninth)[-1] == "000 0-4"
    ended = boards([*loaded, "A walk-off|double", "Look at that again|home_run"], start=ninth)
    assert [board[4:] for board in ended[-2:]] == ["0-1", "0-1"]


def test_the_automatic_runner_is_expected_once_he_has_been_named():
    lines = ["Top 10", "The automatic runner takes his base", OUT, OUT, OUT, "|strike", "|double"]
    found = boards(lines, start={"inning": 10})
    assert (found[1], found[5], found[6]) == ("010 0-0", "010 0-0", "010 0-1")
    assert boards(["Top 10", "|strike"], start={"inning": 10})[-1] == "000 0-0"


@pytest.mark.parametrize("hindsight", [True, False])
def test_the_lineup_names_batters_and_shows_a_missing_turn(hindsight):
    lines = [OUT, "|ball", OUT, "Now batting: Dunn", "|ball"]
    found = followed(lines, roster=LINEUP, hindsight=hindsight)
    assert [entry.batter for entry in found] == [
        "Al Ames",
        "Bo Bell",
        "Bo Bell",
        "Di Dunn",
        "Di Dunn",
    ]
    assert sum(found[-1].state[name] for name in ("first", "second", "third", "away")) == 1


def test_the_lineup_tells_the_count_search_where_an_out_went_unheard():
    said = [
        "Top 1",
        "Ames flies out.",
        "Cole singles.",
        "Dunn singles.",
        "Egan flies out.",
        "Bottom 1",
    ]
    found = structure(built_in_model(BASEBALL, "en"), list(map(TimedText, said)), roster=LINEUP)
    assert [entry.state["outs"] for entry in found] == [0, 1, 2, 2, 0, 0]
    assert (found[2].inferred, found[2].batter) == (("out",), "Cy Cole")


def test_the_talk_tells_the_sides_of_a_roster_that_has_only_teams():
    roster = [Player("Jo Kerr", team="Elks", order=1)]
    roster += [Player(name, team="Owls", order=n) for n, name in enumerate(NAMES, 1)]
    assert followed(["Ames steps in", OUT, "|ball"], roster=roster)[-1].batter == "Bo Bell"


def test_substitutes_take_a_place_and_the_mound():
    lines = ["Pitching: Jo Kerr", "|single", "Pinch hitter Sam Voss", *["|home_run"] * 9]
    lines += ["Pitching change: Lu Moss replaces Jo Kerr", "|ball"]
    found = followed(lines, roster=LINEUP)
    assert [found[n].batter for n in (1, 3, 4, -1)] == [
        "Al Ames",
        "Sam Voss",
        "Cy Cole",
        "Sam Voss",
    ]
    assert [found[n].pitcher for n in (1, -1)] == ["Jo Kerr", "Lu Moss"]


def test_names_are_learnt_without_a_roster_and_kept_in_the_file(tmp_path):
    lines = [
        "1番 ショート 山田",
        "|home_run",
        *["|home_run"] * 8,
        "バッター、タイミングが合いません|ball",
    ]
    found = followed(lines, "ja")
    assert [found[n].people["batter"] for n in (1, 2, -1)] == ["山田", None, "山田"]
    write_timeline(tmp_path / "a", found)
    assert read_timeline(tmp_path / "a") == found


def test_a_place_that_the_sport_lacks_is_refused():
    with pytest.raises(InputError, match=r"r\.tsv:12: 'Jo' has place 10"):
        followed([], roster=[Player("Jo", side="home", order=10, origin=("r.tsv", 12))])


DICE = """
version: 2
name: dice
state: {throws: {max: 9}}
events: {throw: {when: throws < 9, do: [throws += 1]}}
scoreboard:
  state: {total: {max: 99}}
  numbers: {pips: {max: 4}}
  do: [total += pips]
  plays: {throw: {pips: {1: 7, 2: 5 if throws > 2 else 11, 3: 3, 4: 2}}}
  languages:
    en:
      cues: [{say: ["{0..99:total} in all"]}, {say: ["at least {1..4:a}"], holds: pips >= a}]
"""


def test_the_search_finds_the_path_that_brute_force_does():
    def chance(pips):
        shares = [{1: 7, 2: 11 if n < 2 else 5, 3: 3, 4: 2} for n in range(4)]
        return math.prod(each[p] / sum(each.values()) for each, p in zip(shares, pips, strict=True))

    ways = [p for p in itertools.product((1, 2, 3, 4), repeat=4) if sum(p) == 9 and p[2] >= 3]
    lines = ["|throw", "|throw", "at least three|throw", "|throw", "nine in all"]
    totals = [0, *(entry.state["total"] for entry in followed(lines, sport=parse_sport(DICE))[:4])]
    found = tuple(after - before for before, after in itertools.pairwise(totals))
    assert found in ways and chance(found) == pytest.approx(max(map(chance, ways)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{throw: {pips", "{thrown: {pips", ":10: .*unknown event 'thrown'"),
        ("4: 2}", "7: 2}", ":10: .*pips cannot be 7"),
        ("total += pips", "throws += pips", ":9: .*unknown variable 'throws'"),
        ("0..99:total", "0..99:totl", ":13: .*did you mean 'total'"),
        ("0..99:total", "9..2:total", ":13: .*must rise"),
        ("  plays:", "  possible: pips > 4\n  plays:", ":11: .*never has an outcome"),
    ],
)
def test_mistakes_in_a_scoreboard_are_named_with_their_line(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        raise check_rules(parse_sport(DICE.replace(old, new), tmp_path / "dice.yaml"))[0]


def test_every_outcome_accounts_for_every_man():
    scoreboard = BASEBALL.scoreboard
    for bases, event in itertools.product(
        itertools.product((0, 1), repeat=3), scoreboard.rules.plays
    ):
        before = BASEBALL.state(balls=3, strikes=2)
        change = Change(event, before, BASEBALL.apply(before, event))
        for board, _ in scoreboard.outcomes(change, scoreboard.at_rest((*bases, 0, 0, 0))):
            men = sum(board[:4]) + BASEBALL.value(change.after, "outs")
            assert men == sum(bases) + scoreboard.is_pitch(event) or event == "triple_play"


def tagged(*rows):
    names = ("first", "second", "third", "away", "home")
    cells = ((events.split(), dict(zip(names, board, strict=False))) for events, board in rows)
    return [
        Row(n, n + 1, "", tuple(e), state=state, line=n + 2) for n, (e, state) in enumerate(cells)
    ]


@pytest.mark.parametrize(
    "row",
    [
        ("ball", "11000"),
        ("on_base", "00030"),
        ("on_base", "10001"),
        ("out", "11000"),
        ("ball", "00000"),
    ],
)
def test_a_tag_that_no_play_could_give_is_refused(row):
    with pytest.raises(InputError, match=r"g:4: after first 1, .* gives"):
        follow(BASEBALL, tagged(("", "00000"), ("on_base", "10000"), row), "g")


def test_tags_may_leave_out_moves_rows_and_columns():
    follow(
        BASEBALL, tagged(("on_base", "10032"), ("ball", "00132"), ("on_base", ""), ("", "00052"))
    )
    follow(BASEBALL, tagged(("on_base", "100"), ("on_base", "000"), ("out", "")))
    follow(BASEBALL, tagged(("", "00000"), ("on_base", "00000"), ("runner_out", "00000")))
    follow(BASEBALL, [Row(0, 1, "", ("double_play",), state={"home": "Elks"})])


def test_the_whole_scoreboard_is_judged_where_the_reference_has_it():
    found = followed(["|double", "|ball"])
    reference = reference_timeline(BASEBALL, tagged(("on_base", "01000"), ("ball", "00100")))
    assert [(p.right, p.all_right) for p in judge_pitches(BASEBALL, reference, found)] == [
        (True, True),
        (True, False),
    ]


@pytest.mark.parametrize(
    ("language", "said", "runs"),
    [
        ("en", "145", 145),
        ("en", "a hundred and forty-five", 145),
        ("de", "einundzwanzig", 21),
        ("ja", "百五", 105),
    ],
)
def test_a_range_is_heard_in_digits_and_in_words(language, said, runs):
    rules = "version: 2\nname: x\nstate: {runs: {max: 200}}\nevents: {run: {do: [runs += 1]}}\n"
    rules += f"languages: {{{language}: {{cues: [{{say: ['{{0..200:runs}}']}}]}}}}"
    ((_, cue),) = built_in_vocabulary(parse_sport(rules), language).find(said)
    assert cue.claim == (("runs", runs),)


def test_cricket_counts_extras_and_takes_a_spoken_total():
    lines = [
        "Ames to Bell, FOUR runs, short and wide, no single on offer but cut away",
        "Ames to Bell, 5 wides, down the leg side",
        "Ames to Bell, (no ball) 2 runs, a full toss",
        "Ames to Bell, 1 run, OUT, run out going for two",
        "Ames to Cole, no run, defended. 45 for 1",
    ]
    found = structure(built_in_model(load_sport("cricket"), "en"), list(map(TimedText, lines)))
    states = [tuple(entry.state[name] for name in ("runs", "wickets", "balls")) for entry in found]
    assert states == [(4, 0, 1), (9, 0, 1), (12, 0, 1), (13, 1, 2), (45, 1, 3)]
