"""Recognising audio as it arrives, an utterance at a time and in constant memory."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller
from jikkyo.broadcast.speech.segments import Segmenter
from jikkyo.features.speech import SpokenUtterance
from jikkyo.formats.roster import Player
from jikkyo.model.folder import Model
from jikkyo.recognition.acoustic_model import Stats
from jikkyo.recognition.utterances import SPEAKER, UtteranceDecoder
from jikkyo.situation.live import GameTracker
from jikkyo.situation.passes import Recognised, choose_emotion

_PRIOR_FRAMES = 20  # of the training mean, to steady the first short utterance
_MEMORY_SECONDS = 300.0  # of speech, over which the running mean forgets
_FIRST_ADAPTATION, _ADAPT_EVERY = 15.0, 60.0  # seconds of speech
_WARM_UP_FRAMES = 50


def recognise_live(
    blocks: Iterable[Float32],
    model: Model,
    decoder: UtteranceDecoder,
    settings: TranscribeSettings,
    roster: Sequence[Player] = (),
) -> Iterator[Recognised]:
    """Each utterance with the situation after it, once a pause has shown that it is over."""
    front_end, words, shift = model.front_end, decoder.lang.words, decoder.frame_shift
    mfcc = front_end.settings.mfcc
    tracker = GameTracker(model.situation, roster=roster) if model.situation else None
    adapts = decoder.adapts(settings.adapt)
    # Loading compiled code takes a second, which the first utterance should not wait for.
    cepstra = np.zeros((_WARM_UP_FRAMES, mfcc.num_ceps), np.float32)
    samples = np.zeros(round(_WARM_UP_FRAMES * mfcc.frame_shift * mfcc.sample_rate), np.float32)
    decoder.decode(SpokenUtterance("", SPEAKER, (), cepstra, samples))
    mean = _PRIOR_FRAMES * front_end.prior
    voice: list[Stats | None] = []
    spoken, due = 0.0, _FIRST_ADAPTATION
    segmenter = Segmenter(mfcc, settings.detection, CrowdModeller(model), live=True)
    for segment in segmenter.segments(blocks):
        seconds = segment.seconds
        with_this = mean * np.exp(-seconds / _MEMORY_SECONDS) + segment.stats
        cepstra = front_end.normalise(segment.raw, with_this)
        decoded = decoder.decode(
            SpokenUtterance(segment.raw.id, SPEAKER, (), cepstra, segment.samples)
        )
        if not decoded.is_speech:
            continue
        utterance = decoder.lattices(decoded, segment.start, segment.end)
        if tracker:
            yield tracker.push_lattices(utterance, words, shift)
        else:
            yield from choose_emotion([utterance], words, model.manifest.weights, shift)
        mean, spoken = with_this, spoken + seconds
        if adapts:
            voice.append(decoder.voice_stats(decoded))
            if spoken >= due:
                voice, due = [decoder.adapt(voice)], min(2 * spoken, spoken + _ADAPT_EVERY)
