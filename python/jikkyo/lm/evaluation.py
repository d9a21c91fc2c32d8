"""Perplexity, hit rates and the rate of unknown words."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.lm.corpus import TextCorpus, encode, histories
from jikkyo.lm.model import LOG_ZERO, UNKNOWN, NgramModel, Sentence

log = logging.getLogger(__name__)

_LARGEST_EXPONENT = 300.0


@dataclass(frozen=True)
class TextScore:
    """How well a model predicts a text.

    Sums over a text. `hits[n - 1]` counts the predictions made by an n-gram or a longer one.
    """

    sentences: int
    words: int
    oovs: int
    logprob: float  # log10, of known words and sentence ends
    oov_logprob: float | None  # None if the model gives <unk> no probability
    hits: tuple[int, ...]

    @property
    def predictions(self) -> int:
        return self.words - self.oovs + self.sentences

    @property
    def perplexity(self) -> float:
        """Counts sentence ends, and leaves unknown words out."""
        return _perplexity(self.logprob, self.predictions)

    @property
    def perplexity_with_oovs(self) -> float | None:
        if self.oov_logprob is None:
            return None
        return _perplexity(self.logprob + self.oov_logprob, self.words + self.sentences)

    @property
    def oov_rate(self) -> float:
        """In percent of the words."""
        return 100 * self.oovs / self.words

    @property
    def hit_rates(self) -> dict[int, float]:
        """By order, in percent of the predictions."""
        return {n: 100 * hits / self.predictions for n, hits in enumerate(self.hits, 1)}

    def __add__(self, other: "TextScore") -> "TextScore":
        unknown = None
        if self.oov_logprob is not None and other.oov_logprob is not None:
            unknown = self.oov_logprob + other.oov_logprob
        return TextScore(
            self.sentences + other.sentences,
            self.words + other.words,
            self.oovs + other.oovs,
            self.logprob + other.logprob,
            unknown,
            tuple(a + b for a, b in zip(self.hits, other.hits, strict=False)),
        )

    def as_dict(self) -> dict[str, object]:
        return {
            "perplexity": self.perplexity,
            "perplexity_with_oovs": self.perplexity_with_oovs,
            "oov_rate": self.oov_rate,
            "hit_rates": {str(n): rate for n, rate in self.hit_rates.items()},
            "sentences": self.sentences,
            "words": self.words,
            "oovs": self.oovs,
            "logprob": self.logprob,
        }


def evaluate(model: NgramModel, sentences: Iterable[Sentence] | TextCorpus) -> TextScore:
    """Measure a model's perplexity and hit rates on some sentences.

    An unknown word stays in the history of the next ones, as `<unk>`.
    """
    corpus = encode(sentences)
    if not len(corpus.tokens):
        raise InputError("there are no words to measure perplexity on. Give it some text.")
    rows = histories(corpus.ids_in(model.trie), model.order)
    logprobs, orders = model.score(rows)
    unknown = rows[:, -1] == UNKNOWN
    scorable = model.logprobs[0][UNKNOWN] > LOG_ZERO or not unknown.any()
    return TextScore(
        sentences=corpus.sentence_count,
        words=len(rows) - corpus.sentence_count,
        oovs=int(unknown.sum()),
        logprob=float(logprobs[~unknown].sum()),
        oov_logprob=float(logprobs[unknown].sum()) if scorable else None,
        hits=tuple(int(np.sum(orders[~unknown] >= n)) for n in range(1, model.order + 1)),
    )


def warn_if_vocabularies_differ(models: Mapping[str, NgramModel]) -> None:
    if len({model.words for model in models.values()}) > 1:
        sizes = ", ".join(f"{name} {len(model.vocabulary):,}" for name, model in models.items())
        log.warning(
            "these models have different vocabularies (%s words), so their perplexities are not "
            "comparable: each leaves out its own unknown words. Read them with the OOV rates.",
            sizes,
        )


def _perplexity(logprob: float, predictions: int) -> float:
    return 10 ** min(-logprob / predictions, _LARGEST_EXPONENT)
