import json

import numpy as np
import pytest
import soundfile
from support.subtitles import read_subtitles
from support.tones import RATE, caption_model, sentences, speak

from jikkyo.acoustic.system import write_system
from jikkyo.base.errors import InputError
from jikkyo.captions.study.programmes import read_phone_ctm
from jikkyo.features.audio import read_audio, write_audio
from jikkyo.features.frontend import write_front_end
from jikkyo.model.folder import Manifest, write_manifest

SPOKEN = sentences(3)
LINES = [f"<笑> {SPOKEN[0]} & ２", "猫は冷蔵庫に隠れました", f"{SPOKEN[1]}！", f"「{SPOKEN[2]}」"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sync")
    write_system(caption_model().systems[0], folder / "model/normal")
    write_front_end(folder / "model/frontend.json", caption_model().front_end)
    unused = {name: {} for name in ("terms", "lexicon", "graph", "decode", "weights")}
    names = {"recipe": "tones", "system": "tones", "language": "ja", "tokens": "morae"}
    write_manifest(folder / "model", Manifest(synthetic=True, **names, **unused))
    write_audio(folder / "a.flac", np.concatenate([speak(text).samples for text in SPOKEN]), RATE)
    return folder


@pytest.fixture
def sync(jikkyo, files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(script, *options, audio=files / "a.flac"):
        (tmp_path / "script").write_bytes(script if isinstance(script, bytes) else script.encode())
        return jikkyo("sync", audio, "script", "--model", files / "model", *options)

    return run


def test_each_line_comes_out_as_it_went_in(sync, tmp_path):
    outputs = [f"--out=a.{suffix}" for suffix in ("srt", "vtt", "json")]
    result = sync("\r\n\r\n".join(LINES).encode("cp932"), *outputs)
    cues = json.loads((tmp_path / "a.json").read_text())["cues"]
    assert [cue["text"] for cue in cues] == LINES
    assert [cue["found"] for cue in cues] == [True, False, True, True]
    assert cues[2]["confidence"] > 0.9 > 0.1 > cues[1]["confidence"]
    assert cues[2]["start"] == pytest.approx(speak(SPOKEN[0]).seconds + 0.3, abs=0.03)
    for name in ("a.srt", "a.vtt"):
        written = [(cue.start, cue.end, cue.text) for cue in read_subtitles(tmp_path / name)]
        assert written == [(cue["start"], cue["end"], cue["text"]) for cue in cues]
    assert all(line in (tmp_path / "a.srt").read_text().split("\n") for line in LINES)
    assert "not found" in (tmp_path / "a.vtt").read_text() and "cue 2" in result.stderr


@pytest.mark.parametrize(
    ("header", "times", "body", "out"),
    [
        ("", "1\n01:00:00,000 --> 01:00:01,000", "{\\an8}<i>%s</i>\n。", "a.srt"),
        ("WEBVTT\n\n", "00:00.000 --> 00:01.000", " line:0\n<v 実況>%s&amp;</v>", "a.vtt"),
    ],
)
def test_subtitles_get_new_times_and_keep_their_styling(sync, tmp_path, header, times, body, out):
    bodies = [("" if header else "\n") + body % text + "\n\n" for text in SPOKEN]
    sync(header + "".join(times + each for each in bodies), "--out", out)
    assert all(each in (tmp_path / out).read_text() for each in bodies)
    assert read_subtitles(tmp_path / out)[0].start == pytest.approx(0.3, abs=0.03)


def test_a_wrong_script_is_written_only_if_forced(sync, tmp_path):
    result = sync(LINES[1], "--out", "a.json")
    assert (result.exit_code, "does not match" in result.stderr) == (2, True)
    assert not (tmp_path / "a.json").exists()
    assert sync(LINES[1], "--out", "a.json", "--force").exit_code == 0
    assert json.loads((tmp_path / "a.json").read_text())["matches"] is False


@pytest.mark.parametrize(
    ("script", "out", "audio", "message"),
    [
        (" \n", "a.srt", "script", "the script is empty"),
        ("WEBVTT\n", "a.srt", "script", "the script is empty"),
        ("はい", "a.txt", "script", "end the name with"),
        ("はい", "script/a.srt", "script", "cannot be written"),
        ("はい", "a.srt", "gone.wav", "gone.wav"),
        ("the ball is in the net", "a.srt", "script", "the model is for 'ja'"),
    ],
)
def test_bad_input(sync, script, out, audio, message):
    result = sync(script, "--out", out, audio=audio)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_reference_alignment(tmp_path):
    (tmp_path / "ctm").write_text("u 1 0.0 0.5 SIL\nu 1 0.5 0.1 a_B \n\nu 1 x 0.1 k\n")
    with pytest.raises(InputError, match="ctm:4"):
        read_phone_ctm(tmp_path / "ctm")
    (tmp_path / "ctm").write_text("u 1 0.0 0.5 SIL\nu 1 0.5 0.1 a_B \n")
    assert [(p.name, p.start) for p in read_phone_ctm(tmp_path / "ctm")["u"]] == [("a", 0.5)]


def test_the_channel_can_be_chosen(sync, files, tmp_path):
    spoken = read_audio(files / "a.flac", RATE)
    soundfile.write(tmp_path / "two.wav", np.column_stack([spoken[::-1], spoken]), RATE)
    result = sync("\n".join(SPOKEN), "--out=a.srt", "--channel=1", audio="two.wav")
    assert "3 of 3 cues found" in result.stderr
    result = sync("\n".join(SPOKEN), "--out=a.srt", "--track=1", audio="two.wav")
    assert result.exit_code == 2 and "no audio track 1" in result.stderr
