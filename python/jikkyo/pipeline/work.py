"""Where everything is in a work directory, and who may write there."""

import errno
import fcntl
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.documents import check_version, read_json

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Work:
    """A work directory. Its methods give paths, which need not exist yet."""

    root: Path  # absolute

    @property
    def simulated(self) -> Path:
        return self.root / "simulated"

    @property
    def corpus(self) -> Path:
        return self.root / "corpus"

    @property
    def text(self) -> Path:
        return self.root / "text"

    @property
    def pronunciations(self) -> Path:
        return self.root / "lexicon" / "lexicon.txt"

    @property
    def noise(self) -> Path:
        return self.root / "noise"

    @property
    def caption_reference(self) -> Path:
        return self.root / "captions" / "reference"

    @property
    def encodings(self) -> Path:
        """A cache, which may be deleted."""
        return self.root / "encodings"

    @property
    def model(self) -> Path:
        return self.root / "model"

    @property
    def logs(self) -> Path:
        return self.root / "log"

    @property
    def timings(self) -> Path:
        return self.root / "timings.tsv"

    @property
    def results(self) -> Path:
        return self.root / "results.tsv"

    def data(self, set_name: str) -> Path:
        return self.root / "data" / set_name

    def lang(self, lexicon: str, set_name: str) -> Path:
        return self.root / "lang" / lexicon / set_name

    def front_end(self, name: str) -> Path:
        return self.root / "features" / name / "frontend.json"

    def features(self, front_end: str, set_name: str) -> Path:
        return self.root / "features" / front_end / set_name

    def acoustic(self, name: str) -> Path:
        return self.root / "acoustic" / name

    def lm(self, name: str) -> Path:
        return self.root / "lm" / name

    def graph(self, name: str) -> Path:
        return self.root / "graphs" / name

    def lattices(self, decoding: str, set_name: str) -> Path:
        return self.root / "lattices" / decoding / set_name

    def situation(self, name: str) -> Path:
        return self.root / "situation" / name

    def system(self, name: str, part: str) -> Path:
        """`part` is a set, or `weights` for what was chosen on dev."""
        return self.root / "systems" / name / part

    def exists(self) -> bool:
        return self._marker.is_file()

    def runs(self) -> list["Work"]:
        """The run in this folder, if there is one, and then those that sweeps have left in it."""
        inside = (Work(path.parent) for path in sorted(self.root.glob(f"*/{self._marker.name}")))
        return [run for run in (self, *inside) if run.exists()]

    def remembered(self) -> dict[str, Any]:
        """What the last run was started with, so that `--stage N` need not repeat it."""
        if not self.exists():
            return {}
        record = read_json(self._marker)
        check_version(record, FORMAT_VERSION, self._marker)
        if not isinstance(record, dict) or not isinstance(record.get("inputs", {}), dict):
            raise InputError("this file is damaged; remove it, and run again", self._marker)
        return record

    def remember(self, started_with: Mapping[str, object]) -> None:
        record = {"version": FORMAT_VERSION, **started_with}
        write_text(self._marker, json.dumps(record, indent=1) + "\n")

    def check_outside(self, inputs: Iterable[Path]) -> None:
        """A corpus is never written to."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError("--work must be a folder, and this is a file", self.root)
        for path in inputs:
            if self.root.resolve().is_relative_to(path.resolve()):
                cause = f"the work directory is inside the input {path}; give --work another place"
                raise InputError(cause, self.root)

    def check_apart(self, output: Path, inputs: Iterable[Path]) -> None:
        """An input may lie in the work directory, but not where a stage writes."""
        for path in inputs if output != self.root else ():
            if output.is_relative_to(path) or path.is_relative_to(output):
                cause = f"a stage would write into the input {path}; give --work another place"
                raise InputError(cause, output)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system drops the lock when its process ends, so a killed run leaves none behind."""
        self.root.mkdir(parents=True, exist_ok=True)
        with (self.root / ".lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                cause = "another run is using this work directory; wait, or give another --work"
                raise InputError(cause, self.root) from None
            except OSError as error:  # some cluster file systems are mounted without locks
                if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                    raise
            yield

    @property
    def _marker(self) -> Path:
        return self.root / "work.json"
