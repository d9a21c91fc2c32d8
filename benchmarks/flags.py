"""Does `jikkyo sync` flag every cue that is more than a second off, and how many others?

    ./run.sh --recipe commonvoice --speech corpora/commonvoice-ja --stop-stage 4
    python benchmarks/flags.py exp/commonvoice corpora/commonvoice-ja --half test

The training speakers, less the largest, are dealt into two halves. One half's clips are joined
into the `captions` recipe's programmes and three harder ones, and timed by a model that is trained
without them. The reference is an alignment of each clip by the work directory's SAT model. Mend on
`--half dev`, and measure on `--half test`.
"""

import argparse
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from dev_errors import stored_shards

from jikkyo.acoustic.settings import TrainSettings
from jikkyo.acoustic.system import read_system
from jikkyo.acoustic.timing import time_words
from jikkyo.acoustic.train.viterbi import train
from jikkyo.base.parallel import SerialMapper
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.study.programmes import Clip, TimedPhone, clip_starts, load_clips, music
from jikkyo.captions.study.trials import Trial, cut_close, run_trial, scripted, trials
from jikkyo.captions.sync import CaptionModel
from jikkyo.captions.timing import FAR, TOLERANCE
from jikkyo.corpora.prepare import prepare_corpus
from jikkyo.features.frontend import read_front_end
from jikkyo.features.snr import add_noise
from jikkyo.features.speech import MemoryShard
from jikkyo.kaldi.lang import read_lang
from jikkyo.pipeline.work import Work
from jikkyo.scoring.bootstrap import Tally
from jikkyo.text.language import Language

RATE, FRAME_SHIFT = 16000, 0.01
HALVES = ("dev", "test")
MODEL = TrainSettings(method="lda_mllt", leaves=600, gaussians=5000, iterations=12)


def has_a_likely_onset(clip: Clip) -> bool:
    """A forced alignment that starts on a noise draws the first phrase out."""
    first = clip.phrases[0]
    return (first.end or 0) - clip.onset < 0.4 + 0.12 * len(first.phrase.phones)


def prepare(work: Work, corpus: Path, half: str) -> tuple[CaptionModel, list[Clip], list[str]]:
    """A model, clips of speakers whom it has not heard, and sentences that they do not say."""
    lang, language = read_lang(work.lang("main", "train")), Language("ja")
    speech = [u for shard in stored_shards(work, "train") for u in shard.load()]
    by_size = [speaker for speaker, _ in Counter(u.speaker for u in speech).most_common()]
    held = set(by_size[1 + HALVES.index(half) :: 2])
    own, rest = (
        [MemoryShard(tuple(u for u in speech if (u.speaker in held) == is_held))]
        for is_held in (True, False)
    )
    aligner, start = (read_system(work.acoustic(name)) for name in ("sat", "mono"))
    timings, _ = time_words(aligner, own, lang, FRAME_SHIFT, SerialMapper())
    reference = {
        key: [TimedPhone(phone.text, phone.start, phone.end) for phone in timing.phones]
        for key, timing in timings.items()
    }
    data = prepare_corpus(corpus).train
    aligned = load_clips(data, reference, language, RATE)
    clips = list(filter(has_a_likely_onset, aligned))
    print(f"{len(aligned) - len(clips)} clips left out, whose reference may start on a noise")
    others = {u.text for u in data.utterances if u.text} - {clip.text for clip in aligned}
    system = train(rest, lang, MODEL, SerialMapper(), start).system
    model = CaptionModel(read_front_end(work.front_end("main")), [system], language)
    return model, clips, sorted(others)[::4]


def harder(clips: Sequence[Clip], others: Sequence[str], seed: int) -> Iterator[Trial]:
    rng = np.random.default_rng(seed)
    mixed = [clips[number] for number in rng.permutation(len(clips))]
    mixed = [replace(clip, text="") if rng.random() < 0.3 else clip for clip in mixed]
    script: list[tuple[str, float | None]] = []
    for clip, start in zip(mixed, clip_starts(mixed), strict=True):
        for number, each in enumerate(clip.phrases if clip.text else ()):
            if number == 0:
                script.append((each.phrase.text, start + clip.onset))
            elif number % 2 == 0 and each.start is not None:
                script.append((each.phrase.text, start + each.start))
            else:
                script[-1] = script[-1][0] + each.phrase.text, script[-1][1]
    yield Trial("cues of two phrases, and three sentences in ten not in the script", mixed, script)

    tune = music(30, RATE, rng).samples
    noisy = [replace(c, samples=add_noise(c.samples, tune, 15, n)) for n, c in enumerate(mixed)]
    yield scripted("three in ten not in the script, no pauses, music", [*map(cut_close, noisy)])

    script = list(scripted("", clips).script)
    for place in range(3, len(script) - 1, 10):
        script[place], script[place + 1] = script[place + 1], script[place]
        script[place - 3] = others[place % len(others)], None
    yield Trial("lines in the wrong order, and lines in place of what was said", clips, script)


def programmes(clips: Sequence[Clip], others: Sequence[str]) -> Iterator[Trial]:
    for trial in trials(clips, others, 0):
        if any(onset is not None for _, onset in trial.script):
            yield trial
    yield from harder(clips, others, 0)


def report(model: CaptionModel, clips: Sequence[Clip], others: Sequence[str]) -> None:
    print(f"{len(clips)} clips of {len({clip.speaker for clip in clips})} speakers")
    print("| programme | cues | over 1 s off | unflagged | false flags | unspoken, unflagged |")
    far_off, near, close = [], [], []
    for trial in programmes(clips, others):
        result = run_trial(model, trial, SyncSettings())
        far, found = result.errors > FAR, result.found
        cells = [trial.name, len(far), far.sum(), (far & found).sum(), (~far & ~found).sum()]
        cells.append(f"{result.wrongly_found} of {result.unspoken}")
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
        # A line is in many programmes, so all its cues are resampled together.
        spoken = [text for text, onset in trial.script if onset is not None]
        for text, error, is_found in zip(spoken, result.errors, found, strict=True):
            (far_off if error > FAR else near).append((text, bool(not is_found), 1))
            close.append((text, bool(error <= TOLERANCE), 1))
            if error > FAR and is_found:
                print(f"  {error:.1f} s off: {text}")
    shares = {"flagged, if over 1 s off": far_off, "flagged, if not": near, "within 100 ms": close}
    for name, counts in shares.items():
        tally = Tally.of(counts)
        low, high = tally.interval()
        print(f"{name}: {tally.value:.1f}% [{low:.1f}, {high:.1f}] of {tally.size} cues")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=Path, help="commonvoice's work directory, from stage 4 on")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--half", choices=HALVES, default="dev")
    options = parser.parse_args()
    report(*prepare(Work(options.work.resolve()), options.corpus, options.half))


if __name__ == "__main__":
    main()
