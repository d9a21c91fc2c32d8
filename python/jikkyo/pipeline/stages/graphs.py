"""Stage 7: compile the decoding graphs."""

from pathlib import Path

from jikkyo.kaldi.datadir import read_keyed
from jikkyo.kaldi.fst import write_fst
from jikkyo.kaldi.lang import read_lang
from jikkyo.pipeline.plan import GENERAL
from jikkyo.recognition.folders import read_acoustic_model
from jikkyo.search.grammar import read_grammar
from jikkyo.search.graph import build_graph
from jikkyo.search.settings import GraphSettings


def graph_file(folder: Path, broadcast: str) -> Path:
    """The path of one broadcast's HCLG in a graph folder."""
    return folder / ("HCLG.fst" if broadcast == GENERAL else f"HCLG.{broadcast}.fst")


def lm_of_recordings(lm: Path) -> dict[str, str]:
    """The recordings that have a model of their own, with its key."""
    return {recording: key for recording, (_, key) in read_keyed(lm / "broadcasts").items()}


def compile_graph(
    acoustic: Path, lang_folder: Path, settings: GraphSettings, arpa: Path, out: Path
) -> None:
    """Build HCLG from an acoustic model, a lang and an ARPA file, unless `out` exists."""
    if not out.exists():
        model, lang = read_acoustic_model(acoustic), read_lang(lang_folder)
        grammar = read_grammar(arpa, lang)
        graph = build_graph(lang, grammar, model.tree, model.transitions, settings)
        write_fst(graph, out, const=True)
