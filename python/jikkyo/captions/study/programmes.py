"""Clips with a reference alignment, and programmes made by joining them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from pathlib import Path

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.captions.phrases import Phrase, phrases_of
from jikkyo.features.extract import read_utterances
from jikkyo.formats.plain_text import read_lines
from jikkyo.formats.times import parse_seconds
from jikkyo.kaldi.datadir import DataDir
from jikkyo.text.edit_distance import align
from jikkyo.text.language import Language

_READINGS = 8
_SILENCES = {"sil", "sp", "pau", "spn", "nsn", "<eps>"}


@dataclass(frozen=True)
class TimedPhone:
    """A phone of the reference alignment, in seconds."""

    name: str
    start: float
    end: float


@dataclass(frozen=True)
class TimedPhrase:
    """A phrase with its times in the reference alignment.

    A time is None where the reference has another phone than our reading at that edge.
    """

    phrase: Phrase
    start: float | None
    end: float | None
    read_alike: bool  # the reference has exactly our likeliest reading

    def later(self, seconds: float) -> "TimedPhrase":
        start, end = (None if time is None else time + seconds for time in (self.start, self.end))
        return replace(self, start=start, end=end)


@dataclass(frozen=True, eq=False)
class Clip:
    """One utterance's audio, with its timed phrases.

    Times count from the beginning of the clip. Without text, it is not in the script.
    """

    samples: Float32
    rate: int
    speaker: str = ""
    text: str = ""
    onset: float = 0.0  # its first sound
    phrases: Sequence[TimedPhrase] = ()

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate


def clip_starts(clips: Sequence[Clip]) -> list[float]:
    """When each clip starts if they are played in turn, in seconds."""
    return list(accumulate((clip.seconds for clip in clips), initial=0.0))[:-1]


def in_programmes(clips: Sequence[Clip], minutes: float) -> list[list[Clip]]:
    """Runs of clips that are each about so long."""
    total = sum(clip.seconds for clip in clips)
    count = max(1, round(total / 60 / minutes))
    starts = zip(clips, clip_starts(clips), strict=True)
    runs = groupby(starts, lambda pair: int(count * pair[1] / total))
    return [[clip for clip, _ in run] for _, run in runs]


def read_phone_ctm(path: Path) -> dict[str, list[TimedPhone]]:
    """Each utterance's phones without silences, as `ali-to-phones --ctm-output` lists them."""
    phones: dict[str, list[TimedPhone]] = {}
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip() or line.startswith(";;"):
            continue
        try:
            key, _, start, length, name = line.split()[:5]
            begin, name = parse_seconds(start), name.partition("_")[0]
            phone = TimedPhone(name, begin, begin + parse_seconds(length))
        except ValueError:
            cause = "expected `utterance channel start duration phone`, with times in seconds."
            raise InputError(cause, path, number) from None
        if name.lower() not in _SILENCES:
            phones.setdefault(key, []).append(phone)
    return phones


def reference_of(
    utterance: str, reference: Mapping[str, Sequence[TimedPhone]]
) -> Sequence[TimedPhone]:
    """Our ids have the speaker's name in front, and the reference's may not."""
    parts = utterance.split("-")
    keys = ("-".join(parts[first:]) for first in range(len(parts)))
    return next((reference[key] for key in keys if key in reference), ())


def load_clips(
    data: DataDir, reference: Mapping[str, Sequence[TimedPhone]], language: Language, rate: int
) -> list[Clip]:
    """The utterances that the reference has, speaker by speaker."""
    wanted = data.subset(u for u in data.utterances if u.text and reference_of(u.id, reference))
    clips = []
    for utterance, samples in read_utterances(wanted, rate):
        phones, text = reference_of(utterance.id, reference), utterance.text or ""
        phrases = _timed(phrases_of(text, language, _READINGS), phones)
        whole_frames = samples[: len(samples) - len(samples) % (rate // 100)]
        clips.append(Clip(whole_frames, rate, utterance.speaker, text, phones[0].start, phrases))
    return sorted(clips, key=lambda clip: clip.speaker)


def _timed(phrases: Sequence[Phrase], phones: Sequence[TimedPhone]) -> list[TimedPhrase]:
    ours = [phone for phrase in phrases for phone in phrase.phones]
    theirs, matched = iter(phones), []
    for mine, other in align(ours, [phone.name for phone in phones]):
        phone = None if other is None else next(theirs)
        if mine is not None:
            matched.append(phone if mine == other else None)
    timed = []
    for phrase in phrases:
        own, matched = matched[: len(phrase.phones)] or [None], matched[len(phrase.phones) :]
        first, last = own[0], own[-1]
        start, end = first.start if first else None, last.end if last else None
        timed.append(TimedPhrase(phrase, start, end, all(own)))
    return timed


def with_restart(clip: Clip, phrase: int, share: float) -> Clip:
    """The speaker breaks off `share` of the way through a phrase, pauses, and says it again."""
    start, end = clip.phrases[phrase].start, clip.phrases[phrase].end
    assert start is not None and end is not None
    step = clip.rate // 100
    cut, broken_off = (step * round(100 * time) for time in (start, start + share * (end - start)))
    lead_in = max(round(100 * clip.onset) - 5, 1) * step
    pause = np.resize(clip.samples[max(0, lead_in - 25 * step) : lead_in], 25 * step)
    false_start = clip.samples[cut:broken_off].copy()
    false_start[-2 * step :] *= np.linspace(1, 0, len(false_start[-2 * step :]), dtype=np.float32)
    samples = np.concatenate([clip.samples[:cut], false_start, pause, clip.samples[cut:]])
    delay = (len(samples) - len(clip.samples)) / clip.rate
    phrases = [each.later(delay) if n >= phrase else each for n, each in enumerate(clip.phrases)]
    return replace(clip, samples=samples, phrases=phrases)


def music(seconds: int, rate: int, rng: np.random.Generator) -> Clip:
    """Chords of plucked and held notes, about as loud as speech."""
    notes, time = [], np.arange(rate // 2) / rate
    for _ in range(2 * seconds):
        pitches = 110 * 2 ** ((rng.integers(24) + np.array([0, 4, 7, 12])) / 12)
        partials = np.outer(pitches, np.arange(1, 5)).ravel()
        chord = (np.sin(2 * np.pi * np.outer(time, partials)) / partials).sum(axis=1)
        notes.append(0.1 * chord / chord.std() * np.exp(-time * rng.choice([0.5, 8])))
    return Clip(np.concatenate(notes).astype(np.float32), rate)


def samples_of(clips: Iterable[Clip]) -> Iterable[Float32]:
    return (clip.samples for clip in clips)
