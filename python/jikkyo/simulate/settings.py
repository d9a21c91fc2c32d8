"""What a simulation can be asked for."""

from pathlib import Path

from pydantic import Field

from jikkyo.base.settings import Settings


class SplitSize(Settings):
    """How many games a split has, and how long they are.

    `plays` counts pitches, points and the like. A game goes on to the end of that turn.
    """

    games: int = Field(2, ge=0, le=1000)
    plays: int | None = Field(50, ge=1, le=10_000)  # None: whole games
    audio: bool = True


class VoiceSettings(Settings):
    """HTS voices for Japanese, or Piper's for others. Without them a built-in one is reshaped."""

    normal: Path | None = None
    excited: Path | None = None
    speed: float = Field(1.5, ge=0.5, le=2.0)  # against the synthesiser's own reading pace


class NoiseSettings(Settings):
    """The crowd behind the commentary."""

    snr: float = Field(10.0, ge=-20.0, le=100.0)  # dB, calm speech over the crowd between cheers
    recordings: tuple[Path, ...] = ()  # files or folders; without them the crowd is generated


class SimulationSettings(Settings):
    """The settings of `jikkyo simulate`. docs/simulation.md explains each."""

    seed: int = Field(0, ge=0)
    audio: bool = True
    phrases: Path | None = None
    records: tuple[Path, ...] = ()
    text: tuple[Path, ...] = ()  # real commentary, spoken in place of the phrase file's small talk
    train: SplitSize = SplitSize(games=4)
    dev: SplitSize = SplitSize()
    test: SplitSize = SplitSize()
    voice: VoiceSettings = VoiceSettings()
    noise: NoiseSettings = NoiseSettings()
    cache: Path | None = None  # keeps clean speech, so that another noise level costs little


class SpeechSettings(Settings):
    """The size of the synthetic speech corpus."""

    seed: int = Field(0, ge=0)
    speakers: int = Field(8, ge=1, le=1000)
    sentences: int = Field(25, ge=1, le=10_000)  # for each speaker


class NewsSize(Settings):
    """How much news one split has."""

    days: int = Field(4, ge=1, le=300)
    sentences: int = Field(20, ge=1, le=1000)  # in each style, each day


class NewsSettings(Settings):
    """The settings of synthetic sports news."""

    seed: int = Field(0, ge=0)
    text: tuple[Path, ...] = ()  # real sports news, in place of the built-in copy
    archive: int = Field(3000, ge=1, le=100_000)  # built-in sentences on sport
    other_news: int = Field(12_000, ge=0, le=400_000)
    other_text: tuple[Path, ...] = ()  # real news on any topic, in place of the built-in other news
    manuscripts: int = Field(40, ge=1, le=1000)  # sentences in the hours before a broadcast
    train: NewsSize = NewsSize(sentences=15)
    dev: NewsSize = NewsSize(days=3, sentences=15)
    test: NewsSize = NewsSize()
    voice: VoiceSettings = VoiceSettings(speed=1.17)  # the paper's 8.8 morae a second
    snr: float = Field(25.0, ge=-20.0, le=100.0)
