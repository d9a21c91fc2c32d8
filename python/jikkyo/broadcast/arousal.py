"""How excited each utterance sounds, against the calm speech and crowd of the same recording.

Arousal is a weighted sum of how far five measures have risen. Nothing is trained, and no measure
but a roar can reach `EXCITED_AROUSAL` alone.
"""

import warnings
from collections.abc import Sequence

import numpy as np

from jikkyo.features.prosody import CrowdLevels, Prosody

# Pitch in semitones; then in dB the voice's level and effort, and the crowd during and after it.
_WEIGHTS = np.array([0.2, 0.13, 0.09, 0.1, 0.4])
_LEAST = np.array([-6.0, 0.0, -6.0, -3.0, 0.0])  # a compressor may leave a shout no louder
_MOST = np.array([9.0, 12.0, 15.0, 12.0, 12.0])
_ROAR_FROM, _ROAR_SECONDS = 4.0, 6.0  # dB that a crowd swells by anyway; how long a roar must last
_CALM_RANGE = 2.2
_FEWEST = 5  # utterances that show what is calm

Measures = tuple[float, ...]


def measures(voice: Prosody, crowd: CrowdLevels, start: float, end: float) -> Measures:
    return (*voice, crowd.between(start, end), crowd.between(start, end + _ROAR_SECONDS))


def arousals(utterances: Sequence[Measures]) -> list[float | None]:
    """0 is the calm half of these utterances, 2 is excited, and a goal's roar is 5 or more."""
    if len(utterances) < _FEWEST:
        return [None] * len(utterances)
    table = np.array(utterances)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a column all NaN
        voices = np.nan_to_num(table - np.nanmedian(table, axis=0))[:, :3] @ _WEIGHTS[:3]
        unraised = voices[voices <= np.quantile(voices, 0.1) + _CALM_RANGE]  # most may be excited
        calm = np.nanmedian(table[voices <= np.median(unraised)], axis=0)
    rises = np.nan_to_num(table - calm - (0, 0, 0, 0, _ROAR_FROM))
    return (rises.clip(_LEAST, _MOST) @ _WEIGHTS).round(1).tolist()
