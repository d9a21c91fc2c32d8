"""From Whisper's hypotheses to the lines that the situation pass reads, and on to a timeline."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from jikkyo.broadcast.pretrained.names import NameSpeller
from jikkyo.broadcast.pretrained.words import Hypothesis
from jikkyo.situation.entries import TimedText
from jikkyo.situation.lattices import Word
from jikkyo.situation.passes import Recognised
from jikkyo.sport.timeline import Entry, emotion_at

Written = tuple[Entry, Sequence[Word]]


def as_line(said: Hypothesis, arousal: float | None) -> TimedText:
    return TimedText(said.text, said.words[0].start, said.words[-1].end, said.tokens, arousal)


def plain_entry(line: TimedText) -> Entry:
    """For a broadcast in which no game is followed."""
    emotion = emotion_at(line.arousal or 0.0)
    return Entry(line.start, line.end, line.text, emotion=emotion, arousal=line.arousal)


def merged_entries(
    lines: Mapping[int, TimedText], found: Mapping[int, Recognised]
) -> dict[int, Entry]:
    """A second pass's entries, on Whisper's lines, by the number of the clip.

    A clip in which only the second pass heard words is kept if they tell of the game.
    """
    entries, last = {}, None
    for number in sorted(lines.keys() | found.keys()):
        before = (last or found[min(found)].entry).state
        if number in found:
            last = entry = found[number].entry
        else:
            entry = replace(last or found[min(found)].entry, events=(), inferred=(), details=())
        if number in lines:
            plain = plain_entry(lines[number])
            spoken = {key: getattr(plain, key) for key in ("start", "end", "emotion", "arousal")}
            entries[number] = replace(entry, **spoken)
        elif entry.events or entry.state != before:
            entries[number] = entry
    return entries


def written_out(entry: Entry, said: Hypothesis, names: NameSpeller) -> Written:
    """The entry and its words, with the roster's spelling of names."""
    words = names.respell(said.words)
    text = "".join(word.text for word in words).strip()
    timed = [Word(word.text.strip(), word.start, word.end, entry.emotion) for word in words]
    return replace(entry, text=text), timed
