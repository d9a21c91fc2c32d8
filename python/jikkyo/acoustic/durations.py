"""How long phones last in forced alignments, and how fast the speech is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.acoustic.corpus import TrainingSet
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.statistics import AlignedSpeech
from jikkyo.acoustic.syllables import morae_in
from jikkyo.acoustic.system import System
from jikkyo.base.arrays import Int64
from jikkyo.base.parallel import Mapper
from jikkyo.base.sums import total
from jikkyo.features.speech import SpeechShard
from jikkyo.kaldi.lang import Lang

LONGEST = 30  # frames; the last bin holds everything from here on


@dataclass(frozen=True, eq=False)
class Durations:
    """How long each phone lasted in forced alignments, in frames."""

    histograms: Int64  # (phones, LONGEST + 1) how often each phone lasted each number of frames
    frames: Int64  # (phones,)

    def __add__(self, other: "Durations") -> "Durations":
        return Durations(self.histograms + other.histograms, self.frames + other.frames)

    def histogram(self, lang: Lang, morae: bool) -> Int64:
        """Of all the phones of speech or, with `morae`, of the Japanese ones that end a mora."""
        return self.histograms[_counts_as(lang, morae) > 0].sum(axis=0)

    def rate(self, lang: Lang, morae: bool) -> float:
        """Phones or morae a frame, pauses apart."""
        spoken = max(1, int(self.frames[list(lang.nonsilence_phones)].sum()))
        return float(_counts_as(lang, morae) @ self.histograms.sum(axis=1) / spoken)


def measure_durations(
    system: System,
    shards: Sequence[SpeechShard],
    lang: Lang,
    mapper: Mapper,
    settings: AlignSettings | None = None,
) -> Durations:
    """Align speech with a system, and count its phones' durations."""
    system.check_lang(lang)
    corpus = TrainingSet(shards, lang, settings or AlignSettings(), mapper)
    corpus.meet_speakers(system)
    return total(corpus.collect("durations", phone_durations, system, realign=True))


def phone_durations(aligned: AlignedSpeech) -> Durations:
    """The durations in one batch of aligned speech."""
    alignment, transitions = aligned.alignment, aligned.model.transitions
    ends = transitions.is_final[alignment.exits]
    phones = transitions.phone[alignment.exits[ends]]
    lengths = np.diff(np.cumsum(alignment.lengths)[ends], prepend=0)
    histograms = np.zeros((transitions.topology.phones[-1] + 1, LONGEST + 1), np.int64)
    np.add.at(histograms, (phones, lengths.clip(max=LONGEST)), 1)
    return Durations(histograms, np.bincount(phones, lengths, len(histograms)).astype(np.int64))


def _counts_as(lang: Lang, morae: bool) -> Int64:
    counts = np.zeros(len(lang.phones), np.int64)
    for phone in lang.nonsilence_phones:
        counts[phone] = morae_in(lang.base_phone(phone)) if morae else 1
    return counts
