"""Time graph building and decoding with a trigram of 20,000 Japanese words.

    KALDI_ROOT=... python benchmarks/vocabulary.py exp/commonvoice corpora/baseball-text-ja

The work directory gives the acoustic model and the dev speech. If the text has too few words, the
commonest pairs of neighbours become words as well. Speech and text differ in topic, so the search
is a hard one. Kaldi's graph is from the programs of `mkgraph.sh`, on the same L, G, tree and model.
The day's graph is all that `transcribe --roster --manuscripts` does before it listens.
"""

import argparse
import shutil
import sys
import tempfile
from collections import Counter
from contextlib import redirect_stdout
from itertools import chain, pairwise, product
from pathlib import Path

from measuring import JIKKYO, measure

from jikkyo.kaldi.programs import search_path

WORDS = 20_000
FRAMES_PER_SECOND = 100
TITLES = ("選手", "投手", "監督")  # the word before one is taken for a name
ROSTER = [*map("".join, product("カサタナハマラ", "ルロンミキノ", ["ソン"]))]
MANUSCRIPTS = 100  # sentences, as in the sports-news paper
MKGRAPH = """
fsttablecompose lang/L_disambig.fst lang/G.fst | fstdeterminizestar --use-log=true |
  fstminimizeencoded | fstpushspecial >LG.fst
fstcomposecontext --read-disambig-syms=lang/phones/disambig.int ilabels LG.fst | fstarcsort >CLG.fst
make-h-transducer --disambig-syms-out=disambig ilabels model/normal/{tree,final.mdl} >H.fst
fsttablecompose H.fst CLG.fst | fstdeterminizestar --use-log=true | fstrmsymbols disambig |
  fstrmepslocal | fstminimizeencoded >HCLGa.fst
add-self-loops --self-loop-scale=0.1 --reorder=true model/normal/final.mdl HCLGa.fst |
  fstconvert --fst_type=const >Kaldi.fst
fstinfo Kaldi.fst | awk '/# of (states|arcs)/ {print "Kaldi has", $4, $3}' >>notes
"""


def prepare(options: argparse.Namespace, folder: Path) -> None:
    from jikkyo.acoustic.system import read_system, write_system
    from jikkyo.base.files import write_lines
    from jikkyo.formats.background import read_background
    from jikkyo.kaldi.fst import write_fst
    from jikkyo.kaldi.lang import make_lang, write_lang
    from jikkyo.kaldi.tables import write_matrices
    from jikkyo.lm.arpa import write_arpa
    from jikkyo.lm.names import NAME
    from jikkyo.lm.settings import NgramSettings
    from jikkyo.lm.training import train
    from jikkyo.model.folder import Manifest, write_manifest
    from jikkyo.pipeline.shards import StoredShard
    from jikkyo.pipeline.work import Work
    from jikkyo.search.grammar import make_grammar
    from jikkyo.text.language import Language
    from jikkyo.text.lexicon import write_lexicon

    work, language = Work(options.work), Language("ja")
    system = read_system(work.acoustic(options.acoustic))
    texts = [passage.text for passage in read_background([options.text])]
    sentences = [language.words(text) for text in texts]
    lexicon, _ = language.lexicon(chain.from_iterable(sentences))
    lang = make_lang(lexicon, phones=system.phones)
    lexicon = {word: variants for word, variants in lexicon.items() if word in lang.word_ids}
    sentences = [[word for word in sentence if word in lexicon] for sentence in sentences]
    pairs = Counter(chain.from_iterable(map(pairwise, sentences)))
    joined = {pair: "+".join(pair) for pair, _ in pairs.most_common(max(WORDS - len(lexicon), 0))}
    print(f"{len(lexicon)} words and {len(joined)} pairs", end=", ")
    lexicon |= {word: [lexicon[a][0] + lexicon[b][0]] for (a, b), word in joined.items()}
    sentences += [with_pairs(sentence, joined) for sentence in sentences]
    model = train(sentences, NgramSettings(order=3, vocabulary=WORDS), joined.values())
    write_arpa(folder / "lm.arpa", model)
    write_lang(lang := make_lang(lexicon, phones=system.phones), folder / "lang")
    write_fst(make_grammar(model, lang), folder / "lang" / "G.fst")

    classed = [[NAME if b in TITLES else a for a, b in pairwise([*s, ""])] for s in sentences]
    template = train(classed, NgramSettings(order=3, vocabulary=WORDS), joined.values())
    write_arpa(folder / "model" / "template.arpa.gz", template)
    write_lexicon(folder / "model" / "lexicon.txt", lexicon)
    write_system(system, folder / "model" / "normal")
    shutil.copy(work.front_end("main"), folder / "model")
    defaults = {name: {} for name in ("terms", "lexicon", "graph", "decode", "weights")}
    kind = {"language": "ja", "tokens": "words", "synthetic": False}
    write_manifest(folder / "model", Manifest(recipe="", system="", **kind, **defaults))
    write_lines(folder / "manuscripts.txt", texts[-MANUSCRIPTS:])

    arks = sorted(work.features("main", "dev").glob("raw.*.ark"))
    shards = (StoredShard(ark, work.front_end("main"), work.data("dev")) for ark in arks)
    speech = {u.id: system.features(u.features) for shard in shards for u in shard.load()}
    write_matrices(folder / "feats.ark", speech.items())
    (folder / "frames").write_text(str(sum(map(len, speech.values()))))
    print(f"n-grams {model.sizes}, {system.model.gmms.num_gaussians} Gaussians")


def with_pairs(sentence: list[str], joined: dict[tuple[str, str], str]) -> list[str]:
    words: list[str] = []
    for word in sentence:
        if words and (words[-1], word) in joined:
            words[-1] = joined[words[-1], word]
        else:
            words.append(word)
    return words


def build(options: argparse.Namespace, folder: Path) -> None:
    from jikkyo.acoustic.system import read_system
    from jikkyo.kaldi.fst import read_fst, write_fst
    from jikkyo.kaldi.lang import read_lang
    from jikkyo.search.graph import build_graph

    system, lang = read_system(folder / "model" / "normal"), read_lang(folder / "lang")
    grammar = read_fst(folder / "lang" / "G.fst")
    graph = build_graph(lang, grammar, system.tree, system.model.transitions)
    write_fst(graph, folder / "jikkyo.fst", const=True)
    print(f"jikkyo has {graph.num_states} states and {graph.num_arcs} arcs")


def day(options: argparse.Namespace, folder: Path) -> None:
    from jikkyo.broadcast.day import Day, graph_for
    from jikkyo.model.folder import open_model

    manuscripts = (folder / "manuscripts.txt").read_text("utf-8").splitlines()
    lang, graph = graph_for(open_model(folder), Day(dict.fromkeys(ROSTER), manuscripts))
    names = len(lang.word_ids.keys() & ROSTER)
    print(f"the day's graph has {names} new names and {graph.num_arcs} arcs")


STEPS = {step.__name__: step for step in (prepare, build, day)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument(
        "work", type=Path, help="a Japanese work directory that has reached stage 4"
    )
    parser.add_argument("text", type=Path)
    parser.add_argument("--acoustic", default="triphone")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the graph")
    parser.add_argument("--step", choices=STEPS, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.step:  # each step has its own process, and so its own peak memory
        with (options.keep / "notes").open("a") as notes, redirect_stdout(notes):
            STEPS[options.step](options, options.keep)
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        step = (sys.executable, *sys.argv, "--keep", folder, "--step")
        for name in STEPS:  # which also compiles the kernels
            measure(*step, name)
        mkgraph = ("env", f"PATH={search_path()}", "bash", "-euo", "pipefail", "-c", MKGRAPH)
        graphs = {"jikkyo": measure(*step, "build"), "Kaldi": measure(*mkgraph, cwd=folder)}
        new_day = measure(*step, "day")
        print(*dict.fromkeys((folder / "notes").read_text().splitlines()), sep="\n")
        print(f"{'the day':16}{new_day}")
        seconds = int((folder / "frames").read_text()) / FRAMES_PER_SECOND
        for name, cost in graphs.items():
            files = ("--model=model/normal/final.mdl", f"--graph={name}.fst", "--feats=feats.ark")
            command = (*JIKKYO, "decode", *files, "--lang=lang", f"--out={name}.lat.gz")
            decoding = min(measure(*command, cwd=folder) for _ in range(2))
            speed = f"{seconds / decoding.cpu:.0f} times real time"
            print(f"{name:7}graph    {cost}\n{name:7}decoding {decoding}  {speed}")


if __name__ == "__main__":
    main()
