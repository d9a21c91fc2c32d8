"""Speech drawn from known HMMs, so that tests know the right answer."""

import numpy as np

from jikkyo.acoustic.aligner import Aligner
from jikkyo.acoustic.batches import Speech
from jikkyo.acoustic.settings import AlignSettings, TrainSettings
from jikkyo.acoustic.statistics import AlignedSpeech
from jikkyo.acoustic.train.viterbi import train
from jikkyo.acoustic.transcripts import Vocabulary
from jikkyo.base.parallel import SerialMapper
from jikkyo.features.speech import MemoryShard, SpokenUtterance
from jikkyo.kaldi.lang import make_lang

DIM = 4
SPELLINGS = {
    "kasa": ["k a s a"],
    "sushi": ["s u s i"],
    "kii": ["k i i"],
    "aki": ["a k i", "a k u"],
    "saN": ["s a N"],
    "u": ["u"],
}
LEXICON = {word: [tuple(v.split()) for v in variants] for word, variants in SPELLINGS.items()}
LANG = make_lang(LEXICON | {"unheard": [("z", "o")]})

_rng = np.random.default_rng(0)
MEANS = {phone: _rng.normal(0, 3, (3, DIM)) + np.eye(DIM)[0] * 8 for phone in "aiukNs"}
MEANS["SIL"] = np.tile(np.eye(DIM)[0] * -12, (3, 1))


def speak(name, rng, speaker="one", voice=None, frames=(2, 5)):
    """An utterance, and the name of the phone at each frame. `voice` is an affine distortion."""
    words = tuple(map(str, rng.choice(list(LEXICON), rng.integers(2, 5))))
    phones = ["SIL"]
    for word in words:
        phones += LEXICON[word][rng.integers(len(LEXICON[word]))]
        phones += ["SIL"] * (rng.random() < 0.3)
    means, truth = [], []
    for left, phone in zip([None, *phones], phones, strict=False):
        lengths = rng.integers(*(frames if phone != "SIL" else (3, 6)), 3)
        states = MEANS[phone].copy()
        states[0, 1] += 3 * (phone == "a" and left == "k")  # the only effect of context
        means.append(states.repeat(lengths, axis=0))
        truth += [phone] * lengths.sum()
    features = np.concatenate(means) + rng.normal(0, 0.7, (len(truth), DIM))
    if voice is not None:
        features = features @ voice[:, :-1].T + voice[:, -1]
    return SpokenUtterance(name, speaker, words, features.astype(np.float32)), truth


def random_voice(seed, strength=0.1):
    rng = np.random.default_rng(seed)
    return np.eye(DIM, DIM + 1) + strength * rng.normal(size=(DIM, DIM + 1))


def utterances(count, seed=0, speaker="one", **options):
    rng = np.random.default_rng(seed)
    return [speak(f"{speaker}-{i:03}", rng, speaker, **options)[0] for i in range(count)]


def shards(speech, count=2):
    return [MemoryShard(tuple(part)) for part in np.array_split(np.array(speech, object), count)]


def fit(speech, previous=None, lang=LANG, previous_lang=None, **settings):
    small = {"gaussians": 60, "iterations": 10, "deltas": 0, "leaves": 40, "min_leaf_frames": 30}
    chosen = TrainSettings(**(small | settings))
    return train(shards(speech), lang, chosen, SerialMapper(), previous, previous_lang)


def align(system, speech, lang=LANG, **settings):
    joined = Speech.join(speech)
    vocabulary = Vocabulary.of(lang, {word for each in speech for word in each.words})
    features = joined.features(system.front_end, {})
    aligner = Aligner(system.tree, vocabulary, AlignSettings(**settings))
    alignment, left_out = aligner.align(system.first_pass, joined, features)
    parts = joined, alignment, system.first_pass, system.front_end, features
    return AlignedSpeech.of(*parts, {}), left_out


def frame_accuracy(system, lang=LANG, **options):
    """The share of new frames that are aligned to a unit with the right phone in its name."""
    rng = np.random.default_rng(99)
    speech, truths = zip(*(speak(str(i), rng, **options) for i in range(20)), strict=True)
    aligned, _ = align(system, speech, lang)
    found = [lang.base_phone(phone) for phone in system.model.transitions.phone[aligned.exits]]
    wanted = [phone for truth in truths for phone in truth]
    return np.mean([phone in unit for phone, unit in zip(wanted, found, strict=True)])
