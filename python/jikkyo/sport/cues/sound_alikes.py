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
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from jikkyo.neural.tokens import Token
from jikkyo.sport.cues.spoken import said, spoken_phrases
from jikkyo.sport.cues.units import END, START, Units, text_units
from jikkyo.sport.cues.vocabulary import CueVocabulary
from jikkyo.text.phonetics import Sounds

# Set on simulated dev games, in Japanese and English.
EDIT, DISTANCE, SURE = 1.4, 3.0, 2.0
SLIP = 0.7  # under this distance, the recogniser's certainty is of the spelling, and counts less
PHONE, FAMILIAR, CUE = 1.0, 1.0, 4.0  # a cue's worth: for each phone, for ln(1 + uses), and less
RARITY = 0.7  # for the ln of how much rarer its event is than the commonest
KIN = 0.5  # of the uses of a call's other phrases, which count as its own
RIVAL = 0.4  # of the gain in worth, which counts for one of the recogniser's own runners-up
CORRECTION = 0.5  # the cost of leaving out a call that another follows at once
_USUAL_PROBABILITY = 0.3  # where the recogniser's is not known
_LOST_UNITS = 4  # between two calls
_MOST_USES = 10
_BEAM, _MOST_GAIN = 6.0, 3.5
_LIKELY, _HOMOPHONE, _NEAR_CLAIM = 0.5, 0.2, 0.7  # a cost, and two distances
_LONG_PHRASE = 10  # phones
_TRIED, _KEPT = 40, 10  # edits of one utterance


@dataclass(frozen=True)
class Edit:
    start: int  # units of the text
    stop: int
    units: Units
    cost: float
    distance: float = math.inf  # phonetic, if the edit is one of sound


class SoundAlikes:
    def __init__(self, vocabulary: CueVocabulary) -> None:
        self._vocabulary, self._phrases = vocabulary, spoken_phrases(vocabulary)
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
        # What is a cue already gains nothing by being taken for a longer or commoner one.
        spans = [range(start, stop) for start, stop, _ in self._vocabulary.spans(units)]
        offers = [
            (edit, float(not any(edit.start in s and edit.stop - 1 in s for s in spans)))
            for edit in self._near_misses(units, tokens)
        ]
        offers += [(edit, RIVAL) for edit in _runners_up(units, tokens)]
        offers += [(edit, 0.0) for edit in self._corrections(units)]
        return self._costed(units, offers)

    def is_plainly_misspelt(self, text: str) -> bool:
        """Whether it has a cue's homophone, or nearly a count's: chance seldom gives either.

        A short one must have a word that no cue has, or it may be mere talk of numbers.
        """
        units, phrases = text_units(text), self._phrases

        def is_plain(edit: Edit) -> bool:
            heard = said(units[edit.start : edit.stop])
            if any(map(str.isdecimal, heard)) or "".join(heard) == "".join(said(edit.units)):
                return False
            if phrases.known.issuperset(heard):
                reach = _HOMOPHONE * (len(phrases.pronounce(edit.units)) >= _LONG_PHRASE)
            else:
                reach = _NEAR_CLAIM if self._claims(edit.units) else _HOMOPHONE
            return edit.distance < reach

        offers = [
            (edit, 1.0) for edit in self._near_misses(units, (), _NEAR_CLAIM) if is_plain(edit)
        ]
        return bool(offers) and any(edit.cost <= _LIKELY for edit in self._costed(units, offers))

    def _costed(self, units: Units, offers: Iterable[tuple[Edit, float]]) -> list[Edit]:
        """Each edit is offered with the share that it gets of its gain in worth."""
        as_written = self._cues(units)
        worth, written = self._worth(as_written), set(as_written)
        best: dict[tuple[int, ...], Edit] = {}
        for edit, share in offers:
            cues = self._cues(edited(units, [edit]))
            rarity = sum(self._phrases.rarities[n] for n, _ in set(cues) - written)
            gain = share * (self._worth(cues) - worth - RARITY * rarity)
            cost = edit.cost - min(gain, _MOST_GAIN)
            key = tuple(number for number, _ in cues)
            if cost < (best[key].cost if key in best else _BEAM):
                best[key] = replace(edit, cost=cost)
        best.pop(tuple(number for number, _ in as_written), None)
        return sorted(best.values(), key=lambda edit: edit.cost)[:_KEPT]

    def _claims(self, units: Units) -> bool:
        claims = (self._vocabulary.cues[number].claim for number, _ in self._cues(units))
        return any(name in self._vocabulary.sport.scored for claim in claims for name, _ in claim)

    def _near_misses(
        self, units: Units, tokens: Sequence[Token], within: float = math.inf
    ) -> Iterator[Edit]:
        phrases = self._phrases
        matches = phrases.index.search(phrases.pronouncer.spans(units), within)
        matches.sort(key=lambda m: DISTANCE * m.distance - PHONE * len(phrases.sounds[m.phrase]))
        places = list(_token_places(tokens))
        for start, stop, phrase, distance in matches[:_TRIED]:
            heard = said(units[start:stop])
            if heard == said(phrases.units[phrase]) or heard in self._topic:
                continue  # only its punctuation differs, or it is a word of the sport as it stands
            cost = sum(cost for first, last, cost in places if first < stop and start < last)
            sure = math.exp(-cost) if tokens else _USUAL_PROBABILITY
            cost = EDIT + DISTANCE * distance + SURE * sure * min(distance / SLIP, 1)
            yield Edit(start, stop, phrases.units[phrase], cost, distance)

    def _corrections(self, units: Units) -> Iterator[Edit]:
        """Of two calls in one breath, the first may have been taken back in misheard words."""
        vocabulary, place = self._vocabulary, -1
        last: Edit | None = None
        for piece, number in vocabulary.scanner.scan((START, *units, END))[0]:
            start, place = place, place + len(piece)
            if number is not None:
                rule = vocabulary.rules[vocabulary.cues[number].rule]
                is_call = rule.final and bool(rule.event) and start >= 0
                if last and is_call and start - last.stop <= _LOST_UNITS:
                    yield last
                last = Edit(start, place, (), CORRECTION) if is_call else None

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
