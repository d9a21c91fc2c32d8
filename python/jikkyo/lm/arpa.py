"""ARPA files: read as they are found, written as every toolkit expects."""

import gzip
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.arrays import Float64, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path
from jikkyo.base.kernels import kernel
from jikkyo.formats.plain_text import AnyPath, read_text
from jikkyo.lm.corpus import standard_spelling
from jikkyo.lm.model import END, LOG_ZERO, MARKERS, NgramModel, build_trie, with_markers

log = logging.getLogger(__name__)

MAX_BYTES = 2**33
MAX_ORDER = 10

_LINES_AT_ONCE = 2**17
_BYTES_AT_ONCE = 2**22
_DECIMALS = 7
_NUMBER_WIDTH = _DECIMALS + 6  # with a sign, three digits, the point and a separator
_ROUNDING = 1e-4  # some toolkits write a certainty as slightly more than one

# A prose header may quote these marks, but has no counts directly after its `\data\`.
_HEADER = re.compile(
    rb"^[ \t]*\\data\\[ \t]*\n((?:\s*ngram[ \t]+\d{1,3}[ \t]*=[ \t]*\d{1,15}\b)+)", re.M | re.I
)
_MARK = re.compile(rb"\n[ \t]*\\(?:(\d{1,3})-grams[ \t]*:|end\\)[ \t]*(?=\n|\Z)", re.I)
_AGAIN = "Copy or build the model again."


def write_arpa(path: Path, model: NgramModel) -> None:
    """Write a model as an ARPA file.

    Fields are separated by tabs. A name that ends in `.gz` is compressed.
    """
    with atomic_path(path) as temporary, temporary.open("wb") as stream:
        if path.suffix == ".gz":
            with gzip.GzipFile("", "wb", 3, stream, mtime=0) as zipped:
                zipped.writelines(_arpa_blocks(model))
        else:
            stream.writelines(_arpa_blocks(model))


def _arpa_blocks(model: NgramModel) -> Iterator[bytes]:
    spellings = [word.encode() for word in model.words]
    letters = np.frombuffer(b"".join(spellings), np.uint8)
    starts = np.cumsum([0, *map(len, spellings)])
    lengths = np.diff(starts) + 1
    counts = "".join(f"ngram {n}={size}\n" for n, size in enumerate(model.sizes, 1))
    yield f"\\data\\\n{counts}".encode()
    for n, size in enumerate(model.sizes, 1):
        yield f"\n\\{n}-grams:\n".encode()
        columns = [model.logprobs[n - 1], *model.backoffs[n - 1 : n]]
        for first in range(0, size, _LINES_AT_ONCE):
            part = slice(first, first + _LINES_AT_ONCE)
            rows = model.trie.rows(n, part)
            numbers = np.column_stack([column[part] for column in columns])
            fixed = np.rint(numbers.clip(LOG_ZERO, -LOG_ZERO) * 10**_DECIMALS).astype(np.int64)
            out = np.empty(lengths[rows].sum() + fixed.size * _NUMBER_WIDTH, np.uint8)
            yield out[: _format_lines(rows, fixed, letters, starts, out)].tobytes()
    yield b"\n\\end\\\n"


@kernel
def _format_lines(
    rows: Int32, numbers: Int64, letters: NDArray[np.uint8], starts: Int64, out: NDArray[np.uint8]
) -> int:
    """Write each row's first fixed-point number, its words, and any second number."""
    tab, newline, space, minus, point, zero = 9, 10, 32, 45, 46, 48
    end = 0
    for row in range(len(rows)):
        for column in range(numbers.shape[1]):
            value = abs(numbers[row, column])
            if numbers[row, column] < 0:
                out[end] = minus
                end += 1
            width = _DECIMALS + 2 + (value >= 10 ** (_DECIMALS + 1))
            for place in range(width):
                if place == _DECIMALS:
                    out[end + width - 1 - place] = point
                else:
                    out[end + width - 1 - place] = zero + value % 10
                    value //= 10
            out[end + width] = tab
            end += width + 1
            if column == 0:
                for position in range(rows.shape[1]):
                    word = rows[row, position]
                    for letter in range(starts[word], starts[word + 1]):
                        out[end] = letters[letter]
                        end += 1
                    out[end] = space
                    end += 1
                out[end - 1] = tab
        out[end - 1] = newline
    return end


def read_arpa(path: AnyPath) -> NgramModel:
    """Any spacing, prose before and after, any case of `<unk>`, and missing back-off weights.

    The numbers are taken as they are, normalised or not. A shorter n-gram that pruning has removed
    from under a longer one is put back with the probability that it gets by backing off.
    """
    data = read_text(path, MAX_BYTES).encode()
    sections = _find_sections(data, path)
    unigrams = (block.words for block in sections[0].blocks())
    spellings = {raw: standard_spelling(raw.decode()) for block in unigrams for raw in block.flat}
    for raw, spelling in spellings.items():
        if spelling.encode() != raw and spelling.encode() in spellings:
            spellings[raw] = raw.decode()  # beside <unk>, <UNK> is just a word
    if MARKERS[END] not in spellings.values():
        raise InputError("the model has no </s>. Build it from text with sentence marks.", path)
    words = with_markers(set(spellings.values()))
    numbers = {word: number for number, word in enumerate(words)}
    ids = {raw: numbers[spelling] for raw, spelling in spellings.items()}
    tables, values = zip(*(section.read(ids) for section in sections), strict=True)
    trie, places = build_trie(words, tables)

    logprobs: list[Float64] = []
    backoffs: list[Float64] = []
    for n, (listed, given) in enumerate(zip(places, values, strict=True), 1):
        level = np.full(len(trie.keys[n - 1]), LOG_ZERO)
        if n > 1:
            level = backoffs[-1][trie.parents(n)] + logprobs[-1][trie.suffixes[n - 1]]
        if repeated := len(listed) - np.count_nonzero(np.bincount(listed)):
            log.warning("%s: %d of the %d-grams are repeats; the last counts.", path, repeated, n)
        logprobs.append(level.clip(LOG_ZERO, 0))
        backoffs.append(np.zeros(len(level)))
        logprobs[-1][listed], backoffs[-1][listed] = given.T
    return NgramModel(trie, logprobs, backoffs[:-1])


@dataclass(frozen=True)
class _Block:
    """Some lines of a section, with their numbers in the file and their fields as bytes."""

    lines: Int64
    words: NDArray[Any]  # [lines, n]
    numbers: NDArray[Any]  # [lines, 2]


@dataclass(frozen=True)
class _Section:
    data: bytes
    path: AnyPath
    n: int
    announced: int
    start: int
    end: int

    def blocks(self) -> Iterator[_Block]:
        start, line = self.start, self.data.count(b"\n", 0, self.start) + 1
        while start < self.end:
            end = self.data.find(b"\n", start + _BYTES_AT_ONCE, self.end)
            text = self.data[start : self.end if end < 0 else end]
            yield self._split(text, line)
            start, line = start + len(text), line + text.count(b"\n")

    def _split(self, text: bytes, first_line: int) -> _Block:
        codes = np.frombuffer(text, np.uint8)
        blank = (codes == ord(" ")) | ((codes >= ord("\t")) & (codes <= ord("\r")))
        field_starts = np.flatnonzero(~blank & np.append(True, blank[:-1]))
        line_of_field = np.searchsorted(np.flatnonzero(codes == ord("\n")), field_starts)
        lines, firsts, widths = np.unique(line_of_field, return_index=True, return_counts=True)
        lines += first_line
        if len(wrong := lines[(widths <= self.n) | (widths > self.n + 2)]):
            cause = f"a {self.n}-gram needs a log probability, {self.n} word(s), and at most a"
            raise InputError(f"{cause} back-off weight. {_AGAIN}", self.path, int(wrong[0]))
        fields = np.array([*text.split(), b"0"], object)
        weights = np.where(widths == self.n + 2, firsts + self.n + 1, -1)
        words = fields[firsts[:, None] + np.arange(1, self.n + 1)]
        return _Block(lines, words, fields[np.column_stack([firsts, weights])])

    def read(self, ids: dict[bytes, int]) -> tuple[Int32, Float64]:
        """The word ids [lines, n], and the log probabilities and back-off weights [lines, 2]."""
        tables, values = [np.empty((0, self.n), np.int32)], [np.empty((0, 2))]
        for block in self.blocks():
            try:
                flat = np.fromiter(map(ids.__getitem__, block.words.ravel().tolist()), np.int32)
            except KeyError as error:
                line = block.lines[
                    np.argmax([error.args[0] in row for row in block.words.tolist()])
                ]
                cause = f"'{error.args[0].decode()[:40]}' is not among the 1-grams."
                raise InputError(f"{cause} {_AGAIN}", self.path, int(line)) from None
            tables.append(flat.reshape(-1, self.n))
            values.append(self._numbers(block))
        if (found := sum(map(len, tables))) != self.announced:
            cause = f"the header announces {self.announced} {self.n}-grams, but there are {found}."
            raise InputError(f"{cause} Correct the header if the model is whole.", self.path)
        return np.concatenate(tables), np.concatenate(values)

    def _numbers(self, block: _Block) -> Float64:
        fields = block.numbers.ravel().tolist()
        try:
            numbers = np.fromiter(map(float, fields), np.float64).reshape(-1, 2)
        except ValueError:
            numbers = np.fromiter(map(_float_or_nan, fields), np.float64).reshape(-1, 2)
        limits = np.array([_ROUNDING, -LOG_ZERO])
        if len(wrong := np.argwhere(~(numbers <= limits))):
            row, column = wrong[0]
            kind = ("probability", "back-off weight")[column]
            cause = f"'{block.numbers[row, column].decode()[:40]}' is not a log10 {kind}."
            raise InputError(f"{cause} {_AGAIN}", self.path, int(block.lines[row]))
        return numbers.clip(LOG_ZERO, [0, -LOG_ZERO])


def _float_or_nan(field: bytes) -> float:
    try:
        return float(field)
    except ValueError:
        return np.nan


def _find_sections(data: bytes, path: AnyPath) -> list[_Section]:
    header = _HEADER.search(data)
    if not header:
        cause = "not an ARPA language model: no \\data\\ line followed by 'ngram 1=...'."
        raise InputError(f"{cause} Make one with `jikkyo lm train`.", path)
    announced = {int(n): int(size) for n, size in re.findall(rb"(\d+)\s*=\s*(\d+)", header[1])}
    if sorted(announced) != list(range(1, len(announced) + 1)) or len(announced) > MAX_ORDER:
        raise InputError(f"the header must list orders from 1 up, to {MAX_ORDER} at most.", path)
    spans: dict[int, tuple[int, int]] = {}
    opening = None
    for mark in _MARK.finditer(data, header.end()):
        if opening:
            spans[int(opening[1])] = (opening.end(), mark.start())
        if not mark[1]:
            break
        if int(mark[1]) in spans or int(mark[1]) not in announced:
            cause = f"this section of {int(mark[1])}-grams is repeated, or not in the header."
            raise InputError(f"{cause} {_AGAIN}", path, data.count(b"\n", 0, mark.end()) + 1)
        opening = mark
    else:  # no \end\: the counts will show whether anything else is missing
        if opening:
            spans[int(opening[1])] = (opening.end(), len(data))
        if not data.endswith(b"\n"):
            raise InputError(f"the file is cut short: it has no \\end\\. {_AGAIN}", path)
    return [_Section(data, path, n, announced[n], *spans.get(n, (0, 0))) for n in sorted(announced)]
