"""The source files that a stage's results depend on, found by following its imports."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from jikkyo.resources import resource

_LIBRARY = Path(__file__).resolve().parents[1]
# Parsing the whole library would add a second to a run that has nothing to do.
_IMPORT = re.compile(rb"^ *(?:from (jikkyo[\w.]*) import (\([^)]*|.*)|import (jikkyo[\w.]*))", re.M)
# These cannot change a result. The recipe names every package, and its settings count by value.
_MACHINERY = {
    _LIBRARY / name
    for name in (
        *("__init__.py", "errors.py", "files.py", "kernel_cache.py", "parallel.py"),
        *("pipeline/recipe.py", "pipeline/targets.py"),
    )
}


def locate(part: str) -> Path:
    """A file or folder of the library, such as `text`, or beside it, such as `local`."""
    return _LIBRARY / part if (_LIBRARY / part).exists() else resource(part)


def source_files(roots: Iterable[Path]) -> list[Path]:
    """The files in `roots`, and each module of the library that they import, however indirectly."""
    pending = [file for root in roots for file in _files(root)]
    found: set[Path] = set()
    while pending:
        if (file := pending.pop()) not in found:
            found.add(file)
            pending += _imported(file)
    return sorted(found, key=str)


def source_digest(roots: Iterable[Path]) -> str:
    """The same wherever the project is installed."""
    return hashlib.sha256(b"".join(sorted(map(_digest, source_files(roots))))).hexdigest()


def _files(root: Path) -> Iterator[Path]:
    for file in root.rglob("*") if root.is_dir() else [root]:
        if file.is_file() and file.suffix != ".pyc" and not file.name.startswith("."):
            yield file


@cache
def _imported(file: Path) -> list[Path]:
    modules = []
    for package, names, module in _IMPORT.findall(file.read_bytes()):
        if module or _module_file(package):
            modules.append(module or package)
        else:  # from a package, what is imported are its modules
            modules += [package + b"." + name for name in re.findall(rb"\w+", names)]
    return list(filter(None, map(_module_file, modules)))


@cache
def _module_file(name: bytes) -> Path | None:
    file = _LIBRARY.parent / (name.decode().replace(".", "/") + ".py")
    return file if file not in _MACHINERY and file.is_file() else None


@cache
def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()
