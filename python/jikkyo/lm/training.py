"""From sentences to one smoothed, pruned model."""

import logging
from collections.abc import Callable, Iterable

from jikkyo.base.errors import InputError
from jikkyo.lm.corpus import TextCorpus, count_ngrams, encode
from jikkyo.lm.model import MARKERS, UNKNOWN, NgramModel, Sentence
from jikkyo.lm.pruning import keep_ngrams, prune_by_entropy
from jikkyo.lm.settings import NgramSettings
from jikkyo.lm.smoothing import SMOOTHINGS

log = logging.getLogger(__name__)


def train(
    sentences: Iterable[Sentence] | TextCorpus,
    settings: NgramSettings,
    extra_words: Iterable[str] = (),
    warn: Callable[[str], None] = log.warning,
) -> NgramModel:
    """Train a smoothed, pruned n-gram model on sentences of words.

    `extra_words` join the vocabulary, whether or not the text has them.
    """
    corpus, extra = encode(sentences), set(extra_words)
    if not len(corpus.tokens):
        raise InputError("there are no words to train a language model on. Give it some text.")
    if settings.vocabulary or extra:
        kept = corpus.commonest(settings.vocabulary or len(corpus.words)) | extra
        corpus = corpus.respelled(lambda word: word if word in kept else MARKERS[UNKNOWN], extra)
    counts = count_ngrams(corpus, settings.order)
    model, undefined = SMOOTHINGS[settings.smoothing](counts)
    if undefined:
        orders = ", ".join(map(str, undefined))
        warn(
            f"the text is too small or repetitive for {settings.smoothing} discounts at order "
            f"{orders}: falling back to fixed discounts."
        )
    if max(settings.min_counts) > 1:
        floors = settings.min_counts + settings.min_counts[-1:] * settings.order
        frequent = [level >= floor for level, floor in zip(counts.levels, floors, strict=False)]
        model = keep_ngrams(model, frequent)
    return prune_by_entropy(model, settings.prune) if settings.prune else model
