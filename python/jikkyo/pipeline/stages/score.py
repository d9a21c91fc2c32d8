"""Stage 12: score every system, choose `best` on dev, and put it into a `model/` folder."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.formats.plain_text import read_lines
from jikkyo.model.folder import CAUTIOUS_WEIGHT, Manifest, copy_acoustic_model, write_manifest
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import GENERAL, arpa_name, decodings
from jikkyo.pipeline.prepared import PreparedSet
from jikkyo.pipeline.stages.features import describe_noise, wants_noise
from jikkyo.pipeline.stages.graphs import compile_graph, graph_file
from jikkyo.pipeline.stages.rescore import LatticeSet, timeline_path
from jikkyo.report.runs import EVALUATION, RESULTS, WINNER
from jikkyo.scoring.metrics import evaluate, measure
from jikkyo.scoring.records import (
    Evaluation,
    Output,
    Reference,
    ScoredSet,
    SystemHypothesis,
    SystemInfo,
    write_evaluation,
)
from jikkyo.scoring.results import Result, format_results, mean_error, write_results
from jikkyo.sport.accuracy import JudgedPitch, judge_pitches
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.timeline import read_timeline


class _Gatherer:
    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self.language = experiment.language(experiment.names)
        self._read_morae = lru_cache(100_000)(self.language.morae)

    def scored_set(self, name: str) -> ScoredSet:
        experiment = self._experiment
        outputs = {system: self._output(system, name) for system in experiment.systems}
        return ScoredSet(name, self._references(name), outputs, experiment.is_synthetic(name))

    def _references(self, name: str) -> tuple[Reference, ...]:
        experiment, recipe = self._experiment, self._experiment.recipe
        source = experiment.source(name)
        morae, emotions = source.column("morae"), source.column("utt2emotion")
        front_end = recipe.features_of(next(iter(experiment.systems.values())).acoustic)
        references = []
        for shard in experiment.shards(front_end, name):
            for key, snr in shard.snrs().items():
                original = shard.original_id(key)
                words, (emotion,) = source.words[original], emotions.get(original, (None,))
                sounds = morae.get(original) or self._morae(words)
                references.append(Reference(key, words, sounds, emotion, snr, original))
        return tuple(references)

    def _output(self, system: str, name: str) -> Output:
        written = PreparedSet(self._experiment.work.system(system, name))
        emotions = written.column("utt2emotion")
        heard = {
            key: SystemHypothesis(words, self._morae(words), *emotions.get(key, ()))
            for key, words in written.words.items()
        }
        return Output(heard, self._pitches(system, name))

    def _pitches(self, system: str, name: str) -> tuple[JudgedPitch, ...]:
        experiment, sport = self._experiment, self._experiment.sport
        if sport is None:
            return ()
        judged = []
        for game, piece in LatticeSet(experiment, experiment.systems[system], name).by_game():
            truth = reference_timeline(sport, game.lead_in + game.rows, game.path)
            found = read_timeline(timeline_path(experiment.work.system(system, name), piece.name))
            judged += judge_pitches(sport, truth[len(game.lead_in) :], found, piece.name)
        return tuple(judged)

    def _morae(self, words: Sequence[str]) -> tuple[str, ...]:
        if self._experiment.recipe.tokens == "morae":
            return tuple(words)
        return tuple(self._read_morae(" ".join(words))) if self.language.code == "ja" else ()


def gather(experiment: Experiment) -> Evaluation:
    """Collect the references and every system's output, on every scored set."""
    gatherer, sport, code = _Gatherer(experiment), experiment.sport, experiment.corpus.language

    def as_words(terms: Sequence[str]) -> tuple[str, ...]:
        return tuple(" ".join(gatherer.language.words(term)) for term in terms)

    keywords: tuple[str, ...] = ()
    categories: dict[str, tuple[str, ...]] = {}
    if names := tuple(filter(None, read_lines(experiment.work.text / "names.txt"))):
        categories["names"] = names
    if sport and code in sport.languages:
        keywords = as_words(sport.keywords(code))
        if ontology := sport.language(code).ontology:
            categories["ontology"] = as_words([t for terms in ontology.values() for t in terms])
    return Evaluation(
        experiment.recipe.name,
        tuple(
            SystemInfo(name, s.description, s.after, bool(s.situation))
            for name, s in experiment.systems.items()
        ),
        tuple(map(gatherer.scored_set, experiment.recipe.scored_sets)),
        keywords,
        categories,
        tuple(_notes(experiment)),
    )


def _notes(experiment: Experiment) -> Iterator[str]:
    recipe = experiment.recipe
    if wants_noise(recipe):
        yield describe_noise(recipe)
    if (source := experiment.work.caption_reference / "source.txt").exists():
        yield from read_lines(source)
    for name, system in experiment.systems.items():
        if recipe.is_oracle(system.lm):
            yield f"{name} is an oracle: its lexicon and language model have read the test set."


def with_conditions(experiment: Experiment, evaluation: Evaluation) -> Evaluation:
    """Add a set for each condition of a test set that pools several."""
    sets = {scored.name: scored for scored in evaluation.sets}
    for scored in evaluation.sets[1:]:
        conditions = experiment.recipe.set_entry(scored.name).conditions
        for condition in conditions if len(conditions) > 1 else ():
            name = f"{scored.name}-{condition.tag or 'unchanged'}"
            kept = (r for r in scored.references if r.id == condition.rename(r.group or ""))
            games = {
                condition.rename(key) for key in experiment.source(scored.name).data.recordings
            }
            sets.setdefault(name, scored.part(name, tuple(kept), games))
    return replace(evaluation, sets=tuple(sets.values()))


def choose_best(experiment: Experiment, evaluation: Evaluation) -> str:
    """The candidate with the least mean error on dev; of equals, the later in the recipe."""
    dev, metrics = evaluation.sets[0], experiment.recipe.tuning.choose_by
    candidates = [name for name, system in experiment.systems.items() if system.candidate]
    candidates[:0] = [name for name in experiment.recipe.gates if name in dev.outputs]
    values = {(s, m): measure(evaluation, dev, s, m) for s in candidates for m in metrics}
    if all(value is None for value in values.values()):
        raise InputError(f"tuning.choose_by: dev gives none of {', '.join(metrics)}. Use wer.")

    return min(reversed(candidates), key=lambda s: mean_error({m: values[s, m] for m in metrics}))


def with_best(evaluation: Evaluation, winner: str) -> Evaluation:
    """Add the system `best`, as a copy of the winner."""
    after = "baseline" if any(s.name == "baseline" for s in evaluation.systems) else None
    (best,) = (system for system in evaluation.systems if system.name == winner)
    description, after = WINNER.format(winner), after or evaluation.systems[0].name
    best = replace(best, name="best", description=description, after=after)
    sets = (replace(s, outputs={**s.outputs, "best": s.outputs[winner]}) for s in evaluation.sets)
    return replace(evaluation, systems=(*evaluation.systems, best), sets=tuple(sets))


def write_scores(out: Path, evaluation: Evaluation, extra: Iterable[Result] = ()) -> None:
    """Write `evaluation.json`, `results.tsv`, and `results.txt` for the screen."""
    results = [*evaluate(evaluation), *extra]
    table = format_results(results, [scored.name for scored in evaluation.sets if scored.synthetic])
    derived = (s for s in evaluation.systems if s.name == "best")
    notes = [*evaluation.notes, *(f"best is {system.description}." for system in derived)]
    write_evaluation(out / EVALUATION, evaluation)
    write_results(out / RESULTS, results)
    write_lines(out / "results.txt", [table, *notes])


def model_parts(experiment: Experiment, name: str) -> dict[str, Path]:
    """Where each part of the folder comes from. The optional ones may not exist."""
    recipe, work, system = experiment.recipe, experiment.work, experiment.systems[name]
    graph = work.graph(decodings(recipe, system)[0].graph.name)
    parts = {
        "frontend.json": work.front_end(recipe.features_of(system.acoustic)),
        "normal": work.acoustic(system.acoustic),
        "lang": graph / "lang",
        "lexicon.txt": work.lm(system.lm) / "lexicon.txt",
        "given_lexicon.txt": work.corpus / "lexicon.txt",
        "lm.arpa.gz": work.lm(system.lm) / arpa_name(GENERAL),
        "template.arpa.gz": work.lm(system.lm) / "template.arpa.gz",
        "situation.json": work.system(name, "weights") / "situation.json",
    }
    parts |= {} if system.first_pass else {"HCLG.fst": graph_file(graph, GENERAL)}
    if system.acoustic in recipe.adapted:
        parts["unadapted"] = work.acoustic(recipe.base_of(system.acoustic))
    return parts | ({"excited": work.acoustic(system.excited)} if system.excited else {})


def describe(experiment: Experiment, name: str) -> Manifest:
    """The `model.json` of a system."""
    recipe, system = experiment.recipe, experiment.systems[name]
    model, learnt = system.acoustic, experiment.work.lm(system.lm) / "long_term_weight"
    return Manifest(
        recipe=recipe.name,
        system=name,
        language=experiment.corpus.language,
        sport=experiment.sport.name if experiment.sport else None,
        tokens=recipe.tokens,
        synthetic=any(experiment.is_synthetic(recipe.data_of(m)) for m in recipe.lineage(model)),
        terms=experiment.sport_terms | experiment.names,
        lexicon=recipe.lexicon_settings(recipe.lexicon_of(model)),
        graph=recipe.graph,
        decode=recipe.decode,
        weights=experiment.weights(name),
        long_term_weight=float(learnt.read_text()) if learnt.exists() else CAUTIOUS_WEIGHT,
        adapted_passes=system.adapted_passes,
        unsupervised=system.unsupervised,
    )


def package(experiment: Experiment, name: str, out: Path) -> None:
    """Copy a system's parts into a model folder."""
    for part, source in model_parts(experiment, name).items():
        if part in ("normal", "excited", "unadapted"):
            copy_acoustic_model(source, out, part)
        elif source.is_dir():
            shutil.copytree(source, out / part, dirs_exist_ok=True)
        elif source.exists():
            shutil.copyfile(source, out / part)
    # A system of two passes, or with a graph for each broadcast, has no general graph yet.
    graph = experiment.recipe.graph
    compile_graph(out / "normal", out / "lang", graph, out / "lm.arpa.gz", out / "HCLG.fst")
    write_manifest(out, describe(experiment, name))
