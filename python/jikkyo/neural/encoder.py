"""A frozen pretrained encoder on ONNX Runtime: from a waveform to a vector every 20 ms."""

import math
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.formats.documents import read_json
from jikkyo.neural.encoder_graphs import wav2vec2_graph, whisper_graph
from jikkyo.neural.hub import encoder_folder
from jikkyo.neural.settings import EncoderSettings
from jikkyo.neural.tensors import Tensors, reading
from jikkyo.neural.tokens import LEVEL, SAMPLE_RATE

HOP = 320  # samples from one vector to the next
_WINDOW, _MEL_HOP = 400, 160  # samples; the first is also the reach of wav2vec 2.0's convolutions
_LONGEST, _OVERLAP = 1000, 100  # vectors encoded at once; context on each side of a cut
_DEVICES = ("CUDAExecutionProvider", "CPUExecutionProvider")


class Encoder:
    """Whisper's encoder, or one of the wav2vec 2.0 family. Any thread may call `encode`.

    `settings` has its layers filled in, and `digest` tells its weights from any other's.
    """

    def __init__(self, settings: EncoderSettings) -> None:
        folder = encoder_folder(settings.name)
        config = read_json(folder / "config.json")
        kind = config["model_type"]
        with reading(folder, kind):
            self._bands = config["num_mel_bins"] if kind == "whisper" else None
            depth = config["encoder_layers" if self._bands else "num_hidden_layers"]
            layers = settings.layers or tuple(sorted({math.ceil(2 * depth / 3), depth}))
            if max(layers) > depth:
                raise InputError(
                    f"it has {depth} layers, so no layer {max(layers)}.", settings.name
                )
            if not self._bands and math.prod(config["conv_stride"]) != HOP:
                raise InputError("its frames are not 20 ms apart.", settings.name)
            build, prefix = (whisper_graph, "model") if self._bands else (wav2vec2_graph, kind)
            graph = build(config, Tensors(folder, prefix), layers, settings.int8)
        name = (
            str(folder.absolute()) if folder == Path(settings.name).expanduser() else settings.name
        )
        self.settings = settings.model_copy(update={"name": name, "layers": layers})
        self.digest, self.dim = graph.digest, graph.dim
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # utterances in parallel are quicker than one spread out
        options.enable_mem_pattern = False  # which is kept for each length of input
        devices = [each for each in _DEVICES if each in onnxruntime.get_available_providers()]
        self._session = onnxruntime.InferenceSession(graph.onnx, options, devices)

    def encode(self, samples: Float32) -> Float32:
        """(ceil(samples / 320), dim) for mono samples at 16 kHz, whatever their level."""
        count = -(-len(samples) // HOP)
        samples = np.pad(samples, (0, count * HOP - len(samples)))
        size = count if count <= _LONGEST else _LONGEST - 2 * _OVERLAP
        parts = [np.zeros((0, self.dim), np.float32)]
        for first in range(0, count, size or 1):
            before = min(first, _OVERLAP)
            window = samples[(first - before) * HOP : (first + size + _OVERLAP) * HOP]
            parts.append(self._run(window)[before : before + size])
        return np.concatenate(parts)

    def _run(self, samples: Float32) -> Float32:
        samples = (samples - samples.mean()) / max(float(samples.std()), 1e-5)
        if self._bands:
            given = log_mel(LEVEL * samples, self._bands)
        else:
            given = np.pad(samples, (0, _WINDOW - HOP))[None]
        return self._session.run(None, {"input": given[None]})[0][0]


def log_mel(samples: Float32, bands: int) -> Float32:
    """Whisper's input (bands, samples / 160): log10 power, floored 80 dB below its peak."""
    frames = sliding_window_view(np.pad(samples, _WINDOW // 2, "reflect"), _WINDOW)[::_MEL_HOP]
    power = np.abs(rfft(frames[:-1] * np.hanning(_WINDOW + 1)[:-1].astype(np.float32))) ** 2
    levels = np.log10(np.maximum(_mel_filters(bands) @ power.T, 1e-10))
    return np.maximum(levels, levels.max() - 8) / 4 + 1


@cache
def _mel_filters(bands: int) -> Float32:
    """Triangles of equal area on Slaney's scale, which is linear up to 15 mels at 1 kHz."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(SAMPLE_RATE / 2000) / step, bands + 2)
    edges = np.where(mels < 15, mels * 1000 / 15, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE)
    corners = sliding_window_view(edges, 3)
    filters = [np.interp(hertz, each, [0, 2 / (each[2] - each[0]), 0]) for each in corners]
    return np.array(filters, np.float32)
