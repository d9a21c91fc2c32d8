"""The timed model: its sums against brute force, and games of which little is called."""

import json
import logging
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import jikkyo as api
from jikkyo.base.errors import InputError
from jikkyo.formats.games import Game, Row
from jikkyo.formats.roster import Player
from jikkyo.situation.entries import TimedText
from jikkyo.situation.model import built_in_model, learn, load_model, save_model
from jikkyo.situation.passes import structure
from jikkyo.situation.settings import SituationSettings
from jikkyo.situation.timed.clock import read_clock
from jikkyo.situation.timed.graph import graph_for
from jikkyo.situation.timed.mentions import clock_mentions, find_mentions
from jikkyo.situation.timed.sweeps import ENTER, HOLD, LEAVE, TAIL, Network, sweep
from jikkyo.situation.timed.weights import Layout
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import parse_sport

NAMES = {
    "away": "Abernathy Buchanan Castellano Dombrowski Esposito Fitzgerald Gallagher Hudson Ibarra",
    "home": "Jablonski Kowalczyk Lindqvist Montgomery Nakagawa Oppenheim Pemberton Quinn Rasmus",
}
ROSTER = [
    Player(name, side=side, order=place)
    for side, names in NAMES.items()
    for place, name in enumerate(names.split(), 1)
]
IDLE = (
    "you know the pitcher and the catcher have talked about this lineup all week long in the dugout"
)


def television(sport, events, seed=0, call=None):
    """Half-minute chunks that name each batter, give some counts, and stop for the breaks."""
    generator, state, now, turns, said, tagged = (
        random.Random(seed),
        sport.initial,
        240.0,
        [0, 0],
        [],
        [],
    )
    numbers, breaks = ("oh", "one", "two", "three"), []
    for event in events:
        side = sport.scoreboard.side("batter", state)
        if sport.value(state, "new_turn"):
            said.append((now - 8, f"here's {ROSTER[9 * side + turns[side] % 9].name}"))
        state = sport.apply(state, event)
        tagged.append((now, event))
        balls, strikes = (numbers[sport.value(state, name)] for name in ("balls", "strikes"))
        if call and event in call:
            said.append((now + 1, call[event]))
        if sport.scoreboard.ends_turn("batter", event, state):
            turns[side], now = turns[side] + 1, now + 20
        elif generator.random() < 0.4:
            said.append((now + 3, f"{balls} and {strikes}"))
        if sport.value(state, "at_break"):
            breaks.append(now)
            now += 170
        now += generator.uniform(19, 27)
    rows = []
    for start in range(0, int(now) + 30, 30):
        if not any(each <= start < each + 130 for each in breaks):
            slots = [generator.choices(IDLE.split(), k=3) for _ in range(15)]
            for time, text in said:
                if start <= time < start + 30:
                    slots[int(time - start) // 2] = text.split()
            inside = tuple(event for time, event in tagged if start <= time < start + 30)
            rows.append(Row(start, start + 30, " ".join(w for slot in slots for w in slot), inside))
    return Game(f"g{seed}", Path("g"), None, tuple(rows))


def lines_of(game):
    return [TimedText(row.text, row.start, row.end) for row in game.rows]


def accuracy(sport, game, entries, *names):
    pairs = [
        (a, b)
        for a, b in zip(reference_timeline(sport, game.rows), entries, strict=True)
        if a.events
    ]
    return np.mean([all(a.state[name] == b.state[name] for name in names) for a, b in pairs])


@pytest.fixture(scope="module")
def game(baseball, play):
    return television(baseball, play(baseball, 90))


@pytest.mark.parametrize("seed", range(3))
def test_the_sweep_agrees_with_every_path_summed(seed):
    generator, ticks, bins = np.random.default_rng(seed), 5, 3
    network = Network(
        *(np.array(each, np.int32) for each in ([0, 2, 3, 5], [1, 2, 2, 0, 2], [0, 1, 2, 3, 1])),
        np.array([[0, 3], [1, 3], [2, 4]], np.int32),
        np.array([[0, 9], [1, 4], [0, 9]], np.int32),
    )
    potentials = generator.uniform(0.5, 2, (ticks, 3, 5)).astype(np.float32)
    moves, durations = generator.uniform(0.2, 1, 4), generator.uniform(0.2, 1, (3, bins))
    start, end = np.array([0.7, 0.3, 0]), generator.uniform(0.5, 1, 3)

    def paths(tick, node, left, weight, used):
        if tick == ticks:
            yield weight * end[node], used
            return
        ways = [(node, left - 1, 1 - TAIL * (left == bins - 1), [])] if left else []
        ways += [(node, left, TAIL, [])] if left == bins - 1 else []
        for edge in range(network.first[node], network.first[node + 1]) if not left else ():
            to = network.target[edge]
            for stay in range(bins) if tick in range(*network.window[to]) else ():
                uses = [(1, network.move[edge]), (2, (to, stay))]
                uses += [(0, (tick, LEAVE, column)) for column in network.columns[node]]
                uses += [(0, (tick, ENTER, column)) for column in network.columns[to]]
                ways.append((to, stay, 1.0, uses))
        for to, stay, chance, uses in ways:
            uses = uses + [(0, (tick, HOLD, column)) for column in network.columns[to]]
            factor = np.prod([(potentials, moves, durations)[table][at] for table, at in uses])
            yield from paths(tick + 1, to, stay, weight * chance * factor, used + uses)

    every = [
        p for n in (0, 1) for left in range(bins) for p in paths(0, n, left, start[n] / bins, [])
    ]
    total = sum(weight for weight, _ in every)
    expected = [np.zeros(each.shape) for each in (potentials, moves, durations)]
    for weight, used in every:
        for table, at in used:
            expected[table][at] += weight / total
    swept, counts = sweep(network, potentials, moves, durations, start, end, np.zeros(ticks))
    assert swept.log_total == pytest.approx(np.log(total), abs=1e-4)
    for found, wanted in zip(counts, expected, strict=True):
        assert found == pytest.approx(wanted, abs=1e-4)


def test_the_gradient_is_the_slope_of_the_log_total(baseball, game):
    graph, clock = graph_for(baseball, []), read_clock(lines_of(game)[6:16], 25)
    mentions = [*find_mentions(baseball, "en", clock, ROSTER), *clock_mentions(clock)]
    layout = Layout(graph, (each.evidence for each in mentions))
    placed, ticks, start = layout.place(mentions), range(5, 45), graph.openings(0.5)
    vector, step = np.random.default_rng(0).normal(0, 0.02, (2, len(layout.penalties)))

    def swept(point):
        weights = layout.potentials(point, placed, ticks)
        return sweep(graph.network, *weights, start, np.ones(len(start)), np.zeros(len(ticks)))

    rise = swept(vector + step / 20)[0].log_total - swept(vector - step / 20)[0].log_total
    assert layout.gradient(swept(vector)[1], placed, ticks) @ step == pytest.approx(
        10 * rise, rel=0.02
    )


def test_a_game_with_no_calls_is_followed_by_its_names_counts_and_breaks(baseball, game, caplog):
    with caplog.at_level(logging.INFO):
        entries = structure(built_in_model(baseball, "en"), lines_of(game), roster=ROSTER)
    assert "by the clock" in caplog.text
    assert [entry.text for entry in entries] == [row.text for row in game.rows]
    assert accuracy(baseball, game, entries, "inning", "half") > 0.85
    assert accuracy(baseball, game, entries, "balls", "strikes") > 0.5
    assert sum(len(e.inferred) for e in entries) > 0.8 * sum(len(e.events) for e in entries)
    state = baseball.initial
    for entry in entries:
        for event in entry.events:
            state = baseball.apply(state, event)
        assert all(entry.state[name] == baseball.value(state, name) for name in baseball.scored)


@pytest.mark.parametrize(
    "spans",
    [
        lambda n: (None, None),
        lambda n: (30.0 * n, 30.0 * n),
        lambda n: (30.0 * (n % 7), 30.0 * (n % 7) + 45),
        lambda n: (30.0 * n + 1e7 * (n > 9), 30.0 * n + 30 + 1e7 * (n > 9)),
        lambda n: (5.0, 5.0),
    ],
    ids=["none", "instants", "overlapping and falling back", "a vast gap", "all alike"],
)
def test_odd_times_give_one_entry_a_row(baseball, game, spans):
    texts = ["", *(row.text for row in game.rows[5:25]), "…"]
    lines = [TimedText(text, *spans(n)) for n, text in enumerate(texts)]
    entries = structure(built_in_model(baseball, "en").with_switches(timed=True), lines)
    assert [(e.text, e.start, e.end) for e in entries] == [(e.text, e.start, e.end) for e in lines]
    assert all(0 <= entry.confidence <= 1 for entry in entries)


def test_learning_finds_an_announcers_own_words(baseball, play, tmp_path):
    call = {
        "ball": "nope",
        "strike": "yessir",
        "foul": "souvenir",
        "out": "seeya",
        "on_base": "knock",
    }
    *train, test = (television(baseball, play(baseball, 110, n), n, call) for n in range(3))
    save_model(learn(baseball, train, SituationSettings(timed=True)), tmp_path / "model.json")
    assert "word souvenir" in load_model(tmp_path / "model.json").parameters.timed.features
    before, after = (
        accuracy(baseball, test, structure(model, lines_of(test)), *baseball.scored)
        for model in (built_in_model(baseball, "en"), load_model(tmp_path / "model.json"))
    )
    assert after > before + 0.1


def test_a_model_of_the_first_version_opens(models, tmp_path):
    save_model(models["best"], tmp_path / "model.json")
    stored = json.loads((tmp_path / "model.json").read_bytes()) | {"version": 1}
    del stored["best"]["timed"], stored["settings"]["timed"], stored["settings"]["stream"]
    (tmp_path / "model.json").write_text(json.dumps(stored))
    assert load_model(tmp_path / "model.json").parameters == models["best"].parameters


def test_timing_without_weights_is_refused():
    with pytest.raises(InputError, match="no timed weights for baseball in 'ja'"):
        api.structure(["投げました、ストライク"], sport="baseball", timed=True)


def test_a_mistake_in_the_pace_is_reported_at_its_line(baseball):
    source = baseball.source.replace("traffic: {walk:", "traffic: {wlak:")
    with pytest.raises(InputError, match="walk") as caught:
        parse_sport(source)
    assert "wlak" in source.splitlines()[caught.value.line - 1]


def test_radio_is_followed_by_its_calls(baseball, game, caplog):
    rows = [replace(row, text=f"the pitch, ball one. {IDLE}") for row in game.rows]
    with caplog.at_level(logging.INFO):
        structure(built_in_model(baseball, "en"), lines_of(replace(game, rows=rows)))
    assert "by the clock" not in caplog.text
