"""Adding up the statistics that jobs send back, in a fixed order."""

import operator
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, Protocol, TypeVar


class Summable(Protocol):
    """Statistics that add up with `+`."""

    def __add__(self, other: Any, /) -> Any: ...


Stats = TypeVar("Stats", bound=Summable)


def total(parts: Iterable[Stats]) -> Stats:
    """The sum of at least one part, taken in order so that rounding is always the same."""
    return reduce(operator.add, parts)


def sum_by_speaker(parts: Iterable[Mapping[str, Stats]]) -> dict[str, Stats]:
    """Each speaker's statistics, summed over the parts that hold that speaker, in sorted order."""
    totals: dict[str, Stats] = {}
    for part in parts:
        for speaker, stats in part.items():
            totals[speaker] = totals[speaker] + stats if speaker in totals else stats
    return dict(sorted(totals.items()))
