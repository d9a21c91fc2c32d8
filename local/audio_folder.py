"""Hugging Face's audio folders: `metadata.csv` or `metadata.jsonl`, with `file_name` and a text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import PathFinder, find_files, head
from jikkyo.corpora.listing import ListedUtterance, assemble, part_named
from jikkyo.corpora.manifests import Item, read_manifest
from jikkyo.formats.problems import gathering
from jikkyo.formats.tables import column_name, read_table

_METADATA = ("metadata.csv", "metadata.tsv", "metadata.jsonl", "metadata.parquet")
_FILE_NAME = re.compile(r"\b(\w+_)?file[_ ]?name\b", re.IGNORECASE)
# The library leaves these names to each data set. In order of preference:
_TEXT = ("transcription", "text", "sentence", "transcript", "normalized_text", "raw_transcription")
_SPEAKER = ("speaker_id", "speaker", "client_id", "speaker_name")


def recognises(folder: Path) -> bool:
    return bool(_tables(folder))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    listed = []
    for path in _tables(folder):
        finder, above = PathFinder(path), path.relative_to(folder).parts
        with gathering(problems):
            for item in _rows(path, problems):
                with gathering(problems):
                    listed.append(_utterance(item, finder, above))
    by_name = [part_named(each.audio.stem) for each in listed]
    if all(by_name) and not any(each.part for each in listed):  # train_001.wav
        sets = (str(part).partition("-")[0] for part in by_name)
        listed = [replace(each, part=name) for each, name in zip(listed, sets, strict=True)]
    return assemble("audiofolder", listed, folder, settings, problems)


def _tables(folder: Path) -> list[Path]:
    """Parquet counts only where there is nothing else, so that it can be refused by name."""
    found = list(find_files(folder, _METADATA, depth=3))
    readable = [p for p in found if p.suffix != ".parquet" and _FILE_NAME.search(head(p))]
    return readable or [path for path in found if path.suffix == ".parquet"]


def _rows(path: Path, problems: list[InputError]) -> Iterator[Item]:
    """Each row, with the column that names its audio as `file_name`."""
    if path.suffix == ".parquet":
        cure = 'pandas.read_parquet("metadata.parquet").to_csv("metadata.csv")'
        raise InputError(f"Parquet is not read. Convert it: {cure}", path)
    column = column_name(next(_FILE_NAME.finditer(head(path)))[0])
    if path.suffix.lower() == ".jsonl":
        rows = [(item.line, item.fields) for item in read_manifest(path, problems)]
    else:
        rows = [(row.line, row.cells) for row in read_table(path, [column], problems=problems).rows]
    names = dict.fromkeys(column_name(name) for _, fields in rows for name in fields)
    text = next((name for name in _TEXT if name in names), "")
    if rows and not text:
        cause = f"no column of transcripts among: {', '.join(names)}."
        raise InputError(f"{cause} Name it `transcription`.", path, 1)
    for line, given in rows:
        fields = {column_name(name): value for name, value in given.items()}
        yield Item(path, line, fields | {"file_name": fields.get(column), "text": fields.get(text)})


def _utterance(item: Item, finder: PathFinder, above: tuple[str, ...]) -> ListedUtterance:
    """Its set is told by a column `split`, or by the folders of the table or of the audio."""
    name = item.required("file_name")
    part = part_named(item.optional("split") or "", *above, *re.split(r"[/\\]", name)[:-1])
    return ListedUtterance(
        *(finder.find(name, item.line), item.required("text"), item.origin),
        *(part, item.optional(*_SPEAKER)),
        language=item.optional("locale", "language", "lang"),
    )
