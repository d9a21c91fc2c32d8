"""Starting a job array through Slurm, or through a launcher that follows Kaldi's convention."""

import os
import re
import shlex
import shutil
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Protocol
from uuid import uuid4

from pydantic import Field, NonNegativeFloat

from jikkyo.base.errors import InputError
from jikkyo.base.settings import Settings


class ClusterSettings(Settings):
    """What to ask of the scheduler. docs/cluster.md explains each field."""

    partition: str | None = None
    memory: str | None = Field(None, pattern=r"^\d+[KMGT]?$")
    time: str | None = None
    sbatch_options: tuple[str, ...] = ()
    # Submitting takes seconds, which is longer than a pass over a small corpus.
    train_above_minutes: NonNegativeFloat = 120


class Launcher(Protocol):
    """Starts a job array on a cluster."""

    def launch(self, script: Path, numbers: Sequence[int], logs: Path) -> str:
        """Run `bash script N` for each number, logging to `logs/task.N.log`, and wait.

        Returns the launcher's own output. Success is judged by what the tasks leave behind.
        """
        ...


def find_launcher(command: str, settings: ClusterSettings) -> Launcher:
    """The launcher that `--cmd` names."""
    try:
        words = ["sbatch"] if command == "slurm" else shlex.split(command)
    except ValueError as error:
        raise InputError(f"--cmd {command}: {error}") from None
    words = [command] if Path(command).is_file() else words  # a path with spaces, unquoted
    program = shutil.which(words[0]) if words else None
    if program is None:
        raise InputError(
            f"--cmd {command}: cannot find the program {shlex.join(words[:1])}; "
            "give local, slurm, or an executable launcher such as Kaldi's utils/run.pl"
        )
    if command == "slurm":
        return _Slurm(settings)
    return _KaldiLauncher([str(Path(program).absolute()), *words[1:]], settings)


class _Slurm:
    def __init__(self, settings: ClusterSettings) -> None:
        named = {"partition": settings.partition, "mem": settings.memory, "time": settings.time}
        self._options = [f"--{name}={value}" for name, value in named.items() if value]
        self._options += settings.sbatch_options

    def launch(self, script: Path, numbers: Sequence[int], logs: Path) -> str:
        job = f"jikkyo-{uuid4().hex[:12]}"
        array = ",".join(f"{first}-{last}" for first, last in _runs(numbers))
        command = ["sbatch", "--wait", f"--job-name={job}", f"--array={array}", *self._options]
        try:
            return _run_all([[*command, "--output=task.%a.log", str(script)]], logs)
        except BaseException:
            subprocess.run(["scancel", f"--name={job}"], check=False)
            raise


class _KaldiLauncher:
    def __init__(self, words: list[str], settings: ClusterSettings) -> None:
        add_memory = settings.memory and "--mem" not in words
        self._words = [*words, "--mem", str(settings.memory)] if add_memory else words

    def launch(self, script: Path, numbers: Sequence[int], logs: Path) -> str:
        # Launchers look for conf/ and path.sh in the current folder, so stay there if possible.
        # But they hand paths to a shell, and replace JOB in them, so odd ones must be relative.
        folder = None
        if re.search(r"JOB|[^\w/.+-]", f"{script}{logs}", re.ASCII):
            folder = Path(os.path.commonpath([script, logs]))
            script, logs = script.relative_to(folder), logs.relative_to(folder)
        task = [str(logs / "task.JOB.log"), "bash", str(script), "JOB"]
        return _run_all([[*self._words, f"JOB={a}:{b}", *task] for a, b in _runs(numbers)], folder)


def _runs(numbers: Sequence[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    runs = [list(run) for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return [(run[0][1], run[-1][1]) for run in runs]


def _run_all(commands: list[list[str]], folder: Path | None) -> str:
    processes = [
        subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            process_group=0,  # so that cancelling reaches the launcher's children too
        )
        for command in commands
    ]
    try:
        return b"".join(process.communicate()[0] for process in processes).decode(errors="replace")
    except BaseException:
        for process in processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
        raise
