"""What a job keeps from one pass over its speech to the next."""

from collections.abc import Callable, Hashable
from typing import Protocol, TypeVar, cast

from jikkyo.base.parallel import allowed_megabytes


class Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


Value = TypeVar("Value", bound=Sized)


class Memory:
    """Keeps the values that come first, up to a budget of bytes, and the latest of each kind.

    Passes visit the batches in a cycle, so dropping the oldest value would always drop the one
    that is wanted next.
    """

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._corpus: Hashable = None
        self._kept: dict[tuple[str, Hashable], tuple[object, Sized]] = {}
        self._passing: dict[str, Hashable] = {}  # of each kind, the owner beyond the budget

    def turn_to(self, corpus: Hashable) -> None:
        """Forget everything, unless it was kept for this corpus."""
        if corpus != self._corpus:
            self._corpus, self._kept, self._passing = corpus, {}, {}

    def get(self, kind: str, owner: Hashable, version: object, make: Callable[[], Value]) -> Value:
        """The owner's value of this kind, made again unless it was made for an equal `version`."""
        slot = kind, owner
        if slot in self._kept and self._kept[slot][0] == version:
            return cast(Value, self._kept[slot][1])
        self._kept.pop(slot, None)
        if kind in self._passing:
            self._kept.pop((kind, self._passing.pop(kind)), None)
        value = make()
        self._kept[slot] = version, value
        if sum(each.nbytes for _, each in self._kept.values()) > self._budget:
            self._passing[kind] = owner
        return value


JOB_MEMORY = Memory(min(900, allowed_megabytes() // 3) << 20)  # 900 MB is ten hours of speech
