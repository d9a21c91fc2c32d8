import subprocess

import kaldi_native_fbank as knf
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from jikkyo.base.sums import sum_by_speaker
from jikkyo.features.audio import read_audio, write_audio
from jikkyo.features.cmvn import apply_cmvn, cmvn_stats
from jikkyo.features.mfcc import MfccSettings, MfccStream, compute_mfcc
from jikkyo.kaldi.tables import read_matrices

NOISE = np.random.default_rng(1).normal(0.01, 0.1, 8000).astype(np.float32)
VARIANTS = [
    {},
    {"use_energy": True},
    {"window": "hamming", "frame_length_ms": 20, "use_energy": True},
    {"window": "hanning", "sample_rate": 8000, "high_freq": -200, "cepstral_lifter": 0},
    {"window": "rectangular", "num_ceps": 26, "num_mel_bins": 40, "preemphasis": 0},
]


@pytest.mark.parametrize("changes", VARIANTS)
def test_agrees_with_kaldi_native_fbank(changes):
    settings = MfccSettings(dither=0, **changes)
    options = knf.MfccOptions()
    frame, mel = options.frame_opts, options.mel_opts
    frame.dither, frame.samp_freq, frame.window_type = 0, settings.sample_rate, settings.window
    frame.frame_length_ms, frame.preemph_coeff = settings.frame_length_ms, settings.preemphasis
    mel.num_bins, mel.high_freq = settings.num_mel_bins, settings.high_freq
    options.num_ceps, options.use_energy = settings.num_ceps, settings.use_energy
    options.cepstral_lifter = settings.cepstral_lifter
    peer = knf.OnlineMfcc(options)
    peer.accept_waveform(settings.sample_rate, (NOISE * 32768).tolist())
    peer.input_finished()
    expected = [peer.get_frame(i) for i in range(peer.num_frames_ready)]
    np.testing.assert_allclose(compute_mfcc(NOISE, settings), expected, atol=2e-3)


def test_agrees_with_kaldis_reference(shared):
    folder = shared / "corpora/an4/test"
    files = dict(line.split() for line in (folder / "wav.scp").read_text().splitlines())
    reference = dict(read_matrices(shared / "kaldi-reference/an4/mfcc-3.ark"))
    assert len(reference) == 3
    for key, expected in reference.items():
        ours = compute_mfcc(read_audio(folder / files[key]), MfccSettings(dither=0))
        np.testing.assert_allclose(ours, expected, atol=2e-3)


def test_kaldi_computes_the_same_from_our_config(kaldi_env, tmp_path):
    settings = MfccSettings(dither=0, **VARIANTS[2])
    write_audio(tmp_path / "a.wav", NOISE, 16000)
    (tmp_path / "mfcc.conf").write_text(settings.kaldi_config())
    command = ["compute-mfcc-feats", "--config=mfcc.conf", "scp:-", "ark:out.ark"]
    subprocess.run(command, input=b"a a.wav\n", cwd=tmp_path, env=kaldi_env, check=True)
    ((_, expected),) = read_matrices(tmp_path / "out.ark")
    ours = compute_mfcc(read_audio(tmp_path / "a.wav"), settings)
    np.testing.assert_allclose(ours, expected, atol=2e-3)


@given(st.lists(st.integers(0, len(NOISE)), max_size=6))
def test_blocks_give_the_same_frames_as_the_whole(cuts):
    stream = MfccStream(MfccSettings(dither=100), seed=8)
    frames = np.concatenate([stream.push(block) for block in np.split(NOISE, sorted(cuts))])
    np.testing.assert_allclose(frames, compute_mfcc(NOISE, MfccSettings(dither=100), 8), atol=1e-3)


@pytest.mark.parametrize("dither", [0, 1])
@pytest.mark.parametrize(("samples", "frames"), [(0, 0), (399, 0), (400, 1), (1600, 8)])
def test_digital_silence_is_finite(dither, samples, frames):
    settings = MfccSettings(dither=dither, use_energy=True)
    features = compute_mfcc(np.zeros(samples, np.float32), settings)
    assert features.shape == (frames, 13)
    assert np.isfinite(apply_cmvn(features, cmvn_stats(features), variance=True)).all()


def test_dither_follows_its_seed():
    first, again, other = (compute_mfcc(NOISE * 0, MfccSettings(), seed) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize(
    "changes", [{"num_ceps": 30}, {"high_freq": 9000}, {"num_mel_bins": 250}, {"low_freq": 8000}]
)
def test_impossible_settings_are_refused(changes):
    with pytest.raises(ValidationError):
        MfccSettings(**changes)


def test_a_speakers_statistics_add_across_shards():
    features = compute_mfcc(NOISE, MfccSettings())
    parts = [("a", features[:9]), ("b", features[:2] + 5), ("a", features[9:])]
    totals = sum_by_speaker({speaker: cmvn_stats(part)} for speaker, part in parts)
    normalised = apply_cmvn(features, totals["a"], variance=True)
    np.testing.assert_allclose(normalised.mean(axis=0), 0, atol=1e-5)
    np.testing.assert_allclose(normalised.std(axis=0), 1, atol=1e-5)
