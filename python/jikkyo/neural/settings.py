"""The settings of a hybrid acoustic model. This module needs nothing from the extra."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from jikkyo.base.settings import Settings
from jikkyo.features.perturbation import Perturbation


class EncoderSettings(Settings):
    """A pretrained speech encoder, and which of its layers a head reads."""

    name: str = "openai/whisper-base"  # on the Hugging Face hub, or a folder
    layers: tuple[Annotated[int, Field(ge=1)], ...] = ()  # from 1; by default at 2/3 and the top
    int8: bool = True  # 8-bit products


class HeadSettings(Settings):
    """The size of a head, and how its posteriors become scores."""

    width: int = Field(256, ge=8, le=4096)
    blocks: int = Field(2, ge=0, le=24)  # residual convolutions over three frames
    prior_scale: float = Field(0.5, ge=0, le=1)  # of the log prior that is taken away
    score_scale: float = Field(4.0, gt=0, le=100)  # so that a GMM's beams and weights suit it


class HeadTraining(Settings):
    """How a head learns. An epoch passes once over each of the `copies` of the speech."""

    copies: tuple[Perturbation, ...] = Field((Perturbation(),), min_length=1)
    epochs: int = Field(3, ge=1, le=1000)
    learning_rate: float = Field(3e-3, gt=0, le=1)  # at its peak
    dropout: float = Field(0.15, ge=0, lt=1)
    threads: int = Field(1, ge=1, le=256)  # more are quicker, and round differently
    device: str = Field("auto", pattern=r"^(auto|cpu|mps|cuda(:\d{1,3})?)$")


class HeadAdaptation(HeadTraining):
    """Further training of a head, in smaller steps."""

    learning_rate: float = Field(1e-3, gt=0, le=1)


class CacheSettings(Settings):
    """Where encoded speech waits between epochs and systems. What does not fit is encoded again."""

    gigabytes: float = Field(20.0, ge=0)
    folder: Path | None = None  # by default in the work directory. Jobs must all see it
