"""The settings of graph building and decoding. Defaults and meanings are Kaldi's."""

from pydantic import Field

from jikkyo.base.settings import Settings


class GraphSettings(Settings):
    """The weights of HMM transitions in the graph, as in Kaldi's `mkgraph.sh`."""

    transition_scale: float = Field(default=1.0, ge=0)
    self_loop_scale: float = Field(default=0.1, ge=0)
    # Of skips, besides `transition_scale`. At Kaldi's 1, against acoustics at 0.1, a skip costs ten
    # times what its probability says.
    skip_scale: float = Field(default=0.1, ge=0)


class DecodeSettings(Settings):
    """The limits of the search. Beams are in costs, after the acoustic scale."""

    beam: float = Field(default=13.0, gt=0, le=1e5)
    lattice_beam: float = Field(default=6.0, gt=0, le=1e5)
    max_active: int = Field(default=7000, gt=1, lt=1 << 31)
    min_active: int = Field(default=200, ge=0, lt=1 << 31)
    acoustic_scale: float = Field(default=1 / 12, gt=0, le=100)
    # Where a lattice would be denser than this, its beam narrows until it fits.
    max_arcs_per_frame: int = Field(default=200, gt=0, le=100_000)
