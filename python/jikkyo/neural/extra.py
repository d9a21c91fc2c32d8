"""Whether the `neural` extra is installed."""

from importlib.util import find_spec

from jikkyo.base.errors import InputError

_PACKAGES = ("ctranslate2", "faster_whisper", "huggingface_hub", "onnxruntime", "safetensors")


def require(purpose: str) -> None:
    """Call it before importing any other module of this package. `purpose` begins the message."""
    if not all(map(find_spec, _PACKAGES)):
        raise InputError(
            f"{purpose} needs the neural extra. In jikkyo's folder, run `./run.sh --install neural`"
            ' (or `pip install ".[neural]"` in your own environment).'
        )
