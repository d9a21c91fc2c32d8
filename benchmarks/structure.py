"""Time `jikkyo structure` on one simulated game, with start-up, against an earlier commit.

    python benchmarks/structure.py 9cf457e

Each is the least of five CPU times, taken in turn.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import JIKKYO, measure

CHECKOUT = Path(__file__).parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("commit")
    commit = parser.parse_args().commit
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        archive = subprocess.check_output(["git", "archive", commit], cwd=CHECKOUT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        measure(sys.executable, "-m", "compileall", folder / "python", CHECKOUT / "python")
        sizes = ("--train=1", "--dev=0", "--test=0", "--no-audio")
        measure(*JIKKYO, "simulate", "--sport=baseball", *sizes, "--out", folder / "games")
        rows = (folder / "games/train/train01.tsv").read_text("utf-8").splitlines()[1:]
        text = folder / "game.txt"
        text.write_text("".join(row.split("\t")[2] + "\n" for row in rows), "utf-8")
        commands = [
            ("env", f"PYTHONPATH={root / 'python'}", *JIKKYO, "structure", text)
            for root in (folder, CHECKOUT)
        ]
        rounds = [[measure(*command).cpu for command in commands] for _ in range(5)]
        then, now = map(min, zip(*rounds, strict=True))
        print(f"{len(rows)} lines: {commit} {then:.2f} s, now {now:.2f} s, ratio {now / then:.2f}")


if __name__ == "__main__":
    main()
