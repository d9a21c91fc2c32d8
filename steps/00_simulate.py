"""Synthesise the speech, games and text that the recipe needs and the user has not given."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.targets import Target
from jikkyo.simulate.corpus import simulate_corpus, simulate_text
from jikkyo.simulate.games import check_simulation, simulate_games
from jikkyo.simulate.news import check_news, simulate_news
from jikkyo.simulate.phrases import general_phrases, phrases_path, read_phrases
from jikkyo.simulate.settings import NewsSettings, SimulationSettings

CODE = ("conf/phrases", "local")


def check(experiment: Experiment) -> None:
    recipe, sport, wanted = experiment.recipe, experiment.sport, experiment.recipe.simulate
    if (wanted.games or wanted.text) and not sport:
        raise InputError("simulate: games and text are simulated for a sport. Set `sport`.")
    if wanted.games and wanted.news:
        raise InputError("simulate: a recipe has either `games` or `news`. Remove one.")
    if wanted.speak_text and not (wanted.games or wanted.news):
        raise InputError("simulate.speak_text: it needs `games` or `news` to be spoken in.")
    if wanted.speech and not recipe.speech:
        if not recipe.language:
            raise InputError("simulate.speech: set `language`, to say what is to be spoken.")
        general_phrases(recipe.language)
    if sport and wanted.games and not recipe.games:
        check_simulation(sport, _games(experiment))
        path = phrases_path(sport, wanted.games.phrases)
        language = read_phrases(path, sport).language
        if recipe.language not in (None, language):
            cause = f"these phrases are in '{language}' and the recipe is in '{recipe.language}'."
            raise InputError(f"{cause} Change `language` or `simulate.games.phrases`.", path)
    if wanted.news and not recipe.games:
        check_news(_news(experiment, wanted.news))


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, sport, folder = experiment.recipe, experiment.sport, experiment.work.simulated
    wanted, games = recipe.simulate, _games(experiment)
    if wanted.speech and recipe.language and not recipe.speech:
        make = partial(simulate_corpus, recipe.language, wanted.speech, mapper=experiment.jobs)
        yield Target(folder / "speech", make, settings=(recipe.language, wanted.speech))
    if wanted.news and not recipe.games:
        news = _news(experiment, wanted.news)
        make = partial(simulate_news, news, mapper=experiment.jobs)
        yield Target(folder / "games", make, check_news(news), news)
    if sport is None:
        return
    if wanted.games and not recipe.games:
        make = partial(simulate_games, sport, games, mapper=experiment.jobs)
        yield Target(folder / "games", make, check_simulation(sport, games), (sport.source, games))
    if folder / "text" in experiment.text_paths and folder / "text" not in recipe.text:

        def write(out: Path) -> None:
            simulate_text(sport, games, out / "background.txt")

        yield Target(folder / "text", write, check_simulation(sport, games), (sport.source, games))


def _games(experiment: Experiment) -> SimulationSettings:
    settings = experiment.recipe.simulate.games or SimulationSettings(seed=experiment.recipe.seed)
    return settings.model_copy(update={"text": experiment.spoken_text or settings.text})


def _news(experiment: Experiment, settings: NewsSettings) -> NewsSettings:
    return settings.model_copy(update={"text": experiment.spoken_text or settings.text})
