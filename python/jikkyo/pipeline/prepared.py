"""What stage 1 leaves for the later stages, which never open a user's tables again."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from itertools import groupby
from pathlib import Path

from pydantic import TypeAdapter

from jikkyo.base.files import write_lines, write_text
from jikkyo.base.settings import Settings
from jikkyo.formats.games import Game
from jikkyo.kaldi.datadir import DataDir, read_data_dir, read_keyed
from jikkyo.lm.sources import SegmentedText
from jikkyo.text.lexicon import Lexicon, read_lexicon

UNHEARD = "unheard"  # as `text`, for the rows of games that have no audio


class CorpusInfo(Settings):
    """The content of `corpus/info.json`."""

    language: str
    sets: tuple[str, ...]
    synthetic: bool


@dataclass(frozen=True)
class PreparedSet:
    """A Kaldi data directory whose `text` is split into words, with a few files besides."""

    folder: Path

    @cached_property
    def data(self) -> DataDir:
        return read_data_dir(self.folder)

    @cached_property
    def audio_files(self) -> list[Path]:
        """Those of `wav.scp`, which is much quicker to read than the whole directory."""
        entries = (entry for _, entry in read_keyed(self.folder / "wav.scp").values())
        return [Path(entry) for entry in entries if not entry.endswith("|")]

    @cached_property
    def words(self) -> dict[str, tuple[str, ...]]:
        return self.column("text")

    @cached_property
    def seconds(self) -> dict[str, float]:
        return {key: float(value[0]) for key, value in self.column("utt2dur").items()}

    @cached_property
    def games(self) -> list[Game]:
        """Empty unless the set came from a games folder."""
        path = self.folder / "games.json"
        stored = json.loads(path.read_bytes()) if path.exists() else []
        return TypeAdapter(list[Game]).validate_python(stored)

    def column(self, name: str) -> dict[str, tuple[str, ...]]:
        """A file of `key value...` lines, such as `morae`, `rosters` or `utt2emotion`."""
        path = self.folder / name
        entries = read_keyed(path) if path.exists() else {}
        return {key: tuple(rest.split()) for key, (_, rest) in entries.items()}


def write_column(path: Path, values: Mapping[str, Iterable[object]]) -> None:
    """Write a Kaldi text table: each key and its values on a line, sorted by key."""
    write_lines(path, (" ".join([key, *map(str, values[key])]) for key in sorted(values)))


def write_games(folder: Path, games: Sequence[Game]) -> None:
    """Write `games.json`, which holds a prepared set's games."""
    write_text(folder / "games.json", json.dumps([*map(asdict, games)], default=str) + "\n")


def write_sentences(
    path: Path, sentences: Iterable[tuple[str | None, datetime | None, Sequence[str]]]
) -> None:
    """One sentence a line: its label, the time that it was written, and its words."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as stream:
        for label, time, words in sentences:
            fields = " ".join((label or "").split()), time.isoformat() if time else ""
            print(*fields, " ".join(words), sep="\t", file=stream)


def read_passages(path: Path) -> Iterator[SegmentedText]:
    """Read what `write_sentences` wrote, joining neighbours with one label and time."""
    with path.open(encoding="utf-8", errors="surrogateescape") as stream:
        rows = (line.rstrip("\n").split("\t") for line in stream)
        for (label, time), group in groupby(rows, lambda row: row[:2]):
            sentences = [tuple(row[2].split()) for row in group]
            yield SegmentedText(sentences, label, datetime.fromisoformat(time) if time else None)


def merge_lexicons(paths: Iterable[Path]) -> Lexicon:
    """Every pronunciation of the files that have any, the earlier files' first."""
    merged: Lexicon = {}
    for path in paths:
        if path.exists() and path.stat().st_size:
            for word, variants in read_lexicon(path).items():
                merged[word] = list(dict.fromkeys([*merged.get(word, ()), *variants]))
    return merged
