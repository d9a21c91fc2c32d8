"""The settings of the situation pass. docs/situation.md explains each."""

from typing import Literal

from pydantic import Field

from jikkyo.base.settings import Settings


class Weights(Settings):
    """What is tuned on dev games. Costs are in nats, on the scale of the language model."""

    lm_weight: float = Field(12.0, gt=0)  # acoustic costs are divided by it
    word_penalty: float = 0.0
    keyword_penalty: float = 0.0  # on top of that, for each of the sport's keywords
    situation_weight: float = Field(1.0, gt=0)  # lattice costs are divided by it
    excited_penalty: float = 0.0  # for each second of an utterance taken as excited
    mixing_penalty: float = Field(2.0, gt=0)  # for a word from the other emotion's lattice
    doubt: float = Field(0.0, ge=0, lt=1)  # the chance that a cue was misheard in every path


class Beams(Settings):
    """Limits on the search. It is exact where all are null."""

    words: float | None = Field(10.0, gt=0)  # how much worse than the best path a reading may be
    readings: int | None = Field(40, ge=1)  # different cue sequences kept for an utterance
    variants: int | None = Field(1, ge=1)  # readings kept for each cue sequence
    situations: float | None = Field(13.0, gt=0)
    max_active: int | None = Field(120, ge=1)


EXACT = Beams(words=None, readings=None, variants=None, situations=None, max_active=None)


class SituationSettings(Settings):
    method: Literal["paper", "best"] = "best"
    weights: Weights = Weights()
    beams: Beams = Beams()

    excited: bool = True  # use the excited model's lattices
    lattices: bool = True  # off: only the best words of each
    situation_lm: bool = True  # paper: a bigram for each situation; best: counts that are called
    pauses: bool = True  # a long silence marks a break in play
    hindsight: bool = True  # off: each utterance is settled as it comes

    window: int = Field(2, ge=1, le=20)  # paper: M, how far back a word's partner may be
    pooling: bool = True  # paper: counts in one situation back off to those in others

    vocabulary: bool = True  # best: the cues of the rules file
    classifier: bool = True  # best: phrases learnt from the games
    cycle: bool = True  # best: waiting, thrown, called
    recovery: bool = True  # best: events may go unheard
    adaptation: bool = True  # best: fit the commentator's habits to each game
    minimum_risk: bool = True  # best: the most states and keywords right, not the likeliest path
    stream: bool = True  # best: rows of text that end in mid-phrase are joined and cut again
    timed: bool | None = None  # best: follow text by the clock; None: if few plays are called
    fitted: bool = True  # best: the timed weights that are built in, to use or to learn on from
    count_order: Literal["auto", "written", "reversed"] = "auto"
    seed: int = Field(0, ge=0)  # best: for the damaged copies of texts that it learns from
