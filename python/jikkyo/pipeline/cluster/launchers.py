"""The command lines of Slurm, and of launchers that follow Kaldi's convention."""

import hashlib
import logging
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from jikkyo.base.errors import InputError
from jikkyo.base.files import cache_folder
from jikkyo.pipeline.cluster.settings import ClusterSettings

log = logging.getLogger(__name__)

# A launcher hands its words to a shell and replaces JOB in them, and Slurm expands `%`.
_ODD = re.compile(r"JOB|[^\w/.+@-]")
# What each scheduler's submit command prints, and the command that takes the job back.
_RECEIPTS = {"scancel": r"Submitted batch job (\d+)", "qdel": r"Your job(?:-array)? (\d+)"}


class Launcher(Protocol):
    """Starts job arrays on a cluster."""

    def command(self, run: str, script: Path, size: int) -> list[str]:
        """Runs `bash script N` for N from 1 to `size`, and ends when all of them have ended.

        Job N logs beside the script, to its name with `.N.log` in place of `.sh`.
        """
        ...

    def cancel(self, run: str, scripts: list[Path]) -> None:
        """Take these arrays of a run out of the queue."""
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
        return Slurm(settings)
    return _KaldiLauncher([str(Path(program).absolute()), *words[1:]], settings)


class Slurm:
    """`sbatch --wait`, which needs no accounting database. Nothing waits for its slow polling."""

    def __init__(self, settings: ClusterSettings) -> None:
        named = {"partition": settings.partition, "mem": settings.memory, "time": settings.time}
        self._options = [f"--{name}={value}" for name, value in named.items() if value]
        self._options += settings.sbatch_options

    def command(self, run: str, script: Path, size: int) -> list[str]:
        # Ours come last, since the later of two options wins.
        ours = [f"--job-name={run}", f"--array=1-{size}", "--open-mode=append"]
        output = f"--output={script.with_suffix('.%a.log')}"
        return ["sbatch", "--wait", *self._options, *ours, output, str(script)]

    def cancel(self, run: str, scripts: list[Path]) -> None:
        _try(["scancel", f"--name={run}"])


class _KaldiLauncher:
    def __init__(self, words: list[str], settings: ClusterSettings) -> None:
        add_memory = settings.memory and "--mem" not in words
        self._words = [*words, "--mem", str(settings.memory)] if add_memory else words

    def command(self, run: str, script: Path, size: int) -> list[str]:
        logs = script.with_suffix(".JOB.log")
        return [*self._words, f"JOB=1:{size}", str(logs), "bash", str(script), "JOB"]

    def cancel(self, run: str, scripts: list[Path]) -> None:
        """slurm.pl and queue.pl leave their jobs behind, but keep the scheduler's receipt."""
        said = "".join(map(launcher_output, scripts))
        for program, receipt in _RECEIPTS.items():
            if (jobs := re.findall(receipt, said)) and shutil.which(program):
                _try([program, *jobs])


def launcher_output(script: Path) -> str:
    """What the launcher of an array printed, and what Kaldi's launchers keep in `q/`."""
    said = ""
    for file in (script.parent / "q" / f"{script.stem}.log", script.with_suffix(".out")):
        with suppress(FileNotFoundError):
            said += file.read_text("utf-8", "replace")
    return said


def was_accepted(script: Path) -> bool:
    """Whether the scheduler took the array."""
    said, logs = launcher_output(script), script.parent.glob(f"{script.stem}.*.log")
    return any(logs) or any(re.search(receipt, said) for receipt in _RECEIPTS.values())


@contextmanager
def plain_path(folder: Path) -> Iterator[Path]:
    """The folder, or a link to it whose path a launcher can take, in a place that nodes share."""
    if not _ODD.search(str(folder)):
        yield folder
        return
    name = f".jikkyo-{hashlib.sha256(os.fsencode(folder)).hexdigest()[:12]}"
    for place in (Path.cwd(), *folder.parents[:-1], cache_folder(), Path(sys.prefix)):
        if not _ODD.search(str(place)) and _link(place / name, folder):
            try:
                yield place / name
            finally:
                (place / name).unlink(missing_ok=True)
            return
    raise InputError("a launcher cannot take this path. Give --work a plainer one.", folder)


def _link(link: Path, folder: Path) -> bool:
    try:
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)  # a killed run's
        link.symlink_to(folder)
    except OSError:
        return False
    return True


def _try(command: list[str]) -> None:
    try:
        subprocess.run(command, capture_output=True, timeout=30, check=False, process_group=0)
    except (OSError, subprocess.TimeoutExpired) as error:
        log.warning("queued jobs may remain, and will end as soon as they start: %s", error)
