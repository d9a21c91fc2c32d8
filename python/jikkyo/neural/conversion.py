"""Whisper's weights, from the layout of Hugging Face to that of CTranslate2, in 8 bits.

CTranslate2's own converter needs PyTorch and transformers, which are four times the size of all the
rest of the extra. This one fills the same specification from the safetensors files, a tensor at a
time, so it also takes little memory.
"""

import shutil
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from ctranslate2.specs import WhisperSpec
from tokenizers import Tokenizer

from jikkyo.formats.documents import read_json
from jikkyo.neural.tensors import Tensors, quantised, reading
from jikkyo.neural.tokens import TOKENIZER

_TIMESTAMP_STEP = 0.02  # seconds


def convert(source: Path, out: Path) -> None:
    """Write a CTranslate2 model into the existing folder `out`."""
    config = read_json(source / "config.json")
    generation = source / "generation_config.json"
    config |= read_json(generation) if generation.is_file() else {}
    with reading(source, "Whisper"):
        spec = _filled(config, Tensors(source, "model"))
    numbers = Tokenizer.from_file(str(source / TOKENIZER)).get_vocab()
    tokens = sorted(numbers, key=numbers.__getitem__)
    tokens += (f"<|{n * _TIMESTAMP_STEP:.2f}|>" for n in range(config["vocab_size"] - len(tokens)))
    spec.register_vocabulary(tokens)
    layers = config["decoder_layers"]
    upper_heads = product(range(layers // 2, layers), range(config["decoder_attention_heads"]))
    spec.config.alignment_heads = config.get("alignment_heads") or list(upper_heads)
    spec.config.suppress_ids = config.get("suppress_tokens") or []
    spec.config.suppress_ids_begin = config.get("begin_suppress_tokens") or []
    first, last = numbers["<|startoftranscript|>"], numbers["<|translate|>"]
    spec.config.lang_ids = list(range(first + 1, last))
    spec.validate()
    spec.optimize()  # stores the embeddings once, though the output layer shares them
    spec.save(str(out))
    shutil.copyfile(source / TOKENIZER, out / TOKENIZER)


def _filled(config: dict[str, Any], tensors: Tensors) -> Any:
    def norm(spec: Any, name: str) -> None:
        spec.gamma, spec.beta = tensors[f"{name}.weight"], tensors[f"{name}.bias"]

    def linear(spec: Any, *names: str) -> None:
        """Several layers that share an input become one. Whisper's keys have no bias."""
        weights = [tensors[f"{name}.weight"] for name in names]
        spec.weight, spec.weight_scale = quantised(np.concatenate(weights))
        spec.bias = np.concatenate([
            tensors[f"{name}.bias"] if f"{name}.bias" in tensors else np.zeros_like(weight[:, 0])
            for name, weight in zip(names, weights, strict=True)
        ])  # fmt: skip

    def attention(spec: Any, name: str, *groups: str) -> None:
        norm(spec.layer_norm, f"{name}_layer_norm")
        for layer, group in zip(spec.linear, (*groups, "out"), strict=True):
            linear(layer, *(f"{name}.{part}_proj" for part in group.split()))

    sides = ("encoder", "decoder")
    sizes = (config[f"{side}_{size}"] for side in sides for size in ("layers", "attention_heads"))
    model = WhisperSpec(*sizes)
    for side, spec in zip(sides, (model.encoder, model.decoder), strict=True):
        spec.position_encodings.encodings = tensors[f"{side}.embed_positions.weight"]
        norm(spec.layer_norm, f"{side}.layer_norm")
        for number, layer in enumerate(spec.layer):
            name = f"{side}.layers.{number}"
            attention(layer.self_attention, f"{name}.self_attn", "q k v")
            if side == "decoder":
                attention(layer.attention, f"{name}.encoder_attn", "q", "k v")
            norm(layer.ffn.layer_norm, f"{name}.final_layer_norm")
            linear(layer.ffn.linear_0, f"{name}.fc1")
            linear(layer.ffn.linear_1, f"{name}.fc2")
    for name in ("conv1", "conv2"):
        layer = getattr(model.encoder, name)
        layer.weight, layer.bias = (tensors[f"encoder.{name}.{p}"] for p in ("weight", "bias"))
    embeddings = quantised(tensors["decoder.embed_tokens.weight"])
    for layer in (model.decoder.embeddings, model.decoder.projection):
        layer.weight, layer.weight_scale = embeddings
    return model
