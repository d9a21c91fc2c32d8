import numpy as np
import pytest
from support.toy_system import plain_log_likelihoods, random_features, random_gmms

from jikkyo.base.errors import InputError
from jikkyo.search.likelihood import GmmScorer

GMMS = random_gmms(np.random.default_rng(0), [1, 2, 4, 5, 33, 600])


@pytest.mark.parametrize("frames", [0, 1, 16, 17, 50])
def test_scores_match_the_formula(frames):
    features = random_features(frames)
    expected = plain_log_likelihoods(GMMS, features)
    np.testing.assert_allclose(GmmScorer(GMMS).log_likelihoods(features), expected, atol=1e-4)


def test_far_outliers_stay_finite_and_right():
    features = 1e4 * random_features(3)
    expected = plain_log_likelihoods(GMMS, features)
    np.testing.assert_allclose(GmmScorer(GMMS).log_likelihoods(features), expected, rtol=1e-5)


def test_chosen_pairs_equal_the_full_table_to_the_bit():
    random, features = np.random.default_rng(0), random_features(5000)
    frames, pdfs = random.integers(0, 5000, 300), random.integers(0, GMMS.num_pdfs, 300)
    scorer = GmmScorer(GMMS)
    assert (
        scorer.at(features, frames, pdfs) == scorer.log_likelihoods(features)[frames, pdfs]
    ).all()


@pytest.mark.parametrize(
    ("features", "message"),
    [(np.zeros((2, 13)), "13 dimensions and the model has 3"), (np.full((2, 3), np.nan), "NaN")],
)
def test_unusable_features_are_refused(features, message):
    with pytest.raises(InputError, match=message):
        GmmScorer(GMMS).log_likelihoods(features)
