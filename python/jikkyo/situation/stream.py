"""Rows that are cut by length or by the clock, read as one stream and cut again by play.

A caption line may end inside a phrase, and a chunk may hold several plays. The search gets an
utterance for each play or remark, and what it finds goes back to the row where the call was made.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from jikkyo.situation.entries import TimedText
from jikkyo.sport.cues.units import BREAK, END, START, Units, split_units, text_units, written
from jikkyo.sport.cues.vocabulary import CALL, CompiledCue, CueVocabulary
from jikkyo.sport.rules import Sport
from jikkyo.sport.schema import CueRules
from jikkyo.sport.timeline import EMOTIONS, Entry

_BROKEN = 0.03  # the share of rows that end inside a phrase, from which the text is a stream
_CROWDED = 0.15  # or of those that hold two pitches
_PAUSE = 2.5  # seconds between rows, which end an utterance
_FAR = {True: 14, False: 24}  # words or characters with no cue, which do so too
_ASIDE, _SPARSE = 0.7, 1.8  # times that: the reach of an aside; the gap between sparse cues
_TICKER_ROWS, _LONGEST_TICKER = 1.3, 45  # a ticker's cues are within so many rows, and units
_SAMPLE, _FEWEST_CUES = 600, 10  # rows; cues
_LONG, _LONGEST_SAMPLE = 1000, 30_000  # units
# A cue of each kind begins an utterance if the last one has any of these.
_ENDED_BY = {
    "windup": {"call", "count", "prospect", "aside"},
    "prospect": {"call", "count"},
    "delivery": {"count after call"},
    "call": {"count after call", "delivery after final"},
}
_SENTENCE_END = re.compile(r"[.!?。！？…]\W*$")


class Utterance(NamedTuple):
    line: TimedText
    row: int  # where its events are reported


@dataclass(frozen=True)
class _Found:
    start: int  # units
    stop: int
    cue: CompiledCue
    rule: CueRules

    @property
    def is_call(self) -> bool:
        return bool(self.cue.events) and not self.rule.role and self.rule.strength >= CALL


def is_stream(vocabulary: CueVocabulary, lines: Sequence[TimedText]) -> bool:
    """Whether the rows' ends are accidents. A recogniser's own utterances are left as they are."""
    if any(line.tokens or line.arousal is not None for line in lines):
        return False
    sample = [line.text for line in lines[len(lines) // 3 * (len(lines) > _SAMPLE) :][:_SAMPLE]]
    broken = sum(_is_broken(vocabulary, *pair) for pair in pairwise(sample))
    crowded = sum(_is_crowded(vocabulary, text) for text in sample)
    return broken > _BROKEN * len(sample) or crowded > max(_CROWDED * len(sample), 1)


def is_sparse(vocabulary: CueVocabulary, texts: Sequence[str]) -> bool:
    """Whether most plays go uncalled, so that cues are far apart all through a long text.

    On television a third of them are over 35 words apart, and on the radio over 9.
    """
    units = tuple(unit for text in texts for unit in (*text_units(text), END))
    cues = _find(vocabulary, units[:_LONGEST_SAMPLE])
    places = [c.start for c in cues if c.is_call or c.cue.claim or c.rule.role == "windup"]
    if len(units) < _LONG or len(places) < _FEWEST_CUES:
        return False
    spaces = vocabulary.sport.language(vocabulary.language).spaces
    apart, row = np.quantile(np.diff(places), 2 / 3), len(units) / len(texts)
    is_wordy_ticker = apart < _TICKER_ROWS * row < _LONGEST_TICKER
    return bool(apart > _SPARSE * _FAR[spaces] and not is_wordy_ticker)


def cut_by_play(vocabulary: CueVocabulary, lines: Sequence[TimedText]) -> list[Utterance]:
    spaces = vocabulary.sport.language(vocabulary.language).spaces
    rows = _rows(lines, spaces)
    units, stops = tuple(unit for row in rows for unit in row), list(accumulate(map(len, rows)))
    pauses = [
        stop
        for stop, (last, line) in zip(stops, pairwise(lines), strict=False)
        if last.end is not None and line.start is not None and line.start - last.end >= _PAUSE
    ]

    def moment(at: int, side: int) -> float | None:
        """When a unit begins, or with `side` 1, when it ends."""
        row = bisect_right(stops, at)
        start, end = lines[row].start, lines[row].end
        if start is None or end is None:
            return None
        return end - (end - start) * (stops[row] - at - side) / len(rows[row])

    result, cues = [], _find(vocabulary, units)
    starts = [each.start for each in cues]
    for start, stop in pairwise(
        [*sorted({0, *_cuts(vocabulary, cues, pauses, _FAR[spaces])} - {len(units)}), len(units)]
    ):
        inside = cues[bisect_right(starts, start - 1) : bisect_right(starts, stop - 1)]
        line = TimedText(written(units[start:stop]), moment(start, 0), moment(stop - 1, 1))
        result.append(Utterance(line, bisect_right(stops, _decisive(inside, stop) - 1)))
    return result


def by_row(
    sport: Sport, lines: Sequence[TimedText], parts: Sequence[Utterance], entries: Sequence[Entry]
) -> list[Entry]:
    """One entry for each row, from those of the utterances."""
    groups: list[list[Entry]] = [[] for _ in lines]
    for part, entry in zip(parts, entries, strict=True):
        groups[part.row].append(entry)
    merged, last = [], entries[0]
    if last.events:
        last = replace(last, state={**last.state, **sport.describe(sport.initial)})
    for line, group in zip(lines, groups, strict=True):
        last = group[-1] if group else last
        merged.append(
            replace(
                last,
                start=line.start,
                end=line.end,
                text=line.text,
                events=tuple(name for entry in group for name in entry.events),
                inferred=tuple(name for entry in group for name in entry.inferred),
                details=tuple(name for entry in group for name in entry.details),
                emotion=EMOTIONS[any(entry.emotion == EMOTIONS[1] for entry in group)],
            )
        )
    return merged


def _rows(lines: Sequence[TimedText], spaces: bool) -> list[Units]:
    """Without spaces, a number too may be cut in two."""
    rows = [
        split_units(line.text.strip().translate({ord(START): None, ord(END): None}))
        for line in lines
    ]
    for number in range(1, 0 if spaces else len(rows)):
        last, row = rows[number - 1], rows[number]
        if last and row and (last[-1] + row[0]).isdecimal():
            rows[number - 1 : number + 1] = last[:-1], (last[-1] + row[0], *row[1:])
    return rows


def _find(vocabulary: CueVocabulary, units: Units) -> list[_Found]:
    spans = vocabulary.spans(units)
    return [_Found(start, stop, cue, vocabulary.rules[cue.rule]) for start, stop, cue in spans]


def _is_broken(vocabulary: CueVocabulary, first: str, second: str) -> bool:
    """Whether a cue runs across the join, and is more than two whole cues that happen to meet."""
    left, right = split_units(first.strip())[-12:], split_units(second.strip())[:12]
    if not left or not right or _SENTENCE_END.search(first) or BREAK in (left[-1], right[0]):
        return False
    if second.lstrip()[:2].istitle():  # a new sentence
        return False
    join = len(left)
    reach = [e.stop - join for e in _find(vocabulary, left + right) if e.start < join < e.stop]
    if not reach:
        return False
    # A ticker's lines begin and end with numbers too.
    ends_whole = any(each.stop == join for each in _find(vocabulary, left))
    begins_whole = any(each.start == 0 for each in _find(vocabulary, right))
    has_spaces = vocabulary.sport.language(vocabulary.language).spaces
    if left[-1].isdecimal() and has_spaces:
        ends_whole = True
    if max(reach) == 1 and not has_spaces:  # one character may begin any word: ボール|球速
        begins_whole = True
    return not (ends_whole and (begins_whole or right[0].isdecimal()))


def _is_crowded(vocabulary: CueVocabulary, text: str) -> bool:
    cues = _find(vocabulary, split_units(text))
    marks = "".join("c" * each.is_call + "w" * (each.rule.role == "windup") for each in cues)
    return re.search("cw+c", marks) is not None


def _cuts(
    vocabulary: CueVocabulary, cues: Sequence[_Found], pauses: Sequence[int], far: int
) -> Iterator[int]:
    """Where utterances begin: at a pause, with the next pitch or turn, and around idle talk."""
    starts = [each.start for each in cues]
    for pause in pauses:
        before = cues[bisect_right(starts, pause - 1) - 1] if starts and starts[0] < pause else None
        yield before.start if before and before.stop > pause else pause
    last = 0  # the end of the last cue
    seen: dict[str, int] = {}  # the kinds of cue in this utterance, and where the first one ends
    call: CompiledCue | None = None  # the last one, unless it was taken back
    for each in cues:
        if (kind := _kind(each)) is None:
            continue
        if each.start - last > far:
            yield last + far // 2
            seen.clear()
        if bisect_right(pauses, each.stop - 1) > bisect_right(pauses, last - 1):
            seen.clear()
        is_aside_over = each.start - seen.get("aside", each.start) > _ASIDE * far
        is_another = call and each.is_call and vocabulary.is_another_play(call, each.cue)
        call = each.cue if each.is_call else None if kind == "retract" else call
        is_next = is_another and "call" in seen and "aside" not in seen
        if is_aside_over or is_next or not _ENDED_BY.get(kind, set()).isdisjoint(seen):
            yield each.start
            seen.clear()
        later = [f"{kind} after {earlier}" for earlier in ("call", "final") if earlier in seen]
        for name in (kind, *later, *["final"] * (each.is_call and each.rule.final)):
            seen.setdefault(name, each.stop)
        last = each.stop


def _kind(found: _Found) -> str | None:
    if found.rule.role or found.is_call:
        return found.rule.role or "call"
    if found.cue.claim:
        return "prospect" if found.rule.timing == "before" else "count"
    return "hint" if found.cue.events else None


def _decisive(cues: Sequence[_Found], stop: int) -> int:
    """The end of the first call, or else of the first claim."""
    telling = [each for each in cues if each.is_call] or [
        c for c in cues if c.cue.claim or c.cue.events
    ]
    return min(telling[0].stop, stop) if telling else stop
