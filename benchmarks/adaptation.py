"""Error against minutes of adaptation speech, for the speaker who has most speech in a corpus.

    ./run.sh --recipe commonvoice --speech corpora/commonvoice-ja --stop-stage 3
    python benchmarks/adaptation.py exp/commonvoice

The models are trained on the other speakers. They are adapted to the start of that speaker's
speech, and tested on its last five minutes with a bigram that has not seen them.
"""

import argparse
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from dev_errors import stored_shards

from jikkyo.acoustic.adapt.supervised import adapt, adapt_model
from jikkyo.acoustic.adapt.unsupervised import gaussian_stats
from jikkyo.acoustic.batches import FRAMES_PER_MINUTE
from jikkyo.acoustic.settings import AdaptSettings, TrainSettings
from jikkyo.acoustic.system import System
from jikkyo.acoustic.train.viterbi import train
from jikkyo.base.parallel import SerialMapper
from jikkyo.features.speech import MemoryShard, SpokenUtterance
from jikkyo.kaldi.lang import Lang, read_lang
from jikkyo.lm import training as ngrams
from jikkyo.lm.settings import NgramSettings
from jikkyo.pipeline.work import Work
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.grammar import make_grammar
from jikkyo.search.graph import build_graph
from jikkyo.search.paths import Hypothesis, best_path
from jikkyo.search.settings import DecodeSettings, GraphSettings
from jikkyo.text.edit_distance import total_errors

TEST_MINUTES = 5
LM_WEIGHT = 12

Speech = tuple[SpokenUtterance, ...]


def first_minutes(speech: Speech, minutes: float) -> Speech:
    ends = np.cumsum([len(u.features) for u in speech])
    return speech[: 1 + np.searchsorted(ends, minutes * FRAMES_PER_MINUTE)]


class Trial:
    """A system, its graph, and the speech that its adapted forms are tested on."""

    def __init__(self, system: System, lang: Lang, text: Sequence[Sequence[str]], test: Speech):
        self.system, self.lang, self.test = system, lang, test
        grammar = make_grammar(ngrams.train(text, NgramSettings(order=2)), lang)
        transitions = system.model.transitions
        self.graph = build_graph(lang, grammar, system.tree, transitions, GraphSettings())

    def recognise(self, system: System, speech: Speech) -> list[Hypothesis]:
        decoder = GmmDecoder(system.first_pass, self.graph, DecodeSettings(lattice_beam=1))
        return [best_path(decoder.decode(system.features(u.features)), LM_WEIGHT) for u in speech]

    def error(self, system: System) -> float:
        heard = ([self.lang.words[w] for w in h.words] for h in self.recognise(system, self.test))
        return total_errors(zip((u.words for u in self.test), heard, strict=True)).rate

    def supervised(self, speech: Speech, **settings: bool) -> float:
        chosen, shards = AdaptSettings.model_validate(settings), [MemoryShard(speech)]
        return self.error(adapt(self.system, shards, self.lang, chosen, SerialMapper()).system)

    def unsupervised(self, speech: Speech) -> float:
        heard = zip(speech, self.recognise(self.system, speech), strict=True)
        paths = {u.id: path.transition_ids for u, path in heard}
        (stats,) = gaussian_stats(self.system, speech, paths).values()
        model = adapt_model(self.system, self.lang, stats, AdaptSettings())
        return self.error(self.system.with_gmms(model.gmms))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=Path, help="a work directory that has reached stage 3")
    parser.add_argument("--minutes", type=float, nargs="+", default=[0.1, 0.3, 1, 3, 10, 30])
    options = parser.parse_args()
    work = Work(options.work.resolve())
    lang = read_lang(work.lang("main", "train"))
    speech = [u for shard in stored_shards(work, "train") for u in shard.load()]
    speaker = Counter(u.speaker for u in speech).most_common(1)[0][0]
    own = tuple(u for u in speech if u.speaker == speaker)
    others = [MemoryShard(tuple(u for u in speech if u.speaker != speaker))]
    test = first_minutes(own[::-1], TEST_MINUTES)
    text = [u.words for u in speech if u.words not in {each.words for each in test}]

    system = train(others, lang, TrainSettings(), SerialMapper()).system
    trials = {}
    for method in ("lda_mllt", "sat"):
        settings = TrainSettings(method=method, leaves=600, gaussians=5000)
        system = train(others, lang, settings, SerialMapper(), system).system
        trials[method] = Trial(system, lang, text, test)
    plain, sat = trials.values()

    print(f"{sum(len(u.words) for u in test)} test tokens; error rates in percent")
    print("| minutes | MLLR | MAP | MLLR, MAP | the same, unsupervised | SAT, fMLLR, MLLR, MAP |")
    print("|---:" * 6 + "|")
    print("| 0 " + f"| {plain.error(plain.system):.1f} " * 4 + f"| {sat.error(sat.system):.1f} |")
    for minutes in options.minutes:
        heard = first_minutes(own[: -len(test)], minutes)
        errors = [
            plain.supervised(heard, map=False),
            plain.supervised(heard, mllr=False),
            plain.supervised(heard),
            plain.unsupervised(heard),
            sat.supervised(heard),
        ]
        print(f"| {minutes:g} | " + " | ".join(f"{e:.1f}" for e in errors) + " |", flush=True)


if __name__ == "__main__":
    main()
