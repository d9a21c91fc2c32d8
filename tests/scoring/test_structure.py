from dataclasses import replace

import pytest

from jikkyo.base.errors import InputError
from jikkyo.formats.games import Row
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport

SPORT = load_sport("baseball")


def timeline(*rows):
    return reference_timeline(
        SPORT, [Row(a, b, "", tuple(events.split())) for a, b, events in rows]
    )


def verdicts(hypothesis, reference=None):
    return [pitch.right for pitch in judge_pitches(SPORT, reference or GAME, hypothesis)]


GAME = timeline((0, 4, "ball"), (5, 7, ""), (10, 14, "strike"), (15, 19, "foul"), (30, 34, "out"))


def test_a_missed_pitch_spoils_the_count_until_the_next_batter():
    missed = timeline((0, 4, ""), (5, 7, ""), (10, 14, "strike"), (15, 19, "foul"), (30, 34, "out"))
    assert verdicts(missed) == [False, False, False, True]


def test_the_right_counts_at_the_wrong_times_earn_nothing():
    late = timeline((10, 14, "ball"), (15, 19, "strike"), (30, 34, "foul"), (40, 44, "out"))
    assert verdicts(late) == [False] * 4


def test_segments_may_be_split_merged_or_shifted():
    cut = timeline((0.2, 2, ""), (2.1, 4.3, "ball"), (9.8, 19.1, "strike foul"), (33, 39, "out"))
    assert verdicts(cut) == [True] * 4


def test_a_merged_segment_must_hold_both_pitches_in_order():
    swapped = timeline((0, 19, "strike ball foul"), (30, 34, "out"))
    assert verdicts(swapped) == [False, True, True, True]


def test_a_sliver_of_the_next_utterance_does_not_answer_for_a_pitch():
    early = timeline((0, 4, "ball"), (10, 13.7, "strike"), (13.8, 19, "foul"), (30, 34, "out"))
    assert verdicts(early) == [True] * 4


def test_a_silent_pitch_has_to_be_inferred():
    reference = timeline((0, 4, "ball strike"))
    assert verdicts(timeline((0, 4, "ball strike")), reference) == [True, True]
    stated = [replace(reference[0], events=("strike",))]
    assert verdicts(stated, reference) == [False, True]


def test_where_nothing_was_heard_the_state_stands():
    reference = timeline((0, 4, "strike strike"), (10, 14, "foul"), (20, 24, "ball"))
    assert verdicts(reference[:1], reference) == [True, True, True, False]
    assert verdicts([]) == [False] * 4


def test_the_inning_counts_only_for_the_whole_scoreboard():
    other = [replace(entry, state={**entry.state, "inning": 2}) for entry in GAME]
    assert {(p.right, p.all_right) for p in judge_pitches(SPORT, GAME, other)} == {(True, False)}


def test_without_times_entries_pair_in_order():
    untimed = [replace(entry, start=None, end=None) for entry in GAME]
    assert verdicts(untimed) == [True] * 4
    with pytest.raises(InputError, match="one entry for each"):
        verdicts(untimed[1:])
