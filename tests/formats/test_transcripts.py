import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.saving import SAVED_AS, damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.formats.subtitles import Cue, format_srt, format_vtt, parse_subtitles
from jikkyo.formats.transcripts import read_transcript

EXPECTED = [(1.0, 2.5, "投げました"), (61.0, 62.0, "ストライク")]
SEGMENTS = [{"start": start, "end": end, "text": f" {text}"} for start, end, text in EXPECTED]
FORMS = {
    "tsv": "start\tend\ttext\n1\t2.5\t投げました\n1:01\t62\tストライク\n",
    "srt": "1\n00:00:01,000 --> 00:00:02,500\n<i>投げました</i>\n\n"
    "2\n00:01:01,000 --> 00:01:02,000 X1:1\n{\\an8}ストライク\n",
    "loose srt": "00:01:01.0-->00:01:02\nストライク\n7\n0:00:01,000 --> 0:00:02,5\n投げました",
    "vtt": "WEBVTT - game\nKind: captions\n\nNOTE a\nb\n\nfirst\n00:01.000 --> 00:02.500 line:0\n"
    "<v A><ruby>投<rt>な</rt></ruby>げました\n\n01:01.000 --> 01:02.000\nストライク\n",
    "ctm": ";; game\ng 1 1.0 0.5 投げ 0.9\ng 1 1.5 0.5 まし\ng 1 2.0 0.5 た\ng 1 61 1 ストライク\n",
    "whisper": json.dumps({"text": "", "segments": SEGMENTS}, indent=1),
    "whisper tsv": "start\tend\ttext\n1000\t2500\t投げました\n61000\t62000\tストライク\n",
    "whisper log": "[00:01.000 --> 00:02.500]  投げました\n[01:01.000 --> 01:02.000]  ストライク\n",
    "soccernet": json.dumps({"segments": dict(enumerate(EXPECTED))}),
    "timeline": "".join(json.dumps(segment) + "\n" for segment in SEGMENTS),
    "labels": "1.000000\t2.500000\t投げました\n61.000000\t62.000000\tストライク\n",
}
NASTY = ["<script>", "<i>", "-->", "&amp;", "{\\an8}", "\n", "\n\n", " ", "2", "球", "NOTE"]
NASTY += ["00:00:01,000 --> 00:00:02,000", "1:02.5"]


@pytest.mark.parametrize("saved", ["utf-8", "cp932", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_told_by_its_content(tmp_path, form, saved):
    (tmp_path / "a").write_bytes(SAVED_AS[saved](FORMS[form]))
    transcript = read_transcript(tmp_path / "a")
    assert transcript.timed
    assert [(row.start, row.end, row.text) for row in transcript.rows] == EXPECTED


def test_plain_text_is_an_utterance_a_line(tmp_path):
    lines = ["Ball one, low", '[applause] "Strike", he says', "commentary", "3"]
    (tmp_path / "a.txt").write_text("\n\n".join(lines))
    transcript = read_transcript(tmp_path / "a.txt")
    assert ([row.text for row in transcript.rows], transcript.timed) == (lines, False)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.srt", FORMS["srt"].replace("00:01:02,000", "soon"), "a.srt:6"),
        ("a.srt", FORMS["srt"].replace("00:01:02", "00:00:02"), "a.srt:6: this cue ends before"),
        ("a.srt", "投げました\n", "a.srt:1: text before the first cue"),
        ("a.ctm", FORMS["ctm"] + "h 1 0 1 ボール\n", "a.ctm:6: 'h' is a second recording"),
        ("a.json", '{"words": []}', "segments"),
        ("a.tsv", "start\tend\n1\t2\n", "no column 'text'"),
    ],
    ids=range(6),
)
def test_a_broken_file_is_not_taken_for_plain_text(tmp_path, name, text, message):
    (tmp_path / name).write_bytes(text.encode())
    with pytest.raises(InputError, match=message):
        read_transcript(tmp_path / name)


def test_subtitles_are_written_to_the_letter():
    cues = [Cue(3599.9996, 3601.25, "a <b> & c")]
    assert format_vtt(cues) == "WEBVTT\n\n01:00:00.000 --> 01:00:01.250\na &lt;b&gt; &amp; c\n\n"
    assert format_srt(cues) == "1\n01:00:00,000 --> 01:00:01,250\na <\u2060b> & c\n\n"


@given(
    st.lists(st.lists(st.sampled_from(NASTY), max_size=4).map("".join), max_size=3),
    st.sampled_from([format_srt, format_vtt]),
)
def test_text_stays_text_in_subtitles(texts, write):
    written = write(Cue(n, n + 0.5, text) for n, text in enumerate(texts))
    assert written.count("-->") == len(texts)
    assert "<script" not in written
    cues = parse_subtitles(written)
    assert [(cue.start, cue.text.split()) for cue in cues] == [*enumerate(map(str.split, texts))]


@given(st.sampled_from(list(FORMS.values())).flatmap(lambda text: damaged(text.encode())))
def test_damage_gives_sound_rows_or_an_error(tmp_path_factory, content):
    found = read_or_refuse(read_transcript, tmp_path_factory.getbasetemp() / "transcript", content)
    assert not found or all(0 <= row.start <= row.end for row in found.rows)
