"""LibriSpeech, or any part of it: `PART/SPEAKER/CHAPTER/`, each with a `.trans.txt`."""

from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import audio_named, find_files
from jikkyo.corpora.listing import ListedUtterance, assemble, part_named
from jikkyo.formats.problems import gathering
from jikkyo.kaldi.datadir import read_keyed

_TRANSCRIPTS = (".trans.txt",)


def recognises(folder: Path) -> bool:
    return any(find_files(folder, _TRANSCRIPTS))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    listed = []
    for path in find_files(folder, _TRANSCRIPTS):
        part = part_named(*path.relative_to(folder).parts[:-1])
        with gathering(problems):
            for key, (line, text) in read_keyed(path, problems).items():
                if audio := audio_named(key, [path.parent]):
                    speaker = key.partition("-")[0]
                    listed.append(
                        ListedUtterance(audio, text, (path, line), part, speaker, language="en")
                    )
                else:
                    cause = f"no {key}.flac beside this file. Copy it again, or remove the line."
                    problems.append(InputError(cause, path, line))
    return assemble("librispeech", listed, folder, settings, problems)
