import random

import pytest

from jikkyo.formats.roster import Player
from jikkyo.situation.model import built_in_model
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.rules import load_sport

TENNIS, FOOTBALL = load_sport("tennis"), load_sport("football")
CALLS = ("love", "fifteen", "thirty", "forty")


def umpire(names, seed):
    """Some games of which nothing is said but the calls, and the games after each."""
    generator, state, lines = random.Random(seed), TENNIS.initial, []
    while TENNIS.value(state, "leading_games") < 3:
        before = TENNIS.describe(state)
        state = TENNIS.apply(state, generator.choice(["server_point", "receiver_point"]))
        now = TENNIS.describe(state)
        points = [TENNIS.value(state, f"{who}_points") for who in ("server", "receiver")]
        if points == [0, 0]:
            won = now["games_2"] > before["games_2"]
            call = f"Game, {names[won]}."
        elif 4 in points:
            call = f"Advantage {names[now['points_2'] == 4]}."
        elif points[0] == points[1]:
            call = "Deuce." if points[0] == 3 else f"{CALLS[points[0]]} all."
        else:
            call = f"{CALLS[points[0]]} {CALLS[points[1]]}."
        lines.append((call, now))
    return lines


@pytest.mark.parametrize(
    "roster",
    [
        [],
        [Player("Ann Smith", side="away"), Player("Bea Jones", side="home")],
    ],
)
def test_advantage_goes_to_the_player_who_is_named(roster):
    calls, states = zip(*umpire(("Smith", "Jones"), 44), strict=True)
    assert {"Advantage Smith.", "Advantage Jones."} <= set(calls)
    found = structure(built_in_model(TENNIS, "en"), list(map(TimedText, calls)), roster=roster)
    assert [entry.state for entry in found] == list(states)


def score(language, texts, roster=()):
    """Each line is followed by some idle talk, and then by ten minutes' silence."""
    spoken = [
        (text, n, k) for n, first in enumerate(texts) for k, text in enumerate([first, *"abc"])
    ]
    lines = [TimedText(text, 600 * n + 5 * k, 600 * n + 5 * k + 4) for text, n, k in spoken]
    state = structure(built_in_model(FOOTBALL, language), lines, roster=roster)[-1].state
    return state["home"], state["away"]


def test_a_goal_goes_to_the_side_of_its_team_or_its_scorer():
    roster = [
        Player("Tom Reed", None, "Leeds United", "home"),
        Player("Al Voss", None, "Hull", "away"),
    ]
    texts = ["Goal for Hull!", "Voss shoots, what a goal!", "An own goal by Reed.", "Reed scores!"]
    assert score("en", texts, roster) == (1, 3)
    assert score("de", ["Tor für Hull!", "Eigentor von Voss", "Tor für Hull!"], roster) == (1, 2)


def test_the_talk_tells_which_team_is_at_home(caplog):
    caplog.set_level("INFO", "jikkyo")
    texts = [
        "Welcome to Leeds against Hull.",
        "Goal for Hull!",
        "Goal for Leeds!",
        "Goal for Hull!",
    ]
    assert score("en", texts) == (1, 2)
    assert "Hull away" in caplog.text and "Leeds home" in caplog.text
