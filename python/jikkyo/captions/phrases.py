"""Text as phrases (bunsetsu in Japanese, words elsewhere), each with the ways to say it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from jikkyo.text import mecab
from jikkyo.text.language import Language, Reading
from jikkyo.text.lexicon import Pronunciation

Transcription = tuple[Pronunciation, ...]  # by word; a word that cannot be read has no phones

_CLAUSE_END = re.compile(r"[、。!?！？…\s]+")
_DEPENDENT = {"助詞", "助動詞", "接尾", "非自立"}
_LONG_COMPOUND = 4  # characters, after which a speaker may take a breath between two nouns


@dataclass(frozen=True)
class Phrase:
    """A piece of a line that is said without a pause, and the ways to pronounce it."""

    text: str
    transcriptions: tuple[Transcription, ...]  # the likeliest first

    @property
    def phones(self) -> Pronunciation:
        return sum(self.transcriptions[0], ())

    def best_only(self) -> "Phrase":
        return Phrase(self.text, self.transcriptions[:1])


def phrases_of(text: str, language: Language, readings: int = 1) -> list[Phrase]:
    """Split text into phrases.

    Each phrase has up to `readings` transcriptions: in Japanese, from MeCab's N best.
    """
    if language.code != "ja":
        return [
            Phrase(word, tuple((p,) for p in language.pronunciations(word)[:readings] or [()]))
            for word in language.words(text)
        ]
    clauses = (language.readings(clause, readings) for clause in _CLAUSE_END.split(text) if clause)
    return [phrase for analyses in clauses for phrase in _bunsetsu(analyses)]


def _bunsetsu(analyses: Sequence[Reading]) -> Iterator[Phrase]:
    clause = "".join(word for word, _ in analyses[0])
    spelled_alike = [each for each in analyses if "".join(word for word, _ in each) == clause]
    word_at = [
        {offset: n for n, offset in enumerate(accumulate((len(w) for w, _ in each), initial=0))}
        for each in spelled_alike
    ]
    edges = sorted({0, len(clause), *(_phrase_starts(clause) & word_at[0].keys())})
    for start, end in pairwise(edges):
        by_sound: dict[Pronunciation, Transcription] = {}
        for analysis, places in zip(spelled_alike, word_at, strict=True):
            if start in places and end in places:
                words = tuple(phones for _, phones in analysis[places[start] : places[end]])
                if all(words) or not by_sound:
                    by_sound.setdefault(sum(words, ()), words)
        yield Phrase(clause[start:end], tuple(by_sound.values()))


def _phrase_starts(clause: str) -> set[int]:
    """A phrase is an independent word, or a short compound, with the particles that follow."""
    starts, offset, last_start = set(), 0, 0
    for before, morph in pairwise(mecab.analyse(clause)):
        offset += len(before.surface)
        continues = before.pos == "名詞" and (morph.pos == "名詞" or before.kind == "サ変接続")
        compound = continues and offset - last_start < _LONG_COMPOUND
        if not ({morph.pos, morph.kind} & _DEPENDENT or before.pos == "接頭詞" or compound):
            starts.add(last_start := offset)
    return starts
