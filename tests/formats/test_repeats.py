"""Captions that show their words more than once."""

from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.captions.script import read_script
from jikkyo.formats.transcripts import read_transcript

CALLS = [
    ("ピッチャー", "投げました", "ストライク"),
    ("投げました", "外れて", "ボール"),
    ("ボール",),
    ("the pitch ", "is low ", "for ", "a ball"),
    ("swing ", "and ", "a miss"),
]
OPENING = [("一回の", "表です"), ("バッターは", "山田"), ("今日は", "三打数", "二安打")]
STEP = 0.6  # seconds a word


def stamp(time, point="."):
    return f"00:{int(time // 60):02d}:{time % 60:06.3f}".replace(".", point)


def youtube(said):
    above = " "
    for start, end, words in said:
        timed = "".join(f"<{stamp(start + 1)}><c>{word}</c>" for word in words[1:])
        yield start, end - 0.01, f"{above}\n{words[0]}{timed}"
        above = "".join(words)
        yield end - 0.01, end, f"{above}\n "


def roll_up(said, height=3):
    lines = ["".join(words) for _, _, words in said]
    for n, (start, end, _) in enumerate(said):
        yield start, end, "\n".join(lines[max(n + 1 - height, 0) : n + 1])


def growing(said, keeps_a_line=False):
    above = ""
    for start, _, words in said:
        for n, so_far in enumerate(accumulate(words)):
            yield start + n * STEP, start + (n + 1) * STEP, above + so_far
        above = "".join(words) + "\n" if keeps_a_line else ""


def karaoke(said):
    for start, _, words in said:
        for n, word in enumerate(words):
            text = f"{''.join(words[:n])}<u>{word}</u>{''.join(words[n + 1 :])}"
            yield start + n * STEP, start + (n + 1) * STEP, text


def plain(said):
    return ((start, end, "".join(words)) for start, end, words in said)


def as_srt(cues):
    return "".join(f"{stamp(a, ',')} --> {stamp(b, ',')}\n{text}\n\n" for a, b, text in cues)


def as_vtt(cues):
    return "WEBVTT\n\n" + "".join(f"{stamp(a)} --> {stamp(b)}\n{text}\n\n" for a, b, text in cues)


def as_sbv(cues):
    return "".join(f"{stamp(a)},{stamp(b)}\n{text}\n\n" for a, b, text in cues)


def as_ass(cues):
    events = (
        f"Dialogue: 0,{stamp(a)},{stamp(b)},Default,,0,0,0,,{text}".replace("\n", "\\N")
        for a, b, text in cues
    )
    text = "[Script Info]\nTitle: a, b\n\n[Events]\n" + "\n".join(events)
    return text.replace("<u>", "{\\u1}").replace("</u>", "{\\u0}")


def timed(calls, seconds=5):
    return [(n * seconds, (n + 1) * seconds, words) for n, words in enumerate(calls)]


def read(path, text):
    path.write_text(text, encoding="utf-8")
    return [(row.start, row.text) for row in read_transcript(path).rows]


STYLES = {
    "youtube": lambda said: as_vtt(youtube(said)),
    "roll-up": lambda said: as_srt(roll_up(said)),
    "two lines": lambda said: as_sbv(roll_up(said, 2)),
    "growing": lambda said: as_srt(growing(said)),
    "growing and rolling": lambda said: as_ass(growing(said, keeps_a_line=True)),
    "karaoke": lambda said: as_srt(karaoke(said)),
    "karaoke in ASS": lambda said: as_ass(karaoke(said)),
    "plain": lambda said: as_srt(plain(said)),
}


@pytest.mark.parametrize("style", STYLES)
@given(calls=st.lists(st.sampled_from(CALLS), max_size=6))
def test_each_call_is_read_as_often_as_it_was_said(tmp_path_factory, style, calls):
    said = timed(OPENING + calls)
    found = read(tmp_path_factory.getbasetemp() / "captions", STYLES[style](said))
    assert found == [(start, text) for start, _, text in plain(said)]


def test_a_karaoke_line_that_starts_again_at_once_was_said_twice(tmp_path):
    said = timed([CALLS[1]] * 2, seconds=3 * STEP)
    assert len(read(tmp_path / "a.srt", as_srt(karaoke(said)))) == 2


def test_rolling_captions_that_lost_their_line_ends(tmp_path, caplog):
    said = timed(OPENING + CALLS)
    cues = [(a, b, " ".join(text.split())) for a, b, text in roll_up(said, 2)]
    log = "".join(f"[{stamp(a)} --> {stamp(b)}] {text}\n" for a, b, text in cues)
    for text in (as_srt(cues), log):
        assert read(tmp_path / "a", text) == [(start, text) for start, _, text in plain(said)]
    table = "start\tend\ttext\n" + "".join(f"{a}\t{b}\t{text}\n" for a, b, text in cues)
    assert len(read(tmp_path / "a.tsv", table)) == len(cues)
    assert "a.tsv: its rows repeat one another" in caplog.text


def test_an_echo_in_ordinary_captions_is_kept(tmp_path, caplog):
    texts = ["投げました、ストライク", "ストライクツー", "ボール", "ボール", "ボールツー", "打った"]
    cues = [(2 * n, 2 * n + 2, text) for n, text in enumerate(texts)]
    assert [text for _, text in read(tmp_path / "a.srt", as_srt(cues))] == texts
    assert not caplog.text


def test_a_script_of_rolling_captions_is_timed_as_said_once(tmp_path):
    said = timed(OPENING + CALLS)
    (tmp_path / "a.vtt").write_text(STYLES["youtube"](said), encoding="utf-8")
    assert [cue.text for cue in read_script(tmp_path / "a.vtt")] == [t for *_, t in plain(said)]
