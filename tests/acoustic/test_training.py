from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from acoustic import toy_speech as toy
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.acoustic.adapt.supervised import likelihood
from jikkyo.acoustic.memory import Memory
from jikkyo.acoustic.settings import TrainSettings
from jikkyo.acoustic.statistics import gmm_stats
from jikkyo.acoustic.train.estimation import maximise
from jikkyo.acoustic.train.viterbi import train
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import SerialMapper
from jikkyo.kaldi.lang import LangSettings, make_lang
from jikkyo.kaldi.model import GmmHmm
from jikkyo.pipeline.jobs import LocalMapper


def test_a_flat_start_finds_the_phones(mono):
    assert toy.frame_accuracy(mono) > 0.95
    assert 55 <= mono.model.gmms.num_gaussians <= 62


@given(st.integers(0, 10_000))
def test_em_never_lowers_the_likelihood(mono, seed):
    aligned, _ = toy.align(mono, toy.utterances(6, seed, voice=toy.random_voice(seed)))
    scores = []
    for _ in range(4):
        stats = gmm_stats(aligned)
        scores.append(stats.log_likelihood / stats.frames)
        gmms = maximise(aligned.model.gmms, stats).gmms()
        aligned = replace(aligned, model=GmmHmm(aligned.model.transitions, gmms))
    assert np.diff(scores).min() > -1e-3
    assert scores[-1] > scores[0]


def test_the_first_split_by_context_is_the_planted_one(speech, mono):
    tree = toy.fit(speech, mono, method="triphone", leaves=26, iterations=1).system.tree
    a, k, s = (toy.LANG.phone_ids[name] for name in "aks")
    assert tree.num_pdfs == 26
    assert tree.pdf((k, a, s), 0) != tree.pdf((s, a, s), 0)
    assert tree.pdf((k, a, s), 1) == tree.pdf((s, a, s), 1) != tree.pdf((s, a, s), 2)


def test_lda_and_mllt_undo_correlated_noise(mono):
    shear = np.eye(toy.DIM, toy.DIM + 1) + 0.5 * np.eye(toy.DIM, toy.DIM + 1, -1)
    speech = toy.utterances(100, voice=shear)
    start = toy.fit(speech, iterations=20).system
    system = toy.fit(speech, start, method="lda_mllt", splice=0, gaussians=40).system
    aligned = toy.align(system, speech)[0].without(toy.LANG.silence_phones)
    gmms, frames = system.model.gmms, aligned.weights > 0
    residuals = aligned.features - gmms.means[gmms.offsets[aligned.pdfs]]
    assert np.abs(np.corrcoef(residuals[frames].T) - np.eye(toy.DIM)).max() < 0.15
    assert toy.frame_accuracy(system, voice=shear) > 0.95


def test_sat_fits_a_new_voice_better(voices, mono, sat):
    plain = toy.fit(voices, mono, method="triphone").system
    stranger = toy.shards(toy.utterances(30, 9, voice=toy.random_voice(9)))
    scores = [likelihood(each, stranger, toy.LANG, SerialMapper()) for each in (plain, sat)]
    assert scores[1] > scores[0] + 0.5
    assert toy.frame_accuracy(sat) > 0.9


def test_word_position_phones_can_follow_plain_ones(speech, mono):
    lang = make_lang(toy.LEXICON, LangSettings(word_position_phones=True))
    system = toy.fit(speech, mono, lang, toy.LANG, method="triphone").system
    assert toy.frame_accuracy(system, lang) > 0.95


def test_bad_utterances_and_unseen_phones_leave_a_finite_model(speech):
    first = speech[0]
    bad = [
        replace(first, id="silent", features=np.zeros_like(first.features)),
        replace(first, id="infinite", features=np.full_like(first.features, np.inf)),
        replace(first, id="short", features=first.features[:3]),
        replace(first, id="clipped", features=first.features.clip(-1, 1) * 9),
        replace(first, id="wrong", words=("unheard", "kasa")),
    ]
    system = None
    for method in ("mono", "triphone", "lda_mllt", "sat"):
        trained = toy.fit([*bad, *speech[:40]], system, method=method, deltas=1, splice=1)
        system = trained.system
        assert {"silent", "infinite", "short"} <= trained.left_out.keys()
        assert np.isfinite(trained.log_likelihood)
        assert np.isfinite(system.model.gmms.gconsts).all()
        assert np.isfinite(system.first_pass.gmms.gconsts).all()


@pytest.mark.parametrize("iterations", [1, 4])
def test_one_utterance_is_enough_to_finish(speech, iterations):
    system = None
    for method in ("mono", "triphone", "lda_mllt", "sat"):
        trained = toy.fit(speech[:1], system, method=method, deltas=2, iterations=iterations)
        system = trained.system
        assert np.isfinite(trained.log_likelihood)


def test_hopeless_input_gets_a_message(speech, mono):
    with pytest.raises(InputError, match="no speech"):
        toy.fit([])
    with pytest.raises(InputError, match=r"none of the 3 .* empty"):
        toy.fit([replace(each, words=()) for each in speech[:3]])
    with pytest.raises(InputError, match="start from"):
        toy.fit(speech, method="sat")
    with pytest.raises(InputError, match="phones"):
        toy.fit(speech, mono, make_lang(toy.LEXICON), method="triphone")
    with pytest.raises(InputError, match="3 cepstra"):
        toy.fit([replace(u, features=u.features[:, :3]) for u in speech], mono, method="triphone")


def test_a_dominant_speaker_can_be_weighed_down(speech, mono):
    shifted = np.eye(toy.DIM, toy.DIM + 1)
    shifted[2, -1] = 1
    mixed = [*toy.utterances(200, 1, "loud", voice=shifted), *speech[:20]]
    minutes = sum(len(each.features) for each in speech[:20]) / 6000
    systems = [toy.fit(mixed, mono, gaussians=1, speaker_minutes=m).system for m in (None, minutes)]
    change = systems[0].model.gmms.means - systems[1].model.gmms.means
    assert np.median(change[:, 2]) == pytest.approx(10 / 11 - 1 / 2, abs=0.1)


def test_jobs_and_their_memory_change_nothing(voices, mono, monkeypatch):
    settings = TrainSettings(method="sat", gaussians=60, iterations=4, leaves=30)

    def run(mapper):
        system = train(toy.shards(voices, 5), toy.LANG, settings, mapper, mono).system
        return vars(system.model.gmms), vars(system.unadapted), system.model.transitions.log_probs

    expected = run(SerialMapper())
    with LocalMapper(2) as mapper:
        np.testing.assert_equal(run(mapper), expected)
    monkeypatch.setattr("jikkyo.acoustic.memory.JOB_MEMORY._budget", 0)
    np.testing.assert_equal(run(SerialMapper()), expected)


def test_a_pass_reloads_only_what_does_not_fit():
    memory, made = Memory(200), []

    def load(owner):
        made.append(owner)
        return np.zeros(100, np.uint8)

    def loaded(owners, version=0):
        made.clear()
        for owner in owners:
            memory.get("speech", owner, version, partial(load, owner))
        return "".join(made)

    assert loaded("abccdd") == "abcd"
    assert loaded("abccdd") == "cd"
    assert loaded("abcd", version=1) == "abcd"
    assert loaded("abcd", version=1) == "cd"
    memory.turn_to("another corpus")
    assert loaded("cdcd", version=1) == "cd"


def test_a_shard_whose_contents_changed_is_loaded_again(speech, mono):
    class Shard:
        def __init__(self, utterances):
            self.utterances = utterances

        def load(self):
            return self.utterances

    shard = Shard(speech[:5])
    before = likelihood(mono, [shard], toy.LANG, SerialMapper())
    shard.utterances = [replace(each, features=each.features + 1) for each in speech[:5]]
    assert likelihood(mono, [shard], toy.LANG, SerialMapper()) < before - 1
