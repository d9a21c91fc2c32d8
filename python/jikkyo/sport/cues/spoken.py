"""The phrases of a sport's cues, indexed by how they sound."""

import math
import re
from collections import defaultdict
from functools import lru_cache

from jikkyo.sport.cues.units import AHEAD, BREAK, END, SPACE, START, Units
from jikkyo.sport.cues.vocabulary import CueVocabulary
from jikkyo.text.phone_search import PhoneIndex
from jikkyo.text.phonetics import Pronouncer

_DIGIT_WORD = r"\b[^\W\d]{1,4}\b"  # a longer one, such as "nothing", is never written as a digit


class SpokenPhrases:
    """All the phrases of a vocabulary that can be said, indexed by their sound."""

    def __init__(self, vocabulary: CueVocabulary) -> None:
        sport = vocabulary.sport
        numbers: dict[str, list[str]] = defaultdict(list)  # 0 may be "oh", "nil" or ノー
        for table in sport.language(vocabulary.language).numbers.values():
            for value, template in table.items():
                numbers[str(value)] += re.findall(_DIGIT_WORD, template)
        self.pronouncer = Pronouncer(vocabulary.language, numbers)
        self.pronounce = lru_cache(maxsize=1 << 14)(self.pronouncer.sounds)
        spoken: dict[Units, Units] = {}
        for phrase in vocabulary.phrases:
            written = tuple(unit for unit in phrase if unit not in (START, END))
            if {AHEAD, "#", "~"}.isdisjoint(written) and BREAK not in (*written[:1], *written[-1:]):
                spoken.setdefault(said(written), written)
        if vocabulary.language == "ja":  # a scorer's letters, as in "B2 S1", are not read out
            spoken = {
                said: p for said, p in spoken.items() if not re.search("[a-z]", "".join(said))
            }
        self.units, self.sounds = list(spoken.values()), list(map(self.pronouncer.sounds, spoken))
        self.known = vocabulary.units
        self.index = PhoneIndex(self.sounds)
        shares = {name: sport.events[event.coarse].share for name, event in sport.events.items()}
        self.rarities = [
            math.log(max(shares.values()) / max(map(shares.__getitem__, cue.events)))
            if cue.events
            else 0.0
            for cue in vocabulary.cues
        ]


spoken_phrases = lru_cache(maxsize=4)(SpokenPhrases)


def said(units: Units) -> Units:
    return tuple(unit for unit in units if unit not in (BREAK, SPACE))
