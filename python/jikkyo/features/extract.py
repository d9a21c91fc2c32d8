"""Raw features of a data directory's utterances, as recorded or with speed and noise changed."""

import logging
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from jikkyo.base.arrays import Float32, Float64
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.base.settings import Settings
from jikkyo.base.sums import sum_by_speaker
from jikkyo.features.audio import change_speed, read_audio, read_segments
from jikkyo.features.cmvn import cmvn_stats
from jikkyo.features.mfcc import MfccSettings, compute_mfcc
from jikkyo.features.snr import add_noise, estimate_snr
from jikkyo.kaldi.datadir import DataDir, Utterance, read_keyed
from jikkyo.kaldi.tables import read_matrices, write_matrices

log = logging.getLogger(__name__)

_OVERSHOOT = 0.5  # seconds that a segment may run past its recording unremarked, as in Kaldi


class Condition(Settings):
    """How one copy of a corpus differs from the recordings."""

    tag: str = Field("", pattern=r"^[\w.+-]*$")
    speed: float = Field(1.0, ge=0.5, le=2)
    tempo: float = Field(1.0, ge=0.5, le=2)  # frames this much further apart: the voice is the same
    noise: Path | None = None  # each utterance hears its own stretch of this recording
    snr: float | None = Field(None, ge=-30, le=100)  # dB; without `noise`, a recipe adds its own

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.noise is not None and self.snr is None:
            raise ValueError("give `snr` too, to say how loud the noise is")
        return self

    def rename(self, name: str) -> str:
        """A copy is another speaker too, so that it gets its own mean and transforms."""
        return f"{self.tag}-{name}" if self.tag else name


@dataclass(frozen=True, eq=False)
class RawFeatures:
    id: str
    speaker: str
    cepstra: Float32  # (frames, cepstra), not normalised
    snr: float  # dB, as `estimate_snr` hears it


def perturbed(data: DataDir, condition: Condition) -> DataDir:
    """The utterances under the names that `extract` gives them."""
    rename = condition.rename
    return data.subset(
        replace(u, id=rename(u.id), speaker=rename(u.speaker)) for u in data.utterances
    )


def extract(
    data: DataDir, mfcc: MfccSettings, condition: Condition | None = None, seed: int = 0
) -> list[RawFeatures]:
    """Features in the order of `data`. What is random follows `seed` and ids, not the shards."""
    condition = condition or Condition()
    mfcc = mfcc.model_copy(update={"frame_shift_ms": mfcc.frame_shift_ms * condition.tempo})
    data = perturbed(data, condition)
    heard = read_under(condition, data, mfcc.sample_rate, seed)
    found = {u.id: raw_features(u.id, u.speaker, samples, mfcc, seed) for u, samples in heard}
    return [found[u.id] for u in data.utterances]


def read_under(
    condition: Condition, data: DataDir, rate: int, seed: int = 0
) -> Iterator[tuple[Utterance, Float32]]:
    """As `read_utterances`, at the condition's speed and with its noise. `data` is `perturbed`."""
    noise = None if condition.snr is None else read_noise(condition.noise, rate)
    for utterance, samples in read_utterances(data, rate):
        samples = change_speed(samples, condition.speed)
        if noise is not None and condition.snr is not None:
            samples = add_noise(samples, noise, condition.snr, _seed(utterance.id, seed))
        yield utterance, samples


def read_utterances(data: DataDir, rate: int) -> Iterator[tuple[Utterance, Float32]]:
    """Every utterance with its samples, in one pass over each recording."""
    tracks: dict[tuple[str, int | None], list[Utterance]] = {}
    for utterance in data.utterances:
        tracks.setdefault((utterance.recording, utterance.channel), []).append(utterance)
    for (recording, channel), utterances in tracks.items():
        source = data.recordings[recording]
        spans = [(u.start, u.end) for u in utterances]
        cut = []
        for index, samples in read_segments(source, spans, rate, channel=channel):
            u = utterances[index]
            if u.end is not None and len(samples) / rate < u.end - u.start - _OVERSHOOT:
                cut.append(u.id)
            yield u, samples
        if cut:
            message = "%s: the audio ends before %d of its utterances do, from %s on"
            log.warning(message, source, len(cut), cut[0])


def sample_speech(data: DataDir, rate: int, count: int = 20) -> list[Float32]:
    """Some utterances from all through the data, to judge its sound by."""
    chosen = data.subset(data.utterances[:: max(1, len(data.utterances) // count)])
    return [samples for _, samples in read_utterances(chosen, rate)]


def raw_features(
    name: str, speaker: str, samples: Float32, mfcc: MfccSettings, seed: int = 0
) -> RawFeatures:
    snr = round(estimate_snr(samples, mfcc.sample_rate), 2)
    return RawFeatures(name, speaker, compute_mfcc(samples, mfcc, _seed(name, seed)), snr)


def speaker_stats(raw: Iterable[RawFeatures]) -> dict[str, Float64]:
    return sum_by_speaker({item.speaker: cmvn_stats(item.cepstra)} for item in raw)


def write_raw(ark: Path, raw: Sequence[RawFeatures]) -> None:
    """A Kaldi archive, and beside it each utterance's speaker, SNR and number of cepstra."""
    write_matrices(ark, ((item.id, item.cepstra) for item in raw))
    lines = (f"{item.id} {item.speaker} {item.snr} {item.cepstra.shape[1]}" for item in raw)
    write_lines(ark.with_suffix(".utt"), lines)


def read_raw(ark: Path) -> list[RawFeatures]:
    index = ark.with_suffix(".utt")
    details = read_keyed(index)
    raw = []
    for key, cepstra in read_matrices(ark):
        try:
            speaker, snr, width = details[key][1].split()
            shape = len(cepstra), int(width)  # an archive forgets the width of an empty matrix
            raw.append(RawFeatures(key, speaker, cepstra.reshape(shape), float(snr)))
        except (KeyError, ValueError):
            cause = f"'{key}' is missing or does not match {ark.name}. Compute the features again."
            raise InputError(cause, index) from None
    return raw


def read_noise(path: Path | None, rate: int) -> Float32:
    if path is None:
        raise InputError("an SNR is given, but no noise to mix in.")
    noise = read_audio(path, rate)
    if not noise.any():
        raise InputError("this noise recording is silent, so it cannot set an SNR.", path)
    return noise


def _seed(name: str, seed: int) -> int:
    return zlib.crc32(name.encode("utf-8", "surrogateescape"), seed)
