"""Our ONNX graphs against transformers' own networks, with small random weights."""

import json

import numpy as np
import pytest

from jikkyo.base.errors import InputError
from jikkyo.neural.settings import EncoderSettings

torch = pytest.importorskip("torch", reason="needs PyTorch")
transformers = pytest.importorskip("transformers", reason="needs transformers")

from jikkyo.neural.encoder import Encoder, log_mel  # noqa: E402

SOUND = np.random.default_rng(0).normal(size=16000).astype(np.float32) * np.hanning(16000).astype(
    "f"
)
SOUND = (SOUND - SOUND.mean()) / SOUND.std()
WAV2VEC2 = {
    "hidden_size": 32,
    "num_hidden_layers": 3,
    "num_attention_heads": 4,
    "intermediate_size": 48,
    "conv_dim": [8] * 7,
    "num_conv_pos_embeddings": 16,
    "num_conv_pos_embedding_groups": 4,
}
STABLE = {"feat_extract_norm": "layer", "do_stable_layer_norm": True, "conv_bias": True}


def saved(network, folder):
    torch.manual_seed(0)
    for weight in network.parameters():  # or every norm and bias would be the identity
        weight.data += 0.1 * torch.randn_like(weight)
    network.save_pretrained(folder)
    return network.eval()


def side_by_side(states, layers):
    parts = [torch.nn.functional.layer_norm(states[n], states[n].shape[2:]) for n in layers]
    return torch.cat(parts, dim=2)[0].detach().numpy()


@pytest.fixture(scope="module")
def whisper(tmp_path_factory):
    sizes = {
        f"{side}_{k}": v
        for side in ("encoder", "decoder")
        for k, v in [("layers", 3), ("attention_heads", 4), ("ffn_dim", 48)]
    }
    tokens = dict.fromkeys(
        ("pad_token_id", "bos_token_id", "eos_token_id", "decoder_start_token_id"), 0
    )
    config = transformers.WhisperConfig(
        d_model=32, vocab_size=8, max_source_positions=50, **sizes, **tokens
    )
    folder = tmp_path_factory.mktemp("whisper")
    return folder, saved(transformers.WhisperModel(config), folder)


@pytest.mark.parametrize("bands", [80, 128])
def test_the_spectrogram_is_whispers(bands):
    extractor = transformers.WhisperFeatureExtractor(bands, chunk_length=1)
    theirs = extractor(0.1 * SOUND, sampling_rate=16000).input_features[0]
    np.testing.assert_allclose(log_mel(0.1 * SOUND, bands), theirs, atol=1e-3)


@pytest.mark.parametrize(("int8", "error"), [(False, 1e-3), (True, 0.1)])
def test_whispers_layers_are_those_of_transformers(whisper, int8, error):
    folder, network = whisper
    spectrogram = torch.tensor(log_mel(0.08 * SOUND, 80))[None]
    states = network.encoder(spectrogram, output_hidden_states=True).hidden_states
    ours = Encoder(EncoderSettings(name=str(folder), layers=(1, 2), int8=int8)).encode(
        0.003 * SOUND
    )
    assert np.std(ours - side_by_side(states, (1, 2))) < error


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("Wav2Vec2ForCTC", {}),
        ("Wav2Vec2Model", STABLE),
        ("HubertModel", {"feat_proj_layer_norm": False}),
    ],
)
def test_the_wav2vec2_familys_layers_are_those_of_transformers(tmp_path, kind, changes):
    make = getattr(transformers, kind)
    network = saved(make(make.config_class(**WAV2VEC2, **changes)), tmp_path)
    states = network(
        torch.tensor(np.pad(SOUND, (0, 80)))[None], output_hidden_states=True
    ).hidden_states
    ours = Encoder(EncoderSettings(name=str(tmp_path), layers=(1, 2), int8=False)).encode(SOUND)
    np.testing.assert_allclose(ours, side_by_side(states, (1, 2)), atol=2e-3)


def test_any_length_gives_a_vector_every_20_ms(tmp_path):
    saved(transformers.Wav2Vec2Model(transformers.Wav2Vec2Config(**WAV2VEC2)), tmp_path)
    encoder = Encoder(EncoderSettings(name=str(tmp_path)))
    assert encoder.settings.layers == (2, 3)
    for samples, frames in [(0, 0), (1, 1), (321, 2), (16000 * 45 + 1, 2251)]:
        vectors = encoder.encode(np.resize(SOUND, samples))
        assert vectors.shape == (frames, 64) and np.isfinite(vectors).all()
    assert np.isfinite(encoder.encode(np.zeros(4000, np.float32))).all()


def test_what_is_no_encoder_is_refused(whisper, tmp_path):
    with pytest.raises(InputError, match="has 3 layers, so no layer 4"):
        Encoder(EncoderSettings(name=str(whisper[0]), layers=(4,)))
    (tmp_path / "config.json").write_text(json.dumps({"model_type": "bert"}))
    with pytest.raises(InputError, match="model_type is 'bert'"):
        Encoder(EncoderSettings(name=str(tmp_path)))
    (tmp_path / "config.json").write_text(json.dumps({"model_type": "wav2vec2"}))
    (tmp_path / "pytorch_model.bin").write_bytes(b"")
    with pytest.raises(InputError, match="pickles are not opened"):
        Encoder(EncoderSettings(name=str(tmp_path)))
