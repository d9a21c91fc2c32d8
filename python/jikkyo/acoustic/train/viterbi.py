"""Training GMM-HMMs by Viterbi EM: from a flat start, or on from another system."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jikkyo.acoustic.conversion import Units
from jikkyo.acoustic.corpus import TrainingSet
from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.settings import TrainSettings
from jikkyo.acoustic.statistics import gmm_stats, sum_rows, untransformed_stats
from jikkyo.acoustic.syllables import share_rare_syllables
from jikkyo.acoustic.system import System, Trained
from jikkyo.acoustic.train.estimation import estimate_transitions, maximise, resize
from jikkyo.acoustic.train.lda import estimate_lda, estimate_mllt, lda_stats, mllt_stats
from jikkyo.acoustic.train.topologies import add_arcs, load_topology
from jikkyo.acoustic.train.tying import build_tree, context_stats, first_gaussians, monophone_tree
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import Mapper
from jikkyo.base.sums import total
from jikkyo.features.speech import SpeechShard
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.model import GmmHmm, Gmms
from jikkyo.kaldi.topology import Topology
from jikkyo.kaldi.transitions import TransitionModel

# When things happen, as fractions of the iterations.
_GROWN = 0.75
_TRANSFORM_AT = (0.1, 0.25, 0.5)
_REALIGN_AT = (0.3, 0.6, 0.85)
_REALIGN_MONOPHONES_AT = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9)


def train(
    shards: Sequence[SpeechShard],
    lang: Lang,
    settings: TrainSettings,
    mapper: Mapper,
    previous: System | None = None,
    previous_lang: Lang | None = None,
) -> Trained:
    """Train a system. `previous` gives the first alignments, with `previous_lang` if it differs."""
    topology = load_topology(settings.topology, lang)
    source_lang = lang if previous is None else previous_lang or lang
    if previous is not None:
        previous.check_lang(source_lang)
    elif settings.method != "mono":
        raise InputError(f"{settings.method} needs a trained model to start from; set `from`")
    corpus = TrainingSet(
        shards, source_lang, settings.align, mapper, speaker_minutes=settings.speaker_minutes
    )
    if previous is not None and settings.method == "add_arcs":
        transitions = add_arcs(previous.model.transitions, topology)
        system = replace(previous, model=GmmHmm(transitions, previous.model.gmms))
        corpus.meet_speakers(system)
        return corpus.summary(system, corpus.gaussian_stats(system))
    system = _untied_start(corpus, lang, topology, settings, previous)
    return _estimate(corpus, _tie(corpus, system, settings), settings)


def _untied_start(
    corpus: TrainingSet,
    lang: Lang,
    topology: Topology,
    settings: TrainSettings,
    previous: System | None,
) -> System:
    """Align the speech to the new HMMs, and choose the features. The Gaussians are placeholders."""
    tree = monophone_tree(lang, topology)
    units = Units(tree, TransitionModel.from_tree(topology, tree))
    front_end = FeatureTransform.deltas(corpus.cepstra, settings.deltas, settings.static_energy)
    if not front_end.dim:
        raise InputError("no features are left; set static_energy to true, or use deltas")
    if previous is None:
        corpus.flat_start(units)
    else:
        corpus.meet_speakers(previous)
        if settings.method == "sat":
            front_end = previous.front_end
            corpus.update_transforms(previous, realign=True)
        elif settings.method == "lda_mllt":
            splicing = FeatureTransform.splicing(corpus.cepstra, settings.splice)
            arguments = (splicing, corpus.lang.silence_phones)
            stats = total(corpus.collect("LDA", lda_stats, previous, *arguments, realign=True))
            front_end = splicing.followed_by(estimate_lda(stats, settings.lda_dim))
        else:
            corpus.gaussian_stats(previous)
        corpus.convert(previous.model.transitions, units, lang)
        if settings.method != "sat":
            corpus.transforms = {}
    ones = np.ones((tree.num_pdfs, front_end.dim))
    gmms = Gmms.from_moments(ones[:, 0], ones, ones, np.arange(len(ones) + 1, dtype=np.int32))
    return System(GmmHmm(units.transitions, gmms), tree, lang.phones, front_end)


def _tie(corpus: TrainingSet, untied: System, settings: TrainSettings) -> System:
    """Decide which states share a pdf, and give each pdf one Gaussian."""
    lang, old = corpus.lang, untied.model.transitions
    stats = total(corpus.collect("tree statistics", context_stats, untied, lang.silence_phones))
    if settings.method == "mono":
        frames = sum_rows(stats.moments[:, 0], stats.events[:, 1], len(lang.phones))
        tree = share_rare_syllables(lang, old.topology, frames, settings.min_leaf_frames)
    else:
        tree = build_tree(stats, lang, settings.leaves, settings.min_leaf_frames)
    transitions = TransitionModel.from_tree(old.topology, tree)
    corpus.convert(old, Units(tree, transitions), lang)
    model = GmmHmm(transitions, first_gaussians(tree, stats).gmms())
    return replace(untied, model=model, tree=tree)


def _estimate(corpus: TrainingSet, system: System, settings: TrainSettings) -> Trained:
    """EM, with the mixtures growing, and the alignments and transforms renewed now and then."""
    method, iterations = settings.method, settings.iterations
    schedule = _REALIGN_MONOPHONES_AT if method == "mono" else _REALIGN_AT
    realign_at = {round(fraction * iterations) for fraction in schedule} - {0}
    transform_at = {round(fraction * iterations) for fraction in _TRANSFORM_AT}
    sizes = np.linspace(system.tree.num_pdfs, settings.gaussians, int(_GROWN * iterations) + 1)[1:]
    limits = settings.max_mixture, settings.frames_per_gaussian
    rng = np.random.default_rng(settings.seed)
    for iteration in range(iterations):
        if iteration in transform_at and method == "lda_mllt":
            system = _update_mllt(corpus, system)
        if iteration in transform_at and method == "sat":
            corpus.update_transforms(system)
        name, realign = f"pass {iteration + 1} of {iterations}", iteration in realign_at
        stats = total(corpus.collect(name, gmm_stats, system, realign=realign))
        moments = maximise(system.model.gmms, stats, settings.variance_prior)
        if iteration < len(sizes):
            moments = resize(moments, int(sizes[iteration]), *limits, rng)
        transitions = estimate_transitions(system.model.transitions, stats.transitions)
        system = replace(system, model=GmmHmm(transitions, moments.gmms()))
    if method == "sat":
        plain = total(corpus.collect("unadapted model", untransformed_stats, system))
        unadapted = maximise(system.model.gmms, plain, settings.variance_prior).gmms()
        system = replace(system, unadapted=unadapted)
    return corpus.summary(system, stats)


def _update_mllt(corpus: TrainingSet, system: System) -> System:
    stats = total(corpus.collect("MLLT", mllt_stats, system, corpus.lang.silence_phones))
    rotation, gmms = estimate_mllt(stats), system.model.gmms
    system = system.with_gmms(gmms.with_means(gmms.means @ rotation.T))
    return replace(system, front_end=system.front_end.followed_by(rotation))
