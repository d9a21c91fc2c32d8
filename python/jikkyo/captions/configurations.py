"""The paper's six ways to put word-sequence pairs and garbage together.

`parallel` and `series` arrange the pairs, and the basic model is `parallel` with one pair. The
other three are properties of a pair: garbage in its middle for a misstatement, a word without
phones for an unknown word, and phrases with several transcriptions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log

import numpy as np

from jikkyo.base.arrays import Float32, Float64
from jikkyo.captions.network import Builder, StateNetwork
from jikkyo.captions.phone_models import PhoneModels
from jikkyo.captions.phrases import Phrase
from jikkyo.captions.posteriors import log_posteriors

STATES = "ABC"  # the head of the first sequence, the head of the second, and the second's end


@dataclass(frozen=True)
class Pair:
    """The phrases before and after a synchronisation point."""

    before: tuple[Phrase, ...]
    after: tuple[Phrase, ...]
    misstatement: bool = False


@dataclass(frozen=True)
class Spotter:
    """A network that holds word-sequence pairs, and the states at which each is scored."""

    network: StateNetwork
    last: int
    marks: Sequence[tuple[int, int, int]]  # for each pair, its junctions A, B and C

    def profiles(self, scores: Float32) -> Float64:
        """Log posteriors, [pairs, `STATES`, frames + 1]."""
        ends = np.array([0]), np.array([self.last])
        table = log_posteriors(self.network, scores, *ends, np.ravel(self.marks))
        return table.T.reshape(len(self.marks), len(STATES), -1)


def basic(sounds: PhoneModels, pair: Pair) -> Spotter:
    """The paper's basic model: garbage and one pair."""
    return parallel(sounds, [pair])


def parallel(sounds: PhoneModels, pairs: Sequence[Pair]) -> Spotter:
    """The paper's parallel model.

    Garbage, from which any pair may be entered any number of times.
    """
    builder = Builder(sounds)
    garbage = builder.garbage(builder.start)
    marks = [add_pair(builder, builder.join([(garbage, -log(len(pairs)))]), p) for p in pairs]
    for *_, end in marks:
        builder.also_from(end, builder.start)
    return Spotter(builder.finish(), garbage, marks)


def series(sounds: PhoneModels, pairs: Sequence[Pair]) -> Spotter:
    """The paper's series model.

    Each pair once, in the order of the text, with garbage around and between them.
    """
    builder = Builder(sounds)
    marks, end = [], builder.start
    for pair in pairs:
        marks.append(add_pair(builder, builder.junction(end, builder.garbage(end)), pair))
        end = marks[-1][-1]
    last = builder.junction(end, builder.garbage(end))
    return Spotter(builder.finish(), last, marks)


def add_pair(builder: Builder, entry: int, pair: Pair) -> tuple[int, int, int]:
    """Add a pair's phrases after the state `entry`, and return its junctions A, B and C."""
    phrases = (*pair.before, *pair.after)
    end = head = entry
    for n, (phrase, sides) in enumerate(zip(phrases, builder.neighbours(phrases), strict=True)):
        if n == len(pair.before) and pair.misstatement:
            end = builder.join([(end, log(0.5)), (builder.garbage(end), log(0.5))])
        if n:
            end = builder.optional_pause(end)
        if n == len(pair.before):
            head = end
        end = builder.phrase(end, phrase, *sides)
    return entry, head, end
