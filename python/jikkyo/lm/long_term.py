"""The part of a named model that does not change from day to day: P0, with its class unfilled."""

import logging
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import fold
from jikkyo.lm.arpa import read_arpa
from jikkyo.lm.mixing import fit_weights, mix
from jikkyo.lm.model import NgramModel, Sentence
from jikkyo.lm.names import NAME
from jikkyo.lm.pruning import prune_by_entropy
from jikkyo.lm.selection import select_like
from jikkyo.lm.settings import LmSettings
from jikkyo.lm.sources import SegmentedText, sentences_of
from jikkyo.lm.subwords import Subwords
from jikkyo.lm.training import train
from jikkyo.text.language import Language

log = logging.getLogger(__name__)


def parts_of(models: Mapping[str, LmSettings], name: str) -> list[str]:
    """A model's name, and the names of all that are mixed into it."""
    below = (each for part in models[name].mix for each in parts_of(models, part))
    return list(dict.fromkeys([name, *below]))


class LongTermModel:
    """One named model, before a day's roster and manuscripts are added.

    `template` is None if the model has no text. All its parts share one way of spelling.
    """

    def __init__(
        self,
        name: str,
        models: Mapping[str, LmSettings],
        sources: Mapping[str, Sequence[SegmentedText]],
        dev: Sequence[Sentence],
        names: Collection[str],
        language: Language | None,
        max_order: int | None,
    ) -> None:
        self._models, self._max_order = models, max_order
        self._texts = {part: _text(part, models[part], sources) for part in parts_of(models, name)}
        self._names = frozenset(names if models[name].names else ())
        self.subwords: Subwords | None = None
        self.name_counts: Counter[str] = Counter()
        if self._names or models[name].subwords:
            # Two parts may be trained on the same source, which must count once.
            text = {id(s): s for sentences in self._texts.values() for s in sentences}.values()
            self.name_counts.update(w for sentence in text for w in sentence if w in self._names)
            if settings := models[name].subwords:
                if language is None:
                    raise InputError(f"language model '{name}' needs a language for its subwords.")
                kept = sentences_of(p for source in settings.keep for p in sources.get(source, ()))
                whole = (word for sentence in kept for word in sentence)
                self.subwords = Subwords(map(self._tokens, text), settings, language, whole)
        self._dev = [self._tokens(sentence) for sentence in dev]
        self.weights: dict[str, float] = {}
        self.template = self._build(name)

    def spell(self, sentence: Sentence) -> list[str]:
        """Words as the finished model's tokens."""
        if self.subwords is None:
            return list(sentence)
        spell = self.subwords.spell
        return [t for word in sentence for t in ([word] if word in self._names else spell(word))]

    def _tokens(self, sentence: Sentence) -> Sentence:
        if not self._names and self.subwords is None:
            return sentence
        return [NAME if token in self._names else token for token in self.spell(sentence)]

    def _build(self, name: str) -> NgramModel | None:
        settings = self._models[name]
        if settings.text:
            if not self._texts[name]:
                return None
            order = min(settings.order, self._max_order or settings.order)
            return train(
                map(self._tokens, self._texts[name]),
                settings.model_copy(update={"order": order}),
                self.subwords.lexicon if self.subwords else (),
                # A first-pass model would only repeat what the full one has said.
                partial(log.debug if self._max_order else log.warning, "%s: %s", name),
            )
        if settings.arpa is None:
            model = self._mixture(name)
        else:
            model = read_arpa(settings.arpa)
            model = model.truncated(self._max_order or model.order)
        return prune_by_entropy(model, settings.prune) if model and settings.prune else model

    def _mixture(self, name: str) -> NgramModel | None:
        settings = self._models[name]
        given = dict(zip(settings.mix, settings.weights or [1.0] * len(settings.mix), strict=True))
        parts = {part: model for part in given if given[part] and (model := self._build(part))}
        if len(parts) < 2:
            return next(iter(parts.values()), None)
        models, weights = list(parts.values()), [given[part] for part in parts]
        if settings.weights is None and self._dev:
            weights = fit_weights(models, self._dev).tolist()
        elif settings.weights is None:
            log.warning(
                "language model '%s': there is no dev text, so its parts weigh alike.", name
            )
        self.weights = {part: w / sum(weights) for part, w in zip(parts, weights, strict=True)}
        return mix(models, weights)


def _text(
    name: str, settings: LmSettings, sources: Mapping[str, Sequence[SegmentedText]]
) -> list[Sentence]:
    passages = [passage for source in settings.text for passage in sources.get(source, ())]
    pool, select = sentences_of(passages), settings.select
    if select is None or not pool:
        return pool
    if select.like is not None:
        if not (domain := sentences_of(sources.get(select.like, ()))):
            cause = f"language model '{name}' selects text like '{select.like}', which is empty."
            raise InputError(f"{cause} Give that text, or select by label.")
        return select_like(pool, domain, select.keep)
    wanted = fold(select.label or "").casefold()
    if chosen := sentences_of(p for p in passages if fold(p.label or "").casefold() == wanted):
        return chosen
    labels = ", ".join(sorted({p.label for p in passages if p.label})[:10]) or "none"
    cause = f"language model '{name}' selects the label '{select.label}', which no text has"
    raise InputError(f"{cause} (there are: {labels}). Choose one, or select with 'like'.")
