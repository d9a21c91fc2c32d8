"""Perplexities on real football commentary (SoccerNet-Echoes), in English and German.

    python benchmarks/perplexities.py corpora/football-commentary

Matches are taken in order of date: the last is the test, the one before it is dev, and the rest
train. There are no manuscripts, so the first half of a match stands in for them, and all models
are measured on its second half. With KenLM's `lmplz` on PATH, its Kneser-Ney is shown too.
"""

import argparse
import shutil
import tempfile
from datetime import datetime, timedelta
from itertools import groupby
from pathlib import Path

from measuring import measure

from jikkyo.base.files import write_lines
from jikkyo.formats.background import read_background
from jikkyo.lm.arpa import read_arpa
from jikkyo.lm.catalogue import Catalogue
from jikkyo.lm.evaluation import evaluate
from jikkyo.lm.model import NgramModel, Sentence
from jikkyo.lm.settings import LmSettings
from jikkyo.lm.sources import Broadcast, SegmentedText
from jikkyo.text.language import Language

TEXT = {"text": ["commentary"]}
MODELS: dict[str, dict[str, object]] = {
    "Good-Turing bigram": {**TEXT, "smoothing": "good-turing", "order": 2},
    "Good-Turing": {**TEXT, "smoothing": "good-turing"},
    "deleted interpolation": {**TEXT, "smoothing": "deleted-interpolation"},
    "Kneser-Ney": {**TEXT},
    "Kneser-Ney 4-gram": {**TEXT, "order": 4},
    "Kneser-Ney TDLM": {**TEXT, "recent": {}},
}


def read_half(path: Path, language: Language) -> list[Sentence]:
    """Whisper repeats itself in loops, and those are cut to one sentence."""
    sentences = (language.words(passage.text) for passage in read_background([path]))
    return [words for words, _ in groupby(sentences) if words]


def kenlm(sentences: list[Sentence]) -> NgramModel:
    with tempfile.TemporaryDirectory() as folder:
        text, arpa = Path(folder, "text"), Path(folder, "arpa")
        write_lines(text, map(" ".join, sentences))
        measure("lmplz", "-o", "3", "-S", "100M", "-T", folder, "--text", text, "--arpa", arpa)
        return read_arpa(arpa)


def compare(folder: Path, code: str) -> None:
    language = Language(code)
    matches = sorted(folder.glob(f"{code}_*"))
    *old, dev, test = ([read_half(m / f"{n}_asr.json", language) for n in (1, 2)] for m in matches)
    training = [sentence for match in old for half in match for sentence in half]
    days = [Broadcast(datetime(2000, 1, n), (), match[1]) for n, match in [(1, dev), (2, test)]]
    first_halves = [
        SegmentedText(match[0], written=day.start and day.start - timedelta(hours=1))
        for day, match in zip(days, (dev, test), strict=True)
    ]
    catalogue = Catalogue(
        {name: LmSettings.model_validate(settings) for name, settings in MODELS.items()},
        {"commentary": [SegmentedText(training)], "manuscripts": first_halves},
        days[:1],
    )
    models = {name: built.model for name in MODELS if (built := catalogue.build(name, days[1]))}
    if shutil.which("lmplz"):
        models["KenLM's Kneser-Ney"] = kenlm(training)
    print(
        f"\n{code}: {sum(map(len, training)):,} words to train, {sum(map(len, test[1])):,} to test"
    )
    print("| model | perplexity | bigram hits % | trigram hits % | OOV % |\n|---|--:|--:|--:|--:|")
    for name, model in models.items():
        found = evaluate(model, test[1])
        hits = " | ".join(f"{found.hit_rates[n]:.1f}" if n <= model.order else "" for n in (2, 3))
        print(f"| {name} | {found.perplexity:.2f} | {hits} | {found.oov_rate:.1f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("folder", type=Path)
    for language_code in ("en", "de"):
        compare(parser.parse_args().folder, language_code)
