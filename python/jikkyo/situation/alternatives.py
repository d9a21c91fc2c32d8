"""The readings of a line of text, which are several if a recogniser wrote it."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice

from jikkyo.situation.cycle.method import Best
from jikkyo.situation.entries import TimedText
from jikkyo.situation.model import SituationModel
from jikkyo.situation.readings import Reading, Symbols
from jikkyo.sport.cues.sound_alikes import Edit, SoundAlikes, combinations, edited
from jikkyo.sport.cues.units import END, START, text_units
from jikkyo.sport.timeline import EXCITED_AROUSAL

MISSED = 0.12  # the chance that a recogniser left a call out, or wrote nothing like it
_MOST_READINGS = 24
_MOST_DISSENT = 3.0  # nats that one of two recognisers can hold against a reading
_SAMPLE_LINES = 400
_TELLING_SHARE = 0.01  # of those, that are plainly misspelt in a recogniser's text


class TextReader:
    """Without `by_sound`, or under `paper`, which has no cues, a line is read as it is written."""

    def __init__(self, model: SituationModel, by_sound: bool) -> None:
        self.method = method = model.method(MISSED * by_sound)
        self._sound_alikes = None
        if by_sound and isinstance(method, Best):
            self._sound_alikes = SoundAlikes(method.vocabulary)
        self._is_lively = False  # calm says nothing of a voice that is never raised

    def notice(self, lines: Sequence[TimedText]) -> None:
        """Learn which cues this commentator uses. Give it each line once, before `readings`."""
        for line in lines:
            self._is_lively |= (line.arousal or 0) >= EXCITED_AROUSAL
            if self._sound_alikes:
                self._sound_alikes.count_cues(line.text)

    def readings(self, line: TimedText) -> list[Reading]:
        """The cheapest first."""
        units, arousal = text_units(line.text), line.arousal if self._is_lively else None
        ways = combinations(self._edits(line), _MOST_READINGS)
        costs = self._costs((edited(units, edits), cost - ways[0][0]) for cost, edits in ways)
        if line.second_opinion:
            others = self._costs((text_units(text), cost) for text, cost in line.second_opinion)
            costs = _pooled(costs, others)
        return [Reading(*each, arousal=arousal, is_text=True) for each in costs.items()]

    def _costs(self, texts: Iterable[tuple[Sequence[str], float]]) -> dict[Symbols, float]:
        """The least cost of each sequence of cues, from texts that come cheapest first."""
        costs: dict[Symbols, float] = {}
        for units, cost in texts:
            costs.setdefault(self.method.reader.read(None, (START, *units, END))[1], cost)
        return costs

    def _edits(self, line: TimedText) -> list[Edit]:
        return self._sound_alikes.edits(line.text, line.tokens) if self._sound_alikes else []


def _pooled(*opinions: Mapping[Symbols, float]) -> dict[Symbols, float]:
    """Costs add up, but a recogniser that is sure may still be wrong, so each one's are capped."""
    totals = {
        symbols: sum(min(each.get(symbols, _MOST_DISSENT), _MOST_DISSENT) for each in opinions)
        for symbols in chain(*opinions)
    }
    cheapest = sorted(totals, key=totals.__getitem__)[:_MOST_READINGS]
    return {symbols: totals[symbols] - totals[cheapest[0]] for symbols in cheapest}


def seems_recognised(model: SituationModel, lines: Sequence[TimedText]) -> bool:
    """Whether enough lines have a misspelt cue. In typed text, a near miss is another word."""
    if (vocabulary := model.vocabulary()) is None:
        return False
    sample = [line.text for line in lines[:: len(lines) // _SAMPLE_LINES + 1]]
    matcher = SoundAlikes(vocabulary)
    for text in sample:
        matcher.count_cues(text)
    misspelt = (text for text in sample if matcher.is_plainly_misspelt(text))
    return next(islice(misspelt, int(_TELLING_SHARE * len(sample)), None), None) is not None
