"""Learning the method `best` from tagged games: claims, then the classifiers, then habits."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from jikkyo.situation.cycle.arousal import CALM
from jikkyo.situation.cycle.claim_learning import learn_claims
from jikkyo.situation.cycle.classifier import Classifier, train_classifier
from jikkyo.situation.cycle.clauses import Clause, ClauseReader
from jikkyo.situation.cycle.commentator import SAME_BREATH, Phase, after_quiet, gap_class
from jikkyo.situation.cycle.labels import Labels
from jikkyo.situation.cycle.method import Best
from jikkyo.situation.cycle.steps import EXCITED, BestParameters
from jikkyo.situation.examples import Example
from jikkyo.situation.readings import text_reading
from jikkyo.situation.search import MEMORY_BITS, Decision, UtteranceReadings
from jikkyo.situation.settings import SituationSettings
from jikkyo.sport.rules import Sport

_DAMAGED, _DAMAGED_WEIGHT = 4000, 0.2  # copies with some words cut out, as a recogniser loses them
_FIRMNESS = 10.0  # tagged games count for more than a first pass over another
_MOST_TEXTS = 40_000


def learn_best(
    sport: Sport, language: str, examples: Sequence[Example], settings: SituationSettings
) -> BestParameters:
    parameters = BestParameters()
    if settings.classifier:
        method = Best(sport, language, settings, parameters)
        parameters = BestParameters(cues=learn_claims(method.vocabulary, examples))
        parameters = _learn_classifiers(Best(sport, language, settings, parameters), examples)
    method = Best(sport, language, settings, parameters)
    game, truth = zip(*_true_path(method, examples), strict=True)
    method.adapt(method.commentator, game, truth)
    commentator = method.commentator.model_copy(update={"firmness": _FIRMNESS})
    return parameters.model_copy(update={"habits": commentator})


def _learn_classifiers(method: Best, examples: Sequence[Example]) -> BestParameters:
    reader = ClauseReader(method.vocabulary, method.labels, None)
    echo = len(method.labels.names)
    cases = Counter(
        (example.text, example.outcomes, example.excited)
        for example, (_, decision) in zip(examples, _true_path(method, examples), strict=True)
        if echo not in decision.tags[1:]
    )
    generator = random.Random(method.settings.seed)
    weighted: list[tuple[tuple[str, tuple[str, ...], bool], float]] = list(cases.items())
    weighted = generator.sample(weighted, min(len(weighted), _MOST_TEXTS))
    for (text, outcomes, is_excited), count in weighted[:_DAMAGED]:
        start, length = generator.randrange(len(text) + 1), max(len(text) // 4, 2)
        cut = text[: max(start - length // 2, 0)] + text[start + length // 2 :]
        weighted.append(((cut, outcomes, is_excited), count * _DAMAGED_WEIGHT))
    clauses, labels, excited, counts = [], [], [], []
    for (text, outcomes, is_excited), count in weighted:
        found = reader.clauses(text_reading(reader, text).symbols)
        clauses += found
        labels += _assign(method.labels, found, outcomes)[0]
        excited += [int(is_excited)] * len(found)
        counts += [count] * len(found)
    features, weights = [clause.features for clause in clauses], np.array(counts, float)
    offsets = np.array([clause.logits for clause in clauses])
    events = train_classifier(features, np.array(labels), weights, offsets, method.labels.members)
    emotion: Classifier | None = None
    if any(excited):
        offsets = np.array([[0, CALM + clause.excitement] for clause in clauses])
        emotion = train_classifier(features, np.array(excited), weights, offsets, EXCITED)
    thrown, reports = np.array([clause.thrown for clause in clauses]), np.array(labels) > 0
    reporting = [
        (weights @ (kind & reports) + 1) / (weights @ kind + 2) for kind in (~thrown, thrown)
    ]
    seen, roused = (
        np.bincount(labels, w, len(method.labels.names)) for w in (weights, weights * excited)
    )
    usual = (roused.sum() + 0.5) / (seen.sum() + 1)
    update = {
        "events": events,
        "emotion": emotion,
        "excitement": tuple(((roused + 5 * usual) / (seen + 5)).tolist()),
        "reporting": tuple(map(float, reporting)),
    }
    return method.parameters.model_copy(update=update)


def _assign(
    labels: Labels, clauses: Sequence[Clause], outcomes: Sequence[str]
) -> tuple[list[int], int]:
    """A label for each clause, and how many of the first outcomes are left as unheard."""
    assigned, left, stop = [0] * len(clauses), len(outcomes), len(clauses)
    while left and stop:
        size = 2 if left > 1 and tuple(outcomes[left - 2 : left]) in labels.names else 1
        label = labels.names.index(tuple(outcomes[left - size : left]))
        odds = [clause.logits[label] - clause.logits[0] for clause in clauses[:stop]]
        if left < len(outcomes) and max(odds) < 0:
            break
        stop = stop - 1 - int(np.argmax(odds[::-1]))
        assigned[stop], left = label, left - size
    return assigned, left


def _true_path(
    method: Best, examples: Sequence[Example]
) -> Iterator[tuple[UtteranceReadings, Decision]]:
    """The tags as the path that a perfect search would have taken."""
    labels, space = method.labels, method.space
    memory = int(Phase.WAITING)
    for example in examples:
        reading = text_reading(method.reader, example.text)
        steps = method.steps(reading)
        tags, done = _assign(labels, [step.clause for step in steps], example.outcomes)
        states = [space.number(state) << MEMORY_BITS for state in example.states]
        codes, unheard = [states[0] | memory], done
        memory = Phase.WAITING if unheard else memory
        codes.append(states[done] | memory)
        for index, step in enumerate(steps):
            done += len(labels.names[tags[index]])
            if tags[index]:
                memory = Phase.CALLED + int(step.names[tags[index]])
            elif step.echoes[memory] > 1:
                tags[index] = len(labels.names)
            else:
                gap = SAME_BREATH if index else gap_class(example.gap)
                memory = int(after_quiet(np.array(memory), np.array(step.clause.thrown), gap))
            codes.append(states[done] | memory)
        decision = Decision(reading, tuple(codes), (unheard, *tags), example.excited, 1.0)
        yield UtteranceReadings([reading], example.gap), decision
