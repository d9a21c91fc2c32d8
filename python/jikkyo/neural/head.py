"""The small network that turns an encoder's vectors into scores of HMM states, and its file.

With x the standardised vectors (frames, dim), N a layer norm with no weights, and [.] each frame
beside its two neighbours:

    h = x W + b;   h += relu([N h] W_i + b_i) for each block i;   logits = N h W_out + b_out

Each 20 ms frame has two sets of logits, so that a graph made for 10 ms frames serves unchanged.
A state's score is log P(state | x) less a share of log P(state) (Bourlard and Morgan, 1994).
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_bytes
from jikkyo.base.settings import Settings
from jikkyo.formats.documents import check_version, validate_settings
from jikkyo.neural import extra
from jikkyo.neural.settings import EncoderSettings, HeadSettings

FORMAT_VERSION = 1
ROWS_A_FRAME = 2
_MOST_EVIDENCE = 3.0  # nats that one row can give for a voice

Weights = Mapping[str, Float32]


class HeadInfo(Settings):
    """What a head is, and what it must be used with."""

    version: int = FORMAT_VERSION
    encoder: EncoderSettings
    encoder_digest: str
    dim: int
    tree_digest: str
    pdfs: int
    head: HeadSettings

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Of the weights that every head has, under PyTorch's names."""
        width = self.head.width
        layers = {"projection": (width, self.dim), "output": (ROWS_A_FRAME * self.pdfs, width)}
        layers |= {f"blocks.{n}": (width, 3 * width) for n in range(self.head.blocks)}
        return {
            **dict.fromkeys(("mean", "deviation"), (self.dim,)),
            "log_prior": (self.pdfs,),
            **{f"{name}.weight": shape for name, shape in layers.items()},
            **{f"{name}.bias": shape[:1] for name, shape in layers.items()},
        }


@dataclass(frozen=True, eq=False)
class Head:
    """An excited head also has the layer `voice`: log p(x | excited) - log p(x | normal).

    Posteriors do not say how likely the sound itself is, so without that term two heads' scores
    could not tell which voice was heard.
    """

    info: HeadInfo
    weights: Weights

    def scores(self, vectors: NDArray[np.floating]) -> Float32:
        """(2 frames, pdfs) for the encoder's vectors (frames, dim)."""
        settings, x = self.info.head, self.standardised(vectors)
        hidden = self._linear(x, "projection")
        for number in range(settings.blocks):
            padded = np.pad(_normalised(hidden), ((1, 1), (0, 0)))
            around = np.hstack([padded[:-2], padded[1:-1], padded[2:]])
            hidden += np.maximum(self._linear(around, f"blocks.{number}"), 0)
        scores = self._linear(_normalised(hidden), "output").reshape(-1, self.info.pdfs)
        scores -= scores.max(axis=1, keepdims=True)
        scores -= np.log(np.exp(np.maximum(scores, -40)).sum(axis=1, keepdims=True))
        scores -= settings.prior_scale * self.weights["log_prior"]
        scores *= settings.score_scale
        if "voice.weight" in self.weights:
            evidence = self._linear(x, "voice").clip(-_MOST_EVIDENCE, _MOST_EVIDENCE)
            scores += evidence.repeat(ROWS_A_FRAME, axis=0)
        return scores

    def standardised(self, vectors: NDArray[np.floating]) -> Float32:
        return (vectors.astype(np.float32) - self.weights["mean"]) / self.weights["deviation"]

    def _linear(self, x: Float32, name: str) -> Float32:
        return x @ self.weights[f"{name}.weight"].T + self.weights[f"{name}.bias"]


def _normalised(x: Float32) -> Float32:
    x = x - x.mean(axis=1, keepdims=True)
    return x / np.sqrt(np.square(x).mean(axis=1, keepdims=True) + np.float32(1e-5))


def write_head(head: Head, path: Path) -> None:
    """As safetensors in 16 bits, with `HeadInfo` in the metadata."""
    from safetensors.numpy import save

    halved = {name: np.ascontiguousarray(each, np.float16) for name, each in head.weights.items()}
    write_bytes(path, save(halved, {"jikkyo": head.info.model_dump_json()}))


def read_head(path: Path) -> Head:
    extra.require("a hybrid acoustic model")
    from safetensors import SafetensorError, safe_open

    try:
        with safe_open(path, "np") as file:
            names, described = file.keys(), json.loads((file.metadata() or {})["jikkyo"])
            weights = {name: file.get_tensor(name).astype(np.float32) for name in names}
    except (SafetensorError, KeyError, TypeError, ValueError) as error:
        cause = f"not a head in safetensors, or a damaged one ({error}). Copy it again."
        raise InputError(cause, path) from None
    check_version(described, FORMAT_VERSION, path)
    info = validate_settings(HeadInfo, described, path)
    voice = {"voice.weight": (1, info.dim), "voice.bias": (1,)}
    for name, shape in (info.shapes | (voice if voice.keys() & weights else {})).items():
        if name not in weights or weights[name].shape != shape:
            raise InputError(f"the weights '{name}' are missing, or not of shape {shape}.", path)
        if not np.isfinite(weights[name]).all():
            raise InputError(f"the weights '{name}' are not all finite numbers.", path)
    return Head(info, weights)
