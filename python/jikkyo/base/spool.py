"""Arrays that wait on disk, so that memory does not grow with the length of a recording."""

import os
from collections.abc import Iterable
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray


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
