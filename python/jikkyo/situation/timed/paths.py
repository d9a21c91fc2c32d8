"""The path through a sweep's nodes that collects the most reward."""

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.kernels import kernel
from jikkyo.situation.timed.sweeps import Network, Sweep

_FLOOR = 1e-9


def best_path(
    network: Network, sweep: Sweep, rewards: Float32, entries: Float32, nat: float
) -> tuple[Int32, Int32]:
    """The node before the first tick and at each, and the edge taken at each tick, or -1.

    A node earns `rewards` (ticks, columns) for both its columns, and `entries` for its first when
    it is entered. Each step also earns `nat` times
    the log of its posterior chance, so that of equally rewarding paths the likeliest is taken.
    """
    alive = sweep.held > 0
    first = np.append(0, np.cumsum(alive))[sweep.first]
    kept = sweep.nodes[alive], sweep.entered[alive], sweep.held[alive]
    return _trace(network, first, *kept, rewards, entries, nat)


@kernel
def _trace(
    network: Network,
    first: Int64,
    nodes: Int32,
    entered: Float32,
    held: Float32,
    rewards: Float32,
    entries: Float32,
    nat: float,
) -> tuple[Int32, Int32]:
    edges, target, _, columns, _ = network
    ticks, size = len(rewards), len(nodes)
    score, back, via = np.full(size, -np.inf), np.zeros(size, np.int64), np.full(size, -1, np.int32)
    score[: first[1]] = nat * np.log(held[: first[1]])
    place = np.full(len(columns), -1)  # where each node last stood in the arrays
    for tick in range(ticks):
        begin, stop = first[tick + 1], first[tick + 2]
        place[nodes[begin:stop]] = np.arange(begin, stop)
        for at in range(first[tick], begin):
            node, here = nodes[at], place[nodes[at]]
            stayed = max(held[here] - entered[here], 0.0) if here >= begin else 0.0
            if here >= begin:
                reached = score[at] + nat * np.log(stayed / held[at] + _FLOOR)
                if reached > score[here]:
                    score[here], back[here], via[here] = reached, at, -1
            arriving = _FLOOR
            for edge in range(edges[node], edges[node + 1]):
                arriving += entered[place[target[edge]]] if place[target[edge]] >= begin else 0.0
            for edge in range(edges[node], edges[node + 1]):
                there = place[target[edge]]
                if there >= begin:
                    chance = max(1 - stayed / held[at], 0.0) * entered[there] / arriving
                    reached = score[at] + nat * np.log(chance + _FLOOR)
                    reached += entries[tick, columns[target[edge], 0]]
                    if reached > score[there]:
                        score[there], back[there], via[there] = reached, at, edge
        for at in range(begin, stop):
            score[at] += rewards[tick, columns[nodes[at], 0]] + rewards[tick, columns[nodes[at], 1]]
    path, taken = np.empty(ticks + 1, np.int32), np.empty(ticks + 1, np.int32)
    at = first[ticks] + np.argmax(score[first[ticks] :])
    for tick in range(ticks, -1, -1):
        path[tick], taken[tick], at = nodes[at], via[at], back[at]
    return path, taken[1:]
