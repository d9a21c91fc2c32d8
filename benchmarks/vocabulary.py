"""Time graph building and decoding with a trigram of 20,000 Japanese words.

    python benchmarks/vocabulary.py exp/commonvoice corpora/baseball-text-ja [--acoustic triphone]

The work directory gives the acoustic model and the dev speech. If the text has too few words, the
commonest pairs of neighbours become words as well. Speech and text differ in topic, so the search
is a hard one.
"""

import argparse
import sys
import tempfile
from collections import Counter
from contextlib import redirect_stdout
from itertools import chain, pairwise
from pathlib import Path

from measuring import JIKKYO, measure

WORDS = 20_000
FRAMES_PER_SECOND = 100


def prepare(options: argparse.Namespace, folder: Path) -> None:
    from jikkyo.acoustic.system import read_system
    from jikkyo.formats.background import read_background
    from jikkyo.kaldi.lang import make_lang, write_lang
    from jikkyo.kaldi.tables import write_matrices
    from jikkyo.lm.arpa import write_arpa
    from jikkyo.lm.settings import NgramSettings
    from jikkyo.lm.training import train
    from jikkyo.pipeline.shards import StoredShard
    from jikkyo.pipeline.work import Work
    from jikkyo.text.language import Language

    work, language = Work(options.work), Language("ja")
    system = read_system(work.acoustic(options.acoustic))
    sentences = [language.words(passage.text) for passage in read_background([options.text])]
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
    write_lang(make_lang(lexicon, phones=system.phones), folder / "lang")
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
    from jikkyo.kaldi.fst import write_fst
    from jikkyo.kaldi.lang import read_lang
    from jikkyo.search.grammar import read_grammar
    from jikkyo.search.graph import build_graph

    system, lang = (
        read_system(options.work / "acoustic" / options.acoustic),
        read_lang(folder / "lang"),
    )
    grammar = read_grammar(folder / "lm.arpa", lang)
    graph = build_graph(lang, grammar, system.tree, system.model.transitions)
    write_fst(graph, folder / "HCLG.fst", const=True)
    print(f"HCLG has {graph.num_states} states and {graph.num_arcs} arcs")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument(
        "work", type=Path, help="a Japanese work directory that has reached stage 4"
    )
    parser.add_argument("text", type=Path)
    parser.add_argument("--acoustic", default="triphone")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the graph")
    parser.add_argument("--step", choices=["prepare", "build"], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.step:  # each step has its own process, and so its own peak memory
        with (options.keep / "notes").open("a") as notes, redirect_stdout(notes):
            {"prepare": prepare, "build": build}[options.step](options, options.keep)
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        step = (sys.executable, *sys.argv, "--keep", folder, "--step")
        measure(*step, "prepare")
        graph = measure(*step, "build")
        model = options.work / "acoustic" / options.acoustic / "final.mdl"
        files = {"graph": "HCLG.fst", "feats": "feats.ark", "lang": "lang", "out": "lat.gz"}
        arguments = (f"--{option}={folder / name}" for option, name in files.items())
        decoding = measure(*JIKKYO, "decode", "--model", model, *arguments)
        seconds = int((folder / "frames").read_text()) / FRAMES_PER_SECOND
        print(f"{(folder / 'notes').read_text()}graph    {graph}\ndecoding {decoding}")
        print(f"{seconds:.0f} s of speech: {seconds / decoding.cpu:.0f} times real time")


if __name__ == "__main__":
    main()
