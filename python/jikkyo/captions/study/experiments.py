"""The three experiments of Maruyama et al. (1998). A pair is sought all through its programme."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from jikkyo.captions.configurations import STATES, Pair, Spotter, basic, parallel, series
from jikkyo.captions.phone_models import PhoneModels
from jikkyo.captions.phrases import Phrase
from jikkyo.captions.settings import StudySettings
from jikkyo.captions.study.detection import Detections, PointOutcome, judge
from jikkyo.captions.study.programmes import (
    Clip,
    TimedPhrase,
    clip_starts,
    samples_of,
    with_restart,
)
from jikkyo.captions.sync import CaptionModel

Comparison = dict[str, Detections]  # by model

_B = STATES.index("B")
_IN_PARALLEL, _IN_SERIES = 5, 4
_UNKNOWN_SHARE = 0.125  # of a pair's phones; the paper has 10 to 15%


@dataclass(frozen=True)
class Point:
    """A synchronisation point, with the phrases on each side of it timed in the programme."""

    clip: int
    phrase: int  # the first after the point, in its clip
    before: Sequence[TimedPhrase]
    after: Sequence[TimedPhrase]

    def pair(self, length: int = 2) -> Pair:
        sides = self.before[-length:], self.after[:length]
        before, after = (tuple(each.phrase.best_only() for each in side) for side in sides)
        return Pair(before, after)

    def times(self, length: int = 2) -> tuple[float | None, ...]:
        """Of `STATES`."""
        return self.before[-length].start, self.after[0].start, self.after[length - 1].end


def points_of(clips: Sequence[Clip]) -> list[Point]:
    """The start of each sentence, and the middle of each that has four phrases."""
    timed = [
        (number, place, phrase.later(start))
        for number, (clip, start) in enumerate(zip(clips, clip_starts(clips), strict=True))
        for place, phrase in enumerate(clip.phrases)
    ]
    points = []
    for at in range(2, len(timed) - 1):
        number, place, phrase = timed[at]
        count = len(clips[number].phrases)
        if phrase.start is not None and (place == 0 or (count >= 4 and place == count // 2)):
            around = [each for *_, each in timed[at - 2 : at + 2]]
            points.append(Point(number, place, around[:2], around[2:]))
    return points


def pooled(comparisons: Iterable[Comparison]) -> Comparison:
    """The outcomes of several programmes together, less any model that had no points."""
    outcomes: dict[str, list[PointOutcome]] = {}
    for comparison in comparisons:
        for name, found in comparison.items():
            outcomes.setdefault(name, []).extend(found.outcomes)
    return {name: Detections(found) for name, found in outcomes.items() if found}


class Study:
    """The paper's experiments on one programme, whose frames are scored only once."""

    def __init__(
        self, listener: CaptionModel, clips: Sequence[Clip], settings: StudySettings
    ) -> None:
        self._caption_model, self._clips, self._settings = listener, clips, settings
        recording = listener.recording(samples_of(clips), settings.sync.mean_seconds)
        self._phone_models = listener.phone_models(recording, settings.acoustic_scale)
        self._shift = recording.shift
        self._features = recording.features(0, recording.frames)
        self._scores = self._phone_models.strict_scores(self._features)
        self.points = points_of(clips)

    def scoring_states(self) -> Comparison:
        """Experiment I: one phrase on each side, scored at A, B and C."""
        outcomes: dict[str, list[PointOutcome]] = {state: [] for state in STATES}
        for point in self.points:
            times = [time for time in point.times(1) if time is not None]
            if len(times) == len(STATES):
                (profiles,) = basic(self._phone_models, point.pair(1)).profiles(self._scores)
                for state, profile, time in zip(STATES, profiles, times, strict=True):
                    outcomes[state].append(judge(profile, time, self._shift))
        return {f"state {state}": Detections(found) for state, found in outcomes.items()}

    def several_pairs(self) -> Comparison:
        """Experiment II: pairs alone, in parallel and in series.

        A pair in series is passed exactly once, so against garbage that fits as well as it does, it
        gains by hurrying through wrong speech. The last row has the weaker garbage of `sync`.
        """
        weaker = copy(self)
        weaker._scores = self._phone_models.scores(self._features)
        return {
            "basic": self._alone(self.points, [point.pair() for point in self.points]),
            "parallel": self.together(parallel, _IN_PARALLEL),
            "series": self.together(series, _IN_SERIES),
            "series, mean garbage": weaker.together(series, _IN_SERIES),
        }

    def together(
        self, model: Callable[[PhoneModels, Sequence[Pair]], Spotter], size: int
    ) -> Detections:
        outcomes: dict[int, PointOutcome] = {}
        for group in _groups(self.points, size):
            points = [self.points[number] for number in group]
            spotter = model(self._phone_models, [point.pair() for point in points])
            outcomes.update(zip(group, self._judge(spotter, points), strict=True))
        return Detections([outcomes[number] for number in sorted(outcomes)])

    def misstatements(self) -> Comparison:
        """Experiment III: a false start of the second sequence is spliced in at each point."""
        rng = np.random.default_rng(self._settings.seed)
        chosen = self._sample([p for p in self.points if p.phrase and p.after[0].end is not None])
        clips = list(self._clips)
        for point in chosen:
            clips[point.clip] = with_restart(clips[point.clip], point.phrase, rng.uniform(0.5, 0.9))
        spliced = Study(self._caption_model, clips, self._settings)
        points = [
            p for p in spliced.points if p.phrase and clips[p.clip] is not self._clips[p.clip]
        ]
        pairs = [point.pair() for point in points]
        return {
            "basic": spliced._alone(points, pairs),
            "misstatement": spliced._alone(points, [replace(p, misstatement=True) for p in pairs]),
        }

    def unknown_words(self) -> Comparison:
        """Experiment III: one or two words have no reading. A basic model can only omit them."""
        points = self._sample(self.points)
        pairs = [point.pair() for point in points]
        comparison = {"basic, all words known": self._alone(points, pairs)}
        for count, words in [(1, "1 word"), (2, "2 words")]:
            for name, omit in [(f"basic, {words} omitted", True), (f"unknown, {words}", False)]:
                changed = [_with_unknown(pair, count, omit) for pair in pairs]
                comparison[name] = self._alone(points, changed)
        return comparison

    def wrong_readings(self) -> Comparison:
        """Experiment III: one phrase of the four has MeCab's other readings, which are wrong."""
        points = self._sample([point for point in self.points if _ambiguous(point) is not None])

        def read_as(point: Point, ranks: Sequence[int]) -> Pair:
            phrases, place = [*point.pair().before, *point.pair().after], _ambiguous(point) or 0
            known = [*point.before, *point.after][place].phrase
            phrases[place] = Phrase(known.text, tuple(known.transcriptions[n] for n in ranks))
            return Pair(tuple(phrases[:2]), tuple(phrases[2:]))

        models = {"basic, wrong": [1], "basic, right": [0], "multiple transcriptions": [1, 0, 2]}
        return {
            name: self._alone(points, [read_as(point, ranks) for point in points])
            for name, ranks in models.items()
        }

    def _sample(self, points: Sequence[Point]) -> list[Point]:
        order = np.random.default_rng(self._settings.seed).permutation(len(points))
        return [points[number] for number in sorted(order[: self._settings.points])]

    def _alone(self, points: Sequence[Point], pairs: Sequence[Pair]) -> Detections:
        spotters = (basic(self._phone_models, pair) for pair in pairs)
        return Detections([self._judge(s, [p])[0] for s, p in zip(spotters, points, strict=True)])

    def _judge(self, spotter: Spotter, points: Sequence[Point]) -> list[PointOutcome]:
        profiles = spotter.profiles(self._scores)[:, _B]
        truths = (point.times()[_B] or 0.0 for point in points)
        return [judge(p, truth, self._shift) for p, truth in zip(profiles, truths, strict=True)]


def _groups(points: Sequence[Point], size: int) -> list[list[int]]:
    """Neighbouring points whose pairs do not share a phrase, since a path passes each once."""
    groups: list[list[int]] = []
    for number, point in enumerate(points):
        for group in groups:
            if len(group) < size and not any(p in point.before for p in points[group[-1]].after):
                group.append(number)
                break
        else:
            groups.append([number])
    return groups


def _with_unknown(pair: Pair, count: int, omit: bool) -> Pair:
    """Take away the readings of the words that come nearest to `_UNKNOWN_SHARE` of the phones."""
    phrases = [*pair.before, *pair.after]
    sizes = {
        (number, place): len(word)
        for number, phrase in enumerate(phrases)
        for place, word in enumerate(phrase.transcriptions[0])
    }
    wanted = _UNKNOWN_SHARE * sum(sizes.values())
    hidden = min(
        combinations(sizes, count), key=lambda c: abs(sum(map(sizes.__getitem__, c)) - wanted)
    )

    def changed(numbers: range) -> Iterator[Phrase]:
        for number in numbers:
            words = enumerate(phrases[number].transcriptions[0])
            kept = tuple(() if (number, place) in hidden else word for place, word in words)
            if kept := tuple(filter(None, kept)) if omit else kept:
                yield Phrase(phrases[number].text, (kept,))

    middle = len(pair.before)
    return Pair(tuple(changed(range(middle))), tuple(changed(range(middle, len(phrases)))))


def _ambiguous(point: Point) -> int | None:
    """The place of a phrase that was spoken as we read it, and has two other readings."""
    phrases = enumerate([*point.before, *point.after])
    return next((n for n, p in phrases if p.read_alike and len(p.phrase.transcriptions) > 2), None)
