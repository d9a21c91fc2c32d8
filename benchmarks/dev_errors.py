"""The errors of anyone's acoustic model on a work directory's dev set, in our decoder."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from jikkyo.acoustic.adapt.unsupervised import estimate_transforms, transform_stats
from jikkyo.acoustic.system import System
from jikkyo.base.arrays import Float32
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice
from jikkyo.kaldi.model import GmmHmm
from jikkyo.pipeline.shards import StoredShard
from jikkyo.pipeline.work import Work
from jikkyo.scoring.bootstrap import Tally
from jikkyo.search.archives import GmmDecoder
from jikkyo.search.grammar import read_grammar
from jikkyo.search.graph import build_graph
from jikkyo.search.paths import best_path, best_words
from jikkyo.search.settings import DecodeSettings
from jikkyo.text.edit_distance import count_errors

WEIGHTS = list(product(range(6, 22, 2), (-1, 0, 1)))  # LM weights and word penalties
SEARCH = DecodeSettings(lattice_beam=4)
FMLLR_ROUNDS = 2


def stored_shards(work: Work, name: str) -> list[StoredShard]:
    arks = sorted(work.features("main", name).glob("raw.*.ark"), key=lambda p: (len(p.name), p))
    return [StoredShard(ark, work.front_end("main"), work.data(name)) for ark in arks]


def dev_errors(work: Work, lang: Lang, system: System) -> Tally:
    """By utterance, with the corpus's language model and the weights that suit this system best."""
    speech = [u for shard in stored_shards(work, "dev") for u in shard.load()]
    grammar = read_grammar(work.corpus / "lm.arpa", lang)
    graph = build_graph(lang, grammar, system.tree, system.model.transitions)

    def decode(model: GmmHmm, transforms: Mapping[str, Float32]) -> list[Lattice]:
        decoder = GmmDecoder(model, graph, SEARCH)
        inputs = (system.features(u.features, transforms.get(u.speaker)) for u in speech)
        return list(map(decoder.decode, inputs))

    transforms: dict[str, Float32] = {}
    lattices = decode(system.first_pass, transforms)
    for _ in range(FMLLR_ROUNDS if system.speaker_adaptive else 0):
        best = (best_path(lattice, 1 / SEARCH.acoustic_scale) for lattice in lattices)
        paths = {u.id: path.transition_ids for u, path in zip(speech, best, strict=True)}
        stats = transform_stats(system, lang, speech, paths, transforms)
        transforms = estimate_transforms(system, stats)
        lattices = decode(system.model, transforms)

    errors = np.zeros((len(WEIGHTS), len(speech)))
    for column, (utterance, lattice) in enumerate(zip(speech, lattices, strict=True)):
        heard = ([lang.words[word] for word in path] for path in best_words(lattice, WEIGHTS))
        errors[:, column] = [count_errors(utterance.words, words).errors for words in heard]
    return Tally(min(errors, key=sum), np.array([len(u.words) for u in speech], np.float64))
