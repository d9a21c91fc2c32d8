"""The built-in models and `learn`, on text."""

import pytest

from jikkyo.situation.live import GameTracker
from jikkyo.situation.model import built_in_model, learn
from jikkyo.situation.passes import TimedText, follow_game, structure, with_gaps
from jikkyo.situation.readings import text_reading
from jikkyo.sport.rules import load_sport

TWO_STRIKES = ["1球目 見逃し", "2球目 ファウル"]


def follow(sport, language, texts, seconds=None):
    times = [
        (None, None) if seconds is None else (n * seconds, n * seconds + 2)
        for n in range(len(texts))
    ]
    lines = [TimedText(text, *span) for text, span in zip(texts, times, strict=True)]
    return structure(built_in_model(sport, language), lines)


def count(entry):
    return "{balls}-{strikes}-{outs}".format(**entry.state)


@pytest.mark.parametrize(
    ("text", "events"),
    [
        ("空振り、三振、バッターアウト", "strike"),
        ("3球目 フォーク ボール", "ball"),
        ("3球目 フォークボール 空振り三振", "strike"),
        ("外角のボール球を見送る", "ball"),
        ("ﾌｧｰﾙ", "foul"),
        ("ファール ボール ノー ボール ツー ストライク", "foul"),
        ("③ボール", "ball"),
        ("3 ボール", "ball"),
        ("3球目 ストライク（ファウル）", "foul"),
        ("ショートゴロ", "out"),
        ("ショートゴロ、ショートが悪送球", "on_base"),
        ("キャッチャーへのファウルフライ", "out"),
        ("4-6-3のダブルプレー", "double_play"),
        ("セカンドゴロ、併殺崩れ", "out"),
        ("空振り三振、振り逃げ", "on_base"),
        ("レフト前ヒット、二塁ランナーは本塁タッチアウト", "on_base runner_out"),
        ("一塁走者が盗塁を試みるもアウト", "runner_out"),
        ("ストライク、いや、ボールです", "ball"),
        ("ボールが高く上がった", ""),
        ("アウトコースにカットボールを要求", ""),
        ("前の打席は三振", ""),
        ("ヒットが出れば同点", ""),
        ("ノーボールツーストライク", ""),
    ],
)
def test_japanese_wording(baseball, text, events):
    assert follow(baseball, "ja", [*TWO_STRIKES, text])[-1].events == tuple(events.split())


@pytest.mark.parametrize(
    ("text", "after"),
    [
        ("Swing and a miss, struck him out", "0-0-1"),
        ("Ball one, one and two", "1-2-0"),
        ("Pitch 3: Strike 2 Foul", "0-2-0"),
        ("Jones doubles on a fly ball to left", "0-0-0"),
        ("Jones grounds into a double play", "0-0-2"),
        ("He struck out last time", "0-2-0"),
        ("Ball, Foul, Ball", "2-2-0"),
    ],
)
def test_english_wording(baseball, text, after):
    assert count(follow(baseball, "en", ["Called strike", "Foul ball", text])[-1]) == after


@pytest.mark.parametrize("style", ["numbered", "box_score", "unnumbered", "radio", "english"])
def test_the_built_in_model_follows_each_style(baseball, tickers, play, style):
    model = built_in_model(baseball, "en" if style == "english" else "ja")
    assert tickers.accuracy(model, [tickers.write(style, play(baseball, 70))]) >= 98


def test_a_tenth_of_the_lines_may_be_missing(baseball, tickers, play):
    game = tickers.write("with_outs", play(baseball, 250))
    assert tickers.accuracy(built_in_model(baseball, "ja"), [game], missing=0.1) >= 90


def test_learning_a_wording_that_no_cue_knows(baseball, tickers, play):
    *train, test = (tickers.write("coded", play(baseball, 160, seed), seed) for seed in range(4))
    model = learn(baseball, train)
    assert any("next_pitch" in cue.say[0] for cue in model.parameters.cues)
    assert tickers.accuracy(model, [test]) >= 98
    assert tickers.accuracy(model, [test], missing=0.1) >= 88


def test_hindsight_tells_what_an_unheard_pitch_was(baseball):
    entries = follow(
        baseball,
        "ja",
        ["1球目 見逃し", "3球目 ボール", "4球目 ボール", "5球目 ボール", "6球目 四球"],
    )
    assert entries[1].inferred == ("strike",)
    assert [count(entry) for entry in entries] == ["0-1-0", "1-2-0", "2-2-0", "3-2-0", "0-0-0"]
    assert entries[1].confidence > 0.8


def test_an_unheard_pitch_that_nothing_settles_has_a_low_confidence(baseball):
    entries = follow(baseball, "ja", ["1球目 ボール", "3球目 ボール", "4球目 中飛"])
    assert entries[1].confidence < 0.7 < entries[2].confidence


@pytest.mark.parametrize(("first", "second"), [("ワンノー", "ツーワン"), ("ノーワン", "ワンツー")])
def test_the_game_shows_the_order_of_its_counts(baseball, first, second):
    turn = [
        f"投げました、ボール、{first}",
        "投げました、ボール",
        f"投げました、ストライク、{second}",
        "打った、ヒット",
    ]
    entries = follow(baseball, "ja", [*turn * 4, "投げました", f"カウントは{first}"], 10)
    assert count(entries[-1]) == "1-0-0"


def test_a_recording_may_start_mid_game_and_run_into_extra_innings(baseball):
    texts = [
        "9回の裏、ツーアウト、ツーボールワンストライク",
        "4球目 センターフライ",
        "1球目 ボール",
    ]
    first, _, last = follow(baseball, "ja", texts)
    opening = {"balls": 2, "strikes": 1, "outs": 2, "inning": 9, "half": "bottom"}
    assert first.state.items() >= opening.items()
    closing = {"balls": 1, "strikes": 0, "outs": 0, "inning": 10, "half": "top"}
    assert last.state.items() >= closing.items()


def test_a_long_silence_ends_a_half_whose_last_out_went_unheard(baseball):
    half = [
        "投げました、ショートゴロ",
        "投げました、ボール",
        "投げました、中飛",
        "投げました、ボール",
        "投げました、レフトフライ",
    ]
    texts = [*half, *half[:-1], *half, *half]
    starts = [10 * n + 120 * sum(n >= edge for edge in (5, 9, 14)) for n in range(len(texts))]
    lines = [TimedText(text, start, start + 2) for text, start in zip(texts, starts, strict=True)]
    last = structure(built_in_model(baseball, "ja"), lines)[-1]
    assert (last.state["inning"], last.state["half"], last.state["outs"]) == (3, "top", 0)


def test_a_ticker_with_a_minute_between_its_lines_has_no_breaks(baseball):
    entries = follow(
        baseball, "ja", ["ボール", "見逃し", "ファウル", "ボール", "中飛", "ボール"], 60
    )
    assert [count(entry) for entry in entries[-3:]] == ["2-2-0", "0-0-1", "1-0-1"]


def test_tennis_is_followed_without_enumerating_its_states():
    tennis = load_sport("tennis")
    model = built_in_model(tennis, "en")
    texts = [
        "An ace",
        "fifteen love",
        "Double fault",
        "thirty fifteen",
        "deuce",
        "advantage server",
        "Ace, game",
    ]
    lines, method = [TimedText(text) for text in texts], model.method()
    readings = ([text_reading(method.reader, text)] for text in texts)
    entries, _ = follow_game(model, method, lines, with_gaps(lines, readings))
    assert [entries[n].state["points_1"] for n in (1, 3, 4, 5)] == [1, 2, 3, 4]
    assert entries[-1].state["games_1"] == 1
    assert len(method.space.states) < 5000 < len(tennis.reachable(6000))


def test_a_goal_that_is_talked_of_for_a_minute_counts_once():
    texts = [
        "Eckball für Bayern",
        "Tor für Bayern!",
        "Was für ein Tor",
        "Müller läuft zur Bank",
        "Es steht 1:0",
        "Tor für Bayern, Müller",
    ]
    entries = follow(load_sport("football"), "de", texts, 5)
    assert [event for entry in entries for event in entry.events] == ["corner", "home_goal"]


def test_the_follower_corrects_itself_and_counts_innings(baseball, tickers, play):
    follower = GameTracker(built_in_model(baseball, "ja"))
    events = play(baseball, 150)
    state = baseball.initial
    for event in events:
        state = baseball.apply(state, event)
    for row in tickers.write("radio", events).rows:
        entry = follower.push(TimedText(row.text, 4 * row.start, 4 * row.start + 2))
    assert entry.state.items() >= baseball.describe(state).items()


def test_the_inning_moves_with_a_correction_made_without_hindsight(baseball):
    follower = GameTracker(built_in_model(baseball, "ja"))
    texts = ["投げました、ショートゴロ"] * 5 + [
        "投げました",
        "ノーアウト、バッターは山田",
        "ノーアウトです",
    ] * 2
    for n, text in enumerate(texts):
        entry = follower.push(TimedText(text, 20 * n, 20 * n + 2))
    assert (entry.state["inning"], entry.state["half"]) == (2, "top")


@pytest.mark.parametrize(
    "texts", [[], [""], ["\x02\x04、。", "😀"], ["投げました、ボール、" * 200]]
)
def test_odd_text_gives_one_entry_a_line(baseball, texts):
    assert len(follow(baseball, "ja", texts)) == len(texts)
