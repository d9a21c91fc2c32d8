"""Following a game as it is played."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jikkyo.formats.roster import Player
from jikkyo.situation.alternatives import TextReader
from jikkyo.situation.cycle.method import Best
from jikkyo.situation.entries import TimedText, TimelineBuilder, decision_report
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.model import SituationModel
from jikkyo.situation.passes import Recognised, chosen_words, gap, lattice_readings, recognised
from jikkyo.situation.readings import Reading
from jikkyo.situation.scoreboard.following import ScoreboardTracker
from jikkyo.situation.search import Decision, Search, UtteranceReadings
from jikkyo.situation.sides import with_sides
from jikkyo.sport.timeline import Entry

_REMEMBERED, _ADAPT_EVERY = 400, 50  # utterances


class GameTracker:
    """Gives the likeliest situation after each utterance, in constant memory.

    The search keeps its alternatives, so a later utterance may correct the state without an event.
    """

    def __init__(
        self, model: SituationModel, *, by_sound: bool = False, roster: Sequence[Player] = ()
    ) -> None:
        model = with_sides(model, roster)
        self._model, self._text_reader = model, TextReader(model, by_sound)
        self._method = self._text_reader.method
        self._search = Search(self._method, model.settings.beams, np.array(model.persistence))
        self._builder = TimelineBuilder(model.sport, self._method.space.kept)
        self._scoreboard = ScoreboardTracker(model.sport, model.language, roster)
        self._last = TimedText("")
        self._recent: deque[tuple[UtteranceReadings, Decision]] = deque(maxlen=_REMEMBERED)
        self._count = 0

    def push(self, line: TimedText) -> Entry:
        self._text_reader.notice([line])
        return self._scoreboard.push(self._follow(line, self._text_reader.readings(line))[0])

    def push_lattices(
        self, utterance: UtteranceLattices, words: Sequence[str], frame_shift: float = 0.01
    ) -> Recognised:
        self._model = self._model.for_lattices()
        readings = lattice_readings(self._model, self._method.reader, utterance, words)
        entry, reading = self._follow(TimedText("", *utterance.span), readings)
        heard = recognised(utterance, entry, reading, frame_shift)
        return replace(heard, entry=self._scoreboard.push(heard.entry))

    def _follow(self, line: TimedText, readings: Sequence[Reading]) -> tuple[Entry, Reading]:
        heard = UtteranceReadings(readings, gap(self._last, line))
        self._search.push(heard)
        (decision,) = self._search.decide()
        self._last = line
        self._count += 1
        if isinstance(self._method, Best) and self._model.settings.adaptation:
            self._recent.append(
                (UtteranceReadings([decision.reading], heard.gap), replace(decision, readings=()))
            )
            if self._count % _ADAPT_EVERY == 0:
                game, decisions = zip(*self._recent, strict=True)
                self._method.adapt(self._method.styles[0], game, decisions)
        entry = self._builder.next_entry(line, decision_report(self._method, decision))
        return entry, chosen_words(self._model, decision)
