"""Kaldi's tables: archives (ark) and their indexes (scp) of matrices and integer vectors.

A path may be gzipped, `-` for standard input, or carry an `ark:` or `scp:` prefix. Nothing here
runs a command, whatever a name or an index says.
"""

import gzip
import io
import os
import re
import struct
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path, write_bytes, write_lines
from jikkyo.kaldi import _table_values as values

Value = TypeVar("Value", bound=NDArray[Any])

_LONGEST_KEY = 4096
_SPECIFIER = re.compile(r"((?:\w{1,3},)*(?:ark|scp)(?:,\w{1,3})*):(.+)", re.DOTALL)
_LOCATION = re.compile(r"(.+?)(?::(\d{1,18}))?(?:\[([\d:,]+)\])?")
_DAMAGE = (values.DamageError, EOFError, zlib.error, gzip.BadGzipFile, struct.error)


def read_matrices(path: Path | str) -> Iterator[tuple[str, NDArray[Any]]]:
    """Yield each key and matrix. Only Kaldi's binary double matrices come back as float64."""
    return _read_table(path, values.read_matrix)


def read_int_vectors(path: Path | str) -> Iterator[tuple[str, Int32]]:
    """Yield each key and vector, as of `ali.1.gz`."""
    return _read_table(path, values.read_int_vector)


def index_matrices(path: Path) -> Iterator[str]:
    """The lines of an scp for an archive that is already written."""

    def offset(stream: IO[bytes]) -> Int64:
        position = stream.tell()
        values.read_matrix(stream)
        return np.array(position)

    return (f"{key} {path.absolute()}:{at}" for key, at in _read_archive(path, offset))


def read_matrix(path: Path) -> NDArray[Any]:
    """A file that holds one matrix and no key, such as `final.mat`."""
    with _reading(path) as stream, _naming_damage(path, "the matrix"):
        return values.read_matrix(stream)


def write_matrix(path: Path, matrix: NDArray[Any], *, text: bool = False) -> None:
    write_bytes(path, values.matrix_text(matrix) if text else values.matrix_bytes(matrix))


def write_matrices(
    path: Path,
    items: Iterable[tuple[str, NDArray[Any]]],
    *,
    scp: Path | None = None,
    text: bool = False,
    compress: bool = False,
) -> None:
    """Write an archive, and its index if `scp` is given. `compress` keeps one byte a value."""
    encode = values.compressed_bytes if compress else values.matrix_bytes
    _write_table(path, items, values.matrix_text if text else encode, scp)


def write_int_vectors(
    path: Path, items: Iterable[tuple[str, ArrayLike]], *, text: bool = False
) -> None:
    vectors = ((key, np.asarray(vector, np.int32)) for key, vector in items)
    _write_table(path, vectors, values.int_vector_text if text else values.int_vector_bytes, None)


def _write_table(
    path: Path,
    items: Iterable[tuple[str, Value]],
    encode: Callable[[Value], bytes],
    scp: Path | None,
) -> None:
    index, offset = [], 0
    with atomic_path(path) as temporary, temporary.open("wb") as file, ExitStack() as stack:
        stream: IO[bytes] | gzip.GzipFile = file
        if path.suffix == ".gz":  # without name or time, so that equal tables are equal files
            stream = stack.enter_context(gzip.GzipFile("", "wb", 3, file, mtime=0))
        for key, value in items:
            head = key.encode("utf-8", "surrogateescape")
            if head.split() != [head]:
                raise InputError(f"{key!r} cannot be a key: a key is one word", path)
            offset += stream.write(head + b" ")
            index.append(f"{key} {path.absolute()}:{offset}")
            offset += stream.write(encode(value))
    if scp is not None:
        write_lines(scp, index)


def _read_table(
    specifier: Path | str, read: Callable[[IO[bytes]], Value]
) -> Iterator[tuple[str, Value]]:
    path = Path(specifier)
    is_index = path.name.removesuffix(".gz").endswith(".scp")
    if not path.exists() and (match := _SPECIFIER.fullmatch(str(specifier))):
        path, is_index = Path(match[2]), "scp" in match[1]
    return _read_index(path, read) if is_index else _read_archive(path, read)


def _read_archive(path: Path, read: Callable[[IO[bytes]], Value]) -> Iterator[tuple[str, Value]]:
    place = "the first entry"
    with _reading(path) as stream:
        while True:
            with _naming_damage(path, place):
                key = _read_key(stream)
            if key is None:
                return
            with _naming_damage(path, f"the entry {key!r}"):
                value = read(stream)
            yield key, value
            place = f"the entry after {key!r}"


def _read_key(stream: io.BufferedReader) -> str | None:
    while stream.peek(1)[:1].isspace():
        stream.read(1)
    key = bytearray()
    while (byte := stream.peek(1)[:1]) and not byte.isspace():
        if byte < b" " or len(key) == _LONGEST_KEY:
            raise values.DamageError("it does not start with a key; is this a Kaldi archive?")
        key += stream.read(1)
    if byte in (b" ", b"\t"):  # a line break belongs to the value: it ends an empty vector
        stream.read(1)
    return key.decode("utf-8", "surrogateescape").removeprefix("\ufeff") if key else None


def _read_index(path: Path, read: Callable[[IO[bytes]], Value]) -> Iterator[tuple[str, Value]]:
    with _reading(path) as index, _naming_damage(path, "the index"):
        lines = index.read().removeprefix(b"\xef\xbb\xbf").splitlines()
    with ExitStack() as stack:
        opened = None
        for number, line in enumerate(lines, 1):
            if not line.strip():
                continue
            key, archive, offset, ranges = _parse_location(line, path, number)
            if archive != opened:
                stack.close()
                stream, opened = stack.enter_context(_reading(archive)), archive
            with _naming_damage(archive, f"the entry {key!r} at byte {offset}"):
                stream.seek(min(offset, 1 << 40))
                value = read(stream)
            yield key, _select(value, ranges, path, number) if ranges else value


def _parse_location(line: bytes, index: Path, number: int) -> tuple[str, Path, int, str | None]:
    key, *rest = line.strip().split(None, 1)
    match = _LOCATION.fullmatch(os.fsdecode(rest[0])) if rest and b"\0" not in line else None
    if match is None:
        raise InputError("expected a key and then FILE:OFFSET", index, number)
    if match[1].endswith("|"):
        raise InputError("commands are not run here: save their output to a file", index, number)
    name = Path(match[1])
    # The last candidate finds an archive that was moved together with its index.
    for archive in (name, index.parent / name, index.parent / name.name):
        if os.path.isfile(archive):  # noqa: PTH113 (pathlib raises on an overlong name)
            return key.decode("utf-8", "surrogateescape"), archive, int(match[2] or 0), match[3]
    raise InputError(f"the archive {name} does not exist", index, number)


def _select(value: Value, ranges: str, index: Path, number: int) -> Value:
    """Apply `first:last` or `first:last,first:last`, where both ends are included."""
    parts = ranges.split(",")
    if len(parts) > value.ndim or not all(re.fullmatch(r"\d{1,9}:\d{1,9}|:", p) for p in parts):
        raise InputError(f"[{ranges}] is not a range such as [0:99]", index, number)
    slices = []
    for part, size, slack in zip(parts, value.shape, (3, 0), strict=False):
        first, last = (0, size - 1) if part == ":" else map(int, part.split(":"))
        if first > last or last >= size + slack:  # Kaldi forgives a few frames of rounding
            raise InputError(f"[{ranges}] is outside the shape {value.shape}", index, number)
        slices.append(slice(first, last + 1))
    return cast(Value, value[tuple(slices)])


@contextmanager
def _reading(path: Path) -> Iterator[io.BufferedReader]:
    with ExitStack() as stack:
        try:
            stream: Any = sys.stdin.buffer if str(path) == "-" else path.open("rb")
        except OSError as error:
            piped = str(path).rstrip().endswith("|")
            cause = "commands are not run here: pipe to `-` instead" if piped else error.strerror
            raise InputError(cause or str(error), path) from None
        if str(path) != "-":
            stack.enter_context(stream)
        if not hasattr(stream, "peek"):
            stream = io.BufferedReader(stream)
        if stream.peek(2)[:2] == b"\x1f\x8b":
            stream = io.BufferedReader(gzip.GzipFile(fileobj=stream))
        yield stream


@contextmanager
def _naming_damage(path: Path, place: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"cannot read {place}: {error}", path) from None
