"""Real commentary, to be spoken between the plays of a simulated game."""

import re
from collections.abc import Sequence
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.formats.background import read_background
from jikkyo.formats.games import SPLITS
from jikkyo.sport.rules import Sport
from jikkyo.text.language import guess_language

_SHORTEST, _LONGEST = 12, 160  # characters
_TRAIN_SHARE, _DEV_SHARE = 0.6, 0.2


def real_commentary(paths: Sequence[Path], sport: Sport, language: str) -> dict[str, list[str]]:
    """Sentences in their order, the first 60% for train, then dev, then test. None is in two.

    Files in another language are left out. So are sentences with one of the sport's keywords,
    because they report events of the real game that the simulated one does not have.
    """
    by_source: dict[str | None, list[str]] = {}
    for passage in read_background(paths):
        by_source.setdefault(passage.label, []).append(passage.text)
    edge = r"\b" if sport.language(language).spaces else ""
    keywords = "|".join(edge + re.escape(word) for word in sport.keywords(language)) or "(?!)"
    sentences = list(
        dict.fromkeys(
            text
            for texts in by_source.values()
            if guess_language(texts) in (None, language)
            for text in texts
            if _SHORTEST <= len(text) <= _LONGEST and not re.search(keywords, text, re.IGNORECASE)
        )
    )
    if paths and not sentences:
        cause = f"no sentence here can be spoken: it needs {_SHORTEST} to {_LONGEST} characters"
        raise InputError(f"{cause} in the phrase file's language, '{language}'.", paths[0])
    cuts = [
        round(len(sentences) * share) for share in (0, _TRAIN_SHARE, _TRAIN_SHARE + _DEV_SHARE, 1)
    ]
    return {split: sentences[cuts[i] : cuts[i + 1]] for i, split in enumerate(SPLITS)}
