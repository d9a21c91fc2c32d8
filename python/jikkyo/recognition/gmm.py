"""A trained GMM-HMM system as an acoustic model: adaptable by fMLLR, MLLR and MAP."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from jikkyo.acoustic.adapt import speaker, unsupervised
from jikkyo.acoustic.adapt.supervised import adapt_model
from jikkyo.acoustic.fmllr import TransformStats
from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.statistics import GmmStats
from jikkyo.acoustic.system import System
from jikkyo.base.arrays import Float32
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.lang import Lang
from jikkyo.recognition.acoustic_model import Adaptable, Alignments, Generative, Transforms
from jikkyo.search.likelihood import GmmScorer

# Speakers differ in their transforms, and share the Gaussians.
_scorer_of = lru_cache(maxsize=4)(GmmScorer)


class GmmModel(Adaptable, Generative):
    """Without a speaker's `transform`, a SAT system scores with its first-pass Gaussians."""

    def __init__(
        self, system: System, frame_shift: float, transform: Float32 | None = None
    ) -> None:
        self.system, self.frame_shift, self._transform = system, frame_shift, transform
        self.phones, self.tree = system.phones, system.tree
        self.transitions = system.model.transitions
        self.scorer = _scorer_of((system.first_pass if transform is None else system.model).gmms)
        self.context = system.front_end.context
        self.log_jacobian = system.front_end.log_determinant
        self.needs_transform = system.speaker_adaptive

    def features(self, cepstra: Float32, samples: Float32 | None = None) -> Float32:
        return self.system.features(cepstra, self._transform)

    def with_transform(self, transform: Float32 | None) -> "GmmModel":
        return GmmModel(self.system, self.frame_shift, transform)

    def transform_stats(
        self,
        lang: Lang,
        speech: Sequence[SpokenUtterance],
        alignments: Alignments,
        transforms: Transforms | None,
    ) -> dict[str, TransformStats]:
        return unsupervised.transform_stats(self.system, lang, speech, alignments, transforms)

    def estimate_transforms(self, stats: Mapping[str, TransformStats]) -> dict[str, Float32]:
        return unsupervised.estimate_transforms(self.system, stats)

    def transform_gain(self, stats: TransformStats, transform: Float32) -> float:
        return speaker.gain_of(stats, transform)

    def guess_transform(self, speech: Iterable[SpokenUtterance]) -> Float32:
        features = np.concatenate([self.system.features(each.features) for each in speech])
        return speaker.matching_moments(features, self.system.model.gmms)

    def model_stats(
        self,
        speech: Sequence[SpokenUtterance],
        alignments: Alignments,
        transforms: Transforms | None,
    ) -> dict[str, GmmStats]:
        return unsupervised.gaussian_stats(self.system, speech, alignments, transforms)

    def adapted(self, lang: Lang, stats: GmmStats, settings: AdaptSettings) -> "GmmModel":
        gmms = adapt_model(self.system, lang, stats, settings).gmms
        return GmmModel(self.system.with_gmms(gmms), self.frame_shift, self._transform)

    def draw_speech(self, lang: Lang, frames: int) -> Float32:
        gmms, transitions = self.system.first_pass.gmms, self.transitions
        silent = transitions.pdf[np.isin(transitions.phone, lang.silence_phones)]
        weights = gmms.weights.astype(np.float64) * ~np.isin(gmms.pdf_of_gaussian, silent)
        random = np.random.default_rng(0)
        drawn = random.choice(len(weights), frames, p=weights / weights.sum())
        noise = random.normal(size=(frames, gmms.dim)) / np.sqrt(gmms.inv_vars[drawn])
        return (gmms.means[drawn] + noise).astype(np.float32)
