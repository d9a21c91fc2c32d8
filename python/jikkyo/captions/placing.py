"""Times for every line, found or not: in order, never negative and never overlapping."""

from collections.abc import Sequence
from itertools import groupby

Span = tuple[float, float]  # seconds

_SECONDS_A_PHONE = 0.09
_READABLE = 0.8  # seconds that an unfound line may take from the cue before it
_SHORT_LINE = 20  # phones: other speech may well sound like so few
_BESIDE = 1.0  # seconds


def place(spans: Sequence[Span | None], phones: Sequence[int], duration: float) -> list[Span]:
    """Give every line a start and an end, in seconds.

    Lines without a span share the gap between their neighbours, by their number of phones.
    """
    placed: list[Span] = []
    for missing, group in groupby(range(len(spans)), lambda line: spans[line] is None):
        lines = list(group)
        if not missing:
            placed += filter(None, (spans[line] for line in lines))
            continue
        following = spans[lines[-1] + 1] if lines[-1] + 1 < len(spans) else None
        high = following[0] if following else duration
        low = 0.0
        if placed:
            start, end = placed[-1]
            low = min(end, max(high - _READABLE * len(lines), (start + min(end, high)) / 2))
        needs = [_READABLE + _SECONDS_A_PHONE * phones[line] for line in lines]
        squeeze = min(1.0, max(high - low, 0) / sum(needs))
        spare = max(high - low - sum(needs), 0) / (len(lines) + 1)
        for need in needs:
            placed.append((low + spare, low + spare + squeeze * need))
            low = placed[-1][1]
    return _in_order(placed)


def doubted_by_neighbours(
    spans: Sequence[Span | None], sure: Sequence[bool], phones: Sequence[int]
) -> set[int]:
    """Lines that may be misplaced, however well they score.

    One is a line in whose first half the next begins. The other is a short line that has lost a
    neighbour, and does not lie beside the other one.
    """
    doubted = set()
    for line, span in enumerate(spans):
        if span is None:
            continue
        near = {n: spans[n] for n in (line - 1, line + 1) if 0 <= n < len(spans)}
        following = near.get(line + 1)
        anchors = [each for n, each in near.items() if each and sure[n]]
        is_held = any(max(start - span[1], span[0] - end) <= _BESIDE for start, end in anchors)
        is_adrift = phones[line] < _SHORT_LINE and len(anchors) < len(near) == 2 and not is_held
        if is_adrift or (following and following[0] < sum(span) / 2):
            doubted.add(line)
    return doubted


def _in_order(spans: Sequence[Span]) -> list[Span]:
    """Whole milliseconds, at least one of them for each cue."""
    starts: list[int] = []
    for start, _ in spans:
        starts.append(max(round(1000 * start), starts[-1] + 1 if starts else 0))
    ends = [
        max(round(1000 * end), start + 1) for start, (_, end) in zip(starts, spans, strict=True)
    ]
    ends[:-1] = map(min, ends, starts[1:])
    return [(start / 1000, end / 1000) for start, end in zip(starts, ends, strict=True)]
