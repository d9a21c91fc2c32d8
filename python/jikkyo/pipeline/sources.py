"""The source files that a stage's results depend on, found by following its imports."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from jikkyo.base.resources import resource
from jikkyo.old_names import present_module, present_name

_LIBRARY = Path(__file__).resolve().parents[1]
# Parsing the whole library would add a second to a run that has nothing to do.
_IMPORT = re.compile(r"^ *(?:from ((?:jikkyo|\.)[\w.]*) import (\([^)]*|.*)|import (.*))", re.M)
# These cannot change a result. The recipe names every package, and its settings count by value.
_MACHINERY = {
    _LIBRARY / name
    for name in (
        *("base/errors.py", "base/files.py", "base/kernel_cache.py", "base/parallel.py"),
        *("pipeline/recipe.py", "pipeline/targets.py"),
    )
}


def locate(part: str) -> Path:
    """A file or folder of the library, such as `text`, or beside it, such as `local`."""
    moved = present_module("jikkyo." + part.removesuffix(".py").replace("/", "."))
    if part.endswith(".py") and (file := _module_file(moved)):
        return file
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
    """A hash of `source_files`, which is the same wherever the project is installed."""
    return hashlib.sha256(b"".join(sorted(map(_digest, source_files(roots))))).hexdigest()


def _files(root: Path) -> Iterator[Path]:
    for file in root.rglob("*") if root.is_dir() else [root]:
        if file.is_file() and file.suffix != ".pyc" and not file.name.startswith("."):
            yield file


@cache
def _imported(file: Path) -> list[Path]:
    modules: set[str] = set()
    for source, names, plain in _IMPORT.findall(file.read_bytes().decode(errors="replace")):
        modules.update(map(present_module, re.findall(r"\bjikkyo\b[\w.]*", plain)))
        for name in re.findall(r"(\w+|\*)(?: as \w+)?", re.sub("#.*", "", names)):
            modules.add(_defining_module(_absolute(source, file), name))
    # Python runs each package's `__init__.py` on the way. That of `jikkyo` loads nothing unasked.
    parents = {name.rsplit(".", up)[0] for name in modules for up in range(1, name.count("."))}
    files = filter(None, map(_module_file, modules | parents))
    return [file for file in files if file not in _MACHINERY]


def _absolute(source: str, file: Path) -> str:
    """The full name of a module that `file` may have named with leading dots."""
    dots = len(source) - len(source.lstrip("."))
    if not dots or _LIBRARY not in file.parents:
        return source
    package = file.relative_to(_LIBRARY.parent).parts[:-dots]
    return ".".join([*package, source[dots:]]).rstrip(".")


def _defining_module(source: str, name: str) -> str:
    """The module that `from source import name` draws on."""
    if name == "__version__":  # which is part of every fingerprint already
        return ""
    inner = present_module(f"{source}.{name}")
    return inner if _module_file(inner) else present_name(source, name)[0]


def _module_file(name: str) -> Path | None:
    if name.partition(".")[0] != "jikkyo":
        return None
    path = _LIBRARY.joinpath(*name.split(".")[1:])
    return next((f for f in (path / "__init__.py", path.with_suffix(".py")) if f.is_file()), None)


@cache
def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()
