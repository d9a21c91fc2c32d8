"""What Whisper gives. This module, unlike its neighbours, needs nothing from the extra."""

from dataclasses import dataclass

TOKENIZER = "tokenizer.json"
SAMPLE_RATE = 16_000
LEVEL = 0.08  # RMS to which its input is brought
WINDOW_SECONDS = 30.0  # of audio that it takes at once


@dataclass(frozen=True)
class Token:
    """One of Whisper's tokens, or the few that make up whole characters."""

    text: str  # with its leading space
    start: float  # seconds into the window
    end: float
    cost: float  # -ln of its probability
    rivals: tuple[tuple[str, float], ...] = ()  # runners-up, and how much more each would cost
