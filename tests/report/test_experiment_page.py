import csv
import io
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

from jikkyo.report.exports import to_csv, to_latex, to_markdown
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
from jikkyo.scoring.results import write_results
from jikkyo.sport.accuracy import JudgedPitch

MARKUP = "</script><script>window.ran=1</script>-->$\\x$"


def make_work(folder, mistakes=5):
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
    scored = ScoredSet("test", said, outputs, synthetic=True)
    evaluation = Evaluation("toy", systems, (scored,), ("三振", "空振り"))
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
