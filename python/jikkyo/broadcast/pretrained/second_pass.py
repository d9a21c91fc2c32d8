"""A ready hybrid model hears the speech again, knowing what Whisper wrote.

Whisper knows the whole language but misspells a sport's terms, and gives few alternatives. The
hybrid knows the terms, and gives lattices. With Whisper's transcript mixed into its language model
as the day's manuscripts, it also has this announcer's words.
"""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from jikkyo.base.parallel import map_in_threads
from jikkyo.broadcast.day import Day, graph_for
from jikkyo.broadcast.pretrained.utterances import SpeechClip
from jikkyo.broadcast.recogniser import whole_words
from jikkyo.broadcast.spool import Spool, SpooledUtterances
from jikkyo.features.speech import SpokenUtterance
from jikkyo.formats.roster import Player, name_terms
from jikkyo.model.folder import Model
from jikkyo.recognition.utterances import SPEAKER
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.passes import Recognised, rescore

log = logging.getLogger(__name__)

_LONG_TERM_WEIGHT = 0.8


def second_pass(
    model: Model,
    clips: Iterable[SpeechClip],
    transcript: Sequence[str],
    roster: Sequence[Player],
    spool: Spool,
    jobs: int,
) -> dict[int, Recognised]:
    """The game as followed from the hybrid's lattices, by the number of each clip with words."""
    assert model.situation
    log.info("hearing it again with the ready model")
    manifest = model.manifest.model_copy(update={"long_term_weight": _LONG_TERM_WEIGHT})
    day = Day(name_terms(roster), transcript)
    decoder = model.decoder(*graph_for(replace(model, manifest=manifest), day))

    def decode(numbered: tuple[int, SpeechClip]) -> UtteranceLattices | None:
        number, clip = numbered
        frames = np.zeros((int(clip.seconds / decoder.frame_shift), 0), np.float32)
        decoded = decoder.decode(SpokenUtterance(str(number), SPEAKER, (), frames, clip.samples))
        return decoder.lattices(decoded, clip.start, clip.end) if decoded.is_speech else None

    utterances = SpooledUtterances(spool)
    for lattices in filter(None, map_in_threads(decode, enumerate(clips), jobs)):
        utterances.add(lattices)
    if not utterances:
        return {}
    words, shift = decoder.lang.words, decoder.frame_shift
    found = rescore(model.situation, utterances, words, shift, roster)
    return {int(each.key): each for each in whole_words(found)}
