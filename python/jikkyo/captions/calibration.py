"""Setting the spotter's zero for one model and one recording, with text that was not spoken.

How well true text scores against garbage depends on the model and the voice: garbage made of
monophones fits anything at least as well as a script does, and garbage averaged from triphones fits
worse. So each frame of speech gets a bonus, as large as leaves decoys well below zero.
"""

from collections.abc import Sequence

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.captions.phone_models import PhoneModels
from jikkyo.captions.phrases import Phrase
from jikkyo.captions.recording import Recording
from jikkyo.captions.spotting import PieceSpotter
from jikkyo.text.lexicon import Pronunciation

_DECOYS, _DECOY_PHRASES, _PHRASE_PHONES = 16, 4, 9
_SAMPLES, _SAMPLE_SECONDS = 6, 8.0
_DECOY_SCORE = -18.0  # for the median decoy at its best place
_BONUS_RANGE = (-1.0, 1.2)
_MOST_RAISED = 1.2
_HALVINGS = 6
_ENOUGH_WORDS = 60


class Calibration:
    """Finds the bonus for each frame of speech, by spotting decoy text that was not spoken."""

    def __init__(
        self, phone_models: PhoneModels, pieces: Sequence[Sequence[Phrase]], beam: float
    ) -> None:
        self._decoys, self._beam = PieceSpotter(phone_models, _decoys(pieces)), beam

    def overall(self, recording: Recording) -> float:
        """The bonus for a sample of the whole recording."""
        spans = recording.lively_spans(_SAMPLES, recording.to_frames(_SAMPLE_SECONDS))
        ratios = self._decoys.ratios(np.vstack([recording.features(*span) for span in spans]))
        return self._bisect(ratios, *_BONUS_RANGE, _DECOYS, _HALVINGS)

    def raised(self, ratios: Float32, usual: float) -> float:
        """A quicker estimate for one stretch, and never below the usual bonus."""
        return self._bisect(ratios, usual, usual + _MOST_RAISED, _DECOYS // 3, _HALVINGS // 2)

    def _bisect(self, ratios: Float32, low: float, high: float, decoys: int, steps: int) -> float:
        for _ in range(steps):
            trial = self._decoys.with_bonus((low + high) / 2)
            finds = (trial.spot(n, ratios, 0, self._beam, _DECOY_SCORE) for n in range(decoys))
            too_high = 2 * sum(map(bool, finds)) > decoys
            low, high = (low, trial.bonus) if too_high else (trial.bonus, high)
        return low


def _decoys(pieces: Sequence[Sequence[Phrase]]) -> list[list[Phrase]]:
    """The script's own words in a random order, so that they sound like the language."""
    words = [
        word for piece in pieces for phrase in piece for word in phrase.transcriptions[0] if word
    ]
    if len(set(words)) < _ENOUGH_WORDS:  # these would all be there to find, so cut them up
        words = [word[at : at + 2] for word in words for at in range(0, len(word), 2)]
    rng = np.random.default_rng(0)

    def phrase() -> Phrase:
        chosen: list[Pronunciation] = []
        while sum(map(len, chosen)) < _PHRASE_PHONES:
            chosen.append(words[rng.integers(len(words))][:_PHRASE_PHONES])
        return Phrase("", (tuple(chosen),))

    return [[phrase() for _ in range(_DECOY_PHRASES)] for _ in range(_DECOYS)]
