"""Compute MFCCs and each speaker's statistics, and fit the normalisation to the training set."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.base.files import write_lines, write_text
from jikkyo.base.sums import sum_by_speaker
from jikkyo.features.audio import probe
from jikkyo.features.frontend import FrontEndSettings, fit_front_end, write_front_end
from jikkyo.kaldi.tables import read_matrices, write_matrices
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.shards import split_evenly
from jikkyo.pipeline.stages.features import (
    conditions_of,
    extract_shard,
    noise_recordings,
    wants_noise,
    write_beds,
    write_kaldi_data,
    write_spectra,
)
from jikkyo.pipeline.targets import Target


def check(experiment: Experiment) -> None:
    recipe = experiment.recipe
    given = (c.noise for entry in recipe.sets.values() for c in entry.conditions if c.noise)
    for path in (*given, *(noise_recordings(recipe) if wants_noise(recipe) else ())):
        probe(path)


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    if wants_noise(recipe):
        yield Target(work.noise, partial(write_beds, recipe), noise_recordings(recipe), recipe.seed)
    yield from features(experiment)
    front_end = recipe.features_of(recipe.used_models()[0])
    beds = [work.noise / f"{split}.flac" for split in ("train", "test") if wants_noise(recipe)]
    sets = experiment.plotted_sets
    heard = [experiment.features(front_end, name) for name in sets]
    heard += [experiment.prepared(name).folder / "utt2dur" for name in sets]
    rate = recipe.features[front_end].mfcc.sample_rate
    make = partial(write_spectra, experiment, beds, rate)
    yield Target(work.root / "spectra", make, [*heard, *beds], rate)


def features(experiment: Experiment) -> Iterator[Target]:
    recipe, made = experiment.recipe, set()
    for name in dict.fromkeys(map(recipe.features_of, recipe.used_models())):
        models = [model for model in recipe.used_models() if recipe.features_of(model) == name]
        sets = ("train", *map(recipe.data_of, models), *recipe.scored_sets)
        settings = recipe.features[name]
        for folder, set_name in {experiment.features(name, s): s for s in sets}.items():
            if folder in made:
                continue
            made.add(folder)
            source, entry = experiment.source(set_name), recipe.set_entry(set_name)
            index = (source.folder / file for file in ("wav.scp", "segments", "utt2spk", "utt2dur"))
            noises = (condition.noise for condition in conditions_of(experiment, set_name))
            yield Target(
                folder,
                partial(extract_set, experiment, set_name, settings),
                [*index, *source.audio_files, *filter(None, noises)],
                (settings.mfcc, entry.conditions, recipe.shard_minutes, recipe.seed),
            )
            yield Target(
                experiment.work.root / "kaldi-data" / folder.parent.name / folder.name,
                partial(write_kaldi_data, experiment, folder, set_name),
                [folder, source.folder],
                str(folder),  # its indexes hold this path
            )
        yield Target(
            experiment.work.front_end(name).parent,
            partial(fit, experiment, name, settings),
            [experiment.features(name, "train")],
            settings,
        )


def extract_set(experiment: Experiment, name: str, settings: FrontEndSettings, out: Path) -> None:
    source, recipe = experiment.source(name), experiment.recipe
    parts = split_evenly(source.data.utterances, source.seconds, recipe.shard_minutes)
    shards = [(part, c) for c in conditions_of(experiment, name) for part in parts]
    tasks = [
        (source.data.subset(part), settings.mfcc, condition, out / f"raw.{number}.ark", recipe.seed)
        for number, (part, condition) in enumerate(shards, 1)
    ]
    stats = experiment.jobs.map(f"features of {name}", extract_shard, tasks)
    write_matrices(out / "cmvn.ark", sum_by_speaker(stats).items())
    write_lines(
        out / "shards", (f"{ark.name} {condition.tag}" for _, _, condition, ark, _ in tasks)
    )


def fit(experiment: Experiment, name: str, settings: FrontEndSettings, out: Path) -> None:
    arks = [shard.ark for shard in experiment.shards(name, "train")]
    speakers = dict(read_matrices(experiment.features(name, "train") / "cmvn.ark"))
    front_end = fit_front_end(settings, arks, speakers, experiment.jobs)
    write_text(out / "mfcc.conf", settings.mfcc.kaldi_config())
    write_front_end(out / experiment.work.front_end(name).name, front_end)
