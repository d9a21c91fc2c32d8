"""A run follows the user's files, and leaves them alone."""

import pytest
from support.recordings import write_files, write_noise, write_speakers


@pytest.fixture
def prepare(jikkyo):
    def run(speech, work):
        return jikkyo("run", "--recipe=an4", "--speech", speech, "--work", work, "--stop-stage=1")

    return run


def test_audio_outside_the_corpus_folder_is_an_input_too(prepare, tmp_path):
    corpus, audio = write_speakers(tmp_path / "data", dict.fromkeys("abc", 1)), tmp_path / "b.wav"
    write_files(corpus, {"wav.scp": "".join(f"{name}-000 {audio}\n" for name in "abc")})
    for seconds in (1, 2):
        write_noise(audio, seconds)
        assert prepare(corpus, tmp_path / "work").exit_code == 0
        assert (tmp_path / "work/data/train/utt2dur").read_text().endswith(f" {seconds}.000\n")
    assert "up to date" in prepare(corpus, tmp_path / "work").stderr


def test_a_corpus_where_a_stage_writes_is_refused_untouched(prepare, tmp_path):
    train = write_speakers(tmp_path / "data/train", dict.fromkeys("abc", 1))
    before = {file: file.read_bytes() for file in train.iterdir()}
    result = prepare(tmp_path / "data", tmp_path)
    assert result.exit_code == 2
    assert "would write into the input" in result.stderr
    assert {file: file.read_bytes() for file in train.iterdir()} == before
