import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.base.resources import load_script, resource
from jikkyo.simulate.records import read_records
from jikkyo.simulate.replay import replay
from jikkyo.sport.rules import load_sport

READER = load_script(resource("local", "records_tennis.py"))
TENNIS = load_sport("tennis")

# Twelve holds and a tie-break that player 2 wins 7-1, then a set to love.
POINTS = "SSSS;" * 12 + "S/SS/RR/SS/R." + ";".join(["SSAS", "RDRR"] * 3)
MATCH = f"pbp_id,winner,pbp,score\n7,2,{POINTS},7-6(1) 6-0\n"


def replayed(text):
    (record,) = READER.read(text, "matches.csv")
    return replay(TENNIS, record)


def test_a_match_ends_on_its_recorded_score():
    result = replayed(MATCH)
    final = TENNIS.describe(result.steps[-1].state)
    assert not result.disagreements and (final["sets_1"], final["sets_2"]) == (0, 2)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [("(1)", "(3)", "points_1 3"), ("6-0", "6-2", "games_1 2"), ("SSAS", "SSA", "new_game 1")],
)
def test_a_wrong_score_is_noticed(old, new, reason):
    assert f"the record has {reason}" in replayed(MATCH.replace(old, new)).disagreements[0].reason


def test_a_retirement_is_no_disagreement():
    assert not replayed("winner,pbp,score\n1,SSSS;RR,1-0 RET\n").disagreements


@given(st.integers(0, len(MATCH)), st.integers(0, 8), st.text(',;./()-0179SRx\n"²', max_size=6))
def test_damage_gives_a_named_error_or_a_replay(start, length, insert):
    try:
        records = READER.read(MATCH[:start] + insert + MATCH[start + length :], "matches.csv")
    except InputError as error:
        assert error.path
    else:
        assert all(len(replay(TENNIS, r).steps) == len(r.plays) for r in records)


def test_real_matches_end_on_their_recorded_scores(shared):
    records = read_records(shared / "corpora" / "tennis" / "atp_points.csv")
    assert len(records) == 400 and all("sets_1" in r.plays[-1].after for r in records)
    assert not [r.id for r in records if replay(TENNIS, r).disagreements]
