import csv
import io
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

from jikkyo.report import figures
from jikkyo.report.definitions import definitions
from jikkyo.report.exports import cell_text, to_csv, to_latex, to_markdown
from jikkyo.report.runs import Run, Sweep, SweepRun, write_sweep
from jikkyo.scoring.bootstrap import Difference, Tally
from jikkyo.scoring.metrics import evaluate
from jikkyo.scoring.panels import Plot, ReportTable, Series, write_panels
from jikkyo.scoring.records import (
    Evaluation,
    Output,
    Reference,
    ScoredSet,
    SystemHypothesis,
    SystemInfo,
    write_evaluation,
)
from jikkyo.scoring.results import METRICS, Result, metric_title, write_results
from jikkyo.sport.accuracy import JudgedPitch

MARKUP = "</script><script>window.ran=1</script>-->$\\x$"


def make_work(folder, mistakes=5, sets=("test",)):
    """`baseline` takes 三振 for 阪神 in 30 of 40 utterances, and `best` in `mistakes`."""
    said = tuple(Reference(f"u{n:02d}", ("空振り", "三振", MARKUP)) for n in range(40))

    def output(wrong):
        pitches = tuple(JudgedPitch("g", n, "ball", {}, {}, n >= wrong, False) for n in range(40))
        words = [("空振り", "阪神" if n < wrong else "三振", MARKUP) for n in range(40)]
        return Output(
            {r.id: SystemHypothesis(w) for r, w in zip(said, words, strict=True)}, pitches
        )

    outputs = {"plain": output(31), "baseline": output(30), "best": output(mistakes)}
    systems = SystemInfo("plain"), SystemInfo("baseline"), SystemInfo("best", situation_pass=True)
    scored = tuple(ScoredSet(name, said, outputs, synthetic=True) for name in sets)
    evaluation = Evaluation("toy", systems, scored, ("三振", "空振り"))
    write_evaluation(folder / "evaluation.json", evaluation)
    write_results(folder / "results.tsv", evaluate(evaluation))
    (folder / "timings.tsv").write_text("stage\tname\twall_s\tcpu_s\n3\tfeatures\t1.5\t2.75\n")
    plot = Plot(
        "遅れ", MARKUP, "y", (Series("a", (1, 10), (3, 4)), Series("b", (), ())), log_x=True
    )
    write_panels(folder / "captions", [plot, ReportTable("Cues", ("name",), (("=SUM(A1)",),))])
    return folder


def rows(browser, title):
    card = f"[...document.querySelectorAll('h3')].find(h => h.textContent.startsWith('{title}'))"
    cells = "row => [...row.cells].map(cell => cell.textContent)"
    return browser.run(f"[...{card}.parentNode.querySelectorAll('tbody tr')].map({cells})")


@pytest.fixture
def page(browser, jikkyo, tmp_path):
    assert jikkyo("report", make_work(tmp_path / "toy")).exit_code == 0
    browser.open(tmp_path / "toy/report.html")
    return browser


def test_the_page_shows_figures_steps_confusions_changes_and_times(page):
    assert "Synthetic" in page.texts(".notice")[0]
    assert [row[1][:4] for row in rows(page, "Results")] == ["25.8", "25.0", "4.2 "]
    verdicts = {(row[0], row[1]): row[-1] for row in rows(page, "Each step")}
    assert verdicts["plain → baseline", "WER"] == "not significant"
    assert verdicts["baseline → best", "keyword accuracy"] == "significantly better"
    assert rows(page, "Keyword confusions") == [["三振", "阪神", "30", "5"]]
    assert rows(page, "Changes") == [["baseline → best", "25", "25", "0", "-25", "-25", "25", "0"]]
    assert rows(page, "Stage times")[0] == ["3 features", "1.50", "2.75"]
    assert "遅れ" in page.texts("figure h3") and MARKUP in page.texts("svg text")
    assert page.run("window.ran") is None
    link = page.run("document.querySelector('a[download=\"cues.csv\"]').href")
    assert unquote(link).endswith("name\n'=SUM(A1)\n")


def test_transcripts_mark_errors_and_can_be_searched(page):
    assert page.texts(".words .substitution") == ["三振阪神"] * 5
    page.fill(".transcripts select", "baseline")
    assert page.texts("output") == ["30 of 40 utterances"]
    page.click(".transcripts button")
    assert len(page.texts(".utterance")) == 30
    page.fill(".transcripts input", "U07")
    assert page.texts(".words > span > span")[-2:] == [MARKUP, MARKUP]
    assert len(page.texts(".utterance")) == 1


def test_changed_words_are_marked_and_metrics_defined(page):
    assert set(page.texts("td mark.wrong")) == {"阪神"}
    assert set(page.texts("td mark.right")) == {"三振"}
    assert {"WER", "keyword accuracy", "structure accuracy"} <= set(page.texts("dt"))
    page.fill(".transcripts label + label select", "baseline")
    assert page.texts("output") == ["25 of 40 utterances"]
    assert set(page.texts(".words .changed")) == {"三振阪神三振"}


def test_a_significant_p_is_never_shown_as_the_limit(monkeypatch):
    tally = Tally.of([(0, 1, 2)])
    monkeypatch.setattr(figures, "paired_difference", lambda *_: Difference(1, 0, 2, 100 / 2001))
    ((*_, p, verdict),) = figures.step_rows("a → b", {"wer": tally}, {"wer": tally})
    assert (cell_text(p), verdict) == ("0.049", "significantly worse")


def test_every_metric_has_a_definition():
    results = [Result("a", "test", metric, 1, 1, 1, 1) for metric in METRICS]
    assert {*map(metric_title, METRICS)} <= {*definitions([Run("a", results, None)])}


def test_runs_stand_side_by_side_with_a_test_for_each_shared_system(browser, jikkyo, tmp_path):
    works = [make_work(tmp_path / n, m, ("dev", "test")) for n, m in {"a": 5, "b": 25}.items()]
    jikkyo("report", *works, "--out", tmp_path)
    browser.open(tmp_path / "report.html")
    for name in ("dev", "test"):
        _, _, best, *_ = rows(browser, f"Side by side ({name}")
        assert [cell[:4] for cell in best] == ["best", "WER", "4.2 ", "20.8"]
        tests = {r[0]: r[-1] for r in rows(browser, f"Paired tests ({name}") if r[2] == "WER"}
        level = dict.fromkeys(["plain", "baseline"], "not significant")
        assert tests == level | {"best": "significantly worse"}
    assert "No settings were recorded by a, b" in browser.texts(".notice")[1]
    assert browser.texts("output")[0] == "20 of 40 utterances"


def test_a_sweep_chooses_on_dev_whatever_test_says(jikkyo, tmp_path):
    for beam, (dev, test) in {8: (30, 10), 12: (20, 40), 16: (20, 30)}.items():
        rates = {"dev": dev, "test": test}
        results = [Result("best", name, "wer", x, x, x, 99) for name, x in rates.items()]
        write_results(tmp_path / str(beam) / "results.tsv", results)
    runs = tuple(SweepRun(str(beam), {"decode.beam": beam}) for beam in (8, 12, 16))
    write_sweep(tmp_path, Sweep(runs, ("wer",)))
    (row,) = csv.DictReader(io.StringIO(jikkyo("report", tmp_path, "--format=csv").stdout))
    assert (row["decode.beam"], row["WER (test)"][:2]) == ("12", "40")
    assert row["remark"] == "2 runs are level"


def test_runs_are_compared_and_exported_the_same_each_time(jikkyo, tmp_path):
    works = make_work(tmp_path / "a"), make_work(tmp_path / "b", mistakes=25)
    done = jikkyo(
        "report", *works, "--out", tmp_path, "--format", "csv", "--export", tmp_path / "t"
    )
    table = list(csv.DictReader(io.StringIO(done.stdout)))
    assert [(r["run"], r["WER"][:4]) for r in table[2::3]] == [("a", "4.2 "), ("b", "20.8")]
    (step,) = (tmp_path / "t").glob("02-*.tex")
    assert r"a $\to$ b & WER" in step.read_text() and "significantly worse" in step.read_text()
    jikkyo("report", *works, "--out", tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == (tmp_path / "report.html").read_bytes()


def test_results_alone_are_enough_and_their_absence_is_named(jikkyo, tmp_path):
    done = jikkyo("report", tmp_path)
    assert done.exit_code == 2 and "no results.tsv" in done.stderr
    (tmp_path / "results.tsv").write_text("system\tset\tmetric\tvalue\tlow\thigh\tn\n")
    assert "no rows" in jikkyo("report", tmp_path).stderr
    with (tmp_path / "results.tsv").open("a") as file:
        file.write("best\ttest\twer\t5\t4\t6\t100\n")
    assert "5.0 [4.0, 6.0]" in jikkyo("report", tmp_path).stdout


def test_cells_stay_text_in_every_export():
    cells = ["a|b", "<b>x</b>", "*a* _b_ c_d", "[x](y)", "&amp;", "=1+1", "100% {\\x}"]
    table = ReportTable("t", ("cell", "n"), tuple((cell, -1.5) for cell in cells))
    parsed = MarkdownIt().enable("table").parse(to_markdown(table))
    inline = [token.children for token in parsed if token.type == "inline"][3::2]
    assert [[(c.type, c.content) for c in row] for row in inline] == [[("text", c)] for c in cells]
    assert "'=1+1,-1.5\n" in to_csv(table)
    assert r"100\% \{\textbackslash{}x\} & -1.50 \\" in to_latex(table)
