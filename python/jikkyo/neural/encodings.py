"""Encoded speech, a shard at a time, in a cache of bounded size."""

import hashlib
import json
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jikkyo.base.errors import InputError
from jikkyo.base.files import atomic_path, write_text
from jikkyo.features.extract import Condition, perturbed, read_noise, read_under
from jikkyo.features.perturbation import Perturbation, perturb
from jikkyo.kaldi.datadir import DataDir
from jikkyo.neural import extra
from jikkyo.neural.settings import EncoderSettings
from jikkyo.neural.tokens import SAMPLE_RATE

if TYPE_CHECKING:
    from jikkyo.neural.encoder import Encoder

FRAME_SHIFT = 0.02  # seconds
_VERSION = 1  # of how speech is perturbed and encoded
_PATTERN = "encoded-*"  # all that is ever deleted from the cache's folder


@lru_cache(maxsize=2)
def open_encoder(settings: EncoderSettings) -> "Encoder":
    """One for each process, however many heads read it."""
    extra.require("a hybrid acoustic model")
    from jikkyo.neural.encoder import Encoder

    return Encoder(settings)


class Encoded(NamedTuple):
    """An utterance, or an excerpt whose time t is `start` + `speed` t in it."""

    utterance: str
    start: float
    speed: float
    vectors: NDArray[np.float16]  # (frames, dim)


@dataclass(frozen=True)
class EncodedShard:
    """A handle on one copy of some minutes of speech. It is encoded when it is first loaded."""

    data: DataDir
    seconds: float
    encoder: EncoderSettings
    digest: str  # of the encoder's weights
    condition_seed: int = 0
    condition: Condition = field(default_factory=Condition)
    perturbation: Perturbation = field(default_factory=Perturbation)
    noise: Path | None = None  # for the perturbation
    seed: tuple[int, ...] = ()
    file: Path | None = None  # its place in the cache, if it has one

    @cached_property
    def name(self) -> str:
        """Shards with one name have the same vectors, in whatever run."""
        sources = sorted((str(each), _stamp(each.path)) for each in self.data.recordings.values())
        spans = [(u.id, u.recording, u.start, u.end, u.channel) for u in self.data.utterances]
        noises = (self.condition.noise, self.noise)
        noises_heard = [zlib.crc32(path.read_bytes()) for path in noises if path]
        noises_heard += [self.condition_seed] if self.condition.noise else []
        sound = self.condition.model_dump(exclude={"noise"}), self.perturbation, self.seed
        encoder = self.digest, self.encoder.layers, self.encoder.int8
        described = ascii((_VERSION, sources, spans, noises_heard, sound, encoder))
        return _PATTERN.replace("*", hashlib.sha256(described.encode()).hexdigest()[:24])

    @property
    def is_stored(self) -> bool:
        return bool(self.file and self.file.exists() and self.file.with_suffix(".json").exists())

    def load(self) -> list[Encoded]:
        """Vectors from the cache stay on disk until they are read."""
        if not (self.file and self.is_stored):
            return self._encode()
        index = json.loads(self.file.with_suffix(".json").read_bytes())
        ends = np.cumsum([frames for *_, frames in index])
        parts = np.split(np.load(self.file, mmap_mode="r"), ends[:-1])
        rows = zip(index, parts, strict=True)
        return [Encoded(key, start, speed, vectors) for (key, start, speed, _), vectors in rows]

    def store(self) -> None:
        if self.file and not self.is_stored:
            self._encode()

    def _encode(self) -> list[Encoded]:
        found = list(self._excerpts())
        if self.file and found:
            with atomic_path(self.file) as temporary:
                np.save(temporary, np.concatenate([each.vectors for each in found]))
            index = [(*each[:3], len(each.vectors)) for each in found]
            write_text(self.file.with_suffix(".json"), json.dumps(index))
        return found

    def _excerpts(self) -> Iterator[Encoded]:
        encoder = open_encoder(self.encoder)
        if encoder.digest != self.digest:
            cause = "these are not the weights that the head was trained on. Run stage 4 again."
            raise InputError(cause, self.encoder.name)
        noise = read_noise(self.noise, SAMPLE_RATE) if self.perturbation.snr else None
        data = perturbed(self.data, self.condition)
        heard = read_under(self.condition, data, SAMPLE_RATE, self.condition_seed)
        for utterance, samples in heard:
            random = np.random.default_rng([*self.seed, zlib.crc32(ascii(utterance.id).encode())])
            for part in perturb(samples, SAMPLE_RATE, self.perturbation, noise, random):
                vectors = encoder.encode(part.samples).astype(np.float16)
                yield Encoded(utterance.id, part.start, part.speed, vectors)


def reserve(
    shards: Sequence[EncodedShard], dim: int, folder: Path, limit: float
) -> list[EncodedShard]:
    """Give places in the cache to as many shards as `limit` bytes hold, evicting the oldest others.

    Every epoch reads every shard, so evicting one of these for another would lose them all in turn.
    """
    placed, wanted, room = [], set(), limit
    for shard in shards:
        slowest = shard.condition.speed * shard.perturbation.speed[0]
        size = 2 * dim * (shard.seconds / slowest / FRAME_SHIFT + len(shard.data.utterances))
        if size <= room:
            room, shard = room - size, replace(shard, file=folder / f"{shard.name}.npy")
            wanted.add(shard.file)
        placed.append(shard)
    others = {path: path.stat() for path in folder.glob(f"{_PATTERN}.npy") if path not in wanted}
    for path in sorted(others, key=lambda path: -others[path].st_mtime):
        if (room := room - others[path].st_size) < 0:
            path.with_suffix(".json").unlink(missing_ok=True)
            path.unlink(missing_ok=True)
    return placed


def _stamp(path: Path | None) -> tuple[int, ...]:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path else ()
