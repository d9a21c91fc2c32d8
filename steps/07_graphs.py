"""Compile an HCLG graph for each tree and language model, and for each broadcast's TDLM."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from jikkyo.acoustic.system import read_system
from jikkyo.kaldi.lang import write_lang
from jikkyo.model.lexicons import LexiconSettings, build_lang
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import GENERAL, Graph, arpa_name, decodings
from jikkyo.pipeline.stages.graphs import compile_graph, graph_file, lm_of_recordings
from jikkyo.pipeline.targets import Target
from jikkyo.text.lexicon import read_lexicon


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    for graph in dict.fromkeys(decodings(recipe, s)[0].graph for s in experiment.systems.values()):
        units = recipe.lexicon_settings(recipe.lexicon_of(graph.tree))
        yield Target(
            work.graph(graph.name),
            partial(make, experiment, graph, units),
            [work.acoustic(graph.tree), work.lm(graph.lm)],
            (units, recipe.graph),
        )


def make(experiment: Experiment, graph: Graph, units: LexiconSettings, out: Path) -> None:
    """One word list serves all broadcasts, so their lattices can be read together."""
    acoustic, lm = experiment.work.acoustic(graph.tree), experiment.work.lm(graph.lm)
    lexicon = read_lexicon(lm / "lexicon.txt")
    write_lang(build_lang(lexicon, units, read_system(acoustic).phones), out / "lang")
    keys = sorted(set(lm_of_recordings(lm).values())) or [GENERAL]
    shared = (acoustic, out / "lang", experiment.recipe.graph)
    tasks = [(*shared, lm / arpa_name(key, graph.order), graph_file(out, key)) for key in keys]
    list(experiment.jobs.map("graphs", compile_graph, tasks))
