"""The speech that one task works on: a few shards, joined end to end."""

import math
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.memory import JOB_MEMORY
from jikkyo.base.arrays import Float32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import Mapper
from jikkyo.features.speech import SpeechShard, SpokenUtterance
from jikkyo.kaldi.ragged import offsets_of

FRAMES_PER_MINUTE = 6000  # at the usual shift of 10 ms
_BATCH_FRAMES = 25 * FRAMES_PER_MINUTE  # less would spend its time sending models and statistics

Transforms = Mapping[str, Float32]  # an affine (dim, dim + 1) matrix by speaker


@dataclass(frozen=True, eq=False)
class Speech:
    """The cepstra and transcripts of many utterances, joined end to end.

    Utterance u has the frames from `offsets[u]` to `offsets[u + 1] - 1`.
    """

    ids: tuple[str, ...]
    speakers: tuple[str, ...]
    transcripts: tuple[tuple[str, ...], ...]
    cepstra: Float32
    offsets: Int64

    @classmethod
    def join(cls, utterances: Sequence[SpokenUtterance]) -> "Speech":
        parts = [each.features for each in utterances if len(each.features)]
        return cls(
            tuple(each.id for each in utterances),
            tuple(each.speaker for each in utterances),
            tuple(each.words for each in utterances),
            np.concatenate(parts or [np.zeros((0, 1), np.float32)], dtype=np.float32),
            offsets_of([len(each.features) for each in utterances]),
        )

    @property
    def nbytes(self) -> int:
        return self.cepstra.nbytes

    @property
    def lengths(self) -> Int64:
        return np.diff(self.offsets)

    def spans(self) -> Iterator[slice]:
        return (slice(*edges) for edges in pairwise(self.offsets.tolist()))

    def features(self, front_end: FeatureTransform, transforms: Transforms) -> Float32:
        with np.errstate(invalid="ignore", over="ignore"):  # the aligner reports such utterances
            features = front_end.apply(self.cepstra, self.offsets)
            for speaker, span in zip(self.speakers, self.spans(), strict=True):
                if (transform := transforms.get(speaker)) is not None:
                    features[span] = features[span] @ transform[:, :-1].T + transform[:, -1]
        return features


@dataclass(frozen=True)
class Batch:
    """The speech of one training task.

    A handle that is sent to jobs: each shard, and how many of its utterances to take.
    """

    parts: tuple[tuple[SpeechShard, int], ...]
    corpus: int  # a checksum of all the batches, so that changed files are loaded again

    def speech(self) -> Speech:
        def load() -> Speech:
            return Speech.join([each for shard, n in self.parts for each in shard.load()[:n]])

        JOB_MEMORY.turn_to(self.corpus)
        return JOB_MEMORY.get("speech", self, None, load)

    def features(self, front_end: FeatureTransform, transforms: Transforms) -> Float32:
        matrices = {speaker: matrix.tobytes() for speaker, matrix in transforms.items()}
        version = (front_end.context, front_end.matrix.tobytes(), matrices)
        make = partial(self.speech().features, front_end, transforms)
        return JOB_MEMORY.get("features", self, version, make)


@dataclass(frozen=True)
class Contents:
    """What a batch holds, as far as those who hand out the work need to know."""

    frames: Counter[str]  # by speaker
    words: frozenset[str]


@dataclass(frozen=True)
class _Survey:
    lengths: list[int]
    speakers: list[str]
    words: frozenset[str]
    cepstra: frozenset[int]
    checksum: int


def make_batches(
    shards: Sequence[SpeechShard], mapper: Mapper, minutes: float | None = None
) -> tuple[dict[Batch, Contents], int]:
    """Group the shards, or their first `minutes`, and count the cepstra of a frame.

    The groups depend on the speech alone, so sums come out the same for any number of jobs.
    """
    surveys = list(mapper.map("survey speech", _survey, [(shard,) for shard in shards]))
    widths = sorted({width for survey in surveys for width in survey.cepstra})
    if not widths:
        raise InputError("there is no speech to learn from; check the corpus with jikkyo validate")
    if len(widths) > 1:
        raise InputError(f"the features have {widths} cepstra; compute them all in one way")
    available = sum(sum(survey.lengths) for survey in surveys)
    total = min(available, max(1, minutes * FRAMES_PER_MINUTE)) if minutes else available
    count = 2 * math.ceil(total / (2 * _BATCH_FRAMES))
    groups: dict[int, list[tuple[SpeechShard, _Survey, int]]] = {}
    done = 0
    for shard, survey in zip(shards, surveys, strict=True):
        starts = done + offsets_of(survey.lengths)
        taken = int((starts[:-1] < total).sum()) if total < available else len(survey.lengths)
        if taken:
            group = min(int((done + starts[taken]) / 2 / total * count), count - 1)
            groups.setdefault(group, []).append((shard, survey, taken))
        done = int(starts[-1])
    checksum = zlib.crc32(ascii([total, *(survey.checksum for survey in surveys)]).encode())
    return dict(_describe(group, checksum) for group in groups.values()), widths[0]


def _survey(shard: SpeechShard) -> _Survey:
    utterances = shard.load()
    checksum = zlib.crc32(ascii([(u.id, u.speaker, u.words) for u in utterances]).encode())
    for each in utterances:
        checksum = zlib.crc32(each.features.tobytes(), checksum)
    return _Survey(
        [len(each.features) for each in utterances],
        [each.speaker for each in utterances],
        frozenset(word for each in utterances for word in each.words),
        frozenset(each.features.shape[1] for each in utterances if len(each.features)),
        checksum,
    )


def _describe(group: list[tuple[SpeechShard, _Survey, int]], corpus: int) -> tuple[Batch, Contents]:
    frames: Counter[str] = Counter()
    for _, survey, taken in group:
        for speaker, length in zip(survey.speakers[:taken], survey.lengths, strict=False):
            frames[speaker] += length
    words = frozenset(word for _, survey, _ in group for word in survey.words)
    parts = tuple((shard, taken) for shard, _, taken in group)
    return Batch(parts, corpus), Contents(frames, words)
