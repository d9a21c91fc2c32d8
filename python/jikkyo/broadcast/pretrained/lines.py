"""From Whisper's hypotheses to the lines that the situation pass reads, and on to a timeline."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from jikkyo.broadcast.pretrained.names import NameSpeller
from jikkyo.broadcast.pretrained.second_pass import Opinion
from jikkyo.broadcast.pretrained.words import Hypothesis
from jikkyo.situation.entries import TimedText
from jikkyo.situation.lattices import Word
from jikkyo.sport.timeline import Entry, emotion_at

Written = tuple[Entry, Sequence[Word]]


def as_line(said: Hypothesis, arousal: float | None) -> TimedText:
    return TimedText(said.text, said.words[0].start, said.words[-1].end, said.tokens, arousal)


def plain_entry(line: TimedText) -> Entry:
    """For a broadcast in which no game is followed."""
    emotion = emotion_at(line.arousal or 0.0)
    return Entry(line.start, line.end, line.text, emotion=emotion, arousal=line.arousal)


def with_opinions(
    lines: Mapping[int, TimedText], opinions: Iterable[Opinion | None]
) -> dict[int, TimedText]:
    """Whisper's lines by the number of the clip, and an empty one where it alone heard nothing."""
    joined = dict(lines)
    for number, opinion in enumerate(opinions):
        if opinion:
            line = lines.get(number) or TimedText("", opinion.start, opinion.end)
            joined[number] = replace(line, second_opinion=opinion.texts)
    return dict(sorted(joined.items()))


def from_opinion(entry: Entry, line: TimedText) -> Written:
    """A call that Whisper missed, in the second recogniser's words."""
    text = line.second_opinion[0][0].replace(" ", "")
    return replace(entry, text=text), [Word(text, line.start or 0, line.end or 0, entry.emotion)]


def written_out(entry: Entry, said: Hypothesis, names: NameSpeller) -> Written:
    """The entry and its words, with the roster's spelling of names."""
    words = names.respell(said.words)
    text = "".join(word.text for word in words).strip()
    timed = [Word(word.text.strip(), word.start, word.end, entry.emotion) for word in words]
    return replace(entry, text=text), timed
