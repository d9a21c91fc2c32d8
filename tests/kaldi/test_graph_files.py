import dataclasses
from contextlib import suppress
from functools import partial

import kaldifst
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lattices import damaged
from support.toy_system import LEXICON, random_features, toy_system

from jikkyo.base.errors import InputError
from jikkyo.kaldi.fst import format_header, make_fst, read_fst, write_fst, write_text_fst
from jikkyo.kaldi.lang import LangSettings, make_lang, read_lang, write_lang
from jikkyo.kaldi.symbols import read_symbols
from jikkyo.search.archives import GmmDecoder

SAMPLE = make_fst(
    [0, 0, 1, 1, 2], [1, 2, 1, 2, 0], [1, 0, 2, 3, 4], [1, 0, 0, 2, 0], range(5), [np.inf, 1, 0]
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("graphs") / "graph.fst"


@pytest.fixture(scope="module")
def model():
    return toy_system().model


@st.composite
def fsts(draw):
    finals = draw(st.lists(st.floats(-9, 9, width=32) | st.just(np.inf), min_size=1, max_size=5))
    states, labels = st.integers(0, len(finals) - 1), st.integers(0, 9)
    arcs = draw(st.lists(st.tuples(states, states, labels, labels, st.floats(-9, 9)), max_size=9))
    return make_fst(*(list(zip(*arcs, strict=True)) or [()] * 5), finals, draw(states))


@given(fsts(), st.booleans())
def test_round_trip_through_openfst(path, fst, const):
    write_fst(fst, path, const=const)
    (kaldifst.StdConstFst if const else kaldifst.StdVectorFst).read(str(path)).write(str(path))
    np.testing.assert_equal(dataclasses.asdict(read_fst(path)), dataclasses.asdict(fst))


@given(fsts())
def test_text_round_trip_and_openfst_compiles_it(path, fst):
    write_text_fst(fst, path)
    np.testing.assert_equal(dataclasses.asdict(read_fst(path)), dataclasses.asdict(fst))
    kaldifst.compile(path.read_text(), keep_state_numbering=True).write(str(path))
    np.testing.assert_equal(dataclasses.asdict(read_fst(path)), dataclasses.asdict(fst))


@given(fsts())
def test_any_graph_is_decoded_or_refused(model, fst):
    with suppress(InputError):
        assert GmmDecoder(model, fst).decode(random_features(6)).num_frames <= 6


@given(st.data(), st.sampled_from([write_fst, partial(write_fst, const=True), write_text_fst]))
def test_a_damaged_graph_is_decoded_or_refused(path, model, data, write):
    write(SAMPLE, path)
    path.write_bytes(data.draw(damaged(path.read_bytes())))
    with suppress(InputError):
        assert GmmDecoder(model, read_fst(path)).decode(random_features(6)).num_frames <= 6


@pytest.mark.parametrize("kind", ["const", "vector"])
def test_a_header_that_claims_a_billion_states_is_refused(path, kind):
    path.write_bytes(format_header(kind, "standard", 0, 10**9, 10**9) + bytes(24))
    with pytest.raises(InputError, match="cut short"):
        read_fst(path)


@pytest.mark.parametrize("positions", [False, True])
@pytest.mark.parametrize("silence", [0, 0.3])
def test_lang_round_trip(tmp_path, positions, silence):
    settings = LangSettings(word_position_phones=positions, silence_probability=silence)
    lang = make_lang({**LEXICON, "三振": ["saki"]}, settings)
    write_lang(lang, tmp_path)
    assert read_lang(tmp_path) == lang


@given(st.data())
def test_a_damaged_lang_is_read_or_refused(path, data):
    write_lang(make_lang(LEXICON), path.parent)
    names = ["words.txt", "phones.txt", "L.fst", "oov.int", "phones/align_lexicon.int"]
    victim = path.parent / data.draw(st.sampled_from(names))
    victim.write_bytes(data.draw(damaged(victim.read_bytes())))
    with suppress(InputError):
        lang = read_lang(path.parent)
        assert 0 <= lang.silence_probability < 1
        assert all(word < len(lang.words) for word in lang.pronunciations)


def test_new_words_keep_a_trained_models_phones(caplog):
    old = make_lang(LEXICON)
    new = make_lang({"kaki": ["kaki"], "foreign": ["zz"]}, phones=old.phones)
    assert (new.phones, new.words) == (old.phones, ("<eps>", "<unk>", "kaki"))
    assert "foreign" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [("a 0\nb\n", ":2: expected"), ("a 1\nb 1\n", "already"), ("a 9999999999\n", "limit")],
)
def test_a_bad_symbol_table_names_its_line(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        read_symbols(path)
