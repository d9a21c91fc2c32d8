import itertools
from dataclasses import replace

import kaldi_decoder
import kaldifst
import numpy as np
import pytest
from support.toy_system import path_costs, plain_log_likelihoods, toy_system

from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import make_fst, write_fst
from jikkyo.kaldi.lattice import make_lattice
from jikkyo.kaldi.lattice_formats import format_binary
from jikkyo.search import trellis
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.decodable import MatrixDecodable
from jikkyo.search.decoder import LatticeDecoder
from jikkyo.search.paths import best_path, n_best
from jikkyo.search.settings import DecodeSettings
from jikkyo.search.word_alignment import WordAligner

SCALE = 0.25
WIDE = DecodeSettings(beam=1000, lattice_beam=6, acoustic_scale=SCALE)


def total(path):
    return path.graph_cost + SCALE * path.acoustic_cost


@pytest.mark.parametrize(
    ("topology", "options"),
    [
        ("three-state", {"context": (1, 0)}),
        ("three-state", {"context": (2, 1)}),
        ("skips", {"context": (5, 2)}),
        ("skips", {}),
        ("skips", {"positions": True}),
        ("paired", {}),
    ],
)
def test_lattice_holds_each_word_sequence_in_the_beam_once_at_its_best_cost(topology, options):
    toy = toy_system(topology, **options)
    features = toy.speech(11, seed=2)
    scores = SCALE * plain_log_likelihoods(toy.model.gmms, features)
    vocabulary = toy.lang.encode(["a", "ah", "aka", "ki"])
    sequences = [s for n in range(4) for s in itertools.product(vocabulary, repeat=n)]
    exact = {words: toy.cost(words, scores) for words in sequences}
    for lang in (None, toy.lang):
        paths = path_costs(GmmDecoder(toy.model, toy.graph, WIDE, lang).decode(features), SCALE)
        found = dict(paths)
        assert len(found) == len(paths) > 2
        limit = min(found.values()) + WIDE.lattice_beam - 0.02
        for words, cost in exact.items():
            if cost < limit:
                assert found[words] == pytest.approx(cost, abs=0.02)
            else:
                assert found.get(words, np.inf) >= cost - 0.02


@pytest.mark.parametrize("options", [{}, {"positions": True}, {"topology": "paired"}])
def test_each_aligned_arc_is_one_pronunciation_with_its_own_acoustic_cost(options):
    toy = toy_system(**options)
    features = toy.speech(60)
    lattice = GmmDecoder(toy.model, toy.graph, WIDE, toy.lang).decode(features)
    scores, transitions = plain_log_likelihoods(toy.model.gmms, features), toy.model.transitions
    spellings = {**toy.lang.pronunciations, 0: [(toy.lang.optional_silence,)]}
    assert lattice.num_frames == 60
    for arc, start in enumerate(lattice.state_times()[lattice.source]):
        ids = lattice.arc_ids(arc)
        assert (
            tuple(transitions.phone[ids[transitions.is_final[ids]]]) in spellings[lattice.word[arc]]
        )
        assert not transitions.is_self_loop[ids[0]]
        cost = -scores[start + np.arange(len(ids)), transitions.pdf[ids]].sum()
        assert lattice.acoustic_cost[arc] == pytest.approx(cost, abs=0.01)


def test_best_path_agrees_with_kaldi_decoder(toy, tmp_path):
    features = toy.speech(150)
    write_fst(toy.graph, tmp_path / "HCLG.fst")
    graph = kaldifst.StdVectorFst.read(str(tmp_path / "HCLG.fst"))
    by_id = plain_log_likelihoods(toy.model.gmms, features)[:, toy.model.transitions.pdf[1:]]
    peer = kaldi_decoder.SimpleDecoder(graph, 1000)
    peer.decode(kaldi_decoder.DecodableCtc(np.ascontiguousarray(SCALE * by_id, np.float32)))
    _, ids, words, weight = kaldifst.get_linear_symbol_sequence(peer.get_best_path()[1])
    ours = best_path(GmmDecoder(toy.model, toy.graph, WIDE).decode(features), 1 / SCALE)
    assert (list(ours.words), ours.transition_ids.tolist()) == (words, ids)
    assert total(ours) == pytest.approx(weight.value1 + weight.value2, abs=0.01)


@pytest.mark.parametrize("block", [7, 32, 99])
def test_a_long_utterance_is_searched_in_blocks_with_the_same_result(toy, monkeypatch, block):
    def decode():
        return n_best(
            GmmDecoder(toy.model, toy.graph, WIDE, toy.lang).decode(features), 20, 1 / SCALE
        )

    features = toy.speech(100)
    whole = decode()
    monkeypatch.setattr(trellis, "BLOCK_FRAMES", block)
    assert [total(path) for path in decode()] == pytest.approx([total(p) for p in whole], abs=0.01)


def test_buffers_grow_as_needed(toy, monkeypatch):
    features = toy.speech(80)
    roomy = GmmDecoder(toy.model, toy.graph, WIDE).decode(features)
    monkeypatch.setattr(trellis, "FIRST_ROOM", 8)
    assert format_binary(GmmDecoder(toy.model, toy.graph, WIDE).decode(features)) == format_binary(
        roomy
    )


def test_an_utterance_leaves_nothing_behind_in_the_decoder(toy):
    decoder = GmmDecoder(
        toy.model, toy.graph, DecodeSettings(max_active=20, min_active=5), toy.lang
    )
    first = format_binary(decoder.decode(toy.speech(40)))
    decoder.decode(toy.speech(90, seed=1))
    assert format_binary(decoder.decode(toy.speech(40))) == first


def test_min_active_rescues_a_beam_that_is_too_narrow(toy):
    def cost(**settings):
        decoder = GmmDecoder(toy.model, toy.graph, DecodeSettings(acoustic_scale=SCALE, **settings))
        return total(best_path(decoder.decode(toy.speech(200)), 1 / SCALE))

    exact = cost(beam=1000)
    assert cost(beam=0.5, min_active=0) > exact + 1
    assert cost(beam=1000, min_active=0, max_active=3) > exact + 1
    assert cost(beam=0.5, min_active=100) == pytest.approx(exact, abs=0.01)


def test_a_dense_lattice_is_cut_down_around_the_best_path(toy):
    features, dense = toy.speech(300), WIDE.model_copy(update={"lattice_beam": 7})
    full = GmmDecoder(toy.model, toy.graph, dense).decode(features)
    capped = dense.model_copy(update={"max_arcs_per_frame": 1})
    small = GmmDecoder(toy.model, toy.graph, capped).decode(features)
    assert small.num_arcs <= 2 * 300 < full.num_arcs
    assert best_path(small, 1 / SCALE).words == best_path(full, 1 / SCALE).words


@pytest.mark.parametrize("frames", range(4))
def test_speech_too_short_for_any_word_still_covers_its_frames(frames, caplog):
    toy = toy_system("three-state")
    lattice = GmmDecoder(toy.model, toy.graph, WIDE, toy.lang).decode(toy.speech(frames))
    assert (lattice.is_empty, lattice.num_frames) == (frames == 0, frames)
    assert "does not fit" not in caplog.text


def test_a_graph_that_ends_before_the_speech_gives_what_it_could_read(toy):
    graph = make_fst([0, 1], [1, 2], [1, 1], [3, 0], [0, 0], [np.inf, np.inf, 0])
    lattice = GmmDecoder(toy.model, graph).decode(toy.speech(9))
    assert (best_path(lattice, 10).words, lattice.num_frames) == ((3,), 2)


@pytest.mark.parametrize("labels_first", [True, False])
def test_words_are_aligned_however_far_their_labels_are_from_their_frames(toy, labels_first):
    path = best_path(GmmDecoder(toy.model, toy.graph, WIDE, toy.lang).decode(toy.speech(40)), 4)
    labels, frames = [(word, []) for word in path.words], [(0, path.transition_ids)]
    chain = labels + frames if labels_first else frames + labels
    arcs = [(n, n + 1, word, 0, 0, ids) for n, (word, ids) in enumerate(chain)]
    aligned = WordAligner(toy.lang, toy.model.transitions).align(make_lattice(arcs, [len(arcs)]))
    found = best_path(aligned, 4)
    assert (found.words, found.starts, found.ends) == (path.words, path.starts, path.ends)


def test_a_lattice_that_does_not_fit_the_lexicon_is_kept_with_a_warning(toy, caplog):
    lattice = GmmDecoder(toy.model, toy.graph, WIDE).decode(toy.speech(30))
    unheard = np.int32(toy.lang.word_ids["unheard"])
    wrong = replace(lattice, word=np.where(lattice.word > 0, unheard, lattice.word))
    assert WordAligner(toy.lang, toy.model.transitions).align(wrong) is wrong
    assert "does not fit the lexicon" in caplog.text


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (make_fst([0], [0], [10**6], [0], [0], [0]), "built for this model"),
        (make_fst([0, 1], [1, 0], [0, 0], [0, 0], [0, 0], [0, 0]), "cycle"),
        (make_fst([], [], [], [], [], [], start=-1), "empty"),
    ],
)
def test_a_graph_that_cannot_be_searched_is_refused(toy, graph, message):
    with pytest.raises(InputError, match=message):
        GmmDecoder(toy.model, graph)


@pytest.mark.parametrize("block", [32, 3072])
def test_any_matrix_of_log_likelihoods_decodes_as_brute_force_does(toy, monkeypatch, block):
    monkeypatch.setattr(trellis, "BLOCK_FRAMES", block)
    pdfs = toy.model.transitions.num_pdfs
    scores = -np.random.default_rng(0).exponential(8, (40, pdfs)).astype(np.float32)
    decoder = LatticeDecoder(toy.model.transitions, toy.graph, WIDE, toy.lang)
    paths = path_costs(decoder.decode(MatrixDecodable(pdfs), scores), SCALE)
    words, cost = min(paths, key=lambda pair: pair[1])
    assert cost == pytest.approx(toy.cost(words, SCALE * scores), abs=0.02)
    with pytest.raises(InputError, match="pdfs"):
        decoder.decode(MatrixDecodable(pdfs - 1), scores[:, 1:])
