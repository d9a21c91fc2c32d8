"""Readers stop at the first problem, unless they are given a list in which to gather them all."""

from collections.abc import Iterator
from contextlib import contextmanager

from jikkyo.base.errors import InputError

Problems = list[InputError] | None


def report(problems: Problems, error: InputError) -> None:
    if problems is None:
        raise error
    problems.append(error)


@contextmanager
def gathering(problems: Problems) -> Iterator[None]:
    """Abandon the block at its first problem, and go on after it if problems are being gathered."""
    try:
        yield
    except InputError as error:
        report(problems, error)


def raise_together(problems: list[InputError], shown: int = 20) -> None:
    """Raise one error that lists the problems, if there are any."""
    if len(problems) == 1:
        raise problems[0]
    if problems:
        lines = [f"{len(problems)} problems:", *map(str, problems[:shown])]
        if len(problems) > shown:
            lines.append(f"and {len(problems) - shown} more. `jikkyo validate` lists them all.")
        raise InputError("\n  ".join(lines))
