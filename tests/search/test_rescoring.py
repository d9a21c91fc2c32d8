import numpy as np
import pytest
from support.toy_system import (
    language_model,
    path_costs,
    plain_log_likelihoods,
    random_gmms,
)

from jikkyo.search import rescoring
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.likelihood import GmmScorer
from jikkyo.search.paths import best_path, n_best
from jikkyo.search.rescoring import LmRescorer, rescore_acoustics
from jikkyo.search.settings import DecodeSettings


@pytest.fixture(scope="module")
def lattice(toy):
    settings = DecodeSettings(lattice_beam=7, acoustic_scale=0.25)
    return GmmDecoder(toy.model, toy.graph, settings, toy.lang).decode(toy.speech(25))


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_every_path_trades_its_bigram_cost_for_the_new_models(toy, lattice, order):
    model = language_model(order)
    rescorer = LmRescorer(model, toy.lang, toy.model.transitions)
    expected = {
        words: cost - toy.lm_cost(words) + toy.lm_cost(words, model)
        for words, cost in path_costs(lattice, 0.25)
    }
    assert len(expected) > 20
    assert dict(path_costs(rescorer.rescore(lattice), 0.25)) == pytest.approx(expected, abs=0.02)
    few = {path.words: expected[path.words] for path in n_best(lattice, 7, 4)}
    rescored = rescorer.rescore_n_best(lattice, 7, 4)
    assert dict(path_costs(rescored, 0.25)) == pytest.approx(few, abs=0.02)


def test_a_lattice_that_would_grow_too_large_is_pruned_first(toy, monkeypatch):
    settings = DecodeSettings(lattice_beam=9)
    dense = GmmDecoder(toy.model, toy.graph, settings, toy.lang).decode(toy.speech(60))
    rescorer = LmRescorer(language_model(4), toy.lang, toy.model.transitions)
    monkeypatch.setattr(rescoring, "MAX_EXPANDED_ARCS", dense.num_arcs // 2)
    rescored = rescorer.rescore(dense)
    assert rescored.num_arcs <= dense.num_arcs // 2
    assert rescored.num_frames == 60


def test_acoustic_costs_become_those_of_the_other_model(toy, lattice):
    other = random_gmms(np.random.default_rng(5), [3] * toy.tree.num_pdfs)
    rescored = rescore_acoustics(lattice, GmmScorer(other), toy.model.transitions, toy.speech(25))
    scores = plain_log_likelihoods(other, toy.speech(25))
    for path in n_best(rescored, 10, 4):
        pdfs = toy.model.transitions.pdf[path.transition_ids]
        assert path.acoustic_cost == pytest.approx(-scores[np.arange(25), pdfs].sum(), abs=0.01)
    assert (rescored.graph_cost == lattice.graph_cost).all()
    assert best_path(rescored, 4).acoustic_cost != best_path(lattice, 4).acoustic_cost
