"""Encoded speech with the HMM state of each frame, which is what a head learns from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.arrays import Float64, Int32
from jikkyo.neural.encodings import FRAME_SHIFT, Encoded
from jikkyo.neural.head import ROWS_A_FRAME, Head

UNLABELLED = -1
_SHRINKAGE = 0.3  # added to the variances of standardised vectors, since voices are few

Labels = Mapping[str, Int32]  # by utterance: a pdf every 10 ms


class EncodedSpeech(Protocol):
    @property
    def seconds(self) -> float: ...

    def load(self) -> Iterable[Encoded]: ...


@dataclass(frozen=True)
class Examples:
    """A shard, and the labels of its utterances before they were perturbed."""

    speech: EncodedSpeech
    labels: Labels

    @property
    def seconds(self) -> float:
        return self.speech.seconds

    def load(self) -> Iterator[tuple[NDArray[np.float16], Int32]]:
        """Vectors (frames, dim) with labels (frames, 2), for each excerpt that has labels."""
        for each in self.speech.load():
            if each.utterance in self.labels:
                rows = np.arange(ROWS_A_FRAME * len(each.vectors)).reshape(-1, ROWS_A_FRAME)
                places = np.rint(each.start * ROWS_A_FRAME / FRAME_SHIFT + each.speed * rows)
                yield (
                    each.vectors,
                    self.labels[each.utterance].take(places.astype(int), mode="clip"),
                )


def with_voice(head: Head, own: Iterable[Examples], others: Iterable[Examples]) -> Head:
    """Add the layer `voice`, by Fisher's linear discriminant between its speech and the others.

    It is the log ratio of two Gaussians with a shared covariance.
    """
    (mean, covariance), (other_mean, other_covariance) = (_moments(head, e) for e in (own, others))
    shared = (covariance + other_covariance) / 2 + _SHRINKAGE * np.eye(len(mean))
    weight = np.linalg.solve(shared, mean - other_mean)[None].astype(np.float32)
    bias = (-weight @ (mean + other_mean) / 2).astype(np.float32)
    return Head(head.info, {**head.weights, "voice.weight": weight, "voice.bias": bias})


def _moments(head: Head, examples: Iterable[Examples]) -> tuple[Float64, Float64]:
    count, dim = 0, head.info.dim
    sums, products = np.zeros(dim), np.zeros((dim, dim))
    for each in examples:
        x = np.concatenate([head.standardised(vectors) for vectors, _ in each.load()])
        count, sums, products = count + len(x), sums + x.sum(axis=0), products + x.T @ x
    return sums / count, products / count - np.outer(sums, sums) / count**2
