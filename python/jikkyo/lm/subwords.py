"""SentencePiece units in place of rare words, so that any word can be spelled by its sound.

The units are learnt over graphones rather than characters (Kudo 2018; Bisani and Ney 2005), which
gives each one an exact pronunciation. In Japanese they are written in katakana.
"""

import io
from collections import Counter
from collections.abc import Iterable, Sequence

from jikkyo.lm.graphones import Graphone, Graphones
from jikkyo.lm.model import MARKERS, Sentence
from jikkyo.lm.names import NAME
from jikkyo.lm.settings import SubwordSettings
from jikkyo.text.language import Language
from jikkyo.text.lexicon import Lexicon

FIRST, LATER = "▁", "‿"  # a unit that begins a word, and one that carries it on

_FIRST_CODE = 0x20000  # a long run of letters, which stand for graphones inside SentencePiece
_LONGEST_UNIT = 6


class Subwords:
    """Keeps the common words of a text, and spells every other word as units."""

    def __init__(
        self,
        sentences: Iterable[Sentence],
        settings: SubwordSettings,
        language: Language,
        whole: Iterable[str] = (),
    ) -> None:
        counts = Counter(word for sentence in sentences for word in sentence)
        ranked = sorted(counts, key=lambda word: (-counts[word], word))
        common = [word for word in ranked[: settings.words] if counts[word] >= settings.min_count]
        self._spellings = {word: [word] for word in (*common, *whole, *MARKERS, NAME)}
        examples = [word for word in ranked if word not in (*MARKERS, NAME)]
        self._graphones = Graphones(language, examples)
        split = [pieces for word in examples if (pieces := self._graphones.split(word))]
        split += [[graphone] for graphone in self._graphones.basic]
        self._inventory = sorted({graphone for pieces in split for graphone in pieces})
        self._codes = {g: chr(_FIRST_CODE + number) for number, g in enumerate(self._inventory)}
        self.lexicon: Lexicon = {}
        if not split:
            return

        import sentencepiece

        stored = io.BytesIO()
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=("".join(self._codes[g] for g in pieces) for pieces in split),
            model_writer=stored,
            vocab_size=len(self._inventory) + settings.units + 1,
            hard_vocab_limit=False,
            character_coverage=1.0,
            max_sentencepiece_length=_LONGEST_UNIT,
            normalization_rule_name="identity",
            split_by_unicode_script=False,
            add_dummy_prefix=False,
            bos_id=-1,
            eos_id=-1,
            num_threads=1,
            minloglevel=2,
        )
        self._model = sentencepiece.SentencePieceProcessor(model_proto=stored.getvalue())
        for number in range(1, self._model.get_piece_size()):
            letters, phones = self._unit(self._model.id_to_piece(number))
            for mark in (FIRST, LATER):
                variants = self.lexicon.setdefault(mark + letters, [])
                if phones not in variants:
                    variants.append(phones)

    def spell(self, word: str) -> list[str]:
        """A word that cannot be read stays whole."""
        if word not in self._spellings:
            pieces = self._graphones.split(word)
            units = [word]
            if pieces and all(piece in self._codes for piece in pieces):
                coded = self._model.encode("".join(self._codes[g] for g in pieces), out_type=str)
                units = [(LATER if n else FIRST) + self._unit(c)[0] for n, c in enumerate(coded)]
            self._spellings[word] = units
        return self._spellings[word]

    def _unit(self, coded: str) -> Graphone:
        parts = [self._inventory[ord(code) - _FIRST_CODE] for code in coded]
        return "".join(letters for letters, _ in parts), sum((phones for _, phones in parts), ())


def join_units(tokens: Sequence[str]) -> list[str]:
    """Recognised tokens as words."""
    words: list[str] = []
    open_word = False
    for token in tokens:
        is_unit = len(token) > 1 and token[0] in (FIRST, LATER)
        if is_unit and open_word and token[0] == LATER:
            words[-1] += token[1:]
        else:
            words.append(token[1:] if is_unit else token)
        open_word = is_unit
    return words
