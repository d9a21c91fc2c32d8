"""Tying the states of phones in context with a decision tree (Young, Odell and Woodland, 1994)."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from jikkyo.acoustic.statistics import AlignedSpeech, sum_rows
from jikkyo.acoustic.train.estimation import Moments, pooled, variance_floor
from jikkyo.acoustic.transcripts import distinct_rows
from jikkyo.base.arrays import Bools, Float64, Int32, Int64
from jikkyo.kaldi.lang import Lang, extra_questions
from jikkyo.kaldi.topology import Topology, num_pdf_classes
from jikkyo.kaldi.tree import NO_PDF, PDF_CLASS, Leaf, Node, Split, TableNode, Tree

_CENTRE = 1
_KEYS = (0, _CENTRE, 2, PDF_CLASS)  # the columns of an event
_PRIOR_FRAMES = 2.0  # of all speech in each first Gaussian, which an unseen phone is left with
_MAX_DEPTH = 200


@dataclass(frozen=True, eq=False)
class ContextStats:
    """One Gaussian's statistics for each state in each context, from which a tree is grown."""

    events: Int32  # (events, 4) left, centre and right phone, and pdf class
    moments: Float64  # (events, 1 + 2 dim) frames, Σx and Σx²

    def __add__(self, other: "ContextStats") -> "ContextStats":
        events, rows = distinct_rows(np.concatenate([self.events, other.events]))
        moments = np.concatenate([self.moments, other.moments])
        return ContextStats(events, sum_rows(moments, rows, len(events)))


def context_stats(aligned: AlignedSpeech, context_free: Sequence[int]) -> ContextStats:
    """One Gaussian's statistics for each state of each triphone that was spoken."""
    alignment, transitions = aligned.alignment, aligned.model.transitions
    windows = alignment.windows(transitions)
    windows[np.isin(windows[:, _CENTRE], context_free), ::2] = 0
    classes = transitions.pdf_class[alignment.exits]
    events, rows = distinct_rows(np.column_stack([windows, classes]))
    frames = alignment.frames(aligned.speech.offsets)
    weights, features = aligned.weights[frames, None], aligned.features[frames]
    weighted, groups = weights * features, rows.repeat(alignment.lengths)
    sums = [
        sum_rows(each, groups, len(events)) for each in (weights, weighted, weighted * features)
    ]
    return ContextStats(events, np.hstack(sums))


def monophone_tree(lang: Lang, topology: Topology) -> Tree:
    """A pdf for each pdf class of each phone, whatever its place in the word."""
    numbers = count()
    children: list[Node] = [Leaf(NO_PDF)] * len(lang.phones)
    for phones in lang.phone_sets:
        classes = range(num_pdf_classes(topology[phones[0]]))
        states = TableNode(PDF_CLASS, tuple(Leaf(next(numbers)) for _ in classes))
        for phone in phones:
            children[phone] = states
    return Tree(1, 0, TableNode(0, tuple(children)))


def first_gaussians(tree: Tree, stats: ContextStats) -> Moments:
    """One Gaussian for each leaf."""
    windows = stats.events[:, :3] if tree.context_width == 3 else stats.events[:, 1:2]
    leaves = sum_rows(stats.moments, tree.pdfs(windows, stats.events[:, 3]), tree.num_pdfs)
    leaves += _PRIOR_FRAMES * leaves.sum(axis=0) / leaves[:, 0].sum()
    frames, sums, squares = _unpack(leaves)
    means = sums / frames[:, None]
    floor = variance_floor(frames.sum(), sums, squares)
    variances = np.maximum(squares / frames[:, None] - means**2, floor)
    return Moments(frames, means, variances, np.arange(len(frames), dtype=np.int32))


def build_tree(stats: ContextStats, lang: Lang, leaves: int, least_frames: float) -> Tree:
    """From a root for each phone, make the split that gains most, until there are enough leaves.

    A leaf of n frames with variances σ² has the log-likelihood -n/2 Σ log σ², up to a constant.
    """
    grower = _Grower(stats, lang, least_frames)
    centres = stats.events[:, _CENTRE]
    roots = [grower.add(np.flatnonzero(np.isin(centres, each)), 0) for each in lang.phone_sets]
    for _ in range(leaves - len(roots)):
        if not grower.split_best():
            break
    numbers = count()
    subtrees = [grower.subtree(root, numbers) for root in roots]
    return Tree(3, _CENTRE, _choose_root(lang.phone_sets, subtrees))


def _choose_root(phone_sets: Sequence[Sequence[int]], subtrees: Sequence[Node]) -> Node:
    if len(subtrees) == 1:
        return subtrees[0]
    half = len(subtrees) // 2
    return Split(
        _CENTRE,
        frozenset(phone for phones in phone_sets[:half] for phone in phones),
        _choose_root(phone_sets[:half], subtrees[:half]),
        _choose_root(phone_sets[half:], subtrees[half:]),
    )


def _unpack(moments: Float64) -> tuple[Float64, Float64, Float64]:
    dim = moments.shape[-1] // 2
    return moments[..., 0], moments[..., 1 : 1 + dim], moments[..., 1 + dim :]


def _log_likelihood(moments: Float64) -> Float64:
    """Of each row under its own Gaussian. The features must have unit variance overall."""
    frames = moments[..., 0]
    _, means, squares = _unpack(moments / np.maximum(frames, 1e-10)[..., None])
    variances = np.maximum(squares - means * means, 0.01)
    return -0.5 * frames * np.log(variances).sum(axis=-1)


def phone_questions(events: Int32, moments: Float64, lang: Lang) -> Bools:
    """(questions, phones): every cluster met while merging the most alike phones, bottom up.

    Phones are clustered by how they begin, by their middles and by how they end.
    """
    sets = np.zeros((len(lang.phone_sets), len(lang.phones)), bool)
    for row, phones in zip(sets, lang.phone_sets, strict=True):
        row[list(phones)] = True
    centres, classes = events[:, _CENTRE], events[:, 3]
    last = np.zeros(len(lang.phones), np.int32)
    np.maximum.at(last, centres, classes)
    ids = np.arange(len(lang.phones))
    questions = [*sets, *(np.isin(ids, each) for each in extra_questions(lang))]
    for wanted in (0, last[centres] // 2, last[centres]):
        chosen = classes == wanted
        by_set = sets @ sum_rows(moments[chosen], centres[chosen], len(lang.phones))
        questions += _merges(by_set, sets.copy())
    table = np.array(questions)
    table[:, 0] = table[:, lang.optional_silence]  # an end of the utterance is like a pause
    return np.unique(table, axis=0)


def _merges(moments: Float64, members: Bools) -> Iterator[Bools]:
    own = _log_likelihood(moments)
    loss = np.array(
        [own + own[k] - _log_likelihood(moments + row) for k, row in enumerate(moments)]
    )
    np.fill_diagonal(loss, np.inf)
    for _ in range(len(moments) - 2):
        kept, gone = np.unravel_index(loss.argmin(), loss.shape)
        moments[kept] += moments[gone]
        members[kept] |= members[gone]
        yield members[kept].copy()
        own[kept], own[gone] = _log_likelihood(moments[kept]), np.inf
        loss[kept] = loss[:, kept] = own + own[kept] - _log_likelihood(moments + moments[kept])
        loss[gone] = loss[:, gone] = loss[kept, kept] = np.inf


class _Grower:
    """The nodes of a growing tree, with a queue of the best split of each leaf."""

    def __init__(self, stats: ContextStats, lang: Lang, least_frames: float) -> None:
        frames, sums, squares = _unpack(stats.moments)
        variance = pooled(frames.sum(), sums, squares)[1]
        self._moments = stats.moments / np.concatenate([[1], np.sqrt(variance), variance])
        self._least_frames = least_frames
        about_phones = phone_questions(stats.events, self._moments, lang)
        classes = np.arange(stats.events[:, 3].max() + 1)
        about_classes = np.vstack([classes <= classes[:, None], classes == classes[:, None]])
        tables = [about_classes if key == PDF_CLASS else about_phones for key in _KEYS]
        self._questions = [
            (key, frozenset(np.flatnonzero(row).tolist()))
            for key, table in zip(_KEYS, tables, strict=True)
            for row in table
        ]
        # (events, questions)
        self._answers = np.hstack([t.T[v] for t, v in zip(tables, stats.events.T, strict=True)])
        # Questions that pick the same events have the same sum of marks, and are tried only once.
        self._marks = np.random.default_rng(0).integers(1 << 30, size=len(stats.events))
        self._numbers = count()
        self._queue: list[tuple[float, int, int, int, Int64]] = []
        self._splits: dict[int, tuple[int, int, int]] = {}  # question, yes and no, by node

    def add(self, rows: Int64, depth: int) -> int:
        node, moments, answers = next(self._numbers), self._moments[rows], self._answers[rows]
        whole = moments.sum(axis=0)
        if whole[0] < 2 * self._least_frames or depth >= _MAX_DEPTH:
            return node
        frames, marks = np.array([moments[:, 0], self._marks[rows]]) @ answers
        usable = np.unique(marks, return_index=True)[1]
        usable = usable[np.minimum(frames, whole[0] - frames)[usable] >= self._least_frames]
        if len(usable):
            yes = answers[:, usable].T.astype(np.float64) @ moments
            gains = _log_likelihood(yes) + _log_likelihood(whole - yes) - _log_likelihood(whole)
            heapq.heappush(self._queue, (-gains.max(), node, usable[gains.argmax()], depth, rows))
        return node

    def split_best(self) -> bool:
        if not self._queue:
            return False
        _, node, question, depth, rows = heapq.heappop(self._queue)
        yes = self._answers[rows, question]
        self._splits[node] = (
            question,
            self.add(rows[yes], depth + 1),
            self.add(rows[~yes], depth + 1),
        )
        return True

    def subtree(self, node: int, pdfs: Iterator[int]) -> Node:
        if node not in self._splits:
            return Leaf(next(pdfs))
        question, yes, no = self._splits[node]
        return Split(*self._questions[question], self.subtree(yes, pdfs), self.subtree(no, pdfs))
