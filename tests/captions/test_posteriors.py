import numpy as np
import pytest
from scipy.special import logsumexp
from support.toy_system import random_features, toy_system

from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.system import System
from jikkyo.captions.configurations import Pair, basic, parallel, series
from jikkyo.captions.network import JUNCTION, Builder
from jikkyo.captions.phone_models import PhoneModels
from jikkyo.captions.phrases import Phrase
from jikkyo.captions.posteriors import peaks
from jikkyo.recognition.gmm import GmmModel


def toy_sounds(scale=0.3, **options):
    toy = toy_system(**options)
    return PhoneModels(
        GmmModel(System(toy.model, toy.tree, toy.lang.phones, FeatureTransform.deltas(3, 0)), 0.01),
        scale,
    )


def phrase(*spellings):
    return Phrase("", tuple((tuple(spelling),) for spelling in spellings))


def every_path(spotter, scores):
    """Each complete path's log weight, with the (junction, frame) pairs that it passes."""
    network, frames = spotter.network, scores.shape[1]
    leaving = [[] for _ in network.rows]
    for target in range(len(network.rows)):
        for arc in range(*network.first_arc[target : target + 2]):
            leaving[network.sources[arc]].append((target, network.weights[arc]))
    needs = {spotter.last: 0}  # the fewest frames from each state to the end, to cut dead ends
    for state in [*range(len(leaving))][::-1] * 5:
        onward = (
            needs.get(to, np.inf) + (network.rows[to, 0] != JUNCTION) for to, _ in leaving[state]
        )
        needs[state] = min(needs.get(state, np.inf), min(onward, default=np.inf))
    emissions = scores[network.rows].max(axis=1).tolist()
    pending = [(0, 0, 0.0, ((0, 0),))]
    while pending:
        state, frame, weight, passed = pending.pop()
        if (state, frame) == (spotter.last, frames):
            yield weight, passed
        for target, arc in leaving[state]:
            if network.rows[target, 0] == JUNCTION:
                pending.append((target, frame, weight + arc, (*passed, (target, frame))))
            elif frame + needs[target] < frames:
                emitted = emissions[target][frame]
                pending.append((target, frame + 1, weight + arc + emitted, passed))


PAIR, OTHER = Pair((phrase("a"),), (phrase("i"),)), Pair((phrase("i"),), (phrase("a"),))
FRAMES = {"basic": 13, "parallel": 13, "series": 15}  # these need room for four phones
CONFIGURATIONS = {
    "basic": lambda phone_models: basic(phone_models, PAIR),
    "parallel": lambda phone_models: parallel(phone_models, [PAIR, OTHER]),
    "series": lambda phone_models: series(phone_models, [PAIR, OTHER]),
    "misstatement": lambda phone_models: series(
        phone_models, [Pair(PAIR.before, PAIR.after, True)]
    ),
    "unknown": lambda phone_models: series(phone_models, [Pair(PAIR.before, (phrase(""),))]),
    "multiple": lambda phone_models: series(
        phone_models, [Pair(PAIR.before, (phrase("i", "ka", "a"),))]
    ),
}


@pytest.mark.parametrize("name", CONFIGURATIONS)
def test_posteriors_are_the_sum_over_all_paths(name):
    phone_models, frames = toy_sounds(topology="three-state"), FRAMES.get(name, 10)
    if name in FRAMES:  # silence's states are fully connected, which gives too many paths
        phone_models.hmms[phone_models.silence] = phone_models.hmms[
            phone_models.speech_phones.pop()
        ]
    spotter, scores = (
        CONFIGURATIONS[name](phone_models),
        phone_models.scores(random_features(frames)),
    )
    paths = list(every_path(spotter, scores))
    total = logsumexp([weight for weight, _ in paths])
    marks = np.ravel(spotter.marks).tolist()
    expected = np.zeros((len(marks), frames + 1))
    for weight, passed in paths:
        for junction, frame in passed:
            if junction in marks:
                expected[marks.index(junction), frame] += np.exp(weight - total)
    assert expected[1].any()
    found = np.exp(spotter.profiles(scores)).reshape(expected.shape)
    assert found == pytest.approx(expected, rel=1e-5, abs=0)


def test_nothing_underflows_on_a_long_recording_that_fits_badly():
    phone_models = toy_sounds(scale=1.0)
    scores = 30 * phone_models.scores(random_features(20_000))
    profiles = series(phone_models, [PAIR, OTHER] * 2).profiles(scores)
    assert logsumexp(profiles, axis=2) == pytest.approx(0, abs=1e-3)  # each is passed just once
    assert np.isfinite(profiles[:, :, 100:-100]).all() and profiles[:, :, 100:-100].min() < -800


def test_too_few_frames_give_no_peak():
    phone_models = toy_sounds()
    profiles = series(phone_models, [PAIR, OTHER]).profiles(phone_models.scores(random_features(3)))
    assert not len(peaks(profiles[0, 1], 5))


@pytest.mark.parametrize("positions", [False, True])
def test_a_phrase_has_the_trees_states_with_and_without_a_pause(positions):
    phone_models = toy_sounds(topology="three-state", positions=positions)
    k, i = phone_models.phone_ids((("k", "i"),))
    (a,) = phone_models.phone_ids((("a",),))
    builder = Builder(phone_models)
    builder.phrase(builder.start, phrase("ki"), a, a)
    for column, edge in enumerate([a, phone_models.silence]):
        windows = [(edge, k, i), (k, i, edge)]
        pdfs = [
            phone_models.model.tree.pdf(window, state) for window in windows for state in range(3)
        ]
        assert builder.finish().rows[1:-1, column].tolist() == pdfs
