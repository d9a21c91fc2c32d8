"""From features to word lattices."""

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.search.decodable import Decodable
from jikkyo.search.determinise import ArcLabels, determinise
from jikkyo.search.network import make_network
from jikkyo.search.rescoring import frames_of_ids, rescore_acoustics, with_log_likelihoods
from jikkyo.search.settings import DecodeSettings
from jikkyo.search.trellis import BeamSearch
from jikkyo.search.word_alignment import WordAligner


class LatticeDecoder:
    """Build it once for a graph, then decode with any models that share its transitions.

    Any number of threads may decode at once. With a `lang`, each arc of a lattice is one word or
    silence, with its own frames and their acoustic cost.
    """

    def __init__(
        self,
        transitions: TransitionModel,
        graph: Fst,
        settings: DecodeSettings | None = None,
        lang: Lang | None = None,
    ) -> None:
        self._settings = settings or DecodeSettings()
        if lang is not None and graph.olabel.max(initial=0) >= len(lang.words):
            raise InputError("the graph has words that the lang does not; give its own lang")
        self._transitions = transitions
        self._labels = ArcLabels(graph.ilabel, graph.olabel, graph.weight)
        self._aligner = None if lang is None else WordAligner(lang, transitions)
        self._network = make_network(graph, transitions)
        self._idle: list[BeamSearch] = []  # each thread that decodes needs buffers of its own

    def release(self) -> None:
        """Free the buffers of past searches. Later ones make their own."""
        self._idle.clear()

    def decode(self, decodable: Decodable, features: Float32) -> Lattice:
        """The lattice of features (frames, dim). If no path ends properly, the best that do not."""
        if decodable.num_pdfs < self._transitions.num_pdfs:
            cause = f"the model scores {decodable.num_pdfs} pdfs"
            raise InputError(f"{cause}, and its transitions use {self._transitions.num_pdfs}")
        if not len(features):
            return empty_lattice()
        settings = self._settings
        try:
            search = self._idle.pop()
        except IndexError:
            search = BeamSearch(self._network, self._transitions.num_pdfs, settings)
        trellis, scores = search.run(decodable, features)
        self._idle.append(search)
        limits = (settings.lattice_beam, settings.max_arcs_per_frame * len(features))
        lattice = determinise(trellis, self._labels, settings.acoustic_scale, *limits)
        if self._aligner is None:
            return lattice
        lattice = self._aligner.align(lattice)
        if scores is None:
            return rescore_acoustics(lattice, decodable, self._transitions, features)
        frames, pdfs = frames_of_ids(lattice), self._transitions.pdf[lattice.transition_ids]
        return with_log_likelihoods(lattice, scores[frames, pdfs])
