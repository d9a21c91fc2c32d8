"""What recognition asks of an acoustic model, and what a model may offer besides.

Every model is an `AcousticModel`. One that is also `Adaptable` is fitted to each speaker, and one
that is `Generative` helps to tell speech from the crowd. An excited variant is simply a second
model with the same tree and transitions.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.base.arrays import Float32, Int32
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree
from jikkyo.search.decodable import Decodable

Stats = Any  # of one speaker, in the model's own form; they add up with `+`
Transforms = Mapping[str, Float32]  # by speaker
Alignments = Mapping[str, Int32]  # by utterance: a transition id for each frame


class AcousticModel(ABC):
    """Turns speech into log-likelihoods of tied HMM states, by way of `features` and `scorer`."""

    phones: tuple[str, ...]  # by id
    tree: Tree
    transitions: TransitionModel
    scorer: Decodable
    frame_shift: float  # seconds from one row of `features` to the next
    reads_samples: bool = False  # `features` needs the waveform, and not the cepstra alone
    context: int = 0  # cepstral frames to add on each side of an excerpt
    log_jacobian: float = 0.0  # nats a frame, to compare its scores with a related model's

    @abstractmethod
    def features(self, cepstra: Float32, samples: Float32 | None = None) -> Float32:
        """The scorer's input (frames, dim), from normalised cepstra and their waveform."""

    def prepared(self, utterance: SpokenUtterance) -> SpokenUtterance:
        """The utterance with any costly work done that this model and its variants share."""
        return utterance

    def features_of(self, utterance: SpokenUtterance) -> Float32:
        return self.features(utterance.features, utterance.samples)


class Adaptable(AcousticModel):
    """A model that learns a voice from the best paths of an earlier pass, with no transcript.

    It does so in two ways: by a transform of its features, and by changing its own parameters.
    """

    needs_transform: bool  # it was trained on transformed features, as in SAT

    @abstractmethod
    def with_transform(self, transform: Float32 | None) -> Self:
        """The model for one speaker's transform, or for a speaker who has none."""

    @abstractmethod
    def transform_stats(
        self,
        lang: Lang,
        speech: Sequence[SpokenUtterance],
        alignments: Alignments,
        transforms: Transforms | None,
    ) -> dict[str, Stats]:
        """By speaker. `transforms` are those with which the alignments were found."""

    @abstractmethod
    def estimate_transforms(self, stats: Mapping[str, Stats]) -> dict[str, Float32]:
        """Each speaker's transform, from their `transform_stats`."""

    @abstractmethod
    def transform_gain(self, stats: Stats, transform: Float32) -> float:
        """The nats a frame by which `transform` raises the likelihood of the speech."""

    @abstractmethod
    def guess_transform(self, speech: Iterable[SpokenUtterance]) -> Float32:
        """A first transform that needs no words, for a voice too strange to decode."""

    @abstractmethod
    def model_stats(
        self,
        speech: Sequence[SpokenUtterance],
        alignments: Alignments,
        transforms: Transforms | None,
    ) -> dict[str, Stats]:
        """By speaker, for `adapted`."""

    @abstractmethod
    def adapted(self, lang: Lang, stats: Stats, settings: AdaptSettings) -> Self:
        """The model with its parameters moved towards one speaker's `model_stats`."""


class Generative(AcousticModel):
    """A model whose scores are true densities of features made from the cepstra, row for row.

    They can be compared with any other density of those features, such as a crowd's. A hybrid
    network's scores cannot: each frame's are off by an unknown log p(x).
    """

    @abstractmethod
    def draw_speech(self, lang: Lang, frames: int) -> Float32:
        """Features (frames, dim) drawn from the states that are not silence; always the same."""
