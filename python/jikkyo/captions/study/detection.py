"""The paper's measures: detection within ten frames, false alarms, and timing error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.captions.posteriors import peaks
from jikkyo.captions.timing import TOLERANCE
from jikkyo.scoring.bootstrap import Tally

_PEAK_REACH = 0.3  # seconds; maxima that are closer are one detection


@dataclass(frozen=True)
class PointOutcome:
    """What the score profile of one point showed."""

    score: float  # of the maximum within `TOLERANCE` of the truth; minus infinity if there is none
    error: float  # seconds from the truth to that maximum, or else to the profile's highest
    false_scores: Float64  # of every other maximum
    hours: float


def judge(profile: Float64, truth: float, shift: float) -> PointOutcome:
    """Compare the peaks of a point's score profile with its true time, in seconds."""
    frames = peaks(profile, round(_PEAK_REACH / shift))
    errors, scores = np.abs(frames * shift - truth), profile[frames]
    right = errors <= TOLERANCE + 1e-6
    hours = len(profile) * shift / 3600
    if right.any():
        return PointOutcome(float(scores[right][0]), float(errors[right][0]), scores[~right], hours)
    return PointOutcome(
        -np.inf, float(errors[scores.argmax()]) if len(frames) else np.inf, scores, hours
    )


@dataclass(frozen=True)
class Detections:
    """The outcomes of many points, from which detection and false-alarm rates follow."""

    outcomes: Sequence[PointOutcome]

    def tally(self, threshold: float) -> Tally:
        return Tally.of((n, each.score >= threshold, 1) for n, each in enumerate(self.outcomes))

    def rate(self, threshold: float) -> float:
        """Percent of the points."""
        return self.tally(threshold).value

    def false_alarms(self, threshold: float) -> int:
        return sum(int(np.sum(each.false_scores >= threshold)) for each in self.outcomes)

    @property
    def pair_hours(self) -> float:
        return sum(each.hours for each in self.outcomes)

    def false_alarm_rate(self, threshold: float) -> float:
        """For each pair and hour."""
        return self.false_alarms(threshold) / self.pair_hours

    def threshold_for(self, false_alarm_rate: float) -> float:
        """The lowest threshold that keeps to a rate: a point on the curve, not a setting."""
        ranked = np.sort(np.concatenate([each.false_scores for each in self.outcomes]))[::-1]
        allowed = int(false_alarm_rate * self.pair_hours)
        return float(np.nextafter(ranked[allowed] if allowed < len(ranked) else -np.inf, 0))

    def errors(self) -> Float64:
        """Of the points that have a maximum within `TOLERANCE`, in milliseconds."""
        return 1000 * np.array([each.error for each in self.outcomes if each.score > -np.inf])
