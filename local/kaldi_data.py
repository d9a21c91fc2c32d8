"""Kaldi data directories: one, or a folder of them named train, dev and test."""

import logging
import re
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import own_lexicon, own_lm
from jikkyo.kaldi.datadir import DataDir, in_speaker_order, is_data_dir, merge, read_data_dir

log = logging.getLogger("jikkyo.local")

_NAMES = {"train": "train", "dev": "dev|valid", "test": "test|eval"}


def recognises(folder: Path) -> bool:
    return bool(_data_dirs(folder))


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    found = _data_dirs(folder)
    chosen = {name: _named(found, name) for name in _NAMES} if len(found) > 1 else {"train": found}
    if not chosen["train"]:
        names = ", ".join(path.name for path in found)
        raise InputError(f"none of {names} is named train. Rename one, or give it alone.", folder)
    for path in sorted(set(found).difference(*chosen.values())):
        log.warning("%s is not used: the sets are train, dev and test", path)
    given = [merge(_read(path, problems) for path in chosen.get(name, ())) for name in _NAMES]
    train, dev, test = in_speaker_order(given)
    if [train, dev, test] != given:
        cause = "its utterances do not sort as their speakers do, which Kaldi needs"
        log.warning("%s: %s, so each id gets its speaker's name in front", folder, cause)
    root = found[0] if found == [folder] else found[0].parent
    return Corpus("kaldi", train, dev, test, lexicon=own_lexicon(root, problems), lm=own_lm(root))


def _data_dirs(folder: Path) -> list[Path]:
    if is_data_dir(folder):
        return [folder]
    found = sorted(folder.glob("*/wav.scp")) or sorted(folder.glob("data/*/wav.scp"))
    return [path.parent for path in found]


def _named(found: list[Path], name: str) -> list[Path]:
    """The directory of exactly that name, or else all such as `test_clean` and `eval92`."""
    exact = [path for path in found if path.name.lower() == name]
    if exact:
        return exact
    similar = [path for path in found if re.match(_NAMES[name], path.name.lower())]
    return [path for path in similar if name != "train" or not re.search(_NAMES["dev"], path.name)]


def _read(folder: Path, problems: list[InputError]) -> DataDir:
    if not (folder / "text").is_file():
        cause = "there is no file `text`. Add it, with an utterance id and its words on each line."
        problems.append(InputError(cause, folder))
    return read_data_dir(folder, problems)
