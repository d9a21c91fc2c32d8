"""Pronouncing dictionaries: Kaldi's `lexicon.txt` and `lexiconp.txt`, CMU's format, and tables."""

import re
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.formats.plain_text import AnyPath, fold, read_lines
from jikkyo.formats.tables import read_table

Pronunciation = tuple[str, ...]
Lexicon = dict[str, list[Pronunciation]]

_VARIANT = re.compile(r"(?<=.)\([0-9]+\)$")
_PROBABILITY = re.compile(r"(1|[01]?\.[0-9]+|[0-9.]+e-[0-9]+)")
# The Montreal Forced Aligner gives some words a probability and three figures for silence.
_MFA_NUMBERS = re.compile(r"^(\S+)(?: [0-9]+\.[0-9]+){4}(?= )")
_COLUMNS = ("word", "reading")
_OTHER_NAMES = {"単語": "word", "表記": "word", "phones": "reading", "発音": "reading"}
_HEADER = re.compile("(word|単語|表記) (reading|pronunciation|phones|読み|発音)", re.IGNORECASE)


def read_lexicon(path: AnyPath) -> Lexicon:
    """One word a line, then its phones. `WORD(2)` is a variant; probabilities are passed over."""
    entries = _entries(path)
    if not entries:
        raise InputError("the lexicon is empty. Give a word and its phones on each line.", path)
    weighted = all(len(fields) > 2 and _PROBABILITY.fullmatch(fields[1]) for _, fields in entries)
    lexicon: Lexicon = {}
    for number, (word, *phones) in entries:
        if not phones:
            cause = f"'{word}' has no phones. Add them after the word, with spaces between."
            raise InputError(cause, path, number)
        if not weighted and "." in phones[0] and _PROBABILITY.fullmatch(phones[0]):
            cause = f"'{word}' has a probability. Give every word one before its phones, or none."
            raise InputError(cause, path, number)
        variants = lexicon.setdefault(_VARIANT.sub("", word), [])
        pronunciation = tuple(phones[1:] if weighted else phones)
        if pronunciation not in variants:
            variants.append(pronunciation)
    return lexicon


def _entries(path: AnyPath) -> list[tuple[int | None, list[str]]]:
    """The number and the fields of each line."""
    if Path(path).suffix.lower() in (".csv", ".xlsx"):
        rows = read_table(path, _COLUMNS, aliases=_OTHER_NAMES, headerless=_COLUMNS).rows
        if blank := next((row for row in rows if len(fold(row["word"]).split()) != 1), None):
            raise blank.error("the first cell must be one word. Join a name's parts with `_`.")
        return [(row.line, fold(f"{row['word']} {row['reading']}").split()) for row in rows]
    lines = [
        (number, fold(line).partition(" # ")[0])
        for number, line in enumerate(read_lines(path), 1)
        if fold(line) and not line.startswith((";;;", "##", "# "))
    ]
    kept = ((n, _MFA_NUMBERS.sub(r"\1", line)) for n, line in lines if not _HEADER.fullmatch(line))
    return [(number, line.split()) for number, line in kept]


def write_lexicon(path: Path, lexicon: Lexicon) -> None:
    """Write Kaldi's `lexicon.txt`, keeping the order of each word's variants."""
    entries = ((word, phones) for word in sorted(lexicon) for phones in lexicon[word])
    write_lines(path, (" ".join((word, *phones)) for word, phones in entries))
