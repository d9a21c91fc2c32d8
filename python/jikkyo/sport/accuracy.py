"""Structure accuracy: the share of reference pitches after which a timeline has the right state.

Pitches are matched by time alone. Nothing searches for the pairing that agrees best, which would
credit a timeline for a count that it showed at another moment.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.sport.reference import pitch_states
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry

Shown = Mapping[str, int | str]


@dataclass(frozen=True)
class JudgedPitch:
    recording: str
    time: float | None  # when the utterance that reports it ends
    event: str
    expected: Shown
    found: Shown
    right: bool  # in the sport's scored variables
    all_right: bool  # in those and the scoreboard, or if the reference has none, in all it shows


def judge_pitches(
    sport: Sport, reference: Sequence[Entry], hypothesis: Sequence[Entry], recording: str = ""
) -> list[JudgedPitch]:
    """Compare each reference pitch with the state after the entry that answers for it.

    Where one entry answers for several pitches, they are paired with its own from the last
    backwards, and any left over with the state before it.
    """
    board = sport.scoreboard.describe(sport.scoreboard.initial)
    after = [sport.describe(sport.initial) | board, *(entry.state for entry in hypothesis)]
    thrown: list[list[Shown]] = [[] for _ in hypothesis]
    for pitch in pitch_states(sport, hypothesis):
        thrown[pitch.entry].append(pitch.state)
    hosts = match_entries(reference, hypothesis)
    taken: Counter[int] = Counter()
    judged = []
    for pitch in reversed(pitch_states(sport, reference)):
        host, overlaps = hosts[pitch.entry]
        found = after[host + 1]
        if overlaps:
            if later := taken[host]:
                found = thrown[host][-1 - later] if later < len(thrown[host]) else after[host]
            taken[host] += 1
        wrong = {name for name, value in pitch.state.items() if found.get(name) != value}
        compared = pitch.state if board.keys().isdisjoint(pitch.state) else (*sport.scored, *board)
        verdict = wrong.isdisjoint(sport.scored), wrong.isdisjoint(compared)
        time = reference[pitch.entry].end
        judged.append(JudgedPitch(recording, time, pitch.event, pitch.state, found, *verdict))
    return judged[::-1]


def match_entries(
    reference: Sequence[Entry], hypothesis: Sequence[Entry]
) -> list[tuple[int, bool]]:
    """For each reference entry, the hypothesis entry that answers for it, and if they overlap.

    That is the last one that shares at least half of the shorter of the two, else the one that
    shares most, else the last that was over by then (-1 if none). Equal segments pair in order.
    """
    spans, others = ([(e.start, e.end) for e in entries] for entries in (reference, hypothesis))
    untimed = any(None in span for span in spans + others)
    if spans == others or (untimed and len(spans) == len(others)):
        return [(index, True) for index in range(len(spans))]
    if untimed:
        raise InputError(
            f"without times, a timeline needs one entry for each of the reference's {len(spans)} "
            f"utterances, and this one has {len(others)}."
        )
    starts, ends = np.array(others, np.float64).reshape(-1, 2).T
    hosts = []
    for start, end in np.array(spans, np.float64):
        shared = np.minimum(ends, end) - np.maximum(starts, start)
        mostly = (shared > 0) & (2 * shared >= np.minimum(ends - starts, end - start))
        if mostly.any():
            hosts.append((int(np.flatnonzero(mostly)[-1]), True))
        elif (shared > 0).any():
            hosts.append((int(shared.argmax()), True))
        else:
            hosts.append((int(np.flatnonzero(ends <= end).max(initial=-1)), False))
    return hosts
