import csv
import datetime as dt

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.saving import SAVED_AS, damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.formats.games import read_game
from jikkyo.formats.tables import read_table, write_table
from jikkyo.formats.times import parse_datetime, parse_seconds

CLEAN = """start\tend\ttext\tevent\temotion
12.4\t15.1\t投げました、ストライク\tstrike\tnormal
61.5\t65\t入りました！\ton_base\texcited
"""
EXPECTED = [
    (12.4, 15.1, "投げました、ストライク", ("strike",), "normal"),
    (61.5, 65.0, "入りました！", ("on_base",), "excited"),
]
HEADER, FIRST, SECOND = CLEAN.splitlines(keepends=True)
LAID_OUT = {
    "csv": CLEAN.replace("\t", ","),
    "quoted": "".join('"' + row.replace("\t", '","') + '"\n' for row in CLEAN.splitlines()),
    "decimal commas": CLEAN.replace("\t", ";").replace(".", ","),
    "separator line": "sep=;\n" + CLEAN.replace("\t", ";"),
    "title": "第1戦 実況\n\n" + CLEAN,
    "empty rows": HEADER + "\t\t\t\t\n" + FIRST + "\n" + SECOND,
    "out of order": HEADER + SECOND + FIRST,
    "repeated header": HEADER + FIRST + HEADER + SECOND,
    "reversed": "".join("\t".join(row.split("\t")[::-1]) + "\n" for row in CLEAN.splitlines()),
    "capitals": " Start (s)\tEND\tText \tEvent\tEmotion\n" + FIRST + SECOND,
    "japanese": "開始\t終了\t発話\tイベント\t感情\n" + FIRST + SECOND.replace("excited", "興奮"),
    "clock": CLEAN.replace("61.5", "1:01.5").replace("65", "00:01:05.000"),
    "full-width digits": CLEAN.replace("12.4", "１２．４"),
    "padding": CLEAN.replace("\t", "\u3000\t\u00a0"),
}


def rows(path):
    return [(r.start, r.end, r.text, r.events, r.emotion) for r in read_game(path).rows]


@pytest.mark.parametrize("form", SAVED_AS)
def test_any_encoding_gives_the_same_rows(tmp_path, form):
    (tmp_path / "g.tsv").write_bytes(SAVED_AS[form](CLEAN))
    assert rows(tmp_path / "g.tsv") == EXPECTED


@pytest.mark.parametrize("form", LAID_OUT)
def test_any_layout_gives_the_same_rows(tmp_path, form):
    (tmp_path / "g.csv").write_bytes(LAID_OUT[form].encode())
    assert rows(tmp_path / "g.csv") == EXPECTED


def test_a_workbook_with_a_title_and_cells_formatted_as_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["第1戦"], [], HEADER.split(), [12.4, 15.1, *FIRST.split()[2:]]):
        sheet.append(row)
    sheet.append([dt.time(0, 1, 1, 500000), dt.timedelta(seconds=65), *SECOND.split()[2:]])
    book.save(tmp_path / "g.xlsx")
    assert rows(tmp_path / "g.xlsx") == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("61.5", "soon"), "g.tsv:3: start: 'soon' is not seconds"),
        (CLEAN.replace("61.5", "nan"), "g.tsv:3: start"),
        (CLEAN.replace("65", "60"), "g.tsv:3: the end, 60, is not after"),
        (CLEAN.replace("excited", "exited"), "g.tsv:3: .*Did you mean 'excited'"),
        (CLEAN.replace("text", "txet"), "g.tsv:1: no column 'text'"),
        (CLEAN.replace("emotion", "event"), "g.tsv:1: two columns"),
        (CLEAN.replace("\t", ",").replace("、", ","), "g.tsv:2: 6 cells"),
        (FIRST + HEADER + SECOND, "g.tsv:1: a row of data stands above"),
        (FIRST + SECOND, "no header row"),
        (HEADER, "no rows"),
        ("", "empty"),
    ],
    ids=range(11),
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, text, message):
    (tmp_path / "g.tsv").write_bytes(text.encode())
    with pytest.raises(InputError, match=message):
        rows(tmp_path / "g.tsv")


def test_a_misspelt_optional_column_is_not_lost_in_silence(tmp_path, caplog):
    (tmp_path / "g.tsv").write_bytes(CLEAN.replace("emotion", "emotoin").encode())
    assert len(rows(tmp_path / "g.tsv")) == 2
    assert "'emotoin' is not used. Did you mean 'emotion'?" in caplog.text


def test_a_stray_quote_swallows_no_rows(tmp_path):
    (tmp_path / "g.tsv").write_bytes(CLEAN.replace("投", '"投').replace("！", '"').encode())
    assert [row[2] for row in rows(tmp_path / "g.tsv")] == [
        '"投げました、ストライク',
        '入りました"',
    ]


def test_a_formula_stays_text_in_a_spreadsheet(tmp_path):
    write_table(tmp_path / "a.csv", ["text", "n"], [["=SUM(A1)", -1]])
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1] == ["'=SUM(A1)", "-1"]


@pytest.mark.parametrize("text", ["83.5", "83,5", "1:23.5", "0:01:23,500", "1分23.5秒", "8.35e1"])
def test_ways_to_write_a_time(text):
    assert parse_seconds(text) == 83.5


@pytest.mark.parametrize(
    "text", ["2016-04-03 01:30", "2016/4/3 1:30:00", "2016年4月2日 25時30分", "2016-04-03T01:30"]
)
def test_ways_to_write_a_moment(text):
    assert parse_datetime(text) == dt.datetime(2016, 4, 3, 1, 30)


def test_a_date_that_could_be_either_of_two_is_refused():
    with pytest.raises(ValueError, match="year first"):
        parse_datetime("01/02/2016")


@given(
    st.lists(st.text("a球\"',;\t\n=- ").map(lambda text: f"x{text}x"), min_size=1, max_size=4),
    st.sampled_from(["a.csv", "a.tsv"]),
)
def test_written_cells_are_read_back(tmp_path_factory, cells, name):
    path = tmp_path_factory.getbasetemp() / name
    cells = [cell.replace("\t", " ") if "\n" in cell else cell for cell in cells]
    write_table(path, ["n", "text"], enumerate(cells))
    assert [row["text"] for row in read_table(path, ["n", "text"]).rows] == cells


@given(damaged(CLEAN.encode()))
def test_damage_gives_sound_rows_or_an_error(tmp_path_factory, content):
    found = read_or_refuse(rows, tmp_path_factory.getbasetemp() / "g.tsv", content) or []
    assert all(0 <= start < end for start, end, *_ in found)
