"""Forward-backward over a semi-Markov graph on a clock.

On entering a node a path draws the number of ticks that it will stay, and counts them down. The
last bin of that countdown may repeat, which gives long stays a geometric tail. Each node has two
columns of `potentials` (ticks, 3, columns), whose product weighs a path for each tick at which it
enters, leaves or holds that node. Only nodes within the beam are visited.
"""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int32, Int64
from jikkyo.base.kernels import subkernel, vector_kernel

ENTER, LEAVE, HOLD = range(3)
TAIL = 0.9  # the chance that the countdown's last bin repeats

_TINY, _NEGLIGIBLE = 1e-30, 1e-7


class Network(NamedTuple):
    first: Int32  # a node's edges are first[node] to first[node + 1]
    target: Int32
    move: Int32  # each edge's index into the weights of moves
    columns: Int32  # (nodes, 2); the first also picks the node's durations
    window: Int32  # (nodes, 2): the node may be entered from this tick, and until that one


class Sweep(NamedTuple):
    """The nodes that were alive at each tick, with the chances of entering and holding them."""

    log_total: float
    first: Int64  # of each tick in the arrays below. The start comes before tick 0
    nodes: Int32
    entered: Float32
    held: Float32


class Counts(NamedTuple):
    """How often each weight is expected to be used."""

    potentials: Float32
    moves: Float64
    durations: Float64


def sweep(
    network: Network,
    potentials: Float32,
    moves: Float64,
    durations: Float64,
    start: Float64,
    end: Float64,
    beams: Float64,
) -> tuple[Sweep, Counts]:
    """`start` and `end` weigh each node. `beams` has the least share that lives at each tick."""
    weights = (network, potentials, moves, durations)
    first, nodes, entering, leaving, scales, total = _forward(*weights, start, end, beams)
    counts = Counts(np.zeros_like(potentials), np.zeros_like(moves), np.zeros_like(durations))
    if total > 0:
        _backward(*weights, end / total, first, nodes, entering, leaving, scales, *counts)
    log_total = float(np.log(scales).sum() + np.log(total)) if total > 0 else -np.inf
    return Sweep(log_total, first, nodes, entering, leaving), counts


@vector_kernel
def _forward(
    network: Network,
    potentials: Float32,
    moves: Float64,
    durations: Float64,
    start: Float64,
    end: Float64,
    beams: Float64,
) -> tuple[Int64, Int32, Float32, Float32, Float64, float]:
    """For each tick's nodes, the mass that came in, and the mass that is due to leave next."""
    ticks, size, bins = len(potentials), len(start), durations.shape[1]
    mass, inflow, sums = np.zeros((size, bins)), np.zeros(size), np.zeros(size)
    alive = np.empty(size, np.int32)
    first, scales = np.zeros(ticks + 2, np.int64), np.ones(ticks + 1)
    nodes = np.empty(2 * size, np.int32)
    entering, leaving = np.zeros(2 * size, np.float32), np.zeros(2 * size, np.float32)
    for node in np.flatnonzero(start):
        mass[node], sums[node] = start[node] / bins, start[node]
        nodes[first[1]], leaving[first[1]] = node, start[node] / bins
        first[1] += 1
    for tick in range(ticks):
        begin, stop, beam = first[tick], first[tick + 1], beams[tick]
        if stop + size > len(nodes):
            nodes = np.concatenate((nodes, nodes))
            entering = np.concatenate((entering, entering))
            leaving = np.concatenate((leaving, leaving))
        now, before = potentials[tick], (nodes[begin:stop], leaving[begin:stop])
        count = _flow(network, now, moves, tick, *before, inflow, sums, alive)
        total = _count_down(
            network.columns, now, durations, alive[:count], inflow, sums, mass, scales[tick], beam
        )
        scales[tick + 1] = total + _TINY
        for index in range(count):
            node = alive[index]
            if sums[node] > beam * total:
                nodes[stop], entering[stop] = node, inflow[node]
                leaving[stop] = mass[node, 0] / scales[tick + 1]
                stop += 1
            else:
                sums[node] = 0
            inflow[node] = 0
        first[tick + 2] = stop
    final = nodes[first[ticks] : first[-1]]
    weights = sums[final] * end[final] / scales[-1]
    leaving[first[ticks] : first[-1]] = weights / (weights.sum() + _TINY)  # already `held`
    used = first[-1]
    return first, nodes[:used], entering[:used], leaving[:used], scales[1:], weights.sum()


@subkernel
def _flow(
    network: Network,
    now: Float32,
    moves: Float64,
    tick: int,
    nodes: Int32,
    leaving: Float32,
    inflow: Float64,
    sums: Float64,
    alive: Int32,
) -> int:
    """Send the mass that is due along the edges. `alive` gets `nodes`, then those newly reached."""
    first, target, move, columns, window = network
    count = len(nodes)
    for index in range(len(nodes)):
        node = alive[index] = nodes[index]
        flow = leaving[index] * now[LEAVE, columns[node, 0]] * now[LEAVE, columns[node, 1]]
        for edge in range(first[node], first[node + 1] if flow > _TINY else 0):
            to = target[edge]
            if window[to, 0] <= tick < window[to, 1]:
                if inflow[to] == 0 and sums[to] == 0:
                    alive[count] = to
                    count += 1
                inflow[to] += flow * moves[move[edge]] + _TINY
    return count


@subkernel
def _count_down(
    columns: Int32,
    now: Float32,
    durations: Float64,
    alive: Int32,
    inflow: Float64,
    sums: Float64,
    mass: Float64,
    scale: float,
    beam: float,
) -> float:
    """Move each node's mass on by a tick, and add what came in. The result is all the mass."""
    last, total = mass.shape[1] - 1, 0.0
    for node in alive:
        a, b = columns[node, 0], columns[node, 1]
        hold = np.float64(now[HOLD, a]) * now[HOLD, b]
        new = inflow[node] * now[ENTER, a] * now[ENTER, b] * hold
        if sums[node] == 0 and new < beam * total:
            continue
        old = hold / scale if sums[node] else 0.0
        tail = mass[node, last] * TAIL
        mass[node, last] -= tail
        summed = 0.0
        for k in range(last):
            mass[node, k] = mass[node, k + 1] * old + new * durations[a, k]
            summed += mass[node, k]
        mass[node, last] = tail * old + new * durations[a, last]
        sums[node] = summed + mass[node, last]
        total += sums[node]
    return total


@vector_kernel
def _backward(
    network: Network,
    potentials: Float32,
    moves: Float64,
    durations: Float64,
    end: Float64,
    first: Int64,
    nodes: Int32,
    entering: Float32,
    leaving: Float32,
    scales: Float64,
    used: Float32,
    moves_used: Float64,
    durations_used: Float64,
) -> None:
    """Fills in the counts, and turns `entering` and `leaving` into `entered` and `held`.

    A node whose chance is negligible is dropped, which most are once the future is known.
    """
    edges, target, move, columns, window = network
    ticks, size, last = len(potentials), len(end), durations.shape[1] - 1
    rest, onward, held = np.zeros((size, last + 1)), np.zeros(size), np.zeros(size)
    holds = np.zeros(size)  # above 0 for the nodes that are kept at this tick
    for at in range(first[ticks], first[ticks + 1]):
        rest[nodes[at]], held[nodes[at]] = end[nodes[at]], leaving[at]
    for tick in range(ticks - 1, -1, -1):
        for at in range(first[tick + 1], first[tick + 2]):
            node = nodes[at]
            if held[node] < _NEGLIGIBLE:
                entering[at] = leaving[at] = held[node] = 0
                continue
            a, b = columns[node, 0], columns[node, 1]
            holds[node] = potentials[tick, HOLD, a] / scales[tick] * potentials[tick, HOLD, b]
            enter = holds[node] * potentials[tick, ENTER, a] * potentials[tick, ENTER, b]
            summed, flow = 0.0, entering[at] * enter
            for k in range(last + 1):
                summed += durations[a, k] * rest[node, k]
                durations_used[a, k] += flow * durations[a, k] * rest[node, k]
            onward[node] = enter * summed * (window[node, 0] <= tick < window[node, 1])
            entering[at], leaving[at] = flow * summed, held[node]
            held[node] -= flow * summed
            for column in (a, b):
                used[tick, ENTER, column] += entering[at]
                used[tick, HOLD, column] += leaving[at]
        for at in range(first[tick], first[tick + 1]):
            node, summed = nodes[at], 0.0
            for edge in range(edges[node], edges[node + 1]):
                summed += moves[move[edge]] * onward[target[edge]]
            if summed == 0 and holds[node] == 0:
                continue
            a, b = columns[node, 0], columns[node, 1]
            leave = np.float64(potentials[tick, LEAVE, a]) * potentials[tick, LEAVE, b]
            flow, hold = leaving[at] * leave, holds[node]
            held[node] += flow * summed
            if held[node] < _NEGLIGIBLE:
                continue
            for edge in range(edges[node], edges[node + 1]):
                moves_used[move[edge]] += flow * moves[move[edge]] * onward[target[edge]]
            for column in (a, b):
                used[tick, LEAVE, column] += flow * summed
            rest[node, last] = hold * (TAIL * rest[node, last] + (1 - TAIL) * rest[node, last - 1])
            for k in range(last - 1, 0, -1):
                rest[node, k] = hold * rest[node, k - 1]
            rest[node, 0] = leave * summed
        for at in range(first[tick + 1], first[tick + 2]):
            holds[nodes[at]] = onward[nodes[at]] = 0
            if held[nodes[at]] < _NEGLIGIBLE:
                held[nodes[at]] = 0
    for at in range(first[1]):
        leaving[at] = held[nodes[at]]
