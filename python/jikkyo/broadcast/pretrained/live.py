"""Whisper on audio as it arrives.

One thread listens and cuts utterances, so the source is never kept waiting. The other decodes all
that have gathered since it last looked: one on a fast machine, and a full window on a slow one.
"""

import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from jikkyo.base.arrays import Float32
from jikkyo.broadcast.arousal import Measures, arousals, measures
from jikkyo.broadcast.pretrained.subject import Subject
from jikkyo.broadcast.pretrained.utterances import ClipCutter, SpeechClip
from jikkyo.broadcast.pretrained.windows import Window, WindowDecoder, pack
from jikkyo.broadcast.pretrained.words import Hypothesis
from jikkyo.features.prosody import CrowdLevels, measure_prosody

_BACKLOG = 100  # utterances; beyond that the source must wait
_REMEMBERED = 300  # utterances, against which arousal is measured
_LANGUAGE_SECONDS, _SPORT_SECONDS = 8.0, 90.0  # of speech, for which lines are held back


def first_pass_live(
    blocks: Iterable[Float32],
    cutter: ClipCutter,
    decoder: WindowDecoder,
    subject: Subject,
    prompt_for: Callable[[Subject], str],
) -> Iterator[tuple[Hypothesis, float | None]]:
    """Each utterance with its arousal. The first ones wait a while for the sport to be told."""
    crowd = CrowdLevels()
    recent: deque[Measures] = deque(maxlen=_REMEMBERED)
    texts: deque[str] = deque(maxlen=_REMEMBERED)
    held: list[tuple[Hypothesis, float | None]] = []
    spoken, prompt = 0.0, None
    least = 0.0 if subject.language else _LANGUAGE_SECONDS
    for window in _windows(cutter.clips(crowd.listening_to(blocks)), least):
        language = subject.find_language(map(decoder.language_chances, [window]))
        if prompt is None and not subject.is_open:
            prompt = prompt_for(subject)
        found = decoder.decode([window], language, prompt or "")
        for clip, said in zip(window.clips, found, strict=True):
            if said.words:
                recent.append(measures(measure_prosody(clip.samples), crowd, clip.start, clip.end))
                held.append((said, arousals(recent)[-1]))
                texts.append(said.text)
        if subject.is_open:
            subject.find_sport(texts)
        before, spoken = spoken, spoken + window.seconds
        if subject.is_open and before < _SPORT_SECONDS <= spoken:
            subject.give_up_sport()
        if not subject.is_open or spoken >= _SPORT_SECONDS:
            yield from held
            held = []
    if held:
        subject.give_up_sport()
        yield from held


def _windows(clips: Iterator[SpeechClip], least_seconds: float) -> Iterator[Window]:
    """Whatever is waiting, each time. The first window waits for `least_seconds` of speech."""
    arrivals: queue.Queue[SpeechClip | BaseException | None] = queue.Queue(_BACKLOG)

    def listen() -> None:
        try:
            for clip in clips:
                arrivals.put(clip)
            arrivals.put(None)
        except BaseException as error:
            arrivals.put(error)

    threading.Thread(target=listen, daemon=True).start()
    waiting: list[SpeechClip] = []
    while True:
        places = list(pack(clip.seconds for clip in waiting))
        is_enough = sum(clip.seconds for clip in waiting) > least_seconds
        if len(places) > 1 or (is_enough and arrivals.empty()):
            yield Window(waiting[: places[0].stop])
            waiting, least_seconds = waiting[places[0].stop :], 0.0
        elif isinstance(arrival := arrivals.get(), SpeechClip):
            waiting.append(arrival)
        else:
            yield from [Window(waiting)] if waiting else []
            if arrival:
                raise arrival
            return
