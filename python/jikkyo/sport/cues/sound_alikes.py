"""What a recogniser's text may really have been: the cues that parts of it sound like.

A recogniser hears the sound and misspells the term: 三身 for 三振, "Owen won" for "oh and one".
An edit puts a cue in place of such words. Its cost in nats is

    EDIT + DISTANCE · (phonetic distance) + SURE · (the recogniser's probability of the words)
         - (the worth of the text's cues after the edit, less their worth before, up to a limit).

A cue's worth stands for the sport's language model, which the recogniser lacked. It grows with the
cue's length and with how often this commentator has used it; a new one loses by its event's rarity.
So a long homophone is likelier than the text as written, and a near miss needs the game's support.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from jikkyo.neural.tokens import Token
from jikkyo.sport.cues.units import AHEAD, BREAK, END, SPACE, START, Units, text_units
from jikkyo.sport.cues.vocabulary import CueVocabulary
from jikkyo.text.phone_search import PhoneIndex
from jikkyo.text.phonetics import Pronouncer, Sounds

EDIT, DISTANCE, SURE = 1.0, 3.5, 2.0
PHONE, FAMILIAR, RARITY = 0.7, 1.0, 0.7  # worth: of a phone, of ln(1 + uses), against ln(rarity)
CUE = 2.5  # what any cue is worth less
RIVAL = 0.4  # the share of that worth in the cost of one of the recogniser's own runners-up
KIN = 0.5
_USUAL_PROBABILITY = 0.3  # where the recogniser's is not known
_DIGIT_WORD = r"\b[^\W\d]{1,4}\b"  # a longer one, such as "nothing", is never written as a digit
_MOST_USES = 10
_BEAM, _MOST_GAIN = 6.0, 3.5
_HOMOPHONE, _NEAR_CLAIM = -0.5, 1.0  # costs
_TRIED, _KEPT = 40, 10  # edits of one utterance


@dataclass(frozen=True)
class Edit:
    start: int  # units of the text
    stop: int
    units: Units
    cost: float


class SoundAlikes:
    def __init__(self, vocabulary: CueVocabulary) -> None:
        self._vocabulary, self._phrases = vocabulary, _spoken_phrases(vocabulary)
        self._uses: Counter[Sounds] = Counter()
        self._rule_uses: Counter[int] = Counter()
        rules = vocabulary.sport.language(vocabulary.language)
        self._topic = set(map(text_units, rules.topic))
        for text in (rules.prompt, *rules.keywords):
            self.count_cues(text)

    def count_cues(self, text: str) -> None:
        for number, sounds in self._cues(text_units(text)):
            self._uses[sounds] += 1
            self._rule_uses[self._vocabulary.cues[number].rule] += 1

    def edits(self, text: str, tokens: Sequence[Token] = ()) -> list[Edit]:
        """The cheapest edit of the text's units for each other sequence of cues, best first.

        `tokens`, if the recogniser gave them, spell the text.
        """
        units = text_units(text)
        as_written = self._cues(units)
        offers = [(edit, 1.0) for edit in self._near_misses(units, tokens)]
        offers += [(edit, RIVAL) for edit in _runners_up(units, tokens)]
        best: dict[tuple[int, ...], Edit] = {}
        for edit, share in offers:
            cues = self._cues(edited(units, [edit]))
            rarity = sum(self._phrases.rarities[n] for n, _ in set(cues) - set(as_written))
            gain = share * (self._worth(cues) - self._worth(as_written) - RARITY * rarity)
            cost = edit.cost - min(gain, _MOST_GAIN)
            key = tuple(number for number, _ in cues)
            if cost < (best[key].cost if key in best else _BEAM):
                best[key] = Edit(edit.start, edit.stop, edit.units, cost)
        best.pop(tuple(number for number, _ in as_written), None)
        return sorted(best.values(), key=lambda edit: edit.cost)[:_KEPT]

    def is_plainly_misspelt(self, text: str) -> bool:
        """Whether it has a cue's homophone, or nearly a count's: chance seldom gives either."""
        return any(
            edit.cost < (_NEAR_CLAIM if self._claims(edit.units) else _HOMOPHONE)
            for edit in self.edits(text)
        )

    def _claims(self, units: Units) -> bool:
        claims = (self._vocabulary.cues[number].claim for number, _ in self._cues(units))
        return any(name in self._vocabulary.sport.scored for claim in claims for name, _ in claim)

    def _near_misses(self, units: Units, tokens: Sequence[Token]) -> Iterator[Edit]:
        phrases = self._phrases
        matches = phrases.index.search(phrases.pronouncer.spans(units))
        matches.sort(key=lambda m: DISTANCE * m.distance - PHONE * len(phrases.sounds[m.phrase]))
        places = list(_token_places(tokens))
        for start, stop, phrase, distance in matches[:_TRIED]:
            said = _said(units[start:stop])
            if said == _said(phrases.units[phrase]) or said in self._topic:
                continue  # only its punctuation differs, or it is a word of the sport as it stands
            cost = sum(cost for first, last, cost in places if first < stop and start < last)
            sure = math.exp(-cost) if tokens else _USUAL_PROBABILITY
            yield Edit(start, stop, phrases.units[phrase], EDIT + DISTANCE * distance + SURE * sure)

    def _cues(self, units: Units) -> list[tuple[int, Sounds]]:
        pieces, _ = self._vocabulary.scanner.scan((START, *units, END))
        return [(cue, self._phrases.pronounce(piece)) for piece, cue in pieces if cue is not None]

    def _worth(self, cues: Iterable[tuple[int, Sounds]]) -> float:
        return sum(
            PHONE * len(sounds) + FAMILIAR * math.log1p(self._familiarity(number, sounds)) - CUE
            for number, sounds in cues
        )

    def _familiarity(self, number: int, sounds: Sounds) -> float:
        """Uses of the phrase, and some for those of its rule: who says one count says them all."""
        cue = self._vocabulary.cues[number]
        share = 1.0 if cue.claim and not cue.events else KIN if cue.events else 0.0
        return min(max(self._uses[sounds], share * self._rule_uses[cue.rule]), _MOST_USES)


def edited(units: Units, edits: Iterable[Edit]) -> Units:
    for edit in sorted(edits, key=lambda each: -each.start):
        units = (*units[: edit.start], *edit.units, *units[edit.stop :])
    return units


def combinations(edits: Iterable[Edit], most: int) -> list[tuple[float, tuple[Edit, ...]]]:
    """The cheapest sets of edits that do not overlap, with their costs. The empty one stays."""
    sets: list[tuple[float, tuple[Edit, ...]]] = []
    for edit in edits:
        sets += [
            (cost + edit.cost, (*taken, edit))
            for cost, taken in [(0.0, ()), *sets]
            if all(edit.stop <= other.start or other.stop <= edit.start for other in taken)
        ]
        sets = sorted(sets, key=lambda each: each[0])[: most - 1]
    return sorted([(0.0, ()), *sets], key=lambda each: each[0])


class _SpokenPhrases:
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
            if {AHEAD, "#"}.isdisjoint(written) and BREAK not in (*written[:1], *written[-1:]):
                spoken.setdefault(_said(written), written)
        if vocabulary.language == "ja":  # a scorer's letters, as in "B2 S1", are not read out
            spoken = {
                said: p for said, p in spoken.items() if not re.search("[a-z]", "".join(said))
            }
        self.units, self.sounds = list(spoken.values()), list(map(self.pronouncer.sounds, spoken))
        self.index = PhoneIndex(self.sounds)
        shares = {name: sport.events[event.coarse].share for name, event in sport.events.items()}
        self.rarities = [
            math.log(max(shares.values()) / max(map(shares.__getitem__, cue.events)))
            if cue.events
            else 0.0
            for cue in vocabulary.cues
        ]


_spoken_phrases = lru_cache(maxsize=4)(_SpokenPhrases)


def _said(units: Units) -> Units:
    return tuple(unit for unit in units if unit not in (BREAK, SPACE))


def _token_places(tokens: Sequence[Token]) -> Iterator[tuple[int, int, float]]:
    """The units that each token is part of, and its cost."""
    text, before = "", 0
    for token in tokens:
        after = len(text_units(text := text + token.text))
        if any(map(str.isalnum, token.text)):
            yield min(before, after - 1), after, token.cost
        before = after


def _runners_up(units: Units, tokens: Sequence[Token]) -> Iterator[Edit]:
    texts = [token.text for token in tokens]
    for place, token in enumerate(tokens):
        for text, cost in token.rivals:
            other = text_units("".join([*texts[:place], text, *texts[place + 1 :]]))
            start = _shared(units, other)
            tail = _shared(units[start:][::-1], other[start:][::-1])
            yield Edit(start, len(units) - tail, other[start : len(other) - tail], cost)


def _shared(first: Units, second: Units) -> int:
    """The length of their common beginning."""
    differences = (n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))
