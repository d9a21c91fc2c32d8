"""The settings of caption timing. Scores are natural logarithms, after the acoustic scale."""

from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt

from jikkyo.base.settings import Settings

OWN_ALIGNMENT = Path("align")


def _one_or_more(value: object) -> object:
    return [value] if isinstance(value, str | Path) else value


class SyncSettings(Settings):
    """The settings of `jikkyo sync`."""

    acoustic_scale: float = Field(default=0.25, gt=0, le=1)
    readings: int = Field(default=3, ge=1, le=20)  # transcriptions of a phrase
    beam: PositiveFloat = 25.0
    jump_cost: PositiveFloat = 25.0  # of leaving the script's order, and so of finding a lone line
    mean_seconds: PositiveFloat = 3.0  # how far the cepstral mean looks, since speakers change


class StudySettings(Settings):
    """The paper's experiments. The first `reference` that exists is used: a phone CTM of the test
    set, relative to the current folder or to the speech corpus, or `align` to make one."""

    reference: Annotated[tuple[Path, ...], BeforeValidator(_one_or_more)] = (
        Path("test.phones.ctm"),
        OWN_ALIGNMENT,
    )
    acoustic: str
    minutes: PositiveFloat = 10.0  # of the test set
    acoustic_scale: float = Field(default=0.2, gt=0, le=1)
    programme_minutes: PositiveFloat = 1.0  # a pair is sought all through its programme
    points: PositiveInt = 5  # of each programme, in each part of the third experiment
    seed: int = 0
    sync: SyncSettings = SyncSettings()
