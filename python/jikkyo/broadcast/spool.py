"""Arrays that wait on disk, so that memory does not grow with the length of a recording."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.situation.lattices import UtteranceLattices

_LATTICE_ARRAYS = [field.name for field in fields(Lattice)]
_NO_LATTICE = empty_lattice()


class Spool:
    """Groups of arrays in a temporary file. Any thread may read, and one at a time may add."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._layouts: list[tuple[int, tuple[tuple[np.dtype[Any], tuple[int, ...]], ...]]] = []

    def add(self, arrays: Iterable[NDArray[Any]]) -> int:
        """Returns the number to read the group by."""
        offset, layout = self._file.tell(), []
        for array in arrays:
            self._file.write(array.tobytes())
            layout.append((array.dtype, array.shape))
        self._file.flush()
        self._layouts.append((offset, tuple(layout)))
        return len(self._layouts) - 1

    def read(self, number: int) -> list[NDArray[Any]]:
        offset, layout = self._layouts[number]
        arrays = [np.empty(shape, dtype) for dtype, shape in layout]
        for array in arrays:
            content = os.pread(self._file.fileno(), array.nbytes, offset)
            array.reshape(-1)[:] = np.frombuffer(content, array.dtype)
            offset += array.nbytes
        return arrays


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
