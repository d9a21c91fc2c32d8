from datetime import datetime

import pytest
from support.recordings import write_files

from jikkyo.base.errors import InputError
from jikkyo.formats.games import read_game, read_games, write_game

GAME = "start\tend\ttext\n" + "".join(f"{n}\t{n}.5\tボール\n" for n in range(10))


def names(folder, **options):
    return {s: [g.name for g in games] for s, games in read_games(folder, **options).items()}


def test_games_without_a_split_are_divided_in_natural_order(tmp_path):
    write_files(tmp_path, {f"g{n}.tsv": GAME for n in (1, 2, 3, 10)})
    assert names(tmp_path) == {"train": ["g1"], "dev": ["g2"], "test": ["g3", "g10"]}


def test_start_times_outrank_names(tmp_path):
    files = {"a.yaml": "starts_at: 2016-05-01 18:00", "b.yaml": "starts_at: 2016/4/1"}
    write_files(tmp_path, files | {"a.tsv": GAME, "b.tsv": GAME})
    (test,) = read_games(tmp_path)["test"]
    assert (test.name, test.starts_at) == ("a", datetime(2016, 5, 1, 18))


def test_a_detail_may_be_left_blank(tmp_path):
    write_files(tmp_path, {"a.tsv": GAME, "a.yaml": "teams:\nsynthetic:\nannouncer: b\n"})
    (game,) = read_games(tmp_path)["test"]
    assert (game.teams, game.synthetic, game.announcer) == ((), False, "b")


def test_a_lone_game_is_cut_in_time_and_loses_no_row(tmp_path):
    parts = [games[0] for games in read_games(write_files(tmp_path, {"g.tsv": GAME})).values()]
    assert [len(part.rows) for part in parts] == [4, 1, 5]
    assert parts[2].lead_in == parts[0].rows + parts[1].rows


def test_test_is_not_opened_unless_it_is_asked_for(tmp_path):
    write_files(tmp_path, {"Train/a.tsv": GAME, "dev/b.tsv": GAME, "test/c.tsv": "broken"})
    assert names(tmp_path, splits=("train", "dev")) == {"train": ["a"], "dev": ["b"]}


def test_rosters_notes_and_litter_are_not_games(tmp_path):
    others = ["roster.tsv", "a.roster.csv", "manuscripts.tsv", "README.txt", "._a.tsv", "~$a.xlsx"]
    write_files(tmp_path / "train", dict.fromkeys([*others, "a.MP3"], "x") | {"a.tsv": GAME})
    (game,) = read_games(tmp_path, ("train",))["train"]
    assert (game.roster.name, game.audio.name) == ("a.roster.csv", "a.MP3")


def test_every_bad_row_is_listed_at_once(tmp_path):
    write_files(tmp_path, {"a.tsv": GAME + "x\t1\tはい\n", "b.tsv": GAME + "2\t1\tはい\n"})
    with pytest.raises(InputError, match=r"(?s)2 problems.*a\.tsv:12.*b\.tsv:12"):
        read_games(tmp_path)


MARKED = "start\tend\ttext\tevent\tevent_words\n"


def test_an_event_may_be_marked_at_a_word(tmp_path):
    rows = "0\t1\tワンボールから、低め、ﾎﾞｰﾙ\tstrike ball\t- めボール\n"
    rows += "2\t3\tStrike three\tstrike\tStrike_three\n4\t5\tOne away\t-\t-\n"
    write_files(tmp_path, {"g.tsv": MARKED + rows})
    first, second, third = read_game(tmp_path / "g.tsv").rows
    assert (first.events, first.marks, first.state) == (("strike", "ball"), ("", "めボール"), {})
    assert (second.marks, third.marks) == (("strike_three",), ())
    write_game(tmp_path / "copy.tsv", [first, second])
    assert read_game(tmp_path / "copy.tsv").rows == (first, second)


@pytest.mark.parametrize("cells", ["ball\thigh", "\tlow", "ball\tlow and", "ball out\tout low"])
def test_a_mark_on_no_word_is_refused_with_its_line(tmp_path, cells):
    write_files(tmp_path, {"g.tsv": f"{MARKED}0\t1\tlow and out\t{cells}\n"})
    with pytest.raises(InputError, match=r"g\.tsv.*2.*event_words"):
        read_game(tmp_path / "g.tsv")
