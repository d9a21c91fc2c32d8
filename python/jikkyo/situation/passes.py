"""The situation pass over a whole game, from lattices or from text."""

import logging
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.formats.roster import Player
from jikkyo.situation.alternatives import TextReader, seems_recognised
from jikkyo.situation.cycle.commentator import LONGEST_GAP
from jikkyo.situation.cycle.method import Best
from jikkyo.situation.entries import TimedText, TimelineBuilder, decision_report
from jikkyo.situation.lattices import UtteranceLattices, Word, merge
from jikkyo.situation.model import SituationModel, built_in_model
from jikkyo.situation.readings import (
    NullReader,
    PathReader,
    Reading,
    graph_readings,
    timed_words,
)
from jikkyo.situation.scoreboard.following import with_scoreboard
from jikkyo.situation.scoreboard.missed_turns import with_missed_turns
from jikkyo.situation.search import Decision, Method, Search, UtteranceReadings
from jikkyo.situation.settings import Beams, Weights
from jikkyo.situation.sides import with_sides
from jikkyo.situation.stream import by_row, cut_by_play, is_sparse, is_stream
from jikkyo.situation.timed.following import follow_by_time
from jikkyo.situation.timed.weights import TimedWeights
from jikkyo.sport.cues.identification import is_off_topic
from jikkyo.sport.cues.units import is_wide, spelling, text_units
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import EMOTIONS, Entry
from jikkyo.text.edit_distance import count_errors
from jikkyo.text.terms import Terms

__all__ = [
    "Recognised",
    "TimedText",
    "baseline_timeline",
    "choose_emotion",
    "plain_timeline",
    "rescore",
    "structure",
]

log = logging.getLogger(__name__)

_STYLE_SAMPLE = 80  # utterances on which a built-in model tells a ticker from speech
_ADAPT_READINGS, _ADAPT_BEAMS = 4, Beams(situations=11, max_active=60)
_BEST_ONLY = Beams(readings=1, variants=1)


@dataclass(frozen=True)
class Recognised:
    key: str
    entry: Entry
    words: tuple[Word, ...]


def structure(
    model: SituationModel,
    lines: Sequence[TimedText],
    *,
    by_sound: bool | None = False,
    roster: Sequence[Player] = (),
) -> list[Entry]:
    """Follow a game from text, with an entry for each line.

    `by_sound` also matches cues by pronunciation, for a recogniser's text; None does so, and says
    so, if the text seems to be that.
    """
    if weights := _timed_weights(model, lines):
        entries = follow_by_time(model.sport, model.language, weights, lines, roster)
        return _completed(model, entries, roster)
    vocabulary = model.vocabulary()
    if not (vocabulary and model.settings.stream and is_stream(vocabulary, lines)):
        return _follow_calls(model, lines, by_sound, roster)
    log.info("the rows do not end where plays do, so they are read as one stream")
    parts = cut_by_play(vocabulary, lines)
    entries = _follow_calls(model, [part.line for part in parts], by_sound, roster)
    return by_row(model.sport, lines, parts, entries)


def rescore(
    model: SituationModel,
    utterances: Sequence[UtteranceLattices],
    words: Sequence[str],
    frame_shift: float = 0.01,
    roster: Sequence[Player] = (),
) -> list[Recognised]:
    """The utterances of one game, in time order."""
    model = with_sides(model.for_lattices(), roster)
    method = model.method()
    readings = (lattice_readings(model, method.reader, each, words) for each in utterances)
    lines = [TimedText("", *each.span) for each in utterances]
    entries, decisions = follow_game(model, method, lines, with_gaps(lines, readings))
    heard = [
        recognised(utterance, entry, chosen_words(model, decision), frame_shift)
        for utterance, entry, decision in zip(utterances, entries, decisions, strict=True)
    ]
    entries = _completed(model, [each.entry for each in heard], roster)
    return [replace(each, entry=entry) for each, entry in zip(heard, entries, strict=True)]


def plain_timeline(sport: Sport, language: str, lines: Sequence[TimedText]) -> list[Entry]:
    """What keyword spotting gives: the built-in cues, applied to the words as they come."""
    return structure(_cues_alone(sport, language).with_switches(hindsight=False), lines)


def baseline_timeline(sport: Sport, language: str, lines: Sequence[TimedText]) -> list[Entry]:
    """Recognition first and the game afterwards: the built-in cues, on words that stay as they are.

    It has hindsight, without which one false out stands until the outs are next spoken.
    """
    return structure(_cues_alone(sport, language), lines)


def _cues_alone(sport: Sport, language: str) -> SituationModel:
    model = built_in_model(sport, language)
    return model.with_switches(adaptation=False, stream=False, timed=False)


def choose_emotion(
    utterances: Iterable[UtteranceLattices],
    words: Sequence[str],
    weights: Weights,
    frame_shift: float = 0.01,
) -> list[Recognised]:
    """The best words of the merged lattices, where there is no game to follow."""
    results = []
    for each in utterances:
        graph = merge(each, words, weights)
        best = graph_readings(graph, NullReader(), weights, _BEST_ONLY, each.end - each.start)[0]
        entry = Entry(*each.span, "", emotion=EMOTIONS[best.emotion or 0])
        results.append(recognised(each, entry, best, frame_shift))
    return results


def lattice_readings(
    model: SituationModel, reader: PathReader, utterance: UtteranceLattices, words: Sequence[str]
) -> list[Reading]:
    settings, weights = model.settings, model.settings.weights
    if not settings.excited:
        utterance = replace(utterance, excited=None)
    graph = merge(utterance, words, weights, frozenset(model.sport.keywords(model.language)))
    beams = settings.beams if settings.lattices else _BEST_ONLY
    readings = graph_readings(graph, reader, weights, beams, utterance.end - utterance.start)
    return [replace(each, cost=each.cost / weights.situation_weight) for each in readings]


def with_gaps(
    lines: Sequence[TimedText], readings: Iterable[Sequence[Reading]]
) -> list[UtteranceReadings]:
    """A ticker's lines may all be far apart, and a gap that is usual for it is no break in play."""
    gaps = [gap(*pair) for pair in pairwise([TimedText(""), *lines])]
    usual = 3 * statistics.median([each for each in gaps if each is not None] or [0])
    gaps = [min(each, LONGEST_GAP) if each and each < usual else each for each in gaps]
    return [UtteranceReadings(*pair) for pair in zip(readings, gaps, strict=True)]


def gap(last: TimedText, line: TimedText) -> float | None:
    return None if last.end is None or line.start is None else line.start - last.end


def follow_game(
    model: SituationModel,
    method: Method,
    lines: Sequence[TimedText],
    game: Sequence[UtteranceReadings],
) -> tuple[list[Entry], list[Decision]]:
    if isinstance(method, Best) and model.settings.adaptation:
        _adapt(model, method, game)
    builder, report = (
        TimelineBuilder(model.sport, method.space.kept),
        partial(decision_report, method),
    )
    if model.settings.hindsight:
        decisions = _searched(model, method, game).decide(minimum_risk=_takes_least_risk(model))
        return builder.entries(lines, map(report, decisions)), decisions
    search, decisions = _searched(model, method, ()), []
    for heard in game:
        search.push(heard)
        decisions += search.decide()
    return list(map(builder.next_entry, lines, map(report, decisions))), decisions


def chosen_words(model: SituationModel, decision: Decision) -> Reading:
    """The path's reading, or the one with the fewest expected keyword errors."""
    if not _takes_least_risk(model):
        return decision.reading
    keywords = Terms(model.sport.keywords(model.language))
    support: dict[tuple[str, ...], float] = defaultdict(float)
    readings = {}
    for reading, chance in sorted(
        decision.readings, key=lambda each: (each[0] is decision.reading, each[1])
    ):
        said = tuple(keywords.find([spelling(word[0]) for word in reading.words]))
        support[said] += chance
        readings[said] = reading
    if len(support) == 1:
        return decision.reading

    def risk(said: tuple[str, ...]) -> float:
        return sum(chance * count_errors(other, said).errors for other, chance in support.items())

    return readings[min(reversed(support), key=risk)]


def _timed_weights(model: SituationModel, lines: Sequence[TimedText]) -> TimedWeights | None:
    """The model's weights for following by the clock, if that is the way for this text."""
    texts, settings = [line.text for line in lines], model.settings
    if settings.timed and settings.method == "best":
        if not (weights := model.timed_weights()):
            cause = f"there are no timed weights for {model.sport.name} in '{model.language}'."
            raise InputError(f"{cause} `jikkyo learn` fits them, if the rules give a 'pace'.")
        return weights if any(map(text_units, texts)) else None
    vocabulary = model.vocabulary()
    if settings.timed is False or not (
        settings.hindsight and vocabulary and model.sport.rules.pace
    ):
        return None
    if not is_sparse(vocabulary, texts) or not (weights := model.timed_weights()):
        return None
    if is_off_topic(texts, model.sport, model.language):  # time alone would make a game of it
        return None
    log.info("few plays are called in this text, so the game is followed by the clock as well")
    return weights


def _follow_calls(
    model: SituationModel,
    lines: Sequence[TimedText],
    by_sound: bool | None,
    roster: Sequence[Player],
) -> list[Entry]:
    if by_sound is None and (by_sound := seems_recognised(model, lines)):
        log.info("the text has a recogniser's misspellings, so cues are matched by sound as well")

    def follow(named: SituationModel, lines: Sequence[TimedText] = lines) -> list[Entry]:
        reader = TextReader(named, bool(by_sound))
        reader.notice(lines)
        game = with_gaps(lines, map(reader.readings, lines))
        return follow_game(named, reader.method, lines, game)[0]

    named = with_sides(model, roster, [line.text for line in lines], follow)
    return _completed(model, with_missed_turns(named, lines, roster, follow), roster)


def _completed(
    model: SituationModel, entries: Sequence[Entry], roster: Sequence[Player]
) -> list[Entry]:
    hindsight = model.settings.hindsight
    return with_scoreboard(model.sport, model.language, entries, roster, hindsight=hindsight)


def _takes_least_risk(model: SituationModel) -> bool:
    return model.settings.minimum_risk and model.settings.method == "best"


def recognised(
    utterance: UtteranceLattices, entry: Entry, reading: Reading, frame_shift: float
) -> Recognised:
    words = timed_words(reading, utterance, frame_shift)
    text = ""
    for word in (spelling(word.text).replace("_", " ") for word in words):
        text += word if not text or is_wide(text[-1]) or is_wide(word[0]) else f" {word}"
    return Recognised(utterance.key, replace(entry, text=text), words)


def _searched(model: SituationModel, method: Method, game: Iterable[UtteranceReadings]) -> Search:
    search = Search(method, model.settings.beams, np.array(model.persistence))
    for heard in game:
        search.push(heard)
    return search


def _adapt(model: SituationModel, method: Best, game: Sequence[UtteranceReadings]) -> None:
    """Take the likelier style, and fit it to the best path: twice if nothing was learnt."""
    game = [replace(heard, readings=heard.readings[:_ADAPT_READINGS]) for heard in game]
    model = model.with_switches(beams=_ADAPT_BEAMS)
    likelihoods = []
    for style in method.styles if len(method.styles) > 1 else ():
        method.commentator = style
        likelihoods.append(_searched(model, method, game[:_STYLE_SAMPLE]).trellis.log_likelihood)
    prior = method.commentator = method.styles[int(np.argmax(likelihoods or [0]))]
    for _ in method.styles[:2]:
        method.adapt(prior, game, _searched(model, method, game).decide())
