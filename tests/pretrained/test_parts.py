"""The parts of the pretrained path that need no network."""

import subprocess
import sys

import numpy as np
import pytest

from jikkyo import InputError
from jikkyo.broadcast.pretrained.names import NameSpeller
from jikkyo.broadcast.pretrained.prompt import make_prompt
from jikkyo.broadcast.pretrained.subject import Subject
from jikkyo.broadcast.pretrained.utterances import FRAME, ClipCutter
from jikkyo.broadcast.pretrained.windows import pack
from jikkyo.broadcast.pretrained.words import hypothesis, split_window, without_loops
from jikkyo.broadcast.settings import DetectionSettings
from jikkyo.features.audio import write_audio
from jikkyo.formats.roster import Player
from jikkyo.neural import extra
from jikkyo.neural.tokens import Token
from jikkyo.sport.rules import load_sport


def tokens(text, step=0.25, cost=0.1):
    return [Token(t, n * step, (n + 1) * step, cost) for n, t in enumerate(text.split("|"))]


def text_of(some):
    return "".join(token.text for token in some)


def test_without_the_extra_one_message_gives_the_command(jikkyo, tmp_path, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    write_audio(tmp_path / "a.wav", np.zeros(16000), 16000)
    result = jikkyo("transcribe", tmp_path / "a.wav", "--out", tmp_path / "out")
    assert result.exit_code == 2 and result.stderr.count("\n") == 1
    assert "./run.sh --install neural" in result.stderr


def test_the_base_install_imports_none_of_the_extra():
    program = "import sys, jikkyo.api, jikkyo.simulate.games; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "jikkyo.broadcast.pretrained.recogniser" in loaded
    assert not {"ctranslate2", "faster_whisper", "huggingface_hub", "onnxruntime"} & set(loaded)


@pytest.mark.parametrize("block", [FRAME, 7 * FRAME, 4000 * FRAME])
def test_clips_do_not_depend_on_the_blocks(block):
    chances = np.zeros(2000, np.float32)
    chances[100:150] = chances[155:200] = chances[900:1700] = 0.9
    chances[400:440], chances[1200] = 0.3, 0.25  # never sure; the weakest point of a long one
    samples = np.random.default_rng(0).normal(size=2000 * FRAME).astype(np.float32)
    samples[::FRAME] = chances
    cutter = ClipCutter(lambda some: some[::FRAME], DetectionSettings(longest=20))
    clips = list(cutter.clips(samples[at : at + block] for at in range(0, len(samples), block)))
    frames = [(round(clip.start / 0.032), round(clip.end / 0.032)) for clip in clips]
    assert frames == [(90, 203), (890, 1200), (1200, 1703)]


def test_windows_hold_every_utterance_once():
    assert [list(each) for each in pack([10, 10, 10, 25, 4, 1])] == [[0, 1], [2], [3, 4], [5]]
    assert not list(pack([]))


def test_a_boundary_goes_to_the_full_stop_nearby():
    first, skipped, last = split_window(tokens(" Strike| one|.| Low|,| ball|."), [0.9, 0.05, 1])
    assert (text_of(first), skipped, text_of(last)) == (" Strike one.", [], " Low, ball.")


@pytest.mark.parametrize(
    ("said", "kept"),
    [
        (" a|" + " no|,|" * 30 + " no", " a no, no,"),
        (" go|" * 9 + " on", " go go on"),
        (" go| go| go| on", " go go go on"),
        (" a| b| c| d| e| f|" * 3 + " g", " a b c d e f a b c d e f g"),
    ],
)
def test_loops_are_cut(said, kept):
    assert text_of(without_loops(tokens(said))) == kept


def test_a_guess_at_noise_gives_no_words():
    assert hypothesis(tokens(" Thank| you|."), 5, 6, "en").text == "Thank you."
    assert not hypothesis(tokens(" Thank| you|.", cost=3), 5, 6, "en").words
    assert not hypothesis(tokens("|".join(" abcdefghijkl")), 5, 5.5, "en").words
    assert not hypothesis(tokens(" .|..|♪"), 5, 6, "en").words


def test_japanese_is_cut_into_timed_words():
    words = hypothesis(tokens("「空|振り|、|三|振|。"), 10, 12, "ja").words
    assert [(w.text, w.start, w.end) for w in words] == [
        ("「空振り、", 10.125, 10.5),
        ("三振。", 10.75, 11.25),
    ]


@pytest.mark.parametrize(
    ("language", "heard", "written"),
    [
        ("en", " Here| is| Rite|,| and| Tomson|'s| pass", "Here is Wright, and Thompson's pass"),
        ("en", " Right|,| he| is| right| there", "Right, he is right there"),
        ("ja", "バッター|は|クドウ|、|次|は|腹|だ|。", "バッターは工藤、次は原田。"),
    ],
)
def test_names_get_the_rosters_spelling(language, heard, written):
    roster = {
        "en": [Player("Tom Wright"), Player("Thompson")],
        "ja": [Player("工藤", "クドウ"), Player("原田", "ハラダ")],
    }
    words = hypothesis(tokens(heard), 0, 9, language).words
    assert text_of(NameSpeller(roster[language], language).respell(words)).strip() == written


def test_a_long_roster_is_shortened_and_the_sample_kept():
    sport, roster = load_sport("tennis"), [Player(f"Anna Name{n}") for n in range(99)]
    sample = sport.language("en").prompt
    prompt = make_prompt(sport, "en", roster, lambda text: len(text) <= len(sample) + 14)
    assert prompt == f"Name0, Name1. {sample}"


def test_only_a_sure_guess_at_an_unsupported_language_is_refused():
    assert Subject(None, None, None).find_language([{"nn": 0.6, "de": 0.1, "en": 0.3}]) == "en"
    assert Subject("none", None, None).find_language([{"fr": 0.99, "en": 0.01}]) == "fr"
    with pytest.raises(InputError, match="language 'fr'"):
        Subject(None, None, None).find_language([{"fr": 0.99, "en": 0.01}])


@pytest.mark.parametrize(("chance", "clips"), [(0.7, 0), (0.95, 1)])
def test_held_notes_are_music_unless_the_detector_is_certain_of_a_voice(chance, clips):
    time = np.arange(100 * FRAME, dtype=np.float32) / 16000
    trumpet = sum(0.05 * np.sin(2 * np.pi * 440 * n * time) for n in range(1, 5))
    cutter = ClipCutter(lambda some: np.full(len(some) // FRAME, chance), DetectionSettings())
    assert len(list(cutter.clips([trumpet]))) == clips
