"""How closely two phone alignments of the same recordings agree.

python benchmarks/alignment.py exp/aligned/phones.ctm kaldi/phones.ctm

The baseline gives a recording's phones equal lengths between the reference's first and last sound.
"""

import sys
from pathlib import Path

import numpy as np

from jikkyo.captions.study.programmes import read_phone_ctm, reference_of
from jikkyo.text.edit_distance import align


def main(ours: Path, theirs: Path) -> None:
    reference, errors, total = read_phone_ctm(theirs), [], 0
    for key, found in read_phone_ctm(ours).items():
        if not (truth := reference_of(key, reference)):
            continue
        total += len(truth)
        even = np.linspace(truth[0].start, truth[-1].end, len(found) + 1)
        i = j = 0
        for mine, other in align([p.name for p in found], [p.name for p in truth]):
            if mine == other:
                errors.append((found[i].start - truth[j].start, even[i] - truth[j].start))
            i, j = i + (mine is not None), j + (other is not None)
    print(f"{len(errors)} of the reference's {total} phones are in both. Their starts:")
    for name, each in zip(("aligned", "equal lengths"), np.abs(errors).round(4).T, strict=True):
        within = ", ".join(f"{np.mean(each <= ms / 1000):.1%} within {ms} ms" for ms in (20, 50))
        print(f"  {name}: median {1000 * np.median(each):.0f} ms, {within}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
