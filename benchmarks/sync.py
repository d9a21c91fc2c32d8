"""Time `jikkyo sync` on two hours and about 1,500 lines, and look for drift.

    python benchmarks/sync.py MODEL corpora/commonvoice-ja test.phones.ctm

The programme is test clips drawn at random, with one in nine left out of the script. The silence
around each is cut short, so that the lines come as often as in a broadcast.
"""

import argparse
import json
import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import soundfile
from measuring import JIKKYO, measure

RATE = 16000
CLOSING_SILENCE, OPENING_SILENCE = 0.15, 0.15


def write_programme(corpus: Path, reference: Path, hours: float, folder: Path) -> list[float]:
    """Returns the time of each line's first sound."""
    from jikkyo.base.files import write_lines
    from jikkyo.captions.study.programmes import load_clips, read_phone_ctm
    from jikkyo.corpora.prepare import prepare_corpus
    from jikkyo.text.language import Language

    clips = load_clips(prepare_corpus(corpus).test, read_phone_ctm(reference), Language("ja"), RATE)
    rng, lines, onsets = np.random.default_rng(0), [], []
    with soundfile.SoundFile(folder / "programme.wav", "w", RATE, 1) as audio:
        while audio.frames < 3600 * hours * RATE:
            clip = clips[rng.integers(len(clips))]
            first = max(0.0, clip.onset - OPENING_SILENCE)
            last = (clip.phrases[-1].end or clip.seconds) + CLOSING_SILENCE
            if rng.integers(9):
                lines.append(clip.text)
                onsets.append(audio.frames / RATE + clip.onset - first)
            audio.write(clip.samples[round(first * RATE) : round(last * RATE)].clip(-1, 1))
    write_lines(folder / "script.txt", lines)
    return onsets


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    for name in ("model", "corpus", "reference"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--hours", type=float, default=2.0)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In another process, so that its memory is not counted as the command's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            task = pool.submit(write_programme, given.corpus, given.reference, given.hours, folder)
            onsets = task.result()
        files = folder / "programme.wav", folder / "script.txt"
        cost = measure(
            *JIKKYO, "sync", *files, "--model", given.model, "--out", folder / "out.json"
        )
        cues = json.loads((folder / "out.json").read_text("utf-8"))["cues"]
    errors = np.round(1000 * (np.array([cue["start"] for cue in cues]) - onsets))
    print(f"{given.hours:g} hours, {len(cues)} lines: {cost}")
    print(f"{3600 * given.hours / cost.cpu:.0f} times real time")
    print(f"{sum(not cue['found'] for cue in cues)} cues flagged")
    for number, part in enumerate(np.array_split(errors, 4), 1):
        print(
            f"quarter {number}: {np.mean(abs(part) <= 100):.1%} within 100 ms, median offset "
            f"{np.median(part):+.0f} ms, worst {abs(part).max():.0f} ms"
        )


if __name__ == "__main__":
    main()
