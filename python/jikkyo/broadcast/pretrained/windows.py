"""Whisper's windows of 30 s, filled with speech alone.

The cost of a window does not depend on how full it is, and most of a broadcast is not speech. So
utterances are laid end to end, which also leaves Whisper no crowd to invent words for.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.broadcast.pretrained.checkpoint import Checkpoint
from jikkyo.broadcast.pretrained.utterances import SpeechClip
from jikkyo.broadcast.pretrained.words import Hypothesis, hypothesis, split_window
from jikkyo.neural.tokens import WINDOW_SECONDS

if TYPE_CHECKING:
    from jikkyo.neural.whisper import Encoded, Whisper

_FULL = WINDOW_SECONDS - 0.5  # Whisper leaves out words that the end of a window may have cut
_SHORTEST, _LEAST_PADDING = 12.0, 3.0  # seconds; with less, Whisper repeats itself


@dataclass(frozen=True, eq=False)
class Window:
    clips: Sequence[SpeechClip]

    @property
    def seconds(self) -> float:
        return sum(clip.seconds for clip in self.clips)

    @property
    def samples(self) -> Float32:
        return np.concatenate([clip.samples for clip in self.clips])

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.samples.data).hexdigest()


def pack(seconds: Iterable[float]) -> Iterator[range]:
    """The numbers of the utterances of each window, given their lengths."""
    first, filled, count = 0, 0.0, 0
    for count, length in enumerate(seconds, 1):
        if filled + length > _FULL:
            yield range(first, count - 1)
            first, filled = count - 1, 0.0
        filled += length
    if count > first:
        yield range(first, count)


class WindowDecoder:
    """Decodes windows in batches, unless the checkpoint has them.

    Unless `padded`, a short window is not filled up to 30 s, which is quicker and less accurate.
    """

    def __init__(self, whisper: "Whisper", checkpoint: Checkpoint, padded: bool = True) -> None:
        self.whisper = whisper
        self._checkpoint, self._padded = checkpoint, padded
        self._encoded: dict[str, Encoded] = {}  # of windows that will be decoded again
        self.resumed = 0  # windows that the checkpoint had

    def language_chances(self, window: Window) -> dict[str, float]:
        return self.whisper.language_chances(self._encode(window, keep=True))

    def decode(
        self, windows: Sequence[Window], language: str, prompt: str, *, keep: bool = False
    ) -> list[Hypothesis]:
        """One for each utterance. `keep` saves encoding these windows again for another prompt."""
        conditions = (self.whisper.identity, language, prompt)
        hashes = (hashlib.sha256(ascii((w.digest, *conditions)).encode()) for w in windows)
        keys = [each.hexdigest()[:32] for each in hashes]
        found = {key: self._checkpoint[key] for key in keys if key in self._checkpoint}
        self.resumed += len(found)
        if new := {k: w for k, w in zip(keys, windows, strict=True) if k not in found}:
            encoded = [self._encode(window, keep) for window in new.values()]
            found |= zip(new, self.whisper.decode(encoded, language, prompt), strict=True)
            for key in new:
                self._checkpoint.add(key, found[key])
        return [
            hypothesis(tokens, clip.start, clip.end, language)
            for key, window in zip(keys, windows, strict=True)
            for clip, tokens in zip(
                window.clips,
                split_window(found[key], [clip.seconds for clip in window.clips]),
                strict=True,
            )
        ]

    def _encode(self, window: Window, keep: bool) -> "Encoded":
        short = min(max(window.seconds + _LEAST_PADDING, _SHORTEST), WINDOW_SECONDS)
        encoded = self._encoded.pop(window.digest, None) or self.whisper.encode(
            window.samples, WINDOW_SECONDS if self._padded else short
        )
        if keep:
            self._encoded[window.digest] = encoded
        return encoded
