"""What a cluster job runs: it takes tasks from a mailbox until it is sent away or left idle.

Tasks run in a child process. So the beat goes on while a compiled kernel holds the interpreter,
and a task that is killed for its memory does not take the job with it.
"""

import multiprocessing
import os
import signal
import socket
import sys
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from uuid import uuid4

from jikkyo.base.errors import JikkyoError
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
from jikkyo.pipeline.cluster.task import Task
from jikkyo.pipeline.jobs import start_worker


class _Child:
    def __init__(self, name: str) -> None:
        self.name = name
        self._pipe, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("fork").Process(target=_serve, args=(theirs,))
        self._process.start()
        theirs.close()

    def is_fit_for(self, order: Order) -> bool:
        return self.name == order.process and self._process.is_alive()

    def begin(self, order: Order) -> None:
        self._pipe.send(order)

    def has_ended(self, order: Order, wait: float) -> bool:
        if not self._pipe.poll(wait) and self._process.is_alive():
            return False
        with suppress(EOFError, OSError):
            if self._pipe.poll():
                return bool(self._pipe.recv())
        self.kill()
        with Path(order.log).open("a", encoding="utf-8") as log:
            status = self._process.exitcode or 0
            hint = ", most often for lack of memory" * (status == -signal.SIGKILL)
            how = f"killed by signal {-status}{hint}" if status < 0 else f"exit status {status}"
            print(f"# {how}", file=log)
        return True

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid or 0, signal.SIGKILL)  # with any program that it started
        self._process.kill()
        self._process.join()


def _serve(pipe: Connection) -> None:
    os.setpgrp()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # the scheduler's goodbye is for the parent
    start_worker()
    while order := pipe.recv():
        task = Task(Path(order.folder), order.number)
        with Path(order.log).open("ab") as log:
            log.truncate(0)
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
        print(f"# {task.command}\n# on {socket.gethostname()}", flush=True)
        try:
            task.run()
        except JikkyoError as error:
            print(error)
        except Exception:
            traceback.print_exc()
        sys.stdout.flush()
        pipe.send(True)


class _Worker:
    def __init__(self, mailbox: Mailbox, name: str, idle: float, beat: float) -> None:
        self._mailbox, self._name, self._idle, self._beat = mailbox, name, idle, beat
        self._child: _Child | None = None
        self._beaten = time.monotonic()

    def serve(self) -> None:
        beat = self._mailbox.file(self._name, BEAT)
        beat.touch()
        try:
            while (order := self._next_order()) and self._carry_out(order):
                self._mailbox.remove(self._name, ORDER)
        finally:
            if self._child:
                self._child.kill()
            beat.rename(self._mailbox.file(self._name, LEFT))

    def _next_order(self) -> Order | None:
        since = time.monotonic()
        while files := self._check_in():
            if self._name in files[ORDER]:
                return self._mailbox.receive(self._name)
            if files[CLOSED] or time.monotonic() > since + self._idle:
                break
            time.sleep(poll_interval(since))
        return None

    def _carry_out(self, order: Order) -> bool:
        """False if it had to be broken off."""
        if self._child is None or not self._child.is_fit_for(order):
            if self._child:
                self._child.kill()
            self._child = _Child(order.process)
        self._child.begin(order)
        while not self._child.has_ended(order, min(0.5, self._beat)):
            if not self._check_in():
                return False
        return True

    def _check_in(self) -> dict[str, set[str]] | None:
        """The mailbox's files, or None if this worker is no longer wanted."""
        files = self._mailbox.look()
        if files[CANCELLED] or self._name not in files[BEAT]:
            return None
        if time.monotonic() > self._beaten + self._beat:
            os.utime(self._mailbox.file(self._name, BEAT))
            self._beaten = time.monotonic()
        return files


def main(folder: str, idle_seconds: str, beat_seconds: str, slot: str) -> None:
    """`slot` is ARRAY-INDEX. A job that is requeued has the same slot, and is a new worker."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    name = f"{slot}-{uuid4().hex[:8]}"
    with suppress(FileNotFoundError):  # the run has ended, or has dismissed this worker
        _Worker(Mailbox(Path(folder)), name, float(idle_seconds), float(beat_seconds)).serve()


if __name__ == "__main__":
    main(*sys.argv[1:])
