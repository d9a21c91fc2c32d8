import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
from support.sounds import RATE, crowd, music, voice

from jikkyo.broadcast.settings import DetectionSettings
from jikkyo.broadcast.speech.segments import Segmenter
from jikkyo.features.audio import resample
from jikkyo.features.mfcc import MfccSettings

SPOKEN = [(0.0, 2.0), (4.0, 4.7), (9.0, 13.0), (18.0, 20.0)]


def broadcast():
    rng = np.random.default_rng(0)
    samples = crowd(20, rng)
    for start, end in SPOKEN:
        samples[round(start * RATE) : round(end * RATE)] += voice(end - start, rng)
    return samples


def blocks(samples, size=RATE):
    return (samples[i : i + size].astype(np.float32) for i in range(0, len(samples), size))


def spans(stream, rate=RATE):
    segmenter = Segmenter(MfccSettings(sample_rate=rate), DetectionSettings())
    return [(segment.start, segment.end) for segment in segmenter.segments(stream)]


@pytest.mark.parametrize(("gain", "rate"), [(1, RATE), (0.03, RATE), (1, 8000), (1, 22050)])
def test_speech_is_found_under_a_swelling_crowd_at_any_level_and_rate(gain, rate):
    samples = resample((gain * broadcast()).astype(np.float32), RATE, rate)
    np.testing.assert_allclose(spans(blocks(samples), rate), SPOKEN, atol=0.3)


@pytest.mark.parametrize("size", [333, 1600, 10**6])
def test_the_size_of_the_blocks_does_not_matter(size):
    assert spans(blocks(broadcast(), size)) == spans(blocks(broadcast()))


def test_an_utterance_is_given_out_soon_after_its_end():
    segmenter = Segmenter(MfccSettings(), DetectionSettings())
    delays = [segmenter.seconds - s.end for s in segmenter.segments(blocks(broadcast(), 1600))]
    assert 0 < max(delays) < 1


@pytest.mark.parametrize("sound", [crowd, music, lambda seconds, rng: np.zeros(seconds * RATE)])
@pytest.mark.parametrize("seconds", [1, 20])
def test_what_is_not_speech_gives_nothing(sound, seconds):
    assert spans(blocks(sound(seconds, np.random.default_rng(0)))) == []


def test_speech_without_a_pause_is_cut_and_none_is_lost():
    found = spans(blocks(voice(50, np.random.default_rng(0))))
    assert max(end - start for start, end in found) <= DetectionSettings().longest
    assert all(first[1] == second[0] for first, second in pairwise(found))
    assert (found[0][0], round(found[-1][1])) == (0, 50)


def test_memory_does_not_grow_with_the_recording():
    samples, peaks = broadcast(), []
    for repeats in (1, 10, 20):  # the first run fills caches, and the second all that is kept
        tracemalloc.start()
        spans(block for _ in range(repeats) for block in blocks(samples))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]
