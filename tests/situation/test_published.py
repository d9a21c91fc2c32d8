"""The published method, on examples that are small enough to count by hand."""

from pathlib import Path

import numpy as np
import pytest

from jikkyo.formats.games import Game, Row
from jikkyo.situation.model import learn
from jikkyo.situation.passes import TimedText, baseline_timeline, structure
from jikkyo.situation.published import method as published
from jikkyo.situation.published.marks import Utterance, place_events
from jikkyo.situation.readings import text_reading
from jikkyo.situation.settings import SituationSettings

# A hit puts the count back, so every "ball" but the one in the last row is said at 0-0.
BY_HAND = [
    ("outside ball", "ball@ball"),
    ("hit", "on_base@hit"),
    ("outside ball", "ball@ball"),
    ("hit", "on_base@hit"),
    ("outside ball boy", ""),
    ("new ball", ""),
    ("new outside ball", "ball@ball"),
    ("one ball", ""),
]


def tagged(rows):
    def row(number, text, tag):
        event, _, mark = tag.partition("@")
        return Row(
            5 * number, 5 * number + 2, text, (event,) * bool(tag), marks=(mark,) * bool(mark)
        )

    return Game("g", Path("g"), None, tuple(row(n, *each) for n, each in enumerate(rows)))


def paper(sport, rows, **settings):
    return learn(sport, [tagged(rows)], SituationSettings(method="paper", **settings), "en")


@pytest.fixture
def unsmoothed(monkeypatch):
    for name in ("_FLOOR", "_PAIR_PRIOR"):
        monkeypatch.setattr(published, name, 1e-9)


def chances(model, text):
    """Of no change and of each event, at the last word of a text that is said at the start."""
    method, zero = model.method(), np.zeros(1, np.int64)
    code = zero
    for step in text_reading(method.reader, text).symbols[:-1]:
        edges = method.expand([step], zero, code, np.array([10.0]), None, False)
        code = edges.code[edges.tag == 0]
    names = ("stay", *model.sport.coarse_events)
    return {names[tag]: np.exp(-cost) for tag, cost in zip(edges.tag, edges.cost, strict=True)}


def test_equation_8_gives_the_shares_that_are_counted_by_hand(baseball, unsmoothed):
    rows = [("hit", "on_base@hit"), *BY_HAND]  # so that the break in play is over
    model = paper(baseball, rows, window=1, pooling=False)
    words, method = model.parameters.words, model.method()
    ball, event = words.index("ball"), 1 + baseball.coarse_events.index("ball")
    no_count, one_ball = 1, 2  # states, as they first occur

    def share(partner, state):
        return method.transitions(ball, words.index(partner))[state, event]

    assert share("outside", no_count) == pytest.approx(3 / 4)
    assert share("new", no_count) == pytest.approx(0 / 1, abs=1e-6)
    assert share("ball", no_count) == pytest.approx(3 / 5)  # the word alone
    assert share("one", one_ball) == pytest.approx(0 / 1, abs=1e-6)


def test_equation_5_gives_each_transition_its_own_best_partner(baseball, unsmoothed, monkeypatch):
    monkeypatch.setattr(published, "_POOLED_PRIOR", 1e9)
    model = paper(baseball, BY_HAND, window=2, situation_lm=False)
    # Within two words of "ball", "outside" goes with 3 changes in 4, and "new" with 1 in 2.
    assert chances(model, "outside ball") == pytest.approx({"stay": 1 / 4, "ball": 3 / 4})
    assert chances(model, "new outside ball") == pytest.approx({"stay": 1 / 2, "ball": 3 / 4})


def test_what_the_rules_forbid_has_no_chance(baseball):
    rows = [("two gone", "double_play@gone"), ("out", "out@out")] * 3
    lines = [TimedText(text) for text in ("two gone", "two gone")]
    first, second = structure(paper(baseball, rows, situation_lm=False), lines)
    assert [*first.events, *second.events].count("double_play") == 1


def test_a_mark_decides_which_word_causes_the_event(baseball):
    def causes(tag):
        learnt = paper(baseball, [("low and away", tag), ("and so", "")]).parameters
        return {learnt.words[word] for word, *_, event, _ in learnt.pairs if event}

    assert causes("ball@and") == {"and"}
    assert causes("ball@awa") == {"away"}
    assert causes("ball") == {"low"}


def test_a_mark_inside_a_longer_word_goes_to_that_word(baseball):
    rows = [("スリーランホームラン", ""), ("スリーラン、ホーム、ラン、でした", "on_base@ホーム")]
    learnt = learn(baseball, [tagged(rows)], SituationSettings(method="paper"), "ja").parameters
    causes = {learnt.words[word] for word, *_, event, _ in learnt.pairs if event}
    assert causes == {"スリーランホームラン"}


def test_an_unmarked_event_goes_to_the_word_that_explains_most():
    """Word 1 is a call that is also used in counts, and word 2 a slip that may precede it."""
    calls = [Utterance([1], "s", {})] * 20 + [Utterance([2, 1], "s", {})] * 4
    counts = [Utterance([3, 1], [], {})] * 30 + [Utterance([2, 4], [], {})] * 4
    places = list(place_events(calls + counts))
    assert places[20:24] == [[1]] * 4


def test_unmarked_events_keep_their_order_around_a_mark():
    said = [Utterance([1, 2, 3], "bsb", {1: 1}), Utterance([1], "sb", {})]
    assert list(place_events(said)) == [[0, 1, 2], [0]]


def test_a_long_silence_starts_the_next_half_although_an_out_was_missed(baseball):
    model = paper(baseball, [("caught", "out@caught"), ("wide", "ball@wide")] * 6)
    said = [(0, "caught"), (5, "caught"), (10, "mumble"), (100, "wide")]
    last = structure(model, [TimedText(text, start, start + 2) for start, text in said])[-1]
    assert (last.state["half"], last.state["outs"], last.state["balls"]) == ("bottom", 0, 1)
    assert last.inferred == ("out",)


def test_the_baseline_takes_back_a_false_out(baseball):
    said = ["ノーアウト", "投げた ボール", "セカンド ゴロ", "投げた ボール", "ツー ボール"]
    said += ["投げた ストライク", "ノー アウト ツー ボール ワン ストライク"]
    lines = [TimedText(text, 8 * n, 8 * n + 2) for n, text in enumerate(said)]
    assert {entry.state["outs"] for entry in baseline_timeline(baseball, "ja", lines)} == {0}
