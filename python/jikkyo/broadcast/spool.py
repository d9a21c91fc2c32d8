"""Lattices that wait on disk until the situation pass reads them."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

from jikkyo.base.spool import Spool
from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.situation.lattices import UtteranceLattices

_LATTICE_ARRAYS = [field.name for field in fields(Lattice)]
_NO_LATTICE = empty_lattice()


class SpooledUtterances(Sequence[UtteranceLattices]):
    """Each utterance's lattices are read when it is asked for."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._items: list[tuple[UtteranceLattices, list[int]]] = []

    def add(self, utterance: UtteranceLattices) -> None:
        lattices = filter(None, (utterance.normal, utterance.excited))
        arrays = ([getattr(each, name) for name in _LATTICE_ARRAYS] for each in lattices)
        bare = replace(utterance, normal=_NO_LATTICE, excited=None)
        self._items.append((bare, list(map(self._spool.add, arrays))))

    def remove(self, unwanted: Iterable[bool]) -> None:
        self._items = [item for item, out in zip(self._items, unwanted, strict=True) if not out]

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        bare, places = self._items[index]
        normal, *excited = (Lattice(*self._spool.read(place)) for place in places)
        return replace(bare, normal=normal, excited=excited[0] if excited else None)
