"""The settings of alignment, training and adaptation."""

from typing import Literal, Self

from pydantic import Field, model_validator

from jikkyo.base.settings import Settings


class AlignSettings(Settings):
    """The beams of forced alignment, in Kaldi's units: log-likelihoods count a tenth."""

    beam: float = Field(12.0, gt=0, le=1000)
    retry_beam: float = Field(40.0, gt=0, le=1000)
    engine: Literal["builtin", "kaldi"] = "builtin"
    # In a recipe these two are those of `graph`, unless a model has its own.
    transition_scale: float = Field(1.0, ge=0)
    skip_scale: float = Field(0.1, ge=0)


class TrainSettings(Settings):
    """How to train one model. Only `mono` can start without an earlier model."""

    method: Literal["mono", "triphone", "lda_mllt", "sat", "add_arcs", "hybrid"] = "mono"
    topology: str = "three-state"  # a name in conf/topologies, or a path
    leaves: int = Field(1500, ge=1, le=100_000)
    min_leaf_frames: float = Field(100.0, ge=1)
    gaussians: int = Field(1000, ge=1, le=2_000_000)
    max_mixture: int = Field(128, ge=1, le=4096)
    frames_per_gaussian: float = Field(20.0, ge=1)  # no mixture is split more finely
    variance_prior: float = Field(10.0, ge=0)  # frames that pull a variance towards its state's
    iterations: int = Field(20, ge=1, le=200)
    deltas: int = Field(2, ge=0, le=3)
    static_energy: bool = True  # false drops the first cepstrum, but keeps its deltas
    splice: int = Field(4, ge=0, le=10)  # frames on each side, before LDA
    lda_dim: int = Field(40, ge=1, le=200)
    speaker_minutes: float | None = Field(None, gt=0)  # no speaker weighs more than this
    seed: int = Field(0, ge=0)
    align: AlignSettings = AlignSettings()


class MllrSettings(Settings):
    """The size of the regression tree, and the frames that each shape of transform needs."""

    classes: int = Field(32, ge=1, le=1024)
    full_frames: float = Field(1500.0, gt=0)
    block_frames: float = Field(500.0, gt=0)
    diagonal_frames: float = Field(100.0, gt=0)
    bias_frames: float = Field(20.0, gt=0)
    blocks: int = Field(3, ge=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.full_frames >= self.block_frames >= self.diagonal_frames >= self.bias_frames:
            raise ValueError("the frames must not rise from full to block, diagonal and bias")
        return self


class AdaptSettings(Settings):
    """How to adapt a model to a voice: by MLLR, then by MAP."""

    mllr: bool = True
    mllr_iterations: int = Field(2, ge=1, le=20)
    regression: MllrSettings = MllrSettings()
    map: bool = True
    tau: float = Field(10.0, gt=0)  # the weight of the prior, in frames
    map_weights: bool = False
    map_variances: bool = False
    single_speaker: bool = True  # fold one fMLLR transform into a speaker-adaptive system
    minutes: float | None = Field(None, gt=0)  # use no more speech than this
    align: AlignSettings = AlignSettings(beam=24)  # wider, as the model does not fit the voice yet
