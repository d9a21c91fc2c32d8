"""The bytes of one value in a Kaldi table: a matrix, plain or compressed, or an integer vector."""

import struct
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.arrays import Float32, Int32

_BINARY = b"\0B"
_CHUNK = 1 << 24
_SIZED_INT = np.dtype([("size", "u1"), ("value", "<i4")])
# A compressed column is linear in its byte codes between these, its 0th to 100th percentiles.
_KNOTS = (0, 64, 192, 255)
_CODE_WEIGHTS = np.array([np.interp(np.arange(256), _KNOTS, unit) for unit in np.eye(4)])


class DamageError(Exception):
    """The bytes are not the value that was expected."""


def read_matrix(stream: IO[bytes]) -> NDArray[Any]:
    if (line := _text_line(stream)) is not None:
        return _read_text_matrix(line, stream)
    kind = _take(stream, 3)
    if kind in (b"FM ", b"DM "):
        shape = _read_size(stream), _read_size(stream)
        return _read_array(stream, "<f4" if kind == b"FM " else "<f8", shape).copy()
    if kind == b"CM " or (kind in (b"CM2", b"CM3") and _take(stream, 1) == b" "):
        with np.errstate(all="ignore"):
            return _read_compressed(stream, kind)
    raise DamageError(f"expected a matrix, found {kind!r}")


def read_int_vector(stream: IO[bytes]) -> Int32:
    if (line := _text_line(stream)) is not None:
        try:
            return np.array([int(field) for field in line.split()], np.int32)
        except (ValueError, OverflowError):
            raise DamageError("expected a line of integers") from None
    fields = np.frombuffer(_take(stream, _read_size(stream) * _SIZED_INT.itemsize), _SIZED_INT)
    if (fields["size"] != 4).any():
        raise DamageError("expected a vector of integers")
    return fields["value"].astype(np.int32)


def matrix_bytes(matrix: NDArray[Any]) -> bytes:
    kind, dtype = (b"DM ", "<f8") if matrix.dtype == np.float64 else (b"FM ", "<f4")
    rows, columns = matrix.shape if matrix.size else (0, 0)  # Kaldi has no 0 x n matrix
    header = _BINARY + kind + struct.pack("<bibi", 4, rows, 4, columns)
    return header + matrix.astype(dtype, copy=False).tobytes()


def matrix_text(matrix: NDArray[Any]) -> bytes:
    rows = "".join(f"\n  {' '.join(map(str, row))} " for row in matrix if len(row))
    return f" [{rows or ' '}]\n".encode()


def compressed_bytes(matrix: NDArray[Any]) -> bytes:
    """Kaldi's compression for speech features. What it would not suit is left as it is."""
    if len(matrix) <= 8 or not matrix.size or not np.isfinite(matrix).all():
        return matrix_bytes(matrix)
    low, spread = float(matrix.min()), float(np.ptp(matrix)) or 1.0
    levels = (matrix.T.astype(np.float64) - low) * (65535 / spread)
    quartiles = np.rint(np.percentile(levels, [0, 25, 75, 100], axis=1).T)
    steps = np.arange(4)  # the four must rise strictly, and fit in 16 bits
    quartiles = np.minimum(np.maximum.accumulate(quartiles - steps, axis=1), 65532) + steps
    codes = np.rint([np.interp(x, q, _KNOTS) for x, q in zip(levels, quartiles, strict=True)])
    header = _BINARY + b"CM " + struct.pack("<ffii", low, spread, *matrix.shape)
    return header + quartiles.astype("<u2").tobytes() + codes.astype(np.uint8).tobytes()


def int_vector_bytes(vector: Int32) -> bytes:
    fields = np.empty(len(vector) + 1, _SIZED_INT)
    fields["size"] = 4
    fields["value"] = np.concatenate([[len(vector)], vector])
    return _BINARY + fields.tobytes()


def int_vector_text(vector: Int32) -> bytes:
    return ("".join(f"{value} " for value in vector.tolist()) + "\n").encode()


def _text_line(stream: IO[bytes]) -> bytes | None:
    """The first line of a text value, or None after the mark of a binary one."""
    first = _take(stream, 1)
    if first != _BINARY[:1]:
        return first if first == b"\n" else first + stream.readline()
    if _take(stream, 1) != _BINARY[1:]:
        raise DamageError("it is neither text nor Kaldi's binary form")
    return None


def _read_text_matrix(line: bytes, stream: IO[bytes]) -> Float32:
    while line.isspace():
        line = stream.readline()
    if not line.lstrip().startswith(b"["):
        raise DamageError("expected a matrix, which starts with [")
    lines = [line.lstrip()[1:]]
    while not lines[-1].rstrip().endswith(b"]"):
        lines.append(stream.readline())
        if not lines[-1]:
            raise DamageError("the file is truncated: the matrix has no closing ]")
    rows = [row.split() for row in b"".join(lines).rstrip()[:-1].splitlines() if row.strip()]
    try:
        with np.errstate(over="ignore"):
            return np.array(rows, np.float32) if rows else np.zeros((0, 0), np.float32)
    except ValueError:
        raise DamageError("expected rows of numbers, all of one length") from None


def _read_compressed(stream: IO[bytes], kind: bytes) -> Float32:
    low, spread, rows, columns = struct.unpack("<ffii", _take(stream, 16))
    if rows < 0 or columns < 0:
        raise DamageError("the matrix has a negative size")
    if kind != b"CM ":
        dtype, top = ("<u2", 65535) if kind == b"CM2" else ("u1", 255)
        return (low + spread / top * _read_array(stream, dtype, (rows, columns))).astype(np.float32)
    quartiles = low + spread / 65535 * _read_array(stream, "<u2", (columns, 4))
    codes = _read_array(stream, "u1", (columns, rows))
    decoded = np.take_along_axis((quartiles @ _CODE_WEIGHTS).astype(np.float32), codes, axis=1)
    return np.ascontiguousarray(decoded.T)


def _read_array(stream: IO[bytes], dtype: str, shape: tuple[int, int]) -> NDArray[Any]:
    if (shape[0] == 0) != (shape[1] == 0):
        shape = (0, 0)
    size = shape[0] * shape[1] * np.dtype(dtype).itemsize
    return np.frombuffer(_take(stream, size), dtype).reshape(shape)


def _read_size(stream: IO[bytes]) -> int:
    width, size = struct.unpack("<bi", _take(stream, 5))
    if width != 4 or size < 0:
        raise DamageError("its size is not a count; is this a table of another kind?")
    return size


def _take(stream: IO[bytes], size: int) -> bytes:
    """Read in chunks, so that a false size in a header costs no more memory than the file."""
    chunks = []
    while size:
        chunks.append(stream.read(min(size, _CHUNK)))
        if not chunks[-1]:
            raise DamageError("the file is truncated")
        size -= len(chunks[-1])
    return b"".join(chunks)
