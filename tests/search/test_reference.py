"""Against files that Kaldi wrote."""

import numpy as np
import pytest

from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.kaldi.tables import read_matrices
from jikkyo.kaldi.tree import read_tree
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.grammar import read_grammar
from jikkyo.search.graph import build_graph
from jikkyo.search.likelihood import GmmScorer
from jikkyo.search.paths import best_path, n_best, oracle_errors
from jikkyo.search.word_alignment import WordAligner

KALDI_ORACLE_ERRORS = 27


def total(path, weight=12):
    return path.graph_cost + path.acoustic_cost / weight


def tied_for_best(lattice, weight):
    """O and OH sound alike and are equally likely, so Kaldi's rounding chooses between them."""
    paths = n_best(lattice, 8, weight)
    return [p.words for p in paths if total(p, weight) < total(paths[0], weight) + 1e-4]


def test_log_likelihoods_agree_to_rounding(an4):
    ((key, expected),) = read_matrices(an4.folder / "loglikes-1.ark")
    ours = GmmScorer(an4.model.gmms).log_likelihoods(an4.features[key])
    np.testing.assert_allclose(ours, expected, rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize("name", ["lat.gz", "lat.noncompact.gz", "lat.txt.gz"])
def test_each_lattice_form_gives_kaldis_best_paths_and_oracle(an4, name):
    lattices = dict(read_lattices(an4.folder / name))
    for weight, expected in an4.best.items():
        differing = [
            k for k, each in lattices.items() if best_path(each, weight).words != expected[k]
        ]
        assert len(differing) <= (name == "lat.txt.gz")  # its costs are rounded to seven digits
        assert all(expected[key] in tied_for_best(lattices[key], weight) for key in differing)
    errors = sum(oracle_errors(lattices[key], words) for key, words in an4.text.items())
    assert errors == KALDI_ORACLE_ERRORS


def test_our_lattices_have_kaldis_words_and_oracle(an4):
    decoder = GmmDecoder(an4.model, an4.graph)
    lattices = {key: decoder.decode(features) for key, features in an4.features.items()}
    assert all(words in tied_for_best(lattices[key], 12) for key, words in an4.best[12].items())
    errors = sum(oracle_errors(lattices[key], words) for key, words in an4.text.items())
    assert abs(errors - KALDI_ORACLE_ERRORS) <= 2  # 0.3% of 773 words


def test_our_graph_gives_the_costs_of_kaldis(an4):
    grammar, tree = read_grammar(an4.arpa, an4.lang), read_tree(an4.folder / "tree")
    graph = build_graph(an4.lang, grammar, tree, an4.model.transitions)
    assert graph.num_arcs < 1.1 * an4.graph.num_arcs
    decoder = GmmDecoder(an4.model, graph, lang=an4.lang)
    for key, theirs in list(read_lattices(an4.folder / "lat.gz"))[::5]:
        ours = decoder.decode(an4.features[key])
        assert total(best_path(ours, 12)) == pytest.approx(total(best_path(theirs, 12)), abs=0.02)


@pytest.mark.parametrize("name", ["lat.gz", "lat.noncompact.gz"])
def test_aligning_kaldis_lattices_keeps_paths_and_finds_words(an4, name):
    transitions = an4.model.transitions
    aligner = WordAligner(an4.lang, transitions)
    for _, lattice in list(read_lattices(an4.folder / name))[::3]:
        aligned = aligner.align(lattice)
        before, after = ([total(p) for p in n_best(each, 4, 12)] for each in (lattice, aligned))
        assert after == pytest.approx(before, abs=0.01)
        path = best_path(aligned, 12)
        for word, start, end in zip(path.words, path.starts, path.ends, strict=True):
            ids = path.transition_ids[start:end]
            phones = tuple(transitions.phone[ids[transitions.is_final[ids]]])
            assert phones in an4.lang.pronunciations[word]
