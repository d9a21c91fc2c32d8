"""Choosing the first pass of `transcribe`: a recipe's model, the ready one, or Whisper."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.broadcast.pretrained.recogniser import PretrainedRecogniser
from jikkyo.broadcast.pretrained.subject import Subject
from jikkyo.broadcast.recogniser import Recogniser
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.formats.plain_text import AnyPath
from jikkyo.model.folder import Model, open_model
from jikkyo.model.ready import ready_languages, ready_model
from jikkyo.situation.model import SituationModel, load_model
from jikkyo.sport.rules import load_sport

log = logging.getLogger(__name__)

READY = "hybrid"  # as a first pass, the ready model with no Whisper


def open_recogniser(
    model: Model | AnyPath | None,
    *,
    first_pass: AnyPath | None = None,
    sport: AnyPath | None = None,
    language: str | None = None,
    device: str | None = None,
    roster: AnyPath | None = None,
    manuscripts: Sequence[AnyPath] = (),
    starts_at: datetime | None = None,
    settings: TranscribeSettings | None = None,
) -> Recogniser | PretrainedRecogniser:
    """With both `model` and `first_pass`, Whisper hears and the model follows the game."""
    if first_pass == READY:
        if model is not None:
            raise InputError(f"--first-pass {READY} is the ready model. Leave out it or --model.")
        model, first_pass = open_hybrid(None, sport, language), None
        sport = language = None
    if model is not None and first_pass is None:
        trained = model if isinstance(model, Model) else open_model(model)
        if device not in (None, "cpu", "auto"):
            raise InputError("a recipe's model runs on the CPU. Leave out --device.")
        _check_agreement(trained.situation, trained.manifest.language, sport, language)
        return Recogniser(trained, roster, manuscripts, starts_at, settings)
    if manuscripts:
        raise InputError("manuscripts need a recipe's model. Give Whisper their names as --roster.")
    situation = None
    if model is not None:
        situation = load_model(model.folder if isinstance(model, Model) else Path(model))
        _check_agreement(situation, situation.language, sport, language)
    return PretrainedRecogniser(
        first_pass,
        sport=sport,
        language=language,
        roster=roster,
        device=device,
        situation=situation,
        settings=settings,
    )


def open_hybrid(model: AnyPath | None, sport: AnyPath | None, language: str | None) -> Model:
    """A recipe's model, or else a ready one. That cannot tell the language or the sport."""
    if model is not None:
        trained = open_model(model)
        _check_agreement(trained.situation, trained.manifest.language, sport, language)
        return trained
    subject = Subject(sport, language or ready_languages()[0], None)
    code = subject.language or ""
    if subject.is_open:
        subject.sport = load_sport(ready_model(code).manifest.sport or "")
    ready = ready_model(code, subject.situation_model())
    if sport and language:
        return ready
    about = subject.sport.name if subject.sport else "no sport"
    note = f"The ready model does not check that the speech is in '{code}', about {about}."
    log.info("%s", note)
    return replace(ready, notes=(note,))


def _check_agreement(
    situation: SituationModel | None, spoken: str, sport: AnyPath | None, language: str | None
) -> None:
    if language not in (None, spoken):
        raise InputError(f"this model is for '{spoken}', not '{language}'. Leave out --language.")
    followed = situation.sport.name if situation else "no sport"
    if sport and (wanted := load_sport(str(sport)).name) != followed:
        raise InputError(f"this model is for {followed}, not {wanted}. Leave out --sport.")
