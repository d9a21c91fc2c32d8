"""Symbol tables such as `words.txt` and `phones.txt`."""

import re
from collections.abc import Iterable
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.formats.plain_text import read_text

MAX_SYMBOL_ID = 50_000_000

# Only ASCII blanks separate fields, as in Kaldi: a word may hold U+3000.
_ENTRY = re.compile(r"([^ \t]+)[ \t]+([0-9]{1,18})")


def read_symbols(path: Path) -> list[str]:
    """The symbols by id. An id that the file skips is the empty string."""
    by_id: dict[int, str] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not line.strip():
            continue
        entry = _ENTRY.fullmatch(line.strip(" \t\r")) or _ENTRY.fullmatch(" ".join(line.split()))
        if entry is None:
            raise InputError("expected a symbol and its id, such as `<eps> 0`", path, number)
        symbol, index = entry[1], int(entry[2])
        if index > MAX_SYMBOL_ID:
            raise InputError(f"id {index} is above the limit of {MAX_SYMBOL_ID}", path, number)
        if by_id.setdefault(index, symbol) != symbol:
            raise InputError(f"id {index} already belongs to {by_id[index]}", path, number)
    if not by_id:
        raise InputError("the symbol table is empty", path)
    symbols = [""] * (max(by_id) + 1)
    for index, symbol in by_id.items():
        symbols[index] = symbol
    return symbols


def write_symbols(path: Path, symbols: Iterable[str]) -> None:
    write_lines(path, (f"{symbol} {index}" for index, symbol in enumerate(symbols) if symbol))
