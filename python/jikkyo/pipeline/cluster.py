"""Running tasks as job arrays, with arguments and results passed through a shared disk.

The pickles here live only inside one run's scratch folder; nothing that is kept uses them.
"""

import logging
import os
import pickle
import re
import shlex
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from jikkyo.base.errors import JikkyoError
from jikkyo.base.files import write_bytes, write_text
from jikkyo.base.parallel import Result
from jikkyo.pipeline.jobs import TaskResult, run_task
from jikkyo.pipeline.launchers import Launcher

log = logging.getLogger(__name__)

_TRIES = 2
_TAIL_LINES = 15
_ARRAY_LIMIT = 1000  # Slurm's default MaxArraySize allows no higher index


class ClusterMapper:
    """Runs each map as a job array. An interrupted map keeps its finished tasks for the rerun."""

    def __init__(self, launcher: Launcher) -> None:
        self._launcher = launcher
        self.cpu_seconds = 0.0  # spent in the tasks

    def begin(self, scratch: Path, logs: Path) -> None:
        """Start on a target. Its maps come in a fixed order, so their numbers identify them."""
        self._scratch, self._logs, self._maps = scratch, logs, 0

    def map(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        for first in range(0, len(tasks), _ARRAY_LIMIT):
            yield from self._map_array(name, function, tasks[first : first + _ARRAY_LIMIT])

    def _map_array(
        self, name: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        self._maps += 1
        label = f"{self._maps:03d}-{re.sub('[^a-z0-9]+', '-', name.lower())}"
        folder, logs = self._scratch / ".jobs" / label, self._logs / label
        numbers = range(1, len(tasks) + 1)
        for number in _unfinished(folder, numbers):
            call = (Path.cwd(), function, tasks[number - 1])
            write_bytes(folder / f"task.{number}", pickle.dumps(call))
        self._finish(name, folder, numbers, logs)
        for number in numbers:
            outcome: TaskResult[Result] = pickle.loads((folder / f"result.{number}").read_bytes())
            self.cpu_seconds += outcome.cpu_seconds
            if number == numbers[-1]:  # the caller may never ask for more
                shutil.rmtree(folder)
            yield outcome.unpack()

    def _finish(self, name: str, folder: Path, numbers: range, logs: Path) -> None:
        write_text(folder / "task.sh", _task_script(folder))
        logs.mkdir(parents=True, exist_ok=True)
        missing = _unfinished(folder, numbers)
        for attempt in range(_TRIES):
            if not missing:
                return
            if attempt:
                log.warning("%s: %d task(s) failed; trying them again", name, len(missing))
            for number in missing:
                (logs / f"task.{number}.log").unlink(missing_ok=True)
            output = self._launcher.launch(folder / "task.sh", missing, logs)
            missing = _unfinished(folder, numbers)
        if missing:
            raise _failure(name, missing, folder, logs, output)


def _unfinished(folder: Path, numbers: range) -> list[int]:
    folder.mkdir(parents=True, exist_ok=True)
    present = {path.name for path in folder.iterdir()}  # listing also refreshes NFS's cache
    return [number for number in numbers if f"result.{number}" not in present]


def _task_script(folder: Path) -> str:
    command = shlex.join([sys.executable, "-m", __name__, str(folder)])
    return (
        "#!/usr/bin/env bash\n"
        "task=${1:-$SLURM_ARRAY_TASK_ID}\n"
        f"printf '# %s %s\\n' {shlex.quote(command)} \"$task\"\n"
        "export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 MKL_NUM_THREADS=1 PYTHONUTF8=1\n"
        f'exec {command} "$task"\n'
    )


def _failure(name: str, missing: list[int], folder: Path, logs: Path, output: str) -> JikkyoError:
    refusal = folder / f"error.{missing[0]}"
    if refusal.exists():
        error: JikkyoError = pickle.loads(refusal.read_bytes())
        return error
    task_log = logs / f"task.{missing[0]}.log"
    source = f"The end of {task_log}" if task_log.exists() else "The launcher said"
    text = task_log.read_text("utf-8", "replace") if task_log.exists() else output
    tail = "\n".join(f"  {line}" for line in text.splitlines()[-_TAIL_LINES:])
    return JikkyoError(
        f"{name}: {len(missing)} task(s) failed twice; a rerun redoes only those. {source}:\n{tail}"
    )


def _work(folder: Path, number: int) -> None:
    """What a job runs."""
    (folder / f"error.{number}").unlink(missing_ok=True)
    directory, function, arguments = pickle.loads((folder / f"task.{number}").read_bytes())
    os.chdir(directory)  # commands in a wav.scp are relative to it
    try:
        outcome = run_task(function, arguments)
    except JikkyoError as error:
        write_bytes(folder / f"error.{number}", pickle.dumps(error))
        sys.exit(str(error))
    for _, message in outcome.messages:
        print(message)
    write_bytes(folder / f"result.{number}", pickle.dumps(outcome))
    print(f"# finished in {outcome.cpu_seconds:.1f} CPU seconds")


if __name__ == "__main__":
    _work(Path(sys.argv[1]), int(sys.argv[2]))
