"""Stage 8: decode a set into lattices in several passes, each a map over its shards."""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

from jikkyo.acoustic.system import read_system
from jikkyo.base.sums import sum_by_speaker
from jikkyo.kaldi.fst import read_fst
from jikkyo.kaldi.lang import Lang, read_lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.kaldi.lattice_io import read_lattices, write_lattices
from jikkyo.lm.arpa import read_arpa
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import GENERAL, Decoding, arpa_name
from jikkyo.pipeline.shards import StoredShard
from jikkyo.pipeline.stages.graphs import graph_file, lm_of_recordings
from jikkyo.pipeline.stages.hybrid import HybridShard, hybrid_shards
from jikkyo.recognition.acoustic_model import Stats, Transforms
from jikkyo.recognition.folders import read_acoustic_model
from jikkyo.recognition.gmm import GmmModel
from jikkyo.recognition.hybrid import HybridModel
from jikkyo.recognition.passes import Adaptation, best_alignments, decode_speech, rescore_speech
from jikkyo.search.kaldi_engine import decode_with_kaldi
from jikkyo.search.rescoring import LmRescorer
from jikkyo.search.settings import DecodeSettings, GraphSettings

Value = TypeVar("Value")


@dataclass(frozen=True)
class ShardJob:
    """One shard and what it is decoded with. A pass whose output exists is not run again."""

    shard: StoredShard | HybridShard
    broadcasts: Mapping[str, str]  # by utterance, for those whose model is not the general one
    acoustic: Path
    graph: Path
    settings: DecodeSettings
    engine: str
    frame_shift: float = 0.01  # seconds
    speakers: frozenset[str] = frozenset()

    def decode(self, transforms: Transforms | None, out: Path) -> None:
        """Without transforms, a speaker-adaptive system uses its first-pass model."""
        if not out.exists():
            write_lattices(out, self._search(transforms))

    def transform_stats(self, transforms: Transforms | None, lattices: Path) -> dict[str, Stats]:
        paths = best_alignments(read_lattices(lattices), self.settings)
        return self._gmm().transform_stats(self._lang(), self.shard.load(), paths, transforms)

    def gaussian_stats(self, transforms: Transforms | None, lattices: Path) -> dict[str, Stats]:
        paths = best_alignments(read_lattices(lattices), self.settings)
        return self._gmm().model_stats(self.shard.load(), paths, transforms)

    def rescore_acoustics(
        self,
        transforms: Transforms | None,
        adaptation: Adaptation | None,
        lattices: Path,
        out: Path,
    ) -> None:
        if not out.exists():
            given = self._model(), self._lang(), self.shard.load(), read_lattices(lattices)
            write_lattices(out, rescore_speech(*given, transforms, adaptation))

    def rescore_lm(
        self, lm: Path, settings: GraphSettings, n_best: int | None, lattices: Path, out: Path
    ) -> None:
        transitions = self._model().transitions
        lang, weight = self._lang(), 1 / self.settings.acoustic_scale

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
        model, lang = self._model(), self._lang()
        for day, speech in groupby(self.shard.load(), lambda utterance: self._day(utterance.id)):
            graph = read_fst(graph_file(self.graph, day))
            if self.engine == "kaldi" and isinstance(model, HybridModel):
                scores = ((u.id, model.features_of(u)) for u in speech)
                yield from decode_with_kaldi(model.transitions, graph, scores, self.settings, lang)
            elif self.engine == "kaldi" and isinstance(model, GmmModel):
                system, known = model.system, transforms or {}
                gmm_hmm = system.first_pass if transforms is None else system.model
                inputs = ((u.id, system.features(u.features, known.get(u.speaker))) for u in speech)
                yield from decode_with_kaldi(gmm_hmm, graph, inputs, self.settings, lang)
            else:
                yield from decode_speech(model, lang, graph, self.settings, speech, transforms)

    def _model(self) -> GmmModel | HybridModel:
        return read_acoustic_model(self.acoustic, self.frame_shift)

    def _gmm(self) -> GmmModel:
        return GmmModel(read_system(self.acoustic), self.frame_shift)

    def _lang(self) -> Lang:
        return read_lang(self.graph / "lang")

    def _day(self, utterance: str) -> str:
        return self.broadcasts.get(utterance, GENERAL)


class Passes:
    """A set's shards as a `SpeechSet`. Each pass is a map, and reads the last one's lattices."""

    def __init__(
        self, experiment: Experiment, decoding: Decoding, set_name: str, out: Path
    ) -> None:
        recipe, work = experiment.recipe, experiment.work
        self.transforms: Transforms | None = None
        self._mapper, self._out, self._count = experiment.jobs, out, 0
        self._jobs = []
        models = lm_of_recordings(work.lm(decoding.graph.lm))
        recordings = {u.id: u.recording for u in experiment.source(set_name).data.utterances}
        folders = work.acoustic(decoding.acoustic), work.graph(decoding.graph.name)
        front_end = recipe.features_of(decoding.acoustic)
        shift = recipe.features[front_end].mfcc.frame_shift
        self.model = read_acoustic_model(folders[0], shift)
        stored = experiment.shards(front_end, set_name)
        loaded: Sequence[StoredShard | HybridShard] = stored
        if isinstance(self.model, HybridModel):
            loaded = hybrid_shards(experiment, front_end, set_name, self.model.head.info)
        for shard, speech in zip(stored, loaded, strict=True):
            speakers = shard.speakers()
            heard = {key: recordings[shard.original_id(key)] for key in speakers}
            days = {
                key: models[recording] for key, recording in heard.items() if recording in models
            }
            own = frozenset(speakers.values())
            job = ShardJob(speech, days, *folders, recipe.decode, recipe.engine, shift, own)
            self._jobs.append(job)

    def decode(self, settings: DecodeSettings) -> None:
        self._count += 1
        pairs = zip(self._jobs, self._lattices(self._count), strict=True)
        tasks = [(replace(job, settings=settings), self.own_transforms(job), p) for job, p in pairs]
        list(self._mapper.map("decoding", ShardJob.decode, tasks))

    def rescore_acoustics(self, adaptation: Adaptation | None) -> None:
        def arguments(job: ShardJob) -> tuple[Transforms | None, Adaptation | None]:
            own = adaptation and (adaptation[0], self.own(job, adaptation[1]))
            return self.own_transforms(job), own

        self.rescore(ShardJob.rescore_acoustics, arguments)

    def transform_stats(self) -> dict[str, Stats]:
        return self.gather(ShardJob.transform_stats)

    def model_stats(self) -> dict[str, Stats]:
        return self.gather(ShardJob.gaussian_stats)

    def gather(self, method: Callable[..., Any]) -> dict[str, Any]:
        """Each speaker's statistics along the best paths of the last pass."""
        pairs = zip(self._jobs, self._lattices(self._count), strict=True)
        tasks = [(job, self.own_transforms(job), path) for job, path in pairs]
        return sum_by_speaker(self._mapper.map("speaker statistics", method, tasks))

    def rescore(
        self, method: Callable[..., None], arguments: Callable[[ShardJob], tuple[Any, ...]]
    ) -> None:
        """Rewrite each shard's lattices by a method of its job, given `arguments(job)`."""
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
        """The entries for the speakers in a job's shard."""
        return {key: by_speaker[key] for key in sorted(job.speakers.intersection(by_speaker))}

    def own_transforms(self, job: ShardJob) -> Transforms | None:
        return None if self.transforms is None else self.own(job, self.transforms)

    def _lattices(self, count: int) -> list[Path]:
        return [self._out / f".pass{count}" / f"lat.{n + 1}.gz" for n in range(len(self._jobs))]
