"""Decoding one speaker an utterance at a time, with the normal and the excited model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.recognition.acoustic_model import AcousticModel, Adaptable, Stats, Transforms
from jikkyo.recognition.passes import MemorySet, PassPlan, for_speaker, run_passes
from jikkyo.search.decoder import LatticeDecoder
from jikkyo.search.paths import Hypothesis, best_path
from jikkyo.search.rescoring import rescore_acoustics
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.settings import Weights

SPEAKER = "announcer"  # of every utterance that an `UtteranceDecoder` is given

_WORTH_A_TRANSFORM = 2.0  # nats a frame that it must gain
_WORTH_A_SEARCH = 4.0  # nats a second by which the excited model may trail on the normal lattice


@dataclass(frozen=True, eq=False)
class DecodedUtterance:
    """An utterance with each model's lattice, and the better of their best paths."""

    speech: SpokenUtterance
    normal: Lattice
    excited: Lattice | None
    best: Hypothesis
    is_excited: bool

    @property
    def is_speech(self) -> bool:
        return bool(self.best.words)


class UtteranceDecoder:
    """Decodes utterances, and learns the speaker's voice from them if the models are `Adaptable`.

    `models` is the normal model, then any excited one. Several threads may decode at once.
    """

    def __init__(
        self,
        models: Sequence[AcousticModel],
        lang: Lang,
        graph: Fst,
        plan: PassPlan,
        weights: Weights,
    ) -> None:
        self.models = list(models)  # with what has been learnt of the voice
        self.lang, self.frame_shift = lang, models[0].frame_shift
        self.transforms: Transforms | None = None  # of `SPEAKER`, which both models share
        self.gain = 0.0  # in nats a frame, of the last transform that was estimated
        self._trained, self._graph, self._plan, self._weights = models, graph, plan, weights
        self._adaptable = [model for model in models if isinstance(model, Adaptable)]
        self._transitions = models[0].transitions
        self._search = LatticeDecoder(self._transitions, graph, plan.decode, lang)

    def adapts(self, wanted: bool) -> bool:
        """Whether to learn the voice. Some models cannot, and some cannot do without."""
        can = len(self._adaptable) == len(self.models)
        return can and (wanted or self._adaptable[0].needs_transform)

    def decode(self, speech: SpokenUtterance) -> DecodedUtterance:
        """The lattices of one utterance, with the voice as it is known so far."""
        speech = self.models[0].prepared(speech)
        features = self.models[0].features_of(speech)
        normal = self._search.decode(self.models[0].scorer, features)
        cost, best = self._best(normal)
        if len(self.models) == 1:
            return DecodedUtterance(speech, normal, None, best, is_excited=False)
        # Most speech is plainly calm, which rescoring shows at a fraction of a search's cost.
        scorer, features = self.models[1].scorer, self.models[1].features_of(speech)
        excited = rescore_acoustics(normal, scorer, self._transitions, features)
        seconds = len(features) * self.frame_shift
        cost -= self._weights.excited_penalty * seconds
        if self._best(excited)[0] < cost + _WORTH_A_SEARCH * seconds:
            excited = self._search.decode(scorer, features)
        excited_cost, path = self._best(excited)
        is_excited = excited_cost < cost
        return DecodedUtterance(speech, normal, excited, path if is_excited else best, is_excited)

    def release(self) -> None:
        """Free the search's buffers, which are many megabytes for each thread."""
        self._search.release()

    def lattices(self, decoded: DecodedUtterance, start: float, end: float) -> UtteranceLattices:
        """An utterance with words, placed between these seconds, as the situation pass takes it."""
        frames = decoded.best.starts[0], decoded.best.ends[-1]
        # Pauses count from word to word, as in tagged games.
        first, last = (round(start + n * self.frame_shift, 3) for n in frames)
        place = decoded.speech.id, start, end
        return UtteranceLattices(*place, decoded.normal, decoded.excited, (first, last))

    def count_units(self, decoded: DecodedUtterance) -> int:
        """How many phones or syllables the best path has, silence apart."""
        ids = decoded.best.transition_ids
        ends = self._transitions.phone[ids][self._transitions.is_final[ids]]
        return int(np.isin(ends, self.lang.silence_phones, invert=True).sum())

    def word_frames(self, decoded: DecodedUtterance) -> tuple[Int64, Int32]:
        """The frames that the best path has in words, and the pdf of each."""
        ids = decoded.best.transition_ids
        frames = np.flatnonzero(~np.isin(self._transitions.phone[ids], self.lang.silence_phones))
        return frames, self._transitions.pdf[ids[frames]]

    def voice_stats(self, decoded: DecodedUtterance) -> Stats | None:
        """For `adapt`. They are the winning model's, lest the transform explain excitement away."""
        if not decoded.is_speech:
            return None
        model, paths = (
            self._adaptable[decoded.is_excited],
            {decoded.speech.id: decoded.best.transition_ids},
        )
        stats = model.transform_stats(self.lang, [decoded.speech], paths, self.transforms)
        return stats.get(SPEAKER)

    def adapt(self, stats: Iterable[Stats | None]) -> Stats | None:
        """Estimate the transform anew from the sum of `stats`, and return that sum.

        What sounds like the training games gets none: there is little to gain, and errors to learn.
        """
        model, total = self._adaptable[0], None
        for part in filter(None, stats):
            total = part if total is None else total + part
        if total is not None:
            transform = model.estimate_transforms({SPEAKER: total})[SPEAKER]
            self.gain = model.transform_gain(total, transform)
            is_needed = model.needs_transform or self.gain > _WORTH_A_TRANSFORM
            self._use(transform if is_needed else None)
        return total

    def guess_transform(self, speech: Iterable[SpokenUtterance]) -> None:
        """For a voice so strange that the decoder takes most of it for noise."""
        self._use(self._adaptable[0].guess_transform(speech))

    def run_extra_passes(self, speech: Iterable[SpokenUtterance]) -> None:
        """Adapt further as stage 8 did, if the system has `adapted_passes` or `unsupervised`."""
        if self._plan == PassPlan(self._plan.decode):
            return
        utterances = list(speech)
        for number, model in enumerate(self._trained):
            held = MemorySet(model, self.lang, self._graph, utterances)
            held.transforms = self.transforms
            adaptation = run_passes(held, model, self._plan, keep_transforms=number > 0)
            self.transforms = held.transforms
            self.models[number] = for_speaker(
                model, self.lang, SPEAKER, held.transforms, adaptation
            )

    def _use(self, transform: Float32 | None) -> None:
        self.transforms = None if transform is None else {SPEAKER: transform}
        self.models = [model.with_transform(transform) for model in self._adaptable]

    def _best(self, lattice: Lattice) -> tuple[float, Hypothesis]:
        weights = self._weights
        path = best_path(lattice, weights.lm_weight, weights.word_penalty)
        return path.graph_cost + path.acoustic_cost / weights.lm_weight, path
