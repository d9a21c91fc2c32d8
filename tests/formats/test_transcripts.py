import json
from dataclasses import replace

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
    "spectral labels": "1.0\t2.5\t投げました\n\\\t210.5\t3400.2\n61.0\t62.0\tストライク\n",
    "tagged whisper tsv": "start\tend\ttext\tevent\n1000\t2500\t投げました\t\n"
    "61000\t62000\tストライク\tstrike\n",
    "stated unit": 'Start (ms),duration_ms,text\n"1,000",1500,投げました\n61000,1000,ストライク\n',
    "sbv": "0:00:01.000,0:00:02.500\n投げました\n\n0:01:01.000,0:01:02.000\nストライク\n",
    "console": "Detected language: ja\nloading\nloaded\n[00:01.000 --> 00:02.500] 投げました\n"
    "[01:01.000 --> 01:02.000] ストライク\ntotal time = 3 ms\n",
    "faster-whisper": "[1.00s -> 2.50s] 投げました\n[61.00s -> 62.00s] ストライク\n",
    "typed": "0:01 - 0:02.5 投げました\n1:01 - 1:02 ストライク\n",
    "arrows": "0:01.0 --> 0:02.5 投げました\n1:01.0 --> 1:02.0 ストライク\n",
    "words": json.dumps(
        {"text": "", "words": [{"word": t, "start": a, "end": b} for a, b, t in EXPECTED]}
    ),
    "milliseconds": json.dumps(
        {"utterances": [{"text": t, "start": 1000 * a, "end": 1000 * b} for a, b, t in EXPECTED]}
    ),
    "json3": json.dumps(
        {
            "events": [
                {"tStartMs": 1000 * a, "dDurationMs": 1000 * (b - a), "segs": [{"utf8": text}]}
                for a, b, text in [*EXPECTED, (3, 4, "\n")]
            ]
        }
    ),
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
        ("a.txt", "1\t5.0\t7.0\t投げました\n2\t9.0\t12.5\tボール\n", "Add a header"),
        ("a.txt", "over\tball\tnote\n1\t2\ta\n1\t3\tb\n1\t4\tc\n", "no header row"),
        ("a.ttml", '<tt><p begin="1s">投げました</p></tt>', "XML"),
        ("a.tsv", "start\tend\n1\t2\n", "no column 'text'"),
    ],
    ids=range(9),
)
def test_a_broken_file_is_not_taken_for_plain_text(tmp_path, name, text, message):
    (tmp_path / name).write_bytes(text.encode())
    with pytest.raises(InputError, match=message):
        read_transcript(tmp_path / name)


def read_starts(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return [(row.start, row.text) for row in read_transcript(path).rows]


@pytest.mark.parametrize(
    "text",
    [
        "[00:01.00]投げました\n[01:01.00]ストライク\n",
        "0:01\n投げました\n1:01\nストライク\n",
        "time,text\n0:01,投げました\n1:01,ストライク\n",
        "start,text\n1000,投げました\n61000,ストライク\n",
    ],
)
def test_starts_alone_are_times_too(tmp_path, text):
    assert read_starts(tmp_path / "a", text) == [(start, text) for start, _, text in EXPECTED]


@pytest.mark.parametrize(
    "text",
    [
        "1,2.5,投げました\n61,62,ストライク\n",
        "game 1 A 1.0 2.5 投げました\ngame 1 A 61.0 62.0 ストライク\n",
        "when\ttext\n0:01\t投げました\n1:01\tストライク\n",
        '[{"offset_ticks": 1, "text": "投げました"}]',
    ],
)
def test_times_that_are_not_understood_are_not_passed_over_in_silence(tmp_path, caplog, text):
    (tmp_path / "a").write_bytes(text.encode())
    assert not read_transcript(tmp_path / "a").timed
    assert "read without times" in caplog.text


def test_long_rows_are_seconds_if_the_heading_says_so(tmp_path, caplog):
    text = "start (s)\tend (s)\ttext\n0\t600\t一回\n600\t1300\t二回\n"
    assert read_starts(tmp_path / "a.tsv", text)[1] == (600, "二回") and not caplog.text


@pytest.mark.parametrize(
    "write",
    [
        lambda rows: json.dumps([{"start": a, "end": b, "text": text} for a, b, text in rows]),
        lambda rows: "".join(f"0:{a:02} --> 0:{b:02}\n{text}\n\n" for a, b, text in rows),
        lambda rows: "".join(f"[{a} --> {b}] {text}\n" for a, b, text in rows),
        lambda rows: "".join(f"{a}\t{b}\t{text}\n" for a, b, text in rows),
    ],
    ids=["json", "srt", "log", "labels"],
)
def test_one_bad_segment_costs_no_other(tmp_path, caplog, write):
    rows = [(1, 2, "a"), (5, 4, "b"), (10, "1:2:3:4", "c"), (20, 22, "d"), (30, 33, "e")]
    assert read_starts(tmp_path / "a", write(rows)) == [(1, "a"), (5, "b"), (20, "d"), (30, "e")]
    assert len(caplog.records) == 2 and caplog.text.count("It is left out") == 1


def test_a_character_that_whisper_cpp_split_costs_nothing(tmp_path, caplog):
    tokens = [{"text": "HEAD"}, {"text": "TAIL"}]
    content = json.dumps([each | {"tokens": tokens * 9} for each in SEGMENTS], ensure_ascii=False)
    halves = content.encode().replace(b"HEAD", b"\xe6\x8a").replace(b"TAIL", b"\x95")
    assert read_starts(tmp_path / "a", halves) == [(start, text) for start, _, text in EXPECTED]
    assert not caplog.text
    in_text = halves.replace("ク".encode(), "ク".encode()[:2])
    assert read_starts(tmp_path / "a", in_text)[1] == (61, "ストライ") and "damaged" in caplog.text


@pytest.mark.parametrize("form", ["srt", "vtt", "sbv"])
def test_a_caption_may_be_only_a_time(tmp_path, form):
    text = FORMS[form].replace("{\\an8}", "").replace("ストライク", "1:23.45")
    assert read_starts(tmp_path / "a", text)[1] == (61, "1:23.45")


def test_webvtt_keeps_what_its_cues_refer_to():
    head = "WEBVTT\nKind: captions\n\nSTYLE\n::cue(#call) { color: red }\n\nREGION\nid:top\n\n"
    cue = "call\n00:00:0{}.000 --> 00:00:09.000 region:top\n<c.loud>ball</c>\n\n"
    (read,) = parse_subtitles(head + cue.format(1))
    assert format_vtt([replace(read, start=2)]) == head + cue.format(2)
    assert format_srt([read]) == "1\n00:00:01,000 --> 00:00:09,000\nball\n\n"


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
