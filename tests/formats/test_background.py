from datetime import datetime

import pytest
from hypothesis import given
from support.recordings import write_files
from support.saving import damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.formats.background import (
    Passage,
    games_manuscripts,
    read_background,
    read_manuscripts,
    split_sentences,
    write_manuscripts,
)
from jikkyo.formats.roster import Player, batting_order, name_terms, read_roster, write_roster

RULE = "-" * 40
BOOK = f"""{RULE}
【テキスト中に現れる記号について】
《》：ルビ
{RULE}
　白い｜球《たま》が飛ぶ。［＃「飛ぶ」に傍点］走れ！
底本：「例」
入力：なし
"""
MANUSCRIPTS = "time\ttext\n2016-04-03 12:30\t先発は山田。四番は鈴木。\n2016-04-02\t雨です。\n"
ROSTER = "name\treading\tteam\n山田 太郎\tやまだ たろう\t東\nロペス\t\t西\n"


def test_sentences():
    assert split_sentences("「打った。」と言う。入った！？\n…") == [
        "「打った。」と言う。",
        "入った！？",
    ]
    assert split_sentences("In der 3. Minute trifft T. Müller. Tor!") == [
        "In der 3. Minute trifft T. Müller.",
        "Tor!",
    ]


def test_a_folder_gives_labelled_sentences_without_markup(tmp_path):
    table = "id,article,category\n1,勝った。負けた。,sports\n"
    write_files(tmp_path, {"books/a.txt": BOOK, "news.csv": table, "SOURCE.txt": "credits"})
    assert [(p.text, p.label) for p in read_background([tmp_path])] == [
        ("白い球が飛ぶ。", "books"),
        ("走れ！", "books"),
        ("勝った。", "sports"),
        ("負けた。", "sports"),
    ]


def test_a_folder_without_text_is_refused(tmp_path):
    with pytest.raises(InputError, match="no text here"):
        list(read_background([tmp_path]))


def test_manuscripts_come_in_order_and_a_bare_date_is_the_end_of_its_day(tmp_path):
    files = {"manuscripts.tsv": MANUSCRIPTS, "test/g.manuscripts.tsv": MANUSCRIPTS}
    write_files(tmp_path, files | {"manuscripts/2016-04-03_0900.txt": "晴れです。"})
    assert [(p.time, p.text) for p in games_manuscripts(tmp_path)] == [
        (datetime(2016, 4, 2, 23, 59, 59), "雨です。"),
        (datetime(2016, 4, 3, 9), "晴れです。"),
        (datetime(2016, 4, 3, 12, 30), "先発は山田。"),
        (datetime(2016, 4, 3, 12, 30), "四番は鈴木。"),
    ]


@pytest.mark.parametrize("header", ["date,time,text", "日付,時刻,原稿"])
def test_the_day_and_the_hour_may_have_a_column_each(tmp_path, header):
    write_files(tmp_path, {"a.csv": f"{header}\n2016/4/3,9:05,晴れ\n"})
    assert read_manuscripts(tmp_path) == [Passage("晴れ", None, datetime(2016, 4, 3, 9, 5))]


def test_written_manuscripts_are_read_back(tmp_path):
    passages = [Passage("晴れです。", "sports", datetime(2016, 4, 3))]
    write_manuscripts(tmp_path / "a.tsv", passages)
    assert read_manuscripts(tmp_path / "a.tsv") == passages


def test_a_manuscript_without_a_time_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"today\.txt: a manuscript needs a time"):
        read_manuscripts(write_files(tmp_path, {"today.txt": "晴れです。"}))


@pytest.mark.parametrize(
    "text",
    [
        "山田\u3000太郎,やまだ たろう\nロペス\n",
        "背番号;選手名;ふりがな\n1;山田 太郎;やまだ たろう\n2;ﾛﾍﾟｽ;\n",
        "山田 太郎（やまだ たろう）\nロペス\n",
    ],
)
def test_rosters(tmp_path, text):
    players = read_roster(write_files(tmp_path, {"a": text}) / "a")
    assert players == [Player("山田 太郎", "やまだ たろう"), Player("ロペス")]
    expected = {"山田 太郎": "やまだ たろう", "山田": "やまだ", "太郎": "たろう", "ロペス": None}
    assert name_terms(players) == expected


LINEUP = "name,team,side,order\nAda Cole,Owls,Away,1\nBo Dunn,Owls,,2.0\nCy Egan,Elks,home,1\n"


def test_a_lineup_is_read_and_written(tmp_path):
    players = read_roster(write_files(tmp_path, {"a": LINEUP + "Di Fox,Elks,home,\n"}) / "a")
    assert {n: p.name for n, p in batting_order(players, "away").items()} == {
        1: "Ada Cole",
        2: "Bo Dunn",
    }
    assert players[-1] == Player("Di Fox", None, "Elks", "home", None)
    write_roster(tmp_path / "b", players)
    assert read_roster(tmp_path / "b") == players


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Di Fox,Elks,left,", "side of 'Di Fox' is 'left'"),
        ("Di Fox,Elks,home,first", "order of 'Di Fox' is 'first'"),
        ("Di Fox,,,3", "an order but no side"),
        ("Ada Cole,,home,", "'Ada Cole' is home here and away on line 2"),
        ("Di Fox,Owls,home,", "Owls is home here and away on line 2"),
        ("Di Fox,Bees,home,", "the home team is Bees here and Elks on line 4"),
        ("Di Fox,Owls,,2", "place 2 of away is 'Di Fox' here and 'Bo Dunn' on line 3"),
        ("Cy Egan,Elks,home,2", "'Cy Egan' has place 2 here and 1 on line 4"),
    ],
)
def test_a_roster_that_contradicts_itself_is_refused(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"a:5: .*{cause}"):
        read_roster(write_files(tmp_path, {"a": LINEUP + row}) / "a")


def test_a_roster_with_its_reading_in_kanji_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a:2: .* Write it in kana"):
        read_roster(write_files(tmp_path, {"a": ROSTER.replace("やまだ", "山田")}) / "a")


def test_a_header_with_an_unknown_word_for_name_is_not_taken_for_a_player(tmp_path):
    with pytest.raises(InputError, match="a:1: no column 'name' among: Spieler, Team"):
        read_roster(write_files(tmp_path, {"a": "Spieler,Team\nMüller,Bayern\n"}) / "a")


@given(damaged(MANUSCRIPTS.encode()), damaged(ROSTER.encode()))
def test_damage_gives_whole_records_or_an_error(tmp_path_factory, manuscripts, roster):
    path = tmp_path_factory.getbasetemp() / "damaged.tsv"
    assert all(p.time for p in read_or_refuse(read_manuscripts, path, manuscripts) or ())
    assert all(player.name for player in read_or_refuse(read_roster, path, roster) or ())
