"""From Whisper's hypotheses to the lines that the situation pass reads, and on to a timeline."""

from collections.abc import Sequence
from dataclasses import replace

from jikkyo.broadcast.pretrained.names import NameSpeller
from jikkyo.broadcast.pretrained.words import Hypothesis
from jikkyo.situation.entries import TimedText
from jikkyo.situation.lattices import Word
from jikkyo.sport.timeline import Entry, emotion_at


def as_line(said: Hypothesis, arousal: float | None) -> TimedText:
    return TimedText(said.text, said.words[0].start, said.words[-1].end, said.tokens, arousal)


def plain_entry(line: TimedText) -> Entry:
    """For a broadcast in which no game is followed."""
    emotion = emotion_at(line.arousal or 0.0)
    return Entry(line.start, line.end, line.text, emotion=emotion, arousal=line.arousal)


def written_out(entry: Entry, said: Hypothesis, names: NameSpeller) -> tuple[Entry, Sequence[Word]]:
    """The entry and its words, with the roster's spelling of names."""
    words = names.respell(said.words)
    text = "".join(word.text for word in words).strip()
    timed = [Word(word.text.strip(), word.start, word.end, entry.emotion) for word in words]
    return replace(entry, text=text), timed
