"""A transcript's words on one clock, whatever its rows.

Times are in ticks, five to the usual interval between pitches. So weights that were fitted at one
pace serve at another.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.situation.entries import TimedText
from jikkyo.sport.cues.units import SPACE, Units, text_units

TICKS_A_PITCH = 5

_LONGEST_GAP = 180  # ticks; a longer one, such as a delay for rain, is cut to this
_UNITS_A_SECOND = 2.0  # of text that has no times
_BRISK = 0.95  # the quantile of the rows' rates at which a row has no pause in it
_LONE_DASH = re.compile(r"(?<!\S)-(?!\S)")  # which machine captions write for a word, not a pause


@dataclass(frozen=True)
class Clock:
    units: Units
    times: Float64  # of each unit
    spreads: Float64  # the standard deviation of each of those
    starts: Float64  # of each row
    ends: Float64
    rates: Float64  # each row's units a tick, over those of the median row

    @property
    def ticks(self) -> int:
        return int(self.last_ticks[-1]) + 1

    @property
    def last_ticks(self) -> np.ndarray:
        """The tick at which each row's state is taken."""
        return np.maximum(np.rint(self.ends).astype(int) - 1, 0)


def read_clock(lines: Sequence[TimedText], seconds_a_pitch: float) -> Clock:
    """Words are spaced evenly in their row. The more of it is silent, the less sure their times."""
    rows = [
        tuple(unit for unit in text_units(_LONE_DASH.sub("~", line.text)) if unit != SPACE)
        for line in lines
    ]
    sizes = np.array([len(row) for row in rows])
    tick = seconds_a_pitch / TICKS_A_PITCH
    starts, ends = _spans(lines, sizes / _UNITS_A_SECOND) / tick
    gaps = starts - np.append(starts[0], ends[:-1])
    cut = starts[0] + np.cumsum(np.maximum(gaps - _LONGEST_GAP, 0))
    starts, ends = starts - cut, ends - cut
    rates = sizes / np.maximum(ends - starts, 1e-3)
    slack = np.maximum(ends - starts - sizes / np.quantile(rates[sizes > 0], _BRISK), 0)
    row = np.repeat(np.arange(len(rows)), sizes)
    place = (np.arange(len(row)) - (np.cumsum(sizes) - sizes)[row] + 0.5) / sizes[row]
    return Clock(
        tuple(unit for row in rows for unit in row),
        starts[row] + place * (ends - starts)[row],
        slack[row] * np.sqrt(place * (1 - place) / 3),
        starts,
        ends,
        rates / np.median(rates[sizes > 0]),
    )


def _spans(lines: Sequence[TimedText], spoken: Float64) -> Float64:
    """Each row's start and end in seconds, in order and without overlap.

    A row with no length lasts as long as it takes to say. Times that fall back start a new stretch.
    """
    spans: list[list[float]] = []
    shift, last = 0.0, -np.inf
    for line, seconds in zip(lines, spoken, strict=True):
        start, end = line.start, line.end
        if start is None:
            start = end = spans[-1][1] - shift if spans else 0.0
        if start < last:
            shift = spans[-1][1] - start
        if spans:
            spans[-1][1] = min(spans[-1][1], start + shift)
        spans.append([start + shift, shift + (end if end and end > start else start + seconds)])
        last = start
    return np.array(spans).T
