"""What a recipe or a command can ask of a language model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveInt, model_validator

from jikkyo.base.errors import InputError
from jikkyo.base.settings import Settings

MAX_ORDER = 4
PAPER_WEIGHT = 0.417  # of the long-term model in the sports-news paper's TDLM

Smoothing = Literal["good-turing", "deleted-interpolation", "kneser-ney"]
Share = Annotated[float, Field(gt=0, le=1)]


class NgramSettings(Settings):
    """The order, smoothing and size of one n-gram model."""

    order: int = Field(default=3, ge=1, le=MAX_ORDER)
    smoothing: Smoothing = "kneser-ney"
    vocabulary: PositiveInt | None = None  # keep only this many of the commonest words
    min_counts: tuple[PositiveInt, ...] = Field(
        default=(1,), min_length=1
    )  # by order; the last repeats
    prune: NonNegativeFloat = 0.0  # entropy pruning's threshold


class SelectionSettings(Settings):
    """Domain text: the passages with a label, or the sentences most like another source."""

    label: str | None = None
    like: str | None = None
    keep: Share = 0.25

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.label is None) == (self.like is None):
            raise ValueError("give either 'label' or 'like'")
        return self


class RecentSettings(Settings):
    """The time-dependent model: `weight` P0 + (1 - `weight`) P1. EM finds a weight not given."""

    source: str = "manuscripts"
    hours: float = Field(default=12.0, gt=0, le=1e6)
    weight: Share | None = None


class SubwordSettings(Settings):
    """Words seen fewer than `min_count` times, or outside the top `words`, become units."""

    units: int = Field(default=300, ge=1, le=100_000)
    min_count: PositiveInt = 3
    words: PositiveInt | None = None
    keep: tuple[str, ...] = ()  # sources of text whose words all stay whole


class LmSettings(NgramSettings):
    """One named model: trained on pooled `text` sources, a `mix` of others, or an `arpa` file.

    `names` and `subwords` reach down into the models of a mixture. `order` and `smoothing` do not:
    there they describe only the model of `recent` text.
    """

    text: tuple[str, ...] = ()
    mix: tuple[str, ...] = ()
    arpa: Path | None = None
    weights: tuple[NonNegativeFloat, ...] | None = None
    select: SelectionSettings | None = None
    recent: RecentSettings | None = None
    names: bool = False
    subwords: SubwordSettings | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.text) + bool(self.mix) + (self.arpa is not None) != 1:
            raise ValueError("give exactly one of 'text', 'mix' and 'arpa'")
        if self.weights is not None and (
            len(self.weights) != len(self.mix) or not any(self.weights)
        ):
            raise ValueError("give one weight for each model of 'mix', not all of them zero")
        if not self.text and (self.select or self.vocabulary or max(self.min_counts) > 1):
            raise ValueError("'select', 'vocabulary' and 'min_counts' need 'text'")
        if self.arpa and self.subwords:
            raise ValueError("'subwords' needs text, which an ARPA file does not have")
        return self


def check_models(models: Mapping[str, LmSettings]) -> None:
    """Every mixture must be made of other models that exist, and whose text stays the same."""

    def visit(name: str, users: tuple[str, ...]) -> None:
        for part in models[name].mix:
            if part not in models:
                known = ", ".join(models)
                raise InputError(f"language model '{name}' mixes '{part}'. Choose from: {known}.")
            if part in (*users, name):
                raise InputError(f"language model '{part}' is mixed into itself. Break the loop.")
            if models[part].recent or models[part].names or models[part].subwords:
                raise InputError(
                    f"language model '{name}' mixes '{part}', which has 'recent', 'names' or "
                    f"'subwords'. Move that setting to '{name}'."
                )
            visit(part, (*users, name))

    for name in models:
        visit(name, ())
