"""A run's workers, from the first job that it asks for until the last is cancelled."""

import logging
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from jikkyo.pipeline.cluster.arrays import Arrays
from jikkyo.pipeline.cluster.launchers import Launcher, Slurm, plain_path
from jikkyo.pipeline.cluster.mailbox import (
    BEAT,
    CANCELLED,
    CLOSED,
    LEFT,
    ORDER,
    Mailbox,
    Order,
    poll_interval,
)
from jikkyo.pipeline.cluster.settings import ClusterSettings

log = logging.getLogger(__name__)

_MAILBOXES = ".cluster"
_ON_SLURM = "slurm"  # a file in the mailbox, so that a later run can cancel what is queued
_LEAVING_SECONDS = 5.0
_ENDING_SIGNALS = ("SIGHUP", "SIGTERM", "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGALRM", "SIGXCPU")


class Workers:
    """Who is there, and who is busy."""

    def __init__(self, mailbox: Mailbox, arrays: Arrays, lost_seconds: float) -> None:
        self._mailbox, self._arrays, self._lost_seconds = mailbox, arrays, lost_seconds
        self._next_roll_call = 0.0
        self.present: set[str] = set()
        self.busy: dict[str, Order] = {}

    def give(self, worker: str, order: Order) -> None:
        self._mailbox.send(worker, order)
        self.busy[worker] = order

    def ask_for(self, tasks: int) -> None:
        self._arrays.top_up(tasks, len(self.present))

    def poll(self) -> list[tuple[str, Order, bool]]:
        """Each order that is over: its worker, and whether it was lost along with that worker."""
        ended = self._arrays.ended()  # before the look, which then shows all that they did
        files = self._mailbox.look()
        here = files[BEAT] - files[LEFT]
        self._arrays.note_arrivals((here | files[LEFT]) - self.present)
        gone = files[LEFT] | (self.present - here)
        gone |= {worker for worker in here if worker.partition("-")[0] in ended}
        if time.monotonic() > self._next_roll_call:
            self._next_roll_call = time.monotonic() + self._lost_seconds / 10
            gone |= self._mailbox.silent(here, self._lost_seconds)
        for worker in gone:
            self._mailbox.remove(worker, BEAT, LEFT, ORDER)
        self.present = here - gone
        for number in ended:
            self._arrays.retire(number, len(self.present))
        over = [worker for worker in self.busy if worker in gone or worker not in files[ORDER]]
        return [(worker, self.busy.pop(worker), worker in files[ORDER]) for worker in over]


@contextmanager
def open_workers(root: Path, launcher: Launcher, settings: ClusterSettings) -> Iterator[Workers]:
    """Workers for the run in a work directory. However the block ends, their jobs end with it."""
    run = f"jikkyo-{uuid4().hex[:12]}"
    mailbox, logs = Mailbox(root / _MAILBOXES / run), Path("log", "cluster", run)
    mailbox.folder.mkdir(parents=True)
    if isinstance(launcher, Slurm):
        mailbox.announce(_ON_SLURM)
    with _exiting_on_signals(), plain_path(root) as plain_root:
        arrays = Arrays(launcher, settings, mailbox.folder, plain_root / logs)
        try:
            yield Workers(mailbox, arrays, settings.lost_seconds)
        finally:
            try:
                _send_away(mailbox)
            finally:
                arrays.cancel()


def wait_for_killed_runs(root: Path, settings: ClusterSettings) -> None:
    """Let the tasks that a killed run left running finish, so that none is ever run twice at once.

    Their results stay in their targets' scratch folders, where this run finds them.
    """
    for mailbox in map(Mailbox, sorted((root / _MAILBOXES).glob("jikkyo-*"))):
        is_on_slurm = bool(mailbox.look()[_ON_SLURM])
        mailbox.announce(CLOSED)
        with _exiting_on_signals():
            try:
                _wait_for_tasks(mailbox, settings.lost_seconds)
            finally:
                _send_away(mailbox)
                if is_on_slurm:
                    Slurm(settings).cancel(mailbox.folder.name, [])


def _wait_for_tasks(mailbox: Mailbox, lost_seconds: float) -> None:
    since, is_said = time.monotonic(), False
    while True:
        files = mailbox.look()
        for worker in (lost := mailbox.silent(files[BEAT], lost_seconds)):
            mailbox.remove(worker, BEAT)
        if not (busy := (files[BEAT] & files[ORDER]) - lost):
            return
        if not is_said:
            message = "waiting for %d task(s) that a killed run left running; Ctrl-C cancels them"
            log.info(message, len(busy))
            is_said = True
        time.sleep(poll_interval(since))


def _send_away(mailbox: Mailbox) -> None:
    """The mailbox stays if a task may still be running, so that the next run waits for it."""
    mailbox.announce(CANCELLED)
    since = time.monotonic()
    while (files := mailbox.look())[BEAT] and time.monotonic() < since + _LEAVING_SECONDS:
        time.sleep(poll_interval(since))
    if not files[BEAT] & files[ORDER]:
        shutil.rmtree(mailbox.folder, ignore_errors=True)


@contextmanager
def _exiting_on_signals() -> Iterator[None]:
    """A signal that would end the process unwinds it. One that nohup ignores stays ignored."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [signal.Signals[name] for name in _ENDING_SIGNALS if is_main]
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]

    def unwind(number: int, frame: object) -> None:
        for each in numbers:  # a closing terminal sends more than one
            signal.signal(each, lambda *_: None)
        sys.exit(128 + number)

    for number in numbers:
        signal.signal(number, unwind)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
