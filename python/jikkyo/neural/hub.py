"""From the name or folder of a pretrained model to the files that are run."""

import hashlib
import logging
import re
from pathlib import Path
from typing import NamedTuple

from huggingface_hub import constants, snapshot_download

from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_folder, cache_folder
from jikkyo.formats.documents import read_json
from jikkyo.neural.tensors import WEIGHTS, weight_files
from jikkyo.neural.tokens import TOKENIZER

log = logging.getLogger(__name__)

_CONVERSION_VERSION = 1
_CONFIG, _CONVERTED = "config.json", "model.bin"
_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")


class _Use(NamedTuple):
    what: str
    model_types: tuple[str, ...]
    files: tuple[str, ...]
    example: str


_FIRST_PASS = _Use(
    "a Whisper model",
    ("whisper",),
    (_CONFIG, *WEIGHTS, "generation_config.json", "vocabulary.*", TOKENIZER, _CONVERTED),
    "openai/whisper-small",
)
_ENCODER = _Use(
    "a Whisper, wav2vec 2.0 or HuBERT model",
    ("whisper", "wav2vec2", "hubert"),
    (_CONFIG, *WEIGHTS),
    "openai/whisper-base",
)


def whisper_folder(name: str) -> Path:
    """A folder that CTranslate2 can load. Only the first use downloads and converts."""
    source = _found(name, _FIRST_PASS)
    return source if (source / _CONVERTED).is_file() else _converted(source, name)


def encoder_folder(name: str) -> Path:
    """A folder with an encoder's configuration and safetensors. Only the first use downloads."""
    return _found(name, _ENCODER)


def _found(name: str, use: _Use) -> Path:
    cure = f"Give a hub name such as {use.example}, or a folder with {use.what}'s files."
    if Path(name).expanduser().is_dir():
        source = Path(name).expanduser()
    elif _HUB_NAME.fullmatch(name) and not Path(name).exists():
        source = _downloaded(name, use)
    else:
        raise InputError(f"no such folder, and not a name on the hub. {cure}", name)
    if fault := _fault(source, use):
        raise InputError(f"not {use.what}: {fault}. {cure}", name)
    return source


def _fault(folder: Path, use: _Use) -> str | None:
    if (folder / "model.json").is_file():
        return "it is a recipe's model, which goes to --model"
    if not (folder / _CONFIG).is_file():
        return f"it has no {_CONFIG}"
    if not (_CONVERTED in use.files and (folder / _CONVERTED).is_file()):
        if (kind := _model_type(folder)) not in use.model_types:
            return f"its model_type is '{kind}'"
        if not weight_files(folder):
            return f"it has no {WEIGHTS[0]} (pickles are not opened)"
    lacks_tokenizer = TOKENIZER in use.files and not (folder / TOKENIZER).is_file()
    return f"it has no {TOKENIZER}" if lacks_tokenizer else None


def _model_type(folder: Path) -> str | None:
    config = read_json(folder / _CONFIG) if (folder / _CONFIG).is_file() else None
    return config.get("model_type") if isinstance(config, dict) else None


def _downloaded(name: str, use: _Use) -> Path:
    def snapshot(*files: str, offline: bool = False) -> Path:
        return Path(snapshot_download(name, allow_patterns=list(files), local_files_only=offline))

    try:
        if not _fault(kept := snapshot(*use.files, offline=True), use):
            return kept
    except (OSError, ValueError):
        pass
    try:
        log.info("downloading %s to %s", name, constants.HF_HUB_CACHE)
        # The configuration comes first, so that a wrong name does not cost gigabytes.
        folder = snapshot(_CONFIG)
        may_fit = _model_type(folder) in (None, *use.model_types)  # CTranslate2's names no type
        return snapshot(*use.files) if may_fit and (folder / _CONFIG).is_file() else folder
    except Exception as error:  # the hub's client passes on those of whichever HTTP library it has
        reason = str(error).strip().partition("\n")[0][:200]
        raise InputError(
            f"cannot be had from the Hugging Face hub, and is not a folder ({reason}). Check the "
            "name and the network, or give a folder that holds the model.",
            name,
        ) from None


def _converted(source: Path, name: str) -> Path:
    files = [(str(p.resolve()), p.stat().st_size, p.stat().st_mtime) for p in weight_files(source)]
    digest = hashlib.sha256(ascii((_CONVERSION_VERSION, files)).encode()).hexdigest()[:16]
    cache = cache_folder() / "whisper"
    if not (folder := cache / digest).is_dir():
        from jikkyo.neural.conversion import convert  # which imports PyTorch, if it is there

        log.info("converting %s, once, into %s", name, folder)
        try:
            with atomic_folder(folder) as made:
                convert(source, made)
        except OSError:
            if not folder.is_dir():  # else another run was quicker
                raise
    return folder
