"""A model that has no Gaussians goes through the search, `transcribe` and `sync` unchanged."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.special import log_softmax
from support.sounds import RATE

import jikkyo
from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.base.spool import Spool
from jikkyo.broadcast.settings import DetectionSettings
from jikkyo.broadcast.speech.crowd import CrowdModeller
from jikkyo.broadcast.speech.segments import Segment, Segmenter
from jikkyo.broadcast.speech.shouts import RecordingCepstra, ShoutScorer
from jikkyo.features.audio import read_audio, write_audio
from jikkyo.features.extract import RawFeatures
from jikkyo.features.mfcc import MfccSettings
from jikkyo.formats.games import read_games
from jikkyo.model.folder import Model
from jikkyo.pipeline.shards import StoredShard
from jikkyo.recognition.acoustic_model import AcousticModel
from jikkyo.recognition.passes import MemorySet, best_alignments, run_passes
from jikkyo.search.decodable import MatrixDecodable
from jikkyo.simulate.crowd import generate_crowd
from jikkyo.text.edit_distance import count_errors

SECONDS = 45
SPLICE = FeatureTransform.splicing(13, context=3)

LOUD = 100.0  # raw cepstra are far above those of digital silence


class Hybrid(AcousticModel):
    """A network with one hidden layer, which scores by log posterior minus log prior.

    To hold the callers to the protocol, it asks for the waveform and has a frame rate of its own.
    """

    reads_samples, frame_shift, context = True, 0.005, SPLICE.context

    def __init__(self, teacher, cepstra, pdfs):
        self.phones, self.tree, self.transitions = teacher.phones, teacher.tree, teacher.transitions
        count, random = teacher.transitions.num_pdfs, np.random.default_rng(0)
        self.scorer = MatrixDecodable(count)
        self.log_prior = np.log((np.bincount(pdfs, minlength=count) + 1) / len(pdfs))
        inputs = SPLICE.apply(cepstra)
        self.scale = 1 / inputs.std(axis=0)
        sizes = (SPLICE.dim, 200), (200, count)
        self.layers = [random.normal(0, 0.05, size).astype(np.float32) for size in sizes]
        for rows in random.integers(len(pdfs), size=(1500, 128)):
            hidden, log_posteriors = self.forward(inputs[rows])
            error = np.exp(log_posteriors)
            error[np.arange(len(rows)), pdfs[rows]] -= 1
            back = (error @ self.layers[1].T) * (hidden > 0)
            self.layers[0] -= 0.002 * (inputs[rows] * self.scale).T @ back
            self.layers[1] -= 0.002 * hidden.T @ error

    def forward(self, inputs):
        hidden = np.maximum((inputs * self.scale) @ self.layers[0], 0)
        return hidden, log_softmax(hidden @ self.layers[1], axis=1)

    def features(self, cepstra, samples=None):
        assert abs(len(samples) / RATE - len(cepstra) / 100) < 0.03
        scores = self.forward(SPLICE.apply(cepstra))[1] - self.log_prior
        return np.repeat(scores, 2, axis=0).astype(np.float32)


@dataclass(frozen=True)
class HybridFolder(Model):
    network: Hybrid

    def acoustic_model(self, name):
        return self.network if name == "normal" else None

    @property
    def normal(self):
        raise AssertionError("somebody asked for the Gaussians")


@pytest.fixture(scope="module")
def model(tiny_work):
    """The tiny recipe's folder, with a network trained on its GMM's paths through another game."""
    gmm = jikkyo.load_model(tiny_work)
    teacher, features = gmm.acoustic_models[0], tiny_work / "features/main"
    shard = StoredShard(
        features / "adapt/raw.1.ark", features / "frontend.json", tiny_work / "data/adapt"
    )
    speech = shard.load()
    held = MemorySet(teacher, gmm.lang, gmm.graph, speech)
    run_passes(held, teacher, gmm.manifest.plan)
    paths = best_alignments(held.lattices.items(), gmm.manifest.decode)
    whole = [each for each in speech if len(paths.get(each.id, ())) == len(each.features)]
    pdfs = teacher.transitions.pdf[np.concatenate([paths[each.id] for each in whole])]
    cepstra = np.concatenate([each.features for each in whole])
    return HybridFolder(gmm.folder, gmm.manifest, Hybrid(teacher, cepstra, pdfs))


@pytest.fixture(scope="module")
def game(tiny_work):
    return read_games(tiny_work / "simulated/games")["test"][0]


@pytest.fixture(scope="module")
def rows(game):
    return [row for row in game.rows if row.end < SECONDS]


@pytest.fixture(scope="module")
def samples(game, rows):
    return read_audio(game.audio, end=rows[-1].end + 0.3)


@pytest.fixture
def audio(samples, tmp_path):
    write_audio(tmp_path / "game.flac", samples, RATE)
    return tmp_path / "game.flac"


@pytest.mark.parametrize("live", [False, True])
def test_it_transcribes_a_game_with_the_right_times(model, audio, samples, rows, live):
    recogniser = jikkyo.Recogniser(model)
    timeline = [*recogniser.live([samples])] if live else recogniser.transcribe(audio).timeline
    morae = model.language().morae
    said, found = ([m for each in lines for m in morae(each.text)] for lines in (rows, timeline))
    assert count_errors(said, found).rate < 50
    assert timeline[-1].end == pytest.approx(rows[-1].end, abs=0.4)


def test_it_times_captions(model, audio, rows, tmp_path):
    (tmp_path / "script.txt").write_text("".join(f"{row.text}\n" for row in rows), "utf-8")
    cues = jikkyo.sync(audio, tmp_path / "script.txt", model)
    errors = [abs(cue.start - row.start) for cue, row in zip(cues, rows, strict=True)]
    assert np.median(errors) < 0.3


def test_speech_is_still_told_from_a_loud_crowd(model, samples, rows):
    crowd = np.resize(generate_crowd(20, np.random.default_rng(7)), len(samples))
    times = np.arange(0, len(samples) / RATE, 0.01)

    def within(spans):
        return np.any([(span.start <= times) & (times < span.end) for span in spans], axis=0)

    def misjudged(modeller):
        segmenter = Segmenter(model.front_end.settings.mfcc, DetectionSettings(), modeller)
        spans = segmenter.segments([samples + samples.std() * crowd])
        return np.mean(within(spans) != within(rows))

    assert misjudged(CrowdModeller(model)) < misjudged(None)


def test_a_shout_is_still_told_from_the_announcer(model, tiny_work, tmp_path):
    features = tiny_work / "features/main"
    paths = features / "test/raw.1.ark", features / "frontend.json", tiny_work / "data/test"
    call, *talk = StoredShard(*paths).load()
    announcer = np.concatenate([each.features for each in talk])
    shout = call.features + 0.7 * announcer.std(axis=0)  # the same words in another voice
    decoder = model.decoder(model.lang, model.graph)

    def lead(cepstra):
        silence = np.zeros(len(cepstra) * RATE // 100, np.float32)
        return scorer.lead(decoder.decode(replace(call, features=cepstra, samples=silence)))

    with (tmp_path / "spool").open("w+b") as file:
        recording = RecordingCepstra(Spool(file), MfccSettings(num_ceps=shout.shape[1]))
        recording.add(np.concatenate([announcer, *[shout] * 5]) + LOUD)
        long = Segment(0, len(announcer) / 100, RawFeatures("", "", None, 5.0), None, 0.0)
        scorer = ShoutScorer(decoder, recording, [long], lambda cepstra: cepstra - LOUD)
    assert lead(shout) < -1 and lead(call.features) > 2
