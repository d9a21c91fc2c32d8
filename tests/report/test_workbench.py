"""A corpus of tones beside `.lab` files: swept, repeated, compared, tabulated and aligned."""

import shutil
from itertools import pairwise

import numpy as np
import pytest
import yaml
from support import tones
from support.recordings import write_files
from support.runs import made, run_recipe

import jikkyo as api
from jikkyo.base.parallel import SerialMapper
from jikkyo.captions.study.programmes import read_phone_ctm
from jikkyo.features.audio import write_audio
from jikkyo.formats.annotations import read_tiers
from jikkyo.pipeline.config import load_recipe
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.stages.captions import reference_target
from jikkyo.pipeline.work import Work

RECIPE = """
extends: my-corpus
speech: speech
acoustic:
  mono: {gaussians: 150, iterations: 8}
  triphone: {iterations: 2}
systems: {lda-mllt: null, sat: null}
tuning: {lm_weights: [10], word_penalties: [0]}
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return write_files(tmp_path_factory.mktemp("bench"), {"recipe.yaml": RECIPE})


@pytest.fixture(scope="module")
def clips(home):
    """Each speaker's last transcript ends in a word that is not said, so that there are errors."""
    said = {}
    for number, text in enumerate(tones.sentences(40, phrases=3)):
        name = f"voice{number // 8}/{number}"
        said[name] = tones.speak(text, number)
        write_audio(home / "speech" / f"{name}.wav", said[name].samples, tones.RATE)
        write_files(home / "speech", {f"{name}.lab": text + "雨" * (number % 8 == 7)})
    return said


@pytest.fixture(scope="module")
def sweep(home, clips):
    options = ["--nj", 1, "--sweep", "decode.beam=9,13"]
    return home / "sweep", run_recipe(home / "sweep", *options, recipe=home)


def test_a_sweep_trains_once_and_decodes_for_each_value(sweep):
    work, done = sweep
    assert done.stderr.count("  acoustic/mono\n") == 1
    assert done.stderr.count("  lattices/mono.corpus/test\n") == 2
    narrow, wide = (work / f"decode.beam-{beam}" for beam in (9, 13))
    assert (narrow / "acoustic/mono/final.mdl").samefile(wide / "acoustic/mono/final.mdl")
    assert str(wide) in (wide / "kaldi-data/main/test/feats.scp").read_text()
    assert "Chosen on dev" in done.stdout


def test_settings_yaml_repeats_a_run_that_borrowed(sweep, jikkyo, tmp_path):
    run = sweep[0] / "decode.beam-13"
    settings = yaml.safe_load((run / "settings.yaml").read_text("utf-8"))
    assert (settings["decode"]["beam"], settings["stale_stages"]) == (13, [])
    assert "--sweep decode.beam=9,13" in settings["command"]
    jikkyo("run", "--recipe", run / "settings.yaml", "--work", tmp_path, "--nj=1")
    for name in ("results.tsv", "acoustic/triphone/final.mdl", "systems/mono/test/text"):
        assert (tmp_path / name).read_bytes() == (run / name).read_bytes()


def test_one_systems_setting_on_a_cluster_from_a_later_stage(sweep, home, tmp_path):
    work = shutil.copytree(sweep[0], tmp_path / "copy")
    launcher = tones.__file__.replace("tones.py", "launcher.sh")
    options = ["--stage=8", "--stop-stage=8", "--sweep=systems.mono.adapted_passes=2"]
    done = run_recipe(work, *options, "--cmd", launcher, "--set=test_sets=[]", recipe=home)
    costly = {name for name in made(done) if name.startswith(("features", "acoustic", "lattices"))}
    assert costly == {"lattices/mono.corpus.2passes/dev"}
    assert list(work.glob("systems.mono.adapted_passes-2/log/lattices/*/*/*/task.1.log"))


def test_a_seed_changes_the_model_but_not_the_split(sweep, home, jikkyo, tmp_path):
    work = shutil.copytree(sweep[0] / "decode.beam-13", tmp_path / "copy")
    options = ["--nj=1", "--set=seed=1", "--stop-stage=4", "--set=systems.triphone=null"]
    assert jikkyo("run", "--recipe", home, "--work", work, *options).exit_code == 0
    before = sweep[0] / "decode.beam-13"
    for name, is_same in {"data/test/text": True, "acoustic/mono/final.mdl": False}.items():
        assert ((work / name).read_bytes() == (before / name).read_bytes()) == is_same
    shown = jikkyo("report", before, work, "--out", tmp_path).stdout
    assert [line.split()[1] for line in shown.split("differ\n")[1].splitlines()[3:5]] == [
        "systems.triphone",
        "seed",
    ]
    assert "may not give its figures: stage 5, 6" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("decode.beam", "write KEY=V1,V2"),
        ("decode.beem=1,2", "--sweep decode.beem: unknown setting"),
        ("decode.beam=9,wide", "not 'wide'"),
        ("decode.beam=9,9.0", "given twice"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(home, clips, jikkyo, tmp_path, option, cause):
    done = jikkyo("run", "--recipe", home, "--work", tmp_path / "w", "--sweep", option)
    assert done.exit_code == 2 and cause in done.stderr
    assert not (tmp_path / "w").exists()


def test_only_a_plain_run_that_starts_takes_over_a_sweeps_folder(home, clips, jikkyo, tmp_path):
    marker = write_files(tmp_path, {"sweep.json": "{}"}) / "sweep.json"
    options = ["run", "--recipe", home, "--work", tmp_path, "--nj=1"]
    assert jikkyo(*options, "--stage=8").exit_code == 2 and marker.exists()
    assert jikkyo(*options, "--stop-stage=1").exit_code == 0 and not marker.exists()


def test_the_pages(sweep, browser):
    browser.open(sweep[0] / "report.html")
    assert "WER against decode.beam (best)" in browser.texts("figure h3")
    browser.click(".runs a")
    browser.wait("!!document.querySelector('.listen')")
    assert browser.run("document.querySelector('tbody').rows.length") == 2
    assert "best" not in browser.texts("svg text")
    browser.click(".listen")
    browser.wait("document.querySelector('audio').currentTime > 0")
    assert 1 < browser.run("document.querySelector('audio').duration") < 4


def test_data_frames_agree_with_each_other(sweep):
    results, errors = api.results(sweep[0]), api.utterance_errors(sweep[0])
    columns = ["system", "set", "metric", "value", "low", "high", "n", "run"]
    assert list(results) == [*columns, "decode.beam"]
    assert list(api.results(*sweep[0].glob("decode*"))) == columns
    keys = ["decode.beam", "system", "set"]
    sums = errors.groupby(keys)[["errors", "words"]].sum()
    rates = results.query("metric == 'wer'").set_index(keys).value.sort_index()
    assert np.allclose(100 * sums.errors / sums.words, rates, atol=0.006)
    assert 0 < rates.max() < 30 and errors.speaker.str.startswith("voice").all()


def test_a_timeline_has_a_column_for_each_variable():
    table = api.timeline(api.structure(["ストライク", "ボール"], sport="baseball"))
    assert table[["balls", "strikes"]].to_numpy().tolist() == [[0, 1], [1, 1]]


def test_caption_timing_makes_its_own_reference_and_says_so(sweep, clips, tmp_path):
    run = sweep[0] / "decode.beam-13"
    recipe = load_recipe(run / "settings.yaml", assignments=["captions.acoustic=triphone"])
    experiment = Experiment(recipe, Work(run), SerialMapper(), SerialMapper())
    reference_target(experiment, recipe.captions).make(tmp_path)
    assert "forced alignment by triphone" in (tmp_path / "source.txt").read_text()
    onsets = [phones[0].start for phones in read_phone_ctm(tmp_path / "phones.ctm").values()]
    assert len(onsets) == 8 and np.allclose(onsets, 0.3, atol=0.04)


def test_alignment_finds_the_true_times(sweep, home, clips, jikkyo, tmp_path):
    model = sweep[0] / "decode.beam-13"
    done = jikkyo("align", home / "speech", "--model", model, "--out", tmp_path, "--nj=1")
    assert done.exit_code == 0
    ctm = [line.split() for line in (tmp_path / "words.ctm").read_text("utf-8").splitlines()]
    misses = []
    for name, clip in clips.items():
        key = name.partition("/")[2]
        if int(key) % 8 != 7:
            tiers = read_tiers(tmp_path / "textgrids" / f"{key}.TextGrid")
            words, phones = ([i for i in tiers[name] if i.text] for name in ("words", "phones"))
            assert "".join(word.text for word in words) == clip.text.replace("、", "")
            assert [w.start for w in words] == [float(row[2]) for row in ctm if row[0] == key]
            assert {word.end for word in words} <= {phone.end for phone in phones}
            assert all(a.end == b.start for a, b in pairwise(tiers["phones"]))
            misses += [min(abs(w.start - p.start) for w in words) for p in clip.phrases]
    assert np.median(misses) <= 0.03 and max(misses) < 0.15
