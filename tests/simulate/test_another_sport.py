"""Follows docs/another-sport.md: writes the files that it shows, and runs its commands."""

import json
import re
import shlex
from pathlib import Path

from jikkyo.formats.games import read_game
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import built_in_sports, load_sport

PAGE = (Path(__file__).parents[2] / "docs" / "another-sport.md").read_text("utf-8")


def test_the_page_adds_a_fourth_sport(jikkyo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "volleyball" not in built_in_sports()
    for name, content in re.findall(r"`(\S+)`:\n\n```yaml\n(.*?)```", PAGE, re.DOTALL):
        Path(name).write_text(content, "utf-8")
    printed = {}
    for command in re.findall(r"^jikkyo (.*)", PAGE, re.MULTILINE):
        result = jikkyo(*shlex.split(command))
        assert result.exit_code == 0, result.stderr
        printed[command.split()[0]] = result.stdout
    assert list(printed) == ["validate", "simulate", "learn", "structure", "run"]

    rows = read_game("games/test/test01.tsv").rows
    truth = reference_timeline(load_sport("volleyball.yaml"), rows)
    found = [json.loads(line) for line in printed["structure"].splitlines()]
    right = [entry.state == f["state"] for entry, f in zip(truth, found, strict=True)]
    assert sum(right) > 0.9 * len(right) > 50

    sizes = "{train: {games: 1, plays: 2}, dev: {games: 1, plays: 1}, test: {games: 1, plays: 1}}"
    small = ["--set", f"simulate={{games: {sizes}, speech: {{speakers: 1, sentences: 5}}}}"]
    result = jikkyo("run", "--recipe", ".", "--work", "work", "--stop-stage", 2, "--nj", 1, *small)
    assert result.exit_code == 0, result.stderr
    assert "hosts" in next(Path("work").glob("lexicon/**/lexicon.txt")).read_text("utf-8")
