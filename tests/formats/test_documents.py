import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from support.saving import damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.base.settings import Settings
from jikkyo.formats.documents import (
    check_version,
    parse_json,
    parse_yaml,
    read_yaml,
    validate_settings,
)

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
SAMPLE = "base: &b {beam: 13}\nnext:\n  <<: *b\n  words: [no, 1:30, 1e-3, '7', ボール]\n"
DATA = st.recursive(
    st.none() | st.booleans() | st.integers(-99, 99) | st.text("abcア :#-", max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("abc"), inner, max_size=3),
)


class Search(Settings):
    beam: float = 13


class Recipe(Settings):
    search: Search = Search()


def test_scalars_keep_the_meaning_that_people_intend():
    assert parse_yaml(SAMPLE)["next"] == {"beam": 13, "words": ["no", "1:30", 0.001, "7", "ボール"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BOMB, "with aliases expanded"),
        ("[" * 500 + "]" * 500, "nested more than"),
        ("a: &a [*a]", "no finished anchor"),
        ("a: !!python/name:os.getcwd ''", "is not allowed"),
        ("a: 1\nb: 2\na: 3", "f:3: 'a' is already set on line 1"),
        ("a:\n\tb: 1", "f:2: not valid YAML"),
        ("```yaml\na: 1\n```", "f:1: .* Markdown fence"),
    ],
    ids=["aliases", "depth", "cycle", "tag", "twice", "tab", "fence"],
)
def test_bad_yaml_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_yaml(text, "f")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("[" * 10**5, "too deeply"), ('{"a": 1, "a": 2}', "twice"), ('{\n"a": }', "f:2")],
    ids=["depth", "twice", "syntax"],
)
def test_bad_json_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_json(text, "f")


def test_a_misspelt_setting_gets_its_line_and_a_suggestion():
    with pytest.raises(InputError, match=r"f:2: unknown setting 'search\.baem'.*'beam'"):
        validate_settings(Recipe, parse_yaml("search:\n  baem: 3"), "f")


def test_a_newer_format_asks_for_an_upgrade():
    with pytest.raises(InputError, match="Upgrade"):
        check_version({"version": 2}, 1)


@given(DATA)
def test_what_pyyaml_writes_is_read_back(data):
    assert parse_yaml(yaml.safe_dump(data, allow_unicode=True)) == data


@given(damaged(SAMPLE.encode()))
def test_damage_gives_data_or_an_error(tmp_path_factory, content):
    read_or_refuse(read_yaml, tmp_path_factory.getbasetemp() / "a.yaml", content)
