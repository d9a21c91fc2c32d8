"""What Kaldi keeps in a lang directory: phones, words and pronunciations."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pydantic import Field

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.base.settings import Settings
from jikkyo.formats.plain_text import read_lines
from jikkyo.kaldi.fst import read_fst, write_fst
from jikkyo.kaldi.lexicon_fst import lexicon_fst, silence_probability_of
from jikkyo.kaldi.symbols import read_symbols, write_symbols

EPSILON = "<eps>"
GRAMMAR_SYMBOLS = ("#0", "<s>", "</s>")  # in words.txt, after the words

_log = logging.getLogger(__name__)
_POSITIONS = {"_B": "begin", "_E": "end", "_I": "internal", "_S": "singleton"}
_DISAMBIGUATION = re.compile(r"#[0-9]+")
_TOKEN = re.compile(r"[^\x00-\x20\x7f]+")


class LangSettings(Settings):
    word_position_phones: bool = False
    silence_probability: float = Field(default=0.5, ge=0, lt=1)
    silence_phone: str = Field(default="SIL", pattern=r"^[^\s#]+$")
    oov_word: str = Field(default="<unk>", pattern=r"^[^\s#]+$")


@dataclass(frozen=True)
class Lang:
    """Symbol 0 of `phones` and `words` is `<eps>`; neither holds disambiguation symbols."""

    phones: tuple[str, ...]
    words: tuple[str, ...]
    pronunciations: Mapping[int, tuple[tuple[int, ...], ...]]
    silence_phones: tuple[int, ...]
    optional_silence: int
    silence_probability: float
    phone_sets: tuple[tuple[int, ...], ...]  # the phones of a set share a tree root
    word_position_phones: bool
    oov: int

    @cached_property
    def word_ids(self) -> dict[str, int]:
        return {word: index for index, word in enumerate(self.words) if word}

    @cached_property
    def phone_ids(self) -> dict[str, int]:
        return {phone: index for index, phone in enumerate(self.phones) if phone}

    @property
    def nonsilence_phones(self) -> tuple[int, ...]:
        return tuple(p for p in self.phone_ids.values() if p and p not in self.silence_phones)

    def base_phone(self, phone: int) -> str:
        """The name of a phone without its position in the word."""
        return _base_name(self.phones[phone], self.word_position_phones)

    def encode(self, words: Iterable[str]) -> list[int]:
        """Word ids, with the out-of-vocabulary word for any word that is not in the lexicon."""
        return [self.word_ids.get(word) or self.oov for word in words]


def _base_name(phone: str, positional: bool) -> str:
    return phone[:-2] if positional and phone[-2:] in _POSITIONS else phone


def make_lang(
    lexicon: Mapping[str, Sequence[Sequence[str]]],
    settings: LangSettings | None = None,
    phones: Sequence[str] | None = None,
) -> Lang:
    """Number the words and phones of a lexicon.

    `phones` is the table of an earlier Lang. Holding it fixed lets a trained model recognise new
    words; a pronunciation with a phone that is not in it is left out, with a warning.
    """
    settings = settings or LangSettings()
    silence = settings.silence_phone
    reserved = (EPSILON, *GRAMMAR_SYMBOLS)
    entries = {word: lexicon[word] for word in sorted(lexicon) if word not in reserved}
    spellings = (settings.oov_word, settings.oov_word.upper(), settings.oov_word.lower())
    oov = next((word for word in spellings if word in entries), settings.oov_word)
    entries[oov] = entries.get(oov) or [(silence,)]
    _check_symbols(entries)
    if phones is None:
        table = _phone_table(entries, silence, settings.word_position_phones)
    elif silence in phones:
        table = tuple(phones)
    else:
        raise InputError(f"the model has no phone {silence}; set silence_phone to its silence")
    positional = f"{silence}_S" in table
    encoded = _encode_entries(entries, table, positional)
    encoded.setdefault(oov, ((table.index(f"{silence}_S" if positional else silence),),))
    words = (EPSILON, *sorted(encoded))
    sets: dict[str, list[int]] = {}
    for index, phone in enumerate(table[1:], 1):
        sets.setdefault(_base_name(phone, positional), []).append(index)
    return Lang(
        phones=table,
        words=words,
        pronunciations={index: encoded[word] for index, word in enumerate(words) if index},
        silence_phones=tuple(sets[silence]),
        optional_silence=table.index(silence),
        silence_probability=settings.silence_probability,
        phone_sets=tuple(map(tuple, sets.values())),
        word_position_phones=positional,
        oov=words.index(oov),
    )


def _phones_of(entries: Mapping[str, Sequence[Sequence[str]]]) -> set[str]:
    return {phone for variants in entries.values() for variant in variants for phone in variant}


def _check_symbols(entries: Mapping[str, Sequence[Sequence[str]]]) -> None:
    for word in entries:
        if not _TOKEN.fullmatch(word):
            raise InputError(f"{word!r} cannot be a word: join its parts with `_`")
    for phone in sorted(_phones_of(entries)):
        if not _TOKEN.fullmatch(phone) or phone == EPSILON or _DISAMBIGUATION.fullmatch(phone):
            raise InputError(f"{phone!r} cannot be a phone: rename it in the lexicon")


def _phone_table(
    entries: Mapping[str, Sequence[Sequence[str]]], silence: str, positional: bool
) -> tuple[str, ...]:
    spoken = sorted(_phones_of(entries) - {silence})
    if positional:
        spoken = [phone + suffix for phone in (silence, *spoken) for suffix in _POSITIONS]
    return (EPSILON, silence, *spoken)


def _encode_entries(
    entries: Mapping[str, Sequence[Sequence[str]]], table: Sequence[str], positional: bool
) -> dict[str, tuple[tuple[int, ...], ...]]:
    ids = {phone: index for index, phone in enumerate(table)}
    encoded, lost = {}, []
    for word, variants in entries.items():
        marked = [_with_positions(v) if positional else v for v in variants if v]
        known = [tuple(ids[p] for p in v) for v in marked if all(p in ids for p in v)]
        if known:
            encoded[word] = tuple(dict.fromkeys(known))
        else:
            lost.append(word)
    if lost:
        _log.warning(
            "left out %d words that have no pronunciation in the model's phones, such as %s",
            len(lost),
            " ".join(lost[:5]),
        )
    return encoded


def _with_positions(phones: Sequence[str]) -> list[str]:
    if len(phones) == 1:
        return [f"{phones[0]}_S"]
    return [f"{phones[0]}_B", *(f"{phone}_I" for phone in phones[1:-1]), f"{phones[-1]}_E"]


def write_lang(lang: Lang, folder: Path) -> None:
    """Write a lang directory, all but `topo`, which belongs to the acoustic model."""
    plain, marked = lexicon_fst(lang, disambiguate=False), lexicon_fst(lang, disambiguate=True)
    extra = range(len(lang.phones), int(marked.ilabel.max()) + 1)
    names = (*lang.phones, *(f"#{index}" for index in range(len(extra))))
    write_fst(plain, folder / "L.fst")
    write_fst(marked, folder / "L_disambig.fst")
    write_symbols(folder / "phones.txt", names)
    write_symbols(folder / "words.txt", (*lang.words, *GRAMMAR_SYMBOLS))
    write_lines(folder / "oov.txt", [lang.words[lang.oov]])
    write_lines(folder / "oov.int", [str(lang.oov)])
    _write_phone_files(lang, names, folder / "phones")


def _write_phone_files(lang: Lang, names: Sequence[str], folder: Path) -> None:
    def write(name: str, rows: Iterable[tuple[str, Sequence[int], str]]) -> None:
        texts, ints = [], []
        for before, phones, after in rows:
            texts.append(before + " ".join(names[phone] for phone in phones) + after)
            ints.append(before + " ".join(map(str, phones)) + after)
        write_lines(folder / f"{name}.txt", texts)
        write_lines(folder / f"{name}.int", ints)

    lists = {
        "silence": lang.silence_phones,
        "context_indep": lang.silence_phones,
        "nonsilence": lang.nonsilence_phones,
        "optional_silence": (lang.optional_silence,),
        "disambig": range(len(lang.phones), len(names)),
    }
    for name, phones in lists.items():
        write(name, (("", [phone], "") for phone in phones))
        write_lines(folder / f"{name}.csl", [":".join(map(str, phones))])
    write("sets", (("", phones, "") for phones in lang.phone_sets))
    write("roots", (("shared split ", phones, "") for phones in lang.phone_sets))
    write("extra_questions", (("", phones, "") for phones in extra_questions(lang)))
    if lang.word_position_phones:
        kinds = {p: _POSITIONS.get(name[-2:], "nonword") for name, p in lang.phone_ids.items() if p}
        write("word_boundary", (("", [phone], f" {kind}") for phone, kind in kinds.items()))
    write_lines(folder / "wdisambig.txt", ["#0"])
    write_lines(folder / "wdisambig_phones.int", [str(len(lang.phones))])
    write_lines(folder / "wdisambig_words.int", [str(len(lang.words))])
    entries: list[tuple[int, tuple[int, ...]]] = [(0, (lang.optional_silence,))]
    entries += [(word, v) for word, variants in lang.pronunciations.items() for v in variants]
    write_lines(folder / "align_lexicon.int", (" ".join(map(str, (w, w, *v))) for w, v in entries))
    write_lines(
        folder / "align_lexicon.txt",
        (" ".join([lang.words[w]] * 2 + [names[p] for p in v]) for w, v in entries),
    )


def extra_questions(lang: Lang) -> list[list[int]]:
    """Phone sets that tell the members of one tree root apart."""
    if not lang.word_position_phones:
        return []
    return [
        [phone for phone in phones if lang.phones[phone].endswith(suffix)]
        for phones in (lang.nonsilence_phones, lang.silence_phones)
        for suffix in _POSITIONS
    ] + [[lang.optional_silence]]


def read_lang(folder: Path) -> Lang:
    """Read a lang directory, ours or one from Kaldi's `prepare_lang.sh`."""
    phones = _without_tail(read_symbols(folder / "phones.txt"), _DISAMBIGUATION)
    words = _without_tail(read_symbols(folder / "words.txt"), re.compile(r"#0|</?s>"))
    lists = folder / "phones"
    optional_silence = _read_id(lists / "optional_silence.int", len(phones))
    pronunciations: dict[int, tuple[tuple[int, ...], ...]] = {}
    path = lists / "align_lexicon.int"
    for line, row in _read_rows(path, max(len(words), len(phones))):
        if len(row) < 3 or row[0] >= len(words) or not all(0 < p < len(phones) for p in row[2:]):
            raise InputError("expected a word id twice, then its phone ids", path, line)
        if row[0]:
            pronunciations[row[0]] = (*pronunciations.get(row[0], ()), row[2:])
    return Lang(
        phones=phones,
        words=words,
        pronunciations=pronunciations,
        silence_phones=tuple(row[0] for _, row in _read_rows(lists / "silence.int", len(phones))),
        optional_silence=optional_silence,
        silence_probability=silence_probability_of(read_fst(folder / "L.fst")),
        phone_sets=tuple(row for _, row in _read_rows(lists / "sets.int", len(phones))),
        word_position_phones=f"{phones[optional_silence]}_S" in phones,
        oov=_read_id(folder / "oov.int", len(words)),
    )


def _without_tail(symbols: list[str], auxiliary: re.Pattern[str]) -> tuple[str, ...]:
    while symbols and auxiliary.fullmatch(symbols[-1]):
        symbols.pop()
    return tuple(symbols)


def _read_rows(path: Path, limit: int) -> list[tuple[int, tuple[int, ...]]]:
    rows = []
    for number, line in enumerate(read_lines(path), 1):
        fields = line.split()
        is_numeric = "".join(fields).isdecimal() and max(map(len, fields)) < 10
        if is_numeric and max(row := tuple(map(int, fields))) < limit:
            rows.append((number, row))
        elif fields:
            raise InputError(f"expected ids below {limit}; make the lang again", path, number)
    return rows


def _read_id(path: Path, limit: int) -> int:
    ids = [each for _, row in _read_rows(path, limit) for each in row]
    if len(ids) != 1:
        raise InputError("expected exactly one id", path)
    return ids[0]
