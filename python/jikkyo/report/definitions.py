"""What each metric on the page means, in a sentence. docs/scoring.md has the details."""

from collections.abc import Sequence

from jikkyo.report.runs import Run
from jikkyo.scoring.results import lower_is_better, metric_title

_MEANINGS = {
    "wer": "Word error rate: words substituted, deleted and inserted, over the words said.",
    "cer": "Character error rate: as WER, but over characters, without spaces.",
    "mora_er": "Error rate over morae, the sound units of Japanese, so that spelling is no error.",
    "correct": "The words said that were recognised. Insertions do not count against it.",
    "keyword_acc": "100 less the error rate over the sport's keywords alone. It can be negative.",
    "structure_acc": "Plays after which the sport's scored variables are all right: "
    "in baseball, the balls, strikes and outs.",
    "scoreboard_acc": "Plays after which the whole scoreboard is right: "
    "in baseball, the runners and runs too.",
    "excited_recall": "The excited utterances that were marked as excited.",
    "excited_precision": "The utterances marked as excited that were.",
    "excited_f1": "The harmonic mean of the recall and precision of excited utterances.",
    "unseen_names": "Players' names that no older text has, and that were recognised.",
    "unseen_names_by_sound": "As unseen names, counting any spelling with the right sound.",
    "detection": "Points of a script found within 100 ms, at a fixed rate of false alarms.",
    "within_100_ms": "Cues that start within 100 ms of their first sound in the reference.",
}
_OF_A_CATEGORY = {
    "correct": "The words in the category ‘{}’ that were recognised.",
    "cwer": "Errors on the words in the category ‘{}’, insertions too, over those that were said.",
}
_INTERVAL = (
    "A 95% interval, from resampling the utterances or plays. "
    "It says nothing of other speakers or games. All figures are percentages."
)


def definitions(runs: Sequence[Run]) -> dict[str, str]:
    """By its title, the meaning of each metric that the runs have."""
    found = {}
    for metric in dict.fromkeys(result.metric for run in runs for result in run.results):
        category, _, kind = metric.rpartition("_")
        if meaning := _MEANINGS.get(metric) or _OF_A_CATEGORY.get(kind, "").format(category):
            better = "Lower" if lower_is_better(metric) else "Higher"
            found[metric_title(metric)] = f"{meaning} {better} is better."
    return found | {"[low, high]": _INTERVAL, "best": "The system with the least error on dev."}
