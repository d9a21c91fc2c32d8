"""The `cluster` section of a recipe."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, PositiveInt

from jikkyo.base.settings import Settings

_MEMORY = re.compile(r"(\d+)(?:([KMGT])B?)?", re.IGNORECASE)


def _number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _memory(value: object) -> object:
    """Slurm reads a bare number as megabytes and Grid Engine as bytes, so always give the unit."""
    if not (found := _MEMORY.fullmatch(str(value))):
        raise ValueError("give a whole number of megabytes, or one with a unit, such as 2G")
    return found[1] + (found[2] or "M").upper()


Text = Annotated[str, BeforeValidator(_number_as_text)]


class ClusterSettings(Settings):
    """What to ask of the scheduler. docs/cluster.md explains each field."""

    partition: Text | None = None
    memory: Annotated[str, BeforeValidator(_memory)] | None = None
    time: Text | None = None
    sbatch_options: tuple[Text, ...] = ()
    max_jobs: PositiveInt = 100
    idle_seconds: PositiveFloat = 120
    lost_seconds: float = Field(60, ge=1)
    train_above_minutes: NonNegativeFloat = 0

    @property
    def megabytes(self) -> int | None:
        if self.memory is None:
            return None
        return (int(self.memory[:-1]) << 10 * "KMGT".index(self.memory[-1])) >> 10
