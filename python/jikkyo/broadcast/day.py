"""The words and the graph for one broadcast, from the day's roster and manuscripts."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from jikkyo.formats.background import read_background, read_manuscripts
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.roster import name_terms, read_roster
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.lang import Lang
from jikkyo.model.folder import Model

log = logging.getLogger(__name__)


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
    if not day.names and not day.manuscripts:
        return model.lang, model.graph
    # These load OpenFst, which a run with the stored graph never needs.
    from jikkyo.lm.catalogue import for_the_day
    from jikkyo.search.grammar import make_grammar
    from jikkyo.search.graph import build_graph

    language, template = model.language(day.names), model.lm_template
    roster = {words[0] for words in map(language.words, day.names) if len(words) == 1}
    sentences = [language.words(text) for text in day.manuscripts]
    known_names = model.lexicon.keys() - set(template.vocabulary)
    weight = model.manifest.long_term_weight
    lm = for_the_day(template, sorted(roster or known_names), sentences, weight)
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
