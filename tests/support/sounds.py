"""Sounds that are and are not speech, at 16 kHz, and a small video."""

import av
import numpy as np
from scipy.signal import butter, sosfilt

RATE = 16000


def voice(seconds, rng):
    """Syllables of harmonics on a wandering pitch."""
    time = np.arange(round(seconds * RATE)) / RATE
    pitch = 150 * 2 ** (0.3 * np.sin(2 * np.pi * 1.7 * time + rng.uniform(0, 6)))
    phase = 2 * np.pi * np.cumsum(pitch) / RATE
    tone = sum(np.sin(k * phase) / k for k in range(1, 20))
    return 0.1 * tone * np.abs(np.sin(2 * np.pi * 3 * time))


def crowd(seconds, rng):
    """Noise in the band of speech, which swells by 12 dB and falls again."""
    time = np.arange(round(seconds * RATE)) / RATE
    noise = sosfilt(
        butter(2, [200, 2500], "band", fs=RATE, output="sos"), rng.normal(size=len(time))
    )
    return 0.02 * noise / noise.std() * 2 ** np.sin(2 * np.pi * time / 7)


def music(seconds, rng):
    time = np.arange(RATE // 3) / RATE
    pitches = 220 * 2 ** (rng.integers(0, 14, round(3 * seconds)) / 12)
    notes = (sum(np.sin(2 * np.pi * k * f * time) / k for k in range(1, 6)) for f in pitches)
    return np.concatenate([0.1 * note * np.exp(-5 * time) for note in notes])


def write_video(path, samples, brightness=0):
    """One plain frame a second, and a key frame every two."""
    with av.open(str(path), "w") as container:
        picture = container.add_stream("mpeg4", 1, {"g": "2"}, width=32, height=32)
        sound = container.add_stream("aac", RATE, layout="mono")
        for second in range(len(samples) // RATE):
            image = av.VideoFrame.from_ndarray(np.full((32, 32, 3), brightness, np.uint8), "rgb24")
            block = samples[None, second * RATE : (second + 1) * RATE].astype(np.float32)
            frame = av.AudioFrame.from_ndarray(block, "fltp", "mono")
            frame.sample_rate, frame.pts, image.pts = RATE, second * RATE, second
            container.mux(picture.encode(image) + sound.encode(frame))
        container.mux(picture.encode(None) + sound.encode(None))
    return path
