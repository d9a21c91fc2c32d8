"""CMU's AN4 with its lexicon and language model, as CMU lays it out or as data directories."""

import re
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.formats.games import AUDIO_SUFFIXES
from jikkyo.formats.plain_text import fold, read_lines
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance, is_data_dir, read_data_dir
from jikkyo.text.lexicon import read_lexicon

_TRANSCRIPTION = re.compile(r"(?:<s> )?(.*?) ?(?:</s> )?\((\w+)-(\w+)-(\w+)\)")


def recognises(folder: Path) -> bool:
    return (folder / "etc" / "an4.dic").is_file()


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    train, test = (
        read_data_dir(folder / name, problems)
        if is_data_dir(folder / name)
        else _read_sphinx(folder, name, problems)
        for name in ("train", "test")
    )
    models = (folder / "etc" / name for name in ("an4.lm", "an4.ug.lm"))
    return Corpus(
        "an4",
        train,
        test=test,
        language="en",
        lexicon=read_lexicon(folder / "etc" / "an4.dic"),
        lm=next(filter(Path.is_file, models), None),
    )


def _read_sphinx(folder: Path, name: str, problems: list[InputError]) -> DataDir:
    """Lines are `<s> YES </s> (an251-fash-b)`. Our ids put the speaker first, as Kaldi needs."""
    files = sorted(folder.glob("wav/*/*/*"), reverse=True)
    audio = {path.stem: path for path in files if path.suffix.lower() in AUDIO_SUFFIXES}
    path = folder / "etc" / f"an4_{name}.transcription"
    recordings, utterances = {}, []
    for number, line in enumerate(map(fold, read_lines(path)), 1):
        if not line:
            continue
        if not (parts := _TRANSCRIPTION.fullmatch(line)):
            problems.append(InputError("expected words, then an id in brackets.", path, number))
            continue
        text, prompt, speaker, microphone = parts.groups()
        stem, key = f"{prompt}-{speaker}-{microphone}", f"{speaker}-{prompt}-{microphone}"
        if stem not in audio:
            cause = f"no audio for {stem} under wav/. Use the WAV or SPHERE edition of AN4."
            problems.append(InputError(cause, path, number))
            continue
        recordings[key] = AudioSource(audio[stem].absolute())
        utterances.append(Utterance(key, key, speaker, text=text, origin=(path, number)))
    return DataDir(recordings, tuple(utterances))
