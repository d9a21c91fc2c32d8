from jikkyo.lm.arpa import read_arpa
from jikkyo.pipeline.stages.lm import _name_counts
from jikkyo.scoring.panels import read_panels
from jikkyo.scoring.records import Output, Reference, ScoredSet, SystemHypothesis


def test_a_recipe_reports_the_perplexity_of_each_model(tiny_work):
    (table,) = read_panels(tiny_work / "perplexities/exhibits.json")
    assert {row[0] for row in table.rows} >= {"dev", "test"}
    for _, model, words, perplexity, *_ in table.rows:
        template = read_arpa(tiny_work / "lm" / model / "template.arpa.gz")
        assert 1 < perplexity < words and len(template.vocabulary) <= words + 1


def test_an_unseen_name_is_counted_by_its_spelling_and_by_its_sound():
    said = tuple(Reference(key, ("鳥谷", "です")) for key in "abc")
    heard = {
        "a": SystemHypothesis(("鳥谷",)),
        "b": SystemHypothesis(("トリタニ",), tuple("トリタニ")),
    }
    counts = _name_counts(
        ScoredSet("test", said, {"s": Output(heard)}), "s", {"鳥谷": "ト リ タ ニ"}
    )
    assert list(counts) == [("a", 1, 1, 1), ("b", 0, 1, 1), ("c", 0, 0, 1)]
