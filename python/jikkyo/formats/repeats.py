"""Captions that show the same words again, as the one stream of speech that they are.

A cue may carry over the end of the one before it. Since announcers repeat themselves too, that
counts only where the cues around it do the same.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

from jikkyo.formats.subtitles import Cue, highlight_position

_NEIGHBOURS = 8  # pairs of cues on each side that show the style
_ADJOINING = 0.25  # seconds between two cues that follow without a break
_FLASH = 0.05  # seconds; YouTube shows each finished line again for 10 ms
_BRIEF = 1.5  # seconds; a cue that is about to grow by a word is shown for less
_NEW_UTTERANCE = 3.0  # seconds from one word to the next
_LONG_OVERLAP, _LEAST_OVERLAP, _MOST_OVERLAP = 8, 4, 1000  # characters
_FASTEST = 0.03, 0.065  # seconds in which a letter, and a kana or kanji, can be said


class _Style(IntEnum):
    """Each is likelier to be chance than the one before, and captions in one also show those."""

    ROLL = 0  # whole lines move up
    GROW = 1  # the last line gets longer
    SLIDE = 2  # words leave at the front, whatever the lines


_LEAST_SHARE = {_Style.ROLL: 0.25, _Style.GROW: 0.25, _Style.SLIDE: 0.4}


@dataclass(frozen=True)
class _Overlap:
    style: _Style
    size: int  # characters that are not space
    new: str  # the rest of the later cue, from the space or line end before it
    is_telling: bool


def merge_repeats(cues: Sequence[Cue]) -> list[Cue]:
    """The cues, which are in time order, with everything that was said once in them once."""
    overlaps = [list(_overlaps(before, after)) for before, after in pairwise(cues)]
    evidence = [min((o.style for o in each if o.is_telling), default=-1) for each in overlaps]
    merged = list(cues[:1])
    shown_again, word_start = False, cues[0].start if cues else 0.0
    highlight = highlight_position(cues[0]) if cues else None
    for number, (before, cue) in enumerate(pairwise(cues)):
        near = evidence[max(number - _NEIGHBOURS, 0) : number + _NEIGHBOURS + 1]
        overlap = next((o for o in overlaps[number] if _is_usual(o.style, near)), None)
        earlier, highlight = highlight, highlight_position(cue)
        if _squeezed(cue.text) == _squeezed(before.text) and _adjoins(before, cue):
            if earlier is not None and highlight is not None:
                is_repeat = highlight > earlier or cue.start - before.start < _FLASH
            else:
                is_repeat = earlier != highlight or _is_redrawn(before, cue, shown_again)
                highlight = earlier if highlight is None else highlight
            if is_repeat or (not overlap and "\n" in cue.text and _is_usual(_Style.ROLL, near)):
                merged[-1] = replace(merged[-1], end=max(merged[-1].end, cue.end))
                shown_again = cue.end - cue.start > _FLASH
                continue
        new, shown_again = overlap.new if overlap else f"\n{cue.text}", False
        if overlap and not new:
            continue
        if new.startswith("\n") or cue.start - word_start >= _NEW_UTTERANCE:
            merged.append(replace(cue, text=new.strip(), markup=None) if overlap else cue)
        else:
            merged[-1], shown_again = Cue(merged[-1].start, cue.end, merged[-1].text + new), True
        word_start = cue.start
    return merged


def _is_usual(style: _Style, evidence: Sequence[int]) -> bool:
    count = sum(seen >= style for seen in evidence)
    return count >= max(2, _LEAST_SHARE[style] * len(evidence))


def _adjoins(before: Cue, after: Cue) -> bool:
    return after.start - before.end <= _ADJOINING


def _is_redrawn(before: Cue, after: Cue, was_shown_again: bool) -> bool:
    """Whether two adjoining cues of one text cannot both be speech."""
    needed = sum(_FASTEST[not letter.isascii()] for letter in _squeezed(after.text))
    return (
        was_shown_again
        or after.start - before.start < _FLASH
        or after.end - after.start < needed
        or _FLASH < before.end - before.start < needed
    )


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _overlaps(before: Cue, after: Cue) -> Iterator[_Overlap]:
    """Each way in which `after` opens with the end of `before`, the longest first."""
    old, new = _squeezed(before.text)[-_MOST_OVERLAP:], _squeezed(after.text)
    start = old.find(new[:1]) if new else -1
    while start >= 0:
        size = len(old) - start
        is_same = size == len(new) == len(old)
        if not is_same and new.startswith(old[start:]) and (found := _overlap(before, after, size)):
            yield found
        start = old.find(new[0], start + 1)


def _overlap(before: Cue, after: Cue, size: int) -> _Overlap | None:
    dropped, new = _after(before.text[::-1], size)[:1], _after(after.text, size)
    from_line, to_line = dropped in ("", "\n"), new[:1] in ("", "\n")
    if from_line and to_line and (new or _adjoins(before, after)):
        return _Overlap(_Style.ROLL, size, new, is_telling=bool(new))
    if not _adjoins(before, after):
        return None
    is_telling = size >= _LONG_OVERLAP or before.end - before.start < _BRIEF
    if from_line:
        return _Overlap(_Style.GROW, size, new, is_telling)
    if dropped == " " or (size >= _LEAST_OVERLAP and not dropped.isascii()):
        return _Overlap(_Style.SLIDE, size, new, is_telling or not new)
    return None


def _after(text: str, size: int) -> str:
    """What follows the first `size` characters that are not space."""
    return re.sub(rf"\A(?:\s*\S){{{size}}}", "", text)
