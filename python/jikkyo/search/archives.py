"""Decoding an archive of features, on several cores."""

import logging
from collections.abc import Iterator
from pathlib import Path

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.parallel import map_in_threads
from jikkyo.kaldi.fst import Fst, read_fst
from jikkyo.kaldi.lang import Lang, read_lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.kaldi.model import GmmHmm, read_model
from jikkyo.kaldi.tables import read_matrices
from jikkyo.kaldi.transitions import read_transitions
from jikkyo.search.decodable import Decodable
from jikkyo.search.decoder import LatticeDecoder
from jikkyo.search.kaldi_engine import decode_with_kaldi, scoring
from jikkyo.search.likelihood import GmmScorer
from jikkyo.search.settings import DecodeSettings

_log = logging.getLogger(__name__)
_FRAMES_PER_TASK = {"builtin": 1, "kaldi": 20_000}  # Kaldi reads the model again for each task

_Batch = list[tuple[str, Float32]]
_Lattices = list[tuple[str, Lattice]]


class GmmDecoder:
    """A `LatticeDecoder` together with the one Kaldi model that it decodes with."""

    def __init__(
        self,
        model: GmmHmm,
        graph: Fst,
        settings: DecodeSettings | None = None,
        lang: Lang | None = None,
    ) -> None:
        self.scorer = GmmScorer(model.gmms)
        self._decoder = LatticeDecoder(model.transitions, graph, settings, lang)

    def decode(self, features: Float32) -> Lattice:
        return self._decoder.decode(self.scorer, features)


def decode_archive(
    model_file: Path,
    graph_file: Path,
    features: str,
    settings: DecodeSettings,
    *,
    lang_folder: Path | None = None,
    engine: str = "builtin",
    jobs: int = 1,
    are_scores: bool = False,
) -> Iterator[tuple[str, Lattice]]:
    """One lattice for each utterance, in order, whatever the number of jobs.

    If the features `are_scores`, log-likelihoods by pdf, only the model's transitions are read.
    Jobs are threads: the kernels release the interpreter, and the model and graph are shared.
    """
    model = read_transitions(model_file) if are_scores else read_model(model_file)
    (transitions, scorer), graph = scoring(model), read_fst(graph_file)
    lang = None if lang_folder is None else read_lang(lang_folder)
    try:
        decoder = LatticeDecoder(transitions, graph, settings, lang)
    except InputError as error:
        raise InputError(error.cause, graph_file) from None

    def decode(batch: _Batch) -> _Lattices:
        if engine == "kaldi":
            lattices = list(decode_with_kaldi(model, graph, batch, settings, lang))
        else:
            lattices = [(key, decoder.decode(scorer, frames)) for key, frames in batch]
        for (key, lattice), (_, frames) in zip(lattices, batch, strict=True):
            if lattice.is_empty or lattice.num_frames < len(frames):
                _log.warning("%s: decoded %d of %d frames", key, lattice.num_frames, len(frames))
        return lattices

    batches = _checked_batches(features, scorer, _FRAMES_PER_TASK[engine])
    for lattices in map_in_threads(decode, batches, jobs, ahead=8):
        yield from lattices


def _checked_batches(features: str, decodable: Decodable, frames_each: int) -> Iterator[_Batch]:
    batch, size, key = [], 0, None
    for key, frames in read_matrices(features):
        try:
            decodable.check(frames)
        except InputError as error:
            raise InputError(f"utterance {key}: {error.cause}", features) from None
        batch.append((key, frames))
        size += len(frames)
        if size >= frames_each:
            yield batch
            batch, size = [], 0
    if key is None:
        raise InputError("holds no features", features)
    if batch:
        yield batch
