"""Text as units that do not depend on how anyone splits words.

A unit is a number, a run of letters, one Japanese or Chinese character, or a mark. Cues and learnt
phrases are sequences of units, so typed text and any recogniser's words are read alike.
"""

import re
import unicodedata
from functools import lru_cache

from jikkyo.formats.plain_text import fold

Units = tuple[str, ...]

START, END, AHEAD = "\x02", "\x03", "\x04"  # AHEAD: the rest of a phrase is only looked at
SPACE, BREAK = " ", "、"

_DIGITS = {kanji: str(number) for number, kanji in enumerate("一二三四五六七八九十", 1)}
_WIDE = "\u3005-\u3007\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff"
_LETTER = rf"[^\W\d_{_WIDE}]"
_UNIT = re.compile(
    rf"(?P<plain>\d+|{_LETTER}+(?:'{_LETTER}+)*|[{_WIDE}{START}{END}{AHEAD}#]|(?<=\d)[-:](?=\d))"
    rf"|(?P<space>(?<=[{_WIDE}]) (?=\w)|(?<=\w) (?=[{_WIDE}]))"
    rf"|(?P<nothing>[ _]|(?<={_LETTER})-(?={_LETTER}))|.",
    re.DOTALL,
)
_UNITS_ALREADY = re.compile(r" *(?:(?:[a-z]+(?:'[a-z]+)*|[0-9]+|~)(?: +|\Z))*+")
_JAPANESE_UNIT = re.compile(f"[0-9]+|[^{BREAK}]|(?<!{BREAK}){BREAK}")
_PLAIN_JAPANESE = re.compile(f"(?:[ぁ-ゖァ-ヺ一-鿿{START}{END}{AHEAD}{BREAK}0-9]|(?<![0-9])ー)*+")
_CIRCLED = {ord("①") + n: f" #{n + 1}{BREAK}" for n in range(20)}  # or ①ボール would be one ball
_SPECIAL = _CIRCLED | dict.fromkeys(map(ord, START + END + AHEAD))
_OPENING_NUMBER = re.compile(rf"^\s*(\d+)\s+(?=[{_WIDE}])")
_LOOKALIKES = str.maketrans("‐–—−’", "----'")
_SPACED_DASH = re.compile(r"(?<=\d) ?[-ー] ?(?=\d)")
_NOT_SPEECH = re.compile(r"<.*>|\[.*\]|\+\+.*\+\+|!sil|#\d+", re.IGNORECASE)


@lru_cache(maxsize=1 << 13)  # each pass over a game reads every line again
def text_units(text: str) -> Units:
    units = split_units(_OPENING_NUMBER.sub(rf"\1{BREAK}", text.translate(_SPECIAL)))
    return units[units[:1] == (BREAK,) : len(units) - (units[-1:] == (BREAK,))]


def split_units(text: str) -> Units:
    """Any run of punctuation becomes one BREAK."""
    if _UNITS_ALREADY.fullmatch(text):  # as most of the many phrases of English rules are
        return tuple(text.split())
    if _PLAIN_JAPANESE.fullmatch(text):  # and those of Japanese rules
        return tuple(_JAPANESE_UNIT.findall(text))
    units: list[str] = []
    for match in _UNIT.finditer(
        _SPACED_DASH.sub("-", fold(text).casefold().translate(_LOOKALIKES))
    ):
        unit = match[0]
        if match.lastgroup is None and unicodedata.category(unit)[0] != "S":
            unit = BREAK
        if match.lastgroup != "nothing" and not (unit == BREAK and units[-1:] == [BREAK]):
            units.append(unit)
    return tuple(units)


def written(units: Units) -> str:
    """Text that has these units."""
    text = ""
    for unit in units:
        is_apart = text[-1:].isalnum() and unit[0].isalnum() and not is_wide(text[-1])
        text += f" {unit}" if is_apart and not is_wide(unit[0]) else unit
    return text


@lru_cache(maxsize=1 << 16)
def spelling(symbol: str) -> str:
    """An entry of a word list as text: `ボール+名詞` is ボール, and `<unk>` is nothing."""
    if _NOT_SPEECH.fullmatch(symbol):
        return ""
    return (symbol[:1] + symbol[1:].partition("+")[0]).replace("▁", "")


def plain_number(unit: str) -> str:
    """A person types 3球目 where a recogniser has 三球目, and one speed is as good as another."""
    return "#" if unit[2:].isdecimal() else _DIGITS.get(unit, unit)


@lru_cache(maxsize=1 << 13)
def is_wide(character: str) -> bool:
    """Whether it belongs to a script that is written without spaces."""
    return re.match(f"[{_WIDE}]", character) is not None
