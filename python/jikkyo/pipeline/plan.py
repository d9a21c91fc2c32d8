"""Which graphs and lattices the systems need. Systems that can share one get the same name."""

import hashlib
from dataclasses import dataclass, replace
from typing import Self

from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.pipeline.recipe import Recipe, SystemEntry

GENERAL = "general-model"  # for no broadcast in particular; a recording's id has no `-`


def arpa_name(broadcast: str, order: int | None = None) -> str:
    """The file name of one broadcast's language model.

    `order` is that of a first pass, if it is lower than the model's own.
    """
    return f"{broadcast}.{order}gram.arpa.gz" if order else f"{broadcast}.arpa.gz"


@dataclass(frozen=True)
class Graph:
    """The parts of one decoding graph, by their names in the recipe."""

    tree: str  # the acoustic model whose tree and transitions it has
    lm: str
    order: int | None

    @property
    def name(self) -> str:
        return f"{self.tree}.{self.lm}" + (f".{self.order}gram" if self.order else "")


@dataclass(frozen=True)
class Decoding:
    """One way to turn speech into lattices: an acoustic model, a graph and the passes."""

    acoustic: str
    graph: Graph
    n_best: int | None
    unsupervised: AdaptSettings | None
    partner: Self | None = None  # whose speaker transforms it uses, so both hear the same features
    adapted_passes: int = 1

    @property
    def name(self) -> str:
        parts = [self.acoustic, self.graph.name.partition(".")[2]]
        if self.n_best:
            parts.append(f"{self.n_best}best")
        if self.adapted_passes > 1:
            parts.append(f"{self.adapted_passes}passes")
        if self.unsupervised:
            digest = hashlib.sha256(self.unsupervised.model_dump_json().encode()).hexdigest()
            parts.append(f"unsupervised-{digest[:4]}")
        return ".".join([*parts, f"beside-{self.partner.acoustic}"] if self.partner else parts)


def decodings(recipe: Recipe, system: SystemEntry) -> list[Decoding]:
    """The lattices that a system needs: the normal model's, then any excited model's."""
    graph = Graph(recipe.tree_of(system.acoustic), system.lm, system.first_pass)
    normal = Decoding(
        system.acoustic, graph, system.n_best, system.unsupervised, None, system.adapted_passes
    )
    if system.excited is None:
        return [normal]
    return [normal, replace(normal, acoustic=system.excited, partner=normal)]
