import numpy as np
import pytest
from scipy import stats

from jikkyo.base.errors import InputError
from jikkyo.scoring.bootstrap import Tally, paired_difference
from jikkyo.scoring.metrics import evaluate, measure
from jikkyo.scoring.records import (
    Evaluation,
    Output,
    Reference,
    ScoredSet,
    SystemHypothesis,
    SystemInfo,
    read_evaluation,
    write_evaluation,
)
from jikkyo.scoring.results import format_results, read_results, write_results
from jikkyo.text.terms import Terms


def evaluation_of(*pairs, **fields):
    """Each pair is said, heard, and optionally the two emotions."""
    pairs = [(*pair, None, None)[:4] for pair in pairs]
    said = tuple(Reference(str(n), tuple(p[0].split()), (), p[2]) for n, p in enumerate(pairs))
    heard = {
        str(n): SystemHypothesis(tuple(p[1].split()), (), p[3])
        for n, p in enumerate(pairs)
        if p[1] is not None
    }
    scored = ScoredSet("test", said, {"best": Output(heard)})
    return Evaluation("toy", (SystemInfo("best"),), (scored,), **fields)


def values(*pairs, **fields):
    return {r.metric: (round(r.value, 1), r.n) for r in evaluate(evaluation_of(*pairs, **fields))}


def test_a_missing_hypothesis_is_deletions_and_characters_ignore_word_breaks():
    found = values(("三振 です", "三 振 です"), ("ボール", None))
    assert found == {"wer": (100.0, 3), "correct": (33.3, 3), "cer": (42.9, 7)}


def test_keyword_accuracy_charges_insertions_and_ignores_other_words():
    found = values(
        ("a strike b ball", "strike c d ball out"),
        ("out out", "ball"),
        keywords=("strike", "ball", "out"),
    )
    assert found["keyword_acc"] == (25.0, 4)


def test_category_wer_follows_the_papers_formula_with_long_terms_as_one_word():
    found = values(
        ("van der sar hält den ball", "van der sar hält den kahn"),  # another word taken for a name
        ("van der sar", "kahn"),  # one substitution, counted once
        ("und kahn", "und"),
        ("kahn schießt", "kahn schießt"),
        categories={"names": ("Van der Sar", "Kahn"), "ontology": ("Ball",)},
    )
    assert found["names_correct"] == (50.0, 4) and found["names_cwer"] == (75.0, 4)
    assert found["ontology_correct"] == (0.0, 1) and found["ontology_cwer"] == (100.0, 1)


def test_the_longest_term_wins_and_a_false_start_is_left_alone():
    terms = Terms(["free", "free kick", "red card shown"])
    assert terms.join(["Free", "kick", "red", "card", "free_kick"]) == [
        *("free kick", "red", "card", "free kick")
    ]


def test_excited_scenes():
    labels = [
        "excited excited",
        "excited normal",
        "normal excited",
        "normal excited",
        "normal normal",
    ]
    found = values(*(("a", "a", *pair.split()) for pair in labels))
    assert found["excited_recall"] == (50.0, 2)
    assert found["excited_precision"] == (33.3, 3)
    assert found["excited_f1"][0] == 40.0


def test_intervals_agree_with_scipy():
    random = np.random.default_rng(0)
    words = random.integers(1, 15, 300)
    errors = random.binomial(words, random.uniform(0, 0.5, 300))
    expected = stats.bootstrap(
        (errors, words),
        lambda e, w, axis: 100 * e.sum(axis) / w.sum(axis),
        paired=True,
        method="percentile",
        rng=1,
    ).confidence_interval
    assert Tally(errors, words).interval() == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(
    ("right", "units"), [([6], [12]), ([1] * 30, [1] * 30), ([0] * 30, [2] * 30)]
)
def test_one_unit_or_no_spread_gives_the_binomial_interval(right, units):
    expected = stats.binomtest(sum(right), sum(units)).proportion_ci(method="wilson")
    found = Tally(np.array(right), np.array(units)).interval()
    assert found == pytest.approx(100 * np.array(expected), abs=0.01)


def test_copies_of_one_recording_do_not_narrow_the_interval():
    counts = [(n, n % 3, 5) for n in range(40)]
    assert Tally.of(counts * 6).interval() == pytest.approx(Tally.of(counts).interval())


def test_pairing_finds_a_small_steady_gain_and_seldom_a_false_one():
    random = np.random.default_rng(0)
    words = np.full(100, 20)
    errors = random.integers(1, 15, 100)
    before, after = Tally(errors, words), Tally(errors - (np.arange(100) < 12), words)
    assert after.interval()[1] > before.value and paired_difference(before, after).significant
    assert paired_difference(before, before).p_value == 1
    assert paired_difference(before, Tally(errors - (np.arange(100) < 4), words)).p_value == 1 / 8
    chance = (Tally(errors + random.integers(-1, 2, 100), words) for _ in range(60))
    assert sum(paired_difference(before, other).significant for other in chance) <= 8


def test_files_round_trip_and_the_screen_marks_synthetic_speech(tmp_path):
    evaluation = evaluation_of(("a b c", "a x c"), ("d", "d"), keywords=("b",))
    write_evaluation(tmp_path / "evaluation.json", evaluation)
    assert read_evaluation(tmp_path / "evaluation.json") == evaluation
    assert measure(evaluation, evaluation.sets[0], "best", "wer") == 25
    write_results(tmp_path / "results.tsv", evaluate(evaluation))
    assert (tmp_path / "results.tsv").read_text().splitlines()[:2] == [
        "system\tset\tmetric\tvalue\tlow\thigh\tn",
        "best\ttest\twer\t25.00\t0.00\t69.94\t4",
    ]
    screen = format_results(read_results(tmp_path / "results.tsv"), {"test"})
    assert "test (synthetic speech)" in screen and "25.0 [0.0, 69.9]" in screen


@pytest.mark.parametrize("text", ["", "[]", '{"version": 9}', '{"recipe": "x", "systems": 3}'])
def test_a_damaged_evaluation_is_named(tmp_path, text):
    (tmp_path / "evaluation.json").write_text(text)
    with pytest.raises(InputError, match=r"evaluation\.json"):
        read_evaluation(tmp_path / "evaluation.json")
