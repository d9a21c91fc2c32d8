"""The lower layers of a pretrained speech encoder as an ONNX graph.

The graph is built from the safetensors files, so running it takes neither PyTorch nor
transformers, and it stops at the last layer that is read. Its output is (1, frames, numbers): the
chosen layers side by side, each scaled to zero mean and unit variance at every frame.
"""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from jikkyo.base.arrays import Float32
from jikkyo.neural.tensors import Tensors, quantised

Config = Mapping[str, Any]

_RUNTIME = "com.microsoft"  # the domain of ONNX Runtime's own operators
_OPSETS, _IR_VERSION = {"": 20, _RUNTIME: 1}, 9
# Before VNNI, x86 adds pairs of 8-bit products in 16 bits, which whole 8-bit weights overflow.
_LARGEST_WEIGHT = 64


class EncoderGraph(NamedTuple):
    onnx: bytes
    digest: str  # of the weights that it uses
    dim: int


class _LayerNames(NamedTuple):
    attention: str
    attention_norm: str
    widening: str
    narrowing: str


_WHISPER = _LayerNames("self_attn", "self_attn_layer_norm", "fc1", "fc2")
_WAV2VEC2 = _LayerNames(
    "attention", "layer_norm", "feed_forward.intermediate_dense", "feed_forward.output_dense"
)


def whisper_graph(
    config: Config, tensors: Tensors, layers: Sequence[int], int8: bool
) -> EncoderGraph:
    """Its input is a log-mel spectrogram (1, bands, frames) of up to 30 s, with no padding."""
    graph = _Builder(tensors, int8, epsilon=1e-5)
    x = graph.op("Gelu", graph.convolution("input", "encoder.conv1", pads=[1, 1]))
    x = graph.op("Gelu", graph.convolution(x, "encoder.conv2", pads=[1, 1], strides=[2]))
    x = graph.transposed(x)
    table = graph.constant(graph.tensor("encoder.embed_positions.weight"))
    frames = graph.op("Shape", x, start=1, end=2)
    positions = graph.op("Slice", table, graph.constant(np.zeros(1, np.int64)), frames)
    x, heads = graph.op("Add", x, positions), config["encoder_attention_heads"]
    return graph.finish(graph.transformer(x, layers, _WHISPER, heads, norm_first=True))


def wav2vec2_graph(
    config: Config, tensors: Tensors, layers: Sequence[int], int8: bool
) -> EncoderGraph:
    """For wav2vec 2.0, XLS-R, MMS and HuBERT. Its input is a waveform (1, 1, samples)."""
    graph, x = _Builder(tensors, int8, config["layer_norm_eps"]), "input"
    for number, stride in enumerate(config["conv_stride"]):
        name = f"feature_extractor.conv_layers.{number}"
        x = graph.convolution(x, f"{name}.conv", strides=[stride])
        if config["feat_extract_norm"] == "layer":
            x = graph.transposed(graph.norm(graph.transposed(x), f"{name}.layer_norm"))
        elif number == 0:  # a group norm, with one channel in each group
            x = graph.op("InstanceNormalization", x, *graph.affine(f"{name}.layer_norm"))
        x = graph.op("Gelu", x)
    x = graph.transposed(x)
    if "feature_projection.layer_norm.weight" in tensors:
        x = graph.norm(x, "feature_projection.layer_norm")
    x = graph.linear(x, "feature_projection.projection")
    x = graph.op("Add", x, _convolved_positions(graph, x, config, tensors))
    norm_first, heads = config.get("do_stable_layer_norm", False), config["num_attention_heads"]
    x = x if norm_first else graph.norm(x, "encoder.layer_norm")
    return graph.finish(graph.transformer(x, layers, _WAV2VEC2, heads, norm_first))


def _convolved_positions(graph: "_Builder", x: str, config: Config, tensors: Tensors) -> str:
    name = "encoder.pos_conv_embed.conv"
    parts = [f"parametrizations.weight.original{n}" for n in (0, 1)]
    parts = ["weight_g", "weight_v"] if f"{name}.weight_g" in tensors else parts
    length, direction = (graph.tensor(f"{name}.{part}") for part in parts)
    weight = length * direction / np.sqrt(np.square(direction).sum(axis=(0, 1), keepdims=True))
    inputs = map(graph.constant, (weight, graph.tensor(f"{name}.bias")))
    width, groups = weight.shape[2], config["num_conv_pos_embedding_groups"]
    x = graph.op(
        "Conv", graph.transposed(x), *inputs, pads=[width // 2, (width - 1) // 2], group=groups
    )
    return graph.transposed(graph.op("Gelu", x))


class _Builder:
    """Each method adds operators, and returns the name of their output."""

    def __init__(self, tensors: Tensors, int8: bool, epsilon: float) -> None:
        self._tensors, self._int8, self._epsilon = tensors, int8, epsilon
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._digest, self._width = hashlib.sha256(), 0

    def tensor(self, name: str) -> Float32:
        array = self._tensors[name]
        self._digest.update(array.astype(np.float16).tobytes())  # however they are stored
        return array

    def constant(self, array: np.ndarray) -> str:
        name = f"constant{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(np.ascontiguousarray(array), name))
        return name

    def op(self, kind: str, *inputs: str, **attributes: Any) -> str:
        output = f"value{len(self._nodes)}"
        self._nodes.append(helper.make_node(kind, inputs, [output], **attributes))
        return output

    def affine(self, name: str) -> list[str]:
        """A layer's weight, and its bias if it has one."""
        return [self.constant(self.tensor(f"{name}.weight")), *self._bias(name)]

    def _bias(self, name: str) -> list[str]:
        bias = f"{name}.bias"
        return [self.constant(self.tensor(bias))] if bias in self._tensors else []

    def transposed(self, x: str) -> str:
        return self.op("Transpose", x, perm=[0, 2, 1])

    def norm(self, x: str, name: str) -> str:
        return self.op("LayerNormalization", x, *self.affine(name), epsilon=self._epsilon)

    def convolution(self, x: str, name: str, **attributes: Any) -> str:
        return self.op("Conv", x, *self.affine(name), **attributes)

    def linear(self, x: str, name: str) -> str:
        weight, bias = self.tensor(f"{name}.weight"), self._bias(name)
        self._width = len(weight)
        if self._int8:
            whole, scale = quantised(weight, _LARGEST_WEIGHT)
            inputs = self.constant(whole.T), self.constant(1 / scale), "", *bias
            return self.op("DynamicQuantizeMatMul", x, *inputs, domain=_RUNTIME)
        x = self.op("MatMul", x, self.constant(weight.T))
        return self.op("Add", x, *bias) if bias else x

    def transformer(
        self, x: str, layers: Sequence[int], names: _LayerNames, heads: int, norm_first: bool
    ) -> list[str]:
        """The outputs of `layers`, which count from 1."""

        def attend(x: str, layer: str) -> str:
            inputs = [self.linear(x, f"{layer}.{names.attention}.{part}_proj") for part in "qkv"]
            mixed = self.op("MultiHeadAttention", *inputs, num_heads=heads, domain=_RUNTIME)
            return self.linear(mixed, f"{layer}.{names.attention}.out_proj")

        def feed_forward(x: str, layer: str) -> str:
            wide = self.op("Gelu", self.linear(x, f"{layer}.{names.widening}"))
            return self.linear(wide, f"{layer}.{names.narrowing}")

        outputs = {}
        for number in range(max(layers)):
            layer = f"encoder.layers.{number}"
            for step, norm in ((attend, names.attention_norm), (feed_forward, "final_layer_norm")):
                if norm_first:
                    x = self.op("Add", x, step(self.norm(x, f"{layer}.{norm}"), layer))
                else:
                    x = self.norm(self.op("Add", x, step(x, layer)), f"{layer}.{norm}")
            outputs[number + 1] = x
        return [outputs[number] for number in layers]

    def finish(self, outputs: Sequence[str]) -> EncoderGraph:
        ones = self.constant(np.ones(self._width, np.float32))
        last = self.op("Concat", *(self.op("LayerNormalization", x, ones) for x in outputs), axis=2)
        given, made = (
            [helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, None, None])]
            for name in ("input", last)
        )
        model = helper.make_model(
            helper.make_graph(self._nodes, "encoder", given, made, self._constants),
            opset_imports=[helper.make_opsetid(*each) for each in _OPSETS.items()],
            ir_version=_IR_VERSION,
        )
        digest = self._digest.hexdigest()[:16]
        return EncoderGraph(model.SerializeToString(), digest, self._width * len(outputs))
