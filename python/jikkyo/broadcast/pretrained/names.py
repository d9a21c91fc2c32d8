"""Spelling players' names as the roster does, where Whisper wrote something of the same sound."""

import re
from collections.abc import Sequence
from dataclasses import replace

from jikkyo.broadcast.pretrained.words import RecognisedWord
from jikkyo.formats.roster import Player, name_terms
from jikkyo.sport.cues.units import is_wide
from jikkyo.text.phone_search import Match, PhoneIndex
from jikkyo.text.phonetics import Pronouncer

_TOLERANCE = 0.2  # of phonetic distance for each phone, where the spelling shows a name
_UNMISTAKABLE = 6  # phones, from which an ordinary word that sounds just like a name is one
_PARTS = re.compile(r"(\W*)(.*?)((?:'s)?\W*)", re.DOTALL)


class NameSpeller:
    def __init__(self, roster: Sequence[Player], language: str) -> None:
        self._pronouncer, terms = Pronouncer(language), name_terms(roster)
        self._names = list(terms)
        spoken = ((reading or name).lower() for name, reading in terms.items())
        self._sounds = [self._pronouncer.sounds(self._pieces(text)) for text in spoken]
        self._index = PhoneIndex(self._sounds)

    def respell(self, words: Sequence[RecognisedWord]) -> list[RecognisedWord]:
        if not self._names:
            return list(words)
        parts = [found.groups() for word in words if (found := _PARTS.fullmatch(word.text))]
        bare = [text for _, text, _ in parts]
        pieces = [(n, piece) for n, text in enumerate(bare) for piece in self._pieces(text.lower())]
        owners = [-1, *(n for n, _ in pieces), len(words)]
        matches = self._index.search(self._pronouncer.spans([piece for _, piece in pieces]))
        taken: dict[int, RecognisedWord | None] = {}
        for match in sorted(matches, key=lambda m: (m.distance, m.start - m.stop)):
            first, last = owners[match.start + 1], owners[match.stop]
            places = range(first, last + 1)
            is_whole = owners[match.start] != first and owners[match.stop + 1] != last
            is_broken = any(parts[n][2] for n in places[:-1])
            opens = not first or any(mark in parts[first - 1][2] for mark in ".!?")
            if not is_whole or is_broken or not taken.keys().isdisjoint(places):
                continue
            if self._is_name(match, bare[first : last + 1], opens):
                text = parts[first][0] + self._names[match.phrase] + parts[last][2]
                taken |= dict.fromkeys(places)
                taken[first] = replace(words[first], text=text, end=words[last].end)
        return [kept for n, word in enumerate(words) if (kept := taken.get(n, word))]

    def _is_name(self, match: Match, words: Sequence[str], opens_sentence: bool) -> bool:
        if any(word in self._names for word in words):
            return False
        phones = len(self._sounds[match.phrase])
        is_capital = all(word[:1].isupper() for word in words) and not opens_sentence
        if is_capital:
            return match.distance <= _TOLERANCE * phones
        is_katakana = re.fullmatch("[ァ-ヶー]{3,}", "".join(words))
        return match.distance == 0 and (phones >= _UNMISTAKABLE or bool(is_katakana))

    @staticmethod
    def _pieces(text: str) -> list[str]:
        return list(text.replace(" ", "")) if any(map(is_wide, text)) else text.split()
