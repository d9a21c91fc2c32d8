"""Praat's and ELAN's files, as transcripts and as games."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.recordings import write_files, write_noise
from support.saving import SAVED_AS, damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.formats.games import read_game, read_games
from jikkyo.formats.tagged import Row
from jikkyo.formats.textgrid import parse_textgrid, write_textgrid
from jikkyo.formats.tiers import Interval
from jikkyo.formats.transcripts import read_transcript

EXPECTED = [
    (1.0, 2.5, '投げました "1"', ("strike",), "normal"),
    (61.0, 62.0, "打った", ("ball", "on_base"), "excited"),
]
SHORT = '''File type = "ooTextFile"
Object class = "TextGrid"

0 70 <exists> 3
"TextTier" "Events" 0 70 3 ! a comment with "quotes" and 1 number
2.7 "strike"  30 "ball"  61.5 "on_base"
"IntervalTier" "山田アナ" 0 70 4
0 1 ""  1 2.5 "投げました ""1"""  2.5 61 " "  6.1e1 62 "打った"
"IntervalTier" "感情" 0 70 1
2.4 65 "興奮"
'''
SLOTS = enumerate([1000, 2500, 61000, 62000, 30000, 30500], 1)
EAF = f"""<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT FORMAT="3.0"><HEADER TIME_UNITS="milliseconds"/><TIME_ORDER>
{"".join(f'<TIME_SLOT TIME_SLOT_ID="ts{n}" TIME_VALUE="{time}"/>' for n, time in SLOTS)}
<TIME_SLOT TIME_SLOT_ID="ts7"/></TIME_ORDER>
<TIER TIER_ID="events@A" PARENT_REF="default">
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a3" ANNOTATION_REF="a1">
<ANNOTATION_VALUE>strike</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a4" ANNOTATION_REF="a2">
<ANNOTATION_VALUE>on_base</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="default">
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts2">
<ANNOTATION_VALUE>投げました &quot;1"</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="ts3" TIME_SLOT_REF2="ts4">
<ANNOTATION_VALUE>打った</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="silent events">
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a5" TIME_SLOT_REF1="ts5" TIME_SLOT_REF2="ts6">
<ANNOTATION_VALUE>ball</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="emotion" PARENT_REF="default">
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a6" TIME_SLOT_REF1="ts3" TIME_SLOT_REF2="ts7">
<ANNOTATION_VALUE>excited</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a7" TIME_SLOT_REF1="ts7" TIME_SLOT_REF2="ts4">
<ANNOTATION_VALUE/></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
</ANNOTATION_DOCUMENT>
"""
LABELS = [
    ("実況", 1, 2.5, '投げました "1"'),
    ("実況", 61, 62, "打った"),
    ("イベント", 1, 2.5, "strike"),
    ("イベント", 61, 62, "ball on_base"),
    ("感情", 61, 62, "excited"),
]
CLOCK, SECONDS, MS = (
    lambda time: f"00:{int(time // 60):02d}:{time % 60:06.3f}",
    str,
    lambda time: f"{1000 * time:.0f}",
)


def exported(*notations, duration=True, delimiter="\t"):
    rows = (
        [tier, "A", *(write(t) for t in (a, b, b - a)[: 2 + duration] for write in notations), text]
        for tier, a, b, text in LABELS
    )
    return "".join(delimiter.join(row) + "\n" for row in rows)


FORMS = {
    "a.TextGrid": SHORT,
    "a.eaf": EAF,
    "a.txt": exported(CLOCK),
    "every notation.txt": '"#file:///a.eaf -- Monday"\n\n' + exported(CLOCK, SECONDS, MS),
    "milliseconds.txt": exported(MS, duration=False),
    "exponents.txt": exported(lambda time: f"{time:.3E}"),
    "a.csv": exported(SECONDS, delimiter=","),
    "a tier a column.txt": "Begin Time - msec\tEnd Time - msec\tdefault\tevent\temotion\n"
    '1000\t2500\t投げました "1"\tstrike\t\n61000\t62000\t打った\tball on_base\texcited\n',
    "praat table.txt": "tmin\ttier\ttext\ttmax\n"
    + "".join(f"{a}\t{tier}\t{text}\t{b}\n" for tier, a, b, text in LABELS),
}


def values(rows):
    return [(row.start, row.end, row.text, row.events, row.emotion) for row in rows]


@pytest.mark.parametrize("saved", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", FORMS)
def test_tiers_give_the_same_rows_in_every_form(tmp_path, name, saved):
    for path in (tmp_path / name, tmp_path / "no suffix"):
        path.write_bytes(SAVED_AS[saved](FORMS[name]))
        assert values(read_transcript(path).rows) == values(read_game(path).rows) == EXPECTED


def test_a_games_folder_takes_them_and_prefers_a_table(tmp_path, caplog):
    table = "start\tend\ttext\n1\t2\tボール\n"
    files = {"a.TextGrid": SHORT, "b.eaf": EAF, "c.tsv": table, "c.TextGrid": SHORT}
    write_noise(write_files(tmp_path / "train", files) / "a.wav")
    a, b, c = read_games(tmp_path, ["train"])["train"]
    assert values(a.rows) == values(b.rows) == EXPECTED and a.audio.name == "a.wav"
    assert c.rows[0].text == "ボール" and "c.TextGrid is not used" in caplog.text


def test_a_guess_about_tiers_is_reported(tmp_path, caplog):
    two = exported(SECONDS) + "解説\tB\t5.0\t6.0\t1.0\tいい球です\nouts\tB\t61.0\t62.0\t1.0\t2\n"
    rows = read_transcript(write_files(tmp_path, {"a.txt": two}) / "a.txt").rows
    assert [row.state for row in rows] == [{}, {"outs": "2"}]
    assert "these tiers are not used: 解説." in caplog.text
    (tmp_path / "a.txt").write_text(two.replace("実況", "山田"), encoding="utf-8")
    assert len(read_transcript(tmp_path / "a.txt").rows) == 3
    assert "all read as speech: 山田, 解説." in caplog.text


def test_a_broken_export_is_not_taken_for_another_layout(tmp_path, caplog):
    rows = exported(CLOCK).splitlines()
    first_is_bad = "\n".join([rows[0].replace("00:00:01.000", "n/a"), *rows[1:]])
    (tmp_path / "a").write_text(first_is_bad, encoding="utf-8")
    assert [row.start for row in read_transcript(tmp_path / "a").rows] == [61]
    assert "a:1: start: 'n/a'" in caplog.text
    (tmp_path / "a").write_text("\n".join(row.rpartition("\t")[0] for row in rows), "utf-8")
    assert not read_transcript(tmp_path / "a").rows


def test_an_aligners_words_become_utterances(tmp_path):
    grid = '''"ooTextFile" "TextGrid" 0 9 <exists> 2 "IntervalTier" "A - words" 0 9 3
    1 1.4 "ball" 1.4 2 "one" 5 6 "strike" "IntervalTier" "A - phones" 0 9 1 1 1.1 "B"'''
    rows = read_transcript(write_files(tmp_path, {"a": grid}) / "a").rows
    assert [(row.start, row.end, row.text) for row in rows] == [
        (1, 2, "ball one"),
        (5, 6, "strike"),
    ]


TEXTS = st.lists(st.sampled_from(['"', "球", " 1 ", "!", "[2]", "a", "="]), min_size=1, max_size=4)


@given(st.lists(st.tuples(st.floats(-0.5, 3), st.floats(0, 3), TEXTS, st.booleans()), max_size=5))
def test_a_written_textgrid_tiles_the_recording_and_reads_back(tmp_path_factory, drawn):
    rows, end = [], 0.5
    for gap, length, pieces, is_play in drawn:
        start = max(end + gap, 0)
        tags = (("out", "runner_out"), "excited") if is_play else ((), "normal")
        rows.append(Row(start, end := start + length, "".join(pieces).strip(), *tags))
    path = tmp_path_factory.getbasetemp() / "written.TextGrid"
    write_textgrid(path, rows, [Interval(row.start, row.end, "w") for row in rows], 4.0)
    tiers = parse_textgrid(path.read_text("utf-8"), path)
    assert list(tiers) == ["text", "words", "events", "emotion"]
    for tier in tiers.values():
        assert [each.start for each in tier] == [0, *(each.end for each in tier[:-1])]
        assert all(each.start < each.end for each in tier) and tier[-1].end >= 4
    assert [row[2:] for row in values(read_transcript(path).rows)] == [r[2:] for r in values(rows)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.TextGrid", SHORT[:-20], "cut short"),
        ("a.TextGrid", SHORT.replace("0 70 4", "0 70 3"), "TextGrid:8: expected text in quotes"),
        ("a.TextGrid", SHORT.replace("<exists> 3", "<exists> 2"), "more follows"),
        ("a.TextGrid", "ooBinaryFile\x08TextGrid", "binary"),
        ("a.TextGrid", "投げました", "does not begin as"),
        ("a.eaf", EAF[:-40], "not valid XML"),
        ("a.eaf", EAF.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "DOCTYPE"),
        ("a.eaf", EAF.replace('ANNOTATION_REF="a1"', 'ANNOTATION_REF="a3"'), "eaf:6: this ann"),
    ],
    ids=range(8),
)
def test_a_broken_file_is_named_with_its_cause(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read_transcript(write_files(tmp_path, {name: text}) / name)


@given(st.sampled_from(list(FORMS.values())).flatmap(lambda text: damaged(text.encode())))
def test_damage_gives_sound_rows_or_an_error(tmp_path_factory, content):
    found = read_or_refuse(read_transcript, tmp_path_factory.getbasetemp() / "tiers", content)
    assert not found or all(0 <= row.start <= row.end for row in found.rows)
