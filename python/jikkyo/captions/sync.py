"""Timing each line of a script against a recording that departs from it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import ceil
from operator import attrgetter

import numpy as np

from jikkyo.acoustic.system import System
from jikkyo.base.arrays import Float32
from jikkyo.captions.calibration import Calibration
from jikkyo.captions.locating import locate
from jikkyo.captions.phone_models import PhoneModels
from jikkyo.captions.phrases import Phrase, phrases_of
from jikkyo.captions.placing import Span, doubted_by_neighbours, place
from jikkyo.captions.recording import Recording
from jikkyo.captions.retrying import GapSearch
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.spotting import Hit, PieceSpotter
from jikkyo.captions.timing import find_onset, log_odds_of_start
from jikkyo.features.frontend import FrontEnd
from jikkyo.formats.plain_text import fold
from jikkyo.recognition.acoustic_model import AcousticModel
from jikkyo.recognition.gmm import GmmModel
from jikkyo.text.language import Language

MATCHING_SHARE = 0.3  # of the script or of the sound, below which they do not belong together
SURE = 0.8  # the confidence below which a line is flagged

_PIECE_PHONES = 70  # about six seconds
_OPENING_PHRASES = 2
_ADJACENT = 0.8  # seconds between two lines that are each other's context
_LONE_SHARE, _FAIR_SHARE = 1.2, 0.15
_LEAST_SCORE = 0.5  # for each phone
_TELLING_SCORE, _TELLING_RUN = 2.0, 4  # for each phone; pieces in a row
_SHORTEST_PHONE = 0.035  # seconds, on average over a piece
_SCORE_SPREAD = 8.0
_EVEN_ODDS = 18.0  # HMMs are too sure: a start with these log odds is still often wrong
_RIVALS_WITHIN, _SHARED = 30.0, 0.3  # seconds from a find, and into its neighbours
_UNHEARD = None, 0.0  # a line with no span, and its confidence
# Captions also name speakers and describe sounds.
_UNSPOKEN = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|【[^【】]*】|《[^《》]*》|^[^\W\d]{1,12}:(?!\d)")


@dataclass(frozen=True)
class CaptionModel:
    """The parts of a trained recipe that caption timing needs."""

    front_end: FrontEnd
    systems: Sequence[AcousticModel | System]  # a recording gets the one that suits its voices
    language: Language
    silence_phone: str = "SIL"
    syllabic: bool = False  # the model's units are syllables

    def phone_models(self, recording: Recording, scale: float) -> PhoneModels:
        return PhoneModels(recording.model, scale, self.silence_phone, self.syllabic)

    def recording(self, blocks: Iterable[Float32], mean_seconds: float) -> Recording:
        shift = self.front_end.settings.mfcc.frame_shift
        models = [GmmModel(m, shift) if isinstance(m, System) else m for m in self.systems]
        return Recording(blocks, self.front_end, models, mean_seconds)


@dataclass(frozen=True)
class TimedLine:
    """When one line of the script is shown, in seconds."""

    start: float
    end: float
    confidence: float  # that the line was spoken, and begins within 100 ms of `start`
    found: bool  # false flags it: it may be unspoken, or over a second from `start`


@dataclass(frozen=True)
class Timing:
    """The times of a script's lines, and how well the script matches the recording."""

    lines: Sequence[TimedLine]
    script_share: float  # of the script's phones, those that were found
    sound_share: float  # of the recording, less silence, what they cover

    @property
    def matches(self) -> bool:
        return max(self.script_share, self.sound_share) >= MATCHING_SHARE


def synchronise(
    caption_model: CaptionModel,
    blocks: Iterable[Float32],
    lines: Sequence[str],
    settings: SyncSettings,
    progress: Callable[[float], None] = lambda done: None,
) -> Timing:
    """Time a script's lines against a recording, given as blocks of samples.

    One result for each line, in order. If the script does not match, none counts as found.
    """
    pieces: list[list[Phrase]] = []
    of_line: list[range] = []
    for line in lines:
        parts = _in_pieces(spoken_phrases(line, caption_model.language, settings.readings))
        of_line.append(range(len(pieces), len(pieces) + len(parts)))
        pieces += parts
    recording = caption_model.recording(blocks, settings.mean_seconds)
    found = _FoundPieces(
        recording,
        caption_model.phone_models(recording, settings.acoustic_scale),
        pieces,
        settings,
        progress,
    )
    shares = found.shares()
    matches = max(shares) >= MATCHING_SHARE
    rough = [found.time(own) if matches else _UNHEARD for own in of_line]
    heard, confidences = [span for span, _ in rough], [confidence for _, confidence in rough]
    phones = [sum(found.sizes[piece] for piece in own) for own in of_line]
    for number in doubted_by_neighbours(heard, [each >= SURE for each in confidences], phones):
        confidences[number] = min(confidences[number], 0.5)
    spans = place(heard, phones, recording.frames * recording.shift)
    timed = [TimedLine(*span, c, c >= SURE) for span, c in zip(spans, confidences, strict=True)]
    return Timing(timed, *shares)


class _FoundPieces:
    """The pieces of a script that a recording has, and how far each find can be believed."""

    def __init__(
        self,
        recording: Recording,
        phone_models: PhoneModels,
        pieces: Sequence[Sequence[Phrase]],
        settings: SyncSettings,
        progress: Callable[[float], None],
    ) -> None:
        self._recording, self._pieces = recording, pieces
        self.sizes = [sum(len(phrase.phones) for phrase in piece) for piece in pieces]
        self._spotter = PieceSpotter(phone_models, pieces)
        self.finds: dict[int, Hit] = {}
        self.beliefs: dict[int, float] = {}
        self._bonuses: dict[int, float] = {}  # of the pieces found at a second look
        if not pieces or not recording.frames:
            return
        calibration = Calibration(phone_models, pieces, settings.beam)
        spotter = self._spotter = self._spotter.with_bonus(calibration.overall(recording))
        path = locate(recording, spotter, self.sizes, settings, progress)
        self.finds = {find.piece: find for find in path}
        self.beliefs = _beliefs(path, self.sizes, settings.jump_cost)
        self.beliefs |= {find.piece: 0.0 for find in path if self._is_fragment(find)}
        if max(self.shares()) < MATCHING_SHARE:  # a second look would only add chance finds
            return
        gaps = GapSearch(recording, spotter, self.sizes, settings)
        for find, bonus in gaps.recalibrated(path, calibration):
            belief = _belief(find.score, settings.jump_cost)
            if not self._is_fragment(find) and belief >= min(self.beliefs.get(find.piece, 0), 0.5):
                self._replace(find)
                self.beliefs[find.piece], self._bonuses[find.piece] = belief, bonus
        for find, bonus in gaps.forced(self._believed()):
            if not self._is_fragment(find):
                self._replace(find)
                self.beliefs[find.piece], self._bonuses[find.piece] = 0.0, bonus

    def _believed(self) -> list[Hit]:
        return [find for piece, find in sorted(self.finds.items()) if self.beliefs[piece] >= 0.5]

    @cached_property
    def _anchors(self) -> list[Hit]:
        """The finds that are believed once all searches are over, between the recording's ends."""
        frames = self._recording.frames
        return [Hit(-1, 0, 0, 0.0), *self._believed(), Hit(len(self.sizes), frames, frames, 0.0)]

    def _room(self, find: Hit, start: int) -> tuple[int, int]:
        """The frames in which a piece could have been spoken, if its neighbours are right."""
        anchors, recording, piece = self._anchors, self._recording, attrgetter("piece")
        before = anchors[bisect_left(anchors, find.piece, key=piece) - 1]
        after = anchors[bisect_right(anchors, find.piece, key=piece)]
        reach, shared = recording.to_frames(_RIVALS_WITHIN), recording.to_frames(_SHARED)
        first = max(min(before.end, start, find.start) - shared, start - reach, 0)
        return first, min(max(after.start, find.end) + shared, find.end + reach, recording.frames)

    def shares(self) -> tuple[float, float]:
        """How much of the script, and of the sound, the believed finds account for.

        Another recording's script has chance finds too, but they are weak and in short runs.
        """
        runs = groupby(enumerate(self._believed()), lambda pair: pair[1].piece - pair[0])
        sure = [
            find
            for run in ([find for _, find in pairs] for _, pairs in runs)
            for find in run
            if len(run) >= min(_TELLING_RUN, len(self.sizes))
            or find.score >= _TELLING_SCORE * self.sizes[find.piece]
        ]
        phones, frames = sum(self.sizes[f.piece] for f in sure), sum(f.end - f.start for f in sure)
        sound = max(len(self._recording.lively), frames, 1)
        return phones / max(sum(self.sizes), 1), frames / sound

    def _is_fragment(self, find: Hit) -> bool:
        """Too short to be the whole piece: one common phrase of it matched."""
        seconds = (find.end - find.start) * self._recording.shift
        return seconds < _SHORTEST_PHONE * self.sizes[find.piece]

    def _replace(self, new: Hit) -> None:
        """Also drop the earlier finds that are out of order with it."""
        kept = (f for f in self.finds.values() if (f.piece - new.piece) * (f.start - new.start) > 0)
        self.finds = {find.piece: find for find in (*kept, new)}

    def time(self, own: range) -> tuple[Span | None, float]:
        """A line's span and confidence. A doubtful find places it better than a guess would."""
        finds = [self.finds[piece] for piece in own if piece in self.finds]
        if not finds:
            return _UNHEARD
        first, recording = finds[0], self._recording
        if first.piece == own[0]:
            heard_earlier = self.beliefs.get(first.piece - 1, 0) >= 0.5
            earlier = self.finds.get(first.piece - 1) if heard_earlier else None
            touches = earlier and first.start - earlier.end < recording.to_frames(_ADJACENT)
            pair = self._pieces[first.piece - 1] if touches else [], self._pieces[first.piece]
            free_from = earlier.end if earlier else 0
            spotter = self._spotter.with_bonus(self._bonuses.get(first.piece, self._spotter.bonus))
            onset = find_onset(recording, spotter, *pair, first.start, free_from)
            start, confidence = onset.frame, self.beliefs[first.piece] * onset.certainty
            if confidence:
                room = self._room(first, start)
                odds = log_odds_of_start(recording, spotter, pair[1], start, room)
                confidence *= _belief(odds, _EVEN_ODDS)
        else:  # the opening was not heard, so allow for it at the speed of what was
            pace = (first.end - first.start) / self.sizes[first.piece]
            start = first.start - round(pace * sum(self.sizes[own[0] : first.piece]))
            free_from = max((f.end for f in self.finds.values() if f.piece < own[0]), default=0)
            start, confidence = min(first.start, max(start, free_from)), 0.0
        return (start * recording.shift, finds[-1].end * recording.shift), round(confidence, 3)


def spoken_phrases(line: str, language: Language, readings: int) -> list[Phrase]:
    """The phrases of a line that are likely to be spoken.

    Without speakers' names and text in brackets, unless that is all there is.
    """
    rows = [fold(row) for row in line.split("\n")]
    joint = "" if language.code == "ja" else " "
    for text in (joint.join(_UNSPOKEN.sub("", row) for row in rows), joint.join(rows)):
        phrases = phrases_of(text, language, 1 if language.code == "ja" else readings)
        if any(phrase.phones for phrase in phrases):
            return _with_other_openings(phrases, language, readings)
    return []


def _with_other_openings(phrases: list[Phrase], language: Language, readings: int) -> list[Phrase]:
    """MeCab's N best are slow, and matter at a line's start. Later, garbage covers a misreading."""
    if language.code != "ja":
        return phrases
    opening = "".join(phrase.text for phrase in phrases[:_OPENING_PHRASES])
    others = {each.text: each.transcriptions for each in phrases_of(opening, language, readings)}
    return [
        Phrase(p.text, tuple(dict.fromkeys((*p.transcriptions, *others.get(p.text, ())))))
        for p in phrases
    ]


def _in_pieces(phrases: Sequence[Phrase]) -> list[list[Phrase]]:
    """A long line in even pieces, each short enough for the overlap of two windows."""
    ends = np.cumsum([0, *(len(phrase.phones) for phrase in phrases)])
    count = ceil(ends[-1] / _PIECE_PHONES)
    pieces: list[list[Phrase]] = [[] for _ in range(count)]
    for phrase, middle in zip(phrases, (ends[:-1] + ends[1:]) / 2, strict=True):
        pieces[min(int(count * middle / ends[-1]), count - 1)].append(phrase)
    return [piece for piece in pieces if any(phrase.phones for phrase in piece)]


def _beliefs(path: Sequence[Hit], sizes: Sequence[int], jump_cost: float) -> dict[int, float]:
    """How likely each find is to be real.

    It must beat the cost of a jump, which a sure neighbour pays for it, and earn a fair share of
    what pieces of its length earn in this recording.
    """
    scores = {find.piece: find.score for find in path}
    usual = float(np.median([score / sizes[piece] for piece, score in scores.items()] or [0]))
    beliefs = {}
    for piece, score in scores.items():
        support = np.clip(max(scores.get(piece - 1, 0), scores.get(piece + 1, 0)), 0, jump_cost)
        fair = max(_FAIR_SHARE * usual, _LEAST_SCORE) * sizes[piece]
        needed = max(_LONE_SHARE * (jump_cost - support), fair)
        beliefs[piece] = _belief(score, needed)
    return beliefs


def _belief(score: float, needed: float) -> float:
    return float(0.5 + 0.5 * np.tanh((score - needed) / _SCORE_SPREAD))
