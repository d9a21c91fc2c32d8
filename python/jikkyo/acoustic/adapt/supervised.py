"""Adapting a system to a voice from transcribed speech: MLLR, then MAP."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jikkyo.acoustic.adapt.map import map_update
from jikkyo.acoustic.adapt.mllr import RegressionClass, mllr, regression_trees
from jikkyo.acoustic.corpus import TrainingSet
from jikkyo.acoustic.fmllr import estimate_fmllr, fmllr_stats, log_determinant
from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.statistics import GmmStats, untransformed_stats
from jikkyo.acoustic.system import System, Trained
from jikkyo.base.parallel import Mapper
from jikkyo.base.sums import total
from jikkyo.features.speech import SpeechShard
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.model import GmmHmm, Gmms


def adapt(
    system: System,
    shards: Sequence[SpeechShard],
    lang: Lang,
    settings: AdaptSettings,
    mapper: Mapper,
) -> Trained:
    """Adapt a system to transcribed speech by MLLR, then MAP.

    Only the Gaussians and the front end change, so the system's graphs still serve.
    """
    system.check_lang(lang)
    corpus = TrainingSet(shards, lang, settings.align, mapper, minutes=settings.minutes)
    if system.speaker_adaptive and settings.single_speaker:
        system = _fold_transform(corpus, system)
    corpus.meet_speakers(system)
    if settings.mllr:
        trees = _trees(system, lang, settings)
        for _ in range(settings.mllr_iterations):
            stats = corpus.gaussian_stats(system)
            system = system.with_gmms(mllr(system.model.gmms, stats, trees, settings.regression))
    if settings.map:
        stats = corpus.gaussian_stats(system)
        system = system.with_gmms(_map(system.model.gmms, stats, settings))
    if system.speaker_adaptive:
        stats = total(corpus.collect("unadapted model", untransformed_stats, system))
        unadapted = adapt_model(system.with_gmms(system.first_pass.gmms), lang, stats, settings)
        system = replace(system, unadapted=unadapted.gmms)
    return corpus.summary(system, corpus.gaussian_stats(system))


def adapt_model(system: System, lang: Lang, stats: GmmStats, settings: AdaptSettings) -> GmmHmm:
    """MLLR and MAP from a single pass's statistics, such as those of a first decoding."""
    gmms = system.model.gmms
    if settings.mllr:
        gmms = mllr(gmms, stats, _trees(system, lang, settings), settings.regression)
    if settings.map:
        gmms = _map(gmms, stats, settings)
    return GmmHmm(system.model.transitions, gmms)


def likelihood(system: System, shards: Sequence[SpeechShard], lang: Lang, mapper: Mapper) -> float:
    """The log-likelihood a frame of transcribed speech, with the Jacobians of speakers' transforms.

    It compares systems that were adapted from the same one.
    """
    system.check_lang(lang)
    corpus = TrainingSet(shards, lang, AdaptSettings().align, mapper)
    corpus.meet_speakers(system)
    return corpus.summary(system, corpus.gaussian_stats(system)).log_likelihood


def _fold_transform(corpus: TrainingSet, system: System) -> System:
    """Take all the speech as one voice, and make that voice's transform part of the front end."""
    for _ in range(2):
        parts = corpus.collect(
            "fMLLR", fmllr_stats, system, corpus.lang.silence_phones, realign=True
        )
        stats = total(each for part in parts for each in part.values())
        (transform,) = estimate_fmllr(system.model.gmms, {"": stats}).values()
        front_end = system.front_end.followed_by(transform, log_determinant(transform))
        system = replace(system, front_end=front_end, unadapted=None)
    return system


def _trees(system: System, lang: Lang, settings: AdaptSettings) -> list[RegressionClass]:
    transitions, gmms = system.model.transitions, system.model.gmms
    silent_pdfs = transitions.pdf[np.isin(transitions.phone, lang.silence_phones)]
    silent = np.isin(gmms.pdf_of_gaussian, silent_pdfs)
    return regression_trees(gmms, silent, settings.regression.classes)


def _map(gmms: Gmms, stats: GmmStats, settings: AdaptSettings) -> Gmms:
    return map_update(
        gmms, stats, settings.tau, weights=settings.map_weights, variances=settings.map_variances
    )
