"""The method `best`: words announce events, and the rules turn events into states.

A clause x, heard in state s and phase f after a gap g, that reports label y weighs
    P(y | x) · P(act | f, g) / P(act) · P(y | s) / P(y) · prod_claims P(claim | s, s') / P(claim).
Each factor is a ratio to what is expected in no situation in particular, so the first pass's
language model keeps its part of the lattice costs, whatever that model was.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from jikkyo.base.arrays import Float64, Int64
from jikkyo.situation.cycle.commentator import (
    SAME_BREATH,
    SHAPE,
    STYLES,
    Act,
    CommentatorModel,
    Observation,
    Phase,
    after_quiet,
    fit_commentator,
    gap_class,
    initial_commentator,
    is_lull,
    variants,
)
from jikkyo.situation.cycle.labels import Labels
from jikkyo.situation.cycle.steps import BestParameters, Interpreter, Step
from jikkyo.situation.pauses import first_pause, fit_pause, pause_ratios
from jikkyo.situation.readings import Reading
from jikkyo.situation.search import MEMORY_BITS, Decision, UtteranceReadings
from jikkyo.situation.settings import SituationSettings
from jikkyo.situation.space import space_for
from jikkyo.situation.trellis import Edges
from jikkyo.sport.cues.templates import Bindings
from jikkyo.sport.cues.vocabulary import CueVocabulary, compile_cues
from jikkyo.sport.rules import Sport

_MEMORY = (1 << MEMORY_BITS) - 1  # a phase, or Phase.CALLED + the number of the event called
_ANOTHER_UNHEARD = 0.15  # the chance that one unheard event is followed by another
_UTTERANCE_SECONDS = 3.0  # added to a gap, for the time since the last utterance began


def model_vocabulary(
    sport: Sport, language: str, settings: SituationSettings, parameters: BestParameters
) -> CueVocabulary:
    built_in = sport.language(language).cues if settings.vocabulary else ()
    return compile_cues(sport, language, built_in + parameters.cues)


@lru_cache(maxsize=8)
def _relative_acts(acts: tuple[float, ...], reporting: tuple[float, ...]) -> Float64:
    """The chance of each act, over that which the words alone give it."""
    usual = np.array([(1 - chance, chance, chance) for chance in reporting])
    return np.asarray(np.reshape(acts, SHAPE) / usual[:, None, None])


class Best:
    def __init__(
        self,
        sport: Sport,
        language: str,
        settings: SituationSettings,
        parameters: BestParameters,
        missed: float = 0.0,
    ) -> None:
        self.settings, self.parameters = settings, parameters
        self.vocabulary = model_vocabulary(sport, language, settings, parameters)
        self.space = space_for(
            sport, {name for cue in self.vocabulary.cues for name, _ in cue.claim}
        )
        self.labels = Labels(self.space)
        self._interpreter = Interpreter(self.vocabulary, self.labels, parameters, missed)
        self.reader = self._interpreter.reader
        first = (
            initial_commentator(1 - sport.rules.quiet, first_pause(sport), style)
            for style in STYLES
        )
        self.styles = [parameters.habits] if parameters.habits else list(first)
        self.commentator = self.styles[0]
        self._lingers = np.array([0.0] * Phase.CALLED + [e.lingers for e in sport.events.values()])

    def steps(self, reading: Reading) -> list[Step]:
        doubt = 0.0 if reading.is_text else self.settings.weights.doubt
        return self._interpreter.steps(reading.symbols, reading.emotion, reading.arousal, doubt)

    def excitement(self, reading: Reading) -> float:
        return max(step.excitement for step in self.steps(reading))

    def tallies(self, reading: Reading) -> Bindings:
        claims = (claim for step in self.steps(reading) for claim in step.clause.claims)
        rules, tallies = self.vocabulary.rules, self.space.sport.tallies
        trusted = (c for c in claims if self.commentator.claim(c, rules[c.rule])[0] > 0.4)
        return tuple(value for claim in trusted for value in claim.values if value[0] in tallies)

    def wait(self, codes: Int64, room: Float64, gap: float | None) -> Edges:
        states, memory = codes >> MEMORY_BITS, codes & _MEMORY
        pause = self.commentator.pause if self.settings.pauses else None
        leaps = self.labels.leaps[states][:, : None if self.settings.recovery else 1]
        rates = np.array(self.commentator.unheard)[:, int(is_lull(gap_class(gap)))]
        rate = rates[np.minimum(memory, Phase.CALLED), None]
        lengths = leaps["length"]
        repeats = (_ANOTHER_UNHEARD ** (np.arange(lengths.max() + 1) - 1.0))[lengths]
        chances = np.where(lengths, rate * repeats, 1 - rate) * leaps["chance"]
        is_long = pause is not None and gap is not None and gap >= pause.seconds
        is_kept = chances > (0 if is_long else np.exp(-room)[:, None])
        source, tag = np.nonzero(is_kept | (lengths == 0) & (chances > 0))
        after = leaps["state"][source, tag]
        chances = chances[source, tag] * pause_ratios(self.space, pause, gap, after)
        reached = after << MEMORY_BITS | np.where(tag, Phase.WAITING, memory[source])
        edges = Edges(source, reached, -np.log(chances), tag)
        return self._fading(edges, gap) if self._lingers.any() else edges

    def expand(
        self,
        steps: Sequence[Step],
        which: Int64,
        codes: Int64,
        room: Float64,
        gap: float | None,
        first: bool,
    ) -> Edges:
        """A tag is a label, or one past the last label for an echo."""
        labels, commentator = self.labels, self.commentator
        states, memory = codes >> MEMORY_BITS, codes & _MEMORY
        thrown = np.array([step.clause.thrown for step in steps], int)[which]
        silence = gap_class(gap) if first else SAME_BREATH
        table = _relative_acts(commentator.acts, tuple(self._interpreter.reporting))
        acts = table[thrown, np.minimum(memory, Phase.CALLED), silence]
        if not self.settings.cycle:
            acts = np.ones_like(acts) * (1, 0, 1)
        moves = labels.moves[states]
        chances = np.array([step.chances for step in steps]) / labels.frequencies
        chances = chances[which] * moves["chance"]
        chances[moves["abridged"]] *= commentator.abridged
        chances *= np.where(labels.is_pitch, acts[:, Act.REPORT, None], 1.0)
        chances[:, 0] *= acts[:, Act.QUIET]
        echoes = np.array([step.echoes for step in steps])[which, memory] * acts[:, Act.ECHO]
        chances = np.column_stack([chances, echoes])
        is_kept = chances > np.exp(-room)[:, None]
        is_kept[room.argmax(), 0] = True  # however narrow the beam, a path goes on
        source, tag = np.nonzero(is_kept)

        is_echo = tag == len(labels.names)
        label = np.where(is_echo, 0, tag)
        move, step = moves.take(source * moves.shape[1] + label), which[source]
        chance = chances[source, tag] * np.where(move["named"], 1.0, commentator.unnamed)
        if self.settings.situation_lm:
            chance *= self._claim_ratios(steps, step, states[source], move["state"])
        names = np.array([each.names for each in steps])[step, label]
        called = Phase.CALLED + np.where(labels.implied[move["outcome"]], move["outcome"], names)
        stays = is_echo | (self._lingers[memory[source]] > 0)
        # A goal is still talked of after a mention of the shot, which does not linger.
        is_eclipsed = stays & (self._lingers[called] == 0)
        phase = np.where(
            (label > 0) & ~is_eclipsed,
            called,
            np.where(stays, memory[source], after_quiet(memory, thrown, silence)[source]),
        )
        reached = move["state"] << MEMORY_BITS | phase * self.settings.cycle
        return Edges(source, reached, -np.log(np.maximum(chance, 1e-200)), tag)

    def unheard(self, code: int, tag: int) -> tuple[str, ...]:
        return self.labels.unheard(code >> MEMORY_BITS)[tag][2] if tag else ()

    def reported(self, step: Step, tag: int) -> tuple[str, ...]:
        label = self.labels.names[tag] if tag < len(self.labels.names) else ()
        return tuple(step.clause.details.get(outcome, outcome) for outcome in label)

    def adapt(
        self,
        prior: CommentatorModel,
        game: Sequence[UtteranceReadings],
        decisions: Sequence[Decision],
    ) -> None:
        """Fit the habits to a path, whether it is the truth or the search's best guess."""
        seen, gaps = [], []
        for heard, decision in zip(game, decisions, strict=True):
            codes, tags = decision.codes, decision.tags
            if heard.gap is not None:
                gaps.append((heard.gap, codes[1] >> MEMORY_BITS))
            for n, step in enumerate(self.steps(decision.reading), 1):
                gap = gap_class(heard.gap) if n == 1 else SAME_BREATH
                missed = Phase(min(codes[0] & _MEMORY, Phase.CALLED)) if n == 1 else None
                seen.append(
                    self._observe(step, codes[n], codes[n + 1], tags[n], gap, missed, tags[0] > 0)
                )
        commentator = self.commentator
        for _ in range(3):
            commentator = fit_commentator(
                prior, commentator, seen, self.space, self.vocabulary.rules
            )
        self.commentator = commentator.model_copy(
            update={"pause": fit_pause(self.space, prior.pause, gaps)}
        )

    def _fading(self, edges: Edges, gap: float | None) -> Edges:
        """An event that lingers is forgotten with the chance 1 - exp(-elapsed / lingers)."""
        lingers = self._lingers[edges.code & _MEMORY]
        fades = np.flatnonzero(lingers)
        decay = (_UTTERANCE_SECONDS + max(gap or 0.0, 0.0)) / lingers[fades]
        kept = edges.cost.copy()
        kept[fades] += decay
        return Edges(
            np.append(edges.source, edges.source[fades]),
            np.append(edges.code, edges.code[fades] & ~_MEMORY),
            np.append(kept, edges.cost[fades] - np.log(-np.expm1(-decay))),
            np.append(edges.tag, edges.tag[fades]),
        )

    def _observe(
        self,
        step: Step,
        before: int,
        after: int,
        tag: int,
        gap: int,
        waited: Phase | None,
        unheard: bool,
    ) -> Observation:
        labels, state = self.labels, before >> MEMORY_BITS
        act: Act | None = Act.ECHO if tag else Act.QUIET
        named, is_abridged = None, False
        if 0 < tag < len(labels.names):
            act = Act.REPORT if labels.is_pitch[tag] else None
            move = labels.moves[np.array([state])][0, tag]
            is_abridged = bool(move["abridged"])
            if labels.implied[move["outcome"]]:
                said = labels.names[int(step.chances.argmax())]
                named = any(self.space.sport.events[name].implied for name in said)
        phase = Phase(min(before & _MEMORY, Phase.CALLED))
        return Observation(
            step.clause.thrown,
            phase,
            gap,
            act,
            step.claims,
            state,
            after >> MEMORY_BITS,
            waited,
            unheard,
            named,
            is_abridged,
        )

    def _claim_ratios(
        self, steps: Sequence[Step], step: Int64, before: Int64, after: Int64
    ) -> Float64:
        fixed = {"auto": self.commentator.reversed, "written": 0.0, "reversed": 1.0}
        reversed_ = fixed[self.settings.count_order]
        ratios = np.ones(len(step))
        for claim in dict.fromkeys(claim for each in steps for claim in each.claims):
            edges = np.flatnonzero(np.array([claim in each.claims for each in steps])[step])
            rule = self.vocabulary.rules[claim.rule]
            trust, late = self.commentator.claim(claim, rule)
            trust *= 1 - steps[0].doubt  # which is the same for all the readings of an utterance
            true = variants(
                self.space, claim.values, rule.either_order, reversed_, before[edges], after[edges]
            )
            ratios[edges] *= 1 - trust + trust * (np.array([1 - late, late]) @ true.sum(0))
        return ratios
