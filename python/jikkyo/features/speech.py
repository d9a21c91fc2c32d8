"""Transcribed speech as the trainers and the decoder receive it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.arrays import Float32


@dataclass(frozen=True, eq=False)
class SpokenUtterance:
    """One utterance as acoustic models take it. `words` is empty if they are not known."""

    id: str
    speaker: str
    words: tuple[str, ...]
    features: Float32  # (frames, cepstra): normalised, but before deltas or splicing
    samples: Float32 | None = None  # mono, in [-1, 1]; only for a model that reads them
    encoded: NDArray[np.floating] | None = None  # a pretrained encoder's vectors of the samples


class SpeechShard(Hashable, Protocol):
    """A small handle on some minutes of speech. Jobs are sent the handle and load it themselves.

    Equal handles load equal speech, so a handle can key a cache. A speaker may span shards.
    """

    def load(self) -> Sequence[SpokenUtterance]: ...


@dataclass(frozen=True)
class MemoryShard:
    """A shard that carries its speech with it."""

    utterances: tuple[SpokenUtterance, ...]

    def load(self) -> Sequence[SpokenUtterance]:
        return self.utterances
