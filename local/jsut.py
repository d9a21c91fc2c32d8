"""JSUT, or any of its subsets: one speaker, with `wav/` and `transcript_utf8.txt` in each."""

import re
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import audio_named, find_files
from jikkyo.corpora.listing import ListedUtterance, assemble
from jikkyo.formats.plain_text import read_lines, trim
from jikkyo.formats.problems import gathering

_TRANSCRIPTS = ("transcript_utf8.txt",)
_LINE = re.compile(r"([^\s:：]+)\s*[:：](.*)")


def recognises(folder: Path) -> bool:
    return any(find_files(folder, _TRANSCRIPTS))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    listed = []
    for path in find_files(folder, _TRANSCRIPTS):
        with gathering(problems):
            for number, line in enumerate(map(trim, read_lines(path)), 1):
                with gathering(problems):
                    listed += [_utterance(line, path, number)] if line else []
    return assemble("jsut", listed, folder, settings, problems)


def _utterance(line: str, path: Path, number: int) -> ListedUtterance:
    if not (parts := _LINE.fullmatch(line)):
        raise InputError("expected an id, a colon and the text.", path, number)
    key, text = parts.groups()
    if not (audio := audio_named(key, [path.parent / "wav", path.parent])):
        raise InputError(f"no wav/{key}.wav. Copy it again, or remove the line.", path, number)
    return ListedUtterance(audio, text, (path, number), speaker="jsut", language="ja")
