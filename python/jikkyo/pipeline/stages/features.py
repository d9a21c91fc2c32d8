"""Stage 3: crowd noise, features, their Kaldi data directories, and spectra for the report."""

import logging
from itertools import islice
from pathlib import Path

import numpy as np

from jikkyo.base.arrays import Float32, Float64
from jikkyo.base.files import write_lines
from jikkyo.corpora.games import games_data
from jikkyo.features.audio import read_excerpts, write_audio
from jikkyo.features.extract import (
    Condition,
    extract,
    perturbed,
    read_raw,
    sample_speech,
    speaker_stats,
    write_raw,
)
from jikkyo.features.mfcc import MfccSettings
from jikkyo.features.spectrum import long_term_spectrum, warn_if_narrow
from jikkyo.kaldi.datadir import DataDir, merge, write_data_dir
from jikkyo.kaldi.tables import index_matrices
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.recipe import Recipe
from jikkyo.scoring.panels import Plot, Series, write_panels
from jikkyo.simulate.crowd import crowd_bed, crowd_clips, find_recordings
from jikkyo.simulate.voices import SAMPLE_RATE

log = logging.getLogger(__name__)

_SPLITS = ("train", "dev", "test")
_SECONDS = 180
_LEVEL = 0.05  # of full scale, which leaves room for the peaks


def wants_noise(recipe: Recipe) -> bool:
    """Whether some condition gives an SNR and no recording, or a hybrid learns in noise."""
    conditions = (c for entry in recipe.sets.values() for c in entry.conditions)
    in_noise = any(learns_in_noise(recipe, model) for model in recipe.used_models())
    return in_noise or any(c.snr is not None and c.noise is None for c in conditions)


def learns_in_noise(recipe: Recipe, model: str) -> bool:
    return recipe.is_hybrid(model) and any(c.snr for c in recipe.training_of(model).copies)


def noise_recordings(recipe: Recipe) -> list[Path]:
    """The noise recordings that were given, or else any in `crowd/` beside the corpus."""
    if not recipe.noise and recipe.speech and (recipe.speech.parent / "crowd").is_dir():
        return find_recordings([recipe.speech.parent / "crowd"])
    return find_recordings(recipe.noise)


def describe_noise(recipe: Recipe) -> str:
    """A sentence for the report on where the added noise came from."""
    if paths := noise_recordings(recipe):
        folders = ", ".join(sorted({f"{path.parent.name}/" for path in paths}))
        return f"The added noise is recorded, from {folders}. Training never hears the test's."
    return "The added noise is synthetic. For recorded noise, give --set noise=FOLDER."


def write_beds(recipe: Recipe, out: Path) -> None:
    """Three minutes of noise for each split. The test's is made of clips that no other has."""
    log.info("    %s", describe_noise(recipe))
    for number, split in enumerate(_SPLITS):
        clips = crowd_clips(noise_recordings(recipe), split, recipe.seed)
        random = np.random.default_rng(number + len(_SPLITS) * recipe.seed)
        seconds = islice(crowd_bed(clips, random), 1, 1 + _SECONDS)
        write_audio(out / f"{split}.flac", _LEVEL * np.concatenate([*seconds]), SAMPLE_RATE)


def conditions_of(experiment: Experiment, set_name: str) -> tuple[Condition, ...]:
    """A set's conditions, with its split's noise in those that give an SNR and no recording."""
    entry = experiment.recipe.set_entry(set_name)
    split = {"train": "train", "adapt": "train", "dev": "dev"}.get(entry.source, "test")
    bed = {"noise": experiment.work.noise / f"{split}.flac"}
    return tuple(
        c if c.snr is None or c.noise else c.model_copy(update=bed) for c in entry.conditions
    )


def extract_shard(
    data: DataDir, mfcc: MfccSettings, condition: Condition, ark: Path, seed: int = 0
) -> dict[str, Float64]:
    """Write one shard's MFCCs to `ark`.

    Returns each speaker's statistics. What an interrupted run finished is kept.
    """
    if not ark.with_suffix(".utt").exists():  # which is written last
        write_raw(ark, extract(data, mfcc, condition, seed))
    return speaker_stats(read_raw(ark))


def write_kaldi_data(experiment: Experiment, features: Path, set_name: str, out: Path) -> None:
    """Write a set as a data directory that Kaldi's own scripts can use.

    `feats.scp` and `cmvn.scp` name the archives in `features` by their absolute paths.
    """
    conditions = experiment.recipe.set_entry(set_name).conditions
    write_data_dir(out, merge(perturbed(experiment.source(set_name).data, c) for c in conditions))
    if conditions != (Condition(),):  # the recordings are not what these features heard
        for name in ("wav.scp", "segments"):
            (out / name).unlink(missing_ok=True)
    shards = (
        features / line.split()[0] for line in (features / "shards").read_text("utf-8").splitlines()
    )
    write_lines(out / "feats.scp", sorted(line for ark in shards for line in index_matrices(ark)))
    write_lines(out / "cmvn.scp", index_matrices(features / "cmvn.ark"))


_GAMES = 4  # more curves than this cannot be told apart


def write_spectra(experiment: Experiment, noises: list[Path], rate: int, out: Path) -> None:
    """Plot the long-term spectra of the sets and the noise, for the report.

    Also warns of speech that has less bandwidth than the features.
    """
    sets = {name: experiment.prepared(name) for name in experiment.plotted_sets}
    parts = {name: s.data for name, s in sets.items() if name == s.folder.name}
    if games := sets["test"].games[:_GAMES]:
        del parts["test"]
        parts |= {f"test: {game.name}": games_data([game]) for game in games}
    heard = {name: np.concatenate(sample_speech(data, rate)) for name, data in parts.items()}
    for name, samples in heard.items():
        warn_if_narrow(f"the speech of {name}", rate, samples)
    heard |= {f"noise: {path.stem}": read_excerpts(path, rate) for path in noises}
    series = tuple(_curve(name, samples, rate) for name, samples in heard.items())
    note = "Each at the same total power. A band where noise is strong and speech weak is lost."
    plot = Plot("Long-term average spectra", "kHz", "dB", series, note=note)
    write_panels(out, [plot])


def _curve(name: str, samples: Float32, rate: int) -> Series:
    hertz, level = long_term_spectrum(samples, rate)
    level -= 10 * np.log10(np.sum(10 ** (level / 10)))
    return Series(name, tuple((hertz[1:-1] / 1000).round(3)), tuple(level[1:-1].round(1)))
