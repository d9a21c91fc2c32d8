"""The front end: which features are computed, and how they are normalised for a model."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from jikkyo.base.arrays import Float32, Float64, Int64
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.base.parallel import Mapper, SerialMapper
from jikkyo.base.settings import Settings
from jikkyo.features.cmvn import apply_cmvn
from jikkyo.features.extract import RawFeatures, read_raw
from jikkyo.features.histogram import BINS, Histograms, count_bins, equalise
from jikkyo.features.mfcc import MfccSettings
from jikkyo.formats.documents import check_version, read_json, validate_settings

VERSION = 1

Speakers = Mapping[str, Float64]  # each speaker's `cmvn_stats`


class FrontEndSettings(Settings):
    mfcc: MfccSettings = Field(default_factory=MfccSettings)
    cmvn: Literal["none", "mean", "variance"] = "mean"  # per speaker; `variance` is both
    histogram: bool = False
    gate: float | None = None  # dB; utterances with at least this SNR keep their own histogram

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.gate is not None and not self.histogram:
            raise ValueError("gate switches histogram normalisation, so it needs histogram: true")
        return self


@dataclass(frozen=True, eq=False)
class FrontEnd:
    settings: FrontEndSettings
    prior: Float64  # the `cmvn_stats` of one average training frame
    histograms: Histograms | None = None

    def normalise(self, raw: RawFeatures, speaker: Float64) -> Float32:
        """(frames, cepstra), before deltas. `speaker` is the speaker's `cmvn_stats`."""
        features = _standardise(raw.cepstra, speaker, self.settings)
        gate = self.settings.gate
        if self.histograms is None or (gate is not None and raw.snr >= gate):
            return features
        return equalise(features, self.histograms)

    def normalise_noisy(self, cepstra: Float32, speaker: Float64) -> Float32:
        """For a stretch that is no utterance, and so has no SNR of its own."""
        return self.normalise(RawFeatures("", "", cepstra, snr=0.0), speaker)


def fit_front_end(
    settings: FrontEndSettings,
    arks: Sequence[Path],
    speakers: Speakers,
    mapper: Mapper | None = None,
) -> FrontEnd:
    """Learn from the training set, whose shards `write_raw` put in `arks`."""
    total = np.sum([*speakers.values()], axis=0)
    if not speakers or not total[0, -1]:
        raise InputError("the training set has no audio longer than one frame.")
    prior = total / total[0, -1]
    if not settings.histogram:
        return FrontEnd(settings, prior)
    mapper = mapper or SerialMapper()
    tasks = [(ark, dict(speakers), settings) for ark in arks]
    lows, highs = zip(*mapper.map("feature ranges", _range, tasks), strict=True)
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    counts = mapper.map("histograms", _count, [(*task, low, high) for task in tasks])
    return FrontEnd(settings, prior, Histograms(low, high, np.sum([*counts], axis=0)))


def _standardise(cepstra: Float32, speaker: Float64, settings: FrontEndSettings) -> Float32:
    features = cepstra
    if settings.cmvn != "none":
        features = apply_cmvn(cepstra, speaker, variance=settings.cmvn == "variance")
    if settings.histogram:  # the paper's system also normalises the variance of log energy
        energy = apply_cmvn(cepstra[:, :1], speaker[:, [0, -1]], variance=True)
        features = np.hstack([energy, features[:, 1:]])
    return features


def _frames(ark: Path, speakers: Speakers, settings: FrontEndSettings) -> Float32:
    parts = [_standardise(raw.cepstra, speakers[raw.speaker], settings) for raw in read_raw(ark)]
    return np.concatenate([np.zeros((0, settings.mfcc.num_ceps), np.float32), *parts])


def _range(ark: Path, speakers: Speakers, settings: FrontEndSettings) -> tuple[Float64, Float64]:
    frames = _frames(ark, speakers, settings).astype(np.float64)
    return frames.min(axis=0, initial=np.inf), frames.max(axis=0, initial=-np.inf)


def _count(
    ark: Path, speakers: Speakers, settings: FrontEndSettings, low: Float64, high: Float64
) -> Int64:
    return count_bins(_frames(ark, speakers, settings), low, high)


class _StoredHistogram(Settings):
    low: float
    high: float
    counts: list[Annotated[int, Field(ge=0, le=10**15)]] = Field(min_length=BINS, max_length=BINS)


class _Stored(Settings):
    version: int
    settings: FrontEndSettings
    prior: tuple[list[float], list[float]]
    histograms: list[_StoredHistogram]

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = self.settings.mfcc.num_ceps
        sizes = [*map(len, self.prior), len(self.histograms)]
        if sizes != [size + 1, size + 1, size * self.settings.histogram]:
            raise ValueError("the statistics do not match the settings; the file is damaged")
        return self


def write_front_end(path: Path, front_end: FrontEnd) -> None:
    learnt = front_end.histograms
    rows = zip(learnt.low, learnt.high, learnt.counts.tolist(), strict=True) if learnt else ()
    document = {
        "version": VERSION,
        "settings": front_end.settings.model_dump(mode="json"),
        "prior": front_end.prior.tolist(),
        "histograms": [{"low": low, "high": high, "counts": counts} for low, high, counts in rows],
    }
    write_text(path, json.dumps(document) + "\n")


def read_front_end(path: Path) -> FrontEnd:
    document = read_json(path)
    check_version(document, VERSION, path)
    stored = validate_settings(_Stored, document, path)
    columns = zip(*((row.low, row.high, row.counts) for row in stored.histograms), strict=True)
    histograms = Histograms(*map(np.array, columns)) if stored.histograms else None
    return FrontEnd(stored.settings, np.array(stored.prior), histograms)
