"""A speaker whose every phone is a chord, and a model of it. Its timing is known exactly."""

from functools import cache

import numpy as np

from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.acoustic.system import System
from jikkyo.acoustic.train.topologies import load_topology
from jikkyo.acoustic.train.tying import monophone_tree
from jikkyo.captions.phrases import phrases_of
from jikkyo.captions.study.programmes import Clip, TimedPhrase
from jikkyo.captions.sync import CaptionModel
from jikkyo.features.frontend import FrontEnd, FrontEndSettings
from jikkyo.features.mfcc import compute_mfcc
from jikkyo.kaldi.lang import make_lang
from jikkyo.kaldi.model import GmmHmm, Gmms
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.text.kana import mora_lexicon
from jikkyo.text.language import Language

RATE = 16000
LANGUAGE = Language("ja")
_WORDS = (
    "今日は 明日の 選手が 監督も 球場で 雨の 大きな 試合を 東京から 静かに 記録が 最後まで "
    "観客の 投手と 夏に 若い 町へ 風が 白い 電車で 駅の 朝から 仲間と 写真を"
)
_PHONES = ("SIL", *LANGUAGE.phones)
_CHORDS = np.exp(np.random.default_rng(0).uniform(np.log(200), np.log(7000), (len(_PHONES), 4)))


def sentences(count, seed=0, phrases=5):
    rng = np.random.default_rng(seed)
    return ["、".join(rng.choice(_WORDS.split(), phrases, replace=False)) for _ in range(count)]


def _sound(phone, frames, rng):
    time = np.arange(frames * RATE // 100) / RATE
    chord = np.sin(2 * np.pi * np.outer(time, _CHORDS[_PHONES.index(phone)])).sum(axis=1)
    return (0.05 * chord * (phone != "SIL") + rng.normal(0, 0.002, len(time))).astype(np.float32)


def speak(text, seed=0, pause=30):
    """`pause` frames of silence come before and after."""
    rng = np.random.default_rng(seed)
    parts, timed = [_sound("SIL", pause, rng)], []
    for phrase in phrases_of(text, LANGUAGE, 8):
        start = sum(map(len, parts)) / RATE
        parts += [_sound(phone, rng.integers(5, 9), rng) for phone in phrase.phones]
        timed.append(TimedPhrase(phrase, start, sum(map(len, parts)) / RATE, True))
    samples = np.concatenate([*parts, _sound("SIL", pause, rng)])
    return Clip(samples, RATE, "tones", text, pause / 100, timed)


@cache
def caption_model():
    rng, settings = np.random.default_rng(1), FrontEndSettings(cmvn="none")
    lang = make_lang(mora_lexicon())
    topology = load_topology("three-state", lang)
    tree = monophone_tree(lang, topology)
    transitions = TransitionModel.from_tree(topology, tree)
    means = np.zeros((tree.num_pdfs, 13))
    for phone, _, pdf in transitions.tuples:
        means[pdf] = compute_mfcc(_sound(lang.phones[phone], 20, rng), settings.mfcc).mean(axis=0)
    variances = np.tile(0.3 * means.var(axis=0), (len(means), 1))
    gmms = Gmms.from_moments(np.ones(len(means)), means, variances, np.arange(len(means) + 1))
    system = System(GmmHmm(transitions, gmms), tree, lang.phones, FeatureTransform.deltas(13, 0))
    return CaptionModel(FrontEnd(settings, np.zeros((2, 14))), [system], LANGUAGE)
