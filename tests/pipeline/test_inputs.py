"""A run follows the user's files, and leaves them alone."""

import pytest
from support.recordings import write_files, write_noise, write_speakers

from jikkyo.kaldi.datadir import read_keyed
from jikkyo.scoring.results import read_results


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


def test_a_gap_in_the_list_of_stages_is_named(jikkyo, tmp_path):
    corpus = write_speakers(tmp_path / "data", dict.fromkeys("abc", 1))
    options = ["--speech", corpus, "--work", tmp_path / "work", "--set=stages=[1, 2, 4]"]
    result = jikkyo("run", "--recipe=an4", *options)
    assert result.exit_code == 2
    assert "stage 3 (features)" in result.stderr


RECIPE = """\
stages: [1, 2, 3, 4, 5, 6, 7, 8, 10, 12]
language: en
acoustic: {mono: {method: mono, gaussians: 100, iterations: 2}}
lm: {words: {text: [transcripts], order: 2}}
systems: {mono: {acoustic: mono, lm: words}}
likelihood_of: [mono]
"""


def test_what_cannot_be_trained_on_is_still_scored(jikkyo, tmp_path):
    corpus, work = tmp_path / "my 音声", tmp_path / "work"
    for name, speaker in {"train": 1, "dev": 13, "test": 2}.items():
        said = {"fine": "a ball", "short": "the ball is in play", "empty": "", "void": "a ball"}
        write_noise(corpus / name / "fine.wav", channels=2)
        for key, seconds in {"short": 0.05, "empty": 1, "void": 0}.items():
            write_noise(corpus / name / f"{key}.wav", seconds)
        columns = {"wav.scp": "{key}.wav", "text": "{text}", "utt2spk": str(speaker)}
        for file, value in columns.items():
            lines = (f"{speaker}_{k} {value.format(key=k, text=t)}\n" for k, t in said.items())
            write_files(corpus / name, {file: "".join(lines)})
    recipe = write_files(tmp_path, {"recipe.yaml": RECIPE})
    command = ["run", "--recipe", recipe, "--speech", corpus, "--work", work, "--nj=1"]
    result = jikkyo(*command)
    assert result.exit_code == 0, result.stderr
    assert "the audio stops at about 4" in result.stderr
    left_out = read_keyed(work / "acoustic/mono/left_out.txt")
    assert left_out.keys() == {"1_short", "1_empty", "1_void"}
    assert all(reason for _, reason in left_out.values())
    rows = {(r.system, r.set, r.metric): r for r in read_results(work / "results.tsv")}
    assert rows["best", "test", "wer"].n == 9
    assert rows["best", "test", "wer"].value >= 100 * 7 / 9 - 0.01

    assert "Log-likelihood a frame" in (work / "report.html").read_text("utf-8")
    jikkyo(*command, "--set=likelihood_of=[]")
    assert "Log-likelihood a frame" not in (work / "report.html").read_text("utf-8")
