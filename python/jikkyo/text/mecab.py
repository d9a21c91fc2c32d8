"""MeCab with the pinned IPADIC, its fields by name."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

from jikkyo.formats.plain_text import KANA
from jikkyo.text.kana import lengthen_e, to_katakana

_IPADIC_FIELDS = ("pos", "kind", "kind2", "kind3", "class", "form", "lemma", "spelling", "sound")


class Morph(NamedTuple):
    surface: str
    kana: str = ""  # how it is spoken; empty if that is unknown
    pos: str = "名詞"
    kind: str = ""
    spaced: bool = False  # whether a space came before it


@cache
def _tagger() -> Any:
    import ipadic
    import MeCab

    # Each line: preceding space, surface, features. The last line is the cost of the path.
    node = r"%pS\\t%m\\t%H\\n"
    return MeCab.Tagger(rf"{ipadic.MECAB_ARGS} -F{node} -U{node} -E%pc\\n")


@lru_cache(maxsize=2**17)
def _morph(line: str) -> Morph:
    space, surface, features = line.split("\t")
    fields = dict(zip(_IPADIC_FIELDS, features.split(","), strict=False))
    kana = fields.get("sound", "")
    if not KANA.fullmatch(kana):
        kana = to_katakana(surface) if KANA.fullmatch(surface) else ""
    elif fields["pos"] not in ("動詞", "形容詞") and not KANA.fullmatch(surface):
        kana = lengthen_e(kana)  # IPADIC marks the long o, but not the long e
    return Morph(surface, kana, fields["pos"], fields["kind"], bool(space))


def analyse(text: str) -> list[Morph]:
    """The best analysis of one line that has no tabs or control characters."""
    return list(map(_morph, _tagger().parse(text).split("\n")[:-2]))


def analyses(text: str, count: int) -> list[list[Morph]]:
    """Up to `count` analyses, best first."""
    paths: list[list[Morph]] = [[]]
    for line in _tagger().parseNBest(min(count, 512), text).split("\n")[:-1]:
        if "\t" in line:
            paths[-1].append(_morph(line))
        else:
            paths.append([])
    return paths[:-1]


def path_cost(text: str) -> int:
    return int(_tagger().parse(text).split("\n")[-2])


@lru_cache(maxsize=2**16)
def entries(word: str) -> tuple[Morph, ...]:
    """The dictionary's likelier entries for exactly this word, best first."""
    lines = _tagger().parseNBest(8, word).split("\n")
    whole = (line for line in lines if line.startswith(f"\t{word}\t"))
    return tuple(_morph(line) for line in whole if line.count(",") == len(_IPADIC_FIELDS) - 1)
