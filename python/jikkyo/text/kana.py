"""Kana as morae, and morae as phones.

Morae are written in katakana with ー as its vowel, ヲ as オ, ヂ as ジ and ヅ as ズ. A long vowel
is therefore its phone twice.
"""

import re
from functools import lru_cache

from jikkyo.text.lexicon import Lexicon, Pronunciation

VOWELS = ("a", "i", "u", "e", "o")

# Each onset with its morae in the order of VOWELS; `-` is a gap.
_SYLLABARY = """
    - ア イ ウ エ オ       ; k カ キ ク ケ コ        ; g ガ ギ グ ゲ ゴ
    s サ スィ ス セ ソ     ; z ザ ズィ ズ ゼ ゾ      ; t タ ティ トゥ テ ト
    d ダ ディ ドゥ デ ド   ; n ナ ニ ヌ ネ ノ        ; h ハ ヒ - ヘ ホ
    b バ ビ ブ ベ ボ       ; p パ ピ プ ペ ポ        ; m マ ミ ム メ モ
    y ヤ - ユ イェ ヨ      ; r ラ リ ル レ ロ        ; w ワ ウィ - ウェ ウォ
    sh シャ シ シュ シェ ショ ; j ジャ ジ ジュ ジェ ジョ ; ch チャ チ チュ チェ チョ
    ts ツァ ツィ ツ ツェ ツォ ; f ファ フィ フ フェ フォ ; b ヴァ ヴィ ヴ ヴェ ヴォ
    ky キャ - キュ キェ キョ  ; gy ギャ - ギュ ギェ ギョ ; ny ニャ - ニュ ニェ ニョ
    hy ヒャ - ヒュ ヒェ ヒョ  ; by ビャ - ビュ ビェ ビョ ; py ピャ - ピュ ピェ ピョ
    my ミャ - ミュ ミェ ミョ  ; ry リャ - リュ リェ リョ
    ch - - テュ - - ; j - - デュ - - ; hy - - フュ - - ; by - - ヴュ - -
"""
MORAE: dict[str, Pronunciation] = {
    mora: (vowel,) if onset == "-" else (onset, vowel)
    for onset, *morae in map(str.split, re.split("[;\n]", _SYLLABARY.strip()))
    for mora, vowel in zip(morae, VOWELS, strict=True)
    if mora != "-"
} | {"ン": ("N",), "ッ": ("cl",)}
PHONES = tuple(sorted({phone for phones in MORAE.values() for phone in phones}))


_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_SAME_SOUND = str.maketrans("ヲヂヅヰヱヵヶヮ", "オジズイエカケワ")
_FULL_SIZE = str.maketrans("ァィゥェォャュョ", "アイウエオヤユヨ")
_MORA = re.compile("|".join(sorted(MORAE, key=len, reverse=True)) + "|[ァィゥェォャュョー]")
_VOWEL_MORA = dict(zip(VOWELS, "アイウエオ", strict=True))
_LONG_E = re.compile("(?<=[エケゲセゼテデネヘベペメレェ])イ")
_LONG_O = re.compile("(?<=[オコゴソゾトドノホボポモヨロョォ])ウ(?![ァィェォ])")


def to_katakana(text: str) -> str:
    return text.translate(_KATAKANA)


def split_morae(kana: str) -> list[str]:
    """Hiragana or katakana, as written, in morae. Other characters are passed over."""
    morae: list[str] = []
    for mora in _MORA.findall(to_katakana(kana).translate(_SAME_SOUND)):
        if mora != "ー":
            morae.append(mora if mora in MORAE else mora.translate(_FULL_SIZE))
        elif morae:
            morae.append(_VOWEL_MORA.get(MORAE[morae[-1]][-1], morae[-1]))
    return morae


@lru_cache(maxsize=2**16)
def kana_phones(kana: str) -> Pronunciation:
    return tuple(phone for mora in split_morae(kana) for phone in MORAE[mora])


def lengthen_e(katakana: str) -> str:
    """セイ as it is spoken within a word: セー."""
    return _LONG_E.sub("ー", katakana)


def as_spoken(spelling: str) -> str:
    """A kana spelling with its long vowels as they are usually spoken: さとう is サトー."""
    return _LONG_O.sub("ー", lengthen_e(to_katakana(spelling)))


def mora_lexicon() -> Lexicon:
    """Every mora as a word, for recognising morae."""
    return {mora: [phones] for mora, phones in MORAE.items()}
