"""Stage 8: decode a set into lattices in several passes, each a map over its shards."""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

from jikkyo.acoustic.adapt.unsupervised import (
    GmmStats,
    TransformStats,
    adapt_model,
    gaussian_stats,
    sum_by_speaker,
    transform_stats,
)
from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.system import read_system
from jikkyo.base.arrays import Float32, Int32
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.fst import read_fst
from jikkyo.kaldi.lang import read_lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.kaldi.lattice_io import read_lattices, write_lattices
from jikkyo.lm.arpa import read_arpa
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import GENERAL, Decoding, arpa_name
from jikkyo.pipeline.shards import StoredShard
from jikkyo.pipeline.stages.graphs import graph_file, lm_of_recordings
from jikkyo.search.decoder import Decoder
from jikkyo.search.kaldi_engine import decode_with_kaldi
from jikkyo.search.likelihood import GmmScorer
from jikkyo.search.paths import best_path
from jikkyo.search.rescoring import LmRescorer, rescore_acoustics
from jikkyo.search.settings import DecodeSettings, GraphSettings

Transforms = Mapping[str, Float32]  # each speaker's fMLLR matrix


@dataclass(frozen=True)
class ShardJob:
    """One shard and what it is decoded with. A pass whose output exists is not run again."""

    shard: StoredShard
    broadcasts: Mapping[str, str]  # by utterance, for those whose model is not the general one
    acoustic: Path
    graph: Path
    settings: DecodeSettings
    engine: str

    def decode(self, transforms: Transforms | None, out: Path) -> None:
        """Without transforms, a speaker-adaptive system uses its first-pass model."""
        if not out.exists():
            write_lattices(out, self._search(transforms))

    def transform_stats(
        self, transforms: Transforms | None, lattices: Path
    ) -> dict[str, TransformStats]:
        system, lang = read_system(self.acoustic), read_lang(self.graph / "lang")
        return transform_stats(system, lang, self.shard.load(), self._best(lattices), transforms)

    def gaussian_stats(self, transforms: Transforms | None, lattices: Path) -> dict[str, GmmStats]:
        system = read_system(self.acoustic)
        return gaussian_stats(system, self.shard.load(), self._best(lattices), transforms)

    def rescore_acoustics(
        self,
        transforms: Transforms | None,
        adaptation: tuple[AdaptSettings, Mapping[str, GmmStats]] | None,
        lattices: Path,
        out: Path,
    ) -> None:
        """New acoustic costs, from better transforms or from a model adapted to each speaker."""
        system, lang = read_system(self.acoustic), read_lang(self.graph / "lang")

        def rescored() -> Iterator[tuple[str, Lattice]]:
            pairs = zip(self.shard.load(), read_lattices(lattices), strict=True)
            for speaker, group in groupby(pairs, lambda pair: pair[0].speaker):
                model = system.model
                if adaptation and speaker in adaptation[1]:
                    model = adapt_model(system, lang, adaptation[1][speaker], adaptation[0])
                scorer, transform = GmmScorer(model.gmms), (transforms or {}).get(speaker)
                for utterance, (key, lattice) in group:
                    features = system.features(utterance.features, transform)
                    yield key, rescore_acoustics(lattice, scorer, model.transitions, features)

        if not out.exists():
            write_lattices(out, rescored())

    def rescore_lm(
        self, lm: Path, settings: GraphSettings, n_best: int | None, lattices: Path, out: Path
    ) -> None:
        transitions = read_system(self.acoustic).model.transitions
        lang, weight = read_lang(self.graph / "lang"), 1 / self.settings.acoustic_scale

        def rescored() -> Iterator[tuple[str, Lattice]]:
            for day, group in groupby(read_lattices(lattices), lambda pair: self._day(pair[0])):
                rescorer = LmRescorer(read_arpa(lm / arpa_name(day)), lang, transitions, settings)
                for key, lattice in group:
                    if n_best:
                        yield key, rescorer.rescore_n_best(lattice, n_best, weight)
                    else:
                        yield key, rescorer.rescore(lattice)

        if not out.exists():
            write_lattices(out, rescored())

    def _search(self, transforms: Transforms | None) -> Iterator[tuple[str, Lattice]]:
        system, lang = read_system(self.acoustic), read_lang(self.graph / "lang")
        model = system.first_pass if transforms is None else system.model

        def inputs(speech: Sequence[SpokenUtterance]) -> Iterator[tuple[str, Float32]]:
            for u in speech:
                yield u.id, system.features(u.features, (transforms or {}).get(u.speaker))

        for day, group in groupby(self.shard.load(), lambda utterance: self._day(utterance.id)):
            graph, speech = read_fst(graph_file(self.graph, day)), inputs(list(group))
            if self.engine == "kaldi":
                yield from decode_with_kaldi(model, graph, speech, self.settings, lang)
            else:
                decoder = Decoder(model, graph, self.settings, lang)
                yield from ((key, decoder.decode(features)) for key, features in speech)

    def _best(self, lattices: Path) -> dict[str, Int32]:
        weight = 1 / self.settings.acoustic_scale
        heard = (pair for pair in read_lattices(lattices) if not pair[1].is_empty)
        return {key: best_path(lattice, weight).transition_ids for key, lattice in heard}

    def _day(self, utterance: str) -> str:
        return self.broadcasts.get(utterance, GENERAL)


Value = TypeVar("Value")


class Passes:
    """Successive passes over a set's shards, each reading the lattices of the one before."""

    def __init__(
        self, experiment: Experiment, decoding: Decoding, set_name: str, out: Path
    ) -> None:
        recipe, work = experiment.recipe, experiment.work
        self.transforms: Transforms | None = None
        self._mapper, self._out, self._count = experiment.jobs, out, 0
        self._jobs, self._speakers = [], {}
        models = lm_of_recordings(work.lm(decoding.graph.lm))
        recordings = {u.id: u.recording for u in experiment.source(set_name).data.utterances}
        folders = work.acoustic(decoding.acoustic), work.graph(decoding.graph.name)
        for shard in experiment.shards(recipe.features_of(decoding.acoustic), set_name):
            speakers = shard.speakers()
            heard = {key: recordings[shard.original_id(key)] for key in speakers}
            days = {
                key: models[recording] for key, recording in heard.items() if recording in models
            }
            self._jobs.append(ShardJob(shard, days, *folders, recipe.decode, recipe.engine))
            self._speakers[shard] = set(speakers.values())

    def decode(self, settings: DecodeSettings) -> None:
        self._count += 1
        pairs = zip(self._jobs, self._lattices(self._count), strict=True)
        tasks = [(replace(job, settings=settings), self.own_transforms(job), p) for job, p in pairs]
        list(self._mapper.map("decoding", ShardJob.decode, tasks))

    def gather(self, method: Callable[..., Any]) -> dict[str, Any]:
        """Each speaker's statistics along the best paths of the last pass."""
        pairs = zip(self._jobs, self._lattices(self._count), strict=True)
        tasks = [(job, self.own_transforms(job), path) for job, path in pairs]
        return sum_by_speaker(self._mapper.map("speaker statistics", method, tasks))

    def rescore(
        self, method: Callable[..., None], arguments: Callable[[ShardJob], tuple[Any, ...]]
    ) -> None:
        self._count += 1
        paths = self._lattices(self._count - 1), self._lattices(self._count)
        tasks = [
            (job, *arguments(job), *pair) for job, *pair in zip(self._jobs, *paths, strict=True)
        ]
        list(self._mapper.map("rescoring", method, tasks))

    def finish(self) -> None:
        """Copied, so that every pass is still whole should the run stop here."""
        for number, path in enumerate(self._lattices(self._count), 1):
            shutil.copyfile(path, self._out / f"lat.{number}.gz")

    def own(self, job: ShardJob, by_speaker: Mapping[str, Value]) -> dict[str, Value]:
        return {
            key: by_speaker[key] for key in sorted(self._speakers[job.shard] & by_speaker.keys())
        }

    def own_transforms(self, job: ShardJob) -> Transforms | None:
        return None if self.transforms is None else self.own(job, self.transforms)

    def _lattices(self, count: int) -> list[Path]:
        return [self._out / f".pass{count}" / f"lat.{n + 1}.gz" for n in range(len(self._jobs))]
