"""The folder through which a run and its workers speak, on the disk that they share.

    WORKER.beat    The worker is there, and touches this now and then. The run removes it to
                   dismiss the worker.
    WORKER.left    What the worker renames its beat to when it goes.
    WORKER.order   A task, from the run. The worker removes it when the task has ended.
    closed         The run is gone: finish the present task, and leave.
    cancelled      Leave now.

Only the run hands out tasks, so nothing needs a lock. Each side lists the folder to see what is
new, since that also refreshes NFS's cache.
"""

import json
import os
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from jikkyo.base.files import write_text

BEAT, LEFT, ORDER = "beat", "left", "order"
CLOSED, CANCELLED = "closed", "cancelled"


@dataclass(frozen=True)
class Order:
    """One task for one worker."""

    folder: str  # of the map, with the task's call and, in the end, its result
    number: int
    log: str
    process: str  # tasks with the same value may share a process, and what it has cached


@dataclass(frozen=True)
class Mailbox:
    """One run's folder."""

    folder: Path

    def look(self) -> defaultdict[str, set[str]]:
        """By kind of file, the workers that have one. A folder that is gone reads as cancelled."""
        found = defaultdict[str, set[str]](set)
        try:
            names = os.listdir(self.folder)  # noqa: PTH208
        except OSError:
            names = [CANCELLED]
        for name in names:
            worker, _, kind = name.rpartition(".")
            if not name.startswith("."):  # half written
                found[kind].add(worker)
        return found

    def file(self, worker: str, kind: str) -> Path:
        return self.folder / f"{worker}.{kind}"

    def remove(self, worker: str, *kinds: str) -> None:
        for kind in kinds:
            self.file(worker, kind).unlink(missing_ok=True)

    def announce(self, state: str) -> None:
        with suppress(OSError):  # on a full disk, the workers leave once they are idle
            (self.folder / state).touch()

    def send(self, worker: str, order: Order) -> None:
        write_text(self.file(worker, ORDER), json.dumps(asdict(order)))

    def receive(self, worker: str) -> Order:
        return Order(**json.loads(self.file(worker, ORDER).read_bytes()))

    def silent(self, workers: set[str], seconds: float) -> set[str]:
        """The workers that have not beaten for so long, by the file server's clock."""
        (clock := self.folder / ".clock").touch()
        now, quiet = _modified(clock), set()
        for worker in workers:
            with suppress(FileNotFoundError):
                if now - _modified(self.file(worker, BEAT)) > seconds:
                    quiet.add(worker)
        return quiet


def poll_interval(since: float) -> float:
    """Seconds until the next look: a twentieth of the wait so far, to spare the file server."""
    return min(0.5, max(0.01, (time.monotonic() - since) / 20))


def _modified(path: Path) -> float:
    with path.open("rb") as stream:  # opening makes NFS ask the server
        return os.fstat(stream.fileno()).st_mtime
