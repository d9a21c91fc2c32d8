"""Whether the `neural` extra is installed, and PyTorch, which only training needs."""

import subprocess
import sys
from importlib import invalidate_caches
from importlib.util import find_spec
from pathlib import Path

from jikkyo.base.errors import InputError

_PACKAGES = (
    "ctranslate2",
    "faster_whisper",
    "huggingface_hub",
    "onnx",
    "onnxruntime",
    "safetensors",
)


def is_installed(training: bool = False) -> bool:
    return all(map(find_spec, (*_PACKAGES, "torch") if training else _PACKAGES))


def install_for_training() -> None:
    """In the environment that run.sh made, add what is missing. Anybody else's is left alone."""
    script = Path(sys.prefix).parent / "utils" / "make_venv.sh"
    if (
        not is_installed(training=True)
        and script.is_file()
        and Path(sys.prefix, "checkout").is_file()
    ):
        subprocess.run(
            [script, "requirements-neural.lock", "requirements-training.txt"], check=False
        )
        invalidate_caches()


def require(purpose: str, training: bool = False) -> None:
    """Call it before importing a module that uses the packages. `purpose` begins the message."""
    if not is_installed():
        raise InputError(
            f"{purpose} needs the neural extra. In jikkyo's folder, run `./run.sh --install neural`"
            ' (or `pip install ".[neural]"` in your own environment).'
        )
    if not is_installed(training):
        raise InputError(
            f"{purpose} needs PyTorch. Run `./run.sh --install training` in jikkyo's folder, or "
            "`pip install torch` in your own environment."
        )
