"""From the tokens of a window to the words of each of its utterances, with nothing invented."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from jikkyo.neural.tokens import Token
from jikkyo.sport.cues.units import is_wide
from jikkyo.text import mecab

_STOP, _COMMA = 0.6, 0.3  # seconds by which a boundary may move to reach such a mark
_INSIDE_WORD = 0.4
_KATAKANA = re.compile("[ァ-ヶー]{2}")
_LONGEST_LOOP = 40  # tokens
_MOST_COST = 2.2  # nats a token, above which Whisper was guessing at a noise
_FASTEST = 14.0  # tokens a second


@dataclass(frozen=True)
class RecognisedWord:
    text: str  # with the space before it, and the punctuation around it
    start: float  # seconds into the recording
    end: float


@dataclass(frozen=True)
class Hypothesis:
    """What Whisper made of one utterance."""

    words: tuple[RecognisedWord, ...]
    tokens: tuple[Token, ...] = ()

    @property
    def text(self) -> str:
        return "".join(word.text for word in self.words).strip()


def split_window(tokens: Sequence[Token], seconds: Sequence[float]) -> list[list[Token]]:
    """The tokens of each utterance, timed from its start, given the utterances' lengths.

    Whisper's times are rough, so a boundary goes to the nearest punctuation if that is near.
    """
    tokens, edges = without_loops(tokens), list(accumulate(seconds, initial=0.0))
    places = [0.0, *(token.end for token in tokens)]
    rewards = [_STOP, *(_break_reward(*pair) for pair in pairwise(tokens)), _STOP][: len(places)]
    # The pause between two utterances falls to a punctuation mark or to the word after it.
    earliest = [0.0, *(t.end if any(map(str.isalnum, t.text)) else t.start for t in tokens)]
    cuts = [0]
    for edge in edges[1:-1]:
        away = np.maximum(np.subtract(earliest, edge), np.subtract(edge, places)).clip(min=0)
        cuts.append(cuts[-1] + int((away - rewards)[cuts[-1] :].argmin()))
    return [
        [_moved(token, -edge, length) for token in tokens[first:stop]]
        for (first, stop), edge, length in zip(
            pairwise([*cuts, len(tokens)]), edges, seconds, strict=False
        )
    ]


def without_loops(tokens: Sequence[Token]) -> list[Token]:
    """Of a phrase that comes four times running, or a long one three times, two are kept."""
    kept, texts, at = list(tokens), [token.text.strip().lower() for token in tokens], 0
    while at < len(texts):
        for size in range(1, min(_LONGEST_LOOP, (len(texts) - at) // 3) + 1):
            end = at + size
            while end < len(texts) and texts[end] == texts[end - size]:
                end += 1
            if (count := (end - at) // size) >= (4 if size < 6 else 3):
                stop = end if end == len(texts) else at + count * size
                del kept[at + 2 * size : stop], texts[at + 2 * size : stop]
                break
        at += 1
    return kept


def hypothesis(tokens: Sequence[Token], start: float, end: float, language: str) -> Hypothesis:
    """`tokens` are timed from `start`. No words are left if they cannot have been said."""
    spoken = [token for token in tokens if any(map(str.isalnum, token.text))]
    if (
        not spoken
        or np.mean([token.cost for token in tokens]) > _MOST_COST
        or len(spoken) > _FASTEST * (end - start)
    ):
        return Hypothesis(())
    return Hypothesis(tuple(_words(tokens, start, language)), tuple(tokens))


def _words(tokens: Sequence[Token], start: float, language: str) -> Iterator[RecognisedWord]:
    text = "".join(token.text for token in tokens)
    offsets = list(accumulate((len(token.text) for token in tokens), initial=0))
    times = [*(token.start for token in tokens), tokens[-1].end]
    for first, stop in pairwise([*_word_starts(text, language), len(text)]):
        letters = [n for n in range(first, stop) if text[n].isalnum()]
        span = start + np.interp((letters[0], letters[-1] + 1), offsets, times)
        yield RecognisedWord(text[first:stop], *span.round(3).tolist())


def _word_starts(text: str, language: str) -> list[int]:
    """Every word has a letter or digit, so marks go with the word before them."""
    if language == "ja":
        morphs = mecab.analyse(re.sub(r"\s|[\x00-\x1f]", "、", text))
        starts = list(accumulate((len(morph.surface) for morph in morphs), initial=0))[:-1]
        starts = [n - (text[n - 1 : n] == " ") for n in starts if text[n : n + 1].isalnum()]
    else:
        starts = [n for n, character in enumerate(text) if character == " " or is_wide(character)]
    spans = pairwise([*sorted({0, *starts}), len(text)])
    return [0, *[first for first, stop in spans if any(map(str.isalnum, text[first:stop]))][1:]]


def _break_reward(before: Token, after: Token) -> float:
    if not any(map(str.isalnum, after.text)):
        return -np.inf
    if before.text.endswith(tuple(".!?。！？")):
        return _STOP
    if before.text.endswith(tuple(",、")) or (after.text[0] == " " and is_wide(after.text[-1])):
        return _COMMA
    if after.text[0] == " ":
        return 0.0
    is_one_word = _KATAKANA.fullmatch(before.text[-1:] + after.text[0])
    return -_INSIDE_WORD if is_wide(after.text[0]) and not is_one_word else -np.inf


def _moved(token: Token, shift: float, length: float) -> Token:
    start, end = (min(max(time + shift, 0.0), length) for time in (token.start, token.end))
    return replace(token, start=start, end=end)
