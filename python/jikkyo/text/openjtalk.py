"""Open JTalk, which reads some of what IPADIC cannot: rare kanji, and English words."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from types import ModuleType

from jikkyo.formats.plain_text import KANA

_MAX_CHARACTERS = 100


@cache
def load() -> ModuleType:
    """The `pyopenjtalk` module, without the advice about optional extras that it prints."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        import pyopenjtalk
    return pyopenjtalk


def read_aloud(word: str) -> str:
    """The word in katakana, or nothing if any part of it cannot be read."""
    if len(word) > _MAX_CHARACTERS:
        return ""
    parts = load().run_frontend(word, use_sudachi_kanji_yomi=False, predict_nani=False)
    kana = "".join(part["pron"] for part in parts).replace("’", "")  # the mark of a devoiced vowel
    return kana if KANA.fullmatch(kana) else ""
