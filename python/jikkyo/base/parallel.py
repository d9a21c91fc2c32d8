"""How the library asks for work to be spread out, without knowing where it runs."""

import atexit
import gc
import math
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def available_cores() -> int:
    """The cores that this process may use, which in a container are fewer than the host's."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return min(cores or 1, math.ceil(int(quota) / int(period)))
    return cores or 1


def allowed_megabytes() -> int:
    """The memory that the scheduler gave this job, or a great deal if it set no limit."""
    names = ("JIKKYO_MEMORY_MB", "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU")
    limits = (int(text) for name in names if (text := os.environ.get(name, "")).isdecimal())
    return next(filter(None, limits), sys.maxsize)


def collect_garbage_rarely() -> None:
    """Make Python's garbage collector run less often.

    Collections find little among imported modules, yet take a sixth of starting and ending.
    """
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


class Mapper(Protocol):
    """Runs a function over tasks: in this process, in a pool of workers, or on a cluster."""

    def map(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield `function(*task)` for each task, in order. `name` labels progress and logs.

        The function is a module-level one, and arguments and results can be pickled. A task may
        find what an earlier one cached in its process, but must not depend on that.
        """
        ...


class SerialMapper:
    """Runs each task in this process."""

    def map(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        return (function(*task) for task in tasks)


def map_in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, ahead: int = 2
) -> Iterator[Result]:
    """Yield `function(item)` in order, with no more than `ahead` items a thread in memory."""
    pool, running = ThreadPoolExecutor(threads), deque[Future[Result]]()
    try:
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > ahead * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
