"""OpenFst's `vector`, `const` and text files over the tropical semiring, as flat arrays."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path, write_lines
from jikkyo.base.kernels import kernel
from jikkyo.formats.plain_text import decode, read_bytes, split_lines
from jikkyo.kaldi.ragged import offsets_of, row_indices

MAGIC = struct.pack("<i", 2125659606)
MAX_BYTES = 8 << 30
_SYMBOLS_MAGIC = struct.pack("<i", 2125658996)
_HAS_SYMBOLS, _IS_ALIGNED = (1, 2), 4
_PROPERTIES = {"const": 1, "vector": 3}  # expanded, and mutable; the rest is left unknown
_COUNTS = struct.Struct("<iiQqqq")
_LARGEST_COST = 1e20  # sums of them must not overflow
_SPARE_STATES = 1 << 20
_STATES_AT_ONCE = 1 << 16
_TEXT_LINE = re.compile(
    r"\s*(\d{1,9})(?:\s+(\d{1,9})\s+(\d{1,9})\s+(\d{1,9}))?(?:\s+([-+.\de]{1,40}|Infinity))?\s*",
    re.ASCII,
)


@dataclass(frozen=True, eq=False)
class Fst:
    """The arcs of state s are `offsets[s]:offsets[s + 1]`. Weights are costs; inf is not final."""

    start: int
    offsets: Int64
    ilabel: Int32
    olabel: Int32
    weight: Float32
    target: Int32
    final: Float32

    @property
    def num_states(self) -> int:
        return len(self.final)

    @property
    def num_arcs(self) -> int:
        return len(self.target)

    def sources(self) -> Int32:
        return np.repeat(np.arange(self.num_states, dtype=np.int32), np.diff(self.offsets))


def make_fst(
    source: ArrayLike,
    target: ArrayLike,
    ilabel: ArrayLike,
    olabel: ArrayLike,
    weight: ArrayLike,
    final: ArrayLike,
    start: int = 0,
) -> Fst:
    """An FST from arcs in any order. The arcs of one state keep their order."""
    sources, finals = np.asarray(source, np.int64), np.asarray(final, np.float32)
    order = np.argsort(sources, kind="stable")
    return Fst(
        start=start,
        offsets=offsets_of(np.bincount(sources, minlength=len(finals))),
        ilabel=np.asarray(ilabel, np.int32)[order],
        olabel=np.asarray(olabel, np.int32)[order],
        weight=np.asarray(weight, np.float32)[order],
        target=np.asarray(target, np.int32)[order],
        final=finals,
    )


class Header(NamedTuple):
    kind: str
    arc_type: str
    aligned: bool
    start: int
    num_states: int
    num_arcs: int
    end: int  # where the states begin


def parse_header(content: bytes, position: int = 0) -> Header:
    """The header at `position`, with any symbol tables skipped. Raises ValueError."""
    if not content.startswith(MAGIC, position):
        raise ValueError("it is not a binary OpenFst file")
    try:
        kind, position = _parse_string(content, position + 4)
        arc_type, position = _parse_string(content, position)
        version, flags, _, start, states, arcs = _COUNTS.unpack_from(content, position)
        position += _COUNTS.size
        for flag in _HAS_SYMBOLS:
            if flags & flag:
                position = _skip_symbols(content, position)
    except struct.error:
        raise ValueError("its header is cut short") from None
    aligned = kind == "const" and (version == 1 or bool(flags & _IS_ALIGNED))
    return Header(kind, arc_type, aligned, start, states, arcs, position)


def format_header(kind: str, arc_type: str, start: int, num_states: int, num_arcs: int) -> bytes:
    names = b"".join(struct.pack("<i", len(name)) + name.encode() for name in (kind, arc_type))
    return MAGIC + names + _COUNTS.pack(2, 0, _PROPERTIES[kind], start, num_states, num_arcs)


def _parse_string(content: bytes, position: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", content, position)
    end = position + 4 + length
    if not 0 <= length <= 4096 or end > len(content):
        raise ValueError("its header is damaged")
    return content[position + 4 : end].decode(errors="replace"), end


def _skip_symbols(content: bytes, position: int) -> int:
    if not content.startswith(_SYMBOLS_MAGIC, position):
        raise ValueError("its header is damaged")
    _, position = _parse_string(content, position + 4)
    _, count = struct.unpack_from("<qq", content, position)
    position += 16
    for _ in range(count):
        position = _parse_string(content, position)[1] + 8
    return position


def read_fst(path: Path) -> Fst:
    """Binary, or text with numeric labels as `fstprint` writes it; gzipped or not."""
    content = read_bytes(path, MAX_BYTES)
    try:
        fst = _parse_fst(content) if content.startswith(MAGIC) else _parse_text(content, path)
        _check(fst)
    except ValueError as error:
        raise InputError(f"cannot be read as an FST: {error}", path) from None
    return fst


def _parse_text(content: bytes, path: Path) -> Fst:
    if content.startswith(b"\0B") or not content.strip():
        raise ValueError("it is empty, or another kind of Kaldi file")
    rows = []  # source, target, labels and weight; a final state has target -1
    for number, line in enumerate(split_lines(decode(content, path)), 1):
        if fields := _TEXT_LINE.fullmatch(line):
            source, target, ilabel, olabel, weight = fields.groups("0")
            rows.append((source, target if fields[2] else -1, ilabel, olabel, weight))
        elif line.strip():
            cause = "expected an FST: binary, or lines of `from to ilabel olabel cost` in numbers"
            raise InputError(cause, path, number)
    table = np.array(rows, np.float64).reshape(-1, 5)
    if not rows or table[:, :2].max() > 2 * len(rows) + _SPARE_STATES:
        raise ValueError("it has no lines, or numbers far more states than it has lines")
    with np.errstate(over="ignore"):
        table[:, 4] = table[:, 4].astype(np.float32)
    arcs, ends = table[table[:, 1] >= 0].T, table[table[:, 1] < 0].T
    final = np.full(int(table[:, :2].max()) + 1, np.inf)
    final[ends[0].astype(np.int64)] = ends[4]
    return make_fst(arcs[0], arcs[1], arcs[2], arcs[3], arcs[4], final, int(table[0, 0]))


def _parse_fst(content: bytes) -> Fst:
    header = parse_header(content)
    if header.kind not in _PROPERTIES or header.arc_type != "standard":
        raise ValueError(
            f"it is a {header.kind!r} FST with {header.arc_type!r} arcs, "
            "and only vector and const FSTs with standard arcs are supported"
        )
    parse = _parse_const if header.kind == "const" else _parse_vector
    final, counts, arcs = parse(content, header)
    ilabel, olabel, weight, target = (np.array(column) for column in arcs.T)
    return Fst(
        header.start,
        offsets_of(counts),
        ilabel,
        olabel,
        weight.view(np.float32),
        target,
        np.array(final).view(np.float32),
    )


def _int32s(content: bytes, position: int, rows: int, width: int) -> Int32:
    if rows < 0 or position + 4 * rows * width > len(content):
        raise ValueError("it is cut short")
    return np.frombuffer(content, "<i4", rows * width, position).reshape(rows, width)


def _parse_const(content: bytes, header: Header) -> tuple[Int32, Int32, Int32]:
    def align(position: int) -> int:
        return position + (-position % 16 if header.aligned else 0)

    states = _int32s(content, align(header.end), header.num_states, 5)
    arcs = _int32s(content, align(align(header.end) + states.nbytes), header.num_arcs, 4)
    offsets = offsets_of(states[:, 2])
    if (states[:, 2] < 0).any() or offsets[-1] != len(arcs) or (offsets[:-1] != states[:, 1]).any():
        raise ValueError("its table of states is damaged")
    return states[:, 0], states[:, 2], arcs


def _parse_vector(content: bytes, header: Header) -> tuple[Int32, Int32, Int32]:
    body = np.array(_int32s(content, header.end, (len(content) - header.end) // 4, 1)).ravel()
    starts = np.empty(len(body) // 3, np.int64)
    starts = starts[: _find_states(body, starts)]
    # A writer that cannot seek leaves the count at -1.
    if header.num_states not in (-1, len(starts)):
        raise ValueError("it is cut short or damaged")
    is_arc = np.ones(len(body), np.bool_)
    is_arc[starts[:, None] + np.arange(3)] = False
    counts = body[starts + 1]
    if is_arc.sum() != 4 * counts.sum():
        raise ValueError("it is cut short or damaged")
    return body[starts], counts, body[is_arc].reshape(-1, 4)


@kernel
def _find_states(body: Int32, starts: Int64) -> int:
    """Count the whole states: each has a final cost, a 64-bit count, and four values an arc."""
    count = position = 0
    while position + 3 <= len(body) and body[position + 1] >= 0 and body[position + 2] == 0:
        starts[count] = position
        position += 3 + 4 * body[position + 1]
        count += position <= len(body)
    return count


def _check(fst: Fst) -> None:
    if not (0 <= fst.start < fst.num_states or fst.start == -1):
        raise ValueError("its start state does not exist")
    if fst.num_arcs and (fst.target.min() < 0 or fst.target.max() >= fst.num_states):
        raise ValueError("an arc leads to a state that does not exist")
    if fst.ilabel.min(initial=0) < 0 or fst.olabel.min(initial=0) < 0:
        raise ValueError("an arc has a negative label")
    for weights in (fst.weight, fst.final):
        if not ((np.abs(weights) < _LARGEST_COST) | (weights == np.inf)).all():
            raise ValueError("a weight is huge or not a number")


def write_fst(fst: Fst, path: Path, *, const: bool = False) -> None:
    """Write the `vector` type, which every program reads, or the `const` type of Kaldi's HCLG."""
    kind = "const" if const else "vector"
    parts = [
        slice(first, first + _STATES_AT_ONCE) for first in range(0, fst.num_states, _STATES_AT_ONCE)
    ]
    with atomic_path(path) as temporary, temporary.open("wb") as stream:
        stream.write(format_header(kind, "standard", fst.start, fst.num_states, fst.num_arcs))
        for layout in (_const_states, _arcs) if const else (_vector_states,):
            stream.writelines(layout(fst, part).astype("<i4", copy=False).data for part in parts)


def _offsets(fst: Fst, states: slice) -> Int64:
    return fst.offsets[states.start : states.stop + 1]


def _arcs(fst: Fst, states: slice) -> Int32:
    arcs = slice(*_offsets(fst, states)[[0, -1]])
    columns = (fst.ilabel, fst.olabel, fst.weight.view(np.int32), fst.target)
    return np.stack([column[arcs] for column in columns], axis=1).ravel()


def _const_states(fst: Fst, states: slice) -> Int32:
    offsets = _offsets(fst, states)
    epsilons = [
        np.diff(offsets_of(labels[offsets[0] : offsets[-1]] == 0)[offsets - offsets[0]])
        for labels in (fst.ilabel, fst.olabel)
    ]
    columns = fst.final[states].view(np.int32), offsets[:-1], np.diff(offsets)
    return np.stack((*columns, *epsilons), axis=1, dtype=np.int32).ravel()


def _vector_states(fst: Fst, states: slice) -> Int32:
    counts = np.diff(_offsets(fst, states))
    starts = offsets_of(3 + 4 * counts)
    body, starts = np.zeros(starts[-1], np.int32), starts[:-1]
    body[starts], body[starts + 1] = fst.final[states].view(np.int32), counts
    body[row_indices(starts + 3, 4 * counts)] = _arcs(fst, states)
    return body


def write_text_fst(fst: Fst, path: Path) -> None:
    """Write what `fstcompile` reads. The first line's state is the start."""

    def lines(state: int) -> Iterator[str]:
        arcs = range(fst.offsets[state], fst.offsets[state + 1])
        for a in arcs:
            yield f"{state}\t{fst.target[a]}\t{fst.ilabel[a]}\t{fst.olabel[a]}\t{fst.weight[a]!s}"
        if np.isfinite(fst.final[state]) or not arcs:
            yield f"{state}\t{fst.final[state]!s}"

    states = sorted(range(fst.num_states), key=lambda state: state != fst.start)
    write_lines(
        path, (line.replace("inf", "Infinity") for state in states for line in lines(state))
    )
