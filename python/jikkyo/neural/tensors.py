"""The weights of a model in Hugging Face's layout, read a tensor at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from safetensors import SafetensorError, safe_open

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError

WEIGHTS = ("model.safetensors", "model-*-of-*.safetensors")


def weight_files(folder: Path) -> list[Path]:
    return [path for pattern in WEIGHTS for path in sorted(folder.glob(pattern))]


class Tensors:
    """By name, without the `prefix` that they have in a model with a task's layers on top."""

    def __init__(self, folder: Path, prefix: str) -> None:
        self._places: dict[str, tuple[Path, str]] = {}
        for path in weight_files(folder):
            with safe_open(path, "np") as file:
                keys = file.keys()
            self._places |= {key.removeprefix(f"{prefix}."): (path, key) for key in keys}

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def __getitem__(self, name: str) -> Float32:
        # A file that stayed open would keep all that was read from it in memory.
        path, key = self._places[name]
        with safe_open(path, "np") as file:
            return file.get_tensor(key).astype(np.float32)


@contextmanager
def reading(folder: Path, kind: str) -> Iterator[None]:
    """Turn a missing setting or tensor, or a damaged file, into an error for the user."""
    try:
        yield
    except KeyError as error:
        raise InputError(f"not a whole {kind} model: {error} is missing.", folder) from None
    except (SafetensorError, TypeError) as error:  # the second for bfloat16, which NumPy lacks
        cause = f"the weights cannot be read ({error}). Get them again, in float16 or float32."
        raise InputError(cause, folder) from None


def quantised(weight: Float32, largest: int = 127) -> tuple[np.ndarray, Float32]:
    """Each row in 8 bits, and the factors by which the rows were multiplied."""
    scale = largest / np.maximum(np.abs(weight).max(axis=1), np.float32(1e-20))
    return np.rint(weight * scale[:, None]).astype(np.int8), scale
