"""Readers stop at the first problem, unless they are given a list in which to gather them all."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from jikkyo.base.errors import InputError

log = logging.getLogger(__name__)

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


def tolerate(
    flaws: Sequence[InputError], total: int, lost: Sequence[InputError] = (), shown: int = 10
) -> None:
    """Warn of bad segments among `total`: those with `flaws` are kept, and the `lost` are not.

    If half are bad, the file is not what it was taken for, and the first problem is raised.
    """
    bad = [*((error, " It is left out.") for error in lost), *((error, "") for error in flaws)]
    if bad and 2 * len(bad) >= total:
        raise bad[0][0]
    for error, outcome in bad[:shown]:
        log.warning("%s%s", error, outcome)
    if len(bad) > shown:
        log.warning("%s: and %d more bad segments", bad[shown][0].path, len(bad) - shown)
