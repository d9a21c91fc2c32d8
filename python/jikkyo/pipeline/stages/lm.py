"""Stage 6: a recipe's text as language models take it, and the figures reported of them."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from fnmatch import fnmatchcase
from functools import reduce
from operator import add
from pathlib import Path

from jikkyo.corpora.games import game_utterances, recording_id
from jikkyo.formats.plain_text import read_lines
from jikkyo.lm.catalogue import Catalogue
from jikkyo.lm.evaluation import evaluate
from jikkyo.lm.model import MARKERS, UNKNOWN
from jikkyo.lm.sources import Broadcast, SegmentedText, sentences_of, written_before
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.prepared import UNHEARD, PreparedSet, read_passages
from jikkyo.pipeline.recipe import CORPUS_LM
from jikkyo.scoring.bootstrap import Tally
from jikkyo.scoring.panels import Cell, ReportTable
from jikkyo.scoring.records import Evaluation, ScoredSet, SystemHypothesis
from jikkyo.scoring.results import Result, result

log = logging.getLogger(__name__)

ARCHIVE_LAG = timedelta(hours=12)


def make_catalogue(experiment: Experiment) -> Catalogue:
    """The recipe's language models over its text, ready to be built by name."""
    work, settings = experiment.work, dict(experiment.recipe.lm)
    for name, entry in settings.items():
        if entry.arpa == CORPUS_LM and (work.corpus / "lm.arpa").exists():
            settings[name] = entry.model_copy(update={"arpa": work.corpus / "lm.arpa"})
        elif entry.arpa == CORPUS_LM:
            log.warning("the corpus has no language model, so %s is of its transcripts", name)
            settings[name] = entry.model_copy(update={"arpa": None, "text": ("transcripts",)})
    dev = experiment.source("dev")
    held_out = list(broadcasts_of(dev, True).values()) or [
        Broadcast(sentences=[*dev.words.values()])
    ]
    names = player_names(experiment)
    return Catalogue(settings, text_sources(experiment), held_out, names, experiment.language())


def text_sources(experiment: Experiment) -> dict[str, list[SegmentedText]]:
    """The sentences that language models may learn from, by the name of their source.

    `archive` is the manuscripts that are old for every scored broadcast.
    """
    manuscripts = _readable(experiment.work.text / "manuscripts.tsv")
    first = min((day.start for day in broadcasts(experiment).values() if day.start), default=None)
    oracle = {p.folder: p for name in experiment.recipe.lm for p in oracle_sets(experiment, name)}
    return {
        "transcripts": _transcripts(experiment.prepared("train")),
        "commentary": _transcripts(experiment.prepared("adapt")) if experiment.games_folder else [],
        "background": _readable(experiment.work.text / "background.tsv"),
        "manuscripts": manuscripts,
        "archive": written_before(manuscripts, first - ARCHIVE_LAG) if first else [],
        "oracle": [passage for each in oracle.values() for passage in _transcripts(each)],
    }


def player_names(experiment: Experiment) -> list[str]:
    """The words that are players' names."""
    return list(filter(None, read_lines(experiment.work.text / "names.txt")))


def oracle_sets(experiment: Experiment, name: str) -> list[PreparedSet]:
    """The scored sets, if this model is to have their words and sentences."""
    recipe = experiment.recipe
    return [*map(experiment.source, recipe.scored_sets)] if recipe.is_oracle(name) else []


def broadcasts(experiment: Experiment) -> dict[str, Broadcast]:
    """What is known before each scored game starts, by its recording."""
    sets = map(experiment.source, experiment.recipe.scored_sets)
    return {key: day for prepared in sets for key, day in broadcasts_of(prepared, False).items()}


def broadcasts_of(prepared: PreparedSet, with_text: bool) -> dict[str, Broadcast]:
    """Each game's start and roster by its recording, and with `with_text` its sentences."""
    rosters, found = prepared.column("rosters"), {}
    for game in prepared.games:
        key = recording_id(game)
        spoken = game_utterances(game) if with_text else ()
        sentences = tuple(prepared.words[u.id] for u in spoken)
        found[key] = Broadcast(game.starts_at, rosters[key], sentences)
    return found


def _readable(path: Path) -> list[SegmentedText]:
    """A word without a pronunciation can never be recognised, so it counts as unknown."""
    unknown = dict.fromkeys(read_lines(path.with_name("unreadable.txt")), MARKERS[UNKNOWN])
    return [
        replace(passage, sentences=[tuple(map(unknown.get, s, s)) for s in passage.sentences])
        for passage in read_passages(path)
    ]


def _transcripts(prepared: PreparedSet) -> list[SegmentedText]:
    rows = prepared.words | prepared.column(UNHEARD)
    return [SegmentedText([words for words in rows.values() if words])]


_COLUMNS = ("set", "model", "words", "perplexity", "bigram hits %", "trigram hits %", "OOV %")


def perplexity_table(
    experiment: Experiment, models: Catalogue, names: Sequence[str]
) -> ReportTable:
    """The perplexity of each language model on the scored sets.

    Each broadcast is measured with the model that decodes it.
    """
    rows: list[tuple[Cell, ...]] = []
    vocabularies = set()
    for set_name, days in _scored_text(experiment):
        for name in names:
            varies = models.varies(name, days)
            built = [(day, models.build(name, day if varies else None)) for day in days]
            found = [(b, evaluate(b.model, map(b.spell, day.sentences))) for day, b in built if b]
            if found:
                total, model = reduce(add, (each for _, each in found)), found[0][0].model
                vocabularies.add(model.words)
                figures = [total.perplexity, *map(total.hit_rates.get, (2, 3)), total.oov_rate]
                rounded = (None if figure is None else round(figure, 1) for figure in figures)
                rows.append((set_name, name, len(model.vocabulary), *rounded))
    note = "Perplexity counts sentence ends and leaves unknown words out."
    if len(vocabularies) > 1:
        note += " The vocabularies differ, so read each perplexity with its OOV rate."
    if any(experiment.recipe.lm[name].subwords for name in names):
        note += " A model with subwords is measured per token, not per word."
    return ReportTable("Language models", _COLUMNS, tuple(rows), note)


def _scored_text(experiment: Experiment) -> Iterator[tuple[str, list[Broadcast]]]:
    recipe, seen = experiment.recipe, set()
    for name in recipe.scored_sets:
        prepared = experiment.source(name)
        if prepared.folder in seen:  # another condition of the same words
            continue
        seen.add(prepared.folder)
        days = broadcasts_of(prepared, True) or {
            "": Broadcast(sentences=[*prepared.words.values()])
        }
        parts = {} if name == "dev" else {f"{name}-{k}": v for k, v in recipe.parts.items()}
        for label, pattern in {name: "*", **parts}.items():
            yield (
                label,
                [d for k, d in days.items() if fnmatchcase(k, pattern) and any(d.sentences)],
            )


def with_parts(experiment: Experiment, evaluation: Evaluation) -> Evaluation:
    """Add a set for each of the recipe's `parts` of a test set."""
    sets = list(evaluation.sets)
    for scored in (each for each in evaluation.sets if each.name in experiment.recipe.test_sets):
        recording = {u.id: u.recording for u in experiment.source(scored.name).data.utterances}
        for name, pattern in experiment.recipe.parts.items():
            chosen = {key for key in recording.values() if fnmatchcase(key, pattern)}
            if kept := tuple(r for r in scored.references if recording[r.group or r.id] in chosen):
                sets.append(scored.part(f"{scored.name}-{name}", kept, chosen))
    return replace(evaluation, sets=tuple(sets))


def unseen_name_results(experiment: Experiment, evaluation: Evaluation) -> Iterator[Result]:
    """Recall of the rosters' names that only the day's manuscripts can have had.

    Subword units write a Japanese name in katakana, so it is also counted by its morae.
    """
    if not any(lm.names or lm.subwords for lm in experiment.recipe.lm.values()):
        return
    sources = text_sources(experiment)
    old = (sources[name] for name in ("transcripts", "commentary", "background", "archive"))
    known = {word for passages in old for sentence in sentences_of(passages) for word in sentence}
    language = experiment.language(experiment.names)
    unseen = {
        name: " ".join(language.morae(name)) if language.code == "ja" else ""
        for name in set(player_names(experiment)) - known
    }
    for scored in evaluation.sets:
        for system in scored.outputs:
            if counts := list(_name_counts(scored, system, unseen)):
                spelt = Tally.of((key, right, said) for key, right, _, said in counts)
                yield result(system, scored.name, "unseen_names", spelt)
                if language.code == "ja":
                    heard = Tally.of((key, right, said) for key, _, right, said in counts)
                    yield result(system, scored.name, "unseen_names_by_sound", heard)


def _name_counts(
    scored: ScoredSet, system: str, unseen: dict[str, str]
) -> Iterator[tuple[str, int, int, int]]:
    """For each name in each utterance: how often it was spelt, sounded and said."""
    for reference in scored.references:
        heard = scored.outputs[system].utterances.get(reference.id, SystemHypothesis(()))
        morae = f" {' '.join(heard.morae)} "
        for name, said in Counter(word for word in reference.words if word in unseen).items():
            spelt = heard.words.count(name)
            sounded = max(spelt, morae.count(f" {unseen[name]} "))
            yield reference.group or reference.id, min(spelt, said), min(sounded, said), said
