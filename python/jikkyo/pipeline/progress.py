"""Showing how far a map has got."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from rich.console import Console
from rich.markup import escape
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from jikkyo.base.parallel import Mapper, Result

log = logging.getLogger(__name__)

_QUIET_SECONDS = 20


class ProgressMapper:
    """Adds a bar on a terminal, and an occasional line when stderr is a file."""

    def __init__(self, mapper: Mapper, progress: Progress) -> None:
        self._mapper = mapper
        self._progress = progress
        self._last_line = time.monotonic()

    def map(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        bar = self._progress.add_task(escape(name), total=len(tasks))
        try:
            for done, result in enumerate(self._mapper.map(name, function, tasks), 1):
                self._progress.advance(bar)
                if self._progress.disable and time.monotonic() > self._last_line + _QUIET_SECONDS:
                    log.info("    %s: %d of %d", name, done, len(tasks))
                    self._last_line = time.monotonic()
                yield result
        finally:
            self._progress.remove_task(bar)


def progress_bars() -> Progress:
    """The display of progress, which shows only on a terminal."""
    console = Console(stderr=True)
    return Progress(
        "    {task.description}",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
