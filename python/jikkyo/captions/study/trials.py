"""Whole scripts, timed as `jikkyo sync` does, against programmes that depart from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jikkyo.base.arrays import Bools, Float64
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.study.programmes import Clip, clip_starts, music, samples_of, with_restart
from jikkyo.captions.sync import CaptionModel, synchronise
from jikkyo.features.snr import add_noise

_MARGIN = 0.08  # seconds left at each end of a clip that is cut close


@dataclass(frozen=True)
class Trial:
    """A programme, and a script that may depart from it."""

    name: str
    clips: Sequence[Clip]
    script: Sequence[tuple[str, float | None]]  # each line, and its first sound if it is spoken


@dataclass(frozen=True)
class TrialResult:
    """How well a trial's lines were timed."""

    errors: Float64  # seconds, of each spoken line
    found: Bools  # of each spoken line
    wrongly_found: int  # of the lines never spoken
    unspoken: int
    matches: bool


def run_trial(listener: CaptionModel, trial: Trial, settings: SyncSettings) -> TrialResult:
    """Time a trial's script as `jikkyo sync` would, and compare with the truth."""
    texts = [text for text, _ in trial.script]
    timing = synchronise(listener, samples_of(trial.clips), texts, settings)
    both = list(zip(timing.lines, (onset for _, onset in trial.script), strict=True))
    spoken = [(line, onset) for line, onset in both if onset is not None]
    return TrialResult(
        errors=np.array([round(abs(line.start - onset), 3) for line, onset in spoken]),
        found=np.array([line.found for line, _ in spoken]),
        wrongly_found=sum(line.found for line, onset in both if onset is None),
        unspoken=len(both) - len(spoken),
        matches=timing.matches,
    )


def scripted(name: str, clips: Sequence[Clip]) -> Trial:
    """The trial whose script is just what the clips say."""
    starts = zip(clips, clip_starts(clips), strict=True)
    return Trial(name, clips, [(c.text, start + c.onset) for c, start in starts if c.text])


def trials(clips: Sequence[Clip], other_text: Sequence[str], seed: int) -> Iterator[Trial]:
    """Programmes that depart from their scripts, each in its own way.

    `other_text` is sentences that nobody in the clips says.
    """
    rng, rate = np.random.default_rng(seed), clips[0].rate
    full = scripted("as scripted", clips)
    yield full
    unscripted = [replace(clip, text="") if n % 9 == 4 else clip for n, clip in enumerate(clips)]
    yield scripted("one sentence in nine not in the script", unscripted)
    shuffled = [unscripted[number] for number in rng.permutation(len(clips))]
    yield scripted("the same, with a new speaker each sentence", shuffled)
    yield scripted("the same, with the pauses cut out", [cut_close(clip) for clip in unscripted])

    script = list(full.script)
    for place, text in zip(range(len(script) - 3, 0, -8), other_text, strict=False):
        script.insert(place, (text, None))
    script[len(script) // 2 : len(script) // 2] = [(text, None) for text in other_text[-60:]]
    yield Trial("lines never spoken, 60 of them in a row", clips, script)

    third = len(clips) // 3
    advert = [replace(clip, samples=clip.samples[::-1].copy(), text="") for clip in clips[:third]]
    silence = Clip(np.zeros(120 * rate, np.float32), rate)
    middle = [*advert, *clips[third : 2 * third], silence]
    parts = [music(60, rate, rng), *clips[:third], *middle, *clips[2 * third :]]
    yield scripted("music, backward speech and two minutes of silence", parts)

    yield scripted("a restart in each long sentence", [_restarted(clip) for clip in clips])
    tune = music(30, rate, rng).samples
    noisy = [replace(c, samples=add_noise(c.samples, tune, 15, n)) for n, c in enumerate(clips)]
    yield scripted("music 15 dB under the speech", noisy)
    yield Trial("another recording's script", clips, [(t, None) for t in other_text[: len(clips)]])


def cut_close(clip: Clip) -> Clip:
    first = max(0.0, clip.onset - _MARGIN)
    last = (clip.phrases[-1].end if clip.phrases else None) or clip.seconds
    samples = clip.samples[round(first * clip.rate) : round((last + _MARGIN) * clip.rate)]
    return replace(clip, samples=samples, onset=clip.onset - first, phrases=())


def _restarted(clip: Clip) -> Clip:
    places = [n for n, phrase in enumerate(clip.phrases) if n and phrase.start and phrase.end]
    return with_restart(clip, places[len(places) // 2], 0.7) if places else clip
