"""C ∘ LG: each state remembers the last phones, so that each arc reads a phone in its context."""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.tree import Tree
from jikkyo.search.hclg.draft import (
    ARCS,
    START,
    STATES,
    Draft,
    add_arc,
    close_as,
    new_draft,
    new_index,
)
from jikkyo.search.primitives import int64, mix

_ENDED = -1  # the state of LG after its final weight


class _Numbering(NamedTuple):
    """Numbers keys in the order in which they come."""

    keys: Int64
    slots: Int32
    size: Int64  # (1,)


def add_context(lg: Draft, tree: Tree, phones: int) -> tuple[Draft, Int32]:
    """The graph, and the windows (n, context width) that its labels 1 to n stand for.

    A phone is read once those to its right are known, so the words come that much early. Phone 0
    in a window is an end of the utterance.
    """
    width, room = tree.context_width, 2 * int(lg.counts[ARCS]) + 4096
    if phones**width * (int(lg.counts[STATES]) + 1) >= 2**63:
        raise InputError(f"a context of {width} phones is too wide for a graph of this size")
    pending = phones ** (width - 1 - tree.central_position)
    while True:
        draft, states = new_draft(0, room, 4 * room), _new_numbering(room)
        windows = _new_numbering(min(phones**width + 1, 4 * room))
        if _expand(lg, phones, phones ** (width - 1), pending, states, windows, draft):
            digits = windows.keys[: windows.size[0], None] // phones ** np.arange(width)[::-1]
            return draft, (digits % phones).astype(np.int32)
        room *= 4


def _new_numbering(room: int) -> _Numbering:
    return _Numbering(np.empty(room, np.int64), new_index(room), np.zeros(1, np.int64))


@subkernel
def _number(numbering: _Numbering, key: int) -> int:
    index = numbering.slots
    slot = (mix(int64(0), key) >> 8) & (len(index) - 1)
    while index[slot] and numbering.keys[index[slot] - 1] != key:
        slot = (slot + 1) & (len(index) - 1)
    if not index[slot]:
        numbering.keys[numbering.size[0]] = key
        numbering.size[0] += 1
        index[slot] = numbering.size[0]
    return int64(index[slot] - 1)


@kernel
def _expand(
    lg: Draft,
    phones: int,
    histories: int,
    pending: int,
    states: _Numbering,
    windows: _Numbering,
    draft: Draft,
) -> bool:
    """False for lack of room. Histories and windows are numbers with a digit for each phone.

    The digits below `pending` are the phones that have been seen and not yet read.
    """
    _number(states, lg.counts[START] * histories)
    state = 0
    while state < states.size[0]:
        origin, history = divmod(states.keys[state], histories)
        first = last = 0
        final = 0.0
        if origin != _ENDED:
            first, last, final = lg.spans[origin, 0], lg.spans[origin, 1], lg.final[origin]
        count = last - first + 1
        if count > min(len(states.keys) - states.size[0], len(draft.arcs) - draft.counts[ARCS]):
            return False
        must_flush = final < np.inf and history % pending != 0
        for place in range(first, last + must_flush):
            phone, word, cost, target = 0, 0, final, _ENDED
            if place < last:
                arc = lg.arcs[place]
                phone, word, cost, target = arc.label, arc.word, arc.cost, arc.target
            window = history * phones + phone if phone or place == last else history
            label = int64(0)
            if (phone or place == last) and window // pending % phones:
                label = 1 + _number(windows, window)
            following = _number(states, target * histories + window % histories)
            add_arc(draft, label, word, cost, following)
        close_as(draft, state, np.inf if must_flush else final)
        state += 1
    draft.counts[STATES] = state
    return True
