"""The one way from a folder of speech, in any known layout, to train, dev and test sets."""

import logging
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Protocol, cast

from jikkyo.base.errors import InputError
from jikkyo.base.resources import load_script, resource
from jikkyo.corpora.checks import check_audio
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.holdout import hold_out
from jikkyo.formats.games import is_content
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.problems import raise_together
from jikkyo.kaldi.datadir import DataDir
from jikkyo.text.language import guess_language

log = logging.getLogger(__name__)

# The more particular layouts come first: AN4 may also be two Kaldi data directories.
_PLACED = ("an4", "commonvoice", "kaldi_data", "csj", "games_folder")
# These look all through a folder. Manifests come first, as they may lie in the corpus they list.
_SEARCHED = (
    *("lhotse_manifests", "nemo_manifests", "audio_folder"),
    *("librispeech", "jsut", "paired_files"),
)
_MAX_WRAPPING = 2  # an archive unpacks to folders such as cv-corpus-17.0/ja


class Preparer(Protocol):
    """A script in `local/`."""

    def recognises(self, folder: Path) -> bool: ...

    def prepare(
        self, folder: Path, settings: CorpusSettings, problems: list[InputError]
    ) -> Corpus: ...


def find_layout(folder: AnyPath) -> tuple[str, Path]:
    """The name of the corpus's layout, and its root: `folder`, or the only folder inside it.

    A manifest may be given alone, and is then its own root.
    """
    if not Path(folder).exists():
        raise InputError("no such folder. Give the folder of a speech corpus.", folder)
    roots = [Path(folder)] if Path(folder).is_dir() else []
    while 0 < len(roots) <= _MAX_WRAPPING and len(inside := _content(roots[-1], Path.is_dir)) == 1:
        roots += inside
    top = next((root for root in roots[:-1] if _content(root, Path.is_file)), None)
    top = top or (roots[-1] if roots else Path(folder))
    tries = [(name, root) for root in roots for name in _PLACED]
    for name, root in (*tries, *((name, top) for name in _SEARCHED)):
        if resource("local", f"{name}.py").exists() and _preparer(name).recognises(root):
            return name, root
    raise InputError(
        "not a corpus in a known layout. Give recordings beside .lab, .txt or TextGrid files of "
        "the same names, Kaldi data directories (wav.scp), NeMo or lhotse manifests, a Hugging "
        "Face audio folder (metadata.csv with file_name), LibriSpeech, JSUT, Common Voice, AN4, "
        "CSJ, or a games folder. See docs/corpora.md.",
        folder,
    )


def _content(folder: Path, is_wanted: Callable[[Path], bool]) -> list[Path]:
    return [path for path in folder.iterdir() if is_wanted(path) and is_content(path)]


def prepare_corpus(folder: AnyPath, settings: CorpusSettings | None = None) -> Corpus:
    """A checked corpus with all three sets. One error lists all its problems."""
    settings = settings or CorpusSettings()
    problems: list[InputError] = []
    corpus = read_corpus(folder, settings, problems)
    raise_together(problems)
    return with_every_set(corpus, settings, Path(folder))


def read_corpus(folder: AnyPath, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    """As much of a corpus as can be read, in the sets that it has."""
    layout, root = find_layout(folder)
    corpus = _preparer(layout).prepare(root, settings, problems)
    seconds: dict[str, float] = {}
    for data in corpus.sets.values():
        seconds |= check_audio(data, problems)
    for name, data in (("dev", corpus.dev), ("test", corpus.test)):
        if shared := {u.id for u in corpus.train.utterances} & {u.id for u in data.utterances}:
            cause = f"{len(shared)} utterance ids, such as '{min(shared)}', are in both train and"
            problems.append(InputError(f"{cause} {name}. Remove or rename them in one.", root))
    return replace(
        corpus,
        train=_two_emotions(corpus.train, settings),
        dev=_two_emotions(corpus.dev, settings),
        test=_two_emotions(corpus.test, settings),
        language=corpus.language or guess_language(u.text for u in corpus.train.utterances),
        seconds=seconds,
    )


def corpus_language(corpus: Corpus, given: str | None, option: str, folder: Path | None) -> str:
    """The language that was `given` with `option`, if the corpus agrees, or else its own."""
    language = given or corpus.language
    if language is None:
        raise InputError(f"cannot tell this corpus's language. Give it, as in {option}en.", folder)
    if corpus.language and corpus.language[:2] != language[:2]:
        cause = f"this corpus is in '{corpus.language}', not '{language}'."
        raise InputError(f"{cause} Give another corpus, or {option}{corpus.language}.", folder)
    return language


def _preparer(layout: str) -> Preparer:
    return cast(Preparer, load_script(resource("local", f"{layout}.py")))


def with_every_set(corpus: Corpus, settings: CorpusSettings, root: Path) -> Corpus:
    """The corpus with any dev or test set that it lacks held out of train."""
    train, dev, test = corpus.sets.values()
    if not any(utterance.text for utterance in train.utterances):
        raise InputError("there is no transcribed speech to train on. Add transcripts.", root)
    total = len(train.utterances)
    # Speakers who are named for dev must not be drawn for test, so a named set goes first.
    wanted = [
        ("test", settings.test_share, settings.test_speakers),
        ("dev", settings.dev_share, settings.dev_speakers),
    ]
    sets = {"dev": dev, "test": test}
    for name, share, speakers in sorted(wanted, key=lambda item: not item[2]):
        if not sets[name].utterances:
            size = min(share * total, settings.max_held_out)
            train, sets[name] = hold_out(train, name, size, speakers)
        elif speakers:
            log.warning("%s_speakers is not used: the corpus has its own %s set", name, name)
    return replace(corpus, train=train, dev=sets["dev"], test=sets["test"])


def _two_emotions(data: DataDir, settings: CorpusSettings) -> DataDir:
    excited = {label.casefold() for label in settings.excited}
    return data.subset(
        replace(u, emotion="excited" if u.emotion.casefold() in excited else "normal")
        if u.emotion
        else u
        for u in data.utterances
    )
