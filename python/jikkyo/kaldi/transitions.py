"""Kaldi's transition model, which numbers every arc of every tied HMM state."""

import copy
from pathlib import Path

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.kaldi.binary import Reader, Writer
from jikkyo.kaldi.topology import Topology, format_topology, parse_topology
from jikkyo.kaldi.tree import Tree

_MAX_PDFS = 1 << 24


class TransitionModel:
    """Transition ids count from 1, so entry 0 of each array that they index is a filler.

    Row s of `tuples` is a (phone, HMM state, pdf). It owns the ids from `first_id[s]` to
    `first_id[s + 1] - 1`, one for each arc of that state in the topology's order.
    """

    def __init__(self, topology: Topology, tuples: Int32, log_probs: Float32 | None = None) -> None:
        self.topology = topology
        self.tuples = tuples
        states = [topology[phone][state] for phone, state, _ in tuples.tolist()]
        sizes = [len(state.transitions) for state in states]
        arcs = np.array([(-1, 1.0), *(arc for state in states for arc in state.transitions)])
        self.first_id: Int32 = np.cumsum([1, *sizes]).astype(np.int32)
        self.tuple_index: Int32 = np.repeat(np.arange(-1, len(sizes), dtype=np.int32), [1, *sizes])

        def by_id(by_tuple: Int32, filler: int = 0) -> Int32:
            return np.append(by_tuple, filler).astype(np.int32)[self.tuple_index]

        self.phone = by_id(tuples[:, 0])
        self.hmm_state = by_id(tuples[:, 1])
        self.pdf = by_id(tuples[:, 2])
        self.pdf_class = by_id(np.array([state.pdf_class for state in states]))
        self.target: Int32 = arcs[:, 0].astype(np.int32)
        self.is_self_loop = self.target == self.hmm_state
        self.is_final = self.target == by_id(np.array([len(topology[p]) for p in tuples[:, 0]]))
        self.log_probs: Float32 = (
            np.log(arcs[:, 1]).astype(np.float32) if log_probs is None else log_probs
        )
        self.self_loop_id: Int32 = np.zeros(len(tuples), np.int32)  # by tuple; 0 if it has none
        self.self_loop_id[self.tuple_index[self.is_self_loop]] = np.flatnonzero(self.is_self_loop)

    @classmethod
    def from_tree(cls, topology: Topology, tree: Tree) -> "TransitionModel":
        """Every tuple that the tree can give, with the topology's probabilities."""
        tuples = [
            (phone, index, pdf)
            for phone in topology.phones
            for index, state in enumerate(topology[phone])
            for pdf in sorted(tree.possible_pdfs(phone, state.pdf_class))
        ]
        return cls(topology, np.array(tuples, np.int32))

    @property
    def num_ids(self) -> int:
        return len(self.pdf) - 1

    @property
    def num_pdfs(self) -> int:
        return int(self.pdf.max()) + 1

    @property
    def max_states(self) -> int:
        """The number of states in the longest HMM."""
        return int(self.hmm_state.max()) + 1

    def with_log_probs(self, log_probs: Float32) -> "TransitionModel":
        changed = copy.copy(self)
        changed.log_probs = log_probs
        return changed

    def find_tuples(self, phones: Int32, hmm_states: Int32, pdfs: Int32) -> Int32:
        """The row in `tuples` of each (phone, HMM state, pdf), or -1 if there is none."""
        keys, wanted = _sort_keys(*self.tuples.T), _sort_keys(phones, hmm_states, pdfs)
        rows = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[rows] == wanted, rows, -1).astype(np.int32)

    def with_skips_scaled(self, scale: float) -> "TransitionModel":
        """With the choice among a state's exits scaled, in HMMs that never lead back.

        Silence leads back, and is left alone. The probabilities no longer sum to one.
        """
        goes_back = np.isin(self.phone, self.phone[self.target < self.hmm_state])
        leave = self._log_leaving()
        scaled = (leave + scale * (self.log_probs - leave)).astype(np.float32)
        is_choice = np.bincount(self.tuple_index[1:], ~self.is_self_loop[1:])[self.tuple_index] > 1
        is_skip = is_choice & ~(goes_back | self.is_self_loop)
        return self.with_log_probs(np.where(is_skip, scaled, self.log_probs))

    def scaled_log_probs(
        self, transition_scale: float = 1.0, self_loop_scale: float = 0.1
    ) -> Float32:
        """Log probabilities by id, weighted as in Kaldi's graphs.

        The choice to stay or to leave is scaled by `self_loop_scale`, and the choice among the
        ways of leaving by `transition_scale`.
        """
        leave = self._log_leaving()
        forward = self_loop_scale * leave + transition_scale * (self.log_probs - leave)
        scaled = np.where(self.is_self_loop, self_loop_scale * self.log_probs, forward)
        scaled[0] = 0.0
        return scaled.astype(np.float32)

    def _log_leaving(self) -> Float32:
        """By id, the log probability that its state is left by any exit."""
        stay = np.where(self.self_loop_id > 0, np.exp(self.log_probs[self.self_loop_id]), 0.0)
        return np.log(np.maximum(1.0 - stay, 1e-10))[self.tuple_index]

    def is_reordered(self, transition_ids: Int32) -> bool:
        """Whether an alignment has a state's self-loops after the arc that leaves it."""
        is_loop = self.is_self_loop[transition_ids]
        tuples = self.tuple_index[transition_ids]
        changes = np.flatnonzero(tuples[1:] != tuples[:-1])
        return bool(is_loop[changes].any() or is_loop[-1:].any())

    def phone_starts(self, transition_ids: Int32) -> Int64:
        """The first frame of each phone of an alignment, whether or not it is reordered."""
        visits = np.arange(len(transition_ids))
        if self.is_reordered(transition_ids):
            visits = visits[~self.is_self_loop[transition_ids]]
        follows_exit = np.append(True, self.is_final[transition_ids[visits]])[:-1]
        return visits[follows_exit]


def _sort_keys(phones: Int32, hmm_states: Int32, pdfs: Int32) -> Int64:
    states = np.asarray(phones, np.int64) << 20 | np.asarray(hmm_states, np.int64)
    return states * _MAX_PDFS + pdfs


def read_transitions(path: Path) -> TransitionModel:
    """The transition model with which a model file of any kind begins."""
    return parse_transitions(Reader.open(path, "model"))


def write_transitions(transitions: TransitionModel, path: Path) -> None:
    """A file with the transition model alone, as `latgen-faster-mapped` takes."""
    writer = Writer(True)
    format_transitions(transitions, writer)
    writer.save(path)


def parse_transitions(reader: Reader) -> TransitionModel:
    reader.expect("<TransitionModel>")
    topology = parse_topology(reader)
    reader.expect("<Triples>")
    tuples = reader.integer_rows(reader.count(), 3)
    reader.expect("</Triples>", "<LogProbs>")
    log_probs = reader.vector()
    reader.expect("</LogProbs>", "</TransitionModel>")
    for phone, state, pdf in tuples.tolist():
        if not (0 <= state < len(topology.hmms.get(phone, ())) and 0 <= pdf < _MAX_PDFS):
            raise reader.damaged(f"phone {phone} cannot have state {state} with pdf {pdf}")
    if not len(tuples) or (np.diff(_sort_keys(*tuples.T)) <= 0).any():
        raise reader.damaged("the transition states are missing or out of order")
    transitions = TransitionModel(topology, tuples, log_probs)
    if len(log_probs) != len(transitions.pdf):
        raise reader.damaged(f"{len(log_probs) - 1} probabilities for {transitions.num_ids} arcs")
    if not (np.isfinite(log_probs) & (log_probs <= 0)).all():
        raise reader.damaged("a transition probability is not between 0 and 1")
    return transitions


def format_transitions(transitions: TransitionModel, writer: Writer) -> None:
    writer.line("<TransitionModel>")
    format_topology(transitions.topology, writer)
    writer.token("<Triples>")
    for row in [[len(transitions.tuples)], *transitions.tuples.tolist()]:
        writer.integer(*row)
        writer.newline()
    writer.line("</Triples>")
    writer.line("<LogProbs>")
    writer.vector(transitions.log_probs)
    writer.line("</LogProbs>")
    writer.line("</TransitionModel>")
