"""Time and score training from monophones to SAT against Kaldi's stock steps, at equal size.

    ./run.sh --recipe an4 --speech corpora/an4 --stop-stage 3
    KALDI_ROOT=... python benchmarks/training.py exp/an4 --leaves 1800 --gaussians 9000

Both sides get the work directory's training features and lexicon, and the same number of jobs.
Kaldi goes first, and each of our models is then asked for as many states and Gaussians as Kaldi's
turned out to have. Our times include starting the jobs, but not compiling. Peak memory is that of
the largest process, and never less than this script's own. Each model then decodes dev, and the
difference between the sides gets a 95% interval by a paired bootstrap over utterances.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from dev_errors import dev_errors, stored_shards
from measuring import Cost, measure

from jikkyo.acoustic.settings import TrainSettings
from jikkyo.acoustic.system import read_system, write_system
from jikkyo.acoustic.train.topologies import load_topology
from jikkyo.acoustic.train.viterbi import train
from jikkyo.base.files import write_lines
from jikkyo.base.parallel import SerialMapper
from jikkyo.features.cmvn import cmvn_stats
from jikkyo.kaldi.lang import read_lang, write_lang
from jikkyo.kaldi.model import read_model
from jikkyo.kaldi.tables import write_matrices
from jikkyo.kaldi.topology import write_topology
from jikkyo.pipeline.jobs import LocalMapper
from jikkyo.pipeline.work import Work
from jikkyo.scoring.bootstrap import paired_difference

KALDI_STEPS = {
    "mono": "train_mono.sh",
    "triphone": "train_deltas.sh",
    "lda_mllt": "train_lda_mllt.sh",
    "sat": "train_sat.sh",
}


def prepare(work: Work, folder: Path, kaldi_root: Path) -> None:
    """Lay out a Kaldi recipe. The features are already normalised, so Kaldi subtracts zero."""
    speech = sorted((u for s in stored_shards(work, "train") for u in s.load()), key=lambda u: u.id)
    speakers, data = sorted({u.speaker for u in speech}), folder / "data"
    write_matrices(data / "feats.ark", ((u.id, u.features) for u in speech), scp=data / "feats.scp")
    zero = cmvn_stats(np.zeros_like(speech[0].features))
    write_matrices(data / "cmvn.ark", ((s, zero) for s in speakers), scp=data / "cmvn.scp")
    write_lines(data / "text", (" ".join([u.id, *u.words]) for u in speech))
    write_lines(data / "utt2spk", (f"{u.id} {u.speaker}" for u in speech))
    rows = ([s, *(u.id for u in speech if u.speaker == s)] for s in speakers)
    write_lines(data / "spk2utt", map(" ".join, rows))
    lang = read_lang(work.lang("main", "train"))
    write_lang(lang, folder / "lang")
    write_topology(load_topology("three-state", lang), folder / "lang/topo")
    for name in ("steps", "utils"):
        (folder / name).symlink_to(kaldi_root / "egs/wsj/s5" / name)
    programs = [folder / "utils", *sorted(kaldi_root.glob("src/*bin")), os.environ["PATH"]]
    os.environ.update(PATH=os.pathsep.join(map(str, programs)), LC_ALL="C")


def kaldi_commands(options: argparse.Namespace) -> Iterator[str]:
    jobs, size = f"--nj {options.nj}", f"{options.leaves} {options.gaussians}"
    yield f"steps/train_mono.sh {jobs} data lang kaldi/mono"
    for previous, method in pairwise(KALDI_STEPS):
        yield f"steps/align_si.sh {jobs} data lang kaldi/{previous} kaldi/{previous}_ali"
        yield f"steps/{KALDI_STEPS[method]} {size} data lang kaldi/{previous}_ali kaldi/{method}"


def train_ours(work: Work, folder: Path, jobs: int) -> None:
    """The whole ladder in one process, as stage 4 runs it."""
    shards, lang, system = stored_shards(work, "train"), read_lang(folder / "lang"), None
    with LocalMapper(jobs) as mapper:
        for method in KALDI_STEPS:
            theirs = read_model(folder / "kaldi" / method / "final.mdl").gmms
            size = {"leaves": theirs.num_pdfs, "gaussians": theirs.num_gaussians}
            limits = {"min_leaf_frames": 10, "frames_per_gaussian": 10}
            settings = TrainSettings.model_validate({"method": method, **size, **limits})
            system = train(shards, lang, settings, mapper, system).system
            write_system(system, folder / "ours" / method)


def time_ours(work: Work, folder: Path, jobs: int) -> Cost:
    command = [sys.executable, __file__, str(work.root), f"--nj={jobs}", "--only-ours"]
    return measure(*command, cwd=folder)


def compare_times(work: Work, folder: Path, options: argparse.Namespace) -> None:
    kaldi = measure("bash", "-c", " && ".join(kaldi_commands(options)), cwd=folder)
    print(f"Kaldi,  --nj {options.nj} {kaldi}", flush=True)
    shards, lang = stored_shards(work, "train")[:1], read_lang(folder / "lang")
    train(shards, lang, TrainSettings(iterations=4), SerialMapper())  # compiles the kernels
    ours = time_ours(work, folder, options.nj)
    print(f"jikkyo, --nj {options.nj} {ours}")
    print(f"{kaldi.wall / ours.wall:.1f} times less wall time, {kaldi.cpu / ours.cpu:.1f} less CPU")
    model = (folder / "ours/sat/final.mdl").read_bytes()
    alone = time_ours(work, folder, 1)
    same = "the same" if (folder / "ours/sat/final.mdl").read_bytes() == model else "ANOTHER"
    print(f"jikkyo, --nj 1 {alone}")
    print(f"{options.nj} jobs are {alone.wall / ours.wall:.2f} times as fast, with {same} model")


def compare_errors(work: Work, folder: Path) -> None:
    lang = read_lang(folder / "lang")
    for method in KALDI_STEPS:
        tallies = []
        for side in ("kaldi", "ours"):
            system = read_system(folder / side / method)
            tallies.append(dev_errors(work, lang, system))
            size = f"{system.model.gmms.num_pdfs:4} states, {system.model.gmms.num_gaussians:5}"
            print(f"{method:9}{side:6}{size} Gaussians, dev error {tallies[-1].value:.1f}")
        gap = paired_difference(*tallies)
        print(f"{method:9}ours less Kaldi's: {gap.value:+.1f} [{gap.low:+.1f}, {gap.high:+.1f}]")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=Path, help="a work directory that has reached stage 3")
    parser.add_argument("--leaves", type=int, default=1500)
    parser.add_argument("--gaussians", type=int, default=12000)
    parser.add_argument("--nj", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a new folder for both sides' models")
    parser.add_argument("--only-ours", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    work = Work(options.work.resolve())
    if options.only_ours:
        train_ours(work, Path.cwd(), options.nj)
    elif "KALDI_ROOT" not in os.environ:
        parser.error("set KALDI_ROOT to a built Kaldi")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.keep or Path(scratch)).resolve()
            prepare(work, folder, Path(os.environ["KALDI_ROOT"]).resolve())
            compare_times(work, folder, options)
            compare_errors(work, folder)


if __name__ == "__main__":
    main()
