"""Syllables as units, as in the baseball paper: k+a, its long form k+a:, a, a:, N and cl."""

from collections.abc import Mapping, Sequence
from itertools import count

from jikkyo.acoustic.train.tying import monophone_tree
from jikkyo.base.arrays import Float64
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.topology import Topology, num_pdf_classes
from jikkyo.kaldi.tree import NO_PDF, PDF_CLASS, Leaf, Node, TableNode, Tree
from jikkyo.text.kana import MORAE, VOWELS

_JOIN, _LONG = "+", ":"
_ONSETS = frozenset(phones[0] for phones in MORAE.values() if len(phones) == 2)
_NUCLEI = frozenset(phones[-1] for phones in MORAE.values())
_ONSET_SHARE = 0.4  # of a syllable's states: two of five


def syllables(phones: Sequence[str]) -> tuple[str, ...]:
    """Join Japanese phones into syllable units, as `k a a` into `k+a:`."""
    units: list[str] = []
    for phone in phones:
        if phone in VOWELS and units and units[-1] in _ONSETS:
            units[-1] += _JOIN + phone
        elif phone in VOWELS and units and units[-1].rpartition(_JOIN)[2] == phone:
            units[-1] += _LONG
        else:
            units.append(phone)
    return tuple(units)


def morae_in(unit: str) -> int:
    """The morae that end in a Japanese phone or syllable."""
    nucleus = unit.removesuffix(_LONG).rpartition(_JOIN)[2]
    return 1 + unit.endswith(_LONG) if nucleus in _NUCLEI else 0


def syllable_lexicon(
    lexicon: Mapping[str, Sequence[Sequence[str]]],
) -> dict[str, list[tuple[str, ...]]]:
    """Respell a lexicon of Japanese phones. Any other phone stays a unit of its own."""
    return {word: [syllables(each) for each in variants] for word, variants in lexicon.items()}


def share_rare_syllables(lang: Lang, topology: Topology, frames: Float64, least: float) -> Tree:
    """A pdf for each state of each unit, except that rare syllables borrow those of common ones.

    A unit is rare with under `least` of `frames` (phones,). A rare long syllable is its short one.
    A rare short one begins as the commonest with its consonant and ends as the commonest with its
    vowel.
    """
    sets = {lang.base_phone(phones[0]): phones for phones in lang.phone_sets}
    if not any(_JOIN in name for name in sets):
        return monophone_tree(lang, topology)
    seen = {name: frames[list(phones)].sum() for name, phones in sets.items()}
    sizes = {name: num_pdf_classes(topology[phones[0]]) for name, phones in sets.items()}
    common = sorted((name for name in sets if seen[name] >= least), key=lambda name: -seen[name])
    numbers = count()
    pdfs: dict[tuple[str, int], int] = {}
    children: list[Node] = [Leaf(NO_PDF)] * len(lang.phones)
    for name, phones in sets.items():
        lenders = [each for each in common if sizes[each] == sizes[name]]
        leaves = []
        for state in range(sizes[name]):
            lender = _lender(name, state < _ONSET_SHARE * sizes[name], lenders)
            if (lender, state) not in pdfs:
                pdfs[lender, state] = next(numbers)
            leaves.append(Leaf(pdfs[lender, state]))
        for phone in phones:
            children[phone] = TableNode(PDF_CLASS, tuple(leaves))
    return Tree(1, 0, TableNode(0, tuple(children)))


def _lender(name: str, at_onset: bool, common: Sequence[str]) -> str:
    short = name.removesuffix(_LONG)
    onset, _, vowel = short.rpartition(_JOIN)
    if not onset:
        alike = []
    elif at_onset:  # ky falls back to k
        alike = [c for start in (onset + _JOIN, onset[0]) for c in common if c.startswith(start)]
    else:
        alike = [each for each in common if each.endswith(_JOIN + vowel)]
    return next((each for each in (name, short, *alike) if each in common), name)
