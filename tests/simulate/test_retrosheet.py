import csv
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.base.resources import load_script, resource
from jikkyo.simulate.records import read_records, record_files
from jikkyo.simulate.replay import replay
from jikkyo.sport.rules import load_sport

READER = load_script(resource("local", "records_retrosheet.py"))
BASEBALL = load_sport("baseball")

INNING = """\
id,XXX202004010
info,visteam,YYY
start,aaaaa001,"A, B",0,1,8
play,1,0,a,32,BBBCFFB,W
play,1,0,b,10,B>C,SB2
play,1,0,b,11,B>C.,NP
sub,c,"C",0,2,11
play,1,0,c,12,B>C.FS,K
play,1,0,d,00,X,8/F/DP.2X3(85)
play,1,1,e,01,CH,HP
"""


def events(play):
    (game,) = READER.read(f"id,G\nplay,1,0,x,??,{play}\n", "g")
    return [play.event for play in game.plays]


@pytest.mark.parametrize(
    ("play", "expected"),
    [
        ("X,64(1)3/GDP", ["double_play"]),
        ("X,64(1)/FO/G.B-1", ["ground_out"]),
        ("X,8(B)84(2)/LDP", ["double_play"]),
        ("X,5(2)4(1)3/GTP", ["triple_play"]),
        ("X,S8/G.2XH(82)", ["single", "runner_out"]),
        ("X,S8/G.1X3(5E4)", ["single"]),
        ("X,D7/L.BX3(E7)(65)", ["double", "runner_out"]),
        ("X,FC6/G.2X3(65)", ["ground_out"]),
        ("X,FC6/G.1-2", ["fielders_choice"]),
        ("X,3E1/G", ["error"]),
        ("X,9/F/SF.3-H", ["sacrifice_fly"]),
        ("CCS,K+WP.B-1", ["called_strike", "called_strike", "dropped_third_strike"]),
        ("CCS,K.BX1(23)", ["called_strike", "called_strike", "swing"]),
        ("CFL,K+CS2(24)/DP", ["called_strike", "foul", "strike", "caught_stealing"]),
        ("B,CS2(2E4)", ["ball"]),
        ("B1,PO1(E1/TH).1-2", ["ball"]),
        ("1,POCS2(136)", ["pickoff"]),
        (",IW", ["intentional_walk"]),
        ("VVVV,IW", ["ball"] * 4),
    ],
)
def test_a_play_becomes_its_events(play, expected):
    assert events(play) == expected


def test_an_automatic_call_counts_but_is_no_pitch():
    (game,) = READER.read("id,G\nplay,1,0,x,22,VBACA,K\n", "g")
    steps = [(play.event, play.thrown) for play in game.plays]
    assert steps[:4] == [
        ("ball", False),
        ("ball", True),
        ("strike", False),
        ("called_strike", True),
    ]
    assert steps[4:] == [("strike", False)]


def test_the_command_counts_an_interrupted_turn_once(jikkyo, tmp_path):
    path = tmp_path / "one.EVA"
    path.write_text(INNING)
    result = jikkyo("replay", path, "--sport", "baseball")
    entries = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == 0 and "1 of 1 games" in result.stderr
    steal = entries.pop(9)
    assert (steal["pitch"], steal["events"], steal["details"]) == (False, [], ["stolen_base"])
    assert (steal["state"]["first"], steal["state"]["second"]) == (0, 1)
    assert len(entries) == 14 and all(e["pitch"] and e["game"] == "XXX202004010" for e in entries)
    assert entries[10]["events"] == ["strike"] and entries[10]["state"]["outs"] == 1
    assert entries[11]["state"] == {
        "balls": 0,
        "strikes": 0,
        "outs": 0,
        "inning": 1,
        "half": "bottom",
    } | dict.fromkeys(("first", "second", "third", "away", "home"), 0)
    assert not {"start", "end", "text"} & set(entries[0])


def scoreboards(*plays, inning="1,0"):
    lines = (play if play.startswith("radj") else f"play,{inning},x,??,{play}" for play in plays)
    result = replay(BASEBALL, READER.read("\n".join(["id,G", *lines]), "g")[0])
    assert not result.disagreements
    boards = (BASEBALL.scoreboard.describe(step.board).values() for step in result.steps)
    return [(s.play.event, "".join(map(str, b))) for s, b in zip(result.steps, boards, strict=True)]


@pytest.mark.parametrize(
    ("play", "expected"),  # with men on first and third: the bases, then the two scores
    [
        ("X,S8/G.3-H;1-3", [("single", "10110")]),
        ("X,D7/L.3-H;1XH(762)", [("double", "01110"), ("runner_out", "01010")]),
        ("X,64(1)/FO.3-H", [("out", "10010")]),
        ("X,64(1)3/GDP.3-H", [("double_play", "00010")]),
        ("H,HP.1-2", [("hit_by_pitch", "11100")]),
        ("B,SB2;SBH", [("ball", "10100"), ("stolen_base", "01010")]),
        ("B,CS2(24).3-H", [("ball", "10100"), ("caught_stealing", "00010")]),
        (",BK.3-H;1-2", [("balk", "01010")]),
        ("1,PO1(E1).3-H;1-3", [("advance", "00110")]),
        (
            "BBBB,W+WP.3-H;1-2",
            [*[("ball", "10100")] * 3, ("ball", "11100"), ("wild_pitch", "11010")],
        ),
    ],
)
def test_a_play_moves_the_runners(play, expected):
    assert scoreboards("X,T9", "H,HP", play)[2:] == expected


def test_an_extra_inning_may_begin_with_a_runner():
    outs = [f"play,{n // 6 + 1},{n // 3 % 2},x,??,X,8/F" for n in range(54)]
    text = "\n".join(["id,G", *outs, "radj,y,2", "play,10,0,x,??,X,D7.2-H"])
    result = replay(BASEBALL, READER.read(text, "g")[0])
    placed, doubled = (BASEBALL.scoreboard.describe(step.board) for step in result.steps[-2:])
    assert not result.disagreements and (placed["second"], doubled["away"]) == (1, 1)


def test_a_wrong_count_is_listed_with_its_line(jikkyo, tmp_path):
    path = tmp_path / "one.EVA"
    path.write_text(INNING.replace("e,01", "e,21"))
    said = jikkyo("replay", path, "--sport", "baseball").stderr
    assert "one.EVA:10" in said and "record has balls 2 and the rules give balls 0" in said
    assert "12 of 14" in said


def test_a_file_as_windows_saves_it_reads_the_same(tmp_path):
    (tmp_path / "a.EVA").write_text(INNING)
    (tmp_path / "b.EVA").write_bytes((INNING + "\x1a").replace("\n", "\r\n").encode("utf-16"))
    clean, saved = (read_records(path)[0] for path in record_files([tmp_path]))
    assert clean.plays == saved.plays


@pytest.mark.parametrize(
    ("text", "sport", "message"),
    [
        (INNING.replace("BBBCFFB", "BBZ"), "baseball", ":4: 'Z' is not a pitch code"),
        (INNING.replace("SB2", "ZZ9"), "baseball", ":5: cannot read the event"),
        (INNING[:-12], "baseball", ":10: a play has six fields"),
        ("id,A\n", "baseball", "has no plays"),
        ("hello\n", "baseball", "not a record of games"),
        (INNING, "tennis", "--sport"),
    ],
)
def test_bad_records_are_refused(jikkyo, tmp_path, text, sport, message):
    (tmp_path / "g").write_text(text)
    result = jikkyo("replay", tmp_path / "g", "--sport", sport)
    assert result.exit_code == 2 and message in result.stderr


@given(st.lists(st.sampled_from("BCSFX"), min_size=1, max_size=150))
def test_pitches_survive_a_round_trip(codes):
    """A scorer that knows nothing of the rules file writes the record."""
    lines, turn, balls, strikes, outs = ["id,G"], "", 0, 0, 0
    for code in [*codes, "X"]:
        turn, count = turn + code, f"{balls}{strikes}"
        balls += code == "B"
        strikes += code in "CS" or (code == "F" and strikes < 2)
        if result := "63/G" if code == "X" else "W" if balls == 4 else "K" * (strikes == 3):
            lines.append(f"play,{outs // 6 + 1},{outs // 3 % 2},x,{count},{turn},{result}")
            turn, balls, strikes, outs = "", 0, 0, outs + (result != "W")
    result = replay(BASEBALL, READER.read("\n".join(lines), "g")[0])
    letters = {"ball": "B", "called_strike": "C", "swing": "S", "foul": "F", "ground_out": "X"}
    assert [letters[step.play.event] for step in result.steps] == [*codes, "X"]
    assert not result.disagreements


@given(
    st.integers(0, len(INNING)), st.integers(0, 8), st.text(",()/.;+-?0129BXEKW\n²٣\0", max_size=6)
)
def test_damage_gives_a_named_error_or_a_replay(start, length, insert):
    try:
        records = READER.read(INNING[:start] + insert + INNING[start + length :], "g")
    except InputError as error:
        assert error.line
    else:
        for record in records:
            assert sum(not step.is_move for step in replay(BASEBALL, record).steps) == len(
                record.plays
            )


def chadwick(path):
    """The outs, the bases and the scores after each play, by the line of the file."""
    program = Path(sys.executable).with_name("cwevent")
    command = [program, "-Q", "-y", "2016", "-f", "3,4,8,9,40,58-61", path.name]
    rows = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, check=True)
    lines = enumerate(path.read_text().splitlines(), 1)
    numbers = [n for n, line in lines if line.startswith("play,") and not line.endswith(",NP")]
    for number, row in zip(numbers, csv.reader(rows.stdout.splitlines()), strict=True):
        side, outs, away, home, made, *ends = map(int, row)
        scores, outs = [away, home], outs + made
        scores[side] += sum(end >= 4 for end in ends)
        yield number, [outs % 3, *(int(base in ends and outs < 3) for base in (1, 2, 3)), *scores]


def test_real_seasons_follow_the_rules_and_agree_with_chadwick(shared):
    totals = Counter()
    for path in record_files([shared / "corpora" / "retrosheet"]):
        ours = {}
        for record in read_records(path):
            result = replay(BASEBALL, record)
            totals.update(games=1, pitches=result.pitches, doubtful=result.doubtful_pitches)
            for step in result.steps:
                board = BASEBALL.scoreboard.describe(step.board)
                ours[step.play.line] = [BASEBALL.value(step.state, "outs"), *board.values()]
        for line, theirs in chadwick(path):
            # A line that changes nothing, such as a dropped foul, may have no step.
            totals.update(plays=1, same=ours.get(line, ours.get(line - 1)) == theirs)
    print(totals)
    assert totals["same"] >= 0.999 * totals["plays"] > 24_000
    assert totals["games"] == 324 and totals["pitches"] > 96_000
    assert totals["doubtful"] <= 0.001 * totals["pitches"]
