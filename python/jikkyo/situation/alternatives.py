"""The readings of a line of text, which are several if a recogniser wrote it."""

from collections.abc import Sequence
from itertools import islice

from jikkyo.situation.cycle.method import Best
from jikkyo.situation.entries import TimedText
from jikkyo.situation.model import SituationModel
from jikkyo.situation.readings import Reading, Symbols
from jikkyo.sport.cues.sound_alikes import Edit, SoundAlikes, combinations, edited
from jikkyo.sport.cues.units import END, START, text_units
from jikkyo.sport.timeline import EXCITED_AROUSAL

MISSED = 0.12  # the chance that a recogniser left a call out, or wrote nothing like it
_MOST_READINGS = 24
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
        found: dict[Symbols, Reading] = {}
        for cost, edits in ways:
            symbols = self.method.reader.read(None, (START, *edited(units, edits), END))[1]
            reading = Reading(symbols, cost - ways[0][0], arousal=arousal, is_text=True)
            found.setdefault(symbols, reading)
        return list(found.values())

    def _edits(self, line: TimedText) -> list[Edit]:
        return self._sound_alikes.edits(line.text, line.tokens) if self._sound_alikes else []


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
