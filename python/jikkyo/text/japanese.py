"""Japanese words and their readings: MeCab, corrected for numbers, loanwords and given terms."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import KANA, fold
from jikkyo.text import mecab, numerals, openjtalk
from jikkyo.text.kana import PHONES, as_spoken, kana_phones, split_morae, to_katakana
from jikkyo.text.lexicon import Pronunciation
from jikkyo.text.loanwords import KATAKANA, KatakanaSplitter
from jikkyo.text.mecab import Morph

_PAUSE = "、"
_CLAUSES = re.compile(r".{1,1000}(?:[、。]|$)|.{1,1000}")  # MeCab refuses very long lines
_NOT_WORDS = re.compile(r"(?:[^\w 。]|_)+")
_WAVE = re.compile("(?<=[ぁ-ゖァ-ヶー])[~〜]+(?![0-9ァ-ヶ一-鿿])|ー{2,}")
_VARIATION_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_LETTERS = dict(
    zip(
        "abcdefghijklmnopqrstuvwxyz",
        "エー ビー シー ディー イー エフ ジー エイチ アイ ジェー ケー エル エム エヌ オー ピー "  # noqa: SIM905
        "キュー アール エス ティー ユー ブイ ダブリュー エックス ワイ ゼット".split(),
        strict=True,
    )
)
_TWO_READINGS = re.compile("[表球前]")
_KANJI = re.compile("[々一-鿿]+")
_MAX_READINGS = 3
_TYPICAL_NAME = "田中"
_RARE = 0.02  # a reading met less often than this share of a word's uses is taken for a slip


def normalise(text: str) -> str:
    """NFKC in lower case, numbers in kanji, and every mark but the full stop as a comma."""
    text = _VARIATION_SELECTORS.sub("", fold(text).lower())
    text = numerals.spell_numbers(_WAVE.sub("ー", text))
    return _NOT_WORDS.sub(_PAUSE, text).strip()


class Japanese:
    phones = PHONES

    def __init__(self, terms: Mapping[str, str | None]) -> None:
        self._terms: dict[str, list[str]] = {}  # word -> readings
        self._spellings: set[str] = set()
        for surface, reading in terms.items():
            spelling = normalise(surface).strip("、。 ")
            if word := _letters(spelling):
                self._terms.setdefault(word, []).extend(_given_readings(surface, reading))
                self._spellings |= {word, spelling}
        self._prefixes = {s[:end] for s in self._spellings for end in range(1, len(s) + 1)}
        self._splitter = KatakanaSplitter(self._terms)
        kanji_terms = sorted(word for word in self._terms if re.fullmatch("[々一-鿿]{2,}", word))
        self._kanji_terms = re.compile("|".join(sorted(kanji_terms, key=len)[::-1]) or "(?!)")
        self._met: Counter[Morph] = Counter()
        self._heard: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def words(self, text: str) -> list[str]:
        morphs = self._analyse(text)
        self._met.update(morphs)
        return [morph.surface for morph in morphs]

    def pronunciations(self, word: str) -> list[Pronunciation]:
        for morph, count in self._met.items():
            self._heard[morph.surface][morph.kana] += count
        self._met.clear()
        heard = self._heard.get(word, Counter())
        usual = [kana for kana, count in heard.most_common() if count >= _RARE * heard.total()]
        readings = [*self._terms.get(word, ()), *usual, *numerals.possible_sounds(word)]
        if not self._terms.get(word):
            readings.append(self._read_alone(word, guess=not any(readings)))
            readings += _other_readings(word)
        return list(dict.fromkeys(filter(None, map(kana_phones, readings))))

    def given_pronunciations(self, word: str) -> list[Pronunciation]:
        return [kana_phones(kana) for kana in self._terms.get(word, ())]

    def readings(self, text: str, count: int) -> list[list[tuple[str, Pronunciation]]]:
        """Different readings from MeCab's N-best analyses, which also differ in unheard ways."""
        paths = [self._analyse(text)]
        line = normalise(text)
        if count > 1 and _CLAUSES.findall(line) == [line]:
            paths += (self._correct(path, line) for path in mecab.analyses(line, 8 * count))
        distinct: dict[Pronunciation, list[tuple[str, Pronunciation]]] = {}
        for path in paths:
            reading = [(morph.surface, kana_phones(self._kana(morph))) for morph in path]
            distinct.setdefault(tuple(p for _, phones in reading for p in phones), reading)
        return list(distinct.values())[:count]

    def morae(self, text: str) -> list[str]:
        return split_morae("".join(map(self._kana, self._analyse(text))))

    def _kana(self, morph: Morph) -> str:
        return morph.kana or self._read_alone(morph.surface, guess=True)

    def _read_alone(self, word: str, guess: bool) -> str:
        if KATAKANA.fullmatch(word):
            return word
        if word != _letters(word) or not 0 < len(word) <= 100:
            return ""
        if found := mecab.entries(word):
            return found[0].kana
        if not guess:
            return ""
        if re.fullmatch("[a-z]{1,3}|[^\\Waeiouy]+", word, re.ASCII) and word.isalpha():
            return "".join(_LETTERS.get(letter, "") for letter in word.lower())
        parts = [morph.kana for morph in self._analyse(word)]
        return "".join(parts) if all(parts) else openjtalk.read_aloud(word)

    def _analyse(self, text: str) -> list[Morph]:
        morphs = []
        for line in _CLAUSES.findall(normalise(text)):
            morphs += self._correct(self._cut_out_terms(line), line)
        return morphs

    def _cut_out_terms(self, line: str) -> list[Morph]:
        """Analyse again where a term lies across MeCab's words, if a name fits better there.

        That is what a user dictionary would do, and needs no compiler for one.
        """
        morphs = mecab.analyse(line)
        found = list(self._kanji_terms.finditer(line))
        if not found:
            return morphs
        edges, position = set(), 0
        for morph in morphs:
            start = line.index(morph.surface, position)
            position = start + len(morph.surface)
            edges |= {start, position}
        spaced = line
        for term in reversed(found):
            start, end = term.span()
            if not {start, end} <= edges and edges.intersection(range(start + 1, end)):
                with_name = line[:start] + _TYPICAL_NAME + line[end:]
                if mecab.path_cost(with_name) < mecab.path_cost(line):
                    spaced = f"{spaced[:start]} {term[0]} {spaced[end:]}"
        return morphs if spaced == line else mecab.analyse(spaced)

    def _correct(self, morphs: list[Morph], line: str) -> list[Morph]:
        has_numbers = numerals.HAS_NUMERAL.search(line)
        if KATAKANA.search(line):
            morphs = list(self._split_katakana(morphs))
        if has_numbers:
            morphs = self._splitter.english_numbers(numerals.regroup(morphs, self._terms))
        if self._terms:
            morphs = list(self._join_terms(morphs))
        if has_numbers:
            morphs = numerals.sound_changes(morphs)
        if _TWO_READINGS.search(line):
            morphs = _in_context(morphs)
        if "う" in line:
            morphs = [_long_o(morph) for morph in morphs]
        return [word for morph in morphs for word in _without_marks(morph)]

    def _split_katakana(self, morphs: list[Morph]) -> Iterator[Morph]:
        index = 0
        while index < len(morphs):
            first = morphs[index]
            index += 1
            if not KATAKANA.fullmatch(first.surface):
                yield first
                continue
            run = first.surface
            while index < len(morphs) and not morphs[index].spaced:
                if not KATAKANA.fullmatch("ア" + morphs[index].surface):
                    break
                run += morphs[index].surface
                index += 1
            for position, word in enumerate(self._splitter.split(run)):
                yield Morph(word, word, spaced=first.spaced and not position)

    def _join_terms(self, morphs: list[Morph]) -> Iterator[Morph]:
        start = 0
        while start < len(morphs):
            morph = morphs[start]
            end = self._term_end(morphs, start) if morph.surface in self._prefixes else None
            if end is None:
                yield morph
                start += 1
                continue
            parts = [part for part in morphs[start:end] if part.surface != _PAUSE]
            word = _letters("".join(part.surface for part in parts))
            sounds = [part.kana for part in numerals.sound_changes(parts)]
            given = self._terms[word] or ["".join(sounds) if all(sounds) else ""]
            # A lone kanji, such as 表, is also an ordinary word with its own reading.
            if len(word) == 1 and morph.kana:
                self._met[morph] += 1
            yield Morph(word, given[0], spaced=morph.spaced)
            start = end

    def _term_end(self, morphs: list[Morph], start: int) -> int | None:
        spelling, longest = "", None
        for end in range(start + 1, len(morphs) + 1):
            morph = morphs[end - 1]
            spelling += " " * (morph.spaced and bool(spelling)) + morph.surface
            if spelling not in self._prefixes:
                break
            if spelling in self._spellings and not numerals.is_counting(morphs, start, end):
                longest = end
        return longest


def as_word(text: str) -> str:
    """Text in the form that it has as one word of a lexicon."""
    return _letters(normalise(text))


def _letters(spelling: str) -> str:
    return re.sub(r"[\W_]+", "", spelling)


def _without_marks(morph: Morph) -> tuple[Morph, ...]:
    if morph.surface.isalnum():
        return (morph,) if morph.surface != "ー" else ()
    return tuple(Morph(part) for part in re.findall(r"\w+", morph.surface))


def _in_context(morphs: list[Morph]) -> list[Morph]:
    """Readings that speech about games has where the dictionary, built on newspapers, has not."""
    result = morphs[:1]
    for before, morph in pairwise(morphs):
        follows_noun = before.pos == "名詞" and before.kind != "数" and not morph.spaced
        lead = "".join(earlier.surface for earlier in result[-2:])
        if morph.surface == "表" and lead.endswith(("回", "回の", "その")):
            morph = morph._replace(kana="オモテ")
        elif morph.surface == "球" and follows_noun and _KANJI.fullmatch(before.surface):
            morph = morph._replace(kana="キュー")  # 牽制球, but 決め球
        elif morph.surface == "前" and follows_noun and KATAKANA.fullmatch(before.surface):
            morph = morph._replace(kana="マエ")  # レフト前, but 鈴木前監督
        result.append(morph)
    return result


def _other_readings(word: str) -> list[str]:
    """MeCab often picks the wrong reading of a lone kanji, so the sound is left to decide."""
    if len(word) > 1 or not _KANJI.fullmatch(word) or numerals.possible_sounds(word):
        return []
    common = (entry.kana for entry in mecab.entries(word) if entry.kind != "固有名詞")
    return list(dict.fromkeys(common))[:_MAX_READINGS]


def _long_o(morph: Morph) -> Morph:
    """The う of でしょう and 行こう is a word of its own, and only lengthens the vowel."""
    return morph._replace(kana="オ") if morph.surface == "う" and morph.pos == "助動詞" else morph


def _given_readings(surface: str, reading: str | None) -> list[str]:
    kana = re.sub("[ ・=]", "", fold(reading or ""))
    if kana and not KANA.fullmatch(kana):
        raise InputError(f"the reading of '{surface}' is '{reading}'. Write it in kana.")
    return [as_spoken(kana), to_katakana(kana)] if kana else []
