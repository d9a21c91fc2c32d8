"""Whisper over a whole recording: find the speech, tell what it is about, and decode it."""

import logging
import math
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from jikkyo.base.arrays import Float32
from jikkyo.base.spool import Spool
from jikkyo.broadcast.arousal import arousals, measures
from jikkyo.broadcast.pretrained.subject import Subject
from jikkyo.broadcast.pretrained.utterances import ClipCutter, SpeechClip
from jikkyo.broadcast.pretrained.windows import Window, WindowDecoder, pack
from jikkyo.broadcast.pretrained.words import Hypothesis
from jikkyo.features.prosody import CrowdLevels, measure_prosody

log = logging.getLogger(__name__)

_BATCH = 4  # windows that are decoded together, each in about 200 MB
_SAMPLES = (0.5, 0.3, 0.7, 0.4, 0.6, 0.85, 0.15, 0.95, 0.0)  # places in the speech, off its ends
_SAMPLES_AT_ONCE = 3
_WORTH_RETRYING = 1.0  # seconds
_QUIET_SECONDS = 15


@dataclass(frozen=True)
class FirstPass:
    """Each clip of speech, in seconds, with what Whisper heard in it and its arousal."""

    spans: Sequence[tuple[float, float]]
    said: Sequence[Hypothesis]
    arousals: Sequence[float | None]

    @property
    def with_words(self) -> list[int]:
        return [number for number, said in enumerate(self.said) if said.words]

    def wordless(self, with_words: Collection[int]) -> list[float]:
        """The starts of the other clips, if they are long enough to be speech."""
        others = (span for number, span in enumerate(self.spans) if number not in with_words)
        return [start for start, end in others if end - start >= _WORTH_RETRYING]


def first_pass(
    blocks: Iterable[Float32],
    cutter: ClipCutter,
    decoder: WindowDecoder,
    subject: Subject,
    prompt_for: Callable[[Subject], str],
    spool: Spool,
) -> FirstPass:
    """The clips go into the empty `spool`, in order. `subject` is filled in on the way."""
    log.info("finding the speech")
    crowd = CrowdLevels()
    spans, voices = [], []
    for clip in cutter.clips(crowd.listening_to(blocks)):
        spool.add([clip.samples])
        spans.append((clip.start, clip.end))
        voices.append(measure_prosody(clip.samples))
    seconds = [end - start for start, end in spans]
    log.info("%.1f min of audio, with %.1f min of speech", cutter.seconds / 60, sum(seconds) / 60)
    if not spans:
        return FirstPass([], [], [])

    def window(numbers: Sequence[int]) -> Window:
        return Window([SpeechClip(spans[n][0], *spool.read(n)) for n in numbers])

    def decode(numbers: Sequence[int]) -> dict[int, Hypothesis]:
        groups = [numbers[p.start : p.stop] for p in pack(seconds[n] for n in numbers)]
        found = _decode(groups, window, decoder, language, prompt)
        return dict(zip(numbers, found, strict=True))

    groups = list(pack(seconds))
    chosen = dict.fromkeys(groups[int(place * len(groups))] for place in _SAMPLES)
    language = _identify(list(map(window, chosen)), decoder, subject)
    prompt = prompt_for(subject)
    said = decode(range(len(spans)))
    # Whisper may skip an utterance, or stop short. In other company it seldom does so again.
    said |= decode([n for n in said if not said[n].words and seconds[n] >= _WORTH_RETRYING])
    if decoder.resumed:
        log.info("%d windows were taken from the earlier run", decoder.resumed)
    kept = [n for n in said if said[n].words]
    levels = dict(
        zip(kept, arousals([measures(voices[n], crowd, *spans[n]) for n in kept]), strict=True)
    )
    return FirstPass(
        spans, [said[n] for n in range(len(spans))], list(map(levels.get, range(len(spans))))
    )


def _identify(samples: Sequence[Window], decoder: WindowDecoder, subject: Subject) -> str:
    """Returns the language. The sport is told from speech that no prompt has swayed."""
    language = subject.find_language(map(decoder.language_chances, samples[:_SAMPLES_AT_ONCE]))
    texts: list[str] = []
    for first in range(0, len(samples), _SAMPLES_AT_ONCE):
        if subject.is_open:
            batch = samples[first : first + _SAMPLES_AT_ONCE]
            texts += (said.text for said in decoder.decode(batch, language, "", keep=True))
            subject.find_sport(texts)
    return language


def _decode(
    groups: Sequence[Sequence[int]],
    window: Callable[[Sequence[int]], Window],
    decoder: WindowDecoder,
    language: str,
    prompt: str,
) -> Iterator[Hypothesis]:
    began = last_line = time.monotonic()
    resumed = decoder.resumed
    for first in range(0, len(groups), _BATCH):
        yield from decoder.decode(
            list(map(window, groups[first : first + _BATCH])), language, prompt
        )
        done, now = first + _BATCH, time.monotonic()
        worked = done - (decoder.resumed - resumed)
        if done < len(groups) and worked > 0 and now > last_line + _QUIET_SECONDS:
            left, last_line = math.ceil((now - began) / worked * (len(groups) - done) / 60), now
            log.info("decoding: %d of %d windows, about %d min left", done, len(groups), left)
