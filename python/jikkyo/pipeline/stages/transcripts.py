"""Stages 9, 10 and 12 of a recipe that follows tagged games from their own words, with no audio."""

import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from jikkyo.base.files import write_text
from jikkyo.formats.games import Game
from jikkyo.formats.roster import read_roster
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.rescore import timeline_path
from jikkyo.pipeline.stages.score import with_best, write_scores
from jikkyo.pipeline.stages.situation import read_sets, sport_of
from jikkyo.pipeline.targets import Target
from jikkyo.scoring.metrics import measure
from jikkyo.scoring.records import Evaluation, Output, ScoredSet, SystemInfo
from jikkyo.situation.model import MODEL_NAME, load_model
from jikkyo.situation.passes import TimedText, plain_timeline, structure
from jikkyo.sport.accuracy import JudgedPitch, judge_pitches
from jikkyo.sport.cues.identification import recognise
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry, read_timeline, write_timeline

_ONLY_DEV = "There are no test games, so best was chosen on the games that it is scored on."


def timeline_targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    for name, entry in recipe.transcripts.items():
        inputs = [*recipe.inputs, *([work.situation(entry.situation)] if entry.situation else [])]
        settings = (entry.baseline, experiment.rules, recipe.language)
        for set_name in _scored_sets(experiment):
            make = partial(_follow, experiment, name, set_name)
            yield Target(work.system(name, set_name), make, inputs, settings)


def score_target(experiment: Experiment) -> Target:
    recipe, work = experiment.recipe, experiment.work
    timelines = [work.system(n, s) for n in recipe.transcripts for s in _scored_sets(experiment)]
    models = [work.situation(e.situation) for e in recipe.transcripts.values() if e.situation]
    settings = (recipe.name, recipe.transcripts, experiment.rules)
    inputs = [*recipe.inputs, *timelines, *models]
    return Target(work.root, partial(_score, experiment), inputs, settings, "results")


def _scored_sets(experiment: Experiment) -> dict[str, list[Game]]:
    return {name: games for name, games in read_sets(experiment).items() if name != "train"}


def _follow(experiment: Experiment, name: str, set_name: str, out: Path) -> None:
    entry, sets = experiment.recipe.transcripts[name], read_sets(experiment)
    sport, games = sport_of(experiment), sets[set_name]
    timelines: Iterable[list[Entry]]
    if entry.situation:
        model = experiment.work.situation(entry.situation)
        timelines = experiment.jobs.map("situation pass", _structure, [(g, model) for g in games])
    elif entry.baseline == "keywords":
        tasks = [(game, sport, experiment.recipe.language) for game in games]
        timelines = experiment.jobs.map("keywords", _spot_keywords, tasks)
    else:
        state = _commonest_state(sport, sets["train"])
        timelines = ([Entry(r.start, r.end, r.text, state=state) for r in g.rows] for g in games)
    for game, entries in zip(games, timelines, strict=True):
        write_timeline(timeline_path(out, game.name), entries)


def _lines(game: Game) -> list[TimedText]:
    return [TimedText(row.text, row.start, row.end) for row in game.rows]


def _structure(game: Game, model: Path) -> list[Entry]:
    roster = read_roster(game.roster) if game.roster else ()
    return structure(load_model(model), _lines(game), by_sound=None, roster=roster)


def _spot_keywords(game: Game, sport: Sport, language: str | None) -> list[Entry]:
    texts = (row.text for row in game.rows)
    return plain_timeline(*recognise(texts, sport, language), _lines(game))


def _commonest_state(sport: Sport, games: Sequence[Game]) -> dict[str, int | str]:
    """In the scored variables, after the rows that have an event."""
    states = (entry.state for game in games for entry in _truth(sport, game) if entry.events)
    ((values, _),) = Counter(tuple(s[name] for name in sport.scored) for s in states).most_common(1)
    return sport.describe(sport.initial) | dict(zip(sport.scored, values, strict=True))


def _truth(sport: Sport, game: Game) -> list[Entry]:
    return reference_timeline(sport, game.lead_in + game.rows, game.path)[len(game.lead_in) :]


def _judged(sport: Sport, games: Sequence[Game], folder: Path) -> Iterator[JudgedPitch]:
    """The last pitch of each row, since the tags give no times within a row."""
    for game in games:
        found = read_timeline(timeline_path(folder, game.name))
        pitches = judge_pitches(sport, _truth(sport, game), found, game.name)
        yield from {pitch.time: pitch for pitch in pitches}.values()


def _score(experiment: Experiment, out: Path) -> None:
    entries, work, sport = experiment.recipe.transcripts, experiment.work, sport_of(experiment)
    sets = [
        ScoredSet(
            set_name,
            (),
            {n: Output({}, (*_judged(sport, games, work.system(n, set_name)),)) for n in entries},
            any(game.synthetic for game in games),
        )
        for set_name, games in _scored_sets(experiment).items()
    ]
    systems = (SystemInfo(name, entry.description) for name, entry in entries.items())
    notes = () if len(sets) > 1 else (_ONLY_DEV,)
    evaluation = Evaluation(experiment.recipe.name, tuple(systems), tuple(sets), notes=notes)
    best = max(
        reversed(entries), key=lambda n: measure(evaluation, sets[0], n, "structure_acc") or 0
    )
    write_scores(out, with_best(evaluation, best))
    write_text(out / "best.txt", f"{best}\n")
    if learnt := entries[best].situation:
        (out / work.model.name).mkdir(exist_ok=True)
        shutil.copyfile(work.situation(learnt) / MODEL_NAME, out / work.model.name / MODEL_NAME)
