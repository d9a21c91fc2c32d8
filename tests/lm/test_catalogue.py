from datetime import datetime, timedelta

import pytest
from pydantic import ValidationError
from support.ngrams import context_sums, random_text

from jikkyo.base.errors import InputError
from jikkyo.lm.arpa import write_arpa
from jikkyo.lm.catalogue import Catalogue, for_the_day
from jikkyo.lm.evaluation import evaluate
from jikkyo.lm.names import NAME, ROSTER_SHARE, fill_class
from jikkyo.lm.settings import PAPER_WEIGHT, LmSettings, NgramSettings
from jikkyo.lm.sources import Broadcast, SegmentedText
from jikkyo.lm.subwords import join_units
from jikkyo.lm.training import train
from jikkyo.text.language import Language

START = datetime(2016, 4, 3, 18)
TODAY = Broadcast(START)
WEB, SPOKEN = random_text(200, 25, prefix="x") + random_text(50, 20, 3), random_text(100, 20, 1)
CHAIN = {
    "web": {"text": ["background"]},
    "dictated": {"text": ["commentary"]},
    "merged": {"text": ["background", "commentary"]},
    "weighted": {"mix": ["dictated", "merged"]},
    "tdlm": {"mix": ["weighted"], "recent": {}},
}
SOURCES = {"background": [SegmentedText(WEB)], "commentary": [SegmentedText(SPOKEN)]}


def catalogue(models, sources=SOURCES, **others):
    return Catalogue({name: LmSettings(**each) for name, each in models.items()}, sources, **others)


def dated(word, **before):
    return SegmentedText([["w1", word]], written=START - timedelta(**before))


def test_the_reweighted_chain_beats_the_merged_text():
    dev = random_text(50, 20, 2) + WEB[:5]
    models = catalogue(CHAIN, dev=[Broadcast(sentences=dev)])
    merged, weighted = models.build("merged"), models.build("weighted")
    assert weighted.model.words == merged.model.words
    assert evaluate(weighted.model, dev).perplexity < evaluate(merged.model, dev).perplexity
    first_pass = models.build("weighted", max_order=2).model
    assert (first_pass.order, first_pass.words) == (2, weighted.model.words)


def test_an_empty_source_drops_out():
    settings = CHAIN | {"both": {"mix": ["web", "dictated"], "weights": [0.9, 0.1]}}
    models = catalogue(settings, {"commentary": SOURCES["commentary"]})
    assert models.build("web") is None
    assert evaluate(models.build("both").model, WEB) == evaluate(
        models.build("dictated").model, WEB
    )


def test_an_arpa_file_is_a_model(tmp_path):
    write_arpa(tmp_path / "lm.arpa", train([["only", "here"]], NgramSettings()))
    models = catalogue(
        CHAIN | {"given": {"arpa": tmp_path / "lm.arpa"}, "m": {"mix": ["given", "web"]}}
    )
    assert {"only", "x1"} < set(models.build("m").model.words)
    assert models.build("given", max_order=2).model.order == 2


def test_only_the_window_enters_the_tdlm():
    manuscripts = [
        dated("stale", hours=12, seconds=1),
        dated("earliest", hours=12),
        dated("latest", seconds=1),
        dated("on-air", seconds=0),
        dated("result", hours=-3),
    ]
    models = catalogue(CHAIN, SOURCES | {"manuscripts": manuscripts})
    built = models.build("tdlm", TODAY)
    assert set(built.model.words) - set(built.template.words) == {"earliest", "latest"}
    assert built.weights["recent"] == 1 - PAPER_WEIGHT
    assert context_sums(built.model) == pytest.approx(1)
    assert models.varies("tdlm") and not models.varies("weighted")


def test_later_text_changes_no_byte_of_any_part(tmp_path):
    settings = {"all": {"text": ["commentary", "manuscripts"], "recent": {}, "vocabulary": 21}}
    earlier = [dated("old", days=9), dated("new", hours=1)]
    tomorrow = Broadcast(START + timedelta(days=1), sentences=[["w1", "late"]])
    for name, later in [("a", []), ("b", [dated("late", hours=-20), dated("w2", hours=0)] * 50)]:
        models = catalogue(settings, SOURCES | {"manuscripts": earlier + later}, dev=[tomorrow])
        models.build("all", tomorrow)
        write_arpa(tmp_path / name, models.build("all", TODAY).model)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_an_empty_window_gives_the_long_term_model():
    models = catalogue(CHAIN, SOURCES | {"manuscripts": [dated("stale", days=2)]})
    for broadcast in (TODAY, None):
        built = models.build("tdlm", broadcast)
        assert built.model is built.template


@pytest.mark.parametrize(("spoken", "low", "high"), [([["w1", "news"]], 0.9, 1), (SPOKEN, 0, 0.1)])
def test_em_trusts_manuscripts_as_far_as_earlier_broadcasts_followed_them(spoken, low, high):
    sources = SOURCES | {"manuscripts": [dated("news", hours=25), dated("news", hours=1)]}
    models = catalogue(CHAIN, sources, dev=[Broadcast(START - timedelta(days=1), (), spoken)])
    assert low < models.build("tdlm", TODAY).weights["recent"] < high


def test_selection_by_label():
    sources = {"background": [SegmentedText(WEB, "economy"), SegmentedText([["goal"]], "Sports")]}
    settings = {n: {"text": ["background"], "select": {"label": n}} for n in ("sports", "arts")}
    assert catalogue(settings, sources).build("sports").model.vocabulary == ("goal",)
    with pytest.raises(InputError, match="Sports, economy"):
        catalogue(settings, sources).build("arts")


def test_an_unseen_name_stands_where_names_have_stood():
    text = [["batter", name, "swings"] for name in ("ito", "ito", "abe")] + SPOKEN
    text.append(["ito", "to", "abe"])
    settings = {"m": {"text": ["commentary"], "names": True}}
    models = catalogue(settings, {"commentary": [SegmentedText(text)]}, names=["ito", "abe", "new"])
    built = models.build("m", Broadcast(roster=("new", "abe")))
    model, template = built.model, built.template
    assert NAME not in model.words
    assert context_sums(model) == pytest.approx(1)
    share = 10 ** (model.log10("new", ["batter"]) - template.log10(NAME, ["batter"]))
    assert share == pytest.approx(ROSTER_SHARE / 2)
    assert model.log10("swings", ["batter", "new"]) == pytest.approx(
        template.log10("swings", ["batter", NAME])
    )
    assert {"rookie", "debut"} < set(for_the_day(template, ["rookie"], [["debut"]], 0.9).words)


def test_a_large_roster_does_not_square_the_model():
    template = train([[NAME, "to", NAME, NAME], *SPOKEN], NgramSettings())
    model = fill_class(template, {f"n{number}": 1.0 for number in range(1000)})
    assert sum(model.sizes) < sum(template.sizes) + 10 * 1000


def test_names_enter_a_model_that_has_no_class():
    model = fill_class(train(SPOKEN, NgramSettings()), {"new": 1.0, "w1": 1.0})
    assert model.log10("new", ["w1"]) > -4
    assert context_sums(model) == pytest.approx(1)


@pytest.mark.parametrize(
    ("code", "text", "unseen"),
    [
        ("ja", "打者 は マートン 打者 は ゴメス 打者 は 鳥谷 打者 は スミス", "ゴマース"),
        ("en", "by the rooney by the mata by the lingard by the martial", "marta"),
    ],
)
def test_subwords_spell_and_pronounce_an_unseen_word(code, text, unseen):
    language = Language(code)
    settings = {"m": {"text": ["commentary"], "subwords": {"units": 20}}}
    sources = {"commentary": [SegmentedText([text.split()])]}
    built = catalogue(settings, sources, language=language).build("m")
    sentence = [*text.split()[:2], unseen]
    tokens = built.spell(sentence)
    assert tokens[:2] == sentence[:2] and len(tokens) > 3
    assert join_units(tokens) == sentence
    assert evaluate(built.model, [tokens]).oovs == 0
    sounds = {()}
    for unit in tokens[2:]:
        sounds = {start + phones for start in sounds for phones in built.lexicon[unit]}
    assert language.pronunciations(unseen)[0] in sounds


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ({"a": {"mix": ["b"]}}, "mixes 'b'"),
        ({"a": {"mix": ["b"]}, "b": {"mix": ["a"]}}, "into itself"),
        (CHAIN | {"a": {"mix": ["tdlm"]}}, "Move that setting"),
        ({"a": {}}, "exactly one"),
        ({"a": {"mix": ["b"], "weights": [1, 2]}}, "one weight for each"),
    ],
)
def test_bad_settings(models, message):
    with pytest.raises((InputError, ValidationError), match=message):
        catalogue(models)
