"""Transcribed speech spread over jobs, with its alignments and its speakers' transforms."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from jikkyo.acoustic.aligner import Aligner, LeftOut
from jikkyo.acoustic.alignment import Alignment
from jikkyo.acoustic.batches import FRAMES_PER_MINUTE, Batch, Transforms, make_batches
from jikkyo.acoustic.conversion import Units, flat_start, respell, retie
from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.fmllr import estimate_fmllr, fmllr_stats, log_determinant
from jikkyo.acoustic.kaldi_engine import KaldiAligner
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.statistics import AlignedSpeech, GmmStats, gmm_stats
from jikkyo.acoustic.system import System, Trained
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import Mapper, Result
from jikkyo.base.sums import sum_by_speaker, total
from jikkyo.features.speech import SpeechShard
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.model import GmmHmm
from jikkyo.kaldi.transitions import TransitionModel


@dataclass(frozen=True)
class _Task:
    """All that a job needs to rebuild a batch's aligned speech, should it have kept nothing."""

    batch: Batch
    model: GmmHmm
    front_end: FeatureTransform
    transforms: Transforms
    weights: dict[str, float]
    alignment: Alignment | Aligner | KaldiAligner


class TrainingSet:
    """Transcribed speech that is spread over jobs.

    Hands out passes over the speech, and keeps what must last from one pass to the next.
    """

    def __init__(
        self,
        shards: Sequence[SpeechShard],
        lang: Lang,
        settings: AlignSettings,
        mapper: Mapper,
        *,
        minutes: float | None = None,
        speaker_minutes: float | None = None,
    ) -> None:
        self._batches, self.cepstra = make_batches(shards, mapper, minutes)
        self._settings, self._mapper = settings, mapper
        self._frames = sum((each.frames for each in self._batches.values()), Counter[str]())
        most = FRAMES_PER_MINUTE * (speaker_minutes or float("inf"))
        self._weights = {s: most / frames for s, frames in self._frames.items() if frames > most}
        self._alignments: dict[Batch, Alignment] = {}
        self._left_out: dict[Batch, LeftOut] = {}
        self._aligned_frames: dict[Batch, dict[str, float]] = {}
        self.transforms: dict[str, Float32] = {}
        self._use(lang)

    def _use(self, lang: Lang) -> None:
        self.lang = lang
        self._vocabularies = {b: Vocabulary.of(lang, c.words) for b, c in self._batches.items()}

    @property
    def words(self) -> set[str]:
        return {word for content in self._batches.values() for word in content.words}

    @property
    def left_out(self) -> LeftOut:
        return dict(sorted(item for part in self._left_out.values() for item in part.items()))

    def collect(
        self,
        name: str,
        function: Callable[..., Result],
        system: System,
        *arguments: Any,
        realign: bool = False,
    ) -> Iterator[Result]:
        """`function(aligned speech, *arguments)` for each batch, aligning it first if need be."""
        system.check_cepstra(self.cepstra)
        realign = realign or not self._alignments
        tasks = [
            (self._task(batch, system, realign), function, arguments) for batch in self._batches
        ]
        results = self._mapper.map(name, _run, tasks)
        for batch, (result, fresh, frames) in zip(self._batches, results, strict=True):
            if fresh is not None:
                self._alignments[batch], self._left_out[batch] = fresh
            self._aligned_frames[batch] = frames
            yield result
        self._check_some_aligned()

    def gaussian_stats(self, system: System) -> GmmStats:
        """Align the speech with the system, and accumulate."""
        return total(self.collect("align", gmm_stats, system, realign=True))

    def flat_start(self, units: Units) -> None:
        tasks = [(batch, self._vocabularies[batch], units) for batch in self._batches]
        results = self._mapper.map("flat start", _flat_start, tasks)
        for batch, result in zip(self._batches, results, strict=True):
            self._alignments[batch], self._left_out[batch] = result
        self._check_some_aligned()

    def convert(self, old: TransitionModel, units: Units, lang: Lang) -> None:
        """Carry the alignments over to other units, which may be those of another Lang."""
        before = self._vocabularies
        self._use(lang)
        same = old.topology == units.transitions.topology and all(
            before[batch].variants == after.variants for batch, after in self._vocabularies.items()
        )
        tasks = [
            (batch, alignment, old, units, None if same else (before[batch], vocabulary))
            for (batch, alignment), vocabulary in zip(
                self._alignments.items(), self._vocabularies.values(), strict=True
            )
        ]
        results = self._mapper.map("convert alignments", _convert, tasks)
        self._alignments = dict(zip(self._batches, results, strict=True))

    def update_transforms(self, system: System, *, realign: bool = False) -> None:
        """Estimate each speaker's fMLLR transform for the system's model."""
        silence = self.lang.silence_phones
        stats = sum_by_speaker(self.collect("fMLLR", fmllr_stats, system, silence, realign=realign))
        speakers = list(stats)
        count = min(len(self._batches), len(speakers))
        groups = [{s: stats[s] for s in speakers[first::count]} for first in range(count)]
        tasks = [(system.model.gmms, group) for group in groups]
        for transforms in self._mapper.map("estimate fMLLR", estimate_fmllr, tasks):
            self.transforms |= transforms

    def meet_speakers(self, system: System) -> None:
        """If the system needs transforms, estimate them in two rounds from the transcripts."""
        if system.speaker_adaptive:
            self.update_transforms(system, realign=True)
            self.update_transforms(system, realign=True)

    def summary(self, system: System, stats: GmmStats) -> Trained:
        """The result of training, given the statistics of the last pass."""
        frames = sum_by_speaker(self._aligned_frames.values())
        gain = sum(frames.get(s, 0) * log_determinant(t) for s, t in self.transforms.items())
        per_frame = (stats.log_likelihood + gain) / stats.frames + system.front_end.log_determinant
        return Trained(system, self.left_out, per_frame, int(stats.transitions.sum()))

    def _task(self, batch: Batch, system: System, realign: bool) -> _Task:
        speakers, vocabulary = self._batches[batch].frames, self._vocabularies[batch]
        alignment: Alignment | Aligner | KaldiAligner
        if not realign:
            alignment = self._alignments[batch]
        elif self._settings.engine == "kaldi":
            alignment = KaldiAligner(system.tree, self.lang, vocabulary, self._settings)
        else:
            alignment = Aligner(system.tree, vocabulary, self._settings)
        return _Task(
            batch,
            system.model if self.transforms else system.first_pass,
            system.front_end,
            {s: self.transforms[s] for s in speakers if s in self.transforms},
            {s: self._weights[s] for s in speakers if s in self._weights},
            alignment,
        )

    def _check_some_aligned(self) -> None:
        if not any(len(alignment.exits) for alignment in self._alignments.values()):
            examples = "; ".join(f"{name}: {why}" for name, why in list(self.left_out.items())[:3])
            raise InputError(
                f"none of the {len(self.left_out)} utterances could be aligned ({examples}). "
                "Check that the transcripts belong to the audio"
            )


def _run(
    task: _Task, function: Callable[..., Result], arguments: tuple[Any, ...]
) -> tuple[Result, tuple[Alignment, LeftOut] | None, dict[str, float]]:
    speech, features = task.batch.speech(), task.batch.features(task.front_end, task.transforms)
    fresh, alignment = None, task.alignment
    if not isinstance(alignment, Alignment):
        fresh = alignment.align(task.model, speech, features)
        alignment = fresh[0]
    aligned = AlignedSpeech.of(
        speech, alignment, task.model, task.front_end, features, task.weights
    )
    frames: dict[str, float] = {}
    for speaker, length in zip(speech.speakers, speech.lengths * alignment.aligned, strict=True):
        frames[speaker] = frames.get(speaker, 0) + task.weights.get(speaker, 1.0) * int(length)
    return function(aligned, *arguments), fresh, frames


def _flat_start(batch: Batch, vocabulary: Vocabulary, units: Units) -> tuple[Alignment, LeftOut]:
    return flat_start(batch.speech(), vocabulary, units)


def _convert(
    batch: Batch,
    alignment: Alignment,
    old: TransitionModel,
    units: Units,
    vocabularies: tuple[Vocabulary, Vocabulary] | None,
) -> Alignment:
    if vocabularies is None:
        return retie(alignment, old, units)
    return respell(alignment, old, batch.speech().transcripts, vocabularies, units)
