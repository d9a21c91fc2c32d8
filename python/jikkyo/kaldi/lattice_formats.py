"""One lattice as bytes: compact or state-level, binary or text. Damage raises ValueError."""

import re
from dataclasses import replace

import numpy as np

from jikkyo.base.arrays import Int32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.kaldi.fst import format_header, parse_header
from jikkyo.kaldi.lattice import Lattice, empty_lattice, tidy
from jikkyo.kaldi.ragged import offsets_of, row_indices

_COMPACT, _STATE_LEVEL = "compactlattice44", "lattice4"
_INDEX = rb"([0-9]{1,9})"
_WEIGHT = rb"(?:[ \t]+([^,\s]+),([^,\s]+)(?:,([0-9_]*))?)?"
_TEXT_LINE = re.compile(
    rb"[ \t]*%b(?:[ \t]+%b[ \t]+%b(?:[ \t]+%b)?)?%b\s*" % (_INDEX, _INDEX, _INDEX, _INDEX, _WEIGHT)
)
_BAD_IDS = re.compile(rb"__|[0-9]{10}")


def parse_binary(content: bytes, position: int, limit: int) -> tuple[Lattice, int]:
    """The lattice at `position`, which must end by `limit`, and where it does end."""
    header = parse_header(content, position)
    if header.kind != "vector" or header.arc_type not in (_COMPACT, _STATE_LEVEL):
        raise ValueError(f"it is an FST with {header.arc_type!r} arcs, not a lattice")
    size = (limit - header.end) // 4
    if not 0 <= 4 * header.num_states <= size:
        raise ValueError("it is cut short")
    body = np.frombuffer(content, "<i4", size, header.end).copy()
    compact = header.arc_type == _COMPACT
    states, arcs, source, end = _find_records(body, header.num_states, int(compact))
    if end < 0:
        raise ValueError("it is cut short or damaged")
    if header.start == -1:
        return empty_lattice(), header.end + 4 * end
    decode = _decode_compact if compact else _decode_state_level
    return decode(body, states, arcs, source, header.start), header.end + 4 * end


@kernel
def _find_records(body: Int32, num_states: int, compact: int) -> tuple[Int64, Int64, Int32, int]:
    """Where each state and arc begins, each arc's source, and the end (-1 if damaged).

    A state is a weight and a 64-bit count of arcs. An arc is two labels, a weight and a target.
    A weight is two costs and, in a compact lattice, a count of transition ids and those ids.
    """
    states = np.empty(num_states, np.int64)
    arcs = np.empty(len(body) // 5, np.int64)
    source = np.empty(len(arcs), np.int32)
    count = position = 0
    for state in range(num_states):
        states[state] = position
        position = _skip_weight(body, position, compact) + 2
        if position > len(body) or body[position - 1] != 0 or body[position - 2] < 0:
            return states, arcs, source, -1
        for _ in range(body[position - 2]):
            following = _skip_weight(body, position + 2, compact) + 1
            if following > len(body):
                return states, arcs, source, -1
            arcs[count], source[count] = position, state
            count += 1
            position = following
    return states, arcs[:count], source[:count], position


@kernel
def _skip_weight(body: Int32, position: int, compact: int) -> int:
    if not compact:
        return position + 2
    if position + 3 > len(body) or body[position + 2] < 0:
        return len(body)
    return position + 3 + body[position + 2]


def _decode_compact(body: Int32, states: Int64, arcs: Int64, source: Int32, start: int) -> Lattice:
    # A final weight that has frames becomes an arc to one more state.
    costs = body.view(np.float32)
    ending = np.flatnonzero(body[states + 2] > 0).astype(np.int32)
    weights = np.concatenate([arcs + 2, states[ending]])
    frames = body[weights + 2]
    target = body[arcs + 5 + frames[: len(arcs)]]
    if (target >= len(states)).any() or start >= len(states):
        raise ValueError("it refers to a state that does not exist")
    finals = np.zeros((2, len(states) + 1), np.float32)
    finals[:, :-1] = costs[states], costs[states + 1]
    finals[:, ending] = np.inf
    draft = Lattice(
        np.concatenate([source, ending]),
        np.concatenate([target, np.full_like(ending, len(states))]),
        np.concatenate([body[arcs], np.zeros_like(ending)]),
        costs[weights],
        costs[weights + 1],
        offsets_of(frames),
        body[row_indices(weights + 3, frames)],
        *finals,
    )
    return tidy(draft, start)


def _decode_state_level(
    body: Int32, states: Int64, arcs: Int64, source: Int32, start: int
) -> Lattice:
    costs, ids = body.view(np.float32), body[arcs]
    draft = Lattice(
        source,
        body[arcs + 4],
        body[arcs + 1],
        costs[arcs + 2],
        costs[arcs + 3],
        offsets_of(ids != 0),
        ids[ids != 0],
        costs[states],
        costs[states + 1],
    )
    return _join_chains(tidy(draft, start))


def _join_chains(lattice: Lattice) -> Lattice:
    """Make one arc of each unbranched run of arcs that has no word after its first arc."""
    if lattice.num_arcs == 0:
        return lattice
    offsets = lattice.arc_offsets()
    entering = np.bincount(lattice.target, minlength=lattice.num_states)
    inner = (np.diff(offsets) == 1) & (entering == 1) & np.isinf(lattice.final_graph_cost)
    inner[lattice.source[lattice.word != 0]] = False
    following = np.where(inner, offsets[:-1], -1)[lattice.target]
    runs = lattice.take_arcs(_chain_order(np.flatnonzero(~inner[lattice.source]), following))
    first = np.flatnonzero(~inner[runs.source])
    joined = replace(
        runs,
        source=runs.source[first],
        target=runs.target[~inner[runs.target]],
        word=runs.word[first],
        graph_cost=np.add.reduceat(runs.graph_cost, first, dtype=float).astype(np.float32),
        acoustic_cost=np.add.reduceat(runs.acoustic_cost, first, dtype=float).astype(np.float32),
        id_offsets=runs.id_offsets[np.append(first, runs.num_arcs)],
    )
    return tidy(joined)


@kernel
def _chain_order(first_arcs: Int64, following: Int64) -> Int64:
    order = np.empty(len(following), np.int64)
    count = 0
    for arc in first_arcs:
        while arc >= 0:
            order[count] = arc
            count += 1
            arc = following[arc]
    return order


def parse_text(lines: list[bytes]) -> Lattice:
    """A lattice from its lines. The first line's state is the start."""
    if not lines:
        return empty_lattice()
    rows, strings, state_level = [], [], False
    for line in lines:
        fields = _TEXT_LINE.fullmatch(line)
        if fields is None:
            raise ValueError(f"{line[:60].decode(errors='replace')!r} is no arc or final state")
        source, target, label, word, graph, acoustic, ids = fields.groups()
        if word is not None:
            state_level, label, ids = True, word, label.lstrip(b"0")
        rows.append((source, target or b"-1", label or b"0", graph or b"0", acoustic or b"0"))
        strings.append(ids or b"")
    lattice = _from_text_rows(np.array([list(map(float, row)) for row in rows]), strings)
    return _join_chains(lattice) if state_level else lattice


def _from_text_rows(rows: np.ndarray, strings: list[bytes]) -> Lattice:
    """Each final weight is first an arc to state -1, and stays so only if it has frames."""
    joined = b"_".join(filter(None, strings))
    if joined and _BAD_IDS.search(b"_" + joined + b"_"):
        raise ValueError("it has a damaged string of transition ids")
    frames = np.array([string.count(b"_") + bool(string) for string in strings])
    names, states = np.unique(np.append(rows[:, :2].T, -1), return_inverse=True)
    source, target = states[:-1].astype(np.int32).reshape(2, -1)
    with np.errstate(over="ignore"):
        graph, acoustic = rows[:, 3:].T.astype(np.float32)
    is_final = (target == 0) & (frames == 0)
    finals = np.full((2, len(names)), np.inf, np.float32)
    finals[:, 0] = 0
    finals[:, source[is_final]] = graph[is_final], acoustic[is_final]
    ids = np.fromstring(joined, np.int32, sep="_")
    words = rows[:, 2].astype(np.int32)
    draft = Lattice(source, target, words, graph, acoustic, offsets_of(frames), ids, *finals)
    return tidy(draft.take_arcs(np.flatnonzero(~is_final)), int(source[0]))


def format_binary(lattice: Lattice) -> bytes:
    frames, offsets = lattice.arc_frames(), lattice.arc_offsets()
    before = offsets_of(6 + frames)
    states = before[offsets[:-1]] + 5 * np.arange(lattice.num_states)
    arcs = before[:-1] + 5 * (lattice.source + 1)
    body = np.zeros(before[-1] + 5 * lattice.num_states, "<i4")
    costs = body.view("<f4")
    costs[states], costs[states + 1] = lattice.final_graph_cost, lattice.final_acoustic_cost
    body[states + 3] = np.diff(offsets)
    body[arcs] = body[arcs + 1] = lattice.word
    costs[arcs + 2], costs[arcs + 3] = lattice.graph_cost, lattice.acoustic_cost
    body[arcs + 4] = frames
    body[row_indices(arcs + 5, frames)] = lattice.transition_ids
    body[arcs + 5 + frames] = lattice.target
    start = -1 if lattice.is_empty else 0
    return format_header("vector", _COMPACT, start, lattice.num_states, 0) + body.tobytes()


def format_text(lattice: Lattice) -> bytes:
    lines = []
    offsets = lattice.arc_offsets()
    for state in range(lattice.num_states):
        for arc in range(offsets[state], offsets[state + 1]):
            ids = "_".join(map(str, lattice.arc_ids(arc).tolist()))
            weight = f"{lattice.graph_cost[arc]!s},{lattice.acoustic_cost[arc]!s},{ids}"
            lines.append(f"{state}\t{lattice.target[arc]}\t{lattice.word[arc]}\t{weight}\n")
        graph, acoustic = lattice.final_graph_cost[state], lattice.final_acoustic_cost[state]
        if np.isfinite(graph):
            lines.append(f"{state}\t{graph!s},{acoustic!s},\n")
    return ("\n" + "".join(lines) + "\n").encode()
