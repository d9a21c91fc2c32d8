"""Whisper (Radford et al., 2023) on CTranslate2: up to 30 s of speech to timed, scored tokens."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import ctranslate2
import numpy as np
from faster_whisper.feature_extractor import FeatureExtractor
from scipy.special import log_softmax
from tokenizers import Tokenizer

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.neural.hub import whisper_folder
from jikkyo.neural.tokens import LEVEL, SAMPLE_RATE, TOKENIZER, WINDOW_SECONDS, Token

_POSITIONS, _PROMPT_TOKENS = 448, 190  # for the prompt and the transcript; the most for the first
_FRAME = 0.02  # seconds, of the encoder's output
_TOKENS_A_SECOND, _SPARE_TOKENS = 10, 12  # more than anyone says, so the rest would be a loop
_RIVALS, _RIVAL_BEAM = 3, 4.0  # for each token; nats
_BROKEN = "\ufffd"  # what part of a character decodes to


@dataclass(frozen=True, eq=False)
class Encoded:
    states: Any  # (1, frames, width), on the host
    seconds: float  # of speech, before the padding


class Whisper:
    """`name` is a hub name or a folder, and `device` is `cpu`, `cuda`, `cuda:N` or `auto`."""

    def __init__(self, name: str, device: str = "cpu", threads: int = 1) -> None:
        kind, index = _device(device)
        self.folder = whisper_folder(name)
        try:
            self._tokenizer = Tokenizer.from_file(str(self.folder / TOKENIZER))
            self._model = ctranslate2.models.Whisper(
                str(self.folder),
                kind,
                device_index=index,
                compute_type="int8" if kind == "cpu" else "auto",
                intra_threads=threads,
            )
        except Exception as error:  # the tokenizer raises nothing more definite
            raise InputError(
                f"cannot be loaded as a Whisper model ({error}).", self.folder
            ) from None
        self._log_mel = FeatureExtractor(self._model.n_mels)
        self._end_of_text = self._special("endoftext")

    @cached_property
    def identity(self) -> str:
        """A hash of the end of the weights, which tells one model from another wherever it lies."""
        with (self.folder / "model.bin").open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - (1 << 24), 0))
            return hashlib.sha256(file.read()).hexdigest()

    @property
    def languages(self) -> list[str]:
        if not self._model.is_multilingual:
            return ["en"]
        numbers = range(self._special("startoftranscript") + 1, self._special("translate"))
        return [str(self._tokenizer.id_to_token(number)).strip("<|>") for number in numbers]

    def fits_prompt(self, text: str) -> bool:
        return len(self._numbers(text)) <= _PROMPT_TOKENS

    def encode(self, samples: Float32, padded_seconds: float = WINDOW_SECONDS) -> Encoded:
        """The cost follows `padded_seconds`, but the network has only ever met 30."""
        gain = LEVEL / max(float(samples.std()), 1e-5)
        padded = np.zeros(round(padded_seconds / _FRAME) * round(_FRAME * SAMPLE_RATE), np.float32)
        padded[: len(samples)] = samples * gain
        features = _view(self._log_mel(padded, padding=0)[None])
        return Encoded(np.array(self._model.encode(features, True)), len(samples) / SAMPLE_RATE)

    def language_chances(self, window: Encoded) -> dict[str, float]:
        if not self._model.is_multilingual:
            return {"en": 1.0}
        (chances,) = self._model.detect_language(_view(window.states))
        return {token.strip("<|>"): chance for token, chance in chances}

    def decode(self, windows: Sequence[Encoded], language: str, prompt: str) -> list[list[Token]]:
        """A greedy search of windows that were padded alike. `prompt` passes for earlier speech."""
        task = [self._special("startoftranscript")]
        if self._model.is_multilingual:
            task += [self._special(language), self._special("transcribe")]
        earlier = self._numbers(prompt)[-_PROMPT_TOKENS:]
        opening = [self._special("startofprev"), *earlier] if earlier else []
        opening += [*task, self._special("notimestamps")]
        most = round(_TOKENS_A_SECOND * max(each.seconds for each in windows)) + _SPARE_TOKENS
        most = min(most, _POSITIONS - len(opening))
        results = self._model.generate(
            _view(np.concatenate([each.states for each in windows])),
            [opening] * len(windows),
            beam_size=1,
            max_length=max(2 * most, most + len(opening)),  # it stops at half, or counts the prompt
            return_logits_vocab=True,
        )
        return [list(self._tokens(*each, task)) for each in zip(windows, results, strict=True)]

    def _tokens(self, window: Encoded, result: Any, task: list[int]) -> Iterator[Token]:
        pairs = zip(result.sequences_ids[0], result.logits[0], strict=False)
        steps = [(number, logits) for number, logits in pairs if number < self._end_of_text]
        if not steps:
            return
        numbers = [number for number, _ in steps]
        times = self._times(window, task, numbers)
        spell = self._tokenizer.decode
        first, cost, swaps = 0, 0.0, []
        for index, (number, logits) in enumerate(steps):
            costs = -log_softmax(_array(logits).ravel()[: self._end_of_text])
            cost += float(costs[number])
            near = np.flatnonzero(costs < costs[number] + _RIVAL_BEAM)
            swaps += [(float(costs[n] - costs[number]), index, int(n)) for n in near if n != number]
            text = spell(numbers[first : index + 1])
            if text.endswith(_BROKEN) and index - first < 3:
                continue
            rivals = [
                (spell([*numbers[first:at], n, *numbers[at + 1 : index + 1]]), more)
                for more, at, n in sorted(swaps)[: 3 * _RIVALS]
            ]
            whole = [(each, round(more, 2)) for each, more in rivals if _BROKEN not in each]
            span = times[first], times[index + 1]
            yield Token(text.replace(_BROKEN, ""), *span, round(cost, 2), tuple(whole[:_RIVALS]))
            first, cost, swaps = index + 1, 0.0, []

    def _times(self, window: Encoded, task: list[int], numbers: list[int]) -> list[float]:
        """When each token starts, and the last ends, by warping along the cross-attention."""
        frames = 2 * round(window.seconds / _FRAME)
        (aligned,) = self._model.align(_view(window.states), task, [numbers], frames)
        tokens, places = np.array(aligned.alignments).T
        return (places[np.searchsorted(tokens, range(len(numbers) + 1))] * _FRAME).round(2).tolist()

    def _numbers(self, text: str) -> list[int]:
        """A user's text that spells a control token, such as <|endoftext|>, is not taken for it."""
        ids = self._tokenizer.encode(f" {text}", add_special_tokens=False).ids if text else []
        return [number for number in ids if number < self._end_of_text]

    def _special(self, name: str) -> int:
        if (number := self._tokenizer.token_to_id(f"<|{name}|>")) is None:
            raise InputError(f"not Whisper's tokenizer: it lacks <|{name}|>.", self.folder)
        return number


def _device(device: str) -> tuple[str, int]:
    count = 0 if device == "cpu" else ctranslate2.get_cuda_device_count()
    if device in ("cpu", "auto"):
        return ("cuda" if count else "cpu"), 0
    if not (gpu := re.fullmatch(r"cuda(?::(\d{1,3}))?", device)):
        raise InputError(f"the device is '{device}'. Use cpu, cuda, cuda:N or auto.")
    if int(gpu[1] or 0) >= count:
        raise InputError(f"there is no device {device}: CUDA shows {count} GPUs. Use --device cpu.")
    return "cuda", int(gpu[1] or 0)


def _view(array: np.ndarray) -> Any:
    return ctranslate2.StorageView.from_array(np.ascontiguousarray(array))


def _array(view: Any) -> Float32:
    on_host = view if view.device == "cpu" else view.to_device(ctranslate2.Device.cpu)
    return np.array(on_host.to(ctranslate2.DataType.float32))
