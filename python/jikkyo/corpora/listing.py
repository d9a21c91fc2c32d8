"""From a plain list of utterances to a corpus: their sets, speakers and ids.

Most layouts say little more than which words are in which file, and their preparers end here.
"""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import own_lexicon, own_lm
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance, in_speaker_order, safe_id

log = logging.getLogger(__name__)

_SET_WORDS = {
    **dict.fromkeys(("train", "training"), "train"),
    **dict.fromkeys(("dev", "devel", "development", "val", "valid", "validation"), "dev"),
    **dict.fromkeys(("test", "testing", "eval", "evaluation"), "test"),
}
_SET_WORD = re.compile(rf"(?<![a-z])({'|'.join(_SET_WORDS)})(?:set)?(?![a-z])")
_KINDS_OF_FILE = re.compile(r"\.(json|manifest|gz).*|[-_.]?(manifests?|supervisions|cuts)")
_NOT_A_SPEAKER = re.compile(r"(wav|flac|mp3|audio|clip|recording|sound|file|data)(s|[\W_0-9].*)?")
_LANGUAGES = {
    **{"english": "en", "japanese": "ja", "german": "de", "french": "fr", "spanish": "es"},
    **{"italian": "it", "dutch": "nl", "portuguese": "pt", "polish": "pl", "russian": "ru"},
    **{"eng": "en", "jpn": "ja", "deu": "de", "jp": "ja"},
}


@dataclass(frozen=True)
class ListedUtterance:
    """An utterance as its corpus gives it. What the layout does not say is left out."""

    audio: Path
    text: str
    origin: tuple[Path, int | None]  # file and line
    part: str | None = None  # from `part_named`
    speaker: str | None = None
    start: float = 0.0
    end: float | None = None
    channel: int | None = None
    name: str | None = None  # its own id
    language: str | None = None  # a code, or a name in English


def part_named(*names: str) -> str | None:
    """The first of some files' or folders' names that tells a set, from the word that tells it.

    So `libri_cuts_test-clean.jsonl.gz` gives `test-clean`, and `validation` gives `dev`.
    """
    for name in (_KINDS_OF_FILE.sub("", name.lower()) for name in names):
        if found := list(_SET_WORD.finditer(name)):
            rest = re.findall(r"[a-z0-9]+", name[found[-1].end() :])
            return "-".join([_SET_WORDS[found[-1][1]], *rest])[:60]
    return None


def part_of(path: Path, root: Path) -> str | None:
    """The part that a manifest's name tells, or else the folders that it is in."""
    return part_named(path.name, *reversed(path.relative_to(root).parts))


def assemble(
    layout: str,
    listed: Sequence[ListedUtterance],
    root: Path,
    settings: CorpusSettings,
    problems: list[InputError],
) -> Corpus:
    """The corpus of these utterances, with any lexicon and language model that lie in `root`."""
    listed = _with_speakers(_distinct(_in_sets(listed, root), problems), root, settings, problems)
    recordings = _recording_ids({each.audio for each in listed})
    sources = DataDir({key: AudioSource(path.absolute()) for path, key in recordings.items()}, ())
    utterances = [
        Utterance(
            *(key, recordings[each.audio], _as_id(each.speaker or ""), each.start, each.end),
            *(each.text, None, each.channel, each.origin),
        )
        for key, each in zip(_utterance_ids(listed, recordings), listed, strict=True)
    ]
    parts: defaultdict[str, list[Utterance]] = defaultdict(list)
    for each, utterance in zip(listed, utterances, strict=True):
        parts[_set_of(each)].append(utterance)
        if _set_of(each) == "test" != each.part:
            parts[str(each.part)].append(utterance)
    tests = [name for name in parts if name.startswith("test-") and parts[name] != parts["test"]]
    names = ("train", "dev", "test", *tests)
    train, dev, test, *extra = in_speaker_order([sources.subset(parts[name]) for name in names])
    languages = {_language_code(each.language) for each in listed if each.language}
    return Corpus(
        *(layout, train, dev, test),
        language=languages.pop() if len(languages) == 1 else None,
        lexicon=own_lexicon(root, problems),
        lm=own_lm(root),
        extra_tests=dict(zip(tests, extra, strict=True)),
    )


def _set_of(utterance: ListedUtterance) -> str:
    return (utterance.part or "").partition("-")[0]


def _in_sets(listed: Sequence[ListedUtterance], root: Path) -> list[ListedUtterance]:
    """With no part named train, the speech of no set is trained on, or else dev, or else test."""
    present = set(map(_set_of, listed))
    training = next((name for name in ("train", "", "dev", "test") if name in present), "train")
    if training in ("dev", "test"):
        log.warning("%s has no training set, so its %s set is used as one", root, training)
    if training and (stray := [each for each in listed if not each.part]):
        message = "%d utterances are in none of train, dev and test, and are not used, such as %s"
        log.warning(message, len(stray), _place(stray[0]))
    placed = {_span(each) for each in listed if each.part}  # a manifest of everything has them too
    return [
        replace(each, part="train") if _set_of(each) == training else each
        for each in listed
        if each.part or (not training and _span(each) not in placed)
    ]


def _span(utterance: ListedUtterance) -> tuple[object, ...]:
    return utterance.audio, round(utterance.start, 3), utterance.channel, utterance.speaker


def _distinct(
    listed: Iterable[ListedUtterance], problems: list[InputError]
) -> list[ListedUtterance]:
    kept: dict[object, ListedUtterance] = {}
    repeats = []
    for each in listed:
        if (first := kept.setdefault(_span(each), each)) is each:
            continue
        cause = f"this speech of {each.audio.name} is also at {_place(first)}"
        if _set_of(first) != _set_of(each):
            cause += f", so it is in both {_set_of(first)} and {_set_of(each)}. Remove one."
        elif first.text != each.text:
            cause += ", with other words. Remove one."
        else:
            repeats.append(each)
            continue
        problems.append(InputError(cause, *each.origin))
    if repeats:
        message = "%d utterances are listed again and are used once, such as %s"
        log.warning(message, len(repeats), _place(repeats[0]))
    return list(kept.values())


def _with_speakers(
    listed: Sequence[ListedUtterance],
    root: Path,
    settings: CorpusSettings,
    problems: list[InputError],
) -> list[ListedUtterance]:
    if pattern := settings.speaker_pattern:
        found = [re.search(pattern, each.audio.absolute().as_posix()) for each in listed]
        for each in (each for each, match in zip(listed, found, strict=True) if not match):
            cause = f"corpus.speaker_pattern finds no speaker in {each.audio}. Correct it."
            problems.append(InputError(cause, *each.origin))
        return [replace(u, speaker=m[1]) for u, m in zip(listed, found, strict=True) if m]
    if not (unknown := {each.audio for each in listed if not each.speaker}):
        return list(listed)
    speakers, way = _guess_speakers(unknown)
    log.warning(
        "%s names no speaker for %d recordings, so %s, such as %s. "
        "corpus.speaker_pattern can say otherwise",
        *(root, len(unknown), way, ", ".join(sorted({*speakers.values()})[:3])),
    )
    return [
        each if each.speaker else replace(each, speaker=speakers[each.audio]) for each in listed
    ]


def _guess_speakers(files: set[Path]) -> tuple[dict[Path, str], str]:
    """Each file's speaker, and a clause that says how they were told."""
    shared = _shared_depth(files)
    folders = {
        path: [name for name in path.parts[shared:-1] if _may_be_speaker(name)] for path in files
    }
    prefixes = {path: re.split("[-_]", path.stem)[0] or path.stem for path in files}
    if all(prefixes[path] in folders[path] for path in files):  # SPEAKER/CHAPTER/SPEAKER-1.wav
        return prefixes, "each folder is taken for a speaker"
    if len({names[-1] for names in folders.values() if names}) > 1:
        nearest = {
            path: names[-1] if names else path.parent.name for path, names in folders.items()
        }
        return nearest, "each folder is taken for a speaker"
    if 3 <= len({*prefixes.values()}) <= len(files) / 2 and not part_named(*prefixes.values()):
        return prefixes, "the start of each file's name is taken for its speaker"
    return _recording_ids(files), "one voice may be in both train and test: each is its own speaker"


def _may_be_speaker(folder: str) -> bool:
    return not (_NOT_A_SPEAKER.fullmatch(folder.lower()) or part_named(folder))


def _shared_depth(files: set[Path]) -> int:
    """How many folders all the paths begin with."""
    levels = zip(*{path.parent.parts for path in files}, strict=False)
    return next((n for n, names in enumerate([*levels, ("", "/")]) if len({*names}) > 1), 0)


def _recording_ids(files: set[Path]) -> dict[Path, str]:
    """The files' names, with as many of their folders in front as it takes to tell them apart."""
    longest = max((len(path.parts) for path in files), default=0) - _shared_depth(files)
    for folders in range(longest):
        ids = {p: _as_id("-".join([*p.parts[-1 - folders : -1], p.stem])) for p in files}
        if len({*ids.values()}) == len(files):
            return ids
    return {path: safe_id("/".join(path.parts[-longest:])) for path in files}


def _utterance_ids(listed: Sequence[ListedUtterance], recordings: dict[Path, str]) -> list[str]:
    """The corpus's own if they are distinct, and else the recording's, with the time if need be."""
    own = [_as_id(each.name) for each in listed if each.name]
    if len({*own}) == len(listed):
        return own
    shares, taken, ids = Counter(each.audio for each in listed), Counter[str](), []
    for each in listed:
        key = recordings[each.audio]
        key += f"-{round(1000 * each.start):010d}" if shares[each.audio] > 1 else ""
        taken[key] += 1
        ids.append(key if taken[key] == 1 else f"{key}-{taken[key]}")  # two people start at once
    return ids


def _as_id(name: str) -> str:
    return name if re.fullmatch(r"\w[\w.-]*", name) else safe_id(name)


def _language_code(name: str) -> str | None:
    first = re.split(r"[\W_]", name.strip().lower())[0]
    return _LANGUAGES.get(first, first if len(first) == 2 else None)


def _place(utterance: ListedUtterance) -> str:
    path, line = utterance.origin
    return f"{path}:{line}" if line else str(path)
