import gzip
import itertools
from dataclasses import replace

import numpy as np
import pytest
from acoustic import toy_speech as toy
from scipy.special import logsumexp
from scipy.stats import norm

from jikkyo.acoustic.aligner import NO_PATH, Aligner
from jikkyo.acoustic.alignment import Alignment, transition_ids, visits_of
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.durations import phone_durations
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.statistics import gmm_stats
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.errors import InputError
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.lang import make_lang
from jikkyo.kaldi.model import read_model
from jikkyo.kaldi.symbols import read_symbols
from jikkyo.kaldi.tables import read_matrices
from jikkyo.kaldi.tree import read_tree
from jikkyo.text.lexicon import read_lexicon


def pdf_scores(gmms, features):
    densities = norm.logpdf(features[:, None], gmms.means, np.sqrt(gmms.variances)).sum(axis=2)
    parts = np.split(densities + np.log(gmms.weights), gmms.offsets[1:-1], axis=1)
    return np.column_stack([logsumexp(part, axis=1) for part in parts])


def best_score(system, phones, scores):
    """Full Viterbi through one string of phones, straight from the topology."""
    transitions = system.model.transitions
    log_probs, padded = transitions.scaled_log_probs(), [0, *phones, 0]
    live = {(0, 0): 0.0}
    for frame in scores:
        following = {}
        for (place, state), score in live.items():
            if place == len(phones):
                continue
            hmm = transitions.topology[phones[place]]
            pdf = system.tree.pdf(padded[place : place + 3], hmm[state].pdf_class)
            row = transitions.tuples.tolist().index([phones[place], state, pdf])
            for arc, (target, _) in enumerate(hmm[state].transitions, transitions.first_id[row]):
                key = (place + 1, 0) if target == len(hmm) else (place, target)
                total = score + 0.1 * frame[pdf] + log_probs[arc]
                following[key] = max(following.get(key, -np.inf), total)
        live = following
    return live.get((len(phones), 0), -np.inf)


def test_the_path_is_the_best_over_all_pronunciations_and_silences(triphone):
    features = np.random.default_rng(1).normal(2, 4, (26, toy.DIM)).astype(np.float32)
    words = ("aki", "u")
    aligned, _ = toy.align(triphone, [SpokenUtterance("x", "s", words, features)], beam=1000)
    transitions, scores = triphone.model.transitions, pdf_scores(triphone.model.gmms, features)
    ids = transition_ids(aligned.alignment.utterances()[0], transitions)
    emitted = scores[np.arange(len(ids)), transitions.pdf[ids]].sum()
    pause = [(), (toy.LANG.optional_silence,)]
    first, second = (toy.LANG.pronunciations[word] for word in toy.LANG.encode(words))
    strings = itertools.product(pause, first, pause, second, pause)
    best = max(best_score(triphone, sum(parts, ()), scores) for parts in strings)
    assert 0.1 * emitted + transitions.scaled_log_probs()[ids].sum() == pytest.approx(best, 1e-4)
    assert gmm_stats(aligned).log_likelihood == pytest.approx(emitted, 1e-4)


def test_each_kind_of_bad_utterance_is_left_out_with_its_reason(speech, mono):
    good = speech[0]
    spoilt = good.features.copy()
    spoilt[3] = np.nan
    bad = {
        "too short": replace(good, features=good.features[:5]),
        "0 frames": replace(good, features=good.features[:0]),
        "empty": replace(good, words=()),
        "silent": replace(good, features=np.full_like(good.features, -12)),
        "finite": replace(good, features=spoilt),
        "no spoken word": replace(good, words=("<unk>",)),
        "not in the lexicon": replace(good, words=("what", "ever")),
    }
    named = [replace(each, id=reason) for reason, each in bad.items()]
    aligned, left_out = toy.align(mono, [*named, *speech[:10]])
    assert left_out.keys() == bad.keys()
    assert all(name in reason for name, reason in left_out.items())
    assert gmm_stats(aligned).frames == pytest.approx(sum(len(u.features) for u in speech[:10]))


def test_a_wrong_transcript_is_tried_again_with_the_wider_beam(speech, mono):
    mixed = [replace(speech[0], words=(*speech[0].words, "sushi")), *speech[1:40]]
    assert toy.align(mono, mixed, beam=4, retry_beam=4)[1] == {speech[0].id: NO_PATH}
    assert toy.align(mono, mixed, beam=4, retry_beam=1000)[1] == {}


@pytest.mark.parametrize("engine", ["builtin", "kaldi"])
def test_no_speech_is_lost_to_a_model_that_does_not_fit_the_voice(request, speech, mono, engine):
    if engine == "kaldi":
        request.getfixturevalue("kaldi_env")
    far = [replace(each, features=each.features - 15) for each in speech[:6]]
    assert toy.fit(far, mono, iterations=1, align={"engine": engine}).left_out == {}


def test_an_utterance_with_too_many_tokens_is_left_out(speech, mono, monkeypatch):
    monkeypatch.setattr("jikkyo.acoustic.aligner._MAX_TOKENS", 20)
    assert "too long" in toy.align(mono, speech[:1])[1][speech[0].id]


def test_visits_survive_kaldis_form_and_foreign_ids_are_refused(speech, triphone):
    transitions = triphone.model.transitions
    for visits in toy.align(triphone, speech[:5])[0].alignment.utterances():
        np.testing.assert_equal(visits_of(transition_ids(visits, transitions), transitions), visits)
    with pytest.raises(InputError, match="transition ids"):
        visits_of(np.array([1, transitions.num_ids + 1]), transitions)


def test_durations_and_mora_rate_are_those_spoken(mono):
    speech = toy.utterances(20, 5, frames=(3, 4))  # every phone lasts nine frames
    durations = phone_durations(toy.align(mono, speech)[0])
    phones = [p for each in speech for word in each.words for p in toy.LEXICON[word][0]]
    morae = sum(phone in "aiuN" for phone in phones)
    histogram = durations.histogram(toy.LANG, True)
    assert (histogram.sum(), histogram.argmax()) == (morae, 9)
    assert durations.rate(toy.LANG, False) == pytest.approx(1 / 9, 0.02)
    assert durations.rate(toy.LANG, True) == pytest.approx(morae / len(phones) / 9, 0.02)


def test_kaldis_alignment_of_an4_is_reproduced(shared):
    folder = shared / "kaldi-reference/an4"
    model, tree = read_model(folder / "final.mdl"), read_tree(folder / "tree")
    phones = [phone for phone in read_symbols(folder / "phones.txt") if phone[0] != "#"]
    lang = make_lang(read_lexicon(folder / "lexicon.txt"), phones=phones)
    rows = map(str.split, (shared / "corpora/an4/test/text").read_text().splitlines())
    text, features = (
        {key: tuple(ws) for key, *ws in rows},
        dict(read_matrices(folder / "feats.ark")),
    )
    lines = map(
        str.split, gzip.decompress((folder / "ali.txt.gz").read_bytes()).decode().split("\n")
    )
    kaldi = {line[0]: np.array(line[1:], np.int32) for line in lines if line}
    speech = Speech.join([SpokenUtterance(key, "", text[key], features[key]) for key in kaldi])
    aligner = Aligner(tree, Vocabulary.of(lang, lang.word_ids), AlignSettings(beam=100))
    ours, left_out = aligner.align(model, speech, speech.cepstra)
    theirs = Alignment.join([visits_of(ids, model.transitions) for ids in kaldi.values()])
    assert not left_out
    np.testing.assert_equal(vars(ours), vars(theirs))
