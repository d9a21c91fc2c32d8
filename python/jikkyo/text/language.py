"""Text as words, and words as phones, in any language."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice, product

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import KANA, fold
from jikkyo.text import mecab
from jikkyo.text.alphabetic import Alphabetic
from jikkyo.text.japanese import Japanese, as_word
from jikkyo.text.kana import kana_phones
from jikkyo.text.lexicon import Lexicon, Pronunciation

Reading = list[tuple[str, Pronunciation]]  # each word with its phones, which may be none


class Language:
    """`terms` are kept as single words, with their reading (kana, or a respelling) if it is given.

    A Japanese word's sound depends on its neighbours, so `words` remembers the readings that it
    meets: put all texts through one `Language` before asking it for pronunciations.
    """

    def __init__(
        self,
        code: str,
        terms: Mapping[str, str | None] | None = None,
        user_lexicon: Lexicon | None = None,
    ) -> None:
        self.code = code
        self.terms = dict(terms or {})
        self.user_lexicon = dict(user_lexicon or {})
        self._reader: Japanese | Alphabetic
        if code == "ja":
            self.user_lexicon = _japanese_lexicon(self.user_lexicon)
            self._reader = Japanese(dict.fromkeys(filter(_is_term, self.user_lexicon)) | self.terms)
        else:
            self._reader = Alphabetic(code, self.terms, self.user_lexicon)

    @property
    def phones(self) -> tuple[str, ...]:
        """Every phone that `pronunciations` can give."""
        listed = (p for variants in self.user_lexicon.values() for v in variants for p in v)
        return tuple(sorted({*self._reader.phones, *listed}))

    def words(self, text: str) -> list[str]:
        """Normalised words without punctuation. A space in the text always ends a Japanese word."""
        if self.code == "ja" and self.user_lexicon:
            given = fold(text).split()
            if all(word in self.user_lexicon for word in given):
                return given  # already in the words of its lexicon, as CSJ is
        return self._reader.words(text)

    def pronunciations(self, word: str) -> list[Pronunciation]:
        """The likeliest first, and none if the word cannot be read."""
        listed = self.user_lexicon.get(word)
        if listed and isinstance(self._reader, Japanese):  # a name may be spelt like a listed word
            return list(dict.fromkeys([*listed, *self._reader.given_pronunciations(word)]))
        return list(listed or self._reader.pronunciations(word))

    def lexicon(self, words: Iterable[str]) -> tuple[Lexicon, list[str]]:
        """The words that can be read with their pronunciations, and the words that cannot."""
        entries = {word: self.pronunciations(word) for word in sorted(set(words))}
        unreadable = [word for word, variants in entries.items() if not variants]
        return {word: variants for word, variants in entries.items() if variants}, unreadable

    def readings(self, text: str, n: int = 1) -> list[Reading]:
        """Up to `n` ways to say a sentence, the likeliest first."""
        if isinstance(self._reader, Japanese):
            return [
                [(word, self.user_lexicon.get(word, [phones])[0]) for word, phones in reading]
                for reading in self._reader.readings(text, n)
            ]
        words = self.words(text)
        choices = product(*(self.pronunciations(word) or [()] for word in words))
        return [list(zip(words, choice, strict=True)) for choice in islice(choices, n)]

    def morae(self, text: str) -> list[str]:
        if not isinstance(self._reader, Japanese):
            raise InputError(f"morae are counted in Japanese, and the language is '{self.code}'.")
        return self._reader.morae(text)


def guess_language(texts: Iterable[str]) -> str | None:
    """`ja`, `de` or `en`, where the first texts make that plain."""
    sample = " ".join(islice(texts, 2000)).lower()
    if 5 * len(re.findall("[ぁ-ヶ一-鿿ｦ-ﾟ]", sample)) > len(sample) and re.search(
        "[ぁ-ヶｦ-ﾟ]", sample
    ):
        return "ja"
    words = re.findall(r"\w+", sample)
    markers = {  # with numbers, of which some corpora consist
        "de": "der die das und ist nicht auf dem ein eins zwei drei fünf sechs sieben neun",
        "en": "the and is of to it that with one two three four five seven eight nine",
    }
    shares = {code: sum(map(words.count, common.split())) for code, common in markers.items()}
    code = max(shares, key=lambda code: shares[code])
    return code if 20 * shares[code] > len(words) else None


def _japanese_lexicon(lexicon: Lexicon) -> Lexicon:
    """Each word as it is listed, and as `words` spells it: ＤＨ is also dh."""
    phones = {word: list(map(_without_kana, variants)) for word, variants in lexicon.items()}
    return {as_word(word): variants for word, variants in phones.items() if as_word(word)} | phones


def _is_term(word: str) -> bool:
    """Whether MeCab must be told of a listed word. Hiragana would join particles by accident."""
    return word.isalnum() and not re.fullmatch("[ぁ-ゖー]+", word) and not mecab.entries(word)


def _without_kana(pronunciation: Pronunciation) -> Pronunciation:
    """A Japanese lexicon may give kana in place of phones."""
    kana = "".join(pronunciation)
    return kana_phones(kana) if KANA.fullmatch(kana) else pronunciation
