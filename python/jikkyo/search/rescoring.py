"""Second passes over a lattice: another acoustic model, or a longer language model."""

import math
from dataclasses import replace

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.kernels import kernel
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice, empty_lattice, tidy
from jikkyo.kaldi.ragged import row_indices
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.lm import automaton as ngrams
from jikkyo.lm.model import NgramModel
from jikkyo.search.decodable import Decodable
from jikkyo.search.paths import n_best, prune
from jikkyo.search.primitives import find_row, int64, mix, new_table
from jikkyo.search.settings import GraphSettings

MAX_EXPANDED_ARCS = 2_000_000
_FALLBACK_BEAM, _FALLBACK_LM_WEIGHT = 8.0, 12.0


def rescore_acoustics(
    lattice: Lattice, scorer: Decodable, transitions: TransitionModel, features: Float32
) -> Lattice:
    """Give each arc the cost of its own frames under a model that has the same tree."""
    if lattice.num_frames > len(features):
        raise InputError(f"a lattice has {lattice.num_frames} frames, its features {len(features)}")
    pdfs = transitions.pdf[lattice.transition_ids]
    return with_log_likelihoods(lattice, scorer.at(features, frames_of_ids(lattice), pdfs))


def frames_of_ids(lattice: Lattice) -> Int64:
    """The frame that each of `lattice.transition_ids` stands for."""
    return row_indices(lattice.state_times()[lattice.source], lattice.arc_frames())


def with_log_likelihoods(lattice: Lattice, by_id: Float32) -> Lattice:
    """Set acoustic costs from a log-likelihood for each of `lattice.transition_ids`."""
    ends = np.where(np.isfinite(lattice.final_graph_cost), np.float32(0), np.float32(np.inf))
    return replace(lattice, acoustic_cost=-_sum_by_arc(lattice, by_id), final_acoustic_cost=ends)


def _sum_by_arc(lattice: Lattice, by_id: Float32) -> Float32:
    has_frames, sums = lattice.arc_frames() > 0, np.zeros(lattice.num_arcs, np.float32)
    sums[has_frames] = np.add.reduceat(by_id, lattice.id_offsets[:-1][has_frames], dtype=float)
    return sums


class LmRescorer:
    """Gives a word-aligned lattice the graph costs of another language model.

    They are worked out afresh, as -log P(word | history) with exact back-off, plus the costs of
    the word's transitions and of having or not having silence. The first model is not needed.
    """

    def __init__(
        self,
        model: NgramModel,
        lang: Lang,
        transitions: TransitionModel,
        settings: GraphSettings | None = None,
    ) -> None:
        settings = settings or GraphSettings()
        self._ngrams = ngrams.make_scorer(model, lang.words)
        self._transition_costs = -settings.log_probs(transitions)
        self._no_silence = -math.log1p(-lang.silence_probability)
        self._silence = -math.log(lang.silence_probability or 1) - self._no_silence

    def rescore(self, lattice: Lattice) -> Lattice:
        """States split by history. A lattice that would grow too large is pruned first."""
        if lattice.is_empty:
            return lattice
        if lattice.word.max(initial=0) >= len(self._ngrams.word_of_symbol):
            raise InputError("a lattice has words that are not in words.txt")
        room, beam = min(8 * lattice.num_arcs + 1024, MAX_EXPANDED_ARCS), _FALLBACK_BEAM
        while (rescored := self._expanded(lattice, room)) is None:
            if room < MAX_EXPANDED_ARCS or beam < 1e-3:
                room *= 4
            else:
                lattice, beam = prune(lattice, beam, _FALLBACK_LM_WEIGHT), beam * 0.7
        return rescored

    def rescore_n_best(
        self, lattice: Lattice, n: int, lm_weight: float, word_penalty: float = 0.0
    ) -> Lattice:
        """A lattice of the n best word sequences alone, rescored."""
        paths = n_best(lattice, n, lm_weight, word_penalty)
        if not paths:
            return empty_lattice()
        states: dict[tuple[int, int], int] = {}  # the paths share their beginnings
        finals = {}
        for path in paths:
            state = 0
            for arc in path.arcs.tolist():
                state = states.setdefault((state, arc), len(states) + 1)
            finals[state] = lattice.target[path.arcs[-1]] if len(path.arcs) else 0
        source, arcs = np.array(list(states), np.int32).reshape(-1, 2).T
        ends = np.full((2, len(states) + 1), np.inf, np.float32)
        old_ends = np.stack([lattice.final_graph_cost, lattice.final_acoustic_cost])
        ends[:, list(finals)] = old_ends[:, list(finals.values())]
        tree = replace(
            lattice.take_arcs(arcs),
            source=source,
            target=np.arange(1, len(states) + 1, dtype=np.int32),
            final_graph_cost=ends[0],
            final_acoustic_cost=ends[1],
        )
        return self.rescore(tidy(tree))

    def _expanded(self, lattice: Lattice, room: int) -> Lattice | None:
        states, arcs = np.empty((room + 1, 2), np.int32), np.empty((room, 3), np.int32)
        lm_costs = np.empty(room, np.float32)
        shape = (lattice.arc_offsets(), lattice.target, lattice.word)
        num_states, count = _compose(*shape, self._ngrams, new_table(room), states, arcs, lm_costs)
        if count < 0:
            return None
        (old_states, histories), (source, target, old_arcs) = states[:num_states].T, arcs[:count].T
        silence = np.where(lattice.arc_frames() > 0, self._silence, 0)
        costs = _sum_by_arc(lattice, self._transition_costs[lattice.transition_ids])
        costs += np.where(lattice.word != 0, self._no_silence, silence)
        draft = replace(
            lattice.take_arcs(old_arcs),
            source=source,
            target=target,
            graph_cost=costs[old_arcs] + lm_costs[:count],
            final_graph_cost=self._ngrams.final[histories] + np.float32(self._no_silence),
            final_acoustic_cost=lattice.final_acoustic_cost[old_states],
        )
        return tidy(draft)


@kernel
def _compose(
    offsets: Int64,
    target: Int32,
    word: Int32,
    model: ngrams.NgramAutomaton,
    table: Int64,
    states: Int32,
    arcs: Int32,
    costs: Float32,
) -> tuple[int, int]:
    """Fill rows of (old state, history) and of (source, target, old arc). Count them, or -1."""
    states[0, 0], states[0, 1] = 0, model.start
    num_states, num_arcs, source = 1, 0, 0
    while source < num_states:
        for arc in range(offsets[states[source, 0]], offsets[states[source, 0] + 1]):
            if num_arcs == len(arcs):
                return -1, -1
            history, costs[num_arcs] = int64(states[source, 1]), 0
            if word[arc] != 0:
                history, costs[num_arcs] = ngrams.advance(model, history, int64(word[arc]))
            key = mix(int64(target[arc]) << 32, history)
            row = find_row(table, key)
            if table[row, 1] == 0:
                table[row, 0], table[row, 1] = key, num_states
                states[num_states, 0], states[num_states, 1] = target[arc], history
                num_states += 1
            arcs[num_arcs, 0], arcs[num_arcs, 1], arcs[num_arcs, 2] = source, table[row, 1], arc
            num_arcs += 1
        source += 1
    return num_states, num_arcs
