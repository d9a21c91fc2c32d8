import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.interpolate import PchipInterpolator

from jikkyo.base.errors import InputError
from jikkyo.features.extract import RawFeatures, speaker_stats, write_raw
from jikkyo.features.frontend import (
    FrontEndSettings,
    fit_front_end,
    read_front_end,
    write_front_end,
)
from jikkyo.features.histogram import Histograms, count_bins, equalise, monotone_spline


def histograms_of(frames):
    low, high = frames.min(axis=0), frames.max(axis=0)
    return Histograms(low, high, count_bins(frames, low, high))


TRAINING = np.random.default_rng(0).gamma(3.0, 2.0, (20000, 2))


def test_bins_and_quantiles_agree_with_numpy():
    histograms = histograms_of(TRAINING)
    assert (histograms.counts[1] == np.histogram(TRAINING[:, 1], 128)[0]).all()
    shares = np.linspace(0.02, 0.98, 9)
    expected = np.quantile(TRAINING, shares, axis=0).T
    np.testing.assert_allclose(histograms.quantiles(shares), expected, atol=0.08)


def test_the_spline_is_scipys_between_its_inner_knots():
    x, y = np.cumsum(np.random.default_rng(1).uniform(0.1, 2, (2, 3, 8)), axis=2)
    at = np.linspace(x[:, 1], x[:, -2], 50, axis=1)
    expected = [PchipInterpolator(*row[:2])(row[2]) for row in zip(x, y, at, strict=True)]
    np.testing.assert_allclose(monotone_spline(x, y, at), expected, atol=1e-9)


def test_the_warp_undoes_a_noise_floor():
    clean = np.random.default_rng(2).gamma(3.0, 2.0, (2000, 2))
    noisy = np.logaddexp(clean / 2, 2.0).astype(np.float32)
    restored = equalise(noisy, histograms_of(TRAINING))
    assert np.abs(noisy - clean).mean() > 2
    assert np.abs(restored - clean).mean() < 0.2


@given(
    st.integers(0, 120).flatmap(
        lambda frames: arrays(np.float32, (frames, 2), elements=st.floats(-1e4, 1e4, width=32))
    )
)
def test_any_input_keeps_its_order_and_the_training_range(features):
    training = histograms_of(TRAINING)
    warped = equalise(features, training)
    assert warped.shape == features.shape
    assert ((warped >= training.low - 1e-5) & (warped <= training.high + 1e-5)).all()
    in_order = np.take_along_axis(warped, features.argsort(axis=0), axis=0)
    assert (np.diff(in_order, axis=0) >= 0).all()


def test_constant_input_goes_to_the_training_median():
    warped = equalise(np.full((40, 2), 7, np.float32), histograms_of(TRAINING))
    np.testing.assert_allclose(warped, np.tile(np.median(TRAINING, axis=0), (40, 1)), atol=0.05)


@pytest.fixture
def raw():
    random = np.random.default_rng(3)
    cepstra = random.normal(5, 3, (6, 200, 13)).astype(np.float32)
    return [RawFeatures(f"u{n}", f"s{n % 2}", cepstra[n] + n, 5.0 * n) for n in range(6)]


def fit(folder, raw, shards=1, **settings):
    arks = [folder / f"{shards}.{n}.ark" for n in range(shards)]
    for n, ark in enumerate(arks):
        write_raw(ark, raw[n::shards])
    return fit_front_end(FrontEndSettings(**settings), arks, speaker_stats(raw))


def normalise_all(front_end, raw):
    speakers = speaker_stats(raw)
    return [front_end.normalise(item, speakers[item.speaker]) for item in raw]


def test_means_are_removed_by_speaker_and_not_by_utterance(tmp_path, raw):
    normalised = normalise_all(fit(tmp_path, raw), raw)
    assert np.abs(np.concatenate(normalised[::2]).mean(axis=0)).max() < 1e-4
    assert normalised[0].mean() == pytest.approx(-2, abs=0.2)


def test_the_gate_warps_only_noisy_utterances_and_energy_has_unit_variance(tmp_path, raw):
    always, gated, never = (
        normalise_all(fit(tmp_path, raw, histogram=True, gate=gate), raw) for gate in (None, 12, 0)
    )
    for item, warped, found, kept in zip(raw, always, gated, never, strict=True):
        assert not np.allclose(warped, kept)
        assert (found == (warped if item.snr < 12 else kept)).all()
    deviations = np.concatenate(never[::2]).std(axis=0)
    assert deviations[0] == pytest.approx(1, abs=1e-3) and deviations[1] > 3


def test_sharding_and_storage_change_nothing(tmp_path, raw):
    whole = fit(tmp_path, raw, histogram=True)
    write_front_end(tmp_path / "frontend.json", fit(tmp_path, raw, 4, histogram=True))
    stored = read_front_end(tmp_path / "frontend.json")
    np.testing.assert_array_equal(normalise_all(stored, raw), normalise_all(whole, raw))


@pytest.mark.parametrize(
    "damage", [{"version": 2}, {"histograms": []}, {"prior": [[1], [2]]}, {"settings": {"gate": 3}}]
)
def test_a_damaged_front_end_is_named(tmp_path, raw, damage):
    path = tmp_path / "frontend.json"
    write_front_end(path, fit(tmp_path, raw, histogram=True))
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(InputError, match=r"frontend\.json"):
        read_front_end(path)
