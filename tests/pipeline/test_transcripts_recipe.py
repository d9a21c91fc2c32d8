"""The recipe that needs no audio."""

from pathlib import Path

from jikkyo.base.resources import load_script
from jikkyo.formats.games import write_game
from jikkyo.scoring.results import read_results

HALF = ["ball", "strike", "out", "foul", "on_base", "strike", "ball", "out", "ball", "out"]


def test_systems_are_compared_on_transcripts_alone(jikkyo, tmp_path):
    tickers = load_script(Path(__file__).parents[2] / "benchmarks" / "tickers.py")
    for seed, split in enumerate(("train", "dev", "test")):
        (tmp_path / "games" / split).mkdir(parents=True)
        rows = tickers.write("english", HALF * 4, seed).rows
        write_game(tmp_path / "games" / split / "game.tsv", rows)
    work = tmp_path / "work"
    run = ["run", "--recipe", "commentary", "--work", work, "--nj", "1"]
    assert "Give --games" in jikkyo(*run).stderr
    assert jikkyo(*run, "--games", tmp_path / "games").exit_code == 0
    results = read_results(work / "results.tsv")
    found = {r.system: r.value for r in results if (r.set, r.metric) == ("test", "structure_acc")}
    assert list(found) == ["constant", "keywords", "paper", "calls", "timed", "best"]
    assert (found["constant"], found["best"]) == (20, 100)
    assert all((work / name).exists() for name in ("report.html", "model/situation.json"))
