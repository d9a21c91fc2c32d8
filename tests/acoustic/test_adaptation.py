from dataclasses import replace

import numpy as np
import pytest
from acoustic import toy_speech as toy
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax
from scipy.stats import norm

from jikkyo.acoustic.adapt import unsupervised
from jikkyo.acoustic.adapt.map import map_update
from jikkyo.acoustic.adapt.mllr import choose_transforms, mllr, regression_trees
from jikkyo.acoustic.adapt.supervised import adapt, adapt_model, likelihood
from jikkyo.acoustic.alignment import transition_ids
from jikkyo.acoustic.fmllr import estimate_fmllr, fmllr_stats
from jikkyo.acoustic.rowwise import unpack
from jikkyo.acoustic.settings import AdaptSettings, MllrSettings
from jikkyo.acoustic.statistics import GmmStats, gmm_stats
from jikkyo.acoustic.train.lda import mllt_stats
from jikkyo.base.parallel import SerialMapper
from jikkyo.base.sums import sum_by_speaker
from jikkyo.kaldi.model import GmmHmm, Gmms

seeds = st.integers(0, 10_000)


def random_gmms(rng, dim=6):
    means, variances = rng.normal(0, 3, (200, dim)), rng.uniform(0.5, 2, (200, dim))
    return Gmms.from_moments(np.full(200, 0.25), means, variances, np.arange(0, 201, 4))


def exact_stats(counts, means, variances):
    moments = counts[:, None] * np.hstack([means, variances + means**2])
    return GmmStats(counts, moments, np.zeros(1, np.int64), 0.0)


def trees_of(gmms, classes=8):
    return regression_trees(gmms, np.zeros(gmms.num_gaussians, bool), classes)


@given(seeds, st.sampled_from([1, 3, 12, 40]))
def test_mllr_never_lowers_the_likelihood(mono, seed, count):
    aligned, _ = toy.align(mono, toy.utterances(count, seed, voice=toy.random_voice(seed)))
    before, gmms = gmm_stats(aligned), mono.model.gmms
    adapted = mllr(gmms, before, trees_of(gmms), MllrSettings())
    after = gmm_stats(replace(aligned, model=GmmHmm(mono.model.transitions, adapted)))
    assert after.log_likelihood >= before.log_likelihood


@given(seeds)
def test_mllr_recovers_a_planted_transform_for_unseen_gaussians_too(seed):
    rng = np.random.default_rng(seed)
    gmms = random_gmms(rng)
    wanted = gmms.means @ (np.eye(6) + rng.normal(0, 0.2, (6, 6))) + rng.normal(size=6)
    counts = 1e4 * (rng.random(200) < 0.7)
    stats = exact_stats(counts, wanted, gmms.variances)
    adapted = mllr(gmms, stats, trees_of(gmms, 2), MllrSettings())
    np.testing.assert_allclose(adapted.means, wanted, atol=0.01)


def test_each_regression_class_gets_its_own_transform():
    gmms = random_gmms(np.random.default_rng(0))
    side = np.where(np.arange(200) < 100, 1.0, -1.0)[:, None]
    gmms = gmms.with_means(gmms.means + 20 * side)
    wanted = gmms.means * (1 + 0.1 * side)
    stats = exact_stats(np.full(200, 1e4), wanted, gmms.variances)
    one, two = (mllr(gmms, stats, trees_of(gmms, n), MllrSettings()).means for n in (1, 2))
    assert np.abs(two - wanted).max() < 0.01 < 0.3 < np.abs(one - wanted).max()


@pytest.mark.parametrize(
    ("frames", "shape", "entries"),
    [(5000, "full", 36), (900, "block", 12), (300, "diagonal", 6), (50, "bias", 0), (5, None, 0)],
)
def test_transforms_get_simpler_as_the_speech_thins(frames, shape, entries):
    rng = np.random.default_rng(0)
    gmms = random_gmms(rng)
    wanted = gmms.means @ (np.eye(6) + rng.normal(0, 0.2, (6, 6))) + 1
    stats, trees = (
        exact_stats(np.full(200, frames / 200), wanted, gmms.variances),
        trees_of(gmms, 1),
    )
    chosen = [each for _, each in choose_transforms(trees[0], stats.occupancy, MllrSettings())]
    assert chosen == ([shape] if shape else [])
    change = mllr(gmms, stats, trees, MllrSettings()).means - gmms.means
    solved = np.abs(np.linalg.lstsq(np.column_stack([gmms.means, np.ones(200)]), change)[0]) > 1e-5
    assert (solved[:6].sum(), solved[6].all()) == (entries, shape is not None)


@given(seeds)
def test_map_goes_from_the_prior_to_the_ml_estimate(seed):
    rng = np.random.default_rng(seed)
    prior, truth, shares = random_gmms(rng), random_gmms(rng), rng.dirichlet([5] * 4, 50).ravel()
    truth = Gmms.from_moments(shares, truth.means, truth.variances, truth.offsets)
    for frames, wanted in ((0, prior), (1e10, truth)):
        stats = exact_stats(frames * shares, truth.means, truth.variances)
        found = map_update(prior, stats, 10, weights=True, variances=True)
        for part in ("means", "variances", "weights"):
            np.testing.assert_allclose(getattr(found, part), getattr(wanted, part), atol=1e-4)
    halfway = map_update(prior, exact_stats(np.full(200, 10.0), truth.means, truth.variances), 10)
    np.testing.assert_allclose(halfway.means, (prior.means + truth.means) / 2, atol=1e-5)
    np.testing.assert_allclose(halfway.inv_vars, prior.inv_vars, rtol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_fmllr_undoes_a_planted_transform(speech, mono, seed):
    voice, gmms = toy.random_voice(seed, 0.2), mono.model.gmms
    aligned, _ = toy.align(mono, speech)
    distorted = (aligned.speech.cepstra @ voice[:, :-1].T + voice[:, -1]).astype(np.float32)
    aligned = replace(aligned, speech=replace(aligned.speech, cepstra=distorted))
    stats = fmllr_stats(aligned, toy.LANG.silence_phones)
    undone = estimate_fmllr(gmms, stats, 0.01)["one"] @ np.vstack([voice, np.eye(toy.DIM + 1)[-1]])
    np.testing.assert_allclose(undone[:, :-1], np.eye(toy.DIM), atol=0.05)
    cautious = estimate_fmllr(gmms, stats, 1e9)["one"]
    np.testing.assert_allclose(cautious, np.eye(toy.DIM, toy.DIM + 1), atol=1e-3)


def test_transforms_count_every_gaussian_by_its_posterior(speech, mono):
    aligned, gmms = toy.align(mono, speech[:10])[0], mono.model.gmms
    spoken = aligned.without(toy.LANG.silence_phones).weights > 0
    x, pdfs = aligned.features[spoken], aligned.pdfs[spoken]
    densities = norm.logpdf(x[:, None], gmms.means, np.sqrt(gmms.variances)).sum(axis=2)
    own = pdfs[:, None] == gmms.pdf_of_gaussian
    posteriors = softmax(np.where(own, densities + np.log(gmms.weights), -np.inf), axis=1)
    assert posteriors.max(axis=1).mean() < 0.9
    weights = posteriors[:, :, None] / gmms.variances
    extended, residuals = np.column_stack([x, np.ones(len(x))]), x[:, None] - gmms.means

    fmllr = fmllr_stats(aligned, toy.LANG.silence_phones)["one"]
    mllt = mllt_stats(aligned, toy.LANG.silence_phones)
    for found, wanted in (
        (fmllr.linear, np.einsum("tgd,gd,ti->di", weights, gmms.means, extended)),
        (unpack(fmllr.scatter), np.einsum("tgd,ti,tj->dij", weights, extended, extended)),
        (unpack(mllt.scatter), np.einsum("tgd,tgi,tgj->dij", weights, residuals, residuals)),
    ):
        np.testing.assert_allclose(found, wanted, atol=0.005 * np.abs(wanted).max())


@pytest.mark.parametrize("single_speaker", [True, False])
@pytest.mark.parametrize("kind", ["triphone", "sat"])
def test_adaptation_helps_on_new_speech_and_keeps_the_graph(request, kind, single_speaker):
    system, voice = request.getfixturevalue(kind), toy.random_voice(7, 0.15)
    heard, new = (toy.shards(toy.utterances(60, seed, voice=voice)) for seed in (1, 2))
    settings = AdaptSettings(single_speaker=single_speaker)
    adapted = adapt(system, heard, toy.LANG, settings, SerialMapper()).system
    before, after = (likelihood(s, new, toy.LANG, SerialMapper()) for s in (system, adapted))
    assert after > before + (1 if kind == "triphone" else 0)
    assert adapted.tree is system.tree
    assert adapted.model.transitions is system.model.transitions
    assert adapted.speaker_adaptive == (kind == "sat" and not single_speaker)


def test_only_the_minutes_asked_for_are_used(speech, mono):
    settings = AdaptSettings(minutes=0.2)
    frames = adapt(mono, toy.shards(speech, 7), toy.LANG, settings, SerialMapper()).frames
    assert 1200 <= frames < 1200 + max(len(each.features) for each in speech)


def test_a_speakers_statistics_add_up_across_shards(sat):
    speech = toy.utterances(30, 3, voice=toy.random_voice(8))
    aligned, _ = toy.align(sat, speech)
    pairs = zip(speech, aligned.alignment.utterances(), strict=True)
    paths = {each.id: transition_ids(visits, sat.model.transitions) for each, visits in pairs}

    def transforms(*parts):
        stats = (unsupervised.transform_stats(sat, toy.LANG, part, paths) for part in parts)
        return unsupervised.estimate_transforms(sat, sum_by_speaker(stats))

    whole = transforms(speech)
    np.testing.assert_allclose(transforms(speech[:7], speech[7:])["one"], whole["one"], atol=1e-3)
    stats = unsupervised.gaussian_stats(sat, speech, paths, whole)["one"]
    assert stats.log_likelihood > gmm_stats(aligned).log_likelihood
    adapted = sat.with_gmms(adapt_model(sat, toy.LANG, stats, AdaptSettings()).gmms)
    again = unsupervised.gaussian_stats(adapted, speech, paths, whole)["one"]
    assert again.log_likelihood > stats.log_likelihood
