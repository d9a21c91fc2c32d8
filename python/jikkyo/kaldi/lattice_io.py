"""Archives of lattices, such as `lat.1.gz`."""

import gzip
import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path
from jikkyo.formats.plain_text import decode, read_as_far_as_sound
from jikkyo.kaldi.fst import MAGIC
from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.kaldi.lattice_formats import format_binary, format_text, parse_binary, parse_text

MAX_ARCHIVE_BYTES = 4 << 30

_log = logging.getLogger(__name__)
_SPECIFIER = re.compile(r"ark(,[a-z]+)*:")
_BINARY_START = re.compile(rb" (?:\0B)?(?=" + re.escape(MAGIC) + rb")")
_KEY = re.compile(rb"[^\x00-\x20\x7f]{1,1024}\Z")
_MAX_KEY_BYTES = 1024

_Entry = tuple[str, Lattice | ValueError]


def read_lattices(path: Path | str) -> Iterator[tuple[str, Lattice]]:
    """The lattices of an archive: compact or state-level, binary or text, gzipped or not.

    `path` may be `-` or begin with `ark:`. A damaged lattice costs only its own utterance: it
    comes as an empty lattice, after a warning. An archive with no sound lattice is an error, and
    so is one whose compression is damaged, once the lattices before the damage have been yielded.
    """
    name = _file_name(path)
    content, is_whole = read_as_far_as_sound(name, MAX_ARCHIVE_BYTES)
    entries = _binary_entries(content) if MAGIC in content else _text_entries(content, name)
    held: list[_Entry] = []  # until one lattice proves that this is an archive of lattices
    proven = False
    for entry in entries:
        held.append(entry)
        proven = proven or isinstance(entry[1], Lattice)
        if proven:
            yield from (_or_empty(each, name) for each in held)
            held.clear()
    if not is_whole:
        raise InputError("the compressed archive is cut short or damaged; write it again", name)
    if held:
        key, problem = held[0]
        raise InputError(f"holds no lattice that can be read ({key[:60]!r}: {problem})", name)


def _or_empty(entry: _Entry, name: str) -> tuple[str, Lattice]:
    key, lattice = entry
    if isinstance(lattice, Lattice):
        return key, lattice
    _log.warning("%s: the lattice of %s is taken as empty: %s", name, key, lattice)
    return key, empty_lattice()


def _file_name(path: Path | str) -> str:
    name = str(path)
    specifier = _SPECIFIER.match(name)
    if specifier is None or Path(name).exists():
        return name
    if name.rstrip().endswith("|"):
        raise InputError("commands are not run; give the file itself, gzipped or not", name)
    return name[specifier.end() :]


def _binary_entries(content: bytes) -> Iterator[_Entry]:
    """Lattices are found by their magic numbers, so that one's damage does not reach the next."""
    starts = list(_BINARY_START.finditer(content))
    if not starts:
        yield "", ValueError("it is a single FST, not an archive with keys")
        return
    end: int | None = 0  # of the lattice before, if that was sound
    limits = [start.start() for start in starts[1:]] + [len(content)]
    for start, limit in zip(starts, limits, strict=True):
        key = _KEY.search(content, max(end or 0, start.start() - _MAX_KEY_BYTES), start.start())
        if end is not None:
            yield from _stray_entries(content[end : (key or start).start()])
        name = key[0].decode(errors="replace") if key else f"byte-{start.start()}"
        try:
            lattice, end = parse_binary(content, start.end(), limit)
        except ValueError as problem:
            end = None
            yield name, problem
        else:
            yield name, lattice
    if end is not None:
        yield from _stray_entries(content[end:])


def _stray_entries(between: bytes) -> Iterator[_Entry]:
    if between.strip():
        key = between.split(maxsplit=1)[0][:60].decode(errors="replace")
        yield key, ValueError("its header is damaged")


def _text_entries(content: bytes, name: str) -> Iterator[_Entry]:
    """A key has a line to itself, and a blank line ends its lattice."""
    if b" \0B" in content[:_MAX_KEY_BYTES]:
        raise InputError("is a Kaldi archive, but not of lattices", name)
    if not content.isascii() or b"\0" in content:
        content = decode(content, name).encode()
    for paragraph in re.split(rb"\n\s*\n", content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")):
        if not paragraph.strip():
            continue
        head, *lines = paragraph.strip().split(b"\n")
        key = head.split()[0].decode()
        try:
            if len(head.split()) > 1:
                raise ValueError("a key must have a line to itself")
            lattice = parse_text(lines)
        except ValueError as problem:
            yield key, problem
        else:
            yield key, lattice


def write_lattices(
    path: Path, lattices: Iterable[tuple[str, Lattice]], *, text: bool = False
) -> None:
    """Write compact lattices, gzipped if the name ends in `.gz`."""
    with ExitStack() as stack:
        stream: io.BufferedIOBase
        stream = stack.enter_context(stack.enter_context(atomic_path(path)).open("wb"))
        if path.suffix == ".gz":  # without a name or a time, so that equal lattices are equal files
            stream = stack.enter_context(gzip.GzipFile("", "wb", 3, stream, mtime=0))
        for key, lattice in lattices:
            encoded = key.encode("utf-8", "surrogateescape")
            if not _KEY.fullmatch(encoded):
                raise InputError(f"{key!r} cannot be a key: use 1 to 1024 bytes, no spaces", path)
            stream.write(encoded + b" " + (format_text if text else format_binary)(lattice))
