"""The frame at which a found line begins: the posterior at the head of its word sequence."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.captions.phrases import Phrase
from jikkyo.captions.posteriors import log_posteriors
from jikkyo.captions.recording import Recording
from jikkyo.captions.spotting import PieceSpotter, RatioBuilder

TOLERANCE = 0.1  # seconds, the paper's ten frames
FAR = 1.0  # seconds: a cue that may be further off than this is flagged

_BEFORE, _AFTER = 0.9, 0.7  # seconds around the rough start
_LATEST, _LEAST_MASS = 0.45, 0.01
_LONGEST_OPENING, _REAL_PAUSE = 3.0, 0.5
_CONTEXT_PHONES, _SHORT_PHONE = 14, 0.05  # both sequences must be able to fill the span
_STRIDE = 2  # frames that share one score
_RUN_ON_COST = 4.0  # of beginning a line straight after other speech, with no pause


@dataclass(frozen=True)
class Onset:
    """The frame at which a line begins."""

    frame: int
    certainty: float  # the posterior within `TOLERANCE` of it


def find_onset(
    recording: Recording,
    spotter: PieceSpotter,
    before: Sequence[Phrase],
    after: Sequence[Phrase],
    rough_start: int,
    free_from: int,
) -> Onset:
    """A word-sequence pair with all the paper's allowances, around the frames where it may be.

    `free_from` is where the last find ended, and `before` is its text if that is close. The span
    cuts through both sequences, so a path may begin anywhere in the first and end anywhere in the
    second.
    """
    rough = rough_start, max(rough_start, free_from)
    phones = _CONTEXT_PHONES + (rough[1] - rough[0]) // recording.to_frames(_SHORT_PHONE)
    before, after = _leading(before[::-1], phones)[::-1], _leading(after, phones)
    builder = RatioBuilder(spotter.phone_models)
    sides = builder.neighbours([*before, *after])
    garbage = builder.garbage(builder.start)
    ways = [(garbage, -_RUN_ON_COST), (builder.pause(garbage), 0.0), (builder.start, -_RUN_ON_COST)]
    if before:
        end = builder.tolerant_phrases(builder.start, before, sides[: len(before)])
        slip = builder.misstatement(end)
        ways += [(end, 0.0), (builder.pause(builder.junction(end, slip)), 0.0)]
    head = builder.join(ways)
    end = builder.tolerant_phrases(head, after, sides[len(before) :])
    builder.misstatement(builder.junction(end, builder.pause(end)))  # whatever follows

    first = max(0, rough[0] - recording.to_frames(_BEFORE))
    last = min(recording.frames, rough[1] + recording.to_frames(_AFTER))
    scores = spotter.with_bonus_added(spotter.ratios(recording.features(first, last), _STRIDE))
    states = np.arange(len(builder))
    profile = log_posteriors(
        builder.finish(), scores, states[:head], states[head + 1 :], np.array([head])
    )
    posterior, reach = np.exp(profile[:, 0]), recording.to_frames(TOLERANCE)
    # A peak at the very end only says that garbage took the line's head.
    posterior[rough[1] - first + recording.to_frames(_LATEST) :] = 0
    if posterior.sum() < _LEAST_MASS:
        return Onset(_start_of_speech(recording, spotter, rough[0], free_from), 0.0)
    nearby = np.convolve(posterior, np.ones(2 * reach + 1))[reach:-reach]
    low = max(0, int(nearby.argmax()) - reach)
    best = low + int(posterior[low : low + 2 * reach + 1].argmax())
    return Onset(first + best, min(1.0, float(nearby[best])))


def log_odds_of_start(
    recording: Recording,
    spotter: PieceSpotter,
    piece: Sequence[Phrase],
    start: int,
    room: tuple[int, int],
) -> float:
    """The log posterior odds that a piece begins within `FAR` of `start`, and not elsewhere.

    It is taken to be spoken once in the frames of `room`, with any other sound around it. So its
    rivals are a like sound nearby, and the same find with another opening.
    """
    builder = RatioBuilder(spotter.phone_models)

    def beside(entry: int) -> int:
        return builder.join([(entry, -_RUN_ON_COST), (builder.pause(entry), 0.0)])

    before = builder.other_sound(builder.start)
    head = builder.junction(builder.start, beside(before))
    end = builder.tolerant_phrases(head, piece, builder.neighbours(piece))
    ends = np.array([end, builder.other_sound(beside(end))])
    scores = spotter.with_bonus_added(spotter.ratios(recording.features(*room)))
    # With the bonus, any text would earn by stretching over a crowd's steady noise.
    lively = recording.lively[slice(*np.searchsorted(recording.lively, room))] - room[0]
    idle = np.delete(np.arange(scores.shape[1]), lively)
    scores[:, idle] = np.minimum(scores[:, idle], 0)
    profile = log_posteriors(builder.finish(), scores, np.array([0]), ends, np.array([head]))[:, 0]
    near = abs(np.arange(len(profile)) + room[0] - start) <= recording.to_frames(FAR)
    here, elsewhere = (np.logaddexp.reduce(profile[part]) for part in (near, ~near))
    return float(here - elsewhere) if np.isfinite(here) else -np.inf


def _start_of_speech(recording: Recording, spotter: PieceSpotter, frame: int, limit: int) -> int:
    """The opening words were garbled, so go back to the last pause, if there is one near."""
    first = max(limit, frame - recording.to_frames(_LONGEST_OPENING))
    pause = recording.to_frames(_REAL_PAUSE)
    if frame - first <= pause:
        return frame
    spoken = spotter.speech(spotter.ratios(recording.features(first, frame))) > 0.5
    (phone_models,) = np.nonzero(np.append(spoken, True))
    after_pause = phone_models[np.diff(phone_models, prepend=-pause * (first == limit) - 1) > pause]
    return first + int(after_pause[-1]) if len(after_pause) else frame


def _leading(phrases: Sequence[Phrase], phones: int) -> list[Phrase]:
    chosen: list[Phrase] = []
    for phrase in phrases:
        if sum(len(each.phones) for each in chosen) < phones:
            chosen.append(phrase)
    return chosen
