"""Forced alignment of speech to its transcripts."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jikkyo.acoustic.alignment import Alignment, tied_states
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.memory import JOB_MEMORY
from jikkyo.acoustic.mixtures import Mixtures, TransitionArcs, viterbi
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.transcripts import TranscriptGraphs, Vocabulary, transcript_graphs
from jikkyo.base.arrays import Float32, Int32
from jikkyo.kaldi.model import GmmHmm
from jikkyo.kaldi.topology import Topology, fewest_frames
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree

ACOUSTIC_SCALE = 0.1
NO_PATH = "no path through the transcript, even with the wider beam; it may be wrong"
_TOO_LONG = "too long to align in one piece; divide it into segments"
_MAX_TOKENS = 1 << 25  # 256 MB, of which only what an utterance uses is ever touched
_SILENT = 0.1  # of the usual spread of an utterance's energy
_MISTRANSCRIBED = 0.05  # the largest share of utterances that is blamed on the transcripts
_NO_BEAM = 1e6
_LARGEST_CEPSTRUM = 1e6

LeftOut = dict[str, str]  # the reason, by utterance


def unusable(speech: Speech, vocabulary: Vocabulary, topology: Topology) -> LeftOut:
    """The utterances that no model could align."""
    frames = {phone: fewest_frames(hmm) for phone, hmm in topology.hmms.items()}
    needs = {
        word: min(sum(frames[phone] for phone in variant) for variant in variants)
        for word, variants in vocabulary.variants.items()
    }
    parts = [speech.cepstra[span] for span in speech.spans()]
    sound = [len(part) > 0 and np.abs(part).max() < _LARGEST_CEPSTRUM for part in parts]
    spreads = [part[:, 0].std() if ok else 0.0 for part, ok in zip(parts, sound, strict=True)]
    quiet = _SILENT * np.quantile(spreads, 0.75) + 1e-4
    left_out = {}
    for index, (name, words) in enumerate(zip(speech.ids, speech.transcripts, strict=True)):
        unknown = [word for word in words if word in vocabulary.unknown]
        length, needed = len(parts[index]), sum(needs[word] for word in words)
        if not words:
            left_out[name] = "the transcript is empty"
        elif 2 * len(unknown) > len(words):
            left_out[name] = f"most of its words are not in the lexicon, such as {unknown[0]}"
        elif vocabulary.unspoken.issuperset(words):
            left_out[name] = "the transcript has no spoken word"
        elif length < needed:
            left_out[name] = f"too short: {length} frames, and its words need {needed}"
        elif not sound[index]:
            left_out[name] = "its features are not all finite numbers"
        elif spreads[index] < quiet:
            left_out[name] = "silent: its loudness never changes"
    return left_out


def widen_until_aligned(
    search: Callable[[list[int], float], list[int]],
    speech: Speech,
    left_out: LeftOut,
    settings: AlignSettings,
) -> None:
    """Try the beam, then the wider one. `search(utterances, beam)` returns those that fail.

    A few that fail twice are taken to be mistranscribed, and join `left_out`. If many do, it is
    the model that does not fit this voice or noise yet, and they are aligned with no beam at all.
    """
    usable = [index for index, name in enumerate(speech.ids) if name not in left_out]
    failed = search(search(usable, settings.beam), settings.retry_beam)
    if len(failed) > _MISTRANSCRIBED * len(usable):
        failed = search(failed, _NO_BEAM)
    left_out.update((speech.ids[index], NO_PATH) for index in failed)


@dataclass(frozen=True)
class _Prepared:
    graphs: TranscriptGraphs
    left_out: LeftOut

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in vars(self.graphs).values())


@dataclass(frozen=True)
class Aligner:
    """Finds the HMM state of each frame, given the transcript."""

    tree: Tree
    vocabulary: Vocabulary
    settings: AlignSettings

    def align(self, model: GmmHmm, speech: Speech, features: Float32) -> tuple[Alignment, LeftOut]:
        """Viterbi alignment with Kaldi's scales."""
        return self.align_with(model.transitions, Mixtures.of(model.gmms), speech, features)

    def align_with(
        self, transitions: TransitionModel, mixtures: Mixtures, speech: Speech, features: Float32
    ) -> tuple[Alignment, LeftOut]:
        prepared = self._prepare(speech, transitions.topology)
        graphs, left_out = prepared.graphs, dict(prepared.left_out)
        arcs = _arcs(transitions, self.settings)
        tied = self._tied_states(transitions, graphs.windows)[graphs.window]
        entry, leaving = graphs.entry / ACOUSTIC_SCALE, graphs.leaving / ACOUSTIC_SCALE
        trail, path = np.empty((_MAX_TOKENS, 2), np.int32), np.zeros(len(features), np.int32)
        spans, edges = list(speech.spans()), graphs.offsets.tolist()

        def search(utterances: list[int], beam: float) -> list[int]:
            failed = []
            for index in utterances:
                span, units = spans[index], slice(edges[index], edges[index + 1])
                graph = tied[units].ravel(), graphs.successors[units], entry[units], leaving[units]
                limit = beam / ACOUSTIC_SCALE
                status = viterbi(mixtures, arcs, features[span], *graph, limit, trail, path[span])
                if status < 0:
                    left_out[speech.ids[index]] = _TOO_LONG
                elif status == 0:
                    failed.append(index)
            return failed

        widen_until_aligned(search, speech, left_out, self.settings)
        return _alignment(path, speech, transitions), left_out

    def _prepare(self, speech: Speech, topology: Topology) -> _Prepared:
        def prepare() -> _Prepared:
            graphs = transcript_graphs(speech.transcripts, self.vocabulary)
            return _Prepared(graphs, unusable(speech, self.vocabulary, topology))

        version = (weakref.ref(speech), self.vocabulary, topology)
        return JOB_MEMORY.get("graphs", speech.ids, version, prepare)

    def _tied_states(self, transitions: TransitionModel, windows: Int32) -> Int32:
        width = transitions.max_states
        states = np.tile(np.arange(width, dtype=np.int32), len(windows))
        rows = tied_states(self.tree, transitions, windows.repeat(width, axis=0), states)
        return rows.reshape(-1, width)


def _arcs(transitions: TransitionModel, settings: AlignSettings) -> TransitionArcs:
    scaled = transitions.with_skips_scaled(settings.skip_scale)
    return TransitionArcs(
        transitions.tuples[:, 2].copy(),
        transitions.first_id,
        np.where(transitions.is_final, -1, transitions.target),
        scaled.scaled_log_probs(settings.transition_scale) / ACOUSTIC_SCALE,
    )


def _alignment(path: Int32, speech: Speech, transitions: TransitionModel) -> Alignment:
    """From a transition id for each frame, which is 0 in the utterances that were left out."""
    ends = np.flatnonzero((path > 0) & ~transitions.is_self_loop[path])
    lengths = np.diff(np.cumsum(path > 0)[ends], prepend=0).astype(np.int32)
    return Alignment(path[ends], lengths, np.searchsorted(ends, speech.offsets))
