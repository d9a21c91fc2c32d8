"""The tokens, numbers and arrays that Kaldi's objects are made of, in binary or as text."""

import gzip
import io
import re
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.arrays import Float32, Int32
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_bytes

_BINARY_MARK = b"\0B"
_TOKEN = re.compile(rb"\s*(\S{1,80})(\s|\Z)")
_MAX_COMPRESSION = 500  # a flat-start model, the most repetitive kind, reaches about 100
_INT32_RANGE = range(-(2**31), 2**31)


class Reader:
    """Reads one Kaldi object. `kind` names it in messages, as in "not a Kaldi tree"."""

    def __init__(self, content: bytes, path: Path, kind: str) -> None:
        self.binary = content.startswith(_BINARY_MARK)
        self._content = content if self.binary else content.removeprefix(b"\xef\xbb\xbf")
        self._position = len(_BINARY_MARK) if self.binary else 0
        self._path = path
        self._kind = kind

    @classmethod
    def open(cls, path: Path, kind: str) -> "Reader":
        try:
            content = path.read_bytes()
            if content.startswith(b"\x1f\x8b"):
                content = _decompress(content, path)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"the compressed {kind} is truncated or damaged", path) from error
        except OSError as error:
            raise InputError(f"cannot read the {kind}: {error.strerror}", path) from error
        if content.startswith((b"\xff\xfe", b"\xfe\xff")):
            content = content.decode("utf-16", "replace").encode()
        if not content.strip():
            raise InputError(f"the file is empty, where a Kaldi {kind} was expected", path)
        return cls(content, path, kind)

    def error(self, cause: str) -> InputError:
        line = None if self.binary else self._content.count(b"\n", 0, self._position - 1) + 1
        return InputError(cause, self._path, line)

    def damaged(self, cause: str) -> InputError:
        return self.error(f"not a valid Kaldi {self._kind}: {cause}")

    def _truncated(self) -> InputError:
        return self.error(f"the {self._kind} is truncated; copy it again, or train it again")

    def peek(self) -> str:
        """The next token without consuming it, or "" if there is none."""
        match = _TOKEN.match(self._content, self._position)
        return match[1].decode("ascii", "replace") if match else ""

    def token(self) -> str:
        match = _TOKEN.match(self._content, self._position)
        if match is None and self._content[self._position :].strip():
            raise self.damaged("a token was expected")
        if match is None or (self.binary and not match[2]):
            raise self._truncated()
        self._position = match.end()
        return match[1].decode("ascii", "replace")

    def unexpected(self, found: str, wanted: str) -> InputError:
        if self._position == len(self._content) and not self._content[-1:].isspace():
            return self._truncated()
        return self.damaged(f"expected {wanted}, found {found[:30]!a}")

    def expect(self, *tokens: str) -> None:
        for wanted in tokens:
            if (found := self.token()) != wanted:
                raise self.unexpected(found, wanted)

    def accept(self, token: str) -> bool:
        """Consume the token if it comes next."""
        return self.peek() == token and bool(self.token())

    def integer(self) -> int:
        if self.binary:
            size, value = struct.unpack("<bi", self._take(5))
            if abs(size) != 4:  # negative for an unsigned number
                raise self.damaged("an integer was expected")
            return value
        token = self.token()
        if not re.fullmatch(r"[-+]?\d+", token) or int(token) not in _INT32_RANGE:
            raise self.unexpected(token, "an integer")
        return int(token)

    def count(self) -> int:
        """A number of items to come, each of which takes at least one byte."""
        value = self.integer()
        if value < 0:
            raise self.damaged(f"a count of {value}")
        if value > len(self._content) - self._position:
            raise self._truncated()
        return value

    def real(self) -> float:
        if self.binary:
            size = self._take(1)[0]
            if size not in (4, 8):
                raise self.damaged("a real number was expected")
            return struct.unpack("<f" if size == 4 else "<d", self._take(size))[0]
        token = self.token()
        try:
            return float(token)
        except ValueError:
            raise self.unexpected(token, "a number") from None

    def integers(self) -> list[int]:
        if self.binary:
            return np.frombuffer(self._take(4 * self.count()), "<i4").tolist()
        self.expect("[")
        values = []
        while not self.accept("]"):
            values.append(self.integer())
        return values

    def integer_rows(self, rows: int, columns: int) -> Int32:
        """Integers written one by one, as a (rows, columns) array."""
        if self.binary:
            cells = np.frombuffer(self._take(5 * rows * columns), "i1, <i4")
            if (cells["f0"] != 4).any():
                raise self.damaged("an integer was expected")
            return cells["f1"].astype(np.int32).reshape(rows, columns)
        values = [self.integer() for _ in range(rows * columns)]
        return np.array(values, np.int32).reshape(rows, columns)

    def vector(self) -> Float32:
        if self.binary:
            dtype = self._element_type("V")
            return self._binary_array(dtype, self.count())
        return self._numbers(self._bracketed().split())

    def matrix(self) -> Float32:
        if self.binary:
            dtype = self._element_type("M")
            rows, columns = self.count(), self.count()
            return self._binary_array(dtype, rows * columns).reshape(rows, columns)
        lines = [row for line in self._bracketed().splitlines() if (row := line.split())]
        if len({len(row) for row in lines}) != 1:
            raise self.damaged("a matrix is empty or has rows of different lengths")
        return self._numbers([cell for row in lines for cell in row]).reshape(len(lines), -1)

    def _take(self, size: int) -> bytes:
        if size > len(self._content) - self._position:
            raise self._truncated()
        self._position += size
        return self._content[self._position - size : self._position]

    def _element_type(self, shape: str) -> np.dtype[np.floating]:
        token = self.token()
        if token not in (f"F{shape}", f"D{shape}"):
            raise self.unexpected(token, f"F{shape}")
        return np.dtype("<f4" if token[0] == "F" else "<f8")

    def _binary_array(self, dtype: np.dtype[np.floating], size: int) -> Float32:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.frombuffer(self._take(size * dtype.itemsize), dtype).astype(np.float32)

    def _bracketed(self) -> bytes:
        self.expect("[")
        end = self._content.find(b"]", self._position)
        if end < 0:
            raise self._truncated()
        return self._take(end + 1 - self._position)[:-1]

    def _numbers(self, cells: list[bytes]) -> Float32:
        try:
            with np.errstate(over="ignore"):
                return np.array(list(map(float, cells)), np.float32)
        except ValueError:
            raise self.damaged("an array holds something that is not a number") from None


def _decompress(content: bytes, path: Path) -> bytes:
    parts: list[bytes] = []
    with gzip.open(io.BytesIO(content)) as stream:
        while part := stream.read(len(content)):
            parts.append(part)
            if len(parts) > _MAX_COMPRESSION:
                cause = f"it unpacks to over {_MAX_COMPRESSION} times its size; gunzip it first"
                raise InputError(cause, path)
    return b"".join(parts)


class Writer:
    """Collects one Kaldi object, laid out as Kaldi lays it out."""

    def __init__(self, binary: bool) -> None:
        self.binary = binary
        self._parts = [_BINARY_MARK] if binary else []

    def save(self, path: Path) -> None:
        write_bytes(path, b"".join(self._parts))

    def token(self, *tokens: str) -> None:
        self._parts.extend(f"{token} ".encode() for token in tokens)

    def newline(self) -> None:
        if not self.binary:
            self._parts.append(b"\n")

    def line(self, token: str) -> None:
        self.token(token)
        self.newline()

    def integer(self, *values: int, signed: bool = True) -> None:
        if self.binary:
            self._parts.extend(struct.pack("<bi", 4 if signed else -4, value) for value in values)
        else:
            self.token(*map(str, values))

    def real(self, value: float) -> None:
        if self.binary:
            self._parts.append(struct.pack("<bf", 4, value))
        else:
            self.token(str(np.float32(value)))

    def integers(self, values: Iterable[int]) -> None:
        array = np.fromiter(values, "<i4")
        if self.binary:
            self.integer(len(array))
            self._parts.append(array.tobytes())
        else:
            self.token("[", *map(str, array))
            self._parts.append(b"]\n")

    def vector(self, vector: Float32) -> None:
        self._array("FV", vector, f" [ {self._row(vector)}]\n")

    def matrix(self, matrix: Float32) -> None:
        rows = "" if self.binary else "".join(f"\n  {self._row(row)}" for row in matrix)
        self._array("FM", matrix, f" [{rows}]\n")

    def _row(self, values: Float32) -> str:
        return "" if self.binary else "".join(f"{value:.9g} " for value in values.tolist())

    def _array(self, token: str, array: NDArray[np.floating], text: str) -> None:
        if self.binary:
            self.token(token)
            self.integer(*array.shape)
        self._parts.append(array.astype("<f4").tobytes() if self.binary else text.encode())
