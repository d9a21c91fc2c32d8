import os
import re
import subprocess
import sys
from datetime import timedelta
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from jikkyo.base.parallel import SerialMapper
from jikkyo.formats.background import games_manuscripts
from jikkyo.formats.games import read_game, read_games
from jikkyo.formats.plain_text import fold
from jikkyo.formats.roster import read_roster
from jikkyo.formats.tagged import marked_openings
from jikkyo.simulate import studio
from jikkyo.simulate.corpus import simulate_text
from jikkyo.simulate.games import simulate_games
from jikkyo.simulate.settings import SimulationSettings
from jikkyo.sport.reference import follow
from jikkyo.sport.rules import load_sport

NONE = {"games": 0}


def simulate(sport, out, **settings):
    simulate_games(load_sport(sport), SimulationSettings(**settings), out, SerialMapper())
    return out


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def season(tmp_path_factory):
    size = {"games": 3, "plays": 200}
    out = tmp_path_factory.mktemp("season")
    return simulate("baseball", out, audio=False, train=size, dev=size, test=size)


@pytest.mark.parametrize("name", ["baseball", "tennis", "football"])
def test_whole_games_follow_the_rules_and_end(name, tmp_path):
    size = {"games": 1, "plays": None}
    simulate(name, tmp_path, audio=False, train=size, dev=size, test=size)
    for (game,) in read_games(tmp_path).values():
        assert game.synthetic and 50 < len(game.rows) < 2000
        assert len(follow(load_sport(name), game.rows)) == len(game.rows) + 1
        assert not any(re.search(r"[{}|()\[\]]", row.text) for row in game.rows)
    shares = re.findall(r"(\d+)% of the phrasings", (tmp_path / "SOURCE.txt").read_text())
    assert len(shares) == 2 and min(map(int, shares)) >= 34


def test_calls_are_marked_at_the_word_that_makes_them(season):
    rows = [row for game in read_games(season)["train"] for row in game.rows if row.events]
    assert sum(bool(row.marks) for row in rows) > 0.9 * len(rows)
    twice = [row for row in rows if re.search("ボール.*[、て]ボール$", row.text)]
    assert twice
    for row in twice:
        assert marked_openings(row.text, row.marks)[-1] == fold(row.text).casefold()


def test_splits_share_no_player_and_keep_their_own_phrasings(season):
    games = read_games(season)
    players = [{p.name for g in split for p in read_roster(g.roster)} for split in games.values()]
    assert sum(map(len, players)) == len(set().union(*players)) > 60
    said = {split: " ".join(r.text for g in games[split] for r in g.rows) for split in games}
    assert [split for split in said if "球審の手は上がりません" in said[split]] == ["test"]
    assert [split for split in said if "バットが止まった" in said[split]] == ["dev"]


def test_commentary_has_what_makes_real_commentary_hard(season):
    games = read_games(season)["train"]
    rows = [row for game in games for row in game.rows]
    said = " ".join(row.text for row in rows)
    for hard in (
        "阪神",
        "三振",
        "ファールボール",
        "フォアボール",
        "えー",
        "前の打席",
        "失礼|いや、ワン",
    ):
        assert re.search(hard, said)
    assert any(row.events and row.text.endswith("ですね") for row in rows)  # talked through
    assert 0.02 < np.mean([row.emotion == "excited" for row in rows]) < 0.15
    sport = load_sport("baseball")
    for game in games:
        halves = [sport.value(state, "half") for state in follow(sport, game.rows)]
        breaks = sum(b.start - a.end > sport.rules.pause.seconds for a, b in pairwise(game.rows))
        assert 0 <= sum(a != b for a, b in pairwise(halves)) - breaks <= 1 < breaks


def test_manuscripts_name_the_players_before_the_game_and_go_on_after_it(season):
    game, passages = read_games(season)["test"][0], games_manuscripts(season)
    hours = [((p.time - game.starts_at) / timedelta(hours=1), p.text) for p in passages]
    previews = "".join(text for hour, text in hours if -12 < hour < 0)
    assert all(player.name in previews for player in read_roster(game.roster))
    assert any(0 < hour < 12 for hour, _ in hours)


@pytest.mark.parametrize("name", ["baseball", "football"])
def test_files_do_not_depend_on_jobs_or_hash_seed(name, tmp_path):
    for jobs in ("1", "2"):
        sizes = ["--train", "2x1", "--dev", "0", "--test", "0"]
        command = ["simulate", "--sport", name, "--out", tmp_path / jobs, "--nj", jobs, *sizes]
        environment = {**os.environ, "PYTHONHASHSEED": jobs}
        subprocess.run([sys.executable, "-m", "jikkyo", *command], env=environment, check=True)
    assert contents(tmp_path / "1") == contents(tmp_path / "2") != {}


def test_a_remix_reuses_the_speech_and_has_the_snr_asked_for(tmp_path, monkeypatch):
    def mixed(snr):
        sizes = {"train": {"games": 1, "plays": 4}, "dev": NONE, "test": NONE}
        out = simulate("baseball", tmp_path / str(snr), noise={"snr": snr}, cache=tmp_path, **sizes)
        game = read_game(out / "train" / "train01.tsv")
        return game.rows, soundfile.read(game.audio)[0]

    rows, clean = mixed(100)
    monkeypatch.setattr(studio, "speak", None)
    same_rows, noisy = mixed(5)
    spoken = np.zeros(len(clean), bool)
    for row in rows:
        spoken[round(16000 * row.start) : round(16000 * row.end)] = True
    assert rows == same_rows and np.abs(clean[~spoken]).max() < 1e-3
    assert 10 * np.log10(clean[spoken].var() / (noisy - clean).var()) == pytest.approx(5, abs=3)


def test_real_commentary_is_spoken_but_kept_from_the_background_text(tmp_path):
    real = tmp_path / "real.txt"
    lines = [f"Und das ist der Satz mit der Nummer {n}" for n in range(400)]
    real.write_text("\n".join([*lines, "Und das ist ein echtes Tor gewesen"]))
    games = read_games(simulate("football", tmp_path / "games", audio=False, text=[real]))
    said = {s: {r.text for g in games[s] for r in g.rows if "Nummer" in r.text} for s in games}
    simulate_text(load_sport("football"), SimulationSettings(text=[real]), tmp_path / "prose.txt")
    background = set((tmp_path / "prose.txt").read_text().splitlines())
    assert said["train"] <= background and "Und das ist ein echtes Tor gewesen" not in background
    assert said["test"] and not (said["test"] | said["dev"]) & background


def test_recorded_games_are_told_pitch_for_pitch(jikkyo, tmp_path):
    turns = ["12,BCFS,K", "00,X,HR/7/F", "30,BBBB,W"]
    record = "".join(f"id,G{n}\n" + "".join(f"play,1,0,x,{t}\n" for t in turns) for n in range(3))
    (tmp_path / "g.EVN").write_text(record)
    command = ["simulate", "--sport", "baseball", "--from", tmp_path / "g.EVN", "--no-audio"]
    result = jikkyo(*command, "--out", tmp_path / "out", "--train", 1, "--dev", 1, "--test", 1)
    assert result.exit_code == 0
    (game,) = read_games(tmp_path / "out")["test"]
    told = " ".join(event for row in game.rows for event in row.events)
    assert told == "ball strike foul strike on_base ball ball ball ball"
    source = (tmp_path / "out" / "SOURCE.txt").read_text()
    assert sorted(re.findall(r"G\d", source)) == ["G0", "G1", "G2"] and "Retrosheet" in source
    too_many = jikkyo(*command, "--out", tmp_path / "more", "--train", 2)
    assert too_many.exit_code == 2 and "ask for fewer" in too_many.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--train", "many"], "train.games"),
        (["--snr", "nan"], "noise.snr"),
        (["--voice", __file__], "not an .htsvoice file"),
        (["--noise", __file__], "test_games.py"),
        (["--from", "absent.EVA"], "absent.EVA"),
        (["--train", 0, "--dev", 0, "--test", 0], "no games"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(jikkyo, tmp_path, options, message):
    result = jikkyo("simulate", "--sport", "baseball", "--out", tmp_path, *options)
    assert result.exit_code == 2 and message in result.stderr and not list(tmp_path.iterdir())


def test_a_folder_in_use_is_left_alone(jikkyo, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    result = jikkyo("simulate", "--sport", "baseball", "--out", tmp_path)
    assert result.exit_code == 2 and "not empty" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]
