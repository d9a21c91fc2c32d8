"""Recognising audio as it arrives, an utterance at a time and in constant memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from jikkyo.acoustic.fmllr import TransformStats
from jikkyo.base.arrays import Float32
from jikkyo.broadcast.decoding import UtteranceDecoder
from jikkyo.broadcast.settings import TranscribeSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller
from jikkyo.broadcast.speech.segments import Segmenter
from jikkyo.model.folder import Model
from jikkyo.situation.live import GameTracker
from jikkyo.situation.passes import Recognised, choose_emotion

_PRIOR_FRAMES = 20  # of the training mean, to steady the first short utterance
_MEMORY_SECONDS = 300.0  # of speech, over which the running mean forgets
_FIRST_ADAPTATION, _ADAPT_EVERY = 15.0, 60.0  # seconds of speech
_WARM_UP_FRAMES = 50


def recognise_live(
    blocks: Iterable[Float32], model: Model, decoder: UtteranceDecoder, settings: TranscribeSettings
) -> Iterator[Recognised]:
    """Each utterance with the situation after it, once a pause has shown that it is over."""
    front_end, words = model.front_end, decoder.lang.words
    mfcc = front_end.settings.mfcc
    follower = GameTracker(model.situation) if model.situation else None
    adapts = settings.adapt or model.normal.speaker_adaptive
    # Loading compiled code takes a second, which the first utterance should not wait for.
    decoder.decode(np.zeros((_WARM_UP_FRAMES, mfcc.num_ceps), np.float32))
    mean = _PRIOR_FRAMES * front_end.prior
    voice: list[TransformStats | None] = []
    spoken, due = 0.0, _FIRST_ADAPTATION
    segmenter = Segmenter(mfcc, settings.detection, CrowdModeller(model), live=True)
    for segment in segmenter.segments(blocks):
        seconds = segment.seconds
        with_this = mean * np.exp(-seconds / _MEMORY_SECONDS) + segment.stats
        decoded = decoder.decode(front_end.normalise(segment.raw, with_this))
        if not decoded.is_speech:
            continue
        utterance = decoder.utterance(segment, decoded)
        if follower:
            yield follower.push_lattices(utterance, words, mfcc.frame_shift)
        else:
            yield from choose_emotion([utterance], words, model.manifest.weights, mfcc.frame_shift)
        mean, spoken = with_this, spoken + seconds
        if adapts:
            voice.append(decoder.voice_stats(decoded))
            if spoken >= due:
                voice, due = [decoder.adapt(voice)], min(2 * spoken, spoken + _ADAPT_EVERY)
