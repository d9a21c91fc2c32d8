"""What the booth says about a game, play by play."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jikkyo.formats.tagged import mark_letters
from jikkyo.simulate.moments import Match, Moment
from jikkyo.simulate.phrases import SLIP
from jikkyo.simulate.records import Play
from jikkyo.simulate.schema import Beat, Phrases
from jikkyo.simulate.wording import PhraseWriter
from jikkyo.sport.rules import State
from jikkyo.sport.scoreboard import Board

_FILLER_CHANCE = 0.07  # before each clause of calm speech
_REPEAT_CHANCE = 0.025
_BREAK = (1.4, 2.2)  # times the shortest silence that the rules take for a break
_CALL = Beat(join=0.6, gap=(0.2, 0.9))


@dataclass(frozen=True)
class Line:
    """One thing that a commentator says, with the events that it is tagged with."""

    text: str
    voice: str = "normal"  # or excited, or analyst
    gap: float = 1.0  # seconds of silence before it
    events: tuple[str, ...] = ()
    state: State = ()  # after it
    board: Board = ()
    marks: tuple[str, ...] = ()  # as in a tagged transcript


def disfluent(text: str, phrases: Phrases, random: np.random.Generator, rate: float = 1.0) -> str:
    """The text with fillers, and with a clause now and then said twice."""
    clauses = []
    for clause in text.split(phrases.comma):
        if phrases.fillers and random.random() < rate * _FILLER_CHANCE:
            clauses.append(phrases.fillers[random.integers(len(phrases.fillers))])
        clauses += [clause] * (1 + (random.random() < rate * _REPEAT_CHANCE))
    return phrases.comma.join(clauses)


def _marked(line: Line, word: str) -> Line:
    """Mark the last event at the word's last use, with what it takes to tell that from others."""
    said = mark_letters(line.text[: line.text.rindex(word) + len(word)])
    starts = range(len(said) - len(mark_letters(word)), -1, -1)
    mark = next(said[start:] for start in starts if said.find(said[start:]) == start)
    unmarked = ("",) * (len(line.events) - 1 - len(line.marks))
    return replace(line, marks=(*line.marks, *unmarked, mark))


class Booth:
    """Writes the commentary of one game.

    Collects `lines`. A play that passes in silence is tagged on the next thing said.
    """

    def __init__(
        self,
        match: Match,
        phrases: Phrases,
        split: str,
        random: np.random.Generator,
        small_talk: Iterator[str],
    ) -> None:
        self.lines: list[Line] = []
        self.writer = PhraseWriter(phrases, random, split, match.formulas, self._recall)
        self._match, self._phrases, self._random = match, phrases, random
        self._small_talk = small_talk
        self._history: list[Moment] = []
        self._slip: Moment | None = None
        self._untold: tuple[str, ...] = ()
        self._call_words: tuple[str, ...] = ()  # those to mark, while a play is being called
        self._state, self._board = match.state, match.board
        self._silence = 0.0
        self._excited = False

    def describe(self, play: Play) -> None:
        match, script = self._match, self._phrases.script
        before = match.now
        self._excited = False
        self._perform(script.before, before)
        after = match.advance(play)
        self._silence += self._random.uniform(min(script.wait), max(script.wait))
        calls = (beat for beat in script.calls if self._applies(beat, after))
        call = next(calls, None) or self._usual_call(play.event)
        if call.say is not None:
            self._perform(script.lead, before)
            odds = next((o for o in script.excitement if self._holds(o.when, after)), None)
            self._excited = odds is not None and self._random.random() < odds.chance
        self._untold += (match.sport.events[play.event].coarse,)
        self._state, self._board = match.state, match.board
        self._call_words = self._phrases.marks.get(self._untold[-1], ()) if call.say else ()
        self._speak(call.model_copy(update={"lively": True}), after)
        self._call_words = ()
        self._perform(script.after, after)
        self._history.append(after)
        if (pause := match.sport.rules.pause) and self._is_paused() and match.holds(script.rest):
            self._silence += pause.seconds * self._random.uniform(*_BREAK)

    def describe_moves(self, recorded: Sequence[Play] | None) -> None:
        """The moves before the next play: those of the record, or some drawn at random."""
        match, beats = self._match, self._phrases.script.moves
        drawn = (Play(beat.move) for beat in beats if self._applies(beat, match.now))
        for play in drawn if recorded is None else recorded:
            after, self._board = match.move(play), match.board
            beat = next((each for each in beats if each.move == play.event), None)
            if after and beat:
                self._excited = False
                self._speak(beat, after)

    def _usual_call(self, event: str) -> Beat:
        """The pool named after what the event implies, or after it, or after its coarse form."""
        sport = self._match.sport
        coarse, outcome = sport.events[event].coarse, sport.outcome(self._state, event)
        names = (event, coarse) if outcome == coarse else (outcome, event, coarse)
        pool = next(name for name in names if name in self._phrases.phrases)
        return _CALL.model_copy(update={"say": pool})

    def _is_paused(self) -> bool:
        sport, state = self._match.sport, self._match.state
        claim = sport.rules.pause.state if sport.rules.pause else {}
        return all(sport.value(state, name) == value for name, value in claim.items())

    def _holds(self, formula: str | int, moment: Moment) -> bool:
        return bool(self._match.formulas.number(formula, moment.values))

    def _applies(self, beat: Beat, moment: Moment) -> bool:
        return self._holds(beat.when, moment) and self._random.random() < beat.chance

    def _perform(self, beats: Sequence[Beat], moment: Moment) -> None:
        for beat in beats:
            if self._applies(beat, moment):
                self._speak(beat, moment)

    def _speak(self, beat: Beat, moment: Moment) -> None:
        if beat.small_talk and (real := next(self._small_talk, None)):
            self._add(real, beat)
            return
        self._slip = self._match.misspoken(moment)
        if beat.say is not None:
            if not (text := self.writer.say(beat.say, moment)):
                return
            rate = 2.0 if beat.voice == "analyst" else 0.3 if beat.lively else 1.0
            self._add(disfluent(text, self._phrases, self._random, rate), beat)
        self._perform(beat.then, moment)

    def _add(self, text: str, beat: Beat) -> None:
        voice = "excited" if self._excited and beat.lively else "normal"
        voice = "analyst" if beat.voice == "analyst" else voice
        gap = self._silence + self._random.uniform(min(beat.gap), max(beat.gap))
        line = Line(text, voice, gap, self._untold, self._state, self._board)
        may_join = self.lines and self.lines[-1].voice == voice and not self._silence
        if may_join and self._random.random() < beat.join:
            last = self.lines.pop()
            whole, events = last.text + self._phrases.comma + text, last.events + line.events
            line = replace(line, text=whole, gap=last.gap, events=events, marks=last.marks)
        word = next((word for word in self._call_words if word in text), None)
        self.lines.append(_marked(line, word) if word else line)
        self._untold, self._call_words, self._silence = (), (), 0.0

    def _recall(self, scope: str, now: Moment) -> Moment | None:
        if scope == SLIP:
            return self._slip
        recall = self._phrases.recalls[scope]
        for moment in reversed(self._history):
            is_same = recall.same is None or moment.people[recall.same] == now.people[recall.same]
            if is_same and self._holds(recall.when, moment):
                return moment
        return None
