"""How text sounds, and how easily one sound is heard as another."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import KANA
from jikkyo.text import espeak, ipa, mecab
from jikkyo.text.kana import VOWELS, as_spoken, kana_phones
from jikkyo.text.lexicon import Pronunciation
from jikkyo.text.numerals import regroup, sound_changes, spell_numbers

LONG = "ː"  # the second half of a long Japanese vowel

# Consonants by manner and then by place, from the lips back; the voiced one follows the slash.
_CONSONANTS = """
    p/b    -      t/d    -      k/ɡ
    pf     -      ts     tʃ/dʒ  -
    f/v    θ/ð    s/z    ʃ/ʒ    h,x,ç
    /m     -      /n     /ɲ     /ŋ,N
    /w     -      /l,r   /j     -
"""
_FIRST_SONORANT = 3  # of those rows
_VOWELS = {  # height, and backness
    "i": (0, 0), "y": (0, 0.7), "ɪ": (0.6, 0.3), "ʏ": (0.6, 0.8), "e": (1.5, 0), "eɪ": (1.2, 0),
    "ø": (1.5, 0.8), "ɛ": (2, 0.3), "œ": (2, 0.9), "a": (3, 0.9), "aɪ": (2.7, 0.2),
    "ə": (1.6, 1), "ɜ": (1.7, 1.1), "ɐ": (2.3, 1), "ʌ": (2.3, 1.4), "ɑ": (3, 1.8), "ɔ": (2.3, 2),
    "aʊ": (2.8, 1.6), "ɔɪ": (1.9, 1.6), "o": (1.5, 2), "oʊ": (1.4, 2), "ʊ": (0.6, 1.7), "u": (0, 2),
}  # fmt: skip
# Phones that are easily lost, and easily imagined. Others cost 0.7, or 0.9 if they are vowels.
_GAPS = {LONG: 0.15, "cl": 0.35} | dict.fromkeys("hjwə", 0.35) | dict.fromkeys("tdiuN", 0.55)
_WEAK_FORMS = {"and": "ə n", "to": "t ə", "a": "ə", "of": "ə v", "for": "f ə"}  # English
_FROM_JAPANESE = {"g": "ɡ", "sh": "ʃ", "ch": "tʃ", "j": "dʒ", "y": "j", "f": "h"}  # フ is an h
_SMALL_KANA = re.compile("[ァィゥェォャュョぁぃぅぇぉゃゅょー]")


def _consonants() -> Iterator[tuple[str, tuple[int, int, int]]]:
    for manner, row in enumerate(_CONSONANTS.strip().splitlines()):
        for place, cell in enumerate(row.split()):
            for voiced, names in enumerate(cell.strip("-").split("/")):
                yield from ((name, (manner, place, voiced)) for name in names.split(",") if name)


_TRAITS = dict(_consonants())
PHONES = (*_TRAITS, *_VOWELS, LONG, "cl")
_NUMBERS = {phone: number for number, phone in enumerate(PHONES)}

Sounds = tuple[int, ...]  # numbers of `PHONES`


class SpokenSpan(NamedTuple):
    start: int  # pieces of the text
    stop: int
    variants: tuple[Sounds, ...]  # the likeliest first


@cache
def confusion_costs() -> tuple[Float32, Float32]:
    """Of hearing each phone as each other, and of losing or gaining it. A plain error costs 1."""
    swaps = np.full((len(PHONES),) * 2, 2.0, np.float32)
    for a, b in product(PHONES, PHONES):
        if a in _TRAITS and b in _TRAITS:
            # Noise hides place first, and voicing and nasality last (Miller and Nicely, 1955).
            manner, place, voice = (x != y for x, y in zip(_TRAITS[a], _TRAITS[b], strict=True))
            sonorant = manner and max(_TRAITS[a][0], _TRAITS[b][0]) >= _FIRST_SONORANT
            cost = 0.35 + 0.12 * place + 0.15 * manner + 0.25 * voice + 0.25 * sonorant
            swaps[_NUMBERS[a], _NUMBERS[b]] = cost
        elif a in _VOWELS and b in _VOWELS:
            apart = float(np.hypot(*np.subtract(_VOWELS[a], _VOWELS[b])))
            swaps[_NUMBERS[a], _NUMBERS[b]] = (
                0.3 if "ə" in (a, b) else min(0.25 + 0.35 * apart, 1.1)
            )
    np.fill_diagonal(swaps, 0)
    gaps = [_GAPS.get(phone, 0.9 if phone in _VOWELS else 0.7) for phone in PHONES]
    return swaps, np.array(gaps, np.float32)


class Pronouncer:
    """`readings` has more ways to say some pieces: a name's kana, or the "oh" of a 0."""

    def __init__(self, language: str, readings: Mapping[str, Sequence[str]] | None = None) -> None:
        self._language, self._readings = language, readings or {}
        self._variants = lru_cache(maxsize=1 << 15)(self._find_variants)

    def spans(self, pieces: Sequence[str]) -> list[SpokenSpan]:
        """`pieces` are words or, in Japanese, characters. Those with no sound are in no span."""
        return [
            SpokenSpan(start, stop, variants)
            for start, stop, word, kana in self._words(pieces)
            if (variants := self._variants(word, kana))
        ]

    def sounds(self, pieces: Sequence[str]) -> Sounds:
        each = [self._variants(word, kana) for _, _, word, kana in self._words(pieces)]
        return sum([variants[0] for variants in each if variants], ())

    def _words(self, pieces: Sequence[str]) -> Iterator[tuple[int, int, str, str]]:
        if self._language == "ja":
            return _japanese_words(pieces)
        return ((n, n + 1, piece, "") for n, piece in enumerate(pieces))

    def _find_variants(self, word: str, kana: str) -> tuple[Sounds, ...]:
        if not any(map(str.isalnum, word)):
            return ()
        given = self._readings.get(word, ())
        if self._language == "ja":
            spoken = list(map(_japanese_phones, (kana, *map(as_spoken, given), *_other_kana(word))))
        else:
            spoken = [_alphabetic_phones(each, self._language) for each in (word, *given)]
        if self._language == "en":
            spoken.insert(0, tuple(_WEAK_FORMS.get(word, "").split()))
        return tuple(dict.fromkeys(tuple(map(_NUMBERS.__getitem__, p)) for p in spoken if p))


def _alphabetic_phones(word: str, language: str) -> Pronunciation:
    try:
        (phonemes,) = espeak.phonemes([word[:100]], "en-us" if language == "en" else language)
    except InputError:  # a language that eSpeak NG lacks is matched by its spelling alone
        return ()
    return ipa.reduce(phonemes, ipa.inventory(language))


def _japanese_words(pieces: Sequence[str]) -> Iterator[tuple[int, int, str, str]]:
    """Each word's pieces, text and kana. Misheard katakana has no words, so it goes by morae."""
    piece_at = {offset: n for n, offset in enumerate(accumulate(map(len, pieces), initial=0))}
    text = "".join(piece if piece.isalnum() else "、" * len(piece) for piece in pieces)
    offset = 0
    for morph in mecab.analyse(text):
        for surface, kana in _parts(morph):
            start, offset = offset, offset + len(surface)
            if start in piece_at and offset in piece_at:
                yield piece_at[start], piece_at[offset], surface, kana


@lru_cache(maxsize=1 << 14)
def _parts(morph: mecab.Morph) -> list[tuple[str, str]]:
    if re.fullmatch("[ァ-ヶー]+", morph.surface):
        return [(mora, mora) for mora in re.findall(f".{_SMALL_KANA.pattern}*", morph.surface)]
    return [(morph.surface, morph.kana)]


def _other_kana(word: str) -> list[str]:
    """A recogniser chooses kanji for any of their sounds, not for the likeliest in that place."""
    if KANA.fullmatch(word):
        return []
    if word.isdecimal():
        morphs = sound_changes(regroup(mecab.analyse(spell_numbers(word)), ()))
        return ["".join(morph.kana for morph in morphs)]
    return [morph.kana for morph in mecab.entries(word)]


def _japanese_phones(kana: str) -> Pronunciation:
    phones: list[str] = []
    for phone in kana_phones(kana):
        if phone in VOWELS and phones[-1:] == [phone]:
            phones.append(LONG)
        elif len(phone) == 2 and phone[1] == "y":
            phones += [_FROM_JAPANESE.get(phone[0], phone[0]), "j"]
        else:
            phones.append(_FROM_JAPANESE.get(phone, phone))
    return tuple(phones)
