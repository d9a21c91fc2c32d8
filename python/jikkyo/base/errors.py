"""The errors that a user is meant to read."""

from os import PathLike


class JikkyoError(Exception):
    """A failure that the command line shows as one message, without a traceback."""

    exit_status = 1


class TaskError(JikkyoError):
    """A task on the cluster crashed or was killed, time after time."""


class InputError(JikkyoError):
    """Bad input. The message gives the cause and, where there is one, the cure."""

    exit_status = 2

    def __init__(
        self, cause: str, path: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, path, line)  # all three, so that it survives a trip from a job
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        if self.path is None:
            return self.cause
        place = f"{self.path}" if self.line is None else f"{self.path}:{self.line}"
        return f"{place}: {self.cause}"
