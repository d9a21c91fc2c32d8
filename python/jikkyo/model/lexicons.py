"""From pronunciations to the units that an acoustic model has."""

from collections.abc import Sequence
from typing import Literal

from jikkyo.acoustic.syllables import syllable_lexicon
from jikkyo.kaldi.lang import Lang, LangSettings, make_lang
from jikkyo.text.kana import mora_lexicon
from jikkyo.text.language import Language
from jikkyo.text.lexicon import Lexicon


class LexiconSettings(LangSettings):
    """How words are spelt for an acoustic model: a lang's settings, and the kind of unit."""

    units: Literal["phones", "syllables"] = "phones"


def build_lang(
    lexicon: Lexicon, settings: LexiconSettings, phones: Sequence[str] | None = None
) -> Lang:
    """Make a Kaldi lang from a lexicon of phones, respelt in the model's units.

    `phones` is the table of a trained model, which the new words must keep to.
    """
    spelt = syllable_lexicon(lexicon) if settings.units == "syllables" else lexicon
    return make_lang(spelt, settings, phones)


def phone_table(language: Language, lexicon: Lexicon, settings: LexiconSettings) -> tuple[str, ...]:
    """Every unit of the language, heard in training or not, so that any later word can be said."""
    if settings.units == "syllables":
        short = [variants[0] for variants in mora_lexicon().values()]
        sounds = [*short, *((*phones, phones[-1]) for phones in short)]
    else:
        sounds = [(phone,) for phone in language.phones]
    examples = {f"<sound-{index}>": [sound] for index, sound in enumerate(sounds)}
    return build_lang(lexicon | examples, settings).phones
