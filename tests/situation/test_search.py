"""The search against brute force, and on lattices built to need the situation."""

import itertools
import logging
import math
import random
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from jikkyo.formats.games import Game, Row
from jikkyo.kaldi.lattice import empty_lattice, make_lattice
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.live import GameTracker
from jikkyo.situation.model import learn
from jikkyo.situation.passes import choose_emotion, lattice_readings, rescore
from jikkyo.situation.readings import text_reading
from jikkyo.situation.search import MEMORY_BITS, Search, UtteranceReadings
from jikkyo.situation.settings import EXACT, SituationSettings, Weights
from jikkyo.situation.tuning import DevGame, tune

CALLS = "ボール ストライク ファールボール フォアボール 三振 空振り アウト"
PLAIN = f"{CALLS} 投げました 阪神 ワン ツー です"
WORDS = ["<eps>", *PLAIN.split(), "ファール+名詞", "フォア+名詞", "ボール+名詞", "<unk>"]
FULL_COUNT = ["ボール", "ストライク", "ボール", "ストライク", "ボール"]


def sausage(*slots, words=WORDS):
    """Each slot is a word, or maps words to graph costs."""
    slots = [slot if isinstance(slot, dict) else {slot: 0} for slot in slots]
    arcs = [
        (n, n + 1, words.index(word), cost, 0, 30)
        for n, slot in enumerate(slots)
        for word, cost in slot.items()
    ]
    return make_lattice(arcs, [len(slots)])


def game(*lattices):
    return [UtteranceLattices(f"u{n}", 20 * n, 20 * n + 3, each) for n, each in enumerate(lattices)]


def pitches(calls):
    return [sausage("投げました", call) for call in calls]


def random_lattice(generator):
    def arc(source, target):
        word = generator.randrange(len(PLAIN.split()) + 1)
        return (
            source,
            target,
            word,
            3 * generator.random(),
            30 * generator.random(),
            target - source,
        )

    spans = [
        (0, 1),
        (1, 2),
        (2, 3),
        *generator.choices([(0, 1), (1, 2), (2, 3), (0, 2), (1, 3)], k=3),
    ]
    return make_lattice([arc(*span) for span in spans], {3: generator.random()})


def all_paths(lattice, state=0):
    if np.isfinite(lattice.final_graph_cost[state]):
        yield (), float(lattice.final_graph_cost[state])
    for arc in np.flatnonzero(lattice.source == state):
        cost = float(lattice.graph_cost[arc]) + float(lattice.acoustic_cost[arc]) / 12
        word = [WORDS[lattice.word[arc]]] if lattice.word[arc] else []
        for words, rest in all_paths(lattice, lattice.target[arc]):
            yield (*word, *words), cost + rest


def exact(model):
    return model.with_switches(beams=EXACT, adaptation=False)


def from_the_first_pitch(method):
    search = Search(method, EXACT, np.ones((2, 2)))
    trellis = search.trellis
    trellis.codes, trellis.best, trellis.total = trellis.codes[:1], np.zeros(1), np.ones(1)
    trellis.best_cost = 0.0
    trellis.forget()
    return search


@pytest.mark.parametrize("name", ["built in", "best", "paper"])
@pytest.mark.parametrize("seed", range(2))
def test_no_choice_of_paths_beats_the_search(models, name, seed):
    model, generator = exact(models[name]), random.Random(seed)
    method = model.method()
    utterances = game(*(random_lattice(generator) for _ in range(2)))

    def searched(readings):
        search = from_the_first_pitch(method)
        for each in readings:
            search.push(UtteranceReadings(each, 5.0))
        return search

    choices = [list(all_paths(utterance.normal)) for utterance in utterances]
    costs = {}
    for paths in itertools.product(*choices):
        said = tuple(words for words, _ in paths)
        cost = searched([text_reading(method.reader, " ".join(w))] for w in said).trellis.best_cost
        costs[said] = min(costs.get(said, math.inf), cost + sum(c for _, c in paths))

    search = searched(lattice_readings(model, method.reader, u, WORDS) for u in utterances)
    floor = sum(min(cost for _, cost in paths) for paths in choices)
    assert search.trellis.best_cost + floor == pytest.approx(min(costs.values()), abs=1e-4)
    found = tuple(tuple(word[0] for word in each.reading.words) for each in search.decide())
    assert costs[found] == pytest.approx(min(costs.values()), abs=1e-4)


@pytest.mark.parametrize("name", ["best", "paper"])
def test_best_cost_and_confidence_agree_with_every_sequence_of_situations(models, name):
    model = exact(models[name])
    method = model.with_switches(recovery=False).method()
    readings = [text_reading(method.reader, text) for text in ("ボール", "ストライク")]
    room = np.array([np.inf])

    def extend(paths, edges_from):
        for code, cost, states in paths:
            edges = edges_from(np.array([code]))
            yield from ((c, cost + x, states) for c, x in zip(edges.code, edges.cost, strict=True))

    paths = [(0, 0.0, ())]
    search = from_the_first_pitch(method)
    for reading in readings:
        search.push(UtteranceReadings([reading], 5.0))
        paths = list(extend(paths, lambda codes: method.wait(codes, room, 5.0)))
        for n, step in enumerate(method.steps(reading)):
            paths = list(
                extend(
                    paths, lambda c, s=step, n=n: method.expand([s], 0 * c, c, room, 5.0, n == 0)
                )
            )
        paths = [(code, cost, (*states, code >> MEMORY_BITS)) for code, cost, states in paths]

    assert search.trellis.best_cost == pytest.approx(min(cost for _, cost, _ in paths))
    for index, decision in enumerate(search.decide()):
        mass = defaultdict(float)
        for _, cost, states in paths:
            mass[method.space.states[states[index]][:3]] += math.exp(-cost)
        chosen = method.space.states[decision.codes[-1] >> MEMORY_BITS][:3]
        assert decision.confidence == pytest.approx(mass[chosen] / sum(mass.values()), abs=1e-4)


@pytest.mark.parametrize("name", ["built in", "best", "paper"])
def test_a_strikeout_turns_the_walk_before_it_into_a_foul(models, name):
    """The paper's figure 3."""
    unsure = sausage("投げました", {"フォアボール": 0, "ファールボール": 0.5})
    before = [*pitches(["ボール", "空振り", "ボール", "空振り", "ボール"]), unsure]
    heard = rescore(models[name], game(*before, sausage("投げました", "空振り", "三振")), WORDS)
    assert heard[-2].entry.text == "投げましたファールボール"
    assert heard[-1].entry.state["outs"] == 1


def test_the_walk_stands_when_a_new_count_follows(models):
    unsure = sausage("投げました", {"フォアボール": 0.5, "ファールボール": 0})
    after = sausage("投げました", "ストライク", "ワン", "ストライク")
    heard = rescore(models["built in"], game(*pitches(FULL_COUNT), unsure, after), WORDS)
    assert heard[-2].entry.details == ("walk",)


def test_foul_and_strikeout_in_one_utterance_of_foreign_words(models):
    last = sausage({"フォア+名詞": 0, "ファール+名詞": 0.5}, "ボール+名詞", "<unk>", "三振")
    heard = rescore(models["built in"], game(*pitches(FULL_COUNT), last), WORDS)[-1]
    assert heard.entry.text == "ファールボール三振"
    assert heard.entry.events == ("foul", "strike")
    assert [(word.start, word.end) for word in heard.words] == [
        (100, 100.3),
        (100.3, 100.6),
        (100.9, 101.2),
    ]


def test_there_is_no_strikeout_on_the_first_pitch(models):
    lattices = [*pitches(["ボール"]), sausage({"三振": 0, "阪神": 1}, "です"), *pitches(["ボール"])]
    assert rescore(models["built in"], game(*lattices), WORDS)[1].entry.text == "阪神です"


def test_a_million_irrelevant_paths_do_not_hide_the_one_that_matters(models):
    noise = [{"です": 0, "阪神": 0}] * 20
    unsure = sausage("投げました", {"フォアボール": 0, "ファールボール": 1}, *noise)
    heard = rescore(
        models["built in"], game(*pitches(FULL_COUNT), unsure, *pitches(["三振"])), WORDS
    )
    assert heard[-2].entry.events == ("foul",)


@pytest.mark.parametrize("name", ["built in", "paper"])
def test_an_empty_or_broken_lattice_costs_only_its_utterance(models, name, caplog):
    broken = make_lattice([(0, 1, 9999, 0, 0, 5)], [1])
    lattices = [*pitches(["ボール"]), empty_lattice(), broken, *pitches(["ストライク"])]
    with caplog.at_level(logging.WARNING):
        heard = rescore(models[name], game(*lattices), WORDS)
    assert [each.entry.text for each in heard] == [
        "投げましたボール",
        "",
        "",
        "投げましたストライク",
    ]
    assert "u1" in caplog.text and "u2" in caplog.text


def test_words_are_chosen_one_by_one_from_the_two_lattices():
    def lattice(*arcs):
        return make_lattice(
            [(n, n + 1, WORDS.index(w), 0, c, 50) for n, (w, c) in enumerate(arcs)], [5]
        )

    normal = lattice(("ボール", 100), ("です", 100), ("阪神", 160), ("アウト", 160), ("ツー", 160))
    excited = lattice(("ワン", 160), ("です", 100), ("三振", 100), ("アウト", 100), ("ツー", 100))
    (heard,) = choose_emotion(
        [UtteranceLattices("u", 0, 2, normal, excited)], WORDS, Weights(mixing_penalty=1)
    )
    assert heard.entry.text == "ボールです三振アウトツー"
    assert [heard.words[n].emotion for n in (0, 2)] == ["normal", "excited"]
    assert heard.entry.emotion == "excited"


def test_costs_that_sit_on_the_wrong_word_give_no_gain_from_crossing():
    def lattice(first, costs):
        arcs = [
            (n, n + 1, WORDS.index(w), 0, c, 30)
            for n, (w, c) in enumerate(zip((first, "です", "三振"), costs, strict=True))
        ]
        return make_lattice(arcs, [3])

    normal, excited = lattice("ボール", (0, 0, 7300)), lattice("ワン", (7200, 0, 0))
    (heard,) = choose_emotion([UtteranceLattices("u", 0, 1, normal, excited)], WORDS, Weights())
    assert heard.entry.text == "ワンです三振"


def test_the_follower_keeps_no_history(models):
    follower = GameTracker(models["built in"])
    for utterance in game(*pitches(FULL_COUNT)):
        heard = follower.push_lattices(utterance, WORDS)
    assert (heard.entry.state["balls"], heard.entry.state["strikes"]) == (3, 2)
    assert follower._search.trellis.layers == []


SWITCHES = "excited lattices situation_lm pauses hindsight vocabulary classifier cycle recovery"


@pytest.mark.parametrize("switch", [*SWITCHES.split(), "adaptation", "minimum_risk"])
def test_a_plain_game_is_followed_without_any_one_component(baseball, tickers, play, switch):
    games = [tickers.write("radio", play(baseball, 60))]
    model = learn(baseball, games, SituationSettings(**{switch: False}))
    calls = ["ボール", "空振り", "ボール", "空振り", "ボール"]
    lattices = [sausage(word) for call in calls for word in ("投げました", call)]
    state = rescore(model, game(*lattices), WORDS)[-1].entry.state
    assert (state["balls"], state["strikes"]) == (3, 2)


def test_a_keyword_that_most_paths_lack_is_left_out(models):
    rivals = {"ストライク": 0, "です": 0.9, "投げました": 0.3}
    lattice = sausage("阪神", rivals)
    model = models["built in"].with_switches(adaptation=False)
    likeliest = rescore(model.with_switches(minimum_risk=False), game(lattice), WORDS)
    assert likeliest[0].entry.text == "阪神ストライク"
    assert "ストライク" not in rescore(model, game(lattice), WORDS)[0].entry.text


def test_tuning_moves_the_bias_between_the_emotions(models):
    def lattice(cost):
        return make_lattice([(0, 1, WORDS.index("です"), 0, cost, 100)], [1])

    # The excited model fits everything better, and excited speech much better.
    gains = [200, 60, 70, 220, 50, 65]
    utterances = [
        UtteranceLattices(f"u{n}", 5 * n, 5 * n + 1, lattice(900), lattice(900 - gain / 2))
        for n, gain in enumerate(gains)
    ]
    emotions = ["excited" if gain > 100 else "normal" for gain in gains]
    rows = tuple(
        Row(u.start, u.end, "です", (), e) for u, e in zip(utterances, emotions, strict=True)
    )
    dev = DevGame(Game("g", Path("g"), None, rows), utterances, [["です"]] * len(rows))
    model = models["built in"].with_weights(mixing_penalty=50, lm_weight=6)
    assert [each.entry.emotion for each in rescore(model, utterances, WORDS)] != emotions
    tuned = tune(model, [dev], WORDS)
    assert [each.entry.emotion for each in rescore(tuned, utterances, WORDS)] == emotions
