"""Languages that are written with spaces: the user's lexicon first, and eSpeak NG for the rest."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property

from jikkyo.formats.plain_text import fold
from jikkyo.text import espeak, ipa
from jikkyo.text.lexicon import Lexicon, Pronunciation

_MARKS = "\u0300-\u036f\u0900-\u0963\u0981-\u0dff"  # accents and vowel signs, which \w omits
_LETTERS = rf"(?:[^\W_]|[{_MARKS}])+"
_WORD = re.compile(rf"[0-9]+(?:[.,][0-9]+)+|{_LETTERS}(?:'{_LETTERS})*")
_PUNCTUATION = '.,;:!?"“”„«»()…'
_LONGEST_WORD = 100
_WORDS_TO_COMPARE = 3000


class Alphabetic:
    def __init__(self, code: str, terms: Mapping[str, str | None], lexicon: Lexicon) -> None:
        self._voice = "en-us" if code == "en" else code
        self._inventory = ipa.inventory(code)
        self._lexicon = lexicon
        # Where a lexicon has a word in several cases, the lower one wins.
        self._listed = {word.lower(): word for word in sorted(lexicon)}
        self._in_capitals = 2 * sum(map(str.isupper, lexicon)) > len(lexicon)
        self._respellings: dict[str, str] = {}
        self._terms: set[tuple[str, ...]] = set()
        for surface, reading in terms.items():
            parts = tuple(self._split(surface))
            self._terms.add(parts)
            if reading:
                self._respellings["_".join(parts)] = reading
        self._longest_term = max(map(len, self._terms), default=1)
        self._guesses: dict[str, Pronunciation] = {}

    @property
    def phones(self) -> tuple[str, ...]:
        listed = {p for variants in self._lexicon.values() for phones in variants for p in phones}
        return tuple(sorted(listed | {self._user_phones.get(p, p) for p in self._inventory}))

    def words(self, text: str) -> list[str]:
        parts = self._split(text)
        words, start = [], 0
        while start < len(parts):
            sizes = range(min(self._longest_term, len(parts) - start), 1, -1)
            size = next((n for n in sizes if tuple(parts[start : start + n]) in self._terms), 1)
            word = "_".join(parts[start : start + size])
            words.append(self._listed.get(word, word.upper() if self._in_capitals else word))
            start += size
        return words

    def pronunciations(self, word: str) -> list[Pronunciation]:
        word = word.lower()
        if word in self._listed:
            return self._lexicon[self._listed[word]]
        if len(word) > _LONGEST_WORD or not _WORD.match(word):
            return []
        if "_" in word and word not in self._respellings:
            parts = [self.pronunciations(part) for part in word.split("_") if part]
            return [sum((variants[0] for variants in parts), ())] if all(parts) else []
        if word not in self._guesses:
            (phones,) = self._guess([self._respellings.get(word, word)])
            self._guesses[word] = tuple(self._user_phones.get(phone, phone) for phone in phones)
        return [self._guesses[word]] if self._guesses[word] else []

    def _split(self, text: str) -> list[str]:
        parts: list[str] = []
        for token in fold(text).lower().replace("’", "'").split():
            listed = [form for form in (token, token.strip(_PUNCTUATION)) if form in self._listed]
            parts += listed[:1] if listed and token.strip(_PUNCTUATION) else _WORD.findall(token)
        return parts

    def _guess(self, words: list[str]) -> list[Pronunciation]:
        return [
            ipa.reduce(sounds, self._inventory) for sounds in espeak.phonemes(words, self._voice)
        ]

    @cached_property
    def _user_phones(self) -> dict[str, str]:
        """The lexicon's usual name for each of our phones, from words where both have as many."""
        words = [word for word in self._lexicon if word.isalpha() and len(word) <= _LONGEST_WORD]
        words = words[:: len(words) // _WORDS_TO_COMPARE + 1]
        votes: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for word, guess in zip(words, self._guess([word.lower() for word in words]), strict=True):
            for listed in self._lexicon[word]:
                if len(listed) == len(guess):
                    for ours, theirs in zip(guess, listed, strict=True):
                        votes[ours][theirs] += 1
        return {ours: names.most_common(1)[0][0] for ours, names in votes.items()}
