"""det(L ∘ G), from phones to words: a prefix tree of pronunciations for each state of G.

Each arc carries its share of the probability of the words below it, and a word is written as soon
as it is certain, as determinisation in the log semiring would have it (Mohri, Pereira and Riley
2002). A word that begins another, or sounds the same, ends in an arc that reads nothing.
"""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.ragged import offsets_of, row_indices
from jikkyo.search.hclg.draft import (
    ARC,
    START,
    STATES,
    Draft,
    add_arc,
    close,
    close_as,
    either,
    new_draft,
    new_index,
)
from jikkyo.search.primitives import int64

_UNSAID = 2**31 - 1


class _Entries(NamedTuple):
    """Each arc of G with each way to say it, by state and then in the order of their phones."""

    offsets: Int64  # (states + 1,)
    arcs: np.ndarray  # each moves from its word's end up to the root, as the tree is built
    starts: Int64  # in `phones`
    lengths: Int32  # 0 for a back-off arc
    phones: Int32


def spell_out(grammar: Draft, lang: Lang) -> Draft:
    """State 2g comes after a word and may read a silence. State 2g + 1 has had that choice."""
    entries, states = _entries(grammar, lang), int(grammar.counts[STATES])
    phones = int(entries.lengths.sum())
    draft = new_draft(2 * states, phones, phones + 3 * len(entries.arcs) + states + 1)
    with np.errstate(divide="ignore"):
        pause = lang.optional_silence, float(-np.log(lang.silence_probability))
    no_pause = -math.log1p(-lang.silence_probability)
    shared = np.empty(len(entries.arcs), np.int32)
    _grow_trees(entries, grammar, *pause, no_pause, shared, draft, new_index(phones))
    draft.counts[START] = 2 * grammar.counts[START]
    return draft


def _entries(grammar: Draft, lang: Lang) -> _Entries:
    ways = {**lang.pronunciations, 0: ((),), len(lang.words): ((),)}  # <eps> and #0
    by_word = [ways.get(word, ()) for word in range(len(lang.words) + 2)]
    variants = list(chain.from_iterable(by_word))
    rank = np.argsort(sorted(range(len(variants)), key=variants.__getitem__))
    lengths, counts = np.array([*map(len, variants)], np.int32), np.array([*map(len, by_word)])
    first, last = grammar.spans[: grammar.counts[STATES]].T
    arcs = grammar.arcs[row_indices(first, last - first)]
    words = np.where(np.isfinite(arcs["cost"]), arcs["label"], _UNSAID).clip(max=len(by_word) - 1)
    variant = row_indices(offsets_of(counts)[words], counts[words])
    arc = np.repeat(np.arange(len(arcs)), counts[words])
    source = np.repeat(np.arange(len(first)), last - first)[arc]
    order = np.argsort(source * len(variants) + rank[variant], kind="stable")
    return _Entries(
        offsets_of(np.bincount(source, minlength=len(first))),
        arcs[arc[order]].astype(ARC),
        offsets_of(lengths)[variant[order]],
        lengths[variant[order]],
        np.fromiter(chain.from_iterable(variants), np.int32),
    )


@kernel
def _grow_trees(
    entries: _Entries,
    grammar: Draft,
    silence: int,
    pause: float,
    no_pause: float,
    shared: Int32,
    draft: Draft,
    index: Int32,
) -> None:
    arcs, lengths = entries.arcs, entries.lengths
    for state in range(len(entries.offsets) - 1):
        first, last, depth = entries.offsets[state], entries.offsets[state + 1], 0
        for entry in range(first, last):
            arcs[entry].label = 0
            arcs[entry].target = 2 * arcs[entry].target + (lengths[entry] == 0)
            shared[entry] = _shared_phones(entries, entry) if entry > first else 0
            depth = max(depth, lengths[entry])
        for level in range(depth, 0, -1):
            head = first
            while head < last:
                end = head + 1
                while end < last and shared[end] >= level:
                    end += 1
                if lengths[head] >= level:
                    _join(arcs, shared, head, end, level, draft, index)
                    arcs[head].label = entries.phones[entries.starts[head] + level - 1]
                head = end
        for own in range(2):
            extra = 0.0 if own else no_pause
            if pause < np.inf and not own:
                add_arc(draft, silence, int64(0), pause, 2 * state + 1)
            for entry in range(first, last):
                if shared[entry] == 0:
                    arc = arcs[entry]
                    label, word, target = int64(arc.label), int64(arc.word), int64(arc.target)
                    add_arc(draft, label, word, arc.cost + extra, target)
            close_as(draft, 2 * state + own, grammar.final[state] + extra)


@subkernel
def _shared_phones(entries: _Entries, entry: int) -> int:
    """How many phones it has in common with the start of the entry before it."""
    own, other = entries.starts[entry], entries.starts[entry - 1]
    count, most = 0, min(entries.lengths[entry], entries.lengths[entry - 1])
    while count < most and entries.phones[own + count] == entries.phones[other + count]:
        count += 1
    return count


@subkernel
def _join(
    arcs: np.ndarray, shared: Int32, head: int, end: int, level: int, draft: Draft, index: Int32
) -> None:
    """Make a state of the arcs that follow one run of `level` phones, and an arc into it."""
    into = arcs[head]
    if end == head + 1:
        if into.label:
            add_arc(draft, int64(into.label), int64(0), 0.0, int64(into.target))
            into.target = close(draft, index)
        return
    total: float = np.float64(into.cost)
    for entry in range(head + 1, end):
        if shared[entry] == level:  # the others have been joined to one of these
            total = either(total, np.float64(arcs[entry].cost))
    for entry in range(head, end):
        if entry == head or shared[entry] == level:
            arc = arcs[entry]
            add_arc(draft, int64(arc.label), int64(arc.word), arc.cost - total, int64(arc.target))
    into.word, into.cost, into.target = 0, total, close(draft, index)
