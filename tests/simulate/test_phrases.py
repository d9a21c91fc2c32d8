import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.simulate.phrases import read_phrases
from jikkyo.simulate.schema import Phrases
from jikkyo.simulate.templates import parse_template
from jikkyo.simulate.wording import PhraseWriter
from jikkyo.sport.rules import load_sport

FILE = """\
version: 1
language: en
teams: [Red, Blue]
script:
  after: [{say: remark, when: new_game}]
words:
  remark: [well played]
phrases:
  server_point: ["{remark}"]
  receiver_point: [lost]
  fault: [fault]
  let: [let]
"""


def sayings(pool, split=None, **more):
    phrases = Phrases(version=1, language="en", phrases={"pool": pool}, **more)
    writer = PhraseWriter(phrases, np.random.default_rng(0), split)
    return {writer.say("pool") for _ in range(200)}


def test_the_notation():
    said = sayings([r"(a|b) [very] {thing} \(x\)"], words={"thing": "c"})
    assert said == {"a c (x)", "b c (x)", "a very c (x)", "b very c (x)"}


def test_phrasings_are_dealt_by_their_place():
    said = {split: sayings(list("abcdefg"), split) for split in ("train", "dev", "test")}
    assert said == {"train": set("adef"), "dev": set("adefc"), "test": set("adefbg")}


def test_a_phrasing_with_nothing_to_recall_is_passed_over():
    assert sayings(["{earlier/thing}", "plain"], words={"thing": "c"}) == {"plain"}


def test_pools_that_multiply_without_bound_are_refused():
    words = {f"w{n}": [f"{{w{n + 1}}}" * 9] for n in range(10)} | {"w10": ["x"]}
    with pytest.raises(InputError, match="too many pools"):
        sayings(["{w0}"], words=words)
    with pytest.raises(InputError, match="400 characters"):
        sayings(["{w7}"], words=words)


@pytest.mark.parametrize(
    ("old", "new", "message", "line"),
    [
        ("say: remark", "say: remrak", "did you mean 'remark'", 5),
        ("new_game", "new_gaem", "did you mean 'new_game'", 5),
        ('"{remark}"', '"{nobody}"', "unknown name 'nobody'", 9),
        ('"{remark}"', '"(a|b"', r"'\)' is missing", 9),
        ("[well played]", '["{server_point}"]', "without end", None),
        ("  let: [let]\n", "", "nothing announces 'let'", 8),
        ("[Red, Blue]", "[Red]", "two teams", 3),
        ("version: 1", "version: 3", "version", 1),
    ],
)
def test_mistakes_are_named_with_their_line(tmp_path, old, new, message, line):
    path = tmp_path / "phrases.yaml"
    path.write_text(FILE.replace(old, new))
    with pytest.raises(InputError, match=message) as failure:
        read_phrases(path, load_sport("tennis"))
    assert failure.value.line == line


@given(st.text("ab(|)[]{}/:\\", max_size=30))
def test_any_text_is_a_template_or_a_named_mistake(text):
    try:
        parse_template(text)
    except ValueError as error:
        assert "missing" in str(error) or "out of place" in str(error) or "deep" in str(error)
    escaped = "".join(f"\\{character}" for character in text)
    assert "".join(parse_template(escaped)) == text
