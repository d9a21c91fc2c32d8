"""Decode recordings, keep the words that can be trusted, and train the head further on those."""

import logging
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.base.arrays import Int32
from jikkyo.base.errors import InputError
from jikkyo.base.spool import Spool
from jikkyo.broadcast.recogniser import Recogniser
from jikkyo.broadcast.untagged.selection import Guess, Selection, by_confidence, by_game
from jikkyo.features.audio import Recording
from jikkyo.features.speech import SpokenUtterance
from jikkyo.model.folder import Model, write_manifest
from jikkyo.neural import extra
from jikkyo.neural.encodings import Encoded
from jikkyo.neural.examples import UNLABELLED, Examples
from jikkyo.neural.head import Head
from jikkyo.neural.settings import HeadAdaptation
from jikkyo.recognition.forced import force_align
from jikkyo.recognition.hybrid import HybridModel, write_hybrid
from jikkyo.situation.model import MODEL_NAME, save_model

log = logging.getLogger(__name__)

_SHARD_UTTERANCES = 150
_LEAST_SECONDS = 10.0


@dataclass(frozen=True)
class _SpooledSpeech:
    spool: Spool
    places: dict[str, int]  # by utterance
    seconds: float

    def load(self) -> Iterator[Encoded]:
        return (Encoded(key, 0, 1, *self.spool.read(at)) for key, at in self.places.items())


def adapt_untagged(
    broadcasts: Sequence[tuple[Recogniser, Recording]],
    selection: Selection,
    training: HeadAdaptation,
    out: Path,
    seed: int = 0,
) -> float:
    """Write the recognisers' model into `out`, adapted. Returns the seconds learnt from."""
    model = broadcasts[0][0].model
    hybrid = model.acoustic_models[0]
    if not isinstance(hybrid, HybridModel):
        cause = "this is a GMM, which `transcribe` adapts as it listens. Give a hybrid model."
        raise InputError(cause, model.folder)
    if selection == "game" and model.situation is None:
        raise InputError("this model follows no game. Leave out --select.", model.folder)
    extra.install_for_training()
    extra.require("adapting a model", training=True)
    from jikkyo.neural.head_training import train_head

    with tempfile.TemporaryFile() as file:
        spool, examples = Spool(file), list[Examples]()
        for recogniser, recording in broadcasts:
            examples += _examples(recogniser, recording, selection, spool)
        frames = sum(int((y != UNLABELLED).sum()) for e in examples for y in e.labels.values())
        if (seconds := frames * hybrid.frame_shift) < _LEAST_SECONDS:
            raise InputError(f"only {seconds:.0f} s of speech could be trusted. Give more.")
        _write(model, train_head(hybrid.head, examples, training, seed), out)
    return seconds


def _examples(
    recogniser: Recogniser, recording: Recording, selection: Selection, spool: Spool
) -> Iterator[Examples]:
    model, places = recogniser.model, dict[str, tuple[int, int]]()

    def keep(speech: SpokenUtterance) -> None:
        assert speech.encoded is not None
        vectors = spool.add([speech.encoded.astype(np.float16)])
        places[speech.id] = vectors, spool.add([speech.features])

    heard, lang = recogniser.decode(recording, keep), recogniser.lang
    hybrid, weights = model.acoustic_models[0], model.manifest.weights
    labels: dict[str, Int32] = {}
    for utterance, followed in zip(heard.lattices, heard.utterances, strict=True):
        if selection == "game":
            guess = by_game(utterance, followed, lang.word_ids, weights, hybrid.frame_shift)
        else:
            guess = by_confidence(utterance, lang.words, weights)
        if any(guess.kept):
            vectors, cepstra = (spool.read(place)[0] for place in places[utterance.key])
            speech = SpokenUtterance(utterance.key, "", tuple(guess.words), cepstra, None, vectors)
            for key, ids in force_align(hybrid, lang, [speech], AdaptSettings().align)[0].items():
                labels[key] = _masked(hybrid.transitions.pdf[ids], guess)
    log.info("%s: learning from %d of %d utterances", recording, len(labels), len(heard.lattices))
    keys = list(labels)
    for first in range(0, len(keys), _SHARD_UTTERANCES):
        part = {key: labels[key] for key in keys[first : first + _SHARD_UTTERANCES]}
        seconds = sum(map(len, part.values())) * hybrid.frame_shift
        yield Examples(_SpooledSpeech(spool, {k: places[k][0] for k in part}, seconds), part)


def _masked(pdfs: Int32, guess: Guess) -> Int32:
    for span in guess.unsure_spans():
        pdfs[span] = UNLABELLED
    return pdfs


def _write(model: Model, head: Head, out: Path) -> None:
    """An excited variant becomes the adapted head with its own `voice`."""
    shutil.copytree(model.folder, out, copy_function=shutil.copyfile, dirs_exist_ok=True)
    if not (out / "unadapted").exists():
        shutil.copytree(out / "normal", out / "unadapted")
    for name, old in zip(("normal", "excited"), model.acoustic_models, strict=False):
        assert isinstance(old, HybridModel)
        weights = {**old.head.weights, **head.weights}
        write_hybrid(replace(old, head=replace(head, weights=weights)), out / name)
    if model.situation:
        save_model(model.situation, out / MODEL_NAME)
    write_manifest(out, model.manifest.model_copy(update={"system": "adapted to untagged speech"}))
