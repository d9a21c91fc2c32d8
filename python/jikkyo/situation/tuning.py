"""Choosing the weights of the situation pass on dev games."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.base.parallel import Mapper, SerialMapper
from jikkyo.formats.games import Game
from jikkyo.situation.lattices import UtteranceLattices, merge
from jikkyo.situation.model import SituationModel
from jikkyo.situation.passes import (
    TimedText,
    chosen_words,
    follow_game,
    lattice_readings,
    with_gaps,
)
from jikkyo.situation.readings import NullReader, Reading, graph_readings
from jikkyo.situation.search import Method
from jikkyo.situation.settings import Beams, Weights
from jikkyo.sport.accuracy import judge_pitches
from jikkyo.sport.cues.units import spelling
from jikkyo.sport.reference import reference_timeline
from jikkyo.text.edit_distance import count_errors
from jikkyo.text.terms import Terms, keyword_errors

_EXCITED_PENALTIES = np.arange(-12, 12.01, 0.25)
_WORD_WORTH = 0.25  # of a keyword or a pitch
_NOISE = 0.03  # a trial must win by this share of the loss
_MOST_UTTERANCES = 700  # of dev, so that tuning takes a bounded time
_QUICK = Beams(words=8, readings=16, situations=10, max_active=60)
_EVERY_EMOTION = Beams(words=None, readings=1, variants=1)


@dataclass(frozen=True)
class DevGame:
    game: Game
    utterances: Iterable[UtteranceLattices]  # one for each row; each job goes through them anew
    words: Sequence[Sequence[str]]  # and its reference


def tune(
    model: SituationModel,
    dev: Sequence[DevGame],
    words: Sequence[str],
    mapper: Mapper | None = None,
) -> SituationModel:
    """The emotion's bias for F1, then each other weight for the fewest wrong keywords, pitches and
    words. The lattices are read once, and each trial only changes the costs of their readings.
    """
    mapper = mapper or SerialMapper()
    if model.settings.excited:
        margins = [*mapper.map("emotion", _game_margins, [(model, game, words) for game in dev])]
        if any(map(len, margins)):
            model = model.with_weights(excited_penalty=best_excited_penalty(margins))
    share = max(_MOST_UTTERANCES // len(dev), 100)
    tasks = [(model, game, words, share) for game in dev[: _MOST_UTTERANCES // share]]
    first, *losses = np.sum([*mapper.map("situation weights", _losses, tasks)], axis=0)
    winners = [
        (loss, trial)
        for loss, trial in zip(losses, _trials(model.settings.weights), strict=True)
        if loss < first * (1 - _NOISE)
    ]
    return model.with_weights(**dict(trial for _, trial in sorted(winners, reverse=True)))


def emotion_margins(
    utterances: Iterable[UtteranceLattices],
    labels: Iterable[bool],
    words: Sequence[str],
    weights: Weights,
    method: Method | None = None,
) -> Float64:
    """(utterances, 3): how much cheaper each is as excited, its seconds, and its label."""
    weights = weights.model_copy(update={"excited_penalty": 0.0})
    reader, rows = method.reader if method else NullReader(), []
    for utterance, label in zip(utterances, labels, strict=True):
        if utterance.excited is None:
            continue
        readings = graph_readings(
            merge(utterance, words, weights), reader, weights, _EVERY_EMOTION, 0
        )
        if len(readings) == 2:
            normal, excited = sorted(readings, key=lambda reading: reading.emotion or 0)
            odds = method.excitement(excited) * weights.situation_weight if method else 0
            rows.append((normal.cost - excited.cost + odds, utterance.end - utterance.start, label))
    return np.reshape(np.array(rows, float), (-1, 3))


def best_excited_penalty(parts: Iterable[Float64]) -> float:
    """The middle of the penalties that give the highest F1 on these `emotion_margins`."""
    margins, seconds, excited = np.concatenate([*parts]).T
    if not excited.any():
        return 0.0
    claimed = margins > _EXCITED_PENALTIES[:, None] * seconds
    scores = np.convolve(
        2 * (claimed @ excited) / (claimed.sum(1) + excited.sum()), np.ones(5), "same"
    )
    winners = _EXCITED_PENALTIES[np.isclose(scores, scores.max())]
    return float(winners[len(winners) // 2])


def _trials(weights: Weights) -> list[tuple[str, float]]:
    return [
        *(("situation_weight", weights.situation_weight * factor) for factor in (0.5, 2)),
        *(("keyword_penalty", weights.keyword_penalty + step) for step in (-1, 1)),
    ]


def _game_margins(model: SituationModel, dev: DevGame, words: Sequence[str]) -> Float64:
    labels = [row.emotion == "excited" for row in dev.game.rows]
    return emotion_margins(dev.utterances, labels, words, model.settings.weights, model.method())


def _losses(model: SituationModel, dev: DevGame, words: Sequence[str], count: int) -> list[float]:
    """On the first `count` utterances: with the weights as they are, and then in each trial."""
    model = model.with_switches(adaptation=False, beams=_QUICK)
    sport, game, method, old = model.sport, dev.game, model.method(), model.settings.weights
    truth = reference_timeline(sport, game.lead_in + game.rows, game.path)[len(game.lead_in) :][
        :count
    ]
    lines = [TimedText("", entry.start, entry.end) for entry in truth]
    utterances = islice(dev.utterances, count)
    readings = [lattice_readings(model, method.reader, each, words) for each in utterances]
    keywords = Terms(sport.keywords(model.language))

    def said(reading: Reading) -> list[str]:
        return [spelling(word[0]) for word in reading.words]

    def loss(new: Weights) -> float:
        def again(reading: Reading) -> Reading:
            cost = reading.cost * old.situation_weight
            if change := new.keyword_penalty - old.keyword_penalty:
                cost += change * len(keywords.find(said(reading)))
            return replace(reading, cost=cost / new.situation_weight)

        heard = with_gaps(lines, ([*map(again, each)] for each in readings))
        entries, decisions = follow_game(model, method, lines, heard)
        total = float(sum(not pitch.right for pitch in judge_pitches(sport, truth, entries)))
        for reference, decision in zip(dev.words, decisions, strict=False):
            found = said(chosen_words(model, decision))
            total += keyword_errors(reference, found, keywords).errors
            total += _WORD_WORTH * count_errors(reference, found).errors
        return total

    return [
        loss(old),
        *(loss(old.model_copy(update={name: value})) for name, value in _trials(old)),
    ]
