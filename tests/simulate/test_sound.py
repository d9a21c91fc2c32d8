import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import welch

from jikkyo.base.parallel import SerialMapper
from jikkyo.kaldi.datadir import read_data_dir
from jikkyo.simulate.corpus import simulate_corpus
from jikkyo.simulate.crowd import crowd_clips
from jikkyo.simulate.settings import SpeechSettings, VoiceSettings
from jikkyo.simulate.voices import Take, Voice, booth, speak
from jikkyo.text import openjtalk


def said(text, voice):
    return next(speak([Take(text, voice, voice.pitch, voice.speed, voice.gain, 1.0)]))


def pitch(samples):
    """The median autocorrelation peak of the loud frames, in hertz."""
    frames = samples[: len(samples) // 640 * 640].reshape(-1, 640)
    frames = frames[frames.std(axis=1) > samples.std()]
    lags = np.fft.irfft(np.abs(np.fft.rfft(frames, 1280)) ** 2)[:, 25:250].argmax(axis=1) + 25
    return 16000 / np.median(lags)


def test_the_converted_voice_has_the_spectrum_of_the_original_resampled():
    text = "ピッチャー投げました、外角低めにストライク"
    original, rate = openjtalk.load().tts(text)
    sounds = soxr.resample(original, rate, 16000), said(text, Voice("ja"))
    (hertz, first), (_, second) = (welch(sound, 16000, nperseg=64) for sound in sounds)
    ratio = 10 * np.log10(first / second)
    error = np.abs(ratio - np.median(ratio))
    assert error[hertz < 5000].max() < 2.5 and error[hertz < 7500].max() < 7


@pytest.mark.parametrize(("language", "text"), [("ja", "入りました"), ("de", "Tor für Bremen")])
def test_the_excited_voice_is_higher_and_louder_and_the_analyst_lower(language, text):
    sounds = {name: said(text, voice) for name, voice in booth(language, VoiceSettings()).items()}
    assert pitch(sounds["analyst"]) < pitch(sounds["normal"]) < pitch(sounds["excited"]) / 1.15
    assert sounds["excited"].std() > 1.4 * sounds["normal"].std()


@pytest.mark.parametrize("count", [1, 5])
def test_the_test_set_hears_no_noise_of_the_others(tmp_path, count):
    """Each second of the recordings is a tone of its own."""
    times, paths = np.arange(16000) / 16000, [tmp_path / f"{n}.wav" for n in range(count)]
    for n, path in enumerate(paths):
        tones = [np.sin(2 * np.pi * 200 * (1 + 6 * n + second) * times) for second in range(6)]
        soundfile.write(path, 0.5 * np.concatenate(tones), 16000)

    def heard(split):
        seconds = np.concatenate(crowd_clips(paths, split, 0)).reshape(-1, 16000)
        return set(np.abs(np.fft.rfft(seconds)).argmax(axis=1))

    assert heard("test") and not heard("test") & heard("dev")
    assert heard("train") < heard("dev")


@pytest.mark.parametrize("language", ["ja", "en"])
def test_the_corpus_is_a_data_directory_that_can_be_moved(language, tmp_path):
    settings = SpeechSettings(speakers=2, sentences=2)
    simulate_corpus(language, settings, tmp_path / "made", SerialMapper())
    data = read_data_dir((tmp_path / "made").rename(tmp_path / "moved"))
    assert len(data.speakers) == 2 and len({u.text for u in data.utterances}) == 4
    for utterance in data.utterances:
        samples, rate = soundfile.read(data.recordings[utterance.recording].path)
        speech = samples[round(rate * utterance.start) : round(rate * utterance.end)]
        assert speech.std() > 4 * samples[-rate // 2 :].std() > 0
