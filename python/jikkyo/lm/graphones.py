"""Words cut into the smallest pieces that have both a spelling and a sound."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from math import log

from jikkyo.text.kana import MORAE, kana_phones
from jikkyo.text.language import Language
from jikkyo.text.lexicon import Pronunciation

Graphone = tuple[str, Pronunciation]

_WRITTEN_MORA = re.compile("[ァ-ヴ][ァィゥェォャュョ]?ー*")  # ー has no sound by itself
_ALIGNMENT_PASSES = 3
_ALIGNMENT_SAMPLE = 2000
_MOST_PHONES = 3  # to a letter
_LONGEST_WORD = 40


class Graphones:
    """Cuts words into pieces that have both a spelling and a sound.

    Morae in Japanese. Elsewhere, letters with the phones that an alignment gives them.
    """

    def __init__(self, language: Language, examples: Sequence[str]) -> None:
        self._language = language
        self._counts: Counter[Graphone] = Counter()
        self.basic: list[Graphone] = []  # known without any example
        if language.code == "ja":
            self.basic = [(mora, kana_phones(mora)) for mora in sorted(MORAE)]
            return
        sample = examples[:: 1 + len(examples) // _ALIGNMENT_SAMPLE]
        for _ in range(_ALIGNMENT_PASSES):
            self._counts = Counter(pair for word in sample for pair in self._letters(word))

    def split(self, word: str) -> list[Graphone]:
        """Empty if the word cannot be read. Every piece has at least one phone."""
        if self._language.code != "ja":
            return _join_silent(self._letters(word))
        spellings = _WRITTEN_MORA.findall(word)
        if "".join(spellings) != word:
            spellings = self._language.morae(word)
        pieces = [(kana, kana_phones(kana)) for kana in spellings]
        return pieces if all(phones for _, phones in pieces) else []

    def _letters(self, word: str) -> list[Graphone]:
        variants = self._language.pronunciations(word) if len(word) <= _LONGEST_WORD else []
        return _align(word, variants[0], self._counts) if variants else []


def _align(word: str, phones: Pronunciation, counts: Mapping[Graphone, int]) -> list[Graphone]:
    """The likeliest way to deal the phones out to the letters, in order."""
    best: dict[int, tuple[float, list[Graphone]]] = {0: (0.0, [])}
    for letter in word:
        reached: dict[int, tuple[float, list[Graphone]]] = {}
        for used, (score, pairs) in best.items():
            for end in range(used, min(used + _MOST_PHONES, len(phones)) + 1):
                pair = (letter, phones[used:end])
                total = score + log(counts.get(pair, 0) + 0.1) - abs(end - used - 1)
                if end not in reached or total > reached[end][0]:
                    reached[end] = (total, [*pairs, pair])
        best = reached
    return best.get(len(phones), (0.0, []))[1]


def _join_silent(pairs: Sequence[Graphone]) -> list[Graphone]:
    joined: list[Graphone] = []
    for letters, phones in pairs:
        if joined and not (phones and joined[-1][1]):
            joined[-1] = (joined[-1][0] + letters, joined[-1][1] + phones)
        else:
            joined.append((letters, phones))
    return joined
