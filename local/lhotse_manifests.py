"""lhotse's manifests: recordings with supervisions, or else cuts."""

import logging
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import Corpus, CorpusSettings
from jikkyo.corpora.finding import PathFinder, head
from jikkyo.corpora.listing import ListedUtterance, assemble, part_of
from jikkyo.corpora.manifests import Item, find_manifests, read_manifest
from jikkyo.formats.problems import gathering

log = logging.getLogger("jikkyo.local")

_CHANGES_OF_TIME = ("Speed", "Tempo")
_EDGE = 0.01  # seconds by which a supervision may start before its recording, from rounding


def recognises(folder: Path) -> bool:
    return any(_manifests(folder).values())


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    found, listed, finder = _manifests(folder), [], cache(PathFinder)
    if found["supervisions"] and (found["recordings"] or not found["cuts"]):
        pairs = _supervised(found, folder, problems)
    elif found["cuts"]:
        pairs = _cut(found["cuts"], problems)
    else:
        raise InputError("lhotse recordings, but no supervisions. Give the folder of both.", folder)
    for said, recording, offset in pairs:
        with gathering(problems):
            if any(t.optional("name") in _CHANGES_OF_TIME for t in recording.inner("transforms")):
                log.warning("%s: copies at other speeds are not used; `sets` makes them", said.path)
                continue
            part = None if said.path == folder else part_of(said.path, folder)
            listed.append(_utterance(said, recording, offset, part, finder(recording.path)))
    # Every supervision of a missing recording has the same to say.
    problems[:] = {str(problem): problem for problem in problems}.values()
    return assemble("lhotse", listed, folder, settings, problems)


def _manifests(folder: Path) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {"cuts": [], "recordings": [], "supervisions": []}
    for path in find_manifests(folder, "supervisions|sources|recording_id"):
        start = head(path)
        if '"supervisions"' in start:
            found["cuts"].append(path)
        elif '"sources"' in start and '"sampling_rate"' in start:
            found["recordings"].append(path)
        elif '"recording_id"' in start and '"start"' in start and '"storage_type"' not in start:
            found["supervisions"].append(path)
    return found


def _supervised(
    found: dict[str, list[Path]], folder: Path, problems: list[InputError]
) -> Iterator[tuple[Item, Item, float]]:
    """Each supervision with its recording. Two parts may each have a recording of one id."""
    if not found["recordings"]:
        raise InputError("lhotse supervisions, but no recordings. Give the folder of both.", folder)
    recordings: dict[tuple[str | None, str], Item] = {}
    for path in found["recordings"]:
        part = part_of(path, folder)
        for recording in read_manifest(path, problems):
            with gathering(problems):
                key = recording.required("id")
                recordings[part, key] = recording
                recordings.setdefault((None, key), recording)
    for path in found["supervisions"]:
        part = part_of(path, folder)
        for said in read_manifest(path, problems):
            with gathering(problems):
                key = said.required("recording_id")
                if not (own := recordings.get((part, key)) or recordings.get((None, key))):
                    raise said.error(f"no manifest has the recording '{key}'. Add or remove it.")
                yield said, own, 0.0


def _cut(paths: list[Path], problems: list[InputError]) -> Iterator[tuple[Item, Item, float]]:
    """Each supervision with its recording, and the time there from which its own are counted."""
    for cut in (cut for path in paths for cut in read_manifest(path, problems)):
        with gathering(problems):
            if not (recordings := cut.inner("recording")):
                kind = cut.optional("type") or "cut"
                raise cut.error(
                    f"this {kind} has no recording of its own. Give plain cuts of audio."
                )
            for said in cut.inner("supervisions"):
                yield said, recordings[0], cut.seconds("start")


def _utterance(
    said: Item, recording: Item, offset: float, part: str | None, finder: PathFinder
) -> ListedUtterance:
    source, channel = _source(said, recording)
    if (kind := source.optional("type")) != "file":
        cure = "`lhotse kaldi export` writes a data directory" if kind == "command" else "Save it"
        raise source.error(f"this audio is of the type '{kind}', and only files are read. {cure}.")
    audio = finder.find(source.required("source"), source.line)
    start = max(offset + said.seconds("start", least=-offset - _EDGE), 0)
    if not (length := said.seconds("duration")):
        raise said.error("this supervision has no duration. Add it.")
    is_whole = not start and abs(length - recording.seconds("duration")) < 0.001
    return ListedUtterance(
        *(audio, said.required("text"), said.origin, part, said.optional("speaker")),
        *(start, None if is_whole else start + length, channel),
        name=said.optional("id"),
        language=said.optional("language"),
    )


def _source(said: Item, recording: Item) -> tuple[Item, int | None]:
    """The file that has a supervision's channel, and which of its own that is.

    Where the supervision has several channels, the reader of the audio chooses.
    """
    given = said.fields.get("channel") or 0
    wanted = given if isinstance(given, list) else [given]
    for source in recording.inner("sources"):
        channels = source.fields.get("channels")
        if isinstance(channels, list) and wanted[0] in channels:
            return source, channels.index(wanted[0]) if len(wanted) == 1 < len(channels) else None
    raise said.error(f"its recording has no channel {wanted[0]}. Correct the channel.")
