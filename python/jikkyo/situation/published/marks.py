"""The word at which each event happens: the labels that eq. (8) counts (section 4.2).

The paper's transcripts had them marked by hand. Those that ours leave unmarked are found by EM, as
words are aligned in IBM's model 1 (Brown et al. 1993): each word has a chance of causing each
event, and an event is shared among the words of its utterance in proportion to their chances.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

_ITERATIONS = 10
_QUIET_USES = 5.0  # added to each word's, so that a rare word does not claim every event near it


@dataclass(frozen=True)
class Utterance:
    """Words by number, events by name, and the position of each marked event's word."""

    words: Sequence[int]
    events: Sequence[str]
    marks: Mapping[int, int]


def place_events(utterances: Sequence[Utterance]) -> Iterator[list[int]]:
    """For each utterance, the positions of its last events: as many as have a word left."""
    chances = _chances(utterances)
    for said in utterances:
        places, stop = [], len(said.words)
        for number in reversed(range(len(said.events))):
            free = [place for place in _candidates(said, number) if place < stop] or range(stop)
            if not free:
                break
            scores = {place: chances[said.words[place], said.events[number]] for place in free}
            # Each earlier event needs a word too.
            stop = max(scores, key=lambda place: (place >= number, scores[place]))
            places.append(stop)
        yield places[::-1]


def _candidates(said: Utterance, number: int) -> range:
    """An event's own mark, or else the words between the marks on either side."""
    if number in said.marks:
        return range(max(said.marks[number], 0), said.marks[number] + 1)
    first = max((place + 1 for n, place in said.marks.items() if n < number), default=0)
    stop = min((place for n, place in said.marks.items() if n > number), default=len(said.words))
    return range(first, stop)


def _chances(utterances: Sequence[Utterance]) -> dict[tuple[int, str], float]:
    """P(event | word), by word and event."""
    uses = Counter(word for said in utterances for word in said.words)
    choices = [
        [(said.words[place], event) for place in _candidates(said, number)]
        for said in utterances
        for number, event in enumerate(said.events)
    ]
    chances = {key: 1.0 for keys in choices for key in keys}
    for _ in range(_ITERATIONS):
        shares: dict[tuple[int, str], float] = defaultdict(float)
        for keys in choices:
            total = sum(chances[key] for key in keys)
            for key in keys:
                shares[key] += chances[key] / total
        chances = {key: share / (uses[key[0]] + _QUIET_USES) for key, share in shares.items()}
    return defaultdict(float, chances)
