"""`learn`, `structure` and `rescore`, and the model file between them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.formats.games import write_game
from jikkyo.kaldi.lattice import make_lattice
from jikkyo.kaldi.lattice_io import write_lattices
from jikkyo.situation.model import load_model, save_model
from jikkyo.situation.passes import TimedText, structure

LINES = [
    TimedText(text)
    for text in ("第1球を投げました", "ボール", "ワンボールノーストライク", "ショートゴロ")
]


def timeline(result):
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_structure_gives_one_object_a_row_and_tells_the_sport(jikkyo, tmp_path):
    path = tmp_path / "game.txt"
    path.write_text("１球目　ストライク\nいい天気です\n２球目　ｾﾝﾀｰﾌﾗｲ\n", encoding="cp932")
    first, second, third = timeline(jikkyo("structure", path))
    assert (first["events"], second["events"], third["details"]) == (["strike"], [], ["fly_out"])
    count = {"balls": 0, "strikes": 0, "outs": 1, "inning": 1, "half": "top"}
    assert third["state"] == count | dict.fromkeys(("first", "second", "third", "away", "home"), 0)


def test_structure_says_when_it_has_no_cues_for_a_language(jikkyo):
    result = jikkyo("structure", "-", "--sport", "tennis", input="ピッチャー投げました\n")
    assert result.exit_code == 2
    assert "jikkyo learn" in result.stderr


def test_learn_needs_no_audio_and_never_opens_the_test_games(
    jikkyo, tmp_path, baseball, tickers, play
):
    for seed, split in enumerate(("train", "dev")):
        write_game(
            tmp_path / split / "a.tsv", tickers.write("coded", play(baseball, 200, seed)).rows
        )
    (tmp_path / "test").mkdir()
    (tmp_path / "test" / "a.tsv").write_bytes(b"\0\xff")
    assert jikkyo("learn", tmp_path, "--sport", "baseball", "--out", tmp_path / "m").exit_code == 0
    result = jikkyo("structure", "-", "--model", tmp_path / "m", input="p1 FF > B\np2 SL > F8\n")
    assert [entry["events"] for entry in timeline(result)] == [["ball"], ["out"]]


def test_learn_refuses_labels_that_break_the_rules(jikkyo, tmp_path):
    rows = [
        "start\tend\ttext\tevent",
        "0\t1\tゴロ\tout",
        "2\t3\tゴロ\tout",
        "4\t5\t併殺\tdouble_play",
    ]
    (tmp_path / "a.tsv").write_text("\n".join(rows), encoding="utf-8")
    result = jikkyo("learn", tmp_path / "a.tsv", "--sport", "baseball", "--out", tmp_path / "m")
    assert result.exit_code == 2
    assert "a.tsv:4" in result.stderr and "outs 2" in result.stderr
    assert not (tmp_path / "m").exists()


@pytest.fixture
def archives(tmp_path):
    (tmp_path / "words.txt").write_text(
        "<eps> 0\nボール+名詞 1\nホームラン+名詞 2\n", encoding="utf-8"
    )
    (tmp_path / "segments").write_text("b game 0 1\na game 30 31\nc game 60 61\n")
    for name, key, word, cost in (
        ("1", "a", 2, 900),
        ("2", "b", 1, 500),
        ("x1", "a", 2, 500),
        ("x2", "b", 1, 900),
    ):
        write_lattices(
            tmp_path / f"{name}.gz", [(key, make_lattice([(0, 1, word, 1, cost, 80)], [1]))]
        )
    return ["--words", tmp_path / "words.txt", "--segments", tmp_path / "segments"]


def test_rescore_puts_archives_in_time_order(jikkyo, tmp_path, archives):
    normal, excited = ([tmp_path / f"{kind}{n}.gz" for n in (1, 2)] for kind in ("", "x"))
    result = jikkyo("rescore", *normal, "--excited", *excited, *archives)
    found = [(entry["utterance"], entry["text"], entry["emotion"]) for entry in timeline(result)]
    assert found == [("b", "ボール", "normal"), ("a", "ホームラン", "excited"), ("c", "", "normal")]
    assert "c has an empty or broken lattice" in result.stderr


def rescored(jikkyo, tmp_path, archives, ids, *options):
    """Two words with these transition ids, in a segment of 1 s."""
    arcs = [(0, 1, 1, 1, 500, ids[0]), (1, 2, 2, 1, 500, ids[1])]
    write_lattices(tmp_path / "lat", [("b", make_lattice(arcs, [2]))])
    result = jikkyo("rescore", tmp_path / "lat", *archives, *options)
    return [word["end"] for word in timeline(result)[0]["words"]], result.stderr


def test_rescore_finds_a_chain_models_frame_shift(jikkyo, tmp_path, archives):
    ids = [2] + [1] * 9, [4] + [3] * 22
    ends, said = rescored(jikkyo, tmp_path, archives, ids)
    assert ends == pytest.approx([0.3, 0.99]) and "frames of 0.03 s" in said
    assert "word-aligned" not in said
    ends, said = rescored(jikkyo, tmp_path, archives, ids, "--frame-shift=0.01")
    assert ends == pytest.approx([0.1, 0.33]) and "suggest frames of 0.0303 s" in said


@pytest.mark.parametrize("ids", [([2] + [1] * 48, [1, 1, 4] + [3] * 46), ([], [2] + [1] * 97)])
def test_rescore_says_how_to_align_lattices(jikkyo, tmp_path, archives, ids):
    _, said = rescored(jikkyo, tmp_path, archives, ids)
    assert "lattice-align-words" in said and "frames of" not in said


@pytest.mark.parametrize("content", ["", "WEBVTT\n", "start\tend\ttext\n"])
def test_an_empty_transcript_is_an_error(jikkyo, content):
    result = jikkyo("structure", "-", input=content)
    assert result.exit_code == 2 and "empty" in result.stderr


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("segments", "a game 5 x\n", "segments:1"),
        ("segments", "z game 0 1\n", "no line for any"),
        ("words.txt", "<eps> 0\n", "own words.txt"),
    ],
)
def test_rescore_refuses_files_that_do_not_go_together(
    jikkyo, tmp_path, archives, name, content, message
):
    (tmp_path / name).write_text(content)
    result = jikkyo("rescore", tmp_path / "1.gz", *archives)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.fixture(scope="module")
def saved(models, tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    for name in ("best", "paper"):
        save_model(models[name], folder / name)
    return folder


@pytest.mark.parametrize("name", ["best", "paper"])
def test_a_saved_model_gives_the_same_timeline(models, saved, name):
    assert structure(load_model(saved / name), LINES) == structure(models[name], LINES)


def test_a_newer_model_is_refused(saved):
    (saved / "newer").write_text(
        json.dumps(json.loads((saved / "best").read_bytes()) | {"version": 3})
    )
    with pytest.raises(InputError, match="Upgrade"):
        load_model(saved / "newer")


@given(st.sampled_from(["best", "paper"]), st.data())
def test_a_damaged_model_is_refused_or_works(saved, name, data):
    node = stored = json.loads((saved / name).read_bytes())
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 5))):
            break
        node = node[key]
    node[key] = data.draw(st.sampled_from([None, 0, -1, 1e-300, 10**6, 1e300, "x", [], {}]))
    (saved / "damaged").write_text(json.dumps(stored))
    try:
        model = load_model(saved / "damaged")
    except InputError as error:
        assert error.path == saved / "damaged"
    else:
        assert len(structure(model, LINES)) == len(LINES)
