import json
import random
import re
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.scoring.hypotheses import read_utterances

KINDS = ("substitutions", "deletions", "insertions")


@pytest.fixture
def score(jikkyo, tmp_path):
    def run(reference, hypothesis, *options, names=("ref", "hyp")):
        for name, text in zip(names, (reference, hypothesis), strict=True):
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return jikkyo("score", *(tmp_path / name for name in names), "--json", *options)

    return run


def random_lines(seed, form):
    draw = random.Random(seed)
    sentences = (" ".join(draw.choices("abcd", k=draw.randint(0, 12))) for _ in range(600))
    return "".join(form.format(id=f"s_{n:03d}", words=words) for n, words in enumerate(sentences))


@pytest.mark.parametrize(("weight", "counts"), [(12, [84, 5, 21]), (18, [87, 9, 8])])
def test_agrees_with_kaldis_reference(shared, jikkyo, weight, counts):
    hypothesis = shared / f"kaldi-reference/an4/best-path.lmwt{weight}.txt"
    found = json.loads(jikkyo("score", shared / "corpora/an4/test", hypothesis, "--json").stdout)
    assert [found[kind] for kind in KINDS] == counts
    assert (found["errors"], found["words"]) == (sum(counts), 773)


@pytest.mark.skipif(not shutil.which("sctk"), reason="needs sclite: install sctk")
def test_agrees_with_sclite(score, tmp_path):
    texts = (random_lines(seed, "{words} ({id})\n") for seed in (1, 2))
    found = json.loads(score(*texts, "--sclite").stdout)
    command = "sctk sclite -r ref trn -h hyp trn -i rm -o pralign stdout"
    printed = subprocess.check_output(command.split(), cwd=tmp_path, text=True)
    scores = re.findall(r"\(#C #S #D #I\) \d+ (\d+) (\d+) (\d+)", printed)
    assert [found[k] for k in KINDS] == [sum(map(int, c)) for c in zip(*scores, strict=True)]


def test_agrees_with_compute_wer(kaldi_env, score, jikkyo, tmp_path):
    score(*(random_lines(seed, "{id} {words}\n") for seed in (1, 2)))
    command = ["compute-wer", "--text", "ark:ref", "ark:hyp"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=kaldi_env, text=True)
    ours = jikkyo("score", tmp_path / "ref", tmp_path / "hyp").stdout
    assert ours.splitlines()[0] == printed.splitlines()[0]


def test_missing_utterances_are_deletions_and_extra_ones_are_reported(score):
    done = score("a x y\nb z\nc\n", "a X y\nc w\nd w\n")
    found = json.loads(done.stdout)
    assert [found[kind] for kind in KINDS] == [0, 1, 1] and found["words"] == 3
    assert "lacks 1" in done.stderr and "'d'" in done.stderr
    assert json.loads(score("a x y\n", "a X y\n", "--case-sensitive").stdout)["wer"] == 50
    assert json.loads(score("a x y\n", "").stdout)["wer"] == 100


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932", "euc_jp"])
def test_files_as_people_save_them(score, tmp_path, encoding):
    (tmp_path / "keywords").write_bytes("ボール\r\n三振\r\n".encode(encoding))
    reference = "b\u3000空振り\u3000三振 です\r\n\r\na\tこれは ﾎﾞｰﾙ １\r\n".encode(encoding)
    done = score(
        reference, "a これは ボール 1\nb 空振り 阪神 です\n", "--keywords", tmp_path / "keywords"
    )
    found = json.loads(done.stdout)
    assert (found["errors"], found["words"], found["keyword_acc"]) == (1, 6, 50)


def test_a_table_of_unsegmented_japanese(score):
    table = "Text;ID\n打った、大きい！;a\n"
    done = score(table, "a 打っ た 大きい\n", "--language", "ja", names=("ref.csv", "hyp"))
    assert json.loads(done.stdout)["wer"] == 0


def test_a_timeline_with_other_segments(score):
    game = (
        "start\tend\ttext\tevent\temotion\n"
        "0\t2\t投げました、ストライク\tstrike\tnormal\n"
        "3\t5\t空振り\tstrike\texcited\n"
        "20\t22\tボール\tball\tnormal\n"
    )
    state = {"balls": 0, "strikes": 2, "outs": 0}
    entries = [
        {"start": 0.1, "end": 5, "text": "投げましたストライク空振り", "events": ["strike"] * 2},
        {"start": 20, "end": 22, "text": "アウト"},
    ]
    timeline = "".join(json.dumps(entry | {"state": state}) + "\n" for entry in entries)
    found = json.loads(score(game, timeline, "--sport", "baseball", names=("g.tsv", "t")).stdout)
    assert found["structure_acc"] == found["keyword_acc"] == pytest.approx(200 / 3)
    assert (found["errors"], found["excited_recall"]) == (1, 0)


@pytest.mark.parametrize(
    ("reference", "hypothesis", "message"),
    [
        ("a x\nb y\na z\n", "a x\n", "ref:3: 'a' is already on line 1"),
        ("a x\n", "b x\n", "none of its ids"),
        ("", "a x\n", "no words"),
        pytest.param("a" + " x" * 10_001, "a x\n", "the limit is", id="too long"),
    ],
)
def test_bad_input_gets_one_message(score, reference, hypothesis, message):
    done = score(reference, hypothesis)
    assert done.exit_code == 2 and message in done.stderr


@given(st.sampled_from(["text", "a.trn", "a.csv", "a.tsv"]), st.text('ab ()\t\n,;"\0id text'))
def test_any_text_gives_utterances_or_a_message(tmp_path_factory, name, text):
    path = tmp_path_factory.getbasetemp() / name
    path.write_text(text)
    try:
        assert len(read_utterances(path)) <= text.count("\n") + 1
    except InputError as error:
        assert error.path == path
