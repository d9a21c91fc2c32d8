"""The passes over a set of utterances: search, estimate each speaker's transform, search again.

`run_passes` holds their order, after Kaldi's `decode_fmllr.sh`. It drives any `SpeechSet`: stage
8's keeps its lattices in files and spreads the work over jobs, and `MemorySet` does neither.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple, Protocol

from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.recognition.acoustic_model import (
    AcousticModel,
    Adaptable,
    Alignments,
    Stats,
    Transforms,
)
from jikkyo.search.decoder import LatticeDecoder
from jikkyo.search.paths import best_path
from jikkyo.search.rescoring import rescore_acoustics
from jikkyo.search.settings import DecodeSettings

_EARLY_BEAM = 0.8  # of the final beam; Kaldi's decode_fmllr.sh has 10 and 13

Adaptation = tuple[AdaptSettings, Mapping[str, Stats]]  # with each speaker's `model_stats`
KeyedLattices = Iterable[tuple[str, Lattice]]


class PassPlan(NamedTuple):
    """The passes that a system asks for. docs/recipes.md explains the last two."""

    decode: DecodeSettings
    adapted_passes: int = 1
    unsupervised: AdaptSettings | None = None


class SpeechSet(Protocol):
    """Utterances, with their speakers' transforms and the lattices of the last pass."""

    transforms: Transforms | None

    def decode(self, settings: DecodeSettings) -> None:
        """Replace the lattices by searching anew."""

    def rescore_acoustics(self, adaptation: Adaptation | None) -> None:
        """Keep the lattices' paths, and give them new acoustic costs."""

    def transform_stats(self) -> dict[str, Stats]:
        """By speaker, along the best paths."""

    def model_stats(self) -> dict[str, Stats]:
        """By speaker, along the best paths."""


def run_passes(
    speech: SpeechSet, model: AcousticModel, plan: PassPlan, keep_transforms: bool = False
) -> Adaptation | None:
    """Leave the final lattices and transforms in `speech`, and return any unsupervised adaptation.

    An excited model keeps the normal model's transforms, so that both score the same features.
    """
    if keep_transforms or not (isinstance(model, Adaptable) and model.needs_transform):
        speech.decode(plan.decode)
    else:
        # An early pass is read only for its best paths, to estimate the transforms from.
        narrower = {"beam": _EARLY_BEAM * plan.decode.beam, "lattice_beam": 1.0}
        early = plan.decode.model_copy(update=narrower)
        for settings in [early] * plan.adapted_passes + [plan.decode]:
            speech.decode(settings)
            speech.transforms = model.estimate_transforms(speech.transform_stats())
        speech.rescore_acoustics(None)
    if plan.unsupervised is None:
        return None
    adaptation = plan.unsupervised, speech.model_stats()
    speech.rescore_acoustics(adaptation)
    return adaptation


def for_speaker(
    model: AcousticModel,
    lang: Lang,
    speaker: str,
    transforms: Transforms | None,
    adaptation: Adaptation | None = None,
) -> AcousticModel:
    """The model with all that has been learnt of this speaker, if anything has."""
    if not isinstance(model, Adaptable):
        return model
    if adaptation and speaker in adaptation[1]:
        model = model.adapted(lang, adaptation[1][speaker], adaptation[0])
    return model.with_transform((transforms or {}).get(speaker))


def decode_speech(
    model: AcousticModel,
    lang: Lang,
    graph: Fst,
    settings: DecodeSettings,
    speech: Iterable[SpokenUtterance],
    transforms: Transforms | None,
) -> Iterator[tuple[str, Lattice]]:
    """A word-aligned lattice for each utterance, in order."""
    decoder = LatticeDecoder(model.transitions, graph, settings, lang)
    for utterance in speech:
        own = for_speaker(model, lang, utterance.speaker, transforms)
        yield utterance.id, decoder.decode(own.scorer, own.features_of(utterance))


def rescore_speech(
    model: AcousticModel,
    lang: Lang,
    speech: Iterable[SpokenUtterance],
    lattices: KeyedLattices,
    transforms: Transforms | None,
    adaptation: Adaptation | None,
) -> Iterator[tuple[str, Lattice]]:
    """The same lattices, with acoustic costs from better transforms or from adapted models."""
    pairs = zip(speech, lattices, strict=True)
    for speaker, group in groupby(pairs, lambda pair: pair[0].speaker):
        own = for_speaker(model, lang, speaker, transforms, adaptation)
        for utterance, (key, lattice) in group:
            features = own.features_of(utterance)
            yield key, rescore_acoustics(lattice, own.scorer, own.transitions, features)


def best_alignments(lattices: KeyedLattices, settings: DecodeSettings) -> Alignments:
    """The best path of each lattice that has one, at the search's own acoustic scale."""
    weight = 1 / settings.acoustic_scale
    found = (pair for pair in lattices if not pair[1].is_empty)
    return {key: best_path(lattice, weight).transition_ids for key, lattice in found}


class MemorySet:
    """A `SpeechSet` that is small enough to hold, decoded in this thread."""

    def __init__(
        self, model: AcousticModel, lang: Lang, graph: Fst, speech: Sequence[SpokenUtterance]
    ) -> None:
        self._model, self._lang, self._graph, self._speech = model, lang, graph, speech
        self._settings = DecodeSettings()
        self.transforms: Transforms | None = None
        self.lattices: dict[str, Lattice] = {}

    def decode(self, settings: DecodeSettings) -> None:
        self._settings, setup = settings, (self._model, self._lang, self._graph, settings)
        self.lattices = dict(decode_speech(*setup, self._speech, self.transforms))

    def rescore_acoustics(self, adaptation: Adaptation | None) -> None:
        given = self._model, self._lang, self._speech, self.lattices.items()
        self.lattices = dict(rescore_speech(*given, self.transforms, adaptation))

    def transform_stats(self) -> dict[str, Stats]:
        if not isinstance(self._model, Adaptable):
            return {}
        paths = best_alignments(self.lattices.items(), self._settings)
        return self._model.transform_stats(self._lang, self._speech, paths, self.transforms)

    def model_stats(self) -> dict[str, Stats]:
        if not isinstance(self._model, Adaptable):
            return {}
        paths = best_alignments(self.lattices.items(), self._settings)
        return self._model.model_stats(self._speech, paths, self.transforms)
