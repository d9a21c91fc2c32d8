"""The sports-news paper's trial of state skips, on speech that really is fast.

    ./run.sh --recipe commonvoice --speech corpora/commonvoice-ja --stop-stage 4
    python benchmarks/skips.py exp/commonvoice --plot durations.svg
    python benchmarks/skips.py exp/commonvoice --words corpora/commonvoice-ja

The fastest 30% of the training utterances are held out, and dealt in turn to dev and test. Models
and a bigram are trained on the slower rest: on the largest speaker alone, like the paper's "Anc
Clean", and on all the voices, like its "All Cond". Each model, with or without skips, has its
`skip_scale`, LM weight and word penalty chosen on dev.

Morae are recognised, or with `--words`, words. The bigram of words is an oracle, which has read dev
and test: no other made from so little text comes near the paper's perplexity.
"""

import argparse
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from dev_errors import stored_shards

from jikkyo.acoustic.aligner import ACOUSTIC_SCALE
from jikkyo.acoustic.corpus import TrainingSet
from jikkyo.acoustic.durations import LONGEST, measure_durations
from jikkyo.acoustic.settings import AlignSettings, TrainSettings
from jikkyo.acoustic.statistics import AlignedSpeech
from jikkyo.acoustic.system import System, read_system
from jikkyo.acoustic.train.viterbi import train
from jikkyo.base.arrays import Float64
from jikkyo.base.parallel import SerialMapper
from jikkyo.corpora.prepare import prepare_corpus
from jikkyo.features.speech import MemoryShard, SpokenUtterance
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang, read_lang
from jikkyo.lm import training as ngrams
from jikkyo.lm.settings import NgramSettings
from jikkyo.model.lexicons import LexiconSettings, build_lang
from jikkyo.pipeline.work import Work
from jikkyo.report.plots import plot_svg
from jikkyo.scoring.bootstrap import Tally, paired_difference
from jikkyo.scoring.panels import Plot, Series
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.grammar import make_grammar
from jikkyo.search.graph import build_graph
from jikkyo.search.paths import best_words
from jikkyo.search.settings import DecodeSettings, GraphSettings
from jikkyo.text.edit_distance import count_errors
from jikkyo.text.language import Language

HELD_OUT = 0.3
SCALES = (1.0, 0.3, 0.1)
BIGRAM = NgramSettings(order=2)
FOR_MORAE = DecodeSettings(lattice_beam=3)
FOR_WORDS = DecodeSettings(lattice_beam=3, beam=15, acoustic_scale=1 / 16)
WEIGHTS = list(product(range(6, 30, 2), (-1, 0, 1)))  # LM weights and word penalties
FRAMES_A_SECOND = 100

Speech = tuple[SpokenUtterance, ...]


def spoken_frames(aligned: AlignedSpeech, silence: tuple[int, ...]) -> dict[str, int]:
    """How long each utterance that could be aligned is, pauses apart."""
    phone = aligned.model.transitions.phone
    visits = zip(aligned.speech.ids, aligned.alignment.utterances(), strict=True)
    return {
        key: int(lengths[~np.isin(phone[exits], silence)].sum())
        for key, (exits, lengths) in visits
        if len(exits)
    }


def trained(speech: Speech, lang: Lang) -> Iterator[tuple[str, System]]:
    """The recipe's triphones, and its two models with skips."""

    def fit(previous: System | None, **settings: object) -> System:
        chosen = TrainSettings.model_validate(settings)
        return train([MemoryShard(speech)], lang, chosen, SerialMapper(), previous).system

    mono, size = fit(None), {"method": "triphone", "leaves": 600, "gaussians": 6000}
    yield "three states", (plain := fit(mono, **size))
    yield "skips added", fit(plain, method="add_arcs", topology="skips")
    yield "skips trained", fit(mono, topology="skips", **size)


@dataclass(frozen=True)
class Trial:
    lang: Lang
    grammar: Fst
    search: DecodeSettings
    dev: Speech
    test: Speech

    def errors(self, system: System, scale: float, speech: Speech) -> Float64:
        """(WEIGHTS, utterances)"""
        settings, transitions = GraphSettings(skip_scale=scale), system.model.transitions
        graph = build_graph(self.lang, self.grammar, system.tree, transitions, settings)
        decoder = GmmDecoder(system.model, graph, self.search)
        errors = np.zeros((len(WEIGHTS), len(speech)))
        for column, utterance in enumerate(speech):
            paths = best_words(decoder.decode(system.features(utterance.features)), WEIGHTS)
            heard = ([self.lang.words[word] for word in path] for path in paths)
            errors[:, column] = [count_errors(utterance.words, words).errors for words in heard]
        return errors

    def tuned(self, system: System) -> tuple[list[float], Tally]:
        """Dev's error at each scale, and test's errors with dev's choices."""
        on_dev = np.array([self.errors(system, scale, self.dev).sum(axis=1) for scale in SCALES])
        scale, weights = np.unravel_index(on_dev.argmin(), on_dev.shape)
        on_test = self.errors(system, SCALES[scale], self.test)[weights]
        rates = 100 * on_dev.min(axis=1) / sum(len(u.words) for u in self.dev)
        sizes = np.array([len(u.words) for u in self.test], np.float64)
        return rates.tolist(), Tally(on_test, sizes)


def mora_trial(lang: Lang, slow: Speech, dev: Speech, test: Speech) -> Trial:
    bigram = ngrams.train([u.words for u in slow], BIGRAM)
    return Trial(lang, make_grammar(bigram, lang), FOR_MORAE, dev, test)


def word_trial(corpus: Path, lang: Lang, *parts: Speech) -> Trial:
    """`parts` are dev and test."""
    language = Language("ja")
    said = {u.id: language.words(u.text or "") for u in prepare_corpus(corpus).train.utterances}
    lexicon, _ = language.lexicon({word for words in said.values() for word in words})
    lang = build_lang(lexicon, LexiconSettings(), lang.phones)
    bigram = ngrams.train(said.values(), BIGRAM)
    dev, test = (tuple(replace(u, words=tuple(said[u.id])) for u in part) for part in parts)
    return Trial(lang, make_grammar(bigram, lang), FOR_WORDS, dev, test)


def durations(name: str, system: System, scale: float, speech: Speech, lang: Lang) -> Series:
    """The share of vowels, N and geminates that last each number of frames."""
    shards, settings = [MemoryShard(speech)], AlignSettings(skip_scale=scale)
    found = measure_durations(system, shards, lang, SerialMapper(), settings)
    counts = found.histogram(lang, morae=True)
    shares = 100 * counts[1:LONGEST] / counts.sum()
    return Series(name, tuple(range(1, LONGEST)), tuple(shares.round(1).tolist()))


def compare(
    voices: str, speech: Speech, frames: dict[str, int], lang: Lang, words: Path | None
) -> list[Series]:
    """Print one table, and return the curves of durations."""
    ranked = sorted(speech, key=lambda u: frames[u.id] / len(u.words))
    held = round(HELD_OUT * len(ranked))
    dev, test = tuple(ranked[0:held:2]), tuple(ranked[1:held:2])
    unseen = {u.words for u in ranked[:held]}
    slow = tuple(u for u in speech if u.words not in unseen)
    print(f"\n{voices}")
    for name, part in (("train", slow), ("dev", dev), ("test", test)):
        morae, minutes = sum(len(u.words) for u in part), sum(len(u.features) for u in part) / 6000
        rate = FRAMES_A_SECOND * morae / sum(frames[u.id] for u in part)
        print(f"  {name}: {minutes:.0f} minutes, {morae} morae, {rate:.2f} a second")
    trial = word_trial(words, lang, dev, test) if words else mora_trial(lang, slow, dev, test)
    columns = ["model", *(f"dev at {scale:g}" for scale in SCALES), "test", "change"]
    print("| " + " | ".join([*columns, "% under 3 frames"]) + " |")
    plain, curves = None, []
    for name, system in trained(slow, lang):
        on_dev, tally = trial.tuned(system)
        plain = plain or tally
        change, (low, high) = paired_difference(plain, tally), tally.interval()
        curves.append(durations(name, system, ACOUSTIC_SCALE, test, lang))
        cells = [name, *(f"{rate:.1f}" for rate in on_dev)]
        cells.append(f"{tally.value:.1f} [{low:.1f}, {high:.1f}]")
        cells.append(f"{change.value:+.1f} [{change.low:+.1f}, {change.high:+.1f}]")
        print("| " + " | ".join([*cells, f"{sum(curves[-1].y[:2]):.1f}"]) + " |", flush=True)
        if name == "skips added":
            curves.append(durations("skips added, at Kaldi's scale", system, 1.0, test, lang))
    return curves


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=Path, help="commonvoice's work directory, from stage 4 on")
    parser.add_argument("--plot", type=Path, help="an SVG file for the durations of all voices")
    parser.add_argument("--words", type=Path, metavar="CORPUS", help="recognise its words")
    options = parser.parse_args()
    work = Work(options.work.resolve())
    lang, shards = read_lang(work.lang("main", "train")), stored_shards(work, "train")
    corpus = TrainingSet(shards, lang, AlignSettings(), SerialMapper())
    system = read_system(work.acoustic("triphone"))
    parts = corpus.collect("speech rates", spoken_frames, system, lang.silence_phones)
    frames = {key: count for part in parts for key, count in part.items()}
    speech = tuple(u for shard in shards for u in shard.load() if u.id in frames)
    largest = Counter(u.speaker for u in speech).most_common(1)[0][0]
    own = tuple(u for u in speech if u.speaker == largest)
    compare("one voice", own, frames, lang, options.words)
    curves = compare("all voices", speech, frames, lang, options.words)
    if options.plot:
        title = "Durations of vowels, N and the geminate in fast speech"
        options.plot.write_text(plot_svg(Plot(title, "frames", "%", tuple(curves))), "utf-8")


if __name__ == "__main__":
    main()
