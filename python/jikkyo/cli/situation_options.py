"""What `structure` and `rescore` share: choosing a model."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jikkyo.base.errors import InputError

if TYPE_CHECKING:
    from jikkyo.situation.model import SituationModel

_OPTIONS = (
    click.option("--sport", help="A built-in sport, or a rules file. By default the words tell."),
    click.option(
        "--model",
        type=click.Path(path_type=Path),
        help="From `jikkyo learn`, or a recipe's model/. By default, the sport's built-in one.",
    ),
    click.option("--language", help="Of the built-in model. By default the words tell."),
    click.option(
        "--count-order",
        type=click.Choice(["auto", "written", "reversed"]),
        help="How a bare pair of numbers is read: as the rules file writes it (balls first), the "
        "other way round, or as the game suggests.",
    ),
)


def model_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def choose_model(
    texts: Iterable[str],
    sport: str | None,
    model: Path | None,
    language: str | None,
    count_order: str | None,
) -> "SituationModel":
    from jikkyo.situation.model import built_in_model, load_model
    from jikkyo.sport.cues.identification import recognise
    from jikkyo.sport.rules import load_sport

    rules = load_sport(sport) if sport else None
    chosen = load_model(model) if model else built_in_model(*recognise(texts, rules, language))
    if rules and rules.name != chosen.sport.name:
        cause = f"this model is for {chosen.sport.name}, not {rules.name}. Leave out --sport."
        raise InputError(cause, model)
    return chosen.with_switches(count_order=count_order) if count_order else chosen
