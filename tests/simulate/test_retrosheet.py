import json
from collections import Counter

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
    assert len(entries) == 14 and all(e["pitch"] and e["game"] == "XXX202004010" for e in entries)
    assert entries[10]["events"] == ["strike"] and entries[10]["state"]["outs"] == 1
    assert entries[11]["state"] == {
        "balls": 0,
        "strikes": 0,
        "outs": 0,
        "inning": 1,
        "half": "bottom",
    }
    assert not {"start", "end", "text"} & set(entries[0])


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
        assert all(len(replay(BASEBALL, r).steps) == len(r.plays) for r in records)


def test_real_seasons_follow_the_rules(shared):
    totals = Counter()
    for path in record_files([shared / "corpora" / "retrosheet"]):
        for record in read_records(path):
            result = replay(BASEBALL, record)
            totals.update(games=1, pitches=result.pitches, doubtful=result.doubtful_pitches)
    assert totals["games"] == 324 and totals["pitches"] > 96_000
    assert totals["doubtful"] <= 0.001 * totals["pitches"]
