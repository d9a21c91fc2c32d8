"""The settings of graph building and decoding. Defaults and meanings are Kaldi's."""

from typing import TYPE_CHECKING

from pydantic import Field

from jikkyo.base.settings import Settings

if TYPE_CHECKING:
    from jikkyo.base.arrays import Float32
    from jikkyo.kaldi.transitions import TransitionModel


class GraphSettings(Settings):
    """The weights of HMM transitions in the graph, as in Kaldi's `mkgraph.sh`."""

    transition_scale: float = Field(default=1.0, ge=0)
    self_loop_scale: float = Field(default=0.1, ge=0)
    # Of skips, besides `transition_scale`. At Kaldi's 1, against acoustics at 0.1, a skip costs ten
    # times what its probability says.
    skip_scale: float = Field(default=0.1, ge=0)

    @property
    def for_aligners(self) -> dict[str, float]:
        """The scales that alignment shares with the graph."""
        return self.model_dump(include={"transition_scale", "skip_scale"})

    def log_probs(self, transitions: "TransitionModel") -> "Float32":
        """By transition id, as a graph has them."""
        scaled = transitions.with_skips_scaled(self.skip_scale)
        return scaled.scaled_log_probs(self.transition_scale, self.self_loop_scale)


class DecodeSettings(Settings):
    """The limits of the search. Beams are in costs, after the acoustic scale."""

    beam: float = Field(default=13.0, gt=0, le=1e5)
    lattice_beam: float = Field(default=6.0, gt=0, le=1e5)
    max_active: int = Field(default=7000, gt=1, lt=1 << 31)
    min_active: int = Field(default=200, ge=0, lt=1 << 31)
    acoustic_scale: float = Field(default=1 / 12, gt=0, le=100)
    # Where a lattice would be denser than this, its beam narrows until it fits.
    max_arcs_per_frame: int = Field(default=200, gt=0, le=100_000)
