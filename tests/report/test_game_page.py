import subprocess
from dataclasses import replace

import numpy as np
import pytest

from jikkyo.broadcast.page import write_game_page
from jikkyo.features.audio import write_audio
from jikkyo.formats.games import Row
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import load_sport

SPORT = load_sport("baseball")
MARKUP = "</script><script>window.ran = 1</script><!-- <b>x</b> --> & =SUM(A1)"
AUDIO = "document.querySelector('audio')"


@pytest.fixture(scope="module")
def entries():
    rows = [
        Row(2, 5, "投げました、ストライク", ("strike",)),
        Row(10, 13, MARKUP),
        Row(20, 24, "ツーボール、ワンストライク", ("ball", "ball")),
        Row(40, 44, "打った、大きい！", ("on_base",), "excited"),
    ]
    first, second, third, fourth = reference_timeline(SPORT, rows)
    return [first, second, replace(third, inferred=("ball",)), replace(fourth, confidence=0.3)]


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("audio") / "試合 #1?.wav"
    write_audio(path, 0.1 * np.sin(np.arange(60 * 8000, dtype=np.float32) / 4), 8000)
    return path


@pytest.fixture
def page(browser, entries, recording, tmp_path):
    write_game_page(tmp_path / "a.html", entries, SPORT, title=MARKUP, audio=recording, duration=60)
    browser.open(tmp_path / "a.html")
    browser.wait(f"{AUDIO}.readyState > 0")
    return browser


def test_clicking_a_line_plays_it_and_the_scoreboard_follows_the_audio(page):
    assert page.run(f"{AUDIO}.duration") == pytest.approx(60, abs=0.2)
    assert page.texts(".variable b")[:3] == ["0", "0", "0"]
    page.click(".line:nth-child(3)")
    page.wait(f"{AUDIO}.currentTime > 20.1")
    assert page.texts(".variable b") == ["2", "1", "0", "1", "top"]
    page.run(f"{AUDIO}.pause(); {AUDIO}.currentTime = 3")
    page.wait("document.querySelector('.line').matches('.now')")
    assert page.texts(".variable b")[:3] == ["0", "1", "0"]
    assert len(page.texts(".lamps .lit")) == 1


def test_clicking_the_chart_seeks_at_any_zoom(page):
    page.click("#chart .excitement")
    assert 41 < page.run(f"{AUDIO}.currentTime") < 50
    assert page.texts("#caption") == ["打った、大きい！"]
    page.fill("#zoom", "120")
    page.click("#chart text.inferred")
    assert 23 < page.run(f"{AUDIO}.currentTime") < 32


def test_search_ignores_kana_and_width_and_doubt_is_marked(page):
    for typed in ("すとらいく", "ｽﾄﾗｲｸ"):
        page.fill("#search", typed)
        assert page.texts(".text") == ["投げました、ストライク", "ツーボール、ワンストライク"]
    page.fill("#search", "on base")
    assert page.texts("#found") == ["1 of 4 lines"]
    page.fill("#search", "")
    page.fill("#filter", "doubtful")
    assert page.texts(".line .tag") == ["ball, inferred", "ball", "on base", "unsure, 30%"]


@pytest.fixture
def inning(browser, tmp_path):
    plays = ["1回表", "1番 山田", "センター前ヒット 1塁", "2番 森本", "ホームラン"]
    plays += [*["ショートゴロ"] * 3, "1回裏", "1番 石井", "ボール", "スリーベース 3塁"]
    lines = [TimedText(text, 20 * n, 20 * n + 3) for n, text in enumerate(plays)]
    entries = structure(built_in_model(SPORT, "ja"), lines)
    write_game_page(tmp_path / "a.html", entries, SPORT, title="inning")
    browser.open(tmp_path / "a.html")
    return browser


def test_the_line_score_the_diamond_and_the_batter_follow_the_game(inning):
    inning.click(".line:nth-child(4)")
    assert inning.texts("#line-score .total") == ["0", "0"]
    assert inning.texts("#field dd") == ["森本", "–"]
    assert inning.run("document.querySelector('#field svg').ariaLabel") == "on base: first"
    inning.click("#scenes li")  # the home run, which gives the lead
    assert inning.texts("#line-score td") == ["2", "2", "0", "0"]
    assert inning.texts("#scenes li b") == ["2–0"]
    assert inning.texts("#headings .state span") == [
        "balls",
        "strikes",
        "outs",
        "bases",
        "away–home",
    ]
    tags = "[...document.querySelectorAll('.line .tag')]"
    colours = f"{tags}.map((tag) => getComputedStyle(tag).backgroundColor)"
    assert len(set(inning.run(colours))) == 3  # balls, outs and hits


def test_the_page_fits_a_phone(inning):
    inning.resize(420, 800)
    try:
        inning.wait("innerWidth === 420")
        assert inning.run("document.documentElement.scrollWidth") <= 420
        right = "(s) => Math.round(document.querySelector(s).getBoundingClientRect().right)"
        heading, cell = inning.run(f"['#headings .state', '.line .state'].map({right})")
        assert heading == cell
    finally:
        inning.resize(1240, 800)


def test_markup_stays_text(page):
    assert page.texts("h1") == [MARKUP] and page.texts(".text")[1] == MARKUP
    assert page.run("window.ran") is None


def test_japanese_is_drawn_with_a_japanese_font(page):
    listed = subprocess.getoutput("fc-list :lang=ja family")
    if not listed or "not found" in listed:
        pytest.skip("needs a Japanese font")
    fonts = page.fonts(".text")
    assert fonts and all(font in listed for font in fonts)


def test_linked_audio_may_have_any_name(browser, entries, recording, tmp_path):
    write_game_page(
        tmp_path / "a.html", entries, SPORT, title="", audio=recording, embed_audio=False
    )
    browser.open(tmp_path / "a.html")
    browser.wait(f"{AUDIO}.duration === 60")
    assert (tmp_path / "a.html").stat().st_size < 30_000


def test_a_page_without_speech_audio_or_times_still_works(browser, entries, tmp_path):
    write_game_page(tmp_path / "a.html", [], SPORT, title="silence")
    browser.open(tmp_path / "a.html")
    assert "No speech" in browser.texts(".notice")[0]
    untimed = [replace(entry, start=None, end=None) for entry in entries]
    write_game_page(tmp_path / "b.html", untimed, None, title="text")
    browser.open(tmp_path / "b.html")
    browser.click(".line:nth-child(3)")
    assert browser.texts(".variable b")[:2] == ["2", "1"]
