"""A head, its training and its examples, on vectors that are made up."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from jikkyo.base.errors import InputError
from jikkyo.features.perturbation import Perturbation, perturb
from jikkyo.neural.encodings import Encoded
from jikkyo.neural.examples import UNLABELLED, Examples, with_voice
from jikkyo.neural.head import HeadInfo, read_head, write_head
from jikkyo.neural.settings import EncoderSettings, HeadSettings, HeadTraining

torch = pytest.importorskip("torch", reason="needs PyTorch")

from jikkyo.neural.head_training import Network, train_head  # noqa: E402

DIM, PDFS, FRAMES = 12, 6, 1500
INFO = HeadInfo(
    encoder=EncoderSettings(),
    encoder_digest="",
    dim=DIM,
    tree_digest="",
    pdfs=PDFS,
    head=HeadSettings(width=16),
)
TRAINING = HeadTraining(epochs=6, learning_rate=0.03, device="cpu")


@dataclass
class Shard:
    vectors: np.ndarray
    loads_left: float = np.inf
    seconds = FRAMES / 50

    def load(self):
        self.loads_left -= 1
        if self.loads_left < 0:
            raise KeyboardInterrupt
        return [Encoded("u", 0.0, 1.0, self.vectors)]


def examples(seed, shift=0.0):
    """Each half of a vector shows the state of one of its two rows."""
    random = np.random.default_rng(seed)
    labels = random.integers(PDFS, size=2 * FRAMES).astype(np.int32)
    vectors = 4 * np.eye(PDFS)[labels].reshape(FRAMES, DIM) + random.normal(
        shift, 0.5, (FRAMES, DIM)
    )
    return Examples(Shard(vectors.astype(np.float16)), {"u": labels})


@pytest.fixture(scope="module")
def head():
    return train_head(INFO, [examples(0), examples(1)], TRAINING, seed=0)


def test_a_head_learns_both_rows_of_a_frame(head):
    unseen = examples(2)
    assert np.mean(head.scores(unseen.speech.vectors).argmax(axis=1) == unseen.labels["u"]) > 0.95
    np.testing.assert_allclose(np.exp(head.weights["log_prior"]), 1 / PDFS, atol=0.02)


def test_scores_are_pytorchs_log_posteriors_less_the_prior(head):
    network, vectors = Network(INFO).eval(), examples(2).speech.vectors
    network.load_state_dict({k: torch.tensor(head.weights[k]) for k in network.state_dict()})
    theirs = network(torch.tensor(vectors).float()[None])[0].log_softmax(1).detach().numpy()
    expected = 4 * (theirs - 0.5 * head.weights["log_prior"])
    np.testing.assert_allclose(head.scores(vectors), expected, atol=1e-3)


def test_a_resumed_run_ends_where_an_unbroken_one_does(head, tmp_path):
    data, checkpoint = [examples(0), examples(1)], tmp_path / "checkpoint"
    data[0].speech.loads_left = 4
    with pytest.raises(KeyboardInterrupt):
        train_head(INFO, data, TRAINING, 0, checkpoint)
    data[0].speech.loads_left = 2
    resumed = train_head(INFO, data, TRAINING, 0, checkpoint)
    assert all(np.array_equal(resumed.weights[name], head.weights[name]) for name in head.weights)
    other = train_head(INFO, [examples(0), examples(1)], TRAINING, seed=1)
    assert not np.array_equal(other.weights["output.bias"], head.weights["output.bias"])


def test_unlabelled_frames_teach_nothing(head):
    wrong = examples(3)
    wrong.labels["u"][:] = UNLABELLED
    wrong.labels["u"][:200] = examples(3).labels["u"][:200]
    further, unseen = train_head(head, [wrong], TRAINING, 0), examples(2)
    assert (
        np.mean(further.scores(unseen.speech.vectors).argmax(axis=1) == unseen.labels["u"]) > 0.85
    )


def test_an_excited_head_outscores_the_normal_one_only_on_its_own_voice(head):
    excited = with_voice(head, [examples(4, shift=1)], [examples(5)])
    for shift, sign in ((0, -1), (1, 1)):
        vectors = examples(6, shift).speech.vectors
        assert sign * np.mean(excited.scores(vectors) - head.scores(vectors)) > 0.2


def test_a_device_that_is_not_there_is_refused():
    with pytest.raises(InputError, match="no device cuda:99"):
        train_head(INFO, [examples(0)], HeadTraining(device="cuda:99"), 0)


def test_the_file_holds_a_whole_head_or_is_refused(head, tmp_path):
    write_head(head, path := tmp_path / "head.safetensors")
    vectors = examples(2).speech.vectors
    np.testing.assert_allclose(read_head(path).scores(vectors), head.scores(vectors), atol=0.3)
    faults = {
        "'mean' are missing": replace(head, info=INFO.model_copy(update={"dim": 13})),
        "Upgrade jikkyo": replace(head, info=INFO.model_copy(update={"version": 9})),
        "not all finite": replace(head, weights={**head.weights, "mean": np.full(DIM, np.nan)}),
    }
    for message, broken in faults.items():
        write_head(broken, path)
        with pytest.raises(InputError, match=message):
            read_head(path)
    torch.save({"weight": torch.zeros(3)}, path)
    with pytest.raises(InputError, match="not a head in safetensors"):
        read_head(path)


def test_labels_follow_a_copy_that_is_sped_up_and_cut():
    loud = np.arange(600) // 37 % 2  # for each 10 ms
    samples = (np.sin(np.arange(96000)) * loud.repeat(160)).astype(np.float32)
    settings = Perturbation(speed=(1.2, 1.3), snr=(25, 30), colour=2, excerpts=(0.5, 1.5))
    noise = np.random.default_rng(0).normal(size=8000).astype(np.float32)
    parts = list(perturb(samples, 16000, settings, noise, np.random.default_rng(0)))
    assert len(parts) > 2
    for part in parts:
        levels = part.samples[: len(part.samples) // 320 * 320].reshape(-1, 2, 160).std(axis=2)
        speech = Shard(levels)
        speech.load = lambda part=part, levels=levels: [
            Encoded("u", part.start, part.speed, levels)
        ]
        ((_, labels),) = Examples(speech, {"u": loud}).load()
        assert np.mean(labels == (levels > levels.max() / 2)) > 0.9
