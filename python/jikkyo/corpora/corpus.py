"""What a preparer in `local/` is given and what it returns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ConfigDict, Field, field_validator

from jikkyo.base.settings import Settings
from jikkyo.kaldi.datadir import DataDir
from jikkyo.text.lexicon import Lexicon

NO_DATA = DataDir({}, ())


class CorpusSettings(Settings):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    # Shares of the training utterances to hold out, where the corpus has no such set.
    dev_share: float = Field(default=0.1, gt=0, le=0.5)
    test_share: float = Field(default=0.2, gt=0, le=0.5)
    max_held_out: int = Field(default=4000, ge=1)  # utterances in each such set
    # The speakers to hold out, in place of a share.
    dev_speakers: tuple[str, ...] = ()
    test_speakers: tuple[str, ...] = ()
    speaker_pattern: str | None = None  # its group finds the speaker in a recording's path
    tiers: tuple[str, ...] = ()  # those of a TextGrid that hold the speech
    excited: tuple[str, ...] = ("anger", "happiness", "excited")  # labels in utt2emotion
    talk_types: str = Field(default="ASDRM", pattern="^[ASDRM]+$")  # CSJ's, for training
    exclude_talks: tuple[str, ...] = ()

    @field_validator("speaker_pattern")
    @classmethod
    def _has_a_group(cls, pattern: str | None) -> str | None:
        try:
            if pattern and re.compile(pattern).groups != 1:
                raise ValueError(r"put one pair of brackets around the speaker, as in /(\w+)-")
        except re.error as error:
            raise ValueError(f"not a regular expression: {error}") from None
        return pattern


@dataclass(frozen=True)
class Corpus:
    """Text is as the corpus has it. A preparer leaves out the sets that its corpus lacks."""

    layout: str
    train: DataDir
    dev: DataDir = NO_DATA
    test: DataDir = NO_DATA
    language: str | None = None
    lexicon: Lexicon | None = None
    lm: Path | None = None
    morae: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by utterance
    mora_lm: Path | None = None
    extra_tests: Mapping[str, DataDir] = field(default_factory=dict)  # named parts of `test`
    synthetic: bool = False
    seconds: Mapping[str, float] = field(default_factory=dict)  # by utterance

    @property
    def sets(self) -> dict[str, DataDir]:
        return {"train": self.train, "dev": self.dev, "test": self.test}
