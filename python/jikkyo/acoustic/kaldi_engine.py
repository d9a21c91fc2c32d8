"""Forced alignment by an installed Kaldi, on the same model, lexicon and features."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from jikkyo.acoustic.aligner import ACOUSTIC_SCALE, LeftOut, unusable, widen_until_aligned
from jikkyo.acoustic.alignment import NO_VISITS, Alignment, visits_of
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.settings import AlignSettings
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.arrays import Float32, Int32
from jikkyo.base.errors import JikkyoError
from jikkyo.kaldi.fst import write_fst
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lexicon_fst import lexicon_fst
from jikkyo.kaldi.model import GmmHmm, write_model
from jikkyo.kaldi.programs import run_kaldi
from jikkyo.kaldi.tables import read_int_vectors, write_int_vectors, write_matrices
from jikkyo.kaldi.tree import Tree, write_tree


@dataclass(frozen=True)
class KaldiAligner:
    """Does the work of `Aligner` by running an installed Kaldi."""

    tree: Tree
    lang: Lang
    vocabulary: Vocabulary
    settings: AlignSettings

    def align(self, model: GmmHmm, speech: Speech, features: Float32) -> tuple[Alignment, LeftOut]:
        left_out = unusable(speech, self.vocabulary, model.transitions.topology)
        spans, visits = list(speech.spans()), [NO_VISITS] * len(speech.ids)
        transitions = model.transitions.with_skips_scaled(self.settings.skip_scale)

        def search(utterances: list[int], beam: float) -> list[int]:
            if not utterances:
                return []
            words = ((str(i), self.lang.encode(speech.transcripts[i])) for i in utterances)
            write_int_vectors(folder / "text", words)
            write_matrices(folder / "feats", ((str(i), features[spans[i]]) for i in utterances))
            found = _run(folder, beam, self.settings.transition_scale)
            for key, ids in found.items():
                visits[int(key)] = visits_of(ids, model.transitions)
            return [index for index in utterances if str(index) not in found]

        with TemporaryDirectory(prefix="jikkyo-align-") as name:
            folder = Path(name)
            write_model(GmmHmm(transitions, model.gmms), folder / "final.mdl")
            write_tree(self.tree, folder / "tree")
            write_fst(lexicon_fst(self.lang, disambiguate=False), folder / "L.fst")
            widen_until_aligned(search, speech, left_out, self.settings)
        return Alignment.join(visits), left_out


def _run(folder: Path, beam: float, transition_scale: float) -> dict[str, Int32]:
    inputs = ("tree", "final.mdl", "L.fst", "ark:text")
    run_kaldi("compile-train-graphs", *inputs, "ark:graphs", cwd=folder)
    scales = [f"--transition-scale={transition_scale}", "--self-loop-scale=0.1"]
    scales.append(f"--acoustic-scale={ACOUSTIC_SCALE}")
    files = ("final.mdl", "ark:graphs", "ark:feats", "ark:ali")
    try:
        run_kaldi("gmm-align-compiled", *scales, f"--beam={beam}", *files, cwd=folder)
    except JikkyoError as error:
        if "Done 0, errors on" not in str(error):  # Kaldi fails if no utterance could be aligned
            raise
        return {}
    return dict(read_int_vectors(folder / "ali"))
