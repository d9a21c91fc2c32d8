"""The transcript that belongs to one recording: plain text, Audacity's labels, or tiers."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.listing import ListedUtterance
from jikkyo.features.audio import probe
from jikkyo.formats.annotations import MAX_BYTES, TIER_SUFFIXES, read_tiers
from jikkyo.formats.plain_text import read_lines, trim
from jikkyo.formats.tiers import Interval, tier_role, utterances_of
from jikkyo.formats.times import parse_number

log = logging.getLogger(__name__)

_TIMED = re.compile(r"([0-9]+(?:[.,][0-9]+)?)(\s+)([0-9]+(?:[.,][0-9]+)?)(?:\s+(.*))?")
_SAMPLES = re.compile(r"^0 [0-9]{4,} (?=\D)")  # as TIMIT's transcripts open
_NO_SPEECH = ("", "sil", "sp", "spn", "<sil>", "<eps>", "<p:>", "#")
_REMARKS = ("note", "notes", "comment", "comments")
_MARGIN = 0.2  # seconds kept around timed words, so that silence can be learnt
_SPEAKING_APART = 0.65  # of their time; tiers that overlap more describe the same speech


def read_sidecar(
    path: Path, audio: Path, tiers: Sequence[str], problems: list[InputError]
) -> list[ListedUtterance]:
    """Its utterances. `tiers` are those that hold speech, if that is not to be found out."""
    if path.suffix.lower() in TIER_SUFFIXES:
        timed = list(_tier_utterances(path, audio, tiers))
    else:
        lines = [(n, trim(line)) for n, line in enumerate(read_lines(path, MAX_BYTES), 1)]
        lines = [(n, line) for n, line in lines if line and not line.startswith("\\\t")]
        if (timed := _labels(lines, path, audio)) == []:
            text = _SAMPLES.sub("", " ".join(line for _, line in lines))
            return [ListedUtterance(audio, text, (path, 1))]
    for each in (each for each in timed if not 0 <= each.start < (each.end or 0)):
        cause = f"the times run from {each.start:g} to {each.end:g}. Correct them."
        problems.append(InputError(cause, *each.origin))
    return [each for each in timed if 0 <= each.start < (each.end or 0)]


def _labels(lines: Sequence[tuple[int, str]], path: Path, audio: Path) -> list[ListedUtterance]:
    """Audacity's, if that is what the lines are. Other timed lines must not pass for words."""
    timed = [(n, found) for n, line in lines if (found := _TIMED.fullmatch(line))]
    if len(timed) == len(lines) and all(m[2] == "\t" and not m[3].isdigit() for _, m in timed):
        spans = ((n, parse_number(m[1]), parse_number(m[3]), m[4]) for n, m in timed if m[4])
        said = [ListedUtterance(audio, text, (path, n), start=a, end=b) for n, a, b, text in spans]
        if timed and not said:
            raise InputError("the labels have no words. Add them, or remove the file.", path)
        return said
    if len(timed) > max(1, len(lines) / 2):
        cause = "these lines open with times, as phone labels and tables do. Give the words alone,"
        cure = "a TextGrid, or a table under the header start, end and text."
        raise InputError(f"{cause} {cure}", path, timed[0][0])
    return []


def _tier_utterances(path: Path, audio: Path, wanted: Sequence[str]) -> Iterator[ListedUtterance]:
    """A tier is a speaker's, unless it is named for its part alone, as `words` is."""
    tiers = _speech_tiers(read_tiers(path), wanted, path)
    channels = _channels(tiers, audio, path)
    for (name, labels), channel in zip(tiers.items(), channels, strict=True):
        speaker = name.rpartition(" - ")[0] if tier_role(name) else name
        if tier_role(name) == "words":
            spans = utterances_of(labels)
            labels = [
                replace(i, start=max(i.start - _MARGIN, 0), end=i.end + _MARGIN) for i in spans
            ]
        for label in labels:
            span = label.start, label.end, channel
            yield ListedUtterance(audio, label.text, (path, label.line), None, trim(speaker), *span)


def _speech_tiers(
    tiers: Mapping[str, Sequence[Interval]], wanted: Sequence[str], path: Path
) -> dict[str, list[Interval]]:
    """Those named as text, or else as words, or else all that are named for no other part."""
    spoken = {
        name: [each for each in labels if trim(each.text).lower() not in _NO_SPEECH]
        for name, labels in tiers.items()
        if any(each.end != each.start for each in labels) and name.lower() not in _REMARKS
    }
    groups = [[name for name in spoken if tier_role(name) == r] for r in ("text", "words", None)]
    choices = [[name for name in spoken if name in wanted]] if wanted else groups
    if not (chosen := next((g for g in choices if any(map(spoken.get, g))), None)):
        cause = (
            f"no speech in {' or '.join(wanted) or 'any tier'}; the tiers are: {', '.join(tiers)}."
        )
        raise InputError(f"{cause} Transcribe it, or remove the file.", path)
    if not wanted and (unused := [n for n in groups[-1] if n not in chosen and spoken[n]]):
        log.warning("tiers named %s are not used; corpus.tiers can ask for them", ", ".join(unused))
    return {name: spoken[name] for name in chosen}


def _channels(tiers: Mapping[str, Sequence[Interval]], audio: Path, path: Path) -> list[int | None]:
    """As in the Montreal Forced Aligner, half of the tiers belong to each channel of a stereo."""
    is_stereo = False
    with suppress(InputError):  # which the check of all audio reports
        is_stereo = len(tiers) % 2 == 0 and probe(audio).channels == 2
    if is_stereo:
        log.warning("in stereo, the first half of the tiers is taken to be on the left channel")
        return [2 * number // len(tiers) for number in range(len(tiers))]
    labels = [each for tier in tiers.values() for each in tier]
    if len(tiers) > 1 and _covered(labels) < _SPEAKING_APART * sum(i.end - i.start for i in labels):
        cause = f"the tiers {', '.join(tiers)} overlap too much to be different speakers."
        raise InputError(f"{cause} Name the one with the words: --set corpus.tiers=[NAME]", path)
    return [None] * len(tiers)


def _covered(labels: Iterable[Interval]) -> float:
    """The seconds that have any label."""
    total = reached = 0.0
    for each in sorted(labels, key=lambda label: label.start):
        total += max(each.end - max(each.start, reached), 0)
        reached = max(reached, each.end)
    return total
