"""One task's files in the folder of its map. `python -m` runs it, as a worker would.

The pickles live only inside one target's scratch folder; nothing that is kept uses them.
"""

import os
import pickle
import shlex
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jikkyo.base.errors import JikkyoError
from jikkyo.base.files import write_bytes
from jikkyo.pipeline.jobs import TaskResult, run_task


@dataclass(frozen=True)
class Task:
    """A call, and the result or the error that it leaves."""

    folder: Path
    number: int

    @property
    def command(self) -> str:
        words = [sys.executable, "-m", "jikkyo.pipeline.cluster.task", self.folder, self.number]
        return shlex.join(map(str, words))

    def write(self, function: Callable[..., object], arguments: tuple[Any, ...]) -> None:
        self._file("error").unlink(missing_ok=True)
        write_bytes(self._file("call"), pickle.dumps((Path.cwd(), function, arguments)))

    def run(self) -> None:
        directory, function, arguments = pickle.loads(self._file("call").read_bytes())
        os.chdir(directory)  # commands in a wav.scp are relative to it
        try:
            outcome = run_task(function, arguments)
        except JikkyoError as error:
            write_bytes(self._file("error"), pickle.dumps(error))
            raise
        for _, message in outcome.messages:
            print(message)
        write_bytes(self._file("result"), pickle.dumps(outcome))
        self._file("call").unlink(missing_ok=True)
        print(f"# finished in {outcome.cpu_seconds:.1f} CPU seconds")

    def is_done(self) -> bool:
        return self._file("result").exists() or self.number in finished_tasks(self.folder)

    def result(self) -> TaskResult[Any]:
        outcome: TaskResult[Any] = pickle.loads(self._file("result").read_bytes())
        return outcome

    def error(self) -> JikkyoError | None:
        """What the task refused its input with, if it did."""
        file = self._file("error")
        return pickle.loads(file.read_bytes()) if file.exists() else None

    def _file(self, kind: str) -> Path:
        return self.folder / f"{kind}.{self.number}"


def finished_tasks(folder: Path) -> set[int]:
    """The numbers of the tasks that have a result. Listing also refreshes NFS's cache."""
    return {int(path.suffix[1:]) for path in folder.glob("result.*")}


if __name__ == "__main__":
    Task(Path(sys.argv[1]), int(sys.argv[2])).run()
