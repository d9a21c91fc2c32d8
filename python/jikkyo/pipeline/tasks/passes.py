"""Decoding a set in several passes, each a map over its shards."""

import shutil
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from jikkyo.acoustic.unsupervised import sum_by_speaker
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import Decoding
from jikkyo.pipeline.tasks.decoding import ShardJob, Transforms, lm_of_recordings
from jikkyo.search.settings import DecodeSettings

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
