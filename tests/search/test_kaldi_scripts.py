"""Kaldi's own scripts on our files, and our graph builder on theirs."""

import subprocess
from pathlib import Path

import pytest
from support.toy_system import LEXICON, toy_system

from jikkyo.base.files import write_lines
from jikkyo.kaldi.fst import read_fst, write_fst
from jikkyo.kaldi.lang import read_lang, write_lang
from jikkyo.kaldi.model import write_model
from jikkyo.kaldi.topology import write_topology
from jikkyo.kaldi.tree import write_tree
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.grammar import make_grammar
from jikkyo.search.paths import n_best
from jikkyo.search.settings import DecodeSettings


@pytest.fixture
def run_script(kaldi_env, tmp_path):
    (tmp_path / "utils").symlink_to(Path(kaldi_env["KALDI_ROOT"], "egs/wsj/s5/utils"))
    (tmp_path / "path.sh").touch()
    options = {"cwd": tmp_path, "env": {**kaldi_env, "LC_ALL": "C"}, "capture_output": True}

    def run(*command):
        done = subprocess.run(command, text=True, check=False, **options)
        assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-1000:]

    return run


@pytest.mark.parametrize(("topology", "positions"), [("skips", True), ("paired", False)])
def test_mkgraph_builds_an_equivalent_graph_from_our_files(
    run_script, tmp_path, topology, positions
):
    toy = toy_system(topology, positions=positions)
    write_lang(toy.lang, tmp_path / "lang")
    write_topology(toy.model.transitions.topology, tmp_path / "lang/topo")
    write_fst(make_grammar(toy.lm, toy.lang), tmp_path / "lang/G.fst")
    write_model(toy.model, tmp_path / "exp/final.mdl")
    write_tree(toy.tree, tmp_path / "exp/tree")
    run_script("utils/mkgraph.sh", "lang", "exp", "graph")
    settings = DecodeSettings(beam=100, lattice_beam=12, acoustic_scale=0.25)
    ours, theirs = (
        n_best(GmmDecoder(toy.model, graph, settings, toy.lang).decode(toy.speech(40)), 5, 4)
        for graph in (toy.graph, read_fst(tmp_path / "graph/HCLG.fst"))
    )
    costs = {path.words: path.graph_cost for path in ours}
    assert {path.words: path.graph_cost for path in theirs} == pytest.approx(costs, abs=0.03)


def test_we_read_the_lang_of_prepare_lang(run_script, tmp_path):
    entries = [" ".join([word, *each]) for word, variants in LEXICON.items() for each in variants]
    write_lines(tmp_path / "dict/lexicon.txt", ["<unk> SIL", *entries])
    write_lines(tmp_path / "dict/nonsilence_phones.txt", "aik")
    for name in ("silence_phones", "optional_silence"):
        write_lines(tmp_path / f"dict/{name}.txt", ["SIL"])
    run_script("utils/prepare_lang.sh", "--sil-prob", "0.25", "dict", "<unk>", "work", "lang")
    lang = read_lang(tmp_path / "lang")
    (spelling,) = lang.pronunciations[lang.word_ids["aka"]]
    assert [lang.phones[phone] for phone in spelling] == ["a_B", "k_I", "a_E"]
    assert (lang.word_position_phones, lang.words[lang.oov]) == (True, "<unk>")
    assert lang.silence_probability == pytest.approx(0.25)
