"""The words and the graph for one broadcast, from the day's roster and manuscripts."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from jikkyo import __version__
from jikkyo.base.files import atomic_folder, cache_folder
from jikkyo.formats.background import read_background, read_manuscripts
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.roster import name_terms, read_roster
from jikkyo.kaldi.fst import Fst, read_fst, write_fst
from jikkyo.kaldi.lang import Lang, read_lang, write_lang
from jikkyo.model.folder import Model

log = logging.getLogger(__name__)

_ODDS_OF_A_TERM = 1e-4  # that a word is one of the sport's which the model's text lacks


@dataclass(frozen=True)
class Day:
    """What is known before the broadcast starts."""

    names: Mapping[str, str | None] = field(default_factory=dict)  # with their readings
    manuscripts: Sequence[str] = ()  # sentences


def read_day(
    roster: AnyPath | None, manuscripts: Sequence[AnyPath], starts_at: datetime | None, hours: float
) -> Day:
    """With a start, manuscripts need times, and only those of the `hours` before it are used."""
    names = name_terms(read_roster(roster)) if roster else {}
    if starts_at is None:
        return Day(names, [passage.text for passage in read_background(manuscripts)])
    passages = (passage for path in manuscripts for passage in read_manuscripts(Path(path)))
    window = timedelta(hours=hours)
    recent = [p.text for p in passages if p.time and timedelta() < starts_at - p.time <= window]
    if manuscripts and not recent:
        log.warning("no manuscript is from the %g hours before %s", hours, starts_at)
    return Day(names, recent)


def graph_for(model: Model, day: Day) -> tuple[Lang, Fst]:
    """The model's own, unless the day brings something. No acoustic model changes."""
    if day.names or day.manuscripts:
        return _built(model, day)
    if model.has_graph:
        return model.lang, model.graph
    folder = cache_folder() / "graphs" / _digest(model)
    if folder.is_dir():
        return read_lang(folder / "lang"), read_fst(folder / "HCLG.fst")
    log.info("building the graph, once, into %s", folder)
    lang, graph = _built(model, day)
    with suppress(OSError), atomic_folder(folder) as made:  # without a cache, it is only slower
        write_lang(lang, made / "lang")
        write_fst(graph, made / "HCLG.fst", const=True)
    return lang, graph


def _digest(model: Model) -> str:
    rules = model.situation.sport.source if model.situation else ""
    digest = hashlib.sha256(f"{__version__}{rules}".encode())
    for path in sorted(filter(Path.is_file, model.folder.rglob("*"))):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _built(model: Model, day: Day) -> tuple[Lang, Fst]:
    # A run with the stored graph never needs these.
    from jikkyo.lm.catalogue import for_the_day
    from jikkyo.search.grammar import make_grammar
    from jikkyo.search.graph import build_graph

    terms = {}
    if model.situation and not model.has_graph:  # a ready model's words know no rules file
        terms = model.situation.sport.terms(model.manifest.language)
    language, template = model.language({**terms, **day.names}), model.lm_template
    roster = {words[0] for words in map(language.words, day.names) if len(words) == 1}
    sentences = [language.words(text) for text in day.manuscripts]
    known_names = model.lexicon.keys() - set(template.vocabulary)
    weight = model.manifest.long_term_weight
    lm = for_the_day(template, sorted(roster or known_names), sentences, weight)
    if unknown := [
        words for words in map(language.words, terms) if set(words) - lm.trie.ids.keys()
    ]:
        lm = for_the_day(lm, (), unknown, 1 / (1 + _ODDS_OF_A_TERM * len(unknown)))
    lexicon = {word: model.lexicon[word] for word in lm.vocabulary if word in model.lexicon}
    read, _ = language.lexicon(roster | (set(lm.vocabulary) - lexicon.keys()))
    for word, variants in read.items():
        lexicon[word] = list(dict.fromkeys([*variants, *lexicon.get(word, ())]))
    if unreadable := sorted(roster - lexicon.keys()):
        log.warning("give the roster a reading for: %s", ", ".join(unreadable))
    lang, normal = model.lang_for(lexicon), model.acoustic_models[0]
    grammar = make_grammar(lm, lang)
    graph = build_graph(lang, grammar, normal.tree, normal.transitions, model.manifest.graph)
    return lang, graph
