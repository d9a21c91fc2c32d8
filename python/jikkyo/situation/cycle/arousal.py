"""How excited an utterance sounds, as evidence for the events that the rules mark as exciting.

An event's mark m is the highest `excitement` of its cues. Its arousal is either calm or excited,
both Gaussian, and the higher the mark, the likelier and the higher the second:

    P(excited) = sigmoid(CALM + m + m² / 4),    mean = 2.3 + 0.22 m²,    deviation = 0.7 + 0.15 m.

So a goal (m = 4) is all but ruled out by a calm voice, and is the only account of a roar.
"""

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.situation.cycle.labels import Labels
from jikkyo.sport.cues.vocabulary import CueVocabulary

CALM = -2.5  # log odds of excitement where nothing gives a sign of it
_CALM_MEAN, _CALM_DEVIATION = 0.5, 0.8
_HIGHEST_MARK, _RANGE, _MOST_EVIDENCE = 4.0, (0.0, 7.0), 13.0  # the last in nats


class ArousalEvidence:
    def __init__(self, vocabulary: CueVocabulary, labels: Labels) -> None:
        events, self._labels = vocabulary.sport.events, labels
        marks = dict.fromkeys(events, 0.0)
        for cue in vocabulary.cues:
            for name in cue.events:
                marks[name] = max(marks[name], vocabulary.rules[cue.rule].excitement)
        self._marks = np.array([0.0, *marks.values()]).clip(max=_HIGHEST_MARK)
        # An outcome is its finer events in their shares, if it has any and no mark of its own.
        self._shares = np.zeros((len(labels.outcomes), len(events)))
        for row, outcome in zip(self._shares, labels.outcomes, strict=True):
            finer = [name for name in events if labels.outcome_of[name] == outcome != name]
            for name in finer if finer and not marks[outcome] else [outcome]:
                row[labels.events.index(name)] = events[name].share
        self._shares /= self._shares.sum(axis=1, keepdims=True)

    def ratios(self, arousal: float) -> Float64:
        """P(arousal | label) / P(arousal | nothing happened), for each label."""
        marks, arousal = self._marks, float(np.clip(arousal, *_RANGE))
        excited = 1 / (1 + np.exp(-(CALM + marks + marks**2 / 4)))
        densities = excited * _gaussian(arousal, 2.3 + 0.22 * marks**2, 0.7 + 0.15 * marks)
        densities += (1 - excited) * _gaussian(arousal, _CALM_MEAN, _CALM_DEVIATION)
        by_event = np.minimum(densities[1:] / densities[0], np.exp(_MOST_EVIDENCE))
        return np.exp(np.log(self._shares @ by_event) @ self._labels.members)


def _gaussian(value: float, mean: Float64 | float, deviation: Float64 | float) -> Float64:
    return np.exp(-0.5 * ((value - mean) / deviation) ** 2) / deviation
