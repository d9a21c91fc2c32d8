"""One system's lattices on one set, in pieces that a job can load."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from jikkyo.corpora.games import game_utterances, recording_id
from jikkyo.kaldi.lattice import Lattice, empty_lattice
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.kaldi.symbols import read_symbols
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import decodings
from jikkyo.pipeline.recipe import SystemEntry
from jikkyo.situation.lattices import Utterance
from jikkyo.text.games import Game


@dataclass(frozen=True)
class Piece:
    """Some utterances in order, and the files that hold their lattices."""

    name: str
    spans: Mapping[str, tuple[float, float]]  # seconds in the recording
    normal: tuple[Path, ...]
    excited: tuple[Path, ...]
    symbols: Path
    frame_shift: float

    def load(self) -> list[Utterance]:
        normal, excited = self._read(self.normal), self._read(self.excited)
        return [
            Utterance(key, *span, normal.get(key) or empty_lattice(), excited.get(key))
            for key, span in self.spans.items()
        ]

    def words(self) -> list[str]:
        return read_symbols(self.symbols)

    def _read(self, paths: Iterable[Path]) -> dict[str, Lattice]:
        pairs = (pair for path in paths for pair in read_lattices(path))
        return {key: lattice for key, lattice in pairs if key in self.spans}


class LatticeSet:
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
