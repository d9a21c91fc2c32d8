"""Kaldi's data directories: `wav.scp`, `segments`, `text`, `utt2spk`, and `utt2emotion`."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.formats.plain_text import AnyPath, fold, read_lines, trim
from jikkyo.formats.problems import Problems, gathering, raise_together, report
from jikkyo.formats.times import parse_number, parse_seconds

Keyed = dict[str, tuple[int, str]]  # key -> line number, rest of the line


@dataclass(frozen=True)
class AudioSource:
    """A file, or a shell command that prints audio. Commands come only from a user's `wav.scp`."""

    path: Path | None = None
    command: str | None = None  # without Kaldi's final `|`
    offset: int | None = None  # the byte at which the audio starts, if the file is an archive

    def __post_init__(self) -> None:
        if (self.path is None) == (self.command is None):
            raise ValueError("an audio source is either a path or a command")

    def __str__(self) -> str:
        if self.path is None:
            return f"{self.command} |"
        return str(self.path) if self.offset is None else f"{self.path}:{self.offset}"


@dataclass(frozen=True)
class Utterance:
    id: str
    recording: str
    speaker: str
    start: float = 0.0
    end: float | None = None  # None runs to the end of the recording
    text: str = ""
    emotion: str | None = None
    channel: int | None = None  # from 0; None leaves the choice to the reader of the audio
    origin: tuple[AnyPath, int | None] | None = field(default=None, compare=False)  # file and line


@dataclass(frozen=True)
class DataDir:
    """Recordings and their utterances, which are kept in Kaldi's order: by the bytes of the id."""

    recordings: Mapping[str, AudioSource]
    utterances: tuple[Utterance, ...]

    def __post_init__(self) -> None:
        # UTF-8 keeps the order of code points, so comparing strings compares their bytes.
        ordered = tuple(sorted(self.utterances, key=lambda utterance: utterance.id))
        object.__setattr__(self, "utterances", ordered)

    @property
    def speakers(self) -> list[str]:
        return sorted({utterance.speaker for utterance in self.utterances})

    def subset(self, utterances: Iterable[Utterance]) -> "DataDir":
        kept = tuple(utterances)
        return DataDir({u.recording: self.recordings[u.recording] for u in kept}, kept)

    def with_text(self, rewrite: Callable[[str], str]) -> "DataDir":
        return self.subset(replace(u, text=rewrite(u.text)) for u in self.utterances)


def safe_id(name: str) -> str:
    """A name as part of an id, in characters that all sort after the `-` that joins the parts.

    That is what keeps utterances in the order of their speakers, whether these are `1` and `13`
    or `a` and `a b`. Different names give different ids.
    """
    safe = re.sub(r"[^\w.]", "_", name)
    if safe == name and name:
        return name
    return f"{safe}_{hashlib.sha256(os.fsencode(name)).hexdigest()[:6]}"


def utterance_id(speaker: str, recording: str, start: float) -> str:
    """Ten digits of milliseconds keep ids in time order for longer than any time that we accept."""
    prefix = speaker if speaker == recording else f"{speaker}-{recording}"
    return f"{prefix}-{round(1000 * start):010d}"


def merge(parts: Iterable[DataDir]) -> DataDir:
    recordings: dict[str, AudioSource] = {}
    utterances: dict[str, Utterance] = {}
    for part in parts:
        for key, source in part.recordings.items():
            if recordings.setdefault(key, source) != source:
                raise InputError(f"'{key}' names both {recordings[key]} and {source}. Rename one.")
        for utterance in part.utterances:
            if utterances.setdefault(utterance.id, utterance) != utterance:
                raise InputError(f"two utterances have the id '{utterance.id}'. Rename one.")
    return DataDir(recordings, tuple(utterances.values()))


def in_speaker_order(parts: Sequence[DataDir]) -> list[DataDir]:
    """The same speech under ids that sort as their speakers do, which Kaldi demands.

    Ids that do so within each part are kept. Otherwise each gets its speaker's name in front.
    """

    def renamed(speaker_id: Callable[[str], str]) -> list[DataDir]:
        return [
            part.subset(
                replace(u, id=f"{speaker_id(u.speaker)}-{u.id}", speaker=speaker_id(u.speaker))
                for u in part.utterances
            )
            for part in parts
        ]

    def is_in_order(sets: Sequence[DataDir]) -> bool:
        listed = (sorted((u.id, u.speaker) for u in part.utterances) for part in sets)
        return all(before[1] <= after[1] for pairs in listed for before, after in pairwise(pairs))

    if is_in_order(parts):
        return list(parts)
    return prefixed if is_in_order(prefixed := renamed(str)) else renamed(safe_id)


def is_data_dir(folder: Path) -> bool:
    return (folder / "wav.scp").is_file()


def read_keyed(path: AnyPath, problems: Problems = None) -> Keyed:
    """A file of `key rest` lines, in any order."""
    entries: Keyed = {}
    for number, line in enumerate(read_lines(path), 1):
        if fields := trim(line).split(maxsplit=1):
            key, rest = fields[0], "".join(fields[1:])
            if key in entries:
                cause = f"'{key}' is already on line {entries[key][0]}. Ids must be unique."
                report(problems, InputError(cause, path, number))
            else:
                entries[key] = number, rest
    return entries


def read_data_dir(folder: AnyPath, problems: Problems = None) -> DataDir:
    """Only `wav.scp` is needed. Without `problems` to gather in, one error lists them all."""
    folder = Path(folder)
    if not is_data_dir(folder):
        raise InputError("not a Kaldi data directory: it has no wav.scp.", folder)
    found: list[InputError] = [] if problems is None else problems
    listed = read_keyed(folder / "wav.scp", found)
    recordings = {}
    for key, (line, entry) in listed.items():
        with gathering(found):
            recordings[key] = _source(entry, folder / "wav.scp", line)
    index = folder / ("segments" if (folder / "segments").exists() else "wav.scp")
    keys = read_keyed(index, found) if index.name == "segments" else listed
    texts, speakers, emotions = (
        _read_column(folder / name, keys, index, found)
        for name in ("text", "utt2spk", "utt2emotion")
    )
    utterances = []
    for key, (line, entry) in keys.items():
        with gathering(found):
            bare = Utterance(key, key, key, origin=(index, line))
            if keys is not listed:
                bare = _with_segment(bare, entry, listed, index, line)
            if bare.recording in recordings:
                speaker, text = speakers.get(key, key), texts.get(key, "")
                utterances.append(
                    replace(bare, speaker=speaker, text=text, emotion=emotions.get(key))
                )
    if not keys:
        found.append(InputError("the file is empty, so there are no utterances.", index))
    if problems is None:
        raise_together(found)
    return DataDir(recordings, ()).subset(utterances)


def write_data_dir(folder: Path, data: DataDir) -> None:
    utterances = data.utterances
    by_speaker: dict[str, list[str]] = {speaker: [] for speaker in data.speakers}
    for utterance in utterances:
        by_speaker[utterance.speaker].append(utterance.id)
    whole = all(
        (u.id, u.start, u.end, u.channel) == (u.recording, 0, None, None) for u in utterances
    )
    files = {
        "wav.scp": [f"{key} {_scp_entry(data.recordings[key])}" for key in sorted(data.recordings)],
        "text": [" ".join((u.id, *u.text.split())) for u in utterances],
        "utt2spk": [f"{u.id} {u.speaker}" for u in utterances],
        "spk2utt": [" ".join((speaker, *ids)) for speaker, ids in by_speaker.items()],
    }
    optional = {
        "segments": [] if whole else [_segment_line(u) for u in utterances],
        "utt2emotion": [f"{u.id} {u.emotion}" for u in utterances if u.emotion],
    }
    for name, lines in (files | optional).items():
        if lines or name in files:
            write_lines(folder / name, lines)
        else:
            (folder / name).unlink(missing_ok=True)  # an earlier one would be read with the rest


def _segment_line(utterance: Utterance) -> str:
    end = "-1" if utterance.end is None else f"{utterance.end:.3f}"
    channel = "" if utterance.channel is None else f" {utterance.channel}"
    return f"{utterance.id} {utterance.recording} {utterance.start:.3f} {end}{channel}"


def _scp_entry(source: AudioSource) -> str:
    if source.path is None:
        return str(source)
    entry = str(replace(source, path=source.path.absolute()))
    if entry != entry.strip() or entry.endswith("|") or re.search("[\n\r]", entry):
        cause = "in wav.scp this name would be misread, or run as a command. Rename the file."
        raise InputError(cause, repr(entry))
    return entry


def _source(entry: str, scp: Path, line: int) -> AudioSource:
    if not entry.removesuffix("|").strip():
        raise InputError("an id alone. Add the path of its audio file.", scp, line)
    if entry.endswith("|"):
        return AudioSource(command=entry[:-1].strip())
    places: list[tuple[str, int | None]] = [(entry, None)]
    if in_archive := re.fullmatch("(.+):([0-9]{1,18})", entry):
        places.append((in_archive[1], int(in_archive[2])))
    for name, offset in places:
        for spelling in (name, name.strip("\"'").replace("\\", "/")):
            for base in (Path.cwd(), scp.absolute().parent):
                if os.path.isfile(base / spelling):  # noqa: PTH113, Path raises on long names
                    return AudioSource(base / spelling, offset=offset)
    where = "" if Path(entry).is_absolute() else ", from the current folder or from this one"
    raise InputError(f"no audio file '{entry}'{where}. Correct the path.", scp, line)


def _with_segment(
    utterance: Utterance, entry: str, recordings: Keyed, path: Path, line: int
) -> Utterance:
    fields = entry.split()
    if len(fields) < 3 or not re.fullmatch("[0-9]{0,2}", " ".join(fields[3:])):
        cause = "expected: utterance recording start end, and at most a channel number."
        raise InputError(cause, path, line)
    if fields[0] not in recordings:
        raise InputError(f"the recording '{fields[0]}' is not in wav.scp.", path, line)
    try:
        start = parse_seconds(fields[1])
        to_the_end = fields[2].startswith("-") and parse_number(fields[2]) == -1
        end = None if to_the_end else parse_seconds(fields[2])
    except ValueError as error:
        raise InputError(f"{error}.", path, line) from None
    if end is not None and end <= start:
        raise InputError(f"the end, {end:g}, is not after the start, {start:g}.", path, line)
    channel = int(fields[3]) if fields[3:] else None
    return replace(utterance, recording=fields[0], start=start, end=end, channel=channel)


def _read_column(path: Path, keys: Keyed, index: Path, found: list[InputError]) -> dict[str, str]:
    """An optional file with a value for each utterance. Emotions may be given for only some."""
    if not path.exists():
        return {}
    entries = read_keyed(path, found)
    for key, (line, value) in entries.items():
        if key not in keys:
            found.append(
                InputError(f"'{key}' is not in {index.name}. Add or remove it.", path, line)
            )
        elif path.name != "text" and len(fold(value).split()) != 1:
            found.append(InputError("expected an utterance id and one word.", path, line))
    if path.name != "utt2emotion":
        for key in (key for key in keys if key not in entries):
            cause = f"'{key}' is not in {path.name}. Add it there, or remove it here."
            found.append(InputError(cause, index, keys[key][0]))
    return {key: value for key, (_, value) in entries.items()}
