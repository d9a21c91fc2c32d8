"""Telling the announcer from this recording's own crowd.

Cues that suit any recording mistake some crowds for a voice. But the stretches that they rank
lowest are surely background, and a mixture fitted to those knows the rest of it too. The evidence
for speech in a frame x is log p(x | speech) - log p(x | background). A generative acoustic model
says what speech is like. With any other, the stretches that the cues rank highest do.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.base.arrays import Float32, Float64, Int64
from jikkyo.features.cmvn import cmvn_stats
from jikkyo.kaldi.model import Gmms
from jikkyo.model.folder import Model
from jikkyo.recognition.acoustic_model import AcousticModel, Generative

_PASSES, _PRIOR_FRAMES = 6, 5.0
_SPEECH_SAMPLE = 15_000  # frames drawn from the acoustic model
_SMOOTHING = 25  # frames of the cue
_CROWD_SHARE, _MOST_CROWD_CUE = 0.4, -0.5  # the second, for recordings that are nearly all speech
_FEWEST_FRAMES = 150
_USUAL_SHARE, _MOST_EVIDENCE = 0.9, 15.0


@dataclass(frozen=True, eq=False)
class CrowdModel:
    """Mixtures for a recording's background and for speech, over the same features."""

    gmm: Gmms
    speech: Gmms
    speaker: Float64  # the `cmvn_stats` that it was fitted with
    usual: float  # evidence that most of the background stays under


class CrowdModeller:
    """Fits a `CrowdModel` to a stretch of a recording, and scores frames with it."""

    def __init__(self, model: Model) -> None:
        self._front_end, self._model = model.front_end, model.acoustic_models[0]
        self._speech = None
        if isinstance(self._model, Generative):
            self._speech = fit_mixture(self._model.draw_speech(model.lang, _SPEECH_SAMPLE))

    def fit(self, cepstra: Float32, frames: Int64, cue: Float32) -> CrowdModel | None:
        """`cue` is `Frames.speech` at these frames. None if there is too little to fit."""
        steady = uniform_filter1d(cue, _SMOOTHING)
        low, high = np.quantile(steady, [_CROWD_SHARE, 1 - _CROWD_SHARE / 2])
        background = frames[steady <= min(low, _MOST_CROWD_CUE)]
        voiced = frames[steady >= max(high, -_MOST_CROWD_CUE)]
        if len(background) < _FEWEST_FRAMES or not (self._speech or len(voiced) >= _FEWEST_FRAMES):
            return None
        speaker = cmvn_stats(cepstra[frames[steady >= high]])
        features = self._features(cepstra, speaker)
        gmm, speech = (
            fit_mixture(features[background]),
            self._speech or fit_mixture(features[voiced]),
        )
        usual = np.quantile(log_ratios(speech, gmm, features[background]), _USUAL_SHARE)
        return CrowdModel(gmm, speech, speaker, float(usual))

    def evidence(self, crowd: CrowdModel, cepstra: Float32, frames: Int64) -> Float32:
        """In nats above what is usual for the crowd; never negative, since speech has gaps."""
        ratio = log_ratios(crowd.speech, crowd.gmm, self._features(cepstra, crowd.speaker)[frames])
        return np.clip(ratio - crowd.usual, 0, _MOST_EVIDENCE)

    def _features(self, cepstra: Float32, speaker: Float64) -> Float32:
        return mixture_features(self._model, self._front_end.normalise_noisy(cepstra, speaker))


def mixture_features(model: AcousticModel, cepstra: Float32) -> Float32:
    """What speech and crowd are compared on: a `Generative` model's features, or else deltas."""
    if isinstance(model, Generative):
        return model.features(cepstra)
    return FeatureTransform.deltas(cepstra.shape[1], order=2).apply(cepstra)


def log_ratios(speech: Gmms, crowd: Gmms, features: Float32) -> Float32:
    """log p(x | speech) - log p(x | crowd) for each frame x."""
    return log_likelihoods(speech, features) - log_likelihoods(crowd, features)


def fit_mixture(features: Float32, frames_a_gaussian: int = 100, most_gaussians: int = 32) -> Gmms:
    """One diagonal mixture by EM, starting from frames that are evenly spread."""
    frames = features.astype(np.float64)
    spread = frames.var(axis=0) + 1e-3
    size = min(max(len(frames) // frames_a_gaussian, 1), most_gaussians)
    counts = np.ones((size, 1))
    means = frames[np.linspace(0, len(frames) - 1, size).astype(int)]
    offsets = np.array([0, size], np.int32)
    gmm = Gmms.from_moments(counts[:, 0] / size, means, counts * spread, offsets)
    for _ in range(_PASSES):
        shares = _posteriors(gmm, features)[0].T.astype(np.float64)
        counts = shares.sum(axis=1, keepdims=True) + 1e-3
        means = shares @ frames / counts
        scatter = np.maximum(shares @ frames**2 - counts * means**2, 0)
        variances = (scatter + _PRIOR_FRAMES * spread) / (counts + _PRIOR_FRAMES)
        gmm = Gmms.from_moments(counts[:, 0] / counts.sum(), means, variances, offsets)
    return gmm


def log_likelihoods(gmm: Gmms, features: Float32) -> Float32:
    """log p(x) under one mixture, for each row x of features (frames, dim)."""
    return _posteriors(gmm, features)[1]


def _posteriors(gmm: Gmms, features: Float32) -> tuple[Float32, Float32]:
    """Each Gaussian's share (frames, Gaussians), and the log-likelihoods (frames,)."""
    scores = gmm.gconsts + features @ gmm.means_invvars.T - features**2 @ gmm.inv_vars.T / 2
    peak = scores.max(axis=1, keepdims=True)
    shares = np.exp(np.maximum(scores - peak, -40))  # subnormal numbers are slow
    total = shares.sum(axis=1, keepdims=True)
    return shares / total, (peak + np.log(total))[:, 0]
