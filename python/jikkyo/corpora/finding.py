"""Finding a corpus's files, wherever its layout keeps them and however its tables spell them."""

import gzip
import logging
import os
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from jikkyo.base.errors import InputError
from jikkyo.formats.games import AUDIO_SUFFIXES
from jikkyo.formats.problems import gathering
from jikkyo.text.lexicon import Lexicon, read_lexicon

log = logging.getLogger(__name__)

_LEXICONS = ("lexicon.txt", "dict/lexicon.txt", "local/dict/lexicon.txt")
_MODELS = ("lm.arpa", "lm.arpa.gz")
_HEAD_BYTES = 2**16


def find_files(root: Path, endings: tuple[str, ...], depth: int = 6) -> Iterator[Path]:
    """In order, those whose names end so in any case, up to `depth` folders down.

    Hidden files and work directories are passed over. `root` may itself be the file.
    """
    if root.is_file() and root.name.lower().endswith(endings):
        yield root
    seen = set()
    for parent, folders, names in os.walk(root, followlinks=True):
        real, is_deep = os.path.realpath(parent), len(Path(parent).parts) >= len(root.parts) + depth
        is_left_out = real in seen or {"work.json", ".lock"} <= {*names}
        seen.add(real)
        folders[:] = [] if is_left_out or is_deep else sorted(filter(_is_visible, folders))
        for name in () if is_left_out else sorted(filter(_is_visible, names)):
            if name.lower().endswith(endings):
                yield Path(parent, name)


def _is_visible(name: str) -> bool:
    return not name.startswith((".", "__MACOSX"))


def head(path: Path) -> str:
    """The ASCII at the start of a file in any encoding, unzipped, to tell what kind it is."""
    try:
        with path.open("rb") as file:
            is_zipped = file.peek(2)[:2] == b"\x1f\x8b"
            start = (gzip.GzipFile(fileobj=file) if is_zipped else file).read1(_HEAD_BYTES)
    except (OSError, EOFError, zlib.error):
        return ""
    return start.replace(b"\0", b"").decode("ascii", "ignore")


def own_lexicon(root: Path, problems: list[InputError]) -> Lexicon | None:
    """The pronunciations that come with a corpus."""
    with gathering(problems):
        return read_lexicon(path) if (path := _first_file(root / n for n in _LEXICONS)) else None
    return None


def own_lm(root: Path) -> Path | None:
    """The language model that comes with a corpus."""
    return _first_file(root / name for name in _MODELS)


def audio_named(stem: str, folders: Iterable[Path]) -> Path | None:
    """The recording of this name in any format, since people convert a corpus's audio."""
    suffixes = (*AUDIO_SUFFIXES, *map(str.upper, AUDIO_SUFFIXES))
    return _first_file(folder / f"{stem}{suffix}" for folder in folders for suffix in suffixes)


class PathFinder:
    """The files that a manifest names.

    A relative path is taken from the manifest's folder or the two above it, or else from the
    current one. A corpus that has moved since is found by the ends of its paths, with a warning.
    """

    def __init__(self, manifest: Path) -> None:
        self._manifest = manifest
        self._near = list(Path(os.path.abspath(manifest)).parents[:3])  # noqa: PTH100
        self._moves: dict[PurePosixPath, Path] = {}

    def find(self, name: str, line: int | None) -> Path:
        if "://" in name.removeprefix("file://"):
            cause = f"'{name}' is an address. Download the audio, and give its path."
            raise InputError(cause, self._manifest, line)
        plain = os.path.expanduser(name.removeprefix("file://")).replace("\\", "/")  # noqa: PTH111
        spellings = dict.fromkeys([name, plain, unicodedata.normalize("NFD", plain)])
        places = (base / each for base in (*self._near, Path.cwd()) for each in spellings)
        if not (found := _first_file(places) or self._moved(PurePosixPath(plain))):
            cause = f"no file '{name}'. Correct the path, or remove this entry."
            raise InputError(cause, self._manifest, line)
        return found.parent.resolve() / found.name

    def _moved(self, path: PurePosixPath) -> Path | None:
        """Once a move is known, a file that is missing is not looked for elsewhere."""
        for old, new in self._moves.items():
            if old in path.parents:
                return _first_file([new / path.relative_to(old)])
        for old in reversed(path.parents[:-1]):
            for new in self._near:
                if found := _first_file([new / path.relative_to(old)]):
                    self._moves[old] = new
                    log.warning("%s: the files in %s are taken from %s", self._manifest, old, new)
                    return found
        return None


def _first_file(paths: Iterable[Path]) -> Path | None:
    return next(filter(os.path.isfile, paths), None)  # `Path.is_file` raises on long names
