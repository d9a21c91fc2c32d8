"""Submitting job arrays of workers, as many as the site allows."""

import logging
import math
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from jikkyo.base.errors import JikkyoError
from jikkyo.base.files import write_text
from jikkyo.pipeline.cluster.launchers import Launcher, launcher_output, was_accepted
from jikkyo.pipeline.cluster.settings import ClusterSettings

log = logging.getLogger(__name__)

_TRIES = 3  # of the last array, when there is no worker at all
_PAUSE_SECONDS = 2.0
_LIMIT_SECONDS = 600.0  # a limit may be due to the user's other jobs, so it is tested again
_TAIL_LINES = 15
# Kaldi's launchers pass on PATH alone. No token is among these, since the script stays on disk.
_PASSED_ON = re.compile(
    r"KALDI_ROOT|PYTHONPATH|LD_LIBRARY_PATH|NUMBA_CACHE_DIR|XDG_CACHE_HOME|JIKKYO_\w+"
    r"|HF_HOME|HF_HUB_(CACHE|OFFLINE)|OPENBLAS_CORETYPE|NUMBA_CPU_\w+|NPY_DISABLE_CPU_FEATURES"
)


@dataclass
class _Array:
    script: Path
    size: int
    launcher: subprocess.Popen[bytes]
    arrived: set[str] = field(default_factory=set)  # indices


class Arrays:
    """One run's job arrays. A refused array is tried again at half its size."""

    def __init__(
        self, launcher: Launcher, settings: ClusterSettings, mailbox: Path, logs: Path
    ) -> None:
        self._launcher, self._settings = launcher, settings
        self._mailbox, self._logs = mailbox, logs
        self._arrays: dict[str, _Array] = {}  # by number, until their launchers end
        self._submitted = self._misses = 0
        self._limit, self._limited_at, self._next_try = settings.max_jobs, -math.inf, 0.0
        self._refusal = ""

    @property
    def queued(self) -> int:
        """Jobs that have yet to start."""
        return sum(array.size - len(array.arrived) for array in self._arrays.values())

    def ended(self) -> set[str]:
        """The numbers of the arrays that are over."""
        return {key for key, array in self._arrays.items() if array.launcher.poll() is not None}

    def note_arrivals(self, workers: Iterable[str]) -> None:
        for number, index, _ in (worker.split("-") for worker in workers):
            if number in self._arrays:
                self._arrays[number].arrived.add(index)
            self._misses = 0
            if self._refusal:
                log.warning("going on with fewer jobs, since the scheduler said: %s", self._refusal)
                self._refusal = ""

    def retire(self, number: str, workers: int) -> None:
        """Forget an array that is over. If no worker came of it, ask for less or give up."""
        array = self._arrays.pop(number)
        if array.arrived:
            return
        others, is_refusal = workers + self.queued, not was_accepted(array.script)
        smaller = array.size // 2 if is_refusal else 0
        if is_refusal:
            self._refusal = _reason(launcher_output(array.script))
        if others or is_refusal:
            self._limit, self._limited_at = max(1, others + smaller), time.monotonic()
        if not (others or smaller):
            self._misses += not (is_refusal and self._arrays)  # our old jobs may still count
            self._next_try = time.monotonic() + _PAUSE_SECONDS * (5 if self._arrays else 1)
        if self._misses >= _TRIES:
            raise _failure(array.script, is_refusal)

    def top_up(self, tasks: int, workers: int) -> None:
        """Ask for a job for each task, within the limits."""
        now = time.monotonic()
        limit = self._limit if now < self._limited_at + _LIMIT_SECONDS else self._settings.max_jobs
        if (size := min(tasks, limit) - workers - self.queued) > 0 and now >= self._next_try:
            self._submit(size)

    def cancel(self) -> None:
        running = [array for array in self._arrays.values() if array.launcher.poll() is None]
        for array in running:  # first, so that none submits after the rest are cancelled
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(array.launcher.pid, signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                array.launcher.wait(2)
        if self._submitted:
            self._launcher.cancel(self._mailbox.name, [array.script for array in running])

    def _submit(self, size: int) -> None:
        self._submitted += 1
        script = self._logs / f"array-{self._submitted}.sh"
        write_text(script, self._script())
        with script.with_suffix(".out").open("wb") as out:
            # It starts where the user stands, which is where it looks for conf/ and path.sh.
            launcher = subprocess.Popen(
                self._launcher.command(self._mailbox.name, script, size),
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=subprocess.STDOUT,
                process_group=0,  # so that cancelling reaches the launcher's children too
            )
        self._arrays[str(self._submitted)] = _Array(script, size, launcher)

    def _script(self) -> str:
        settings = self._settings
        variables = {name: text for name, text in os.environ.items() if _PASSED_ON.fullmatch(name)}
        variables |= {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "OMP", "MKL")}
        variables |= {"PYTHONUTF8": "1"}
        if settings.megabytes:
            variables["JIKKYO_MEMORY_MB"] = str(settings.megabytes)
        words = [sys.executable, "-P", "-m", "jikkyo.pipeline.cluster.worker", self._mailbox]
        words += [str(settings.idle_seconds), str(settings.lost_seconds / 10)]
        slot = f'"{self._submitted}-${{1:-$SLURM_ARRAY_TASK_ID}}"'
        exports = "".join(
            f"export {name}={shlex.quote(text)}\n" for name, text in variables.items()
        )
        return f"#!/usr/bin/env bash\n{exports}exec {shlex.join(map(str, words))} {slot}\n"


def tail(text: str) -> str:
    """The last lines of a log, indented."""
    return "\n".join(f"  {line}" for line in text.splitlines()[-_TAIL_LINES:])


def _reason(said: str) -> str:
    lines = [line.strip() for line in said.splitlines() if line.strip()]
    return next((line for line in lines if re.search("(?i)error|reject|limit", line)), "nothing")


def _failure(script: Path, is_refusal: bool) -> JikkyoError:
    said = launcher_output(script)
    if is_refusal:
        return JikkyoError(
            "the scheduler refused even one job, so no task was run. Check --cmd and the `cluster` "
            f"settings, or wait for your other jobs. It said:\n{tail(said) or '  nothing'}"
        )
    job_log = min(script.resolve().parent.glob(f"{script.stem}.*.log"), default=None)
    source = f"The end of {job_log}" if job_log else "The launcher said"
    return JikkyoError(
        "the cluster's jobs ended before they took a task. Each node must see this checkout, its "
        f".venv and the work directory. {source}:\n"
        + tail(job_log.read_text("utf-8", "replace") if job_log else said)
    )
