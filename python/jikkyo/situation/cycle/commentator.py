"""How a commentator goes about it: when plays are reported, and how far each cue can be trusted.

The same estimates are made from tagged games, and from a first pass over the game in hand.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.settings import Settings
from jikkyo.situation.cycle.clauses import Claim, Place
from jikkyo.situation.pauses import Pause, Probability
from jikkyo.situation.space import Space
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.schema import CueRules


class Phase(IntEnum):
    """Where a pitch is in its cycle. THROWN and DUE are bits."""

    WAITING = 0
    THROWN = 1  # the last words spoke of a pitch, and not of its result
    DUE = 2  # there has been a lull since the last call
    DUE_AND_THROWN = 3
    CALLED = 4


class Act(IntEnum):
    QUIET = 0
    ECHO = 1  # says again what has just been called
    REPORT = 2


SAME_BREATH, UNTIMED, _GAP_EDGES = 0, 1, (1.0, 2.0, 4.0, 10.0)
LONGEST_GAP = _GAP_EDGES[-1]  # longer ones are all of one class
_LULL = 4  # the first class of gaps in which a pitch may be prepared
SHAPE = (2, len(Phase), 3 + len(_GAP_EDGES), len(Act))  # speaks of a pitch or not, phase, gap, act

STYLES = ("speech", "ticker", "strict ticker")

_CELLS = int(np.prod(SHAPE))
_PRIOR = 4.0  # observations that an earlier estimate is worth
_RAREST = 0.002
_AFTER = {"before": (0.1,) * 4, "after": (0.9,) * 4, "spoken": (0.15, 0.9, 0.6, 0.5)}  # by Place
_ASIDE_TRUST = 0.2
_ABRIDGED = 0.01  # in a ticker, which may have one line for each batter
_UNHEARD = ((0.02, 0.02), (0.06, 0.06)) * 2 + ((0.02, 0.02),)  # by phase: after no lull, and a lull

_Pair = tuple[Probability, Probability]


def gap_class(seconds: float | None) -> int:
    return UNTIMED if seconds is None else 2 + sum(seconds >= edge for edge in _GAP_EDGES)


def is_lull(gap: int) -> bool:
    return gap >= _LULL


def after_quiet(memory: Int64, thrown: Int64, gap: int) -> Int64:
    """The phase after words that report nothing."""
    is_due = is_lull(gap) | (memory == Phase.DUE) | (memory == Phase.DUE_AND_THROWN)
    return np.asarray(thrown + Phase.DUE * is_due)


class CommentatorModel(Settings):
    acts: Annotated[tuple[Probability, ...], Field(min_length=_CELLS, max_length=_CELLS)]
    unheard: Annotated[tuple[_Pair, ...], Field(min_length=len(Phase), max_length=len(Phase))] = (
        _UNHEARD
    )
    unnamed: Probability = 0.2  # a third strike is called, but not as a strikeout
    abridged: float = Field(0.0, ge=0, lt=1)  # a strikeout is given without the strikes before it
    reversed: Probability = 0.3  # a count is said the other way round
    claims: dict[str, _Pair] = Field(default_factory=dict)
    pause: Pause | None = None
    firmness: float = Field(1.0, gt=0, le=1000)  # how slowly acts and claims yield to one game

    def claim(self, claim: Claim, rule: CueRules) -> tuple[float, float]:
        """The chance that it speaks of this moment, and that it then means after the play."""
        trust = _ASIDE_TRUST if claim.place == Place.IN_ASIDE else rule.trust
        return self.claims.get(_key(claim)) or (trust, _AFTER[rule.timing][claim.place])


@dataclass(frozen=True)
class Observation:
    """One clause, with what is known or believed about it."""

    thrown: bool
    phase: Phase
    gap: int
    act: Act | None  # None for an event that is no pitch, which may come at any time
    claims: tuple[Claim, ...]
    before: int
    after: int
    waited: Phase | None  # the phase in the silence before it, if it opens its utterance
    unheard: bool  # something happened in that silence
    named: bool | None  # whether the words gave the outcome, where the event implied one
    abridged: bool = False  # and whether they passed over the events before it


def initial_commentator(reporting: float, pause: Pause | None, style: str) -> CommentatorModel:
    """Speech leads up to a play and dwells on it. A ticker gives it one line, and a strict one
    never does so without speaking of the pitch, by its number or type.
    """
    report, echo = np.full(SHAPE[:-1], reporting), np.zeros(SHAPE[:-1])
    echo[:, Phase.CALLED] = 0.02
    report[1] = max(reporting, 0.7)
    if style == "strict ticker":
        report[0, [Phase.WAITING, Phase.DUE, Phase.CALLED]], report[1] = 0.003, 0.9
    if style == "speech":
        report[0] *= 0.6
        report[1] = report[0, [Phase.THROWN, Phase.DUE_AND_THROWN]] = max(reporting, 0.6)
        report[0, Phase.CALLED] *= (1, 0.4, 0.1, 0.1, 0.15, 0.5, 1)
        echo[0, Phase.CALLED] = (0, 0.25, 0.3, 0.3, 0.3, 0.15, 0.03)
    report[:, Phase.CALLED, SAME_BREATH] = (0.3 * reporting, reporting)
    echo[:, Phase.CALLED, SAME_BREATH] = (0.3, 0.05)
    return CommentatorModel(
        acts=_flat(np.stack([1 - report - echo, echo, report], -1)),
        abridged=0.0 if style == "speech" else _ABRIDGED,
        pause=pause,
    )


def variants(
    space: Space,
    values: Bindings,
    either_order: bool,
    reversed_: float,
    before: Int64,
    after: Int64,
) -> Float64:
    """(order, before or after, n): P(order) P(claim | state) / P(claim), were the claim true."""
    orders = [(values, 1.0)]
    if either_order and (other := _reverse(space, values)):
        orders = [(values, 1 - reversed_), (other, reversed_)]
    ratios = np.zeros((2, 2, len(before)))
    for index, (claim, weight) in enumerate(orders):
        ratios[index] = space.holds(claim, before), space.holds(claim, after)
        ratios[index] *= weight / space.frequency(claim)
    return ratios


def fit_commentator(
    prior: CommentatorModel,
    current: CommentatorModel,
    seen: Sequence[Observation],
    space: Space,
    rules: Sequence[CueRules],
) -> CommentatorModel:
    """Smoothed relative frequencies. Claims get a step of EM from their `current` weights."""
    silences = np.zeros((len(Phase), 2, 2))  # phase, lull, whether something went unheard
    for each in seen:
        if each.waited is not None:
            silences[each.waited, int(is_lull(each.gap)), int(each.unheard)] += 1
    totals, rates = silences.sum(-1), np.array(prior.unheard)
    rates *= (silences[..., 1].sum() + 1) / ((rates * totals).sum() + 1)
    rates = (silences[..., 1] + 5 * _PRIOR * rates) / (totals + 5 * _PRIOR)
    named = [each.named for each in seen if each.named is not None]
    abridged = sum(each.abridged for each in seen)
    update = {
        "acts": _fit_acts(prior, seen),
        "unheard": tuple(map(tuple, rates.clip(0.005, 0.9).tolist())),
        "unnamed": _share(named.count(False), len(named), prior.unnamed),
        "abridged": prior.abridged and _share(abridged, len(named), prior.abridged),
    }
    return current.model_copy(update=update | _fit_claims(prior, current, seen, space, rules))


def _fit_acts(prior: CommentatorModel, seen: Sequence[Observation]) -> tuple[float, ...]:
    """Each cell is smoothed towards its old value, as shifted by the cells of its kind."""
    counts = np.zeros(SHAPE)
    for each in seen:
        if each.act is not None:
            counts[int(each.thrown), each.phase, each.gap, each.act] += 1
    acts, totals = np.reshape(prior.acts, SHAPE), counts.sum(-1, keepdims=True)
    for axes in ((1, 2), (0, 1), (0, 2), (0,), (2,)):
        expected = (acts * totals).sum(axes, keepdims=True)
        acts = (
            acts * (counts.sum(axes, keepdims=True) + prior.firmness) / (expected + prior.firmness)
        )
        acts /= acts.sum(-1, keepdims=True)
    return _flat(counts + _PRIOR * prior.firmness * acts)


def _fit_claims(
    prior: CommentatorModel,
    current: CommentatorModel,
    seen: Sequence[Observation],
    space: Space,
    rules: Sequence[CueRules],
) -> dict[str, object]:
    moments: dict[Claim, list[tuple[int, int]]] = defaultdict(list)
    for each in seen:
        for claim in each.claims:
            moments[claim].append((each.before, each.after))
    sums: dict[str, Float64] = defaultdict(lambda: np.zeros(4))  # said, true, before, after
    first: dict[str, tuple[float, float]] = {}
    orders = np.zeros(2)
    for claim, pairs in moments.items():
        rule = rules[claim.rule]
        first[_key(claim)] = prior.claim(claim, rule)
        trust, late = current.claim(claim, rule)
        before, after = np.array(pairs).T
        shares = variants(space, claim.values, rule.either_order, current.reversed, before, after)
        shares *= trust * np.array([[1 - late], [late]])
        shares /= 1 - trust + shares.sum((0, 1))
        sums[_key(claim)] += (len(pairs), shares.sum(), *shares[..., before != after].sum((0, 2)))
        if rule.either_order and _reverse(space, claim.values):
            orders += shares.sum((1, 2))
    weight = _PRIOR * prior.firmness
    fitted = {
        key: (
            _share(true, said, first[key][0], weight),
            _share(after, before + after, first[key][1], weight),
        )
        for key, (said, true, before, after) in sums.items()
    }
    return {
        "claims": prior.claims | fitted,
        "reversed": _share(orders[1], orders.sum(), prior.reversed, _PRIOR / 2),
    }


def _reverse(space: Space, values: Bindings) -> Bindings | None:
    """The other order of a pair of numbers, if that is different and possible."""
    if len(values) < 2 or values[0][1] == values[1][1]:
        return None
    other = ((values[0][0], values[1][1]), (values[1][0], values[0][1]), *values[2:])
    domains = space.sport.domains
    return other if all(value in domains.get(name, [value]) for name, value in other) else None


def _key(claim: Claim) -> str:
    return f"{claim.rule} {claim.place.name.lower()}"


def _share(count: float, total: float, prior: float, weight: float = _PRIOR) -> float:
    return float(np.clip((count + weight * prior) / (total + weight), _RAREST, 1 - _RAREST))


def _flat(acts: Float64) -> tuple[float, ...]:
    acts = np.maximum(acts / acts.sum(-1, keepdims=True), _RAREST)
    return tuple((acts / acts.sum(-1, keepdims=True)).ravel().tolist())
