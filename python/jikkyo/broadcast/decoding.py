"""Decoding one utterance with the normal and the excited model, and learning the voice from it."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jikkyo.acoustic.adapt.unsupervised import estimate_transforms, transform_stats
from jikkyo.acoustic.fmllr import TransformStats
from jikkyo.base.arrays import Float32
from jikkyo.broadcast.speech.segments import SPEAKER, Segment
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.model.folder import Model
from jikkyo.recognition.speaker import gain_of, matching_moments
from jikkyo.search.decoder import Decoder
from jikkyo.search.likelihood import GmmScorer
from jikkyo.search.paths import Hypothesis, best_path
from jikkyo.search.rescoring import rescore_acoustics
from jikkyo.situation.lattices import UtteranceLattices

_WORTH_A_TRANSFORM = 2.0  # nats a frame that it must gain
_WORTH_A_SEARCH = 4.0  # nats a second by which the excited model may trail on the normal lattice


@dataclass(frozen=True, eq=False)
class DecodedUtterance:
    cepstra: Float32
    normal: Lattice
    excited: Lattice | None
    best: Hypothesis
    is_excited: bool

    @property
    def is_speech(self) -> bool:
        return bool(self.best.words)


class _Search(NamedTuple):
    decoder: Decoder
    scorer: GmmScorer


class UtteranceDecoder:
    """Several threads may call `decode` at once: each gets decoders of its own."""

    def __init__(self, model: Model, lang: Lang, graph: Fst) -> None:
        self.lang = lang
        self.transform: Float32 | None = None  # the voice's fMLLR, which both models share
        self.gain = 0.0  # in nats a frame, of the last transform that was estimated
        self._graph, self._manifest = graph, model.manifest
        self._systems = [model.normal, *filter(None, [model.excited])]
        self._frame_shift = model.front_end.settings.mfcc.frame_shift
        self._transitions = model.normal.model.transitions
        self._local = threading.local()

    def decode(self, cepstra: Float32) -> DecodedUtterance:
        """`cepstra` are normalised."""
        searches = self._decoders()
        normal = searches[0].decoder.decode(self.features(cepstra))
        cost, best = self._best(normal)
        if len(searches) == 1:
            return DecodedUtterance(cepstra, normal, None, best, is_excited=False)
        # Most speech is plainly calm, which rescoring shows at a fraction of a search's cost.
        features = self._systems[1].features(cepstra, self.transform)
        excited = rescore_acoustics(normal, searches[1].scorer, self._transitions, features)
        seconds = len(cepstra) * self._frame_shift
        cost -= self._manifest.weights.excited_penalty * seconds
        if self._best(excited)[0] < cost + _WORTH_A_SEARCH * seconds:
            excited = searches[1].decoder.decode(features)
        excited_cost, path = self._best(excited)
        is_excited = excited_cost < cost
        return DecodedUtterance(cepstra, normal, excited, path if is_excited else best, is_excited)

    def utterance(self, segment: Segment, decoded: DecodedUtterance) -> UtteranceLattices:
        """For a hearing with words. Pauses count from word to word, as in tagged games."""
        frames = decoded.best.starts[0], decoded.best.ends[-1]
        first, last = (round(segment.start + n * self._frame_shift, 3) for n in frames)
        place = segment.raw.id, segment.start, segment.end
        return UtteranceLattices(*place, decoded.normal, decoded.excited, (first, last))

    def phones_in(self, decoded: DecodedUtterance) -> float:
        """How many phones the words have. A syllable counts as about two."""
        ids = decoded.best.transition_ids
        ends = self._transitions.phone[ids][self._transitions.is_final[ids]]
        units = int(np.isin(ends, self.lang.silence_phones, invert=True).sum())
        return units * (2 if self._manifest.lexicon.units == "syllables" else 1)

    def features(self, cepstra: Float32) -> Float32:
        return self._systems[0].features(cepstra, self.transform)

    def word_frames(self, decoded: DecodedUtterance) -> tuple[Float32, Float32]:
        """The features of the frames in words, and their log-likelihoods on the best path."""
        ids, features = decoded.best.transition_ids, self.features(decoded.cepstra)
        is_silent = np.isin(self._transitions.phone[ids], self.lang.silence_phones)
        frames = np.flatnonzero(~is_silent)
        scorer = self._decoders()[decoded.is_excited].scorer
        return features[frames], scorer.at(features, frames, self._transitions.pdf[ids[frames]])

    def voice_stats(self, decoded: DecodedUtterance) -> TransformStats | None:
        """Against the model that won, so that the transform does not explain excitement away."""
        if not decoded.is_speech:
            return None
        speech = [SpokenUtterance(SPEAKER, SPEAKER, (), decoded.cepstra)]
        alignments = {SPEAKER: decoded.best.transition_ids}
        transforms = None if self.transform is None else {SPEAKER: self.transform}
        system = self._systems[decoded.is_excited]
        return transform_stats(system, self.lang, speech, alignments, transforms).get(SPEAKER)

    def adapt(self, stats: Iterable[TransformStats | None]) -> TransformStats | None:
        """Estimate the transform anew from the sum of `stats`, and return that sum.

        What sounds like the training games gets none: there is little to gain, and errors to learn.
        """
        total = None
        for part in filter(None, stats):
            total = part if total is None else total + part
        if total is not None:
            transform = estimate_transforms(self._systems[0], {SPEAKER: total})[SPEAKER]
            self.gain = gain_of(total, transform)
            is_needed = self._systems[0].speaker_adaptive or self.gain > _WORTH_A_TRANSFORM
            self.transform = transform if is_needed else None
        return total

    def guess_transform(self, utterances: Iterable[Float32]) -> None:
        """For a voice so strange that the decoder takes most of it for noise."""
        system = self._systems[0]
        features = np.concatenate([system.features(cepstra) for cepstra in utterances])
        self.transform = matching_moments(features, system.model.gmms)

    def _best(self, lattice: Lattice) -> tuple[float, Hypothesis]:
        weights = self._manifest.weights
        path = best_path(lattice, weights.lm_weight, weights.word_penalty)
        return path.graph_cost + path.acoustic_cost / weights.lm_weight, path

    def _decoders(self) -> list[_Search]:
        # A speaker-adaptive system has another model for a voice that it has no transform for.
        unadapted = self.transform is None and self._systems[0].speaker_adaptive
        if getattr(self._local, "unadapted", None) is not unadapted:
            models = (each.first_pass if unadapted else each.model for each in self._systems)
            settings = self._manifest.decode
            self._local.decoders = [
                _Search(Decoder(m, self._graph, settings, self.lang), GmmScorer(m.gmms))
                for m in models
            ]
            self._local.unadapted = unadapted
        return self._local.decoders
