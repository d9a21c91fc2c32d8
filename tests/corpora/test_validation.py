import pytest
from support.recordings import write_files, write_noise, write_speakers

from jikkyo.base.resources import resource

GAME = """start\tend\ttext\tevent\tballs
0\t1\tボールです\tball\t1
1\t2\tバッターは한국\t\t1
"""


def test_a_sound_corpus_is_summarised(jikkyo, tmp_path):
    result = jikkyo("validate", write_speakers(tmp_path, {"a": 30, "b": 42}))
    assert result.exit_code == 0
    assert result.stdout.splitlines()[2].split() == ["all", "0.02", "2", "72", "0", "360"]


def test_every_problem_of_a_games_folder_is_listed_at_once(jikkyo, tmp_path):
    files = {
        "train/a.tsv": GAME + "3\t2\tはい\t\t\n" + "x\t4\tはい\t\t\n",
        "train/mute.tsv": GAME,
        "dev/b.tsv": GAME + "2\t3\tボール\tball\t3\n",
        "test/c.tsv": GAME + "2\t90\tストライク\tstrik\t\n",
        "roster.tsv": "name\treading\n山田\t山田\n",
        "manuscripts.tsv": "time\ttext\nnoon\t晴れ\n",
    }
    for name in ("train/a", "dev/b", "test/c"):
        write_noise(tmp_path / f"{name}.wav", 4)
    result = jikkyo("validate", write_files(tmp_path, files))
    assert result.exit_code == 2
    assert "7 problems" in result.stderr  # and a warning for the training game with no audio
    for place in ("a.tsv:4", "a.tsv:5", "mute.tsv", "b.tsv:4", "c.tsv:4", "r.tsv:2", "s.tsv:2"):
        assert place in result.stderr
    assert "한국\t4" in result.stdout


def test_speech_that_cannot_be_trained_on_is_a_warning(jikkyo, tmp_path):
    write_speakers(tmp_path, {"a": 4})
    texts = f"a-000\na-001 {'it is out ' * 10}\na-002 the ball\na-003 the ball\n"
    write_files(tmp_path, {"text": texts})
    result = jikkyo("validate", tmp_path)
    assert result.exit_code == 0
    assert "'a-000' has no words" in result.stderr
    assert "more than can be said" in result.stderr


def test_a_game_without_audio_is_checked_against_the_rules(jikkyo, tmp_path):
    result = jikkyo("validate", write_files(tmp_path, {"g.tsv": GAME}) / "g.tsv")
    assert (result.exit_code, "of baseball" in result.stdout) == (0, True)


def test_a_rules_file(jikkyo, tmp_path):
    rules = resource("conf", "sports", "baseball.yaml")
    assert jikkyo("validate", rules).exit_code == 0
    broken = rules.read_text(encoding="utf-8").replace("balls += 1", "bals += 1")
    result = jikkyo("validate", write_files(tmp_path, {"a.yaml": broken}) / "a.yaml")
    assert (result.exit_code, "bals" in result.stderr) == (2, True)


def test_a_recipe(jikkyo, tmp_path):
    path = tmp_path / "recipe.yaml"
    path.write_text("extends: demo\n")
    assert "No problems" in jikkyo("validate", path).stdout
    path.write_text("extends: demo\ndecode: {beem: 9}\n")
    assert "recipe.yaml:2: unknown setting" in jikkyo("validate", path).stderr


@pytest.mark.parametrize(
    ("text", "language", "message"),
    [
        ("xq zz", None, "cannot tell this corpus's language"),
        ("the ball is in play", "de", "is in 'en', not 'de'"),
        ("", "en", "no transcribed speech"),
    ],
)
def test_what_a_run_refuses_is_a_problem(jikkyo, tmp_path, text, language, message):
    corpus = write_speakers(tmp_path / "corpus", dict.fromkeys("abc", 5), text)
    checked = jikkyo("validate", corpus, *[f"--language={language}"] * bool(language))
    recipe = ["--recipe=an4", f"--set=language={language or 'null'}", "--stop-stage=1"]
    ran = jikkyo("run", *recipe, "--speech", corpus, "--work", tmp_path / "work")
    for result in (checked, ran):
        assert result.exit_code == 2 and message in result.stderr


def test_games_without_a_test_set_are_a_problem(jikkyo, tmp_path):
    write_noise(write_files(tmp_path, {"train/a.tsv": GAME}) / "train/a.wav", 4)
    assert "there are no test games" in jikkyo("validate", tmp_path).stderr
