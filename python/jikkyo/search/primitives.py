"""Bit sets and hash tables for use inside kernels."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from jikkyo.base.arrays import Int64
from jikkyo.base.kernels import subkernel

_ODD_CONSTANT = -0x61C8864680B583EB  # 2⁶⁴ divided by the golden ratio

lowest_bit: Callable[[int], int] = cast(Any, trailing_zeros)
# Numba compiles a function again for each width of integer, and its int() does not widen.
int64: Callable[[Any], int] = cast(Any, np.int64)


@subkernel
def mix(digest: int, value: int) -> int:
    """Extend a 64-bit hash. The tables take equal hashes for equal things."""
    product = (digest + value + 1) * _ODD_CONSTANT
    return product ^ ((product >> 29) & 0x7FFFFFFFF)


def new_table(capacity: int) -> Int64:
    """Room for `capacity` keys: rows of a key and a value, where value 0 marks a free row."""
    return np.zeros((1 << (2 * capacity).bit_length(), 2), np.int64)


@subkernel
def find_row(table: Int64, key: int) -> int:
    """The row that holds a hash, or else the free row where it belongs."""
    row = key & (len(table) - 1)
    while table[row, 1] != 0 and table[row, 0] != key:
        row = (row + 1) & (len(table) - 1)
    return row
