"""Run every benchmark of speed and memory, against an installed Kaldi where it has a peer.

    KALDI_ROOT=... python benchmarks/speed.py corpora kaldi-reference [NAME...]

Work directories are kept in exp/benchmarks. A benchmark that fails does not stop the others.
"""

import argparse
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from measuring import JIKKYO, measure

CORPORA = {"an4": "an4", "commonvoice": "commonvoice-ja"}
MODEL_SIZES = {"an4": (1800, 9000), "commonvoice": (1500, 12000)}


def script(name: str, *arguments: str | Path) -> None:
    sys.stdout.flush()
    path = Path(__file__).with_name(f"{name}.py")
    if subprocess.run([sys.executable, path, *arguments], check=False).returncode:
        raise SystemExit(f"{path.name} failed")


def recipe(name: str, options: argparse.Namespace, work: str) -> tuple[str | Path, ...]:
    """The arguments of `jikkyo run`."""
    speech = options.corpora / CORPORA[name]
    return "--recipe", name, "--speech", speech, "--work", options.work / work


def prepared(name: str, options: argparse.Namespace, stage: int) -> Path:
    """A work directory that is not timed, and so is kept whatever code has changed."""
    limits = f"--stop-stage={stage}", "--set=track_code=false"
    measure(*JIKKYO, "run", *recipe(name, options, name), *limits)
    return options.work / name


def decoding(options: argparse.Namespace) -> None:
    script("decoding", options.reference, options.corpora)


def training(options: argparse.Namespace) -> None:
    for name, (leaves, gaussians) in MODEL_SIZES.items():
        print(name)
        work = prepared(name, options, 3)
        script("training", work, f"--leaves={leaves}", f"--gaussians={gaussians}")


def jobs(options: argparse.Namespace) -> None:
    script("decoding", options.reference, options.corpora, "--jobs=4", "--sets=commonvoice-ja")
    costs, results = [], set()
    for count in (2, 1):  # any kernel that is still to compile counts against two jobs
        work = f"an4-nj{count}"
        shutil.rmtree(options.work / work, ignore_errors=True)
        costs.append(measure(*JIKKYO, "run", *recipe("an4", options, work), f"--nj={count}"))
        results.add((options.work / work / "results.tsv").read_bytes())
        print(f"the an4 recipe, --nj {count} {costs[-1]}")
    same = "the same" if len(results) == 1 else "OTHER"
    print(f"{costs[1].wall / costs[0].wall:.2f} times as fast, with {same} results")


def response(options: argparse.Namespace) -> None:
    script("response", *recipe("an4", options, "an4-nj2"))


def vocabulary(options: argparse.Namespace) -> None:
    script("vocabulary", prepared("commonvoice", options, 4), options.corpora / "baseball-text-ja")


def scale(options: argparse.Namespace) -> None:
    script("scale", options.corpora / CORPORA["commonvoice"])


def lm(options: argparse.Namespace) -> None:
    script("lm")


BENCHMARKS: dict[str, Callable[[argparse.Namespace], None]] = {
    each.__name__: each for each in (decoding, training, jobs, response, vocabulary, scale, lm)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("corpora", type=Path, help="has an4, commonvoice-ja and baseball-text-ja")
    parser.add_argument("reference", type=Path, help="Kaldi's models, graphs and features for both")
    parser.add_argument("names", nargs="*", help=f"any of: {' '.join(BENCHMARKS)}")
    parser.add_argument("--work", type=Path, default=Path("exp/benchmarks"))
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    failed = []
    for name in options.names or BENCHMARKS:
        print(f"== {name}", flush=True)
        began = time.perf_counter()
        try:
            BENCHMARKS[name](options)
        except SystemExit as failure:
            print(failure)
            failed.append(name)
        print(f"({(time.perf_counter() - began) / 60:.1f} minutes)", flush=True)
    if failed:
        sys.exit(f"failed: {' '.join(failed)}")


if __name__ == "__main__":
    main()
