"""A recogniser so small that every word sequence can be scored by brute force."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from jikkyo.acoustic.train.topologies import load_topology
from jikkyo.kaldi.lang import LangSettings, make_lang
from jikkyo.kaldi.model import GmmHmm, Gmms
from jikkyo.kaldi.topology import num_pdf_classes
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import PDF_CLASS, Leaf, Split, TableNode, Tree
from jikkyo.lm.settings import NgramSettings
from jikkyo.lm.training import train
from jikkyo.search.grammar import make_grammar
from jikkyo.search.graph import build_graph

# Homophones, a word that begins another, two variants, and a word that no model has heard.
LEXICON = {"a": ["a"], "ah": ["a"], "aka": ["aka"], "ki": ["ki", "k"], "unheard": ["ii"]}
SENTENCES = ["a ki", "aka a", "ki ki aka", "ah aka ki", "a a ki mute", "aka", "a ki a"]
DIM = 3


def language_model(order):
    return train([line.split() for line in SENTENCES], NgramSettings(order=order))


def plain_log_likelihoods(gmms, features):
    squares = ((features[:, None] - gmms.means) ** 2 / gmms.variances).sum(axis=2)
    scores = np.log(gmms.weights) - (squares + np.log(2 * np.pi * gmms.variances).sum(axis=1)) / 2
    parts = np.split(scores, gmms.offsets[1:-1], axis=1)
    return np.column_stack([logsumexp(part, axis=1) for part in parts])


def random_gmms(random, sizes, dim=DIM):
    weights = np.concatenate([random.dirichlet(np.ones(size)) for size in sizes])
    shape = (len(weights), dim)
    means, variances = random.normal(0, 3, shape), random.uniform(0.5, 2, shape)
    return Gmms.from_moments(weights, means, variances, np.cumsum([0, *sizes]))


def random_features(frames, seed=0):
    return np.random.default_rng(seed).normal(0, 2, (frames, DIM)).astype(np.float32)


@dataclass
class ToySystem:
    lang: object
    tree: object
    model: object
    lm: object
    graph: object

    def speech(self, frames, seed=0):
        """Features of random words, said with a frame for each state."""
        random, gmms = np.random.default_rng(seed), self.model.gmms
        words = self.lang.encode(random.choice(["a", "aka", "ki"], frames))
        phones = [phone for word in words for phone in self.lang.pronunciations[word][0]]
        pdfs = [pdf for states in self._pdfs(phones) for pdf in states]
        gaussians = gmms.offsets[pdfs[:frames]]
        return (gmms.means[gaussians] + random.normal(0, 0.5, (frames, DIM))).astype(np.float32)

    def lm_cost(self, words, lm=None):
        names = ["<s>", *(self.lang.words[word] for word in words), "</s>"]
        scores = ((lm or self.lm).log10(names[i], names[:i]) for i in range(1, len(names)))
        return -math.log(10) * sum(scores)

    def cost(self, words, scaled_scores):
        """The least cost of saying these words, over variants, silences and state sequences."""
        pauses = [(), (self.lang.optional_silence,)]
        choices = [pauses]
        for word in words:
            choices += [self.lang.pronunciations[word], pauses]
        spoken = min(
            self._viterbi(sum(parts, ()), scaled_scores) for parts in itertools.product(*choices)
        )
        return spoken + self.lm_cost(words) + (len(words) + 1) * math.log(2)

    def _pdfs(self, phones):
        width = self.tree.context_width
        padded = [0] * self.tree.central_position + list(phones) + [0] * width
        for place, phone in enumerate(phones):
            window = padded[place : place + width]
            hmm = self.model.transitions.topology[phone]
            yield [self.tree.pdf(window, state.pdf_class) for state in hmm]

    def _viterbi(self, phones, scores):
        if len(phones) > len(scores):
            return math.inf
        transitions = self.model.transitions.with_skips_scaled(0.1)
        log_probs, rows = transitions.scaled_log_probs(), transitions.tuples.tolist()
        arcs, first = [], 0
        for phone, pdfs in zip(phones, self._pdfs(phones), strict=True):
            hmm = transitions.topology[phone]
            for index, (state, pdf) in enumerate(zip(hmm, pdfs, strict=True)):
                ids = itertools.count(transitions.first_id[rows.index([phone, index, pdf])])
                for target, _ in state.transitions:
                    arcs.append((first + index, first + target, pdf, -log_probs[next(ids)]))
            first += len(hmm)
        costs = {0: 0.0}
        for frame in scores.tolist():
            old, costs = costs, {}
            for source, target, pdf, cost in arcs:
                if source in old:
                    total = old[source] + float(cost) - frame[pdf]
                    costs[target] = min(costs.get(target, math.inf), total)
        return costs.get(first, math.inf)


def toy_system(topology="skips", *, positions=False, context=(3, 1), silence=0.5):
    """`context` is the tree's width and central position."""
    settings = LangSettings(word_position_phones=positions, silence_probability=silence)
    lang, (width, centre) = make_lang(LEXICON, settings), context
    hmms, pdfs = load_topology(topology, lang), itertools.count()
    vowels = frozenset(p for p in hmms.phones if lang.base_phone(p) in "ai")

    def state(side):
        leaf = Leaf(next(pdfs))
        return Split(side, vowels, leaf, Leaf(next(pdfs))) if width > 1 else leaf

    sides = [0, width - 1] * 3
    by_phone = [
        TableNode(PDF_CLASS, tuple(map(state, sides[: num_pdf_classes(hmms[phone])])))
        for phone in hmms.phones
    ]
    tree = Tree(width, centre, TableNode(centre, (Leaf(-1), *by_phone)))
    random = np.random.default_rng(1)
    gmms = random_gmms(random, random.integers(1, 7, tree.num_pdfs))
    model, lm = GmmHmm(TransitionModel.from_tree(hmms, tree), gmms), language_model(2)
    graph = build_graph(lang, make_grammar(lm, lang), tree, model.transitions)
    return ToySystem(lang, tree, model, lm, graph)


def all_paths(lattice, state=0):
    """Every path, as its arcs and its last state."""
    if np.isfinite(lattice.final_graph_cost[state]):
        yield [], state
    for arc in np.flatnonzero(lattice.source == state):
        for rest, end in all_paths(lattice, lattice.target[arc]):
            yield [arc, *rest], end


def path_costs(lattice, scale):
    """(words, cost) for every path."""
    costs = lattice.graph_cost + np.float64(scale) * lattice.acoustic_cost
    ends = lattice.final_graph_cost + np.float64(scale) * lattice.final_acoustic_cost
    return [
        (tuple(word for word in lattice.word[arcs].tolist() if word), costs[arcs].sum() + ends[end])
        for arcs, end in all_paths(lattice)
    ]
