"""What a clause says, as probabilities: the cues' verdict, corrected by what was learnt."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.settings import Settings
from jikkyo.situation.cycle.arousal import CALM, ArousalEvidence
from jikkyo.situation.cycle.classifier import Classifier
from jikkyo.situation.cycle.clauses import Claim, Clause, ClauseReader
from jikkyo.situation.cycle.commentator import CommentatorModel, Phase
from jikkyo.situation.cycle.labels import Labels
from jikkyo.situation.pauses import Probability
from jikkyo.situation.readings import Symbols
from jikkyo.situation.timed.weights import TimedWeights
from jikkyo.sport.cues.vocabulary import CueVocabulary
from jikkyo.sport.schema import CueRules

EXCITED = np.array([[0.0, 1.0]])  # the `members` of the emotion classifier

_DECISIVE = 1.5  # a learnt phrase with a weight this large ranks with the cues
_IDLE = 0.008  # any words may turn out to report nothing
# How much likelier words that fit the last event are as its echo than as a new call.
_ECHO, _SAME_WORDS, _LINGERING = 6.0, 1.0, 12.0


class BestParameters(Settings):
    cues: tuple[CueRules, ...] = ()  # learnt, on top of the rules file's
    events: Classifier | None = None
    emotion: Classifier | None = None
    excitement: tuple[Probability, ...] = ()  # P(excited | label)
    reporting: tuple[Probability, Probability] | None = None  # P(act) as `events` knew it
    habits: CommentatorModel | None = None
    timed: TimedWeights | None = None  # if some of the games left most plays uncalled


@dataclass(frozen=True, eq=False)
class Step:
    clause: Clause
    chances: Float64  # P(label | words)
    names: Int64  # the finest name of each label's last event
    echoes: Float64  # the weight of the words as an echo, for each memory
    claims: tuple[Claim, ...]  # on variables that the search follows
    excitement: float
    doubt: float  # the chance that its cues were misheard


class Interpreter:
    def __init__(
        self,
        vocabulary: CueVocabulary,
        labels: Labels,
        parameters: BestParameters,
        missed: float,
    ) -> None:
        self._labels, self._parameters, self._missed = labels, parameters, missed
        features = dict.fromkeys(parameters.emotion.weights if parameters.emotion else (), False)
        for name, row in parameters.events.weights.items() if parameters.events else ():
            features[name] = any(abs(weight) > _DECISIVE for weight in row)
        self.reader = ClauseReader(vocabulary, labels, features)
        self.reporting = np.array(parameters.reporting or [1 - vocabulary.sport.rules.quiet] * 2)
        self._usual = np.outer(self.reporting, labels.frequencies)
        self._usual[:, 0] = 1 - self.reporting
        self._echoes = np.array([[self._echo(a, b) for b in labels.events] for a in labels.events])
        self._echoes = np.pad(self._echoes, ((0, 0), (Phase.CALLED, 0)))
        self._arousal = ArousalEvidence(vocabulary, labels)
        self.steps = lru_cache(maxsize=1 << 14)(self._steps)
        self._named = lru_cache(maxsize=1 << 10)(self._names)
        self._followed = lru_cache(maxsize=1 << 12)(self._follow)

    def _steps(
        self, symbols: Symbols, emotion: int | None, arousal: float | None, doubt: float
    ) -> list[Step]:
        return [self._step(each, emotion, arousal, doubt) for each in self.reader.clauses(symbols)]

    def _step(
        self, clause: Clause, emotion: int | None, arousal: float | None, doubt: float
    ) -> Step:
        parameters, logits, excitement = self._parameters, clause.logits, CALM + clause.excitement
        if parameters.events:
            logits = logits + parameters.events.logits(clause.features, self._labels.members)
        if parameters.emotion:
            normal, excited = parameters.emotion.logits(clause.features, EXCITED).tolist()
            excitement += excited - normal
        chances = np.exp(logits - logits.max())
        sound = 1.0 if arousal is None else self._arousal.ratios(arousal)
        chances *= sound
        chances /= chances.sum()
        names, echoes = self._named(tuple(clause.details.items()))
        echoes = chances[1 : 1 + len(echoes)] @ echoes
        usual = self._usual[int(clause.thrown)]
        chances += doubt * (usual - chances)
        chances[1:] += self._missed * chances[0] * (usual * sound / (usual * sound).sum())[1:]
        if emotion and parameters.excitement:  # the voice tells of the play when the words do not
            chances *= parameters.excitement
            chances /= chances.sum()
        chances[0] = max(chances[0], _IDLE)
        return Step(
            clause, chances, names, echoes, self._followed(clause.claims), excitement, doubt
        )

    def _names(self, details: tuple[tuple[str, str], ...]) -> tuple[Int64, Float64]:
        labels, finer = self._labels, dict(details)
        singles = np.array([labels.events.index(finer.get(name, name)) for name in labels.outcomes])
        return singles[labels.last], self._echoes[singles]

    def _follow(self, claims: tuple[Claim, ...]) -> tuple[Claim, ...]:
        knows = self._labels.space.knows
        kept = (replace(c, values=tuple(v for v in c.values if knows(v[0]))) for c in claims)
        return tuple(claim for claim in kept if claim.values)

    def _echo(self, said: str, happened: str) -> float:
        sport = self._labels.space.sport
        if not sport.describes(said, happened):
            return 0.0
        if sport.events[happened].lingers:
            return _LINGERING
        return _SAME_WORDS if said == happened and not sport.events[said].implied else _ECHO
