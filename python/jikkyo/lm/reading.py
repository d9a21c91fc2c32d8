"""Text files as the `lm` command takes them: already split into words, or prose."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.background import read_background
from jikkyo.formats.plain_text import fold, read_lines
from jikkyo.formats.roster import name_terms, read_roster
from jikkyo.lm.corpus import TextCorpus, encode
from jikkyo.lm.model import NgramModel, Sentence
from jikkyo.text.language import Language, guess_language

log = logging.getLogger(__name__)

_LONGEST_LIKELY_WORD = 8  # on average, in Japanese


class TextReader:
    """Reads text files as sentences of words.

    Without a language, a line is a sentence and spaces divide its words.
    """

    def __init__(self, language: str | None, roster: Path | None) -> None:
        terms = name_terms(read_roster(roster)) if roster else {}
        self._language = Language(language, terms) if language else None
        if self._language:
            self.names = {word for term in terms for word in self._language.words(term)}
        else:
            self.names = {"_".join(fold(term).split()) for term in terms}

    def sentences(self, paths: Sequence[Path]) -> Iterator[Sentence]:
        if self._language:
            yield from (self._language.words(passage.text) for passage in read_background(paths))
            return
        for path in paths:
            lines = read_lines(path)
            if not any(map(str.split, lines)):
                _refuse_empty([path])
            _warn_if_unsplit(lines[:200], path)
            yield from map(str.split, lines)

    def corpus(self, paths: Sequence[Path]) -> TextCorpus:
        return self.encoded(self.sentences(paths), paths)

    def encoded(self, sentences: Iterable[Sentence], paths: Sequence[Path]) -> TextCorpus:
        corpus = encode(sentences)
        if not len(corpus.tokens):
            _refuse_empty(paths)
        return corpus


def plain_spelling(word: str) -> str:
    """Letters and digits in their usual width. Punctuation that stands alone is left as it is."""
    if word.isascii() or not any(map(str.isalnum, word)):
        return word
    return fold(word).replace(" ", "") or word


def spelled_for(models: Sequence[NgramModel], corpus: TextCorpus) -> TextCorpus:
    """Each word as it was typed if a model knows it so, and otherwise in its plain spelling."""
    return corpus.respelled(
        lambda word: word if any(word in m.trie.ids for m in models) else plain_spelling(word)
    )


def _refuse_empty(paths: Sequence[Path]) -> None:
    raise InputError("there are no words in it. Give text with one sentence a line.", paths[0])


def _warn_if_unsplit(lines: list[str], path: Path) -> None:
    words = " ".join(lines).split()
    if sum(map(len, words)) > _LONGEST_LIKELY_WORD * len(words) and guess_language(lines) == "ja":
        log.warning("%s: this Japanese has no spaces between words. Add --language ja.", path)
