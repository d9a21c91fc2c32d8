"""Recordings that each have a transcript of the same name: `.lab`, `.txt`, TextGrid or ELAN.

This is the Montreal Forced Aligner's layout. The transcripts may also lie in folders of their own.
"""

import logging
import unicodedata
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import find_files, head
from jikkyo.corpora.listing import ListedUtterance, assemble, part_named
from jikkyo.corpora.sidecars import read_sidecar
from jikkyo.formats.annotations import TIER_SUFFIXES
from jikkyo.formats.games import AUDIO_SUFFIXES, is_content

log = logging.getLogger("jikkyo.local")

# In order of preference, should a recording have several. The first two are LibriTTS's.
_TRANSCRIPTS = (".normalized.txt", ".original.txt", ".lab", ".txt", *TIER_SUFFIXES)
_NOT_TRANSCRIPTS = ("lexicon.txt",)
_SHOWN = 20


def recognises(folder: Path) -> bool:
    return folder.is_dir() and any(_pairs(folder)[0].values())


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    pairs, unpaired = _pairs(folder)
    listed: list[ListedUtterance] = []
    for audio, transcripts in pairs.items():
        part = part_named(*audio.relative_to(folder).parts[:-1])
        listed += (replace(u, part=part) for u in _read(transcripts, audio, settings, problems))
    if len({each.speaker for each in listed if each.speaker}) == 1:  # a tier's name, not a person's
        listed = [replace(each, speaker=None) for each in listed]
    used = [transcripts[0] for transcripts in pairs.values() if transcripts]
    kinds = {(path.parent, path.suffix.lower()) for path in used}
    for path in unpaired:
        is_list = path.suffix.lower() == ".txt" and (
            (path.parent, ".txt") not in kinds or "\n" in head(path).strip()
        )
        if is_list:
            log.warning("%s is not used: no recording has its name", path)
        else:
            cause = f"no recording has this name. Add {_name(path)}.wav, or remove the file."
            problems.append(InputError(cause, path))
    silent = [audio for audio, transcripts in pairs.items() if not transcripts]
    for audio in silent[:_SHOWN]:
        log.warning("%s is not used: it has no transcript", audio)
    if len(silent) > _SHOWN:
        log.warning("%d more recordings have no transcript", len(silent) - _SHOWN)
    has_tiers = any(path.suffix.lower() in TIER_SUFFIXES for path in used)
    return assemble(
        "textgrid" if has_tiers else "audio and text", listed, folder, settings, problems
    )


def _read(
    transcripts: list[Path], audio: Path, settings: CorpusSettings, problems: list[InputError]
) -> list[ListedUtterance]:
    """The first that can be read, since a `.lab` of phones often lies beside a `.txt` of words."""
    failures = []
    for path in transcripts:
        try:
            return read_sidecar(path, audio, settings.tiers, problems)
        except InputError as error:
            failures.append(error)
    problems += failures
    return []


def _pairs(folder: Path) -> tuple[dict[Path, list[Path]], list[Path]]:
    """Each recording's transcripts, and the transcripts that have no recording."""
    files = list(find_files(folder, (*AUDIO_SUFFIXES, *_TRANSCRIPTS)))
    recordings: defaultdict[str, dict[Path, Path]] = defaultdict(dict)  # by name, then by folder
    for audio in _preferred(files, AUDIO_SUFFIXES):
        recordings[_name(audio)].setdefault(audio.parent, audio)
    pairs: dict[Path, list[Path]] = {a: [] for same in recordings.values() for a in same.values()}
    apart, unpaired = [], []
    for path in _preferred(files, _TRANSCRIPTS):
        if beside := recordings[_name(path)].get(path.parent):
            pairs[beside].append(path)
        elif is_content(path) and path.name not in _NOT_TRANSCRIPTS:
            apart.append(path)
    mixed = {audio.parent for audio, own in pairs.items() if own}
    for path in apart:
        choices = [a for a in recordings[_name(path)].values() if path.parent not in mixed]
        if twin := _nearest(path, choices, folder):
            pairs[twin].append(path)
        else:
            unpaired.append(path)
    return dict(sorted(pairs.items())), unpaired


def _nearest(transcript: Path, recordings: list[Path], root: Path) -> Path | None:
    """The one whose folders are named most alike, as `wav/a/1.wav` is for `txt/a/1.txt`."""
    own = {*transcript.relative_to(root).parts[:-1]}
    unlike = {audio: len(own ^ {*audio.relative_to(root).parts[:-1]}) for audio in recordings}
    nearest = [audio for audio, count in unlike.items() if count == min(*unlike.values(), 3)]
    return nearest[0] if len(nearest) == 1 else None


def _name(path: Path) -> str:
    """Without its endings, of which `a.wav.txt` has two."""
    name = path.name
    for endings in (_TRANSCRIPTS, AUDIO_SUFFIXES):
        if ending := next(filter(name.lower().endswith, endings), None):
            name = name[: -len(ending)]
    return unicodedata.normalize("NFC", name)


def _preferred(files: list[Path], endings: tuple[str, ...]) -> list[Path]:
    """The files that have one of these endings, in the order of the endings."""
    ends = ((next(filter(f.name.lower().endswith, endings), None), f) for f in files)
    return [file for _, file in sorted((endings.index(end), file) for end, file in ends if end)]
