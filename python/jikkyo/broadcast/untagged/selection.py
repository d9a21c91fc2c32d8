"""Which recognised words are sure enough to learn from.

`confidence` keeps the words of the best path that no rival comes near. `game` takes the situation
pass's words, and lets the game overrule that: a play that fits the calls before and after it is
kept whole, however faint, and a play that does not is dropped, however clear.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from jikkyo.search.paths import best_path, word_margins
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.passes import Recognised
from jikkyo.situation.settings import Weights

Selection = Literal["game", "confidence"]

_CLEAR = 2.0  # nats by which a word must lead every other word at its middle
_FAINT = -4.0  # and by which it may trail, in a play that the game bears out
_BORNE_OUT, _DOUBTED = 0.9, 0.5  # an entry's confidence


@dataclass(frozen=True)
class Guess:
    """An utterance's words, with the frames of each and whether it is to be learnt from."""

    words: Sequence[str]
    spans: Sequence[tuple[int, int]]
    kept: Sequence[bool]

    def unsure_spans(self) -> list[slice]:
        """The frames of each word that is not kept, with the pauses on either side of it."""
        ends = [0, *(end for _, end in self.spans)]
        starts = [*(start for start, _ in self.spans[1:]), None]
        return [slice(ends[n], starts[n]) for n, kept in enumerate(self.kept) if not kept]


def by_confidence(utterance: UtteranceLattices, words: Sequence[str], weights: Weights) -> Guess:
    costs = weights.lm_weight, weights.word_penalty
    path = best_path(utterance.normal, *costs)
    spans = list(zip(path.starts, path.ends, strict=True))
    margins = word_margins(utterance.normal, path.words, spans, *costs)
    return Guess([words[n] for n in path.words], spans, [each >= _CLEAR for each in margins])


def by_game(
    utterance: UtteranceLattices,
    followed: Recognised,
    word_ids: dict[str, int],
    weights: Weights,
    frame_shift: float,
) -> Guess:
    def frame(time: float) -> int:
        return round((time - utterance.start) / frame_shift)

    entry, texts = followed.entry, [word.text for word in followed.words]
    spans = [(frame(word.start), frame(word.end)) for word in followed.words]
    ids = [word_ids.get(text, 0) for text in texts]
    margins = word_margins(utterance.normal, ids, spans, weights.lm_weight, weights.word_penalty)
    least = _CLEAR
    if entry.events and (entry.inferred or (entry.confidence or 0) < _DOUBTED):
        least = float("inf")
    elif entry.events and (entry.confidence or 0) >= _BORNE_OUT:
        least = _FAINT
    return Guess(texts, spans, [each > least for each in margins])
