"""Speech from a Piper voice: an ONNX network that takes eSpeak NG's phonemes (`neural` extra)."""

import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.formats.documents import read_json
from jikkyo.neural import extra
from jikkyo.text import espeak

SUFFIX = ".onnx"
_START, _BLANK, _END = "^", "_", "$"


class PiperVoice:
    """`path` is NAME.onnx, with NAME.onnx.json beside it."""

    def __init__(self, path: Path) -> None:
        extra.require("a Piper voice")
        import onnxruntime

        config = read_json(path.with_name(f"{path.name}.json"))
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        onnxruntime.set_seed(1)  # the network draws noise
        try:
            self.language: str = config["espeak"]["voice"]
            self.rate: int = config["audio"]["sample_rate"]
            self._ids, self._scales = config["phoneme_id_map"], config["inference"]
            self._session = onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
        except Exception as error:  # ONNX Runtime's errors have no other common base
            raise InputError(f"not a Piper voice ({error})", path) from error

    def speak(self, text: str, speed: float) -> Float32:
        """Samples at `rate`."""
        clauses = espeak.stressed_phonemes(re.split(r", ", text), self.language)
        symbols = [_START, *", ".join(clauses), "."]
        ids = [i for s in symbols if s in self._ids for i in (*self._ids[s], *self._ids[_BLANK])]
        ids += self._ids[_END]
        scales = self._scales
        inputs = {
            "input": np.array([ids]),
            "input_lengths": np.array([len(ids)]),
            "scales": np.array(
                [scales["noise_scale"], scales["length_scale"] / speed, scales["noise_w"]],
                np.float32,
            ),
        }
        return self._session.run(None, inputs)[0].ravel()


load_voice = lru_cache(maxsize=2)(PiperVoice)
