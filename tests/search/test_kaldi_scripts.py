"""Kaldi's graph builder on our files, and our reader on its lang."""

import subprocess

import pytest
from support.toy_system import LEXICON, toy_system

from jikkyo.base.files import write_lines
from jikkyo.kaldi.fst import read_fst, write_fst
from jikkyo.kaldi.lang import read_lang, write_lang
from jikkyo.kaldi.model import write_model
from jikkyo.kaldi.tree import write_tree
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.grammar import make_grammar
from jikkyo.search.graph import build_graph
from jikkyo.search.paths import n_best
from jikkyo.search.settings import DecodeSettings, GraphSettings

# The programs that utils/mkgraph.sh runs, since an installed Kaldi has no scripts.
MKGRAPH = """
fsttablecompose lang/L_disambig.fst lang/G.fst | fstdeterminizestar --use-log=true |
  fstminimizeencoded | fstpushspecial |
  fstcomposecontext --read-disambig-syms=lang/phones/disambig.int ilabels | fstarcsort >CLG.fst
make-h-transducer --disambig-syms-out=disambig --transition-scale=$1 ilabels exp/tree \\
  exp/final.mdl | fsttablecompose - CLG.fst | fstdeterminizestar --use-log=true |
  fstrmsymbols disambig | fstrmepslocal | fstminimizeencoded |
  add-self-loops --self-loop-scale=0.1 --reorder=true exp/final.mdl >HCLG.fst
"""


@pytest.fixture
def run_script(kaldi_env, tmp_path):
    (tmp_path / "path.sh").touch()
    options = {"cwd": tmp_path, "env": {**kaldi_env, "LC_ALL": "C"}, "capture_output": True}

    def run(*command):
        done = subprocess.run(command, text=True, check=False, **options)
        assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-1000:]

    return run


@pytest.mark.parametrize(
    ("topology", "options", "scale"),
    [
        ("three-state", {}, 1.0),
        ("three-state", {"silence": 0}, 1.0),
        ("skips", {"positions": True}, 0.1),
        ("paired", {"silence": 0.2}, 0.5),
    ],
)
def test_kaldi_builds_an_equivalent_graph_from_our_files(
    run_script, tmp_path, topology, options, scale
):
    toy = toy_system(topology, **options)
    write_lang(toy.lang, tmp_path / "lang")
    write_fst(grammar := make_grammar(toy.lm, toy.lang), tmp_path / "lang/G.fst")
    write_model(toy.model, tmp_path / "exp/final.mdl")
    write_tree(toy.tree, tmp_path / "exp/tree")
    run_script("bash", "-euo", "pipefail", "-c", MKGRAPH, "mkgraph", str(scale))
    weights = GraphSettings(transition_scale=scale, skip_scale=1)
    own = build_graph(toy.lang, grammar, toy.tree, toy.model.transitions, weights)
    settings = DecodeSettings(beam=100, lattice_beam=12, acoustic_scale=0.25)
    ours, theirs = (
        n_best(GmmDecoder(toy.model, graph, settings, toy.lang).decode(toy.speech(40)), 5, 4)
        for graph in (own, read_fst(tmp_path / "HCLG.fst"))
    )
    costs = {path.words: path.graph_cost for path in ours}
    assert {path.words: path.graph_cost for path in theirs} == pytest.approx(costs, abs=0.03)


def test_we_read_the_lang_of_prepare_lang(run_script, kaldi_scripts, tmp_path):
    (tmp_path / "utils").symlink_to(kaldi_scripts / "utils")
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
