"""Running the beam search over an utterance of any length, in bounded memory."""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32
from jikkyo.search.beam import LINK, Tokens, link_backward, make_scratch, search_forward
from jikkyo.search.decodable import Decodable, ScoreTable
from jikkyo.search.network import Network
from jikkyo.search.settings import DecodeSettings

BLOCK_FRAMES = 3072  # tokens and scores are held for this many frames at a time
FIRST_ROOM = 1 << 20  # buffers double when they are full


class StateLattice(NamedTuple):
    """A state-level lattice. Links lead to later nodes, and node 0 is the start."""

    links: np.ndarray  # of LINK, latest target first
    times: Int32  # (nodes,) frames before each node
    final: Float32  # graph costs of the last len(final) nodes


class BeamSearch:
    """Holds the buffers that one utterance after another is searched in."""

    def __init__(self, network: Network, num_pdfs: int, settings: DecodeSettings) -> None:
        self._network, self._settings = network, settings
        self._scale = np.float32(settings.acoustic_scale)
        self._scratch = make_scratch(len(network.final), num_pdfs)
        room = 2 * len(network.final) + 4 * FIRST_ROOM
        self._tokens = Tokens(
            np.zeros(BLOCK_FRAMES + 2, np.int64),
            np.zeros(BLOCK_FRAMES + 1, np.float32),
            np.empty(room, np.uint32),
            np.empty(room, np.float32),
        )
        self._links = np.empty(FIRST_ROOM, LINK)
        self._nodes = np.empty((FIRST_ROOM, 2), np.int32)

    def run(self, decodable: Decodable, features: Float32) -> tuple[StateLattice, Float32 | None]:
        """The lattice, and if there was one block only, its log-likelihoods (frames, pdfs)."""
        links, times = [], []
        num_nodes = rows = done = 0
        width = np.float32(self._settings.beam)
        while True:
            table = decodable.table(features[done : done + BLOCK_FRAMES])
            scores = table.values[: min(len(features) - done, BLOCK_FRAMES)]
            rows, width = self._forward(table, len(scores), rows, width)
            is_last = rows <= len(scores) or done + len(scores) == len(features)
            row = slice(*self._tokens.offsets[rows - 1 : rows + 1])
            states, costs = self._tokens.states[row], self._tokens.costs[row]
            final = self._network.final[states]
            if not np.isfinite(final).any():
                final[:] = 0
            slack = costs + final - (costs + final).min() if is_last else np.zeros_like(costs)
            block, nodes = self._backward(scores[: rows - 1], slack, continues=done > 0)
            shared = int(self._tokens.offsets[1]) if done else 0
            num_nodes += len(nodes) - shared
            block["source"] = num_nodes - 1 - block["source"]
            block["target"] = num_nodes - 1 - block["target"]
            links.append(block)
            times.append(done + nodes[shared:, 0])
            if is_last:
                break
            count = len(states)
            self._tokens.states[:count], self._tokens.costs[:count] = states, costs
            self._tokens.offsets[1], rows, done = count, 1, done + len(scores)
        ending = final[nodes[nodes[:, 0] == rows - 1, 1]]
        trellis = StateLattice(np.concatenate(links[::-1]), np.concatenate(times), ending)
        return trellis, None if done else scores

    def _forward(
        self, table: ScoreTable, frames: int, rows: int, width: np.float32
    ) -> tuple[int, np.float32]:
        settings = self._settings
        limits = (np.float32(settings.beam), settings.min_active, settings.max_active)
        while True:
            tokens = self._tokens
            rows, reached = search_forward(
                self._network,
                table,
                frames,
                self._scale,
                *limits,
                tokens,
                self._scratch,
                rows,
                width,
            )
            width = np.float32(reached)
            room = len(tokens.states) - len(self._network.final)
            if rows > frames or tokens.offsets[rows] < room:
                return rows, width
            self._tokens = tokens._replace(states=_grown(tokens.states), costs=_grown(tokens.costs))

    def _backward(
        self, scores: Float32, slack: Float32, *, continues: bool
    ) -> tuple[np.ndarray, Int32]:
        beam = np.float32(self._settings.lattice_beam)
        while True:
            num_nodes, num_links = link_backward(
                self._network,
                scores,
                self._scale,
                beam,
                self._tokens,
                self._scratch,
                slack,
                continues,
                self._links,
                self._nodes,
            )
            if num_nodes >= 0:
                return self._links[:num_links].copy(), self._nodes[:num_nodes][::-1]
            self._links, self._nodes = _grown(self._links), _grown(self._nodes)


def _grown(buffer: np.ndarray) -> np.ndarray:
    larger = np.empty((2 * len(buffer), *buffer.shape[1:]), buffer.dtype)
    larger[: len(buffer)] = buffer
    return larger
