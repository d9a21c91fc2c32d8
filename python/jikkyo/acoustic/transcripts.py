"""The ways in which a transcript can be spoken, as a graph of phones in context."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.ragged import offsets_of, row_indices

Variants = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Vocabulary:
    """The part of a Lang that some transcripts need, small enough to send with every task."""

    variants: Mapping[str, Variants]
    unknown: frozenset[str]  # these are spoken as the out-of-vocabulary word
    silence: int
    silence_probability: float
    unspoken: frozenset[str] = frozenset()  # these are made of silence alone

    @classmethod
    def of(cls, lang: Lang, words: Iterable[str]) -> "Vocabulary":
        known = {word: lang.pronunciations.get(lang.word_ids.get(word, 0)) for word in words}
        fallback = lang.pronunciations.get(lang.oov, ((lang.optional_silence,),))
        spelt = {word: variants or fallback for word, variants in known.items()}
        silent = frozenset(lang.silence_phones)
        return cls(
            spelt,
            frozenset(word for word, variants in known.items() if not variants),
            lang.optional_silence,
            lang.silence_probability,
            frozenset(word for word in spelt if any(map(silent.issuperset, spelt[word]))),
        )


@dataclass(frozen=True, eq=False)
class TranscriptGraphs:
    """Each unit is a phone between two neighbours. Utterance u owns the units from `offsets[u]`.

    A unit is followed by one of a range of later units. An empty range ends the utterance.
    """

    windows: Int32  # (distinct, 3) left, centre and right phone; 0 is an end of the utterance
    window: Int32  # (units,) a row of `windows`
    successors: Int32  # (units, 2) the range, counted from the utterance's first unit
    entry: Float32  # (units,) the log probability of starting here, or -inf
    leaving: Float32  # (units,) the log probability of the right neighbour
    offsets: Int64


def transcript_graphs(
    transcripts: Sequence[Sequence[str]], vocabulary: Vocabulary
) -> TranscriptGraphs:
    """Allow every pronunciation, and silence at the start and after each word.

    The units are the pairs of an edge into a phone and an edge out of it.
    """
    phones: list[int] = []
    edges: list[tuple[int, int, float]] = []
    first_nodes = [0]
    for words in transcripts:
        _add_transcript(words, vocabulary, phones, edges)
        first_nodes.append(len(phones))
    table = np.array(edges).reshape(-1, 3)
    table = table[np.argsort(table[:, 0], kind="stable")]
    source, target = table[:, :2].T.astype(np.int64)
    phone, log_prob = np.array(phones, np.int64), table[:, 2].astype(np.float32)

    first_edge = np.searchsorted(source, np.arange(len(phones) + 1))
    fan_out = np.diff(first_edge)[target]
    into, out = np.repeat(np.arange(len(table)), fan_out), row_indices(first_edge[target], fan_out)
    first_unit = offsets_of(fan_out)
    offsets = first_unit[first_edge[first_nodes]]
    successors = (
        first_unit[np.column_stack([out, out + 1])] - offsets[:-1].repeat(np.diff(offsets))[:, None]
    )
    left, centre, right = phone[source[into]], phone[target[into]], phone[target[out]]
    windows, window = distinct_rows(np.column_stack([left, centre, right]))
    entry = np.where(left == 0, log_prob[into], np.float32(-np.inf))
    return TranscriptGraphs(
        windows, window, successors.astype(np.int32), entry, log_prob[out], offsets
    )


def distinct_rows(rows: Int32 | Int64) -> tuple[Int32, Int32]:
    """The sorted distinct rows of a few small numbers each, and where each row is among them."""
    shape = rows.max(axis=0, initial=0) + 1
    keys, inverse = np.unique(np.ravel_multi_index(tuple(rows.T), shape), return_inverse=True)
    return np.column_stack(np.unravel_index(keys, shape)).astype(np.int32), inverse.astype(np.int32)


def _add_transcript(
    words: Sequence[str],
    vocabulary: Vocabulary,
    phones: list[int],
    edges: list[tuple[int, int, float]],
) -> None:
    pause = vocabulary.silence_probability

    def add(chain: Sequence[int], after: list[tuple[int, float]]) -> int:
        first = len(phones)
        phones.extend(chain)
        edges.extend((node, first, log_prob) for node, log_prob in after)
        edges.extend((a, b, 0.0) for a, b in pairwise(range(first, len(phones))))
        return len(phones) - 1

    def maybe_silence(nodes: list[int]) -> list[tuple[int, float]]:
        ends = [(node, math.log1p(-pause)) for node in nodes]
        if pause > 0:
            ends.append((add([vocabulary.silence], [(n, math.log(pause)) for n in nodes]), 0.0))
        return ends

    ends = maybe_silence([add([0], [])])
    for word in words:
        ends = maybe_silence([add(variant, ends) for variant in vocabulary.variants[word]])
    add([0], ends)
