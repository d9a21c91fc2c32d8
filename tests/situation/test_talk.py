"""What real announcers and their captions do to the calls."""

import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jikkyo as api
from jikkyo.base.resources import load_script
from jikkyo.situation.live import GameTracker
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText
from jikkyo.situation.stream import is_stream
from jikkyo.sport.cues.sound_alikes import SoundAlikes
from jikkyo.sport.cues.units import split_units, written
from jikkyo.sport.cues.vocabulary import built_in_vocabulary


def events(entries):
    return [" ".join(entry.events) for entry in entries]


def count(entry):
    return "{balls}-{strikes}-{outs}".format(**entry.state)


@pytest.mark.parametrize(
    ("lines", "expected", "last"),
    [
        (
            [
                "第1球投げましたボール第2球投げました空振",
                "り第3球投げましたストライクワンボールツー",
                "ストライクです",
            ],
            ["ball strike", "strike", ""],
            "1-2-0",
        ),
        (
            [
                "第1球を投げました打ち上げたレフトが捕ってアウ",
                "ト1球目を打ってレフトフライでワンア",
                "ウトです",
            ],
            ["", "out", ""],
            "0-0-1",
        ),
        (
            [
                "the pitch is low for ball one here's the",
                "pitch swing and a",
                "miss one and",
                "one",
            ],
            ["ball", "", "strike", ""],
            "1-1-0",
        ),
    ],
)
def test_a_line_may_end_inside_a_phrase(lines, expected, last):
    entries = api.structure(lines, sport="baseball", sound_alikes=False)
    assert (events(entries), count(entries[-1])) == (expected, last)
    assert [entry.text for entry in entries] == lines


def test_a_word_that_begins_as_a_cue_might_end_makes_no_stream(baseball):
    lines = [TimedText("高めに外れています、ボール"), TimedText("球速は132キロと出ました")]
    assert not is_stream(built_in_model(baseball, "ja").vocabulary(), lines)


def test_radio_cut_into_captions_is_followed(baseball, tickers, play):
    radio = load_script(Path(__file__).parents[2] / "benchmarks" / "radio.py")
    rows = list(radio.captioned(tickers.write("radio", play(baseball, 90)).rows, random.Random(0)))
    right = [is_right for _, is_right in radio.judge(rows, "ja")]
    assert sum(right) >= 0.95 * len(right)


@pytest.mark.parametrize("style", ["numbered", "box_score", "unnumbered", "radio", "english"])
def test_whole_lines_are_no_stream(baseball, tickers, play, style):
    vocabulary = built_in_model(baseball, "en" if style == "english" else "ja").vocabulary()
    rows = tickers.write(style, play(baseball, 200)).rows
    assert not is_stream(vocabulary, [TimedText(row.text) for row in rows])


@pytest.mark.parametrize(
    "text", ["3球目 148km、ボール", "it's 3-2, pitch #4 at 1:30", "1 2 ワン ツー"]
)
def test_units_can_be_written_out_again(text):
    said = [unit for unit in split_units(text) if unit != " "]
    assert [unit for unit in split_units(written(split_units(text))) if unit != " "] == said


@pytest.mark.parametrize(
    ("text", "after"),
    [
        ("Smith had a base hit in the second", "1-1-0"),
        ("Every home run this month earns a donation", "1-1-0"),
        ("The home fans are on their feet", "1-1-0"),
        ("The pitch, on the ground to second, and over to first", "0-0-1"),
        ("The pitch, fall back, 1:2", "1-2-0"),
    ],
)
def test_english_talk(text, after):
    lines = ["The pitch, low, want to know", "The pitch, called strike", text]
    assert count(api.structure(lines, sport="baseball", sound_alikes=True)[-1]) == after


def test_a_ground_ball_with_two_strikes_is_no_strikeout():
    lines = ["Strike one", "Strike two", "The oh-two, bounced to third, and that retires him"]
    assert api.structure(lines, sport="baseball")[-1].events == ("out",)


@pytest.mark.parametrize(
    ("lines", "last"),
    [
        (["初球、ボール", "2球目、外れて、ツーボーのストライク"], "2-0-0"),
        (["初球、打った、ファウ"], "0-1-0"),
    ],
)
def test_japanese_misspellings(lines, last):
    assert count(api.structure(lines, sport="baseball", sound_alikes=True)[-1]) == last


def test_a_count_may_be_run_into_one_word():
    lines = ["Ball one", "Ball two", "Strike one", "The pitch, tutu"]
    assert count(api.structure(lines, sport="baseball", sound_alikes=True)[-1]) == "2-2-0"


def test_an_f_and_an_h_are_one_sound_in_japanese(baseball):
    best, *_ = SoundAlikes(built_in_vocabulary(baseball, "ja")).edits("投げました、敗うる")
    assert "".join(best.units) == "ファウル" and best.distance < 0.6


def test_a_goal_counts_once_though_its_shot_is_described():
    texts = ["What a goal!", "A fine header from ten yards", "What a goal that is"]
    entries = api.structure(texts, sport="football")
    assert sum(event.endswith("_goal") for entry in entries for event in entry.events) == 1


def test_doubt_is_for_lattices_and_not_for_text(baseball):
    model = built_in_model(baseball, "ja")
    sure, doubtful = (
        GameTracker(each).push(TimedText("投げました、ボール"))
        for each in (model, model.with_weights(doubt=0.9))
    )
    assert doubtful == sure and sure.events == ("ball",)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "The keeper finds the striker, a cross into the box, offside says the referee",
            "football",
        ),
        ("Rain will spread from the west, with low cloud and a high wind outside", "does not seem"),
        ("Ball one. Foul. Called strike. Jones flies out", None),
    ],
)
def test_text_of_another_sport_or_of_none_gets_a_warning(text, warning, caplog):
    api.structure([text] * 8, sport="baseball", sound_alikes=False)
    warnings = [record.message for record in caplog.records if record.levelname == "WARNING"]
    assert warning in warnings[0] if warning else not warnings


@given(st.text("あンー球一、039", max_size=8))
@settings(max_examples=300)
def test_the_shortcut_for_plain_japanese_changes_no_unit(text):
    assert split_units(f"{text}球。") == (*split_units(f"{text}球"), "、")
