"""NeMo's manifests: `audio_filepath`, `text`, `duration`, and perhaps `offset` and `speaker`."""

from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import PathFinder
from jikkyo.corpora.listing import ListedUtterance, assemble, part_of
from jikkyo.corpora.manifests import Item, find_manifests, read_manifest
from jikkyo.formats.plain_text import read_text
from jikkyo.formats.problems import gathering

_AUDIO = ("audio_filepath", "audio_filename", "audio_file")


def recognises(folder: Path) -> bool:
    return any(find_manifests(folder, "|".join(_AUDIO)))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    listed = []
    for path in find_manifests(folder, "|".join(_AUDIO)):
        finder, part = PathFinder(path), None if path == folder else part_of(path, folder)
        for item in read_manifest(path, problems):
            if "shard_id" in item.fields:
                problems.append(
                    item.error("the audio is in tar files. Give the untarred manifest.")
                )
                break
            with gathering(problems):
                listed.append(_utterance(item, finder, part))
    return assemble("nemo", listed, folder, settings, problems)


def _utterance(item: Item, finder: PathFinder, part: str | None) -> ListedUtterance:
    """As in NeMo, only `duration` seconds are heard, or to the end if that is 0."""
    audio = finder.find(item.required(*_AUDIO), item.line)
    if item.optional("text") is None and (name := item.optional("text_filepath")):
        text = read_text(finder.find(name, item.line))
    else:
        text = item.required("text", "normalized_text")
    start, length = item.seconds("offset"), item.seconds("duration")
    return ListedUtterance(
        *(audio, text, item.origin, part, item.optional("speaker", "speaker_id")),
        *(start, start + length if length else None),
        language=item.optional("lang", "source_lang", "language"),
    )
