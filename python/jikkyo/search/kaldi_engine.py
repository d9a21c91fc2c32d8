"""Lattice generation by an installed Kaldi."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from jikkyo.base.arrays import Float32
from jikkyo.kaldi.fst import Fst, write_fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.kaldi.model import GmmHmm, write_model
from jikkyo.kaldi.programs import run_kaldi
from jikkyo.kaldi.tables import write_matrices
from jikkyo.kaldi.transitions import TransitionModel, write_transitions
from jikkyo.search.decodable import Decodable, MatrixDecodable
from jikkyo.search.likelihood import GmmScorer
from jikkyo.search.rescoring import rescore_acoustics
from jikkyo.search.settings import DecodeSettings
from jikkyo.search.word_alignment import WordAligner


def kaldi_options(settings: DecodeSettings) -> list[str]:
    """The options that make gmm-latgen-faster search as `LatticeDecoder` does."""
    return [
        f"--beam={settings.beam}",
        f"--lattice-beam={settings.lattice_beam}",
        f"--max-active={settings.max_active}",
        f"--min-active={min(settings.min_active, settings.max_active)}",
        f"--acoustic-scale={settings.acoustic_scale}",
        "--allow-partial=true",
    ]


def scoring(model: GmmHmm | TransitionModel) -> tuple[TransitionModel, Decodable]:
    """A model's transitions and scorer. Transitions alone take log-likelihoods as features."""
    if isinstance(model, GmmHmm):
        return model.transitions, GmmScorer(model.gmms)
    return model, MatrixDecodable(model.num_pdfs)


def decode_with_kaldi(
    model: GmmHmm | TransitionModel,
    graph: Fst,
    utterances: Iterable[tuple[str, Float32]],
    settings: DecodeSettings | None = None,
    lang: Lang | None = None,
) -> Iterator[tuple[str, Lattice]]:
    """One lattice for each utterance, in order, as `LatticeDecoder` would give it.

    With a transition model alone, the features are log-likelihoods.
    """
    (transitions, scorer), speech = scoring(model), list(utterances)
    for _, features in speech:
        scorer.check(features)
    with TemporaryDirectory() as name:
        folder = Path(name)
        if isinstance(model, GmmHmm):
            write_model(model, folder / "final.mdl")
        else:
            write_transitions(model, folder / "final.mdl")
        program = "gmm-latgen-faster" if isinstance(model, GmmHmm) else "latgen-faster-mapped"
        write_fst(graph, folder / "HCLG.fst", const=True)
        numbered = ((str(n), features) for n, (_, features) in enumerate(speech) if len(features))
        write_matrices(folder / "feats.ark", numbered)
        files = ("final.mdl", "HCLG.fst", "ark:feats.ark", "ark:lat.ark")
        if any(len(features) for _, features in speech):
            options = kaldi_options(settings or DecodeSettings())
            run_kaldi(program, *options, *files, cwd=folder)
            lattices = dict(read_lattices(folder / "lat.ark"))
        else:
            lattices = {}
    aligner = None if lang is None else WordAligner(lang, transitions)
    for number, (key, features) in enumerate(speech):
        lattice = lattices.pop(str(number), empty_lattice())
        if aligner is not None:
            lattice = rescore_acoustics(aligner.align(lattice), scorer, transitions, features)
        yield key, lattice
