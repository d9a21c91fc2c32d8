"""Stage 10: tune a system's weights on dev, and turn its lattices into words and timelines."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np

from jikkyo.base.parallel import Mapper
from jikkyo.corpora.games import game_utterances, recording_id
from jikkyo.formats.games import Game
from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.kaldi.symbols import read_symbols
from jikkyo.lm.subwords import join_units
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import decodings
from jikkyo.pipeline.prepared import write_column
from jikkyo.pipeline.recipe import SystemEntry, Tuning
from jikkyo.search.paths import best_path, best_words
from jikkyo.situation.lattices import UtteranceLattices
from jikkyo.situation.model import SituationModel, load_model
from jikkyo.situation.passes import (
    Recognised,
    TimedText,
    baseline_timeline,
    choose_emotion,
    rescore,
)
from jikkyo.situation.settings import Weights
from jikkyo.situation.tuning import DevGame, best_excited_penalty, emotion_margins, tune
from jikkyo.sport.rules import Sport
from jikkyo.sport.timeline import Entry, write_timeline
from jikkyo.text.edit_distance import count_errors


@dataclass(frozen=True)
class Piece:
    """Some utterances in order, and the files that hold their lattices."""

    name: str
    spans: Mapping[str, tuple[float, float]]  # seconds in the recording
    normal: tuple[Path, ...]
    excited: tuple[Path, ...]
    symbols: Path
    frame_shift: float

    def load(self) -> list[UtteranceLattices]:
        normal, excited = self._read(self.normal), self._read(self.excited)
        return [
            UtteranceLattices(key, *span, normal.get(key) or empty_lattice(), excited.get(key))
            for key, span in self.spans.items()
        ]

    def __iter__(self) -> Iterator[UtteranceLattices]:
        return iter(self.load())

    def words(self) -> list[str]:
        return read_symbols(self.symbols)

    def _read(self, paths: Iterable[Path]) -> dict[str, Lattice]:
        pairs = (pair for path in paths for pair in read_lattices(path))
        return {key: lattice for key, lattice in pairs if key in self.spans}


class LatticeSet:
    """One system's lattices on one set, cut into pieces that a job can load."""

    def __init__(self, experiment: Experiment, system: SystemEntry, set_name: str) -> None:
        recipe, work = experiment.recipe, experiment.work
        plans, front_end = decodings(recipe, system), recipe.features_of(system.acoustic)
        self._experiment, self._set_name, self._front_end = experiment, set_name, front_end
        self._source = experiment.source(set_name)
        self._folders = [work.lattices(plan.name, set_name) for plan in plans]
        self._symbols = work.graph(plans[0].graph.name) / "lang" / "words.txt"

    @property
    def inputs(self) -> list[Path]:
        labels = ("text", "segments", "utt2dur", "utt2emotion", "games.json")
        return [*self._folders, self._symbols, *(self._source.folder / name for name in labels)]

    def references(self) -> dict[str, tuple[str, ...]]:
        return {key: self._source.words[name] for key, (_, name) in self._places.items()}

    def excited(self) -> dict[str, bool]:
        """Whether each utterance that has a label is excited."""
        labels = self._source.column("utt2emotion")
        names = ((key, name) for key, (_, name) in self._places.items() if name in labels)
        return {key: labels[name] == ("excited",) for key, name in names}

    def by_shard(self) -> list[Piece]:
        shards: dict[int, list[str]] = {}
        for key, (number, _) in self._places.items():
            shards.setdefault(number, []).append(key)
        return self._pieces({str(number): keys for number, keys in shards.items()})

    def by_game(self) -> list[tuple[Game, Piece]]:
        """Each game once under each of the set's conditions."""
        conditions = self._experiment.recipe.set_entry(self._set_name).conditions
        takes = [(game, c.rename) for c in conditions for game in self._source.games]
        groups = {
            rename(recording_id(game)): [rename(u.id) for u in game_utterances(game)]
            for game, rename in takes
        }
        pieces = self._pieces(groups)
        return [(game, piece) for (game, _), piece in zip(takes, pieces, strict=True)]

    @cached_property
    def _places(self) -> dict[str, tuple[int, str]]:
        """Each utterance's shard, and its id in the prepared set."""
        shards = enumerate(self._experiment.shards(self._front_end, self._set_name), 1)
        return {key: (n, shard.original_id(key)) for n, shard in shards for key in shard.speakers()}

    def _pieces(self, groups: Mapping[str, list[str]]) -> list[Piece]:
        places, seconds = self._places, self._source.seconds
        spans = {
            u.id: (u.start, u.end or u.start + seconds[u.id]) for u in self._source.data.utterances
        }
        shift = self._experiment.recipe.features[self._front_end].mfcc.frame_shift
        pieces = []
        for name, keys in groups.items():
            numbers = sorted({places[key][0] for key in keys})
            files = [tuple(folder / f"lat.{n}.gz" for n in numbers) for folder in self._folders]
            normal, excited = files[0], (files[1] if files[1:] else ())
            times = {key: spans[places[key][1]] for key in keys}
            pieces.append(Piece(name, times, normal, excited, self._symbols, shift))
        return pieces


def tune_lm_weight(dev: LatticeSet, tuning: Tuning, mapper: Mapper) -> Weights:
    """The LM weight and word penalty with the fewest errors, averaged with the next weights'.

    On a small dev set the lowest single cell is mostly luck.
    """
    weights, references = sorted(tuning.lm_weights), dev.references()
    grid = list(product(weights, tuning.word_penalties))
    tasks = [(piece, _of(piece, references), grid) for piece in dev.by_shard()]
    errors = np.sum([*mapper.map("LM weights", _errors, tasks)], axis=0).reshape(len(weights), -1)
    lm_weight, word_penalty = grid[int(np.argmin(_smoothed(errors)))]
    return Weights(lm_weight=lm_weight, word_penalty=word_penalty)


def tune_emotion(dev: LatticeSet, weights: Weights, mapper: Mapper) -> Weights:
    """The bias between the normal and excited models that gives the highest F1."""
    labels = dev.excited()
    if not any(labels.values()):
        return weights
    tasks = [(p, {k: labels[k] for k in p.spans if k in labels}, weights) for p in dev.by_shard()]
    penalty = best_excited_penalty(mapper.map("emotion", _margins, tasks))
    return weights.model_copy(update={"excited_penalty": penalty})


def tune_situation(
    dev: LatticeSet, model: SituationModel, start: Weights, mapper: Mapper
) -> SituationModel:
    """The situation model with its weights tuned on the dev games."""
    references, games = dev.references(), dev.by_game()
    tagged = [DevGame(game, p, [references[key] for key in p.spans]) for game, p in games]
    model = model.with_weights(lm_weight=start.lm_weight, word_penalty=start.word_penalty)
    return tune(model, tagged, games[0][1].words(), mapper)


def _smoothed(values: np.ndarray) -> np.ndarray:
    """Each row with half of each of its neighbours."""
    padded = np.concatenate([values[:1], values, values[-1:]])
    return (padded[:-2] + padded[2:]) / 2 + values


def _of(piece: Piece, references: Mapping[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    return {key: references[key] for key in piece.spans}


def _errors(
    piece: Piece, references: Mapping[str, Sequence[str]], grid: list[tuple[float, float]]
) -> list[int]:
    words, totals = piece.words(), [0] * len(grid)
    for utterance in piece.load():
        paths = best_words(utterance.normal, grid)
        said = references[utterance.key]
        errors = {p: count_errors(said, join_units([words[w] for w in p])).errors for p in {*paths}}
        totals = [total + errors[path] for total, path in zip(totals, paths, strict=True)]
    return totals


def _margins(piece: Piece, labels: Mapping[str, bool], weights: Weights) -> np.ndarray:
    utterances = [u for u in piece.load() if u.key in labels]
    return emotion_margins(utterances, [labels[u.key] for u in utterances], piece.words(), weights)


@dataclass(frozen=True)
class PieceResult:
    """What was recognised in a piece, by utterance."""

    words: Mapping[str, Sequence[str]]
    emotions: Mapping[str, str]  # empty for a system with one acoustic model
    timeline: Sequence[Entry] = ()


def rescore_game(piece: Piece, model: Path) -> PieceResult:
    """Run the situation pass over one game's lattices."""
    heard = rescore(load_model(model), piece.load(), piece.words(), piece.frame_shift)
    return PieceResult(*_words_and_emotions(piece, heard), [item.entry for item in heard])


def best_paths(piece: Piece, weights: Weights, sport: Sport | None, language: str) -> PieceResult:
    """Recognise a piece without the situation pass.

    With a sport, the piece is a game, and the rules' cues follow the words as they stand.
    """
    utterances, symbols = piece.load(), piece.words()
    if piece.excited:
        heard = choose_emotion(utterances, symbols, weights, piece.frame_shift)
        words, emotions = _words_and_emotions(piece, heard)
    else:
        paths = {
            u.key: best_path(u.normal, weights.lm_weight, weights.word_penalty) for u in utterances
        }
        words = {key: join_units([symbols[w] for w in path.words]) for key, path in paths.items()}
        emotions = {}
    if sport is None:
        return PieceResult(words, emotions)
    lines = [TimedText(" ".join(words[key]), *span) for key, span in piece.spans.items()]
    return PieceResult(words, emotions, baseline_timeline(sport, language, lines))


def write_outcomes(folder: Path, outcomes: Mapping[str, PieceResult]) -> None:
    """Write Kaldi's `text` and `utt2emotion`, and a timeline for each game."""
    parts = outcomes.values()
    write_column(folder / "text", {key: o.words[key] for o in parts for key in o.words})
    if emotions := {key: [o.emotions[key]] for o in parts for key in o.emotions}:
        write_column(folder / "utt2emotion", emotions)
    for name, outcome in outcomes.items():
        if outcome.timeline:
            write_timeline(timeline_path(folder, name), outcome.timeline)


def timeline_path(folder: Path, game: str) -> Path:
    return folder / f"{game}.timeline.jsonl"


def _words_and_emotions(
    piece: Piece, heard: Sequence[Recognised]
) -> tuple[dict[str, list[str]], dict[str, str]]:
    words = {item.key: join_units([word.text for word in item.words]) for item in heard}
    return words, {item.key: item.entry.emotion for item in heard if piece.excited}
