"""A quick Viterbi spotter that says roughly where a piece of the script may have been spoken.

Scores are log-likelihood ratios against the garbage loop. Garbage then scores zero and needs one
state, pieces are searched for independently, and a path can be dropped when it falls below zero
by a beam.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from math import log

import numpy as np

from jikkyo.base.arrays import Float32, Float64, Int32
from jikkyo.base.kernels import kernel
from jikkyo.captions.network import JUNCTION, Builder, StateNetwork
from jikkyo.captions.phone_models import PhoneModels
from jikkyo.captions.phrases import Phrase
from jikkyo.captions.posteriors import frame_log_likelihoods, peaks

_MISSTATEMENT_COST = 6.0
_OMISSION_COST, _OMISSION_COST_A_PHONE = 4.0, 0.5
_OPENING_OMISSION_COST = 16.0  # or a first word with a hesitation after it would be passed over
_GARBAGE_COST, _PAUSE_COST = 0.1, 0.02  # a frame, so that a piece does not stretch over anything
_WORST_FRAME = -3.0  # a cough or a click must not end a path
_LONGEST_STATE = 20  # frames that earn anything: a held note can fit one state for seconds
_PEAK_REACH = 25
_STRIDE = 3  # frames that share one score: features overlap, and these times are rough
_TRIM = 0.4  # of a find's own gain for each frame
_GARBAGE, _PAUSE, _SPOKEN_GARBAGE, _SPEECH, _ZERO = range(5)  # the rows after the sounds' own


@dataclass(frozen=True)
class Hit:
    """A piece of the script between two frames, with its log-likelihood ratio."""

    piece: int
    start: int
    end: int
    score: float


class RatioBuilder(Builder):
    """For networks that read `PieceSpotter.ratios`, in which garbage needs only one state."""

    def unknown_word(self, entry: int) -> int:
        return self._filler(entry, _SPOKEN_GARBAGE, 0.0)

    def misstatement(self, entry: int) -> int:
        return self._filler(entry, _GARBAGE, _MISSTATEMENT_COST)

    def other_sound(self, entry: int) -> int:
        return self._filler(entry, _ZERO, 0.0)

    def tolerant_phrases(
        self, entry: int, phrases: Sequence[Phrase], sides: Sequence[tuple[int, int]]
    ) -> int:
        """Any may be spoken otherwise, and a pause or a misstatement may come between two."""
        end = entry
        for number, (phrase, (before, after)) in enumerate(zip(phrases, sides, strict=True)):
            if number:
                end = self.junction(end, self._filler(end, _PAUSE, log(2)), self.misstatement(end))
            cost = _OMISSION_COST + _OMISSION_COST_A_PHONE * len(phrase.phones)
            cost = cost if number else _OPENING_OMISSION_COST
            otherwise = self._filler(end, _SPOKEN_GARBAGE, cost)
            end = self.junction(self.phrase(end, phrase, before, after), otherwise)
        return end

    def _filler(self, entry: int, kind: int, cost: float) -> int:
        state = self.state(self.phone_models.rows + kind)
        self.arc(entry, state, -cost)
        self.arc(state, state)
        return state


class PieceSpotter:
    """Finds where pieces of a script may have been spoken.

    `bonus` is added to the script's score for each frame of speech.
    """

    def __init__(
        self, phone_models: PhoneModels, pieces: Sequence[Sequence[Phrase]], bonus: float = 0.0
    ) -> None:
        self.phone_models, self._pieces, self.bonus = phone_models, pieces, bonus
        self._networks: dict[int, StateNetwork] = {}
        loop = Builder(phone_models)
        loop.garbage(loop.start)
        self._garbage = loop.finish()

    def with_bonus(self, bonus: float) -> "PieceSpotter":
        """A view that shares the networks."""
        view = copy(self)
        view.bonus = bonus
        return view

    def ratios(self, features: Float32, stride: int = _STRIDE) -> Float32:
        """[rows + 5, frames]: the sounds' rows, those of fillers, the chance of speech, and zeros.

        Of every `stride` frames only the middle one is scored, and it stands for them all.
        """
        phone_models, frames = self.phone_models, len(features)
        middles = np.minimum(np.arange(0, frames, stride) + stride // 2, frames - 1)
        scores = phone_models.scores(features[middles], spare_rows=5)
        scores = np.take(scores, np.arange(frames) // stride, axis=1)
        scores -= frame_log_likelihoods(self._garbage, scores).astype(np.float32)
        silence = list(phone_models.hmms[phone_models.silence].general_rows)
        pause, fillers = np.minimum(scores[silence].max(axis=0), 0), scores[phone_models.rows :]
        fillers[_ZERO] = 0
        fillers[_GARBAGE] = -_GARBAGE_COST
        fillers[_PAUSE] = pause - _PAUSE_COST
        fillers[_SPOKEN_GARBAGE] = -_GARBAGE_COST - np.exp(pause)
        fillers[_SPEECH] = 1 - np.exp(pause)
        return scores

    def speech(self, ratios: Float32) -> Float32:
        """The chance that each frame is not silence."""
        return ratios[self.phone_models.rows + _SPEECH]

    def with_bonus_added(self, ratios: Float32) -> Float32:
        """For searches other than `spot`, which adds it itself. The ratios are changed in place."""
        ratios[: self.phone_models.model.tree.num_pdfs] += self.bonus * self.speech(ratios)
        return ratios

    def spot(
        self,
        piece: int,
        ratios: Float32,
        offset: int,
        beam: float,
        least: float,
        frames: slice = slice(None),
    ) -> list[Hit]:
        """The best places above `least` that do not overlap. The ratios begin at `offset`."""
        first, last, _ = frames.indices(ratios.shape[1])
        exits, starts = _best_exits(
            self._network(piece), ratios, first, last, self.phone_models.rows, self.bonus, beam
        )
        if exits.max(initial=-np.inf) <= least:
            return []
        ends = peaks(np.where(exits > least, exits, -np.inf), _PEAK_REACH)
        finds: list[Hit] = []
        for end in ends[np.argsort(-exits[ends], kind="stable")].tolist():
            find = Hit(
                piece, offset + int(starts[end]), offset + first + end + 1, float(exits[end])
            )
            if all(find.end <= other.start or other.end <= find.start for other in finds):
                finds.append(find)
        return finds

    def trimmed(self, find: Hit, ratios: Float32, offset: int, beam: float) -> Hit:
        """The find without edges that earn far less than the rest of it.

        In a clear voice even wrong text scores above zero, so a piece spreads over the speech
        beside it. Searched again with a part of its own gain taken off, it keeps to itself.
        """
        if find.score < beam:
            return find
        strict = self.with_bonus(self.bonus - _TRIM * find.score / (find.end - find.start))
        span = slice(find.start - offset, find.end - offset)
        again = strict.spot(find.piece, ratios, offset, beam, 0.0, span)
        return replace(again[0], score=find.score) if again else find

    def _network(self, piece: int) -> StateNetwork:
        if piece not in self._networks:
            builder, phrases = RatioBuilder(self.phone_models), self._pieces[piece]
            end = builder.tolerant_phrases(builder.start, phrases, builder.neighbours(phrases))
            self._networks[piece] = builder.finish().reversed(np.array([end]))
        return self._networks[piece]


@kernel
def _best_exits(
    turned: StateNetwork,
    ratios: Float32,
    first: int,
    stop: int,
    first_filler: int,
    bonus: float,
    beam: float,
) -> tuple[Float64, Int32]:
    """For each frame, the best score of a path that ends with it, and where that path began.

    The network is a reversed one, so its arcs are listed by the state that they leave.
    """
    rows, first_arc, targets, weights = turned
    size, frames = len(rows) - 1, max(stop - first, 0)
    score = np.full((2, size + 1), -np.inf)
    began, age = np.zeros((2, size + 1), np.int32), np.zeros((2, size + 1), np.int32)
    exits, starts = np.full(frames, -np.inf), np.zeros(frames, np.int32)
    reach = 0
    for frame in range(first, stop):
        now, then = frame % 2, 1 - frame % 2
        score[now, 0], began[now, 0] = 0.0, frame + 1
        state, last, reach = -1, reach, 0
        while state < min(last, size - 1):
            state += 1
            value = score[now, state]
            if value == -np.inf:
                continue
            score[now, state] = -np.inf
            if rows[state, 0] != JUNCTION:
                gain = max(ratios[rows[state, 0], frame], ratios[rows[state, 1], frame])
                if rows[state, 0] < first_filler:
                    gain += bonus * ratios[first_filler + _SPEECH, frame]
                    if age[now, state] > _LONGEST_STATE:
                        gain = min(gain, -_GARBAGE_COST)
                value += max(gain, _WORST_FRAME)
            for arc in range(first_arc[state], first_arc[state + 1]):
                target, onward = targets[arc], value + weights[arc]
                when = now if rows[target, 0] == JUNCTION else then
                if onward > max(score[when, target], -beam):
                    score[when, target], began[when, target] = onward, began[now, state]
                    age[when, target] = age[now, state] + 1 if target == state else 0
                    last, reach = max(last, target * (when == now)), max(reach, target)
        exits[frame - first], starts[frame - first] = score[now, size], began[now, size]
        score[now, size] = -np.inf
    return exits, starts
