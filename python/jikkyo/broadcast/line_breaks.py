"""Timed words as captions, broken where a reader would pause.

Breaks are chosen together by dynamic programming, as in Knuth and Plass (1981): each costs more the
more tightly its two words belong together, and a line costs more the emptier it is.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from jikkyo.formats.subtitles import Cue
from jikkyo.formats.tiers import join_words
from jikkyo.situation.lattices import Word
from jikkyo.text.phrasing import clings

LINE_WIDTH = 42  # columns, of which a Japanese character takes two
MAX_SECONDS = 7.0
MIN_SECONDS = 1.0  # a short cue stays up this long, unless the next one is due
_PAUSE = 0.15  # seconds between words that are heard as a comma
_MARKS = tuple(".,;:!?、。！？")
_BETWEEN_PHRASES, _INSIDE_PHRASE = 5.0, 15.0  # costs of a break; one at a pause is free
_CUE, _EMPTY_LINE = 1.5, 3.0  # costs; a break between cues counts twice
_BESIDE_JAPANESE = re.compile(r"(?<=[\u3000-\u9fff]) (?=\d)|(?<=[\d?!]) (?=[\u3000-\u9fff])")
_LEADING = re.compile(
    "the|an?|to|of|in|on|at|for|and|der|die|das|de[mn]|eine?[mnr]?|und|auf|mit|vom|von|zu[mr]?",
    re.IGNORECASE,
)


def make_cues(utterances: Sequence[Sequence[Word]], language: str) -> list[Cue]:
    """At most two lines each, in order and never overlapping."""
    cues = [cue for words in utterances if words for cue in _cues(words, language)]
    limits = [cue.start for cue in cues[1:]] + [float("inf")]
    return [
        Cue(cue.start, min(max(cue.end, cue.start + MIN_SECONDS), limit), cue.text)
        for cue, limit in zip(cues, limits, strict=False)
    ]


def _cues(words: Sequence[Word], language: str) -> list[Cue]:
    breaks = _break_costs(words, language)
    lines = [_lines_to(words, end) for end in range(len(words) + 1)]
    best: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]  # by prefix: cost, last cue's lines
    for end in range(1, len(words) + 1):
        shapes: list[tuple[float, tuple[int, ...]]] = []
        for second, cost in lines[end].items():
            shapes.append((cost, (second,)))
            for first, more in lines[second].items():
                if words[end - 1].end - words[first].start <= MAX_SECONDS:
                    shapes.append((cost + more + breaks[second], (first, second)))
        best.append(
            min((best[at[0]][0] + _CUE + 2 * breaks[at[0]] + cost, at) for cost, at in shapes)
        )
    cues, end = [], len(words)
    while end:
        starts = best[end][1]
        text = "\n".join(spoken_text(words[slice(*span)]) for span in pairwise((*starts, end)))
        cues.append(Cue(words[starts[0]].start, words[end - 1].end, text))
        end = starts[0]
    return cues[::-1]


def _break_costs(words: Sequence[Word], language: str) -> list[float]:
    """Of a break before each word."""
    texts = [word.text for word in words]
    if language == "ja":
        tight = clings(texts)
    else:
        tight = [False, *(bool(_LEADING.fullmatch(text)) for text in texts[:-1])]
    paused = [
        True,
        *(_is_pause(*pair) or pair[0].text.endswith(_MARKS) for pair in pairwise(words)),
    ]
    return [
        0.0 if pause else _INSIDE_PHRASE if is_tight else _BETWEEN_PHRASES
        for pause, is_tight in zip(paused, tight, strict=True)
    ]


def _lines_to(words: Sequence[Word], end: int) -> dict[int, float]:
    """Where a line that ends before word `end` may start, with its cost. One word always fits."""
    costs: dict[int, float] = {}
    for start in reversed(range(end)):
        fill = _width(spoken_text(words[start:end])) / LINE_WIDTH
        if costs and (fill > 1 or words[end - 1].end - words[start].start > MAX_SECONDS):
            break
        costs[start] = _EMPTY_LINE * (1 - fill) ** 2
    return costs


def spoken_text(words: Sequence[Word]) -> str:
    """A pause shows as a space, which is how Japanese captions write a comma."""
    phrases = [[word.text for word in words[:1]]]
    for before, word in pairwise(words):
        if _is_pause(before, word) and not before.text.endswith(_MARKS):
            phrases.append([])
        phrases[-1].append(word.text)
    joined = (_BESIDE_JAPANESE.sub("", join_words(phrase)) for phrase in phrases)
    return " ".join(joined).replace("_", " ")


def _is_pause(before: Word, after: Word) -> bool:
    return after.start - before.end >= _PAUSE


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
