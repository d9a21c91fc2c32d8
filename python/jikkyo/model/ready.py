"""The hybrid models that come with the project, one for each language that has one."""

from dataclasses import replace

from jikkyo.base.errors import InputError
from jikkyo.base.resources import resource
from jikkyo.model.folder import Model, open_model
from jikkyo.neural import extra
from jikkyo.situation.model import SituationModel


def ready_languages() -> list[str]:
    return sorted(path.parent.name for path in resource("conf", "models").glob("*/model.json"))


def ready_model(language: str, situation: SituationModel | None = None) -> Model:
    """A ready model holds no rules, so `situation` follows the game, with the model's weights."""
    if language not in ready_languages():
        cause = f"there is a ready model for {', '.join(ready_languages())}, and none for"
        raise InputError(f"{cause} '{language}'. Give --model the model/ folder of a recipe.")
    extra.require("the ready model")
    model = open_model(resource("conf", "models", language))
    follows = situation and situation.with_switches(weights=model.manifest.weights)
    return replace(model, follows=follows)
