"""First alignments for a new model: guessed from loudness, or carried over from another model."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jikkyo.acoustic.aligner import LeftOut, unusable
from jikkyo.acoustic.alignment import Alignment, arc_ids, phone_windows, tied_states
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.arrays import Float32, Int32
from jikkyo.kaldi.ragged import offsets_of
from jikkyo.kaldi.topology import Hmm, Topology
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree

_LOUD = 0.4  # of the way from an utterance's quiet frames to its loud ones

# Phones, and the lengths of the stretches of time among which their states are to be spread evenly.
_Piece = tuple[Sequence[int], Sequence[int]]


@dataclass(frozen=True)
class Units:
    """The HMM states of a new model, into which an alignment is to be converted."""

    tree: Tree
    transitions: TransitionModel


def retie(alignment: Alignment, old: TransitionModel, new: Units) -> Alignment:
    """The same path, in the transition ids of another tree."""
    states = old.hmm_state[alignment.exits]
    tuples = tied_states(new.tree, new.transitions, alignment.windows(old), states)
    exits = arc_ids(new.transitions, tuples, old.target[alignment.exits])
    return Alignment(exits, alignment.lengths, alignment.offsets)


def flat_start(speech: Speech, vocabulary: Vocabulary, new: Units) -> tuple[Alignment, LeftOut]:
    """Guess a first alignment when there is no model yet.

    Silence for the quiet ends of each utterance, and equal shares of the rest for its states.
    """
    left_out = unusable(speech, vocabulary, new.transitions.topology)
    utterances: list[list[_Piece]] = []
    for name, words, span in zip(speech.ids, speech.transcripts, speech.spans(), strict=True):
        if name in left_out:
            utterances.append([])
            continue
        phones = [phone for word in words for phone in vocabulary.variants[word][0]]
        before, during, after = _divide_by_loudness(speech.cepstra[span, 0])
        pieces = ([vocabulary.silence], before), (phones, during), ([vocabulary.silence], after)
        utterances.append([(chain, [frames]) for chain, frames in pieces if frames])
    return _spread(utterances, new), left_out


def _divide_by_loudness(energy: Float32) -> tuple[int, int, int]:
    quiet, loud = np.quantile(energy, [0.05, 0.95])
    spoken = np.flatnonzero(energy >= quiet + _LOUD * (loud - quiet))
    return spoken[0], spoken[-1] + 1 - spoken[0], len(energy) - 1 - spoken[-1]


def respell(
    alignment: Alignment,
    old: TransitionModel,
    transcripts: Sequence[Sequence[str]],
    vocabularies: tuple[Vocabulary, Vocabulary],
    new: Units,
) -> Alignment:
    """Convert an alignment to a model with other units.

    Keep the time of each word, and the pace within it, for other phones or other HMMs.
    """
    before, after = vocabularies
    utterances = []
    for words, (exits, lengths) in zip(transcripts, alignment.utterances(), strict=True):
        ends = np.flatnonzero(old.is_final[exits])
        first_visit = [0, *(ends + 1).tolist()]
        pieces: list[_Piece] = []
        for first, last, word, variant in divide_into_words(
            old.phone[exits[ends]].tolist(), words, before
        ):
            choices = ((after.silence,),) if word is None else after.variants[word]
            stretches = lengths[first_visit[first] : first_visit[last]].tolist()
            pieces.append((choices[min(variant, len(choices) - 1)], stretches))
        utterances.append(pieces)
    return _spread(utterances, new)


def divide_into_words(
    phones: list[int], words: Sequence[str], vocabulary: Vocabulary
) -> list[tuple[int, int, str | None, int]]:
    """Divide phones into words and silences: (first phone, end, word or None, variant)."""
    came_from: dict[tuple[int, int], tuple[tuple[int, int], str | None, int]] = {}
    pending = [(0, 0)]  # phones and words consumed
    while pending:
        place = position, index = pending.pop()
        steps: list[tuple[Sequence[int], str | None, int]] = [([vocabulary.silence], None, 0)]
        for word in words[index : index + 1]:
            steps += [(chain, word, k) for k, chain in enumerate(vocabulary.variants[word])]
        for chain, spoken, variant in steps:
            reached = (position + len(chain), index + (spoken is not None))
            if reached not in came_from and phones[position : reached[0]] == list(chain):
                came_from[reached] = (place, spoken, variant)
                pending.append(reached)
    place, parts = (len(phones), len(words)), []
    while place in came_from:
        previous, spoken, variant = came_from[place]
        parts.append((previous[0], place[0], spoken, variant))
        place = previous
    return parts[::-1]


def _spread(utterances: list[list[_Piece]], new: Units) -> Alignment:
    routes = _routes(new.transitions.topology)
    phones: list[int] = []
    steps: list[tuple[int, int, int]] = []  # the phone's place in `phones`, state, next state
    stretches: list[int] = []
    ends = []  # of each visit, counted in stretches
    first_phones, first_visits = [0], [0]
    for pieces in utterances:
        for chain, lengths in pieces:
            route = [(len(phones) + k, *arc) for k, p in enumerate(chain) for arc in routes[p]]
            ends += [
                len(stretches) + len(lengths) * (k + 1) / len(route) for k in range(len(route))
            ]
            phones += chain
            steps += route
            stretches += lengths
        first_phones.append(len(phones))
        first_visits.append(len(steps))
    place, states, targets = np.array(steps, np.int32).reshape(-1, 3).T
    windows = phone_windows(np.array(phones, np.int32), np.diff(first_phones))[place]
    tuples = tied_states(new.tree, new.transitions, windows, states)
    frames = np.interp([0, *ends], np.arange(len(stretches) + 1), offsets_of(stretches))
    visit_lengths: Int32 = np.diff(frames.round()).astype(np.int32)
    exits = arc_ids(new.transitions, tuples, targets)
    return Alignment(exits, visit_lengths, np.array(first_visits))


def _routes(topology: Topology) -> dict[int, list[tuple[int, int]]]:
    return {phone: list(pairwise(_longest_route(hmm))) for phone, hmm in topology.hmms.items()}


def _longest_route(hmm: Hmm) -> list[int]:
    route = [0]
    while (state := route[-1]) < len(hmm):
        route.append(min(target for target, _ in hmm[state].transitions if target > state))
    return route
