"""Holding speakers out of a training set, for a corpus that has no dev or test set of its own."""

import hashlib
import logging
from collections import Counter
from collections.abc import Sequence

from jikkyo.base.errors import InputError
from jikkyo.kaldi.datadir import DataDir

log = logging.getLogger(__name__)


def hold_out(
    data: DataDir, name: str, size: float, speakers: Sequence[str] = ()
) -> tuple[DataDir, DataDir]:
    """What is left of `data`, and the set `name`: `speakers`, or else about `size` utterances."""
    chosen = _find(speakers, data, name) if speakers else _choose(data, size)
    if chosen:
        held = {u.id for u in data.utterances if u.speaker in chosen}
    else:
        log.warning("too few speakers to keep %s apart: it shares a speaker with train", name)
        held = {u.id for u in data.utterances[-max(round(size), 1) :]}
    if len(held) >= len(data.utterances):
        raise InputError(f"nothing is left to train on once a {name} set is held out. Add speech.")
    return (
        data.subset(u for u in data.utterances if u.id not in held),
        data.subset(u for u in data.utterances if u.id in held),
    )


def _find(speakers: Sequence[str], data: DataDir, name: str) -> set[str]:
    known = data.speakers
    # YAML reads the speaker 03 as the number 3.
    spellings = {speaker.lstrip("0"): speaker for speaker in known} | {s: s for s in known}
    for speaker in speakers:
        if speaker not in spellings:
            cause = f"{name}_speakers: '{speaker}' is not among the training speakers"
            raise InputError(f"{cause}, which begin {', '.join(known[:10])}.")
    return {spellings[speaker] for speaker in speakers}


def _choose(data: DataDir, size: float) -> set[str]:
    """Speakers in an arbitrary but fixed order, passing over those who would overfill the set."""
    counts = Counter(utterance.speaker for utterance in data.utterances)
    if len(counts) < 2:
        return set()
    chosen, total = set(), 0
    for speaker in sorted(counts, key=lambda name: hashlib.sha256(name.encode()).digest()):
        if abs(total + counts[speaker] - size) < abs(total - size):
            chosen.add(speaker)
            total += counts[speaker]
    return chosen or {min(counts, key=lambda speaker: counts[speaker])}
