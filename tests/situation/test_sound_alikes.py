"""Cues matched by their sound, and the sport told by its words."""

from itertools import product

import numpy as np
import pytest

import jikkyo as api
from jikkyo.neural.tokens import Token
from jikkyo.sport.cues.identification import by_topic, sports_with_cues
from jikkyo.sport.cues.sound_alikes import SoundAlikes
from jikkyo.sport.cues.vocabulary import built_in_vocabulary
from jikkyo.sport.rules import load_sport
from jikkyo.text.phone_search import HEAD_START, TOLERANCE, PhoneIndex
from jikkyo.text.phonetics import SpokenSpan, confusion_costs


def distances(phrase, heard):
    """Each prefix of the phrase against each prefix of what was heard."""
    swaps, gaps = confusion_costs()
    table = np.add.outer(*(np.cumsum([0, *gaps[list(each)]]) for each in (phrase, heard)))
    for (i, a), (j, b) in product(enumerate(phrase), enumerate(heard)):
        ways = table[i, j] + swaps[a, b], table[i, j + 1] + gaps[a], table[i + 1, j] + gaps[b]
        table[i + 1, j + 1] = min(ways)
    return table


@pytest.mark.parametrize("seed", range(3))
def test_the_search_agrees_with_brute_force(seed):
    random = np.random.default_rng(seed)

    def sounds(least, most):
        return tuple(random.choice([0, 1, 2, 30, 40], random.integers(least, most)).tolist())

    phrases = list(dict.fromkeys(sounds(2, 6) for _ in range(40)))
    spans = [SpokenSpan(n, n + 1, (sounds(1, 4), sounds(1, 4))) for n in range(5)]
    expected = {}
    for (number, phrase), start, stop in product(enumerate(phrases), range(5), range(1, 6)):
        for parts in product(*(s.variants for s in spans[start:stop])) if start < stop else ():
            table = distances(phrase, sum(parts, ()))
            assert len(table) == len(phrase) + 1
            is_kept = (table.min(axis=1) <= HEAD_START + TOLERANCE * np.arange(len(table))).all()
            if is_kept and table[-1, -1] <= TOLERANCE * len(phrase):
                key = start, stop, number
                expected[key] = min(table[-1, -1], expected.get(key, np.inf))
    found = {match[:3]: match.distance for match in PhoneIndex(phrases).search(spans)}
    assert len(expected) > 10 and found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("lines", "events", "state"),
    [
        (
            ["初球、ストライク", "2球目、からぶり", "3球目、投げました、見逃し三身", "ワンアウト"],
            ["strike", "strike", "strike"],
            [0, 0, 1],
        ),
        (["初級、投げました、ボール", "ワンボールのストライク"], ["ball"], [1, 0, 0]),
        (
            ["First pitch, in there", "Owen won", "the pitch, he falls it back", "Owen too"],
            ["strike", "foul"],
            [0, 2, 0],
        ),
    ],
)
def test_misspelt_calls_are_followed(lines, events, state):
    entries = api.structure(lines, sport="baseball")
    assert [event for entry in entries for event in entry.events] == events
    assert not any(entry.inferred for entry in entries)
    assert [entries[-1].state[name] for name in ("balls", "strikes", "outs")] == state
    assert [entry.text for entry in entries] == lines


def test_the_guess_is_reported_and_can_be_overridden(jikkyo, tmp_path):
    (tmp_path / "heard.txt").write_text("First pitch\nOwen won\nStill Owen won\n")
    (tmp_path / "typed.txt").write_text("The call to the hall, and they all fall\nBall one\n")
    heard, typed = (
        ["structure", tmp_path / f"{n}.txt", "--sport", "baseball", "--language", "en"]
        for n in ("heard", "typed")
    )
    assert "matched by sound" in jikkyo(*heard).stderr and '"strikes": 1' in jikkyo(*heard).stdout
    assert '"strikes": 0' in jikkyo(*heard, "--no-sound-alikes").stdout
    assert not jikkyo(*typed).stderr


def test_a_recognisers_runner_up_is_a_reading_at_its_cost():
    matcher = SoundAlikes(built_in_vocabulary(load_sport("baseball"), "en"))

    def cost(more):
        tokens = [Token(" chopped", 0, 1, 0.1), Token(" now", 1, 2, 0.9, ((" foul", more),))]
        return next(e.cost for e in matcher.edits("chopped now", tokens) if e.units == ("foul",))

    assert cost(2.0) - cost(0.5) == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("text", "sport"),
    [
        ("The ball is out wide, a high cross, and the keeper calls to the referee", "football"),
        ("The pitcher looks to the dugout, with the bases full", "baseball"),
        ("A second serve, a long rally, and a backhand winner", "tennis"),
        ("The ball is out, and the weather is high and wide", None),
    ],
)
def test_the_sport_is_told_by_its_topic(text, sport):
    found = by_topic([text], sports_with_cues("en"))
    assert (found and found[0].name) == sport
