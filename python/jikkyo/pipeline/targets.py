"""Making outputs only when they are stale, and never leaving half of one.

A target is built under `.partial/`, then moved into place. Its stamp, written last, records a
fingerprint of its inputs, settings and code, and the files that it wrote. Inputs from earlier
targets count by content, so a rebuild that changes nothing stops there. Files from outside count
by size and time, because a corpus is too large to read on every run.

No fingerprint depends on where the work directory is, unless the target's own files do. So one
run can take a target from another that has made it.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pydantic_core import to_jsonable_python

from jikkyo import __version__
from jikkyo.base.errors import InputError
from jikkyo.base.files import set_aside, write_text

_CODE_DIGITS = 8  # a fingerprint starts with that of the code alone
_MAY_HOLD_PATHS = (".scp", ".json")


@dataclass(frozen=True)
class Target:
    """A folder of the work directory, what it depends on, and how to make it."""

    folder: Path
    make: Callable[[Path], None]  # fills the folder it is given, which a failed try may have used
    inputs: Sequence[Path] = ()  # files or folders
    settings: object = None  # Settings, or plain data holding them
    name: str | None = None  # by default its folder, which a second target may share


class TargetStore:
    """The stamps and unfinished outputs of one work directory."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._prefix = f"{root}{os.sep}"  # paths are strings where there may be a corpus of them
        self._stamps = {path: _read_stamp(path) for path in (root / ".stamps").glob("[!.]*.json")}
        # By relative path: size, time, digest and, if it names the root, its digest without that.
        self._written: dict[str, list[Any]] = {}
        for stamp in self._stamps.values():
            self._written.update(stamp["files"])

    def name(self, target: Target) -> str:
        return target.name or target.folder.relative_to(self._root).as_posix()

    def fingerprint(self, target: Target, code: str) -> str:
        inputs = [[self._identify(file) for file in files_under(path)] for path in target.inputs]
        recipe = json.dumps([__version__, to_jsonable_python(target.settings), inputs])
        return _hash_text(code)[:_CODE_DIGITS] + _hash_text(recipe)

    def is_complete(self, target: Target) -> bool:
        """Whether it was finished, and every file is still as it was written."""
        stamp = self._stamp(target)
        return stamp["fingerprint"] is not None and all(
            os.path.isfile(self._prefix + name) and self._digest(name) == record[2]  # noqa: PTH113
            for name, record in stamp["files"].items()
        )

    def is_fresh(self, target: Target, fingerprint: str, track_code: bool = True) -> bool:
        start, made = 0 if track_code else _CODE_DIGITS, str(self._stamp(target)["fingerprint"])
        return made[start:] == fingerprint[start:] and self.is_complete(target)

    def cost(self, target: Target) -> tuple[float, float]:
        """The wall and CPU seconds that it took to make."""
        wall, cpu = self._stamp(target).get("cost", (0.0, 0.0))
        return wall, cpu

    def scratch(self, target: Target, fingerprint: str) -> Path:
        """Where to build it. What an interrupted try with this fingerprint left is kept."""
        tries = self._root / ".partial" / self._key(target)
        for other in tries.glob("*"):
            if other.name != fingerprint[:16]:
                shutil.rmtree(other)
        folder = tries / fingerprint[:16]
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def install(
        self, target: Target, built: Path, fingerprint: str, cost: tuple[float, float]
    ) -> None:
        """Move the built files into place, and remove only those that the last build wrote."""
        # Once files start to move, the scratch folder is no longer something to resume from.
        built = built.rename(built.with_name("finished"))
        moves = {
            (target.folder / file.relative_to(built)).relative_to(self._root).as_posix(): file
            for file in map(Path, files_under(built))
        }
        old = self._stamp(target)["files"]
        for name in moves.keys() - self._written.keys():
            set_aside(self._root / name)
        new = {name: self._record(file) for name, file in moves.items()}
        self._write_stamp(target, {"fingerprint": None, "files": old | new})
        for name in old.keys() - new.keys():
            (self._root / name).unlink(missing_ok=True)
        for name, file in moves.items():
            (self._root / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(file, self._root / name)
        self._write_stamp(target, {"fingerprint": fingerprint, "files": new, "cost": cost})
        self._written.update(new)
        shutil.rmtree(built.parent)

    def borrow(
        self, target: Target, fingerprint: str, track_code: bool, lender: "TargetStore"
    ) -> bool:
        """Install another run's output, if it is just what this target would make.

        The files are hard links, which is safe because outputs are replaced and never rewritten.
        """
        twin = replace(target, folder=lender._root / target.folder.relative_to(self._root))
        stamp = lender._stamp(twin)
        names_its_root = any(record[3:] for record in stamp["files"].values())
        if names_its_root or not lender.is_fresh(twin, fingerprint, track_code):
            return False
        built = self.scratch(target, "borrowed")
        shutil.rmtree(built)
        built.mkdir()
        for file in (lender._root / name for name in stamp["files"]):
            _link(file, built / file.relative_to(twin.folder))
        self.install(target, built, stamp["fingerprint"], lender.cost(twin))
        return True

    def _record(self, file: Path) -> list[Any]:
        record = [*_size_and_time(file), _hash_file(file)]
        if file.suffix in _MAY_HOLD_PATHS:
            content = rootless = file.read_bytes()
            for root in (self._prefix, json.dumps(self._prefix)[1:-1]):
                rootless = rootless.replace(os.fsencode(root), b"WORK/")
            if rootless != content:
                record.append(hashlib.sha256(rootless).hexdigest())
        return record

    def _key(self, target: Target) -> str:
        return "_" + quote(self.name(target), safe="", errors="surrogateescape")[-200:]

    def _stamp_path(self, target: Target) -> Path:
        return self._root / ".stamps" / f"{self._key(target)}.json"

    def _stamp(self, target: Target) -> dict[str, Any]:
        return self._stamps.get(self._stamp_path(target), {"fingerprint": None, "files": {}})

    def _write_stamp(self, target: Target, stamp: dict[str, Any]) -> None:
        write_text(self._stamp_path(target), json.dumps(stamp))
        self._stamps[self._stamp_path(target)] = stamp

    def _digest(self, name: str) -> str:
        file, record = self._prefix + name, self._written[name]
        return record[2] if _size_and_time(file) == record[:2] else _hash_file(file)

    def _identify(self, file: str) -> list[Any]:
        name = file.removeprefix(self._prefix)
        if name not in self._written:
            return [file, *_size_and_time(file)]
        digest, record = self._digest(name), self._written[name]
        return [name, record[-1] if digest == record[2] else digest]


def files_under(path: Path) -> Iterator[str]:
    """A file itself, or a folder's files in a fixed order, without hidden ones."""
    if path.is_file():
        yield str(path)
        return
    seen = set()
    for folder, subfolders, names in os.walk(path, followlinks=True):
        real = os.path.realpath(folder)
        if real in seen:  # a link back to a parent
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        files = (f"{folder}{os.sep}{name}" for name in sorted(names) if not name.startswith("."))
        yield from filter(os.path.isfile, files)


def _read_stamp(path: Path) -> dict[str, Any]:
    try:
        stamp = json.loads(path.read_bytes())
        stamp = {**stamp, "fingerprint": stamp["fingerprint"], "files": dict(stamp["files"])}
    except (ValueError, KeyError, TypeError):
        return {"fingerprint": None, "files": {}}  # a damaged stamp costs one rebuild
    # Stamps decide what is deleted, and a work directory may have come from someone else.
    if any(Path(name).is_absolute() or ".." in Path(name).parts for name in stamp["files"]):
        raise InputError("this stamp names files outside the work directory; remove it", path)
    return stamp


def _link(source: Path, link: Path) -> None:
    link.parent.mkdir(parents=True, exist_ok=True)
    try:
        link.hardlink_to(source)
    except OSError:  # some file systems have no hard links
        shutil.copyfile(source, link)


def _size_and_time(file: Path | str) -> list[int]:
    status = os.stat(file)  # noqa: PTH116
    return [status.st_size, status.st_mtime_ns]


def _hash_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _hash_file(file: Path | str) -> str:
    with Path(file).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
