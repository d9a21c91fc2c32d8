"""Every metric that an evaluation's records allow. docs/scoring.md defines them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby

from jikkyo.scoring.bootstrap import Tally
from jikkyo.scoring.records import Evaluation, Reference, ScoredSet, SystemHypothesis
from jikkyo.scoring.results import Result, result
from jikkyo.sport.accuracy import JudgedPitch
from jikkyo.text.edit_distance import ErrorCounts, align, characters, count_errors
from jikkyo.text.terms import Terms, category_errors, keyword_errors

PITCH_BLOCK = 20  # one missed pitch spoils the next ones, so they are resampled in runs

Pairs = Sequence[tuple[Reference, SystemHypothesis]]
Named = Iterator[tuple[str, Tally]]


def evaluate(evaluation: Evaluation) -> list[Result]:
    """Every metric of every system on every set: the rows of `results.tsv`."""
    return [
        result(system.name, scored.name, metric, tally)
        for scored in evaluation.sets
        for system in evaluation.systems
        if system.name in scored.outputs
        for metric, tally in tallies(evaluation, scored, system.name).items()
    ]


def measure(evaluation: Evaluation, scored: ScoredSet, system: str, metric: str) -> float | None:
    """One metric of one system in percent, or None if it has nothing to count."""
    tally = tallies(evaluation, scored, system, [metric]).get(metric)
    return None if tally is None else tally.value


def tallies(
    evaluation: Evaluation, scored: ScoredSet, system: str, only: Sequence[str] = ()
) -> dict[str, Tally]:
    """The counts behind each of a system's metrics on one set, by the metric's name.

    A metric with nothing to count, such as keywords that never occur, is left out.
    """
    pairs = list(scored.pairs(system))
    named = chain(
        _word_metrics(pairs),
        _keyword_metrics(pairs, Terms(evaluation.keywords)),
        _pitch_metrics(scored.outputs[system].pitches),
        _emotion_metrics(pairs),
        _subword_metrics(pairs),
        _category_metrics(pairs, evaluation),
    )
    found = {}
    for metric, tally in named:
        if tally.size and (metric in only or not only):
            found[metric] = tally
            if len(found) == len(only):
                break  # the later ones cost most
    return found


def _tally(pairs: Pairs, counts: Iterable[tuple[float, float]]) -> Tally:
    units = (said.group or said.id for said, _ in pairs)
    return Tally.of((unit, *count) for unit, count in zip(units, counts, strict=True))


def _error_rate(pairs: Pairs, counts: Iterable[ErrorCounts]) -> Tally:
    return _tally(pairs, ((count.errors, count.words) for count in counts))


def _share_correct(pairs: Pairs, counts: Iterable[ErrorCounts]) -> Tally:
    return _tally(pairs, ((count.correct, count.words) for count in counts))


def _word_metrics(pairs: Pairs) -> Named:
    words = [count_errors(said.words, heard.words) for said, heard in pairs]
    yield "wer", _error_rate(pairs, words)
    yield "correct", _share_correct(pairs, words)


def _subword_metrics(pairs: Pairs) -> Named:
    yield "mora_er", _error_rate(pairs, (count_errors(a.morae, b.morae) for a, b in pairs))
    letters = (count_errors(characters(a.words), characters(b.words)) for a, b in pairs)
    yield "cer", _error_rate(pairs, letters)


def _keyword_metrics(pairs: Pairs, keywords: Terms) -> Named:
    if keywords:
        counts = (keyword_errors(said.words, heard.words, keywords) for said, heard in pairs)
        yield "keyword_acc", _tally(pairs, ((c.words - c.errors, c.words) for c in counts))


def _pitch_metrics(pitches: Sequence[JudgedPitch]) -> Named:
    blocks = [
        ((recording, number // PITCH_BLOCK), pitch)
        for recording, game in groupby(pitches, lambda pitch: pitch.recording)
        for number, pitch in enumerate(game)
    ]
    yield "structure_acc", Tally.of((block, pitch.right, 1) for block, pitch in blocks)
    yield "scoreboard_acc", Tally.of((block, pitch.all_right, 1) for block, pitch in blocks)


def _emotion_metrics(pairs: Pairs) -> Named:
    labelled = [(said, heard) for said, heard in pairs if said.emotion]
    flags = [(a.emotion == "excited", b.emotion == "excited") for a, b in labelled]
    if any(heard.emotion for _, heard in labelled) and any(truly for truly, _ in flags):
        yield "excited_recall", _tally(labelled, ((a and b, a) for a, b in flags))
        yield "excited_precision", _tally(labelled, ((a and b, b) for a, b in flags))
        yield "excited_f1", _tally(labelled, ((2 * (a and b), a + b) for a, b in flags))


def _category_metrics(pairs: Pairs, evaluation: Evaluation) -> Named:
    if not evaluation.categories:
        return
    every = Terms(chain.from_iterable(evaluation.categories.values()))
    alignments = [align(every.join(said.words), every.join(heard.words)) for said, heard in pairs]
    for name, listed in evaluation.categories.items():
        category = Terms(listed)
        counts = [category_errors(alignment, category) for alignment in alignments]
        yield f"{name}_correct", _share_correct(pairs, counts)
        yield f"{name}_cwer", _error_rate(pairs, counts)
