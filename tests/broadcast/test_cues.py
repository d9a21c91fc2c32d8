from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from jikkyo.broadcast.line_breaks import LINE_WIDTH, MAX_SECONDS, make_cues
from jikkyo.situation.lattices import Word


def spoken(text, start=0.0, pace=0.25):
    """Words at an even pace, with a pause for each `|`."""
    times = ((word, start + pace * index) for index, word in enumerate(text.split()))
    return [Word(word, time, time + pace, "normal") for word, time in times if word != "|"]


def test_japanese_breaks_between_phrases():
    text = (
        "セカンド が 前 に 出 て 捕っ て 一塁 へ 送球 し まし た が ランナー の 足 が 勝り まし た"
    )
    (cue,) = make_cues([spoken(text)], "ja")
    assert cue.text == "セカンドが前に出て捕って一塁へ\n送球しましたがランナーの足が勝りました"


def test_a_pause_is_a_space_or_the_place_to_break():
    text = "打ち まし た | レフト へ 大きな 当たり が 伸び て いく | 入り まし た ホームラン"
    lines = [line for cue in make_cues([spoken(text)], "ja") for line in cue.text.split("\n")]
    assert " ".join(lines) == "打ちました レフトへ大きな当たりが伸びていく 入りましたホームラン"


def test_an_article_stays_with_its_noun():
    (cue,) = make_cues([spoken("he swings and sends it over the wall in the deepest corner")], "en")
    assert cue.text.split("\n")[0].split()[-1] not in ("the", "and", "in")


def test_a_short_cue_stays_up_but_yields_to_the_next():
    cues = make_cues([spoken("ball"), spoken("two", 0.5)], "en")
    assert [(cue.start, cue.end) for cue in cues] == [(0, 0.5), (0.5, 1.5)]


@given(st.lists(st.sampled_from(["a", "the", "strike", "outfielders", "|"]), max_size=60))
def test_every_word_is_shown_once_in_cues_that_fit(tokens):
    words = spoken(" ".join(tokens))
    cues = make_cues([words], "en")
    assert [w for cue in cues for w in cue.text.split()] == [word.text for word in words]
    assert all(first.end <= second.start for first, second in pairwise(cues))
    for cue in cues:
        lines = cue.text.split("\n")
        assert len(lines) <= 2
        assert max(map(len, lines)) <= LINE_WIDTH
        assert cue.end - cue.start <= MAX_SECONDS
