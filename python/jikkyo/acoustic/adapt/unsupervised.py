"""Adaptation to speakers from the best paths of a first decoding, with no transcripts.

Statistics are collected a shard at a time, and summed with `sum_by_speaker`.
"""

from collections.abc import Mapping, Sequence

from jikkyo.acoustic.alignment import Alignment, visits_of
from jikkyo.acoustic.batches import Speech, Transforms
from jikkyo.acoustic.fmllr import TransformStats, estimate_fmllr, fmllr_stats
from jikkyo.acoustic.statistics import AlignedSpeech, GmmStats, gmm_stats
from jikkyo.acoustic.system import System
from jikkyo.base.arrays import Float32, Int32
from jikkyo.base.sums import sum_by_speaker
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.lang import Lang


def transform_stats(
    system: System,
    lang: Lang,
    utterances: Sequence[SpokenUtterance],
    alignments: Mapping[str, Int32],
    transforms: Transforms | None = None,
) -> dict[str, TransformStats]:
    """fMLLR statistics by speaker. `transforms` are those of an earlier round, if any."""
    speakers = _by_speaker(system, utterances, alignments, transforms or {})
    return sum_by_speaker(fmllr_stats(each, lang.silence_phones) for each in speakers.values())


def estimate_transforms(system: System, stats: Mapping[str, TransformStats]) -> dict[str, Float32]:
    """Each speaker's fMLLR matrix (dim, dim + 1), from their `transform_stats`."""
    return estimate_fmllr(system.model.gmms, stats)


def gaussian_stats(
    system: System,
    utterances: Sequence[SpokenUtterance],
    alignments: Mapping[str, Int32],
    transforms: Transforms | None = None,
) -> dict[str, GmmStats]:
    """The statistics for `adapt_model`, by speaker."""
    speakers = _by_speaker(system, utterances, alignments, transforms or {})
    return {speaker: gmm_stats(aligned) for speaker, aligned in speakers.items()}


def _by_speaker(
    system: System,
    utterances: Sequence[SpokenUtterance],
    alignments: Mapping[str, Int32],
    transforms: Transforms,
) -> dict[str, AlignedSpeech]:
    """An utterance whose best path does not cover it is passed over."""
    groups: dict[str, list[SpokenUtterance]] = {}
    for each in utterances:
        if len(alignments.get(each.id, ())) == len(each.features) > 0:
            groups.setdefault(each.speaker, []).append(each)
    aligned = {}
    for speaker, group in groups.items():
        speech = Speech.join(group)
        model = system.model if speaker in transforms else system.first_pass
        visits = [visits_of(alignments[each.id], model.transitions) for each in group]
        features = speech.features(system.front_end, transforms)
        aligned[speaker] = AlignedSpeech.of(
            speech, Alignment.join(visits), model, system.front_end, features, {}
        )
    return aligned
