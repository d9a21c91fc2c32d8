"""A ready hybrid model hears the speech again, as a second opinion on what Whisper wrote.

Whisper knows the whole language but misspells a sport's terms, and gives few alternatives. The
hybrid knows the terms, and gives lattices. Their errors differ, so the game is followed from both.
"""

import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from jikkyo.base.parallel import map_in_threads
from jikkyo.broadcast.day import Day, graph_for
from jikkyo.broadcast.pretrained.utterances import SpeechClip
from jikkyo.features.speech import SpokenUtterance
from jikkyo.formats.roster import Player, name_terms
from jikkyo.lm.subwords import join_units
from jikkyo.model.folder import Model
from jikkyo.recognition.utterances import SPEAKER
from jikkyo.search.paths import n_best
from jikkyo.sport.cues.units import spelling

log = logging.getLogger(__name__)

_PATHS = 60


class Opinion(NamedTuple):
    """The likeliest texts of a clip, and the nats by which each trails the first."""

    texts: tuple[tuple[str, float], ...]
    start: float  # of the first text's words, in seconds
    end: float


def second_pass(
    model: Model, clips: Iterable[SpeechClip], roster: Sequence[Player], jobs: int
) -> Iterator[Opinion | None]:
    """One for each clip, or None where the hybrid hears no word."""
    log.info("hearing it again with the ready model")
    decoder = model.decoder(*graph_for(model, Day(name_terms(roster))))
    words, shift, weights = decoder.lang.words, decoder.frame_shift, model.manifest.weights

    def hear(clip: SpeechClip) -> Opinion | None:
        frames = np.zeros((int(clip.seconds / shift), 0), np.float32)
        decoded = decoder.decode(SpokenUtterance("", SPEAKER, (), frames, clip.samples))
        if not decoded.is_speech:
            return None
        costs: dict[str, float] = {}
        for path in n_best(decoded.normal, _PATHS, weights.lm_weight, weights.word_penalty):
            text = " ".join(map(spelling, join_units([words[n] for n in path.words])))
            cost = path.graph_cost + path.acoustic_cost / weights.lm_weight
            costs.setdefault(text, cost + weights.word_penalty * len(path.words))
        texts = tuple((text, cost - min(costs.values())) for text, cost in costs.items())
        return Opinion(texts, *decoder.lattices(decoded, clip.start, clip.end).span)

    return map_in_threads(hear, clips, jobs)
