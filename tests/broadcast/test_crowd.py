"""Finding speech with a model of the recording's own crowd."""

import tracemalloc

import numpy as np
import pytest
from scipy.stats import multivariate_normal
from support.sounds import RATE

import jikkyo
from jikkyo.broadcast.settings import DetectionSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller, fit_mixture
from jikkyo.broadcast.speech.detection import SpeechDetector
from jikkyo.broadcast.speech.segments import Segmenter
from jikkyo.features.audio import read_audio, resample
from jikkyo.formats.games import read_games
from jikkyo.search.likelihood import GmmScorer
from jikkyo.simulate.crowd import generate_crowd

SECONDS = 60


@pytest.fixture(scope="module")
def model(tiny_work):
    return jikkyo.load_model(tiny_work)


@pytest.fixture(scope="module")
def modeller(model):
    return CrowdModeller(model)


@pytest.fixture(scope="module")
def game(tiny_work):
    return read_games(tiny_work / "simulated/games")["dev"][0]


@pytest.fixture(scope="module")
def samples(game):
    """With shouts and horns as loud as the announcer, which the model has not heard."""
    heard = read_audio(game.audio, end=SECONDS)
    crowd = generate_crowd(20, np.random.default_rng(7))
    return heard + heard.std() * np.resize(crowd, len(heard))


def scores(model, modeller, samples, size, live):
    detector = SpeechDetector(model.front_end.settings.mfcc, modeller, live)
    parts = [detector.push(samples[i : i + size]) for i in range(0, len(samples), size)]
    return np.concatenate([part.speech for part in (*parts, detector.finish())])


def test_a_fitted_mixture_is_nearly_as_likely_as_the_true_one():
    rng, means = np.random.default_rng(0), [(0, 0), (6, -3)]
    seen, unseen = (rng.normal(rng.choice(means, 4000)).astype(np.float32) for _ in range(2))
    true = np.log(np.mean([multivariate_normal(mean).pdf(unseen) for mean in means], axis=0))
    fitted = GmmScorer(fit_mixture(seen)).log_likelihoods(unseen)
    assert fitted.mean() == pytest.approx(true.mean(), abs=0.15)


def test_knowing_the_crowd_leaves_fewer_frames_misjudged(model, modeller, game, samples):
    times = np.arange(0, len(samples) / RATE, 0.01)

    def within(spans):
        return np.any([(span.start <= times) & (times < span.end) for span in spans], axis=0)

    def misjudged(modeller):
        segmenter = Segmenter(model.front_end.settings.mfcc, DetectionSettings(), modeller)
        return np.mean(within(segmenter.segments([samples])) != within(game.rows))

    assert misjudged(modeller) < min(misjudged(None), 0.1)


def speech_frames(model, modeller, samples):
    return scores(model, modeller, samples.astype(np.float32), 10**7, live=False) > 0


def test_digital_silence_around_a_clip_changes_nothing_in_it(model, modeller, samples):
    clip, frames = samples[: 30 * RATE], 30 * 50
    padded = speech_frames(model, modeller, np.pad(clip, 30 * RATE))
    bare = speech_frames(model, modeller, clip)
    assert np.mean(padded[frames : frames + len(bare)] != bare) < 0.05
    assert not padded[: frames - 25].any() and not padded[2 * frames + 25 :].any()


def test_speech_is_still_found_after_the_bandwidth_drops(model, modeller, samples):
    def below(hertz, part):
        return resample(resample(part, RATE, 2 * hertz), 2 * hertz, RATE)

    narrow, half = below(3800, samples), len(samples) // 2
    mixed = np.concatenate([below(6000, samples)[:half], narrow[half:]])
    alone, after = (speech_frames(model, modeller, x)[half // 320 :] for x in (narrow, mixed))
    assert after[alone].mean() > 0.8


@pytest.mark.parametrize("live", [False, True])
def test_the_size_of_the_blocks_does_not_matter(model, modeller, samples, live):
    small, large = (scores(model, modeller, samples, size, live) for size in (2999, 10**7))
    np.testing.assert_allclose(small, large, atol=0.05)


@pytest.mark.parametrize("seconds", [0, 0.01, 1, 30])
def test_silence_of_any_length_scores_low(model, modeller, seconds):
    silence = np.zeros(round(seconds * RATE), np.float32)
    assert (scores(model, modeller, silence, RATE, False) < -3).all()


def test_memory_does_not_grow_with_the_recording(model, modeller, samples):
    detector, peaks = SpeechDetector(model.front_end.settings.mfcc, modeller, False), []
    tracemalloc.start()
    for _ in range(3):
        for block in np.array_split(np.resize(samples, 240 * RATE), 24):
            detector.push(block)
        peaks.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert peaks[2] < 1.05 * peaks[1]
