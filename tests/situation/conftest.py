import random
from pathlib import Path

import pytest

from jikkyo.base.resources import load_script
from jikkyo.situation.model import built_in_model, learn
from jikkyo.situation.settings import SituationSettings
from jikkyo.sport.rules import load_sport


@pytest.fixture(scope="session")
def baseball():
    return load_sport("baseball")


@pytest.fixture(scope="session")
def play():
    """Random events that a sport's rules allow."""

    def events(sport, count, seed=0):
        generator, state, played = random.Random(seed), sport.initial, []
        for _ in range(count):
            allowed = [name for name in sport.coarse_events if sport.allowed(state, name)]
            played += generator.choices(allowed, [sport.events[name].share for name in allowed])
            state = sport.step(state, played[-1])
        return played

    return events


@pytest.fixture(scope="session")
def tickers():
    return load_script(Path(__file__).parents[2] / "benchmarks" / "tickers.py")


@pytest.fixture(scope="session")
def models(baseball, tickers, play):
    games = [tickers.write("radio", play(baseball, 250, seed), seed) for seed in (1, 2)]
    return {
        "built in": built_in_model(baseball, "ja"),
        "best": learn(baseball, games),
        "paper": learn(baseball, games, SituationSettings(method="paper")),
    }
