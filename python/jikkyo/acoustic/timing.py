"""When each word and phone of a transcript is spoken, by forced alignment."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.acoustic.aligner import LeftOut
from jikkyo.acoustic.alignment import Visits
from jikkyo.acoustic.conversion import divide_into_words
from jikkyo.acoustic.corpus import TrainingSet
from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.statistics import AlignedSpeech
from jikkyo.acoustic.system import System
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.parallel import Mapper
from jikkyo.features.speech import SpeechShard
from jikkyo.formats.tiers import Interval
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.transitions import TransitionModel


@dataclass(frozen=True)
class Timing:
    """One utterance's words and phones without its pauses, in seconds from its start."""

    words: tuple[Interval, ...]
    phones: tuple[Interval, ...]


@dataclass(frozen=True)
class Timer:
    """Reads the words and phones off an alignment."""

    vocabulary: Vocabulary
    names: Mapping[int, str]  # of the phones
    transitions: TransitionModel
    frame_shift: float

    @classmethod
    def of(
        cls, lang: Lang, words: Iterable[str], transitions: TransitionModel, frame_shift: float
    ) -> "Timer":
        names = {phone: lang.base_phone(phone) for phone in range(len(lang.phones))}
        return cls(Vocabulary.of(lang, words), names, transitions, frame_shift)

    def timing(self, transcript: tuple[str, ...], visits: Visits) -> Timing:
        exits, lengths = visits
        ends = self.transitions.is_final[exits]
        phones = self.transitions.phone[exits[ends]].tolist()
        edges = [0.0, *(self.frame_shift * np.cumsum(lengths)[ends]).tolist()]
        parts = divide_into_words(phones, transcript, self.vocabulary)
        spoken = [(first, end, word) for first, end, word, _ in parts if word is not None]
        places = (n for first, end, _ in spoken for n in range(first, end))
        return Timing(
            tuple(Interval(edges[first], edges[end], word) for first, end, word in spoken),
            tuple(Interval(edges[n], edges[n + 1], self.names[phones[n]]) for n in places),
        )


def time_words(
    system: System, shards: Sequence[SpeechShard], lang: Lang, frame_shift: float, mapper: Mapper
) -> tuple[dict[str, Timing], LeftOut]:
    """The timing of each utterance that can be aligned, and why the others cannot.

    A speaker-adaptive system first fits itself to each speaker. Frame n starts at n frame shifts,
    as in Kaldi's CTM files.
    """
    system.check_lang(lang)
    corpus = TrainingSet(shards, lang, AdaptSettings().align, mapper)
    corpus.meet_speakers(system)
    timer = Timer.of(lang, corpus.words, system.model.transitions, frame_shift)
    parts = corpus.collect("timing", _timings, system, timer, realign=True)
    return {key: timing for part in parts for key, timing in part.items()}, corpus.left_out


def _timings(aligned: AlignedSpeech, timer: Timer) -> dict[str, Timing]:
    speech = aligned.speech
    utterances = zip(speech.ids, speech.transcripts, aligned.alignment.utterances(), strict=True)
    return {key: timer.timing(words, visits) for key, words, visits in utterances if len(visits[0])}


def ctm_lines(
    key: str, labels: Sequence[Interval], offset: float = 0.0, channel: int = 1
) -> Iterator[str]:
    """Lines of a CTM file: `key channel start duration label`."""
    for label in labels:
        start, end = (round(offset + time, 3) for time in (label.start, label.end))
        yield f"{key} {channel} {start:.3f} {end - start:.3f} {label.text}"
