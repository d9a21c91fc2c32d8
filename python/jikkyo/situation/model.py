"""A situation model: a sport's rules, settings, and what was learnt, in one JSON file."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import Field

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.base.settings import Settings
from jikkyo.formats.documents import check_version, read_json, validate_settings
from jikkyo.formats.games import Game
from jikkyo.situation.cycle.learning import learn_best
from jikkyo.situation.cycle.method import Best, model_vocabulary
from jikkyo.situation.cycle.steps import EXCITED, BestParameters
from jikkyo.situation.examples import Example, examples
from jikkyo.situation.published.learning import learn_paper
from jikkyo.situation.published.method import Paper, PaperParameters
from jikkyo.situation.settings import SituationSettings
from jikkyo.situation.stream import is_sparse
from jikkyo.situation.timed.following import built_in_weights
from jikkyo.situation.timed.learning import learn_timed
from jikkyo.situation.timed.weights import TimedWeights
from jikkyo.sport.cues.units import is_wide
from jikkyo.sport.cues.vocabulary import CueVocabulary
from jikkyo.sport.rules import Sport, parse_sport
from jikkyo.text.language import guess_language

MODEL_VERSION = 2
MODEL_NAME = "situation.json"  # inside a model folder

_Ratio = Annotated[float, Field(gt=1e-6, lt=1e6)]
Persistence = tuple[tuple[_Ratio, _Ratio], tuple[_Ratio, _Ratio]]


@dataclass(frozen=True)
class SituationModel:
    sport: Sport
    language: str
    settings: SituationSettings
    parameters: BestParameters | PaperParameters
    persistence: Persistence = ((1.05, 0.7), (0.7, 3.0))  # P(emotion | last emotion) / P(emotion)

    def with_settings(self, settings: SituationSettings) -> "SituationModel":
        """The same model with other weights, beams or switches of the search."""
        for name in ("method", "vocabulary", "classifier", "window"):
            if getattr(settings, name) != getattr(self.settings, name):
                raise InputError(f"'{name}' is fixed when a model is learnt; learn it again")
        return replace(self, settings=settings)

    def with_weights(self, **changes: float) -> "SituationModel":
        weights = self.settings.weights.model_copy(update=changes)
        return self.with_switches(weights=weights)

    def with_switches(self, **changes: object) -> "SituationModel":
        return self.with_settings(self.settings.model_copy(update=changes))

    def for_lattices(self) -> "SituationModel":
        """Habits learnt from tagged games are kept, since a first pass over noise spoils them."""
        is_learnt = isinstance(self.parameters, BestParameters) and self.parameters.habits
        return self.with_switches(adaptation=False) if is_learnt else self

    def vocabulary(self) -> CueVocabulary | None:
        """The cues, built in and learnt. `paper` has none."""
        if isinstance(self.parameters, PaperParameters):
            return None
        return model_vocabulary(self.sport, self.language, self.settings, self.parameters)

    def timed_weights(self) -> TimedWeights | None:
        """Those that were learnt, or else those built in for a sport of this name."""
        if isinstance(self.parameters, PaperParameters) or not self.sport.rules.pace:
            return None
        if self.parameters.timed or not self.settings.fitted:
            return self.parameters.timed
        return built_in_weights(self.sport.name, self.language)

    def method(self, missed: float = 0.0) -> Best | Paper:
        """`missed` is the chance that a call was said, and is not among the words."""
        if isinstance(self.parameters, PaperParameters):
            return Paper(self.sport, self.settings, self.parameters)
        return Best(self.sport, self.language, self.settings, self.parameters, missed)


class _Stored(Settings):
    version: int
    language: str
    settings: SituationSettings
    persistence: Persistence
    best: BestParameters | None = None
    paper: PaperParameters | None = None
    rules: str


def built_in_model(sport: Sport, language: str) -> SituationModel:
    """The cues of the rules file, with nothing learnt."""
    return SituationModel(sport, language, SituationSettings(), BestParameters())


def learn(
    sport: Sport,
    games: Sequence[Game],
    settings: SituationSettings | None = None,
    language: str | None = None,
) -> SituationModel:
    """From tagged transcripts alone. Tags that break the rules are refused."""
    settings = settings or SituationSettings()
    rows = list(examples(sport, games))
    if not any(row.outcomes for row in rows):
        cause = (
            f"no row has an event. Fill the column 'event' with: {', '.join(sport.coarse_events)}."
        )
        raise InputError(cause, games[0].path.parent if games else None)
    language = language or _language(sport, [row.text for row in rows])
    learn_method = learn_paper if settings.method == "paper" else learn_best
    parameters = learn_method(sport, language, rows, settings)
    return _with_timing(
        SituationModel(sport, language, settings, parameters, _persistence(rows)), games
    )


def save_model(model: SituationModel, path: Path) -> None:
    stored = {
        "version": MODEL_VERSION,
        "language": model.language,
        "settings": model.settings.model_dump(),
        "persistence": model.persistence,
        model.settings.method: model.parameters.model_dump(),
        "rules": model.sport.source,
    }
    write_text(
        path / MODEL_NAME if path.is_dir() else path, json.dumps(stored, ensure_ascii=False) + "\n"
    )


def load_model(path: Path) -> SituationModel:
    """A model's file, or a folder that holds one."""
    if path.is_dir():
        inside = (path / MODEL_NAME, path / "model" / MODEL_NAME)
        if not any(each.is_file() for each in inside):
            cause = f"no {MODEL_NAME} here. Give what `jikkyo learn` wrote, or a recipe's model/."
            raise InputError(cause, path)
        path = next(each for each in inside if each.is_file())
    data = read_json(path)
    if not isinstance(data, dict) or "rules" not in data:
        raise InputError("not a situation model. Make one with `jikkyo learn`.", path)
    check_version(data, MODEL_VERSION, path)
    try:
        stored = validate_settings(_Stored, data)
        parameters = getattr(stored, stored.settings.method)
        sport = parse_sport(stored.rules)
        model = SituationModel(
            sport, stored.language, stored.settings, parameters, stored.persistence
        )
        if parameters is None or not _is_sound(model):
            raise InputError("its parts do not fit together.")
    except InputError as error:
        raise InputError(f"the model is damaged: {error.cause} Learn it again.", path) from None
    return model


def _with_timing(model: SituationModel, games: Sequence[Game]) -> SituationModel:
    """Timed weights come from the games that `structure` would follow by the clock."""
    vocabulary, wanted = model.vocabulary(), model.settings.timed
    if vocabulary is None or wanted is False or not (wanted or model.sport.rules.pace):
        return model
    games = [g for g in games if wanted or is_sparse(vocabulary, [row.text for row in g.rows])]
    if not games:
        return model
    prior = model.timed_weights() or TimedWeights()
    weights = learn_timed(model.sport, model.language, games, prior, model.settings.seed)
    return replace(model, parameters=model.parameters.model_copy(update={"timed": weights}))


def _is_sound(model: SituationModel) -> bool:
    sport, parameters = model.sport, model.parameters
    if isinstance(parameters, BestParameters):
        members = Best(sport, model.language, model.settings, parameters).labels.members
        classifiers = ((parameters.events, members), (parameters.emotion, EXCITED))
        return len(parameters.excitement) in (0, members.shape[1]) and all(
            classifier is None or classifier.fits(shape) for classifier, shape in classifiers
        )
    domains, known = list(sport.domains.values()), len(parameters.states)
    return (
        all(
            len(s) == len(domains) and all(v in d for v, d in zip(s, domains, strict=True))
            for s in parameters.states
        )
        and all(
            state < known and event <= len(sport.coarse_events)
            for *_, state, event, _ in parameters.pairs
        )
        and all(state < known and count > 0 for *_, state, count in parameters.bigrams)
    )


def _language(sport: Sport, texts: Sequence[str]) -> str:
    spaced = [code for code in sport.languages if sport.language(code).spaces]
    is_japanese = any(map(is_wide, "".join(texts[:100])))
    return guess_language(texts) or ("ja" if is_japanese else next(iter(spaced), "en"))


def _persistence(rows: Sequence[Example]) -> Persistence:
    pairs = Counter((first.excited, second.excited) for first, second in pairwise(rows))
    totals = [pairs[each, False] + pairs[each, True] + 1 for each in (False, True)]

    def ratio(before: bool, after: bool) -> float:
        return (pairs[before, after] + 1) / (totals[before] * totals[after] / sum(totals) + 1)

    return (ratio(False, False), ratio(False, True)), (ratio(True, False), ratio(True, True))
