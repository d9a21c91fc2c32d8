"""Writing files so that nobody ever sees half of one."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from jikkyo.base.errors import InputError

log = logging.getLogger(__name__)

_NAME_KEPT = 60  # characters, so that a temporary name is never too long where the real one fits


@contextmanager
def naming_errors(path: Path, *aliases: Path) -> Iterator[None]:
    """A failed write, as on a full disk, names no file. Have it name `path`."""
    try:
        yield
    except OSError as error:
        if error.errno and error.filename in (None, *map(str, aliases)):
            error.filename = str(path)
        raise


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a temporary name with the same suffix, and rename it to `path` on success."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        yield path  # a pipe or /dev/stdout must be written to, not replaced
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid4().hex[:8]}.{path.name[-_NAME_KEPT:]}")
    try:
        with naming_errors(path, temporary):
            yield temporary
            os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Yield an empty folder, and rename it to `path` on success. That must be empty or absent."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        (made := Path(scratch, "folder")).mkdir()
        yield made
        made.rename(path)


def cache_folder() -> Path:
    """For what can be made again, and serves every run of this user's."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "jikkyo")


def check_writable(path: Path) -> None:
    """Refuse an output path now, rather than after the work that fills it."""
    nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise InputError("cannot be written. Choose another place for the output.", path)


def set_aside(path: Path) -> None:
    """Rename whatever is at `path`, which is not ours to overwrite, to `NAME.kept`."""
    if not os.path.lexists(path):
        return
    kept = path
    while os.path.lexists(kept):
        kept = kept.with_name(f"{kept.name}.kept")
    path.rename(kept)
    log.warning("%s was not written by a stage, so it is kept as %s", path, kept.name)


def write_bytes(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, making its folder if need be."""
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    """As `write_bytes`, in UTF-8."""
    write_bytes(path, text.encode("utf-8", "surrogateescape"))


def write_lines(path: Path, lines: Iterable[str]) -> None:
    """As `write_text`, with a newline after each line."""
    write_text(path, "".join(f"{line}\n" for line in lines))
