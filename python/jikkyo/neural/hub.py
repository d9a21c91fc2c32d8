"""From the name or folder of a Whisper model to a folder that CTranslate2 can load."""

import hashlib
import logging
import os
import re
import tempfile
from pathlib import Path

from huggingface_hub import constants, snapshot_download

from jikkyo.base.errors import InputError
from jikkyo.formats.documents import read_json
from jikkyo.neural.conversion import TOKENIZER, WEIGHTS, convert, weight_files

log = logging.getLogger(__name__)

_CONVERSION_VERSION = 1
_CONVERTED = "model.bin"
_FILES = ("config.json", "generation_config.json", "vocabulary.*", TOKENIZER, _CONVERTED, *WEIGHTS)
_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")
_KINDS = "Give a hub name such as openai/whisper-small, or a folder with a Whisper model's files."


def whisper_folder(name: str) -> Path:
    """Downloads and converts on first use. After that it needs no network."""
    if Path(name).expanduser().is_dir():
        source = Path(name).expanduser()
    elif _HUB_NAME.fullmatch(name) and not Path(name).exists():
        source = _downloaded(name)
    else:
        raise InputError(f"no such folder, and not a name on the hub. {_KINDS}", name)
    if fault := _fault(source):
        raise InputError(f"not a Whisper model: {fault}. {_KINDS}", name)
    return source if (source / _CONVERTED).is_file() else _converted(source, name)


def _fault(folder: Path) -> str | None:
    if (folder / "model.json").is_file():
        return "it is a recipe's model, which goes to --model"
    if not (folder / "config.json").is_file():
        return "it has no config.json"
    if not (folder / _CONVERTED).is_file():
        config = read_json(folder / "config.json")
        if (kind := isinstance(config, dict) and config.get("model_type")) != "whisper":
            return f"its model_type is '{kind}'"
        if not weight_files(folder):
            return f"it has no {WEIGHTS[0]} (pickles are not opened)"
    return None if (folder / TOKENIZER).is_file() else f"it has no {TOKENIZER}"


def _downloaded(name: str) -> Path:
    def snapshot(*files: str, offline: bool = False) -> Path:
        return Path(snapshot_download(name, allow_patterns=list(files), local_files_only=offline))

    try:
        if not _fault(kept := snapshot(*_FILES, offline=True)):
            return kept
    except (OSError, ValueError):
        pass
    try:
        log.info("downloading %s to %s", name, constants.HF_HUB_CACHE)
        # The configuration comes first, so that a wrong name does not cost gigabytes.
        described = snapshot("config.json") / "config.json"
        kind = read_json(described).get("model_type", "whisper") if described.is_file() else None
        return snapshot(*_FILES) if kind == "whisper" else described.parent
    except Exception as error:  # the hub's client passes on those of whichever HTTP library it has
        reason = str(error).strip().partition("\n")[0][:200]
        raise InputError(
            f"cannot be had from the Hugging Face hub, and is not a folder ({reason}). Check the "
            "name and the network, or give --first-pass a folder that holds the model.",
            name,
        ) from None


def _converted(source: Path, name: str) -> Path:
    files = [(str(p.resolve()), p.stat().st_size, p.stat().st_mtime) for p in weight_files(source)]
    digest = hashlib.sha256(ascii((_CONVERSION_VERSION, files)).encode()).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "jikkyo", "whisper")
    if not (folder := cache / digest).is_dir():
        log.info("converting %s, once, into %s", name, folder)
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache, prefix=".") as scratch:
            (made := Path(scratch, digest)).mkdir()
            convert(source, made)
            try:
                made.rename(folder)
            except OSError:
                if not folder.is_dir():  # else another run was quicker
                    raise
    return folder
