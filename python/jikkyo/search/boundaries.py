"""The search for word boundaries in a lattice.

A state of the aligned lattice stands at a boundary. It is a state of the original, together with
the transition ids and words that have been read beyond the boundary.
"""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.lattice import Lattice
from jikkyo.search.primitives import find_row, int64, mix, new_table

_END = -1  # the state after a final weight
_COSTS = [("graph", "f4"), ("acoustic", "f4")]
_SPAN = [("first", "i8"), ("length", "i4")]
_STATE = np.dtype([*_SPAN, ("words", "i4"), ("original", "i4"), *_COSTS], align=True)
_ARC = np.dtype([*_SPAN, ("source", "i4"), ("target", "i4"), ("word", "i4"), *_COSTS])
# An arc to read next, and how much had been read and tried before it.
_BRANCH = np.dtype(
    [(name, "i4") for name in ("arc", "state", "ids", "words", "phones", "had_word")]
    + [("graph", "f8"), ("acoustic", "f8")],
    align=True,
)


class Lexicon(NamedTuple):
    """Pronunciations as arrays, for the kernels. Word 0 is the optional silence."""

    variant_offsets: Int64  # (words + 1,)
    phone_offsets: Int64  # (variants + 1,)
    phones: Int32
    phone_of_id: Int32
    trailing_loop: Int32  # by id: -1, or if it ends a phone, the self-loop that may follow it


class Arcs(NamedTuple):
    """A lattice as arrays, for the kernels."""

    offsets: Int64
    target: Int32
    word: Int32
    costs: Float32  # (arcs, 2) graph and acoustic
    id_offsets: Int64
    ids: Int32
    final_costs: Float32  # (states, 2)


class Cuts(NamedTuple):
    """The word-aligned lattice while it is built, with working space."""

    states: np.ndarray  # spans of `pool`: ids, then words. Their costs are the final ones
    arcs: np.ndarray  # spans of `pool`
    pool: Int32
    table: Int64
    branches: np.ndarray
    ids: Int32  # what has been read beyond the boundary
    words: Int32
    ends: Int32  # where each phone of `ids` ends


def make_cuts(lattice: Lattice, growth: int) -> Cuts:
    room, frames = growth * (lattice.num_arcs + 64), lattice.num_frames + 1
    return Cuts(
        np.empty(room, _STATE),
        np.empty(room, _ARC),
        np.empty(4 * growth * (len(lattice.transition_ids) + frames) + room, np.int32),
        new_table(room),
        np.empty(lattice.num_arcs + lattice.num_states + 1, _BRANCH),
        np.empty(frames, np.int32),
        np.empty(lattice.num_states, np.int32),
        np.empty(frames, np.int32),
    )


@kernel
def cut_at_words(
    lattice: Arcs, lexicon: Lexicon, silent_words: bool, allow_partial: bool, cuts: Cuts
) -> tuple[int, int]:
    """Returns the counts of states and arcs, or -1 for lack of room. Wrong guesses are dead ends.

    `silent_words` says that a word of this lattice may begin with the optional silence.
    """
    ids, words, branches = cuts.ids, cuts.words, cuts.branches
    start = cuts.states[0]
    start.first = start.length = start.words = start.original = 0
    counts = np.zeros(3, np.int64)  # of states, arcs and the pool
    counts[0], source, patience = 1, 0, 16 * len(cuts.arcs)
    while source < counts[0]:
        boundary, branch = cuts.states[source], branches[0]
        boundary.graph = boundary.acoustic = np.inf
        _copy(cuts.pool[boundary.first :], ids[: boundary.length])
        _copy(cuts.pool[boundary.first + boundary.length :], words[: boundary.words])
        branch.arc, branch.state, branch.phones, branch.had_word = -1, boundary.original, 0, 0
        branch.ids, branch.words, branch.graph, branch.acoustic = (
            boundary.length,
            boundary.words,
            0,
            0,
        )
        depth = 1
        while depth:
            depth, patience = depth - 1, patience - 1
            here = branches[depth]
            if here.arc >= 0:
                _read_arc(lattice, here, ids, words)
            if here.state == _END and here.ids == 0 and here.words == 0:
                if here.graph + here.acoustic < boundary.graph + boundary.acoustic:
                    boundary.graph, boundary.acoustic = here.graph, here.acoustic
                continue
            phones = _find_phones(lexicon, cuts, here)
            goes_on = _try_words(lexicon, cuts, counts, source, here, phones, allow_partial)
            is_silent = here.ids > 0 and lexicon.phone_of_id[ids[0]] == lexicon.phones[0]
            goes_on |= here.words == 0 and (silent_words or not is_silent)
            if patience < 0 or counts[1] == len(cuts.arcs):
                return -1, -1
            if goes_on and here.state != _END:
                here.phones = phones
                depth = _branch_out(lattice, branches, depth)
        source += 1
    return counts[0], counts[1]


@subkernel
def _copy(source: Int32, target: Int32) -> None:
    """Slice assignment would take seconds longer to compile."""
    for index in range(min(len(source), len(target))):
        target[index] = source[index]


@subkernel
def _read_arc(lattice: Arcs, branch: np.record, ids: Int32, words: Int32) -> None:
    first = lattice.id_offsets[branch.arc]
    frames = lattice.id_offsets[branch.arc + 1] - first
    _copy(lattice.ids[first : first + frames], ids[branch.ids :])
    branch.ids += frames
    if lattice.word[branch.arc]:
        words[branch.words] = lattice.word[branch.arc]
        branch.words += 1


@subkernel
def _branch_out(lattice: Arcs, branches: np.ndarray, depth: int) -> int:
    """Replace the branch at `depth` by one for each way on from its state."""
    old = branches[depth]
    state, ids, words, phones = old.state, old.ids, old.words, old.phones
    graph, acoustic = old.graph, old.acoustic
    first = lattice.offsets[state]
    for arc in range(lattice.offsets[state + 1] - 1, first - 2, -1):
        costs = lattice.costs[arc] if arc >= first else lattice.final_costs[state]
        if costs[0] < np.inf:
            new = branches[depth]
            new.arc, new.state = (
                (arc, lattice.target[arc]) if arc >= first else (-1, np.int32(_END))
            )
            new.ids, new.words, new.phones, new.had_word = ids, words, phones, words > 0
            new.graph, new.acoustic = graph + costs[0], acoustic + costs[1]
            depth += 1
    return depth


@subkernel
def _find_phones(lexicon: Lexicon, cuts: Cuts, here: np.record) -> int:
    """Count the phones that are known to be over. Self-loops may follow a phone's last arc."""
    ids, length = cuts.ids, here.ids
    count = place = 0
    while place < length:
        loop = lexicon.trailing_loop[np.uint32(ids[np.uint64(place)])]
        place += 1
        if loop >= 0:
            while place < length and ids[np.uint64(place)] == loop:
                place += 1
            if place < length or here.state == _END:
                cuts.ends[count] = place
                count += 1
    return count


@subkernel
def _try_words(
    lexicon: Lexicon,
    cuts: Cuts,
    counts: Int64,
    source: int,
    here: np.record,
    phones: int,
    allow_partial: bool,
) -> bool:
    """Add an arc for silence or the next word, if either is over. Returns whether one may go on."""
    goes_on, arcs_before = False, counts[1]
    for word_count in range(min(here.words, 1) + 1):
        word = cuts.words[0] if word_count else 0
        for variant in range(lexicon.variant_offsets[word], lexicon.variant_offsets[word + 1]):
            size = _fitting_size(lexicon, variant, cuts, here.ids, phones)
            tried = here.phones if here.had_word or not word_count else 0
            if tried < size <= phones:
                _add_arc(cuts, counts, source, here, word_count, int64(cuts.ends[size - 1]))
            goes_on |= size > phones
    is_stuck = allow_partial and here.state == _END and counts[1] == arcs_before
    if is_stuck and (goes_on or here.words == 0):
        _add_arc(cuts, counts, source, here, min(here.words, 1), int64(here.ids))
    return goes_on


@subkernel
def _fitting_size(lexicon: Lexicon, variant: int, cuts: Cuts, length: int, phones: int) -> int:
    """The number of phones of a pronunciation, or 0 if what has been read contradicts it."""
    first = lexicon.phone_offsets[variant]
    size, place = lexicon.phone_offsets[variant + 1] - first, 0
    for index in range(min(size, phones + 1)):
        if place < length and lexicon.phone_of_id[cuts.ids[place]] != lexicon.phones[first + index]:
            return 0
        place = cuts.ends[index] if index < phones else length
    return size


@subkernel
def _add_arc(
    cuts: Cuts, counts: Int64, source: int, here: np.record, word_count: int, frames: int
) -> None:
    """Cut off the first frames, and the first word unless they are silence."""
    if counts[1] + 1 >= len(cuts.arcs) or counts[2] + here.ids + here.words > len(cuts.pool):
        counts[1] = len(cuts.arcs)
        return
    pool, arc = cuts.pool, cuts.arcs[counts[1]]
    arc.first, arc.length, arc.graph, arc.acoustic = counts[2], frames, here.graph, here.acoustic
    arc.source, arc.word = source, cuts.words[0] if word_count else 0
    _copy(cuts.ids[: here.ids], pool[counts[2] :])
    _copy(cuts.words[word_count : here.words], pool[counts[2] + here.ids :])
    counts[1], counts[2] = counts[1] + 1, counts[2] + frames
    rest = here.ids - frames + here.words - word_count
    digest = int64(here.ids - frames)
    for place in range(counts[2], counts[2] + rest):
        digest = digest * 1000003 + pool[np.uint64(place)]
    key = mix(mix(digest, rest), int64(here.state))
    row = find_row(cuts.table, key)
    if cuts.table[row, 1] == 0:
        cuts.table[row, 0], cuts.table[row, 1] = key, counts[0]
        new = cuts.states[counts[0]]
        new.first, new.length, new.words = counts[2], here.ids - frames, here.words - word_count
        new.original = here.state
        counts[0], counts[2] = counts[0] + 1, counts[2] + rest
    arc.target = cuts.table[row, 1]
