import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.recordings import write_files, write_noise
from support.saving import SAVED_AS, damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.kaldi.datadir import (
    AudioSource,
    DataDir,
    Utterance,
    read_data_dir,
    safe_id,
    utterance_id,
    write_data_dir,
)

FILES = {
    "wav.scp": "r 第1戦 it's.wav\n",
    "segments": "1_2 r 0 0.5\n13_1 r 0.5 -1 0\n",
    "text": "1_2 ボール です\n13_1\n",
    "utt2spk": "1_2 1\n13_1 13\n",
}
UTTERANCES = (
    Utterance("13_1", "r", "13", 0.5, None, "", channel=0),
    Utterance("1_2", "r", "1", 0.0, 0.5, "ボール です"),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_noise(tmp_path_factory.mktemp("data") / "第1戦 it's.wav").parent


@pytest.mark.parametrize("form", SAVED_AS)
def test_unsorted_files_are_sorted_however_they_were_saved(folder, form):
    for name, text in FILES.items():
        (folder / name).write_bytes(SAVED_AS[form](text))
    assert read_data_dir(folder).utterances == UTTERANCES


def test_round_trip(folder, tmp_path):
    data = read_data_dir(write_files(folder, FILES))
    write_data_dir(tmp_path, data)
    assert read_data_dir(tmp_path) == data


def test_a_relative_path_is_tried_against_the_current_folder_first(folder, tmp_path, monkeypatch):
    near = write_noise(tmp_path / "第1戦 it's.wav")
    monkeypatch.chdir(tmp_path)
    assert read_data_dir(write_files(folder, FILES)).recordings["r"].path == near


def test_every_loss_is_listed(tmp_path):
    write_files(tmp_path, {"wav.scp": "a a.wav\nb b.wav\nb c.wav\n", "text": "a x\nc y\n"})
    problems = []
    read_data_dir(tmp_path, problems)
    places = sorted((Path(error.path).name, error.line) for error in problems)
    assert places == [("text", 2), ("wav.scp", 1), ("wav.scp", 2), ("wav.scp", 2), ("wav.scp", 3)]


def test_a_file_name_never_becomes_a_command(tmp_path):
    data = DataDir({"r": AudioSource(tmp_path / "date |")}, (Utterance("r", "r", "r"),))
    with pytest.raises(InputError, match="Rename the file"):
        write_data_dir(tmp_path, data)


SPEAKERS = st.sampled_from(["1", "13", "1_2", "a", "a b", "a-b", "a!", "山田"]) | st.text(
    max_size=3
)


@given(st.lists(st.tuples(SPEAKERS, st.integers(0, 10**6)), unique=True))
def test_our_ids_sort_by_speaker_and_then_time(spoken):
    pairs = [(safe_id(speaker), start) for speaker, start in spoken]
    by_id = sorted(pairs, key=lambda pair: utterance_id(pair[0], "r0", pair[1]).encode())
    assert by_id == sorted(pairs, key=lambda pair: (pair[0].encode(), pair[1]))


def test_kaldi_accepts_what_we_write(tmp_path, kaldi_env, kaldi_scripts):
    starts = [(speaker, start) for speaker in ("1", "13") for start in (9999.0, 10001.0)]
    utterances = [Utterance(utterance_id(s, "r", t), "r", s, t, t + 1, "球") for s, t in starts]
    write_data_dir(tmp_path, DataDir({"r": AudioSource(tmp_path / "r.wav")}, tuple(utterances)))
    command = ["utils/validate_data_dir.sh", "--no-feats", "--non-print", tmp_path]
    subprocess.run(command, cwd=kaldi_scripts, env=kaldi_env, check=True)


@given(st.sampled_from(list(FILES)), st.data())
def test_damage_gives_sound_data_or_an_error(folder, name, draw):
    content = draw.draw(damaged(FILES[name].encode()))
    path = write_files(folder, FILES) / name
    data = read_or_refuse(lambda path: read_data_dir(path.parent), path, content)
    assert not data or all(u.recording in data.recordings for u in data.utterances)
