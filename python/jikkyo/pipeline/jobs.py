"""Running tasks on this machine's cores."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, Self

from jikkyo.base.errors import JikkyoError
from jikkyo.base.parallel import Result, available_cores, collect_garbage_rarely

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class TaskResult(Generic[Result]):
    """What a task sends back from another process."""

    value: Result
    messages: list[tuple[int, str]]
    cpu_seconds: float

    def unpack(self) -> Result:
        for level, message in self.messages:
            log.log(level, "%s", message)
        return self.value


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[tuple[int, str]] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append((record.levelno, record.getMessage()))


def cpu_seconds() -> float:
    """CPU time of this process and of the programs that it has waited for."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def run_task(function: Callable[..., Result], arguments: tuple[Any, ...]) -> TaskResult[Result]:
    """Call the function in a worker process, keeping its messages for the parent to show."""
    collector = _Collector()
    library_log = logging.getLogger("jikkyo")
    library_log.setLevel(logging.INFO)
    library_log.handlers = [collector]
    start = cpu_seconds()
    value = function(*arguments)
    return TaskResult(value, collector.messages, cpu_seconds() - start)


class LocalMapper:
    """Runs task i on worker i % jobs, so that a shard meets what it cached on the last pass."""

    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = jobs or available_cores()
        self.cpu_seconds = 0.0  # spent in the workers
        self._workers: list[ProcessPoolExecutor] = []
        self._process_ids: list[Future[int]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        if failure is not None:  # do not wait for work that nobody will read
            for process in self._process_ids:
                with suppress(BrokenProcessPool, ProcessLookupError):
                    os.kill(process.result(), signal.SIGKILL)
        self.release()

    def release(self) -> None:
        """End the workers and free what they have cached. The next map starts new ones."""
        for worker in self._workers:
            worker.shutdown(cancel_futures=True)
        self._workers, self._process_ids = [], []

    def map(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        if self.jobs == 1:
            yield from (function(*task) for task in tasks)
            return
        running: deque[Future[TaskResult[Result]]] = deque()
        try:
            for index, task in enumerate(tasks):
                running.append(self._worker(index % self.jobs).submit(run_task, function, task))
                if len(running) >= 4 * self.jobs:  # unread results take memory
                    yield self._collect(running.popleft())
            while running:
                yield self._collect(running.popleft())
        except BrokenProcessPool:
            raise JikkyoError(
                f"a job of '{name}' was killed, most often for lack of memory; "
                "run again with a lower --nj, and it will go on from here"
            ) from None

    def _collect(self, future: Future[TaskResult[Result]]) -> Result:
        outcome = future.result()
        self.cpu_seconds += outcome.cpu_seconds
        return outcome.unpack()

    def _worker(self, index: int) -> ProcessPoolExecutor:
        while len(self._workers) <= index:
            context = multiprocessing.get_context("spawn")  # fork is unsafe beside threads
            self._workers.append(ProcessPoolExecutor(1, context, start_worker))
            self._process_ids.append(self._workers[-1].submit(os.getpid))
        return self._workers[index]


def start_worker() -> None:
    """Make this process one that runs tasks for its parent."""
    collect_garbage_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A worker that outlived a killed run would write into the next run's files."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
