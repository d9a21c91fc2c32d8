"""The wheel, used away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_a_wheel_runs_a_recipe_in_an_empty_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert not [name for name in wheel.namelist() if "__pycache__" in name]
        wheel.extractall(site)

    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=empty, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(site) in python(
        "-c", "import jikkyo.base.resources as r; print(r.resource('steps'))"
    )
    assert "summary" in python("-m", "jikkyo", "run", "--list")
    sizes = "{train: {games: 1, plays: 2}, dev: {games: 1, plays: 1}, test: {games: 1, plays: 1}}"
    small = [f"simulate.games={sizes}", "simulate.speech={speakers: 3, sentences: 2}"]
    python("-m", "jikkyo", "run", "--stop-stage=2", "--nj=1", *(f"--set={s}" for s in small))
    assert (empty / "exp/demo/lang/main/train/L.fst").is_file()
