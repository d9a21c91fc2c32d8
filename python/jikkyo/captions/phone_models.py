"""An acoustic model as the spotter sees it: an HMM for each phone, and scores for each frame."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.acoustic.syllables import syllables
from jikkyo.base.arrays import Float32, Int32
from jikkyo.captions.phrases import Transcription
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import NO_PDF
from jikkyo.recognition.acoustic_model import AcousticModel

ANY_PHONE = -1  # as a context: not known

_POSITIONS = ("_B", "_I", "_E", "_S")
_FRAMES_AT_ONCE = 384
_LEAST_LIKELIHOOD = 1e-30  # relative to a frame's best


@dataclass(frozen=True)
class PhoneHmm:
    """One phone's HMM, with transitions averaged over its contexts."""

    pdf_classes: tuple[int, ...]
    general_rows: tuple[int, ...]  # the score rows of its states when the context is not known
    arcs: tuple[
        tuple[int, int, float], ...
    ]  # source, target, log weight; the exit is last state + 1


class PhoneModels:
    """An acoustic model's phone HMMs, and their states' scores on any frames.

    Scores have a row for each pdf, then a row for each state of each phone in any context.

    The latter is the mean likelihood of that state's pdfs, so a triphone model also serves as the
    monophones of the garbage loop. Log-likelihoods and HMM transitions are multiplied by `scale`.
    """

    def __init__(
        self,
        model: AcousticModel,
        scale: float,
        silence_phone: str = "SIL",
        syllabic: bool = False,
    ) -> None:
        self.model, self.scale, self._syllabic = model, scale, syllabic
        self.silence = silence = model.phones.index(silence_phone)
        self._scorer = model.scorer
        self._ids = {name: number for number, name in enumerate(model.phones) if number}
        self._positional = f"{model.phones[silence]}_S" in self._ids
        bases = {
            number: name[:-2] if self._positional and name.endswith(_POSITIONS) else name
            for name, number in self._ids.items()
        }
        transitions = model.transitions
        members: dict[tuple[str, int], set[int]] = {}
        for phone, state, pdf in transitions.tuples.tolist():
            members.setdefault((bases[phone], state), set()).add(pdf)
        self._means = np.zeros((len(members), self._scorer.num_pdfs), np.float32)
        for row, pdfs in zip(self._means, members.values(), strict=True):
            row[list(pdfs)] = 1 / len(pdfs)
        rows = {key: self._scorer.num_pdfs + number for number, key in enumerate(members)}
        self.rows = self._scorer.num_pdfs + len(members)
        self.hmms = {
            phone: PhoneHmm(
                tuple(state.pdf_class for state in transitions.topology[phone]),
                tuple(rows[base, n] for n in range(len(transitions.topology[phone]))),
                _mean_arcs(transitions, phone, scale),
            )
            for phone, base in bases.items()
        }
        one_of_each = {base: phone for phone, base in reversed(bases.items())}
        self.speech_phones = sorted(p for base, p in one_of_each.items() if base != bases[silence])

    def scores(self, features: Float32, spare_rows: int = 0) -> Float32:
        """[rows, frames], relative to each frame's best pdf."""
        scores = np.zeros((self.rows + spare_rows, len(features)), np.float32)
        for start in range(0, len(features), _FRAMES_AT_ONCE):
            frames = slice(start, start + _FRAMES_AT_ONCE)
            block = self._scorer.log_likelihoods(features[frames])
            block -= block.max(axis=1, keepdims=True)
            block *= self.scale
            scores[: block.shape[1], frames] = block.T
            np.exp(np.maximum(block, np.log(np.float32(_LEAST_LIKELIHOOD)), out=block), out=block)
            scores[block.shape[1] : self.rows, frames] = np.log(self._means @ block.T)
        return scores

    def strict_scores(self, features: Float32) -> Float32:
        """As `scores`, but a state in any context is its best pdf.

        Garbage can then imitate any word, as it does in the paper. A posterior stays below one,
        and so ranks true finds above false ones.
        """
        scores = self.scores(features)
        for row, members in enumerate(self._means, self._scorer.num_pdfs):
            scores[row] = scores[np.flatnonzero(members)].max(axis=0)
        return scores

    def phone_ids(self, transcription: Transcription) -> list[int]:
        """`ANY_PHONE` stands for a word that cannot be read, or a phone that the model lacks."""
        ids: list[int] = []
        for word in transcription:
            names: Sequence[str] = syllables(word) if self._syllabic else word
            if self._positional and names:
                marks = ["_S"] if len(names) == 1 else ["_B", *["_I"] * (len(names) - 2), "_E"]
                names = [name + mark for name, mark in zip(names, marks, strict=True)]
            for number in [self._ids.get(name, ANY_PHONE) for name in names] or [ANY_PHONE]:
                if number != ANY_PHONE or ids[-1:] != [ANY_PHONE]:
                    ids.append(number)
        return ids

    def rows_in_context(self, triphones: Int32, pdf_classes: Int32, general: Int32) -> Int32:
        """The score row for each [left, phone, right], or `general` if a context is not known."""
        tree = self.model.tree
        padded = np.pad(triphones, ((0, 0), (tree.context_width, tree.context_width)))
        first = tree.context_width + 1 - tree.central_position
        pdfs = tree.pdfs(padded[:, first : first + tree.context_width], pdf_classes)
        return np.where((pdfs == NO_PDF) | (triphones == ANY_PHONE).any(axis=1), general, pdfs)


def _mean_arcs(
    transitions: TransitionModel, phone: int, scale: float
) -> tuple[tuple[int, int, float], ...]:
    own = np.flatnonzero(transitions.phone == phone)
    pairs = np.column_stack([transitions.hmm_state[own], transitions.target[own]])
    arcs, which = np.unique(pairs, axis=0, return_inverse=True)
    means = np.bincount(which, np.exp(transitions.log_probs[own])) / np.bincount(which)
    weights = scale * np.log(np.maximum(means, 1e-10))
    return tuple(zip(*arcs.T.tolist(), weights.tolist(), strict=True))
