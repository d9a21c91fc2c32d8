"""Cutting a set into shards, and the handles by which jobs load one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from jikkyo.features.extract import read_raw
from jikkyo.features.frontend import read_front_end
from jikkyo.features.speech import SpokenUtterance
from jikkyo.kaldi.datadir import Utterance, read_keyed
from jikkyo.kaldi.tables import read_matrices


@dataclass(frozen=True)
class StoredShard:
    """A handle on some minutes of a set's features on disk, small enough to send to a job."""

    ark: Path  # beside it, `cmvn.ark` has the statistics of the whole set's speakers
    front_end: Path
    data: Path  # the prepared set, for its transcripts
    tag: str = ""  # of the condition, which the ids in `data` do not have
    emotion: str | None = None  # load only such speech

    def load(self) -> Sequence[SpokenUtterance]:
        raw = {self.original_id(item.id): item for item in read_raw(self.ark)}
        if self.emotion:
            labels = _look_up(self.data / "utt2emotion", raw)
            raw = {key: raw[key] for key in raw if labels.get(key, ("normal",))[0] == self.emotion}
        text = _look_up(self.data / "text", raw)
        front_end = read_front_end(self.front_end)
        speakers = dict(read_matrices(self.ark.with_name("cmvn.ark")))
        return [
            SpokenUtterance(
                item.id, item.speaker, text[key], front_end.normalise(item, speakers[item.speaker])
            )
            for key, item in raw.items()
        ]

    def speakers(self) -> dict[str, str]:
        """Each utterance's speaker, without reading the features."""
        return {key: row[0] for key, row in self._index().items()}

    def snrs(self) -> dict[str, float]:
        return {key: float(row[1]) for key, row in self._index().items()}

    def original_id(self, key: str) -> str:
        return key[len(self.tag) + 1 :] if self.tag else key

    def _index(self) -> dict[str, list[str]]:
        rows = read_keyed(self.ark.with_suffix(".utt"))
        return {key: rest.split() for key, (_, rest) in rows.items()}


def split_evenly(
    utterances: Sequence[Utterance], seconds: Mapping[str, float], minutes: float
) -> list[list[Utterance]]:
    """Cut utterances into shards of about `minutes` at most.

    Runs of about equal length. Their number is even, and never depends on the number of jobs.
    """
    total = sum(seconds[utterance.id] for utterance in utterances) or 1.0
    count = 2 * math.ceil(total / (120 * minutes))
    shards: list[list[Utterance]] = [[] for _ in range(count)]
    elapsed = 0.0
    for utterance in utterances:
        middle = elapsed + seconds[utterance.id] / 2
        shards[min(int(count * middle / total), count - 1)].append(utterance)
        elapsed += seconds[utterance.id]
    return [shard for shard in shards if shard]


def _look_up(path: Path, keys: Mapping[str, object]) -> dict[str, tuple[str, ...]]:
    """Read line by line, so that a job's memory follows its shard and not the corpus."""
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", errors="surrogateescape") as stream:
        rows = (line.rstrip("\n").partition(" ") for line in stream)
        return {key: tuple(rest.split()) for key, _, rest in rows if key in keys}
