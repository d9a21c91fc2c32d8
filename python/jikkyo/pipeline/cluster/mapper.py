"""Handing a map's tasks to the cluster's workers, and trying again those that fail."""

import logging
import re
import shutil
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from uuid import uuid4

from jikkyo.base.errors import JikkyoError, TaskError
from jikkyo.base.parallel import Result
from jikkyo.pipeline.cluster.arrays import tail
from jikkyo.pipeline.cluster.mailbox import Order, poll_interval
from jikkyo.pipeline.cluster.task import Task, finished_tasks
from jikkyo.pipeline.cluster.workers import Workers

log = logging.getLogger(__name__)

_TRIES = 2
_LOSSES = 3  # each of a job that had done nothing else, so perhaps the task outlasts any job
_PATIENCE_SECONDS = 60


class ClusterMapper:
    """Runs maps on workers. An interrupted map keeps its finished tasks for the rerun."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._tasks_run = defaultdict[str, set[int]](set)  # by worker: the numbers in its last map
        self.cpu_seconds = 0.0  # spent in the tasks

    def begin(self, scratch: Path, logs: Path, stage: str = "") -> None:
        """Start on a target. Its maps come in a fixed order, so their numbers identify them.

        Each stage has fresh processes, so that what one cached is no burden to the next.
        """
        self._scratch, self._logs, self._stage, self._maps = scratch, logs, stage, 0

    def map(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        if not tasks:
            return
        self._maps += 1
        label = f"{self._maps:03d}-{re.sub('[^a-z0-9]+', '-', name.lower())}"
        folder, logs = self._scratch / ".tasks" / label, self._logs / label
        for each in (folder, logs):
            each.mkdir(parents=True, exist_ok=True)
        ledger = _Ledger(name, folder, logs, len(tasks))
        self._run(ledger, function, tasks)
        if ledger.given_up:
            raise ledger.failure()
        for number in range(1, len(tasks) + 1):
            outcome = Task(folder, number).result()
            self.cpu_seconds += outcome.cpu_seconds
            if number == len(tasks):  # the caller may never ask for more
                shutil.rmtree(folder, ignore_errors=True)
            yield outcome.unpack()

    def _run(
        self, ledger: "_Ledger", function: Callable[..., object], tasks: Sequence[tuple[Any, ...]]
    ) -> None:
        workers, since, is_said = self._workers, time.monotonic(), False
        familiar, self._tasks_run = self._tasks_run, defaultdict(set)
        while ledger.waiting or workers.busy:
            for worker, order, is_lost in workers.poll():
                is_new = worker not in familiar and worker not in self._tasks_run
                ledger.settle(order.number, is_lost, is_new)
                self._tasks_run[worker].add(order.number)
                since = time.monotonic()
            for worker in workers.present - workers.busy.keys():
                # A worker may still hold the speech of the tasks that it ran on the last pass.
                if number := ledger.take(familiar.get(worker, set())):
                    Task(ledger.folder, number).write(function, tasks[number - 1])
                    process = uuid4().hex if ledger.failures[number] else self._stage
                    workers.give(worker, ledger.order(number, process))
                    since = time.monotonic()
            if ledger.waiting:
                workers.ask_for(len(ledger.waiting) + len(workers.busy))
            if not (workers.present or is_said) and time.monotonic() > since + _PATIENCE_SECONDS:
                log.info("    %s: waiting for the scheduler to start a job", ledger.name)
                is_said = True
            if ledger.waiting or workers.busy:
                time.sleep(poll_interval(since))
        for worker in (workers.present & familiar.keys()) - self._tasks_run.keys():
            self._tasks_run[worker] = familiar[worker]


class _Ledger:
    """The tasks of one map that have yet to succeed."""

    def __init__(self, name: str, folder: Path, logs: Path, count: int) -> None:
        self.name, self.folder, self._logs = name, folder, logs
        done = finished_tasks(folder)
        self.waiting = dict.fromkeys(n for n in range(1, count + 1) if n not in done)
        self.failures, self._losses = Counter[int](), Counter[int]()
        self.given_up: list[int] = []

    def take(self, preferred: set[int]) -> int | None:
        number = min(preferred & self.waiting.keys(), default=next(iter(self.waiting), None))
        if number:
            del self.waiting[number]
        return number

    def order(self, number: int, process: str) -> Order:
        return Order(str(self.folder), number, str(self._log(number)), process)

    def settle(self, number: int, is_lost: bool, was_first: bool) -> None:
        """A job that ends after other work has met its time limit: not the task's fault."""
        if Task(self.folder, number).is_done():
            return
        self.failures[number] += not is_lost
        self._losses[number] += is_lost and was_first
        if self.failures[number] >= _TRIES or self._losses[number] >= _LOSSES:
            self.given_up.append(number)
            return
        what = "a job ended or fell silent in mid-task" if is_lost else "a task failed"
        log.warning("%s: %s; trying the task again", self.name, what)
        self.waiting[number] = None

    def failure(self) -> JikkyoError:
        number = min(self.given_up)
        if refusal := Task(self.folder, number).error():
            return refusal
        what = "failed twice"
        if self.failures[number] < _TRIES:
            what = f"lost their job {_LOSSES} times, perhaps to cluster.time or cluster.memory"
        file = self._log(number)
        text = file.read_text("utf-8", "replace") if file.exists() else ""
        return TaskError(
            f"{self.name}: {len(self.given_up)} task(s) {what}; a rerun redoes only those. "
            f"The end of {file}:\n{tail(text)}"
        )

    def _log(self, number: int) -> Path:
        return self._logs / f"task.{number}.log"
