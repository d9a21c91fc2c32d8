"""Excitement with no training, on the real voices of EmoDB, beside always answering "calm".

    python benchmarks/arousal.py corpora/emodb [--tuning]

Angry and happy speech count as excited. Each speaker is a recording in two ways: with all their
utterances, most of which are excited; and as in commentary, with one excited among the calm.
"""

import argparse
from pathlib import Path

import numpy as np

from jikkyo.broadcast.arousal import arousals
from jikkyo.features.audio import read_audio
from jikkyo.features.prosody import measure_prosody
from jikkyo.sport.timeline import EXCITED_AROUSAL

TUNING = ("03", "09", "11", "13", "15")  # the speakers on whom the weights were set


def report(name: str, found: list[float | None], truth: list[bool]) -> None:
    said, excited = np.array(found, float) >= EXCITED_AROUSAL, np.array(truth)
    print(
        f"{name}: {said[excited].sum()} of {excited.sum()} excited found, "
        f"{said[~excited].sum()} of {(~excited).sum()} calm mistaken; "
        f"{(said == excited).mean():.1%} right, and always calm {1 - excited.mean():.1%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--tuning", action="store_true", help="score the tuning speakers instead")
    options = parser.parse_args()
    files, speakers, emotions = (
        dict(map(str.split, (options.corpus / name).read_text().splitlines()))
        for name in ("wav.scp", "utt2spk", "utt2emotion")
    )
    together, singly, truth = [], [], []
    for speaker in sorted({s for s in speakers.values() if (s in TUNING) == options.tuning}):
        calm, excited = [], []
        for key in (key for key in files if speakers[key] == speaker):
            voice = measure_prosody(read_audio(options.corpus / files[key]))
            (calm if emotions[key] == "neutral" else excited).append((*voice, 0.0, 0.0))
        together += arousals([*calm, *excited])
        singly += arousals([*calm, excited[0]])[:-1]
        singly += [arousals([*calm, each])[-1] for each in excited]
        truth += [False] * len(calm) + [True] * len(excited)
    report("one among the calm", singly, truth)
    report("all together", together, truth)


if __name__ == "__main__":
    main()
