"""Named language models over named sources of text, each as it stands when a broadcast starts."""

import logging
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from jikkyo.base.arrays import Float64
from jikkyo.lm.long_term import LongTermModel, parts_of
from jikkyo.lm.mixing import maximise_likelihood, mix, word_probabilities
from jikkyo.lm.model import NgramModel, Sentence
from jikkyo.lm.names import class_members, fill_class
from jikkyo.lm.settings import MAX_ORDER, PAPER_WEIGHT, LmSettings, NgramSettings, check_models
from jikkyo.lm.sources import Broadcast, SegmentedText, in_window, sentences_of, written_before
from jikkyo.lm.training import train
from jikkyo.text.language import Language
from jikkyo.text.lexicon import Lexicon

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Built:
    """A language model as it stands for one broadcast, with what was learnt in building it."""

    model: NgramModel
    template: NgramModel  # before the class is filled and recent text is mixed in
    weights: Mapping[str, float]  # of a mixture's parts, and of `recent` text
    lexicon: Lexicon  # of subword units
    spell: Callable[[Sentence], list[str]]  # words as the model's tokens


class Catalogue:
    """Builds a recipe's language models by name, from named sources of text.

    A source that is absent counts as empty. `names` are the words that are players' names.
    """

    def __init__(
        self,
        settings: Mapping[str, LmSettings],
        sources: Mapping[str, Sequence[SegmentedText]],
        dev: Sequence[Broadcast] = (),
        names: Iterable[str] = (),
        language: Language | None = None,
    ) -> None:
        check_models(settings)
        self._settings, self._sources, self._dev = settings, sources, dev
        self._names, self._language = frozenset(names), language
        self._long_terms: dict[tuple[str, datetime | None, int | None], LongTermModel] = {}
        self._dev_tables: dict[tuple[str, int, int | None], Float64 | None] = {}

    def varies(self, name: str, broadcasts: Iterable[Broadcast] | None = None) -> bool:
        """Whether the broadcasts, or any at all, need a model each."""
        recent = self._settings[name].recent
        if recent and self._sources.get(recent.source):
            return True
        starts = [datetime.min] if broadcasts is None else [each.start for each in broadcasts]
        return any(self._first_excluded(name, start) for start in starts)

    def build(
        self, name: str, broadcast: Broadcast | None = None, max_order: int | None = None
    ) -> Built | None:
        """None if the model has no text. Nothing written from the broadcast's start on enters.

        With `recent`, P(w | h) = l P0(w | h) + (1 - l) P1(w | h), where P1 comes from the window
        before the broadcast. `max_order` of 2 gives a first-pass bigram.
        """
        broadcast = broadcast or Broadcast()
        base = self._long_term(name, broadcast.start, max_order)
        if base.template is None:
            return None
        model, weights = self._filled(name, base, broadcast), dict(base.weights)
        spell: Callable[[Sentence], list[str]] = base.spell
        if latest := self._latest(name, broadcast, max_order):
            weight = self._long_term_weight(name, broadcast, max_order)
            model = mix([model, latest], [weight, 1 - weight])
            weights["recent"] = 1 - weight
            spell = _keeping_whole(latest.trie.ids, spell)
        lexicon = base.subwords.lexicon if base.subwords else {}
        return Built(model, base.template, weights, lexicon, spell)

    def later_weight(self, name: str) -> float | None:
        """P0's weight for a broadcast after all of dev, if it is fixed or dev can tell it."""
        recent = self._settings[name].recent
        if recent is None:
            return None
        is_known = recent.weight is not None or any(
            self._dev_table(name, number, None) is not None for number in range(len(self._dev))
        )
        return self._long_term_weight(name, Broadcast(datetime.max), None) if is_known else None

    def _first_excluded(self, name: str, start: datetime | None) -> datetime | None:
        """Broadcasts for which this is the same can share their long-term model."""
        parts = [self._settings[part] for part in parts_of(self._settings, name)]
        used = {source for part in parts for source in part.text}
        used |= {part.select.like for part in parts if part.select and part.select.like}
        times = (p.written for source in used for p in self._sources.get(source, ()))
        return min((time for time in times if time and start and time >= start), default=None)

    def _long_term(self, name: str, start: datetime | None, max_order: int | None) -> LongTermModel:
        cutoff = self._first_excluded(name, start)
        if (key := (name, cutoff, max_order)) not in self._long_terms:
            sources = {s: written_before(passages, cutoff) for s, passages in self._sources.items()}
            dev = [sentence for each in self._dev for sentence in each.sentences if sentence]
            self._long_terms[key] = LongTermModel(
                name, self._settings, sources, dev, self._names, self._language, max_order
            )
        return self._long_terms[key]

    def _filled(self, name: str, base: LongTermModel, broadcast: Broadcast) -> NgramModel:
        assert base.template is not None
        if not self._settings[name].names:
            return base.template
        members = class_members(broadcast.roster or self._names, base.name_counts)
        return fill_class(base.template, members)

    def _latest(self, name: str, broadcast: Broadcast, max_order: int | None) -> NgramModel | None:
        settings = self._settings[name]
        if settings.recent is None or broadcast.start is None:
            return None
        manuscripts = self._sources.get(settings.recent.source, ())
        sentences = sentences_of(in_window(manuscripts, broadcast.start, settings.recent.hours))
        order = min(settings.order, max_order or MAX_ORDER)
        ngram = NgramSettings(order=order, smoothing=settings.smoothing)
        # A day's text is expected to need fixed discounts.
        return train(sentences, ngram, warn=log.debug) if sentences else None

    def _long_term_weight(self, name: str, broadcast: Broadcast, max_order: int | None) -> float:
        """One weight by EM over the earlier dev broadcasts, each with its own manuscripts."""
        recent = self._settings[name].recent
        assert recent is not None and broadcast.start is not None
        if recent.weight is not None:
            return recent.weight
        earlier = (
            n for n, day in enumerate(self._dev) if day.start and day.start < broadcast.start
        )
        tables = [t for n in earlier if (t := self._dev_table(name, n, max_order)) is not None]
        return float(maximise_likelihood(np.vstack(tables))[0]) if tables else PAPER_WEIGHT

    def _dev_table(self, name: str, number: int, max_order: int | None) -> Float64 | None:
        """P0 and P1 of each word of a dev broadcast, if it has both models."""
        if (key := (name, number, max_order)) not in self._dev_tables:
            day, table = self._dev[number], None
            base = self._long_term(name, day.start, max_order)
            latest = self._latest(name, day, max_order)
            if base.template and latest and any(day.sentences):
                spoken = map(_keeping_whole(latest.trie.ids, base.spell), day.sentences)
                table = word_probabilities([self._filled(name, base, day), latest], spoken)
            self._dev_tables[key] = table
        return self._dev_tables[key]


def for_the_day(
    template: NgramModel, roster: Collection[str], manuscripts: Sequence[Sentence], weight: float
) -> NgramModel:
    """A stored model with the day's names in its class, and the day's manuscripts mixed in."""
    model = fill_class(template, class_members(roster, {}))
    if not any(manuscripts):
        return model
    latest = train(manuscripts, NgramSettings(order=min(model.order, MAX_ORDER)), warn=log.debug)
    return mix([model, latest], [weight, 1 - weight])


def _keeping_whole(
    words: Collection[str], spell: Callable[[Sentence], list[str]]
) -> Callable[[Sentence], list[str]]:
    return lambda sentence: [t for w in sentence for t in ([w] if w in words else spell([w]))]
