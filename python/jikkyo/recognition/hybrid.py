"""A pretrained encoder and a trained head as an acoustic model, on a GMM system's tree."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from jikkyo.acoustic.system import TiedStates, read_tied_states, write_tied_states
from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.transitions import read_transitions, write_transitions
from jikkyo.neural.encodings import FRAME_SHIFT, open_encoder
from jikkyo.neural.head import ROWS_A_FRAME, Head, read_head, write_head
from jikkyo.neural.settings import EncoderSettings
from jikkyo.recognition.acoustic_model import AcousticModel
from jikkyo.search.decodable import MatrixDecodable

if TYPE_CHECKING:
    from jikkyo.neural.encoder import Encoder

HEAD, TRANSITIONS = "head.safetensors", "transitions.mdl"


@dataclass(eq=False)
class HybridModel(AcousticModel):
    """Its features are the head's scores, a row for each cepstral frame.

    `encoder_folder` stands in for the encoder that the head names. `path` is for messages.
    """

    head: Head
    states: TiedStates
    encoder_folder: Path | None = None
    path: Path | None = None

    reads_samples = True
    context = 100

    def __post_init__(self) -> None:
        self.phones, self.tree, self.transitions = self.states
        self.scorer = MatrixDecodable(self.head.info.pdfs)
        self.frame_shift = FRAME_SHIFT / ROWS_A_FRAME

    @property
    def encoder_settings(self) -> EncoderSettings:
        named = self.head.info.encoder
        return named.model_copy(update={"name": str(self.encoder_folder or named.name)})

    @cached_property
    def encoder(self) -> "Encoder":
        """Loaded when it is first needed, which speech that is encoded already never does."""
        encoder, info = open_encoder(self.encoder_settings), self.head.info
        if encoder.digest != info.encoder_digest:
            raise InputError(
                f"this head was trained on other weights than those of the encoder "
                f"{encoder.settings.name}. Use {info.encoder.name} as it was then, or train again.",
                self.path,
            )
        return encoder

    def prepared(self, utterance: SpokenUtterance) -> SpokenUtterance:
        if utterance.encoded is not None:
            return utterance
        if utterance.samples is None:
            raise ValueError("a hybrid model needs the waveform")
        return replace(utterance, encoded=self.encoder.encode(utterance.samples))

    def features(self, cepstra: Float32, samples: Float32 | None = None) -> Float32:
        return self.features_of(SpokenUtterance("", "", (), cepstra, samples))

    def features_of(self, utterance: SpokenUtterance) -> Float32:
        vectors, rows = self.prepared(utterance).encoded, len(utterance.features)
        if vectors is None or not (rows and len(vectors)):
            return np.zeros((0, self.scorer.num_pdfs), np.float32)
        return self.head.scores(vectors).take(np.arange(rows), axis=0, mode="clip")


def tree_digest(states: TiedStates) -> str:
    """Tells which HMM states of which phones each pdf stands for."""
    described = (
        "\n".join(states.phones).encode() + states.transitions.tuples.astype("<i4").tobytes()
    )
    return hashlib.sha256(described).hexdigest()[:16]


def write_hybrid(model: HybridModel, folder: Path) -> None:
    """The head, and Kaldi's files for building a graph and decoding its scores."""
    write_head(model.head, folder / HEAD)
    write_transitions(model.transitions, folder / TRANSITIONS)
    write_tied_states(model.states, folder)


def read_hybrid(folder: Path, encoder_folder: Path | None = None) -> HybridModel:
    head = read_head(folder / HEAD)
    states = read_tied_states(folder, read_transitions(folder / TRANSITIONS), TRANSITIONS)
    if (head.info.tree_digest, head.info.pdfs) != (
        tree_digest(states),
        states.transitions.num_pdfs,
    ):
        raise InputError(
            f"this head was trained for another tree than {folder / 'tree'} ({head.info.pdfs} and "
            f"{states.transitions.num_pdfs} pdfs). Copy the whole folder from one run.",
            folder / HEAD,
        )
    return HybridModel(head, states, encoder_folder, folder / HEAD)
