"""The experiment page: what each stage gained, whether it is real, and where the errors are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from markupsafe import Markup

from jikkyo.base.files import write_text
from jikkyo.base.pages import write_page
from jikkyo.report import figures, mistakes
from jikkyo.report.exports import FORMATS, cell_text, file_stem
from jikkyo.report.noise import noise_plots
from jikkyo.report.plots import plot_svg
from jikkyo.report.runs import Run, read_runs
from jikkyo.scoring.panels import Plot, ReportTable

_TEMPLATE = Path(__file__).with_name("templates") / "experiment.html"
_WORDY = 0.3  # a column is set left if less than this share of its characters are digits


@dataclass(frozen=True)
class Section:
    """A heading of the page, with its tables and plots."""

    title: str
    shown: Sequence[ReportTable | Plot] = ()
    folded: Sequence[ReportTable] = ()  # behind a click
    transcripts: dict[str, Any] | None = None


@dataclass(frozen=True)
class Chapter:
    """The sections about one run, or about all of them together."""

    title: str
    sections: Sequence[Section]
    notes: Sequence[str] = ()

    @property
    def tables(self) -> list[ReportTable]:
        items = (item for section in self.sections for item in (*section.shown, *section.folded))
        return [item for item in items if isinstance(item, ReportTable)]


def write_report(path: Path, works: Sequence[Path]) -> list[Chapter]:
    """Write the page of these work directories, and return what is on it."""
    runs = read_runs(works)
    chapters = [Chapter(run.name, list(_sections(run)), list(_notes(run))) for run in runs]
    if len(runs) > 1:
        chapters.insert(0, Chapter("All runs", [Section("Results", [*figures.runs_tables(runs)])]))
    helpers = {"svg": lambda plot: Markup(plot_svg(plot)), "layout": _layout, "cell": cell_text}
    write_page(path, _TEMPLATE, chapters=chapters, **helpers)
    return chapters


def export_tables(folder: Path, chapters: Sequence[Chapter]) -> None:
    """Write every table of the page, numbered in its order, in every format."""
    tables = ((chapter, table) for chapter in chapters for table in chapter.tables)
    for number, (chapter, table) in enumerate(tables, 1):
        stem = file_stem(f"{number:02d} {chapter.title} {table.title}")
        for suffix, render in FORMATS.values():
            write_text(folder / f"{stem}{suffix}", render(table))


def _notes(run: Run) -> Iterator[str]:
    if synthetic := [name for name in run.sets if name in run.synthetic_sets]:
        yield f"Synthetic speech: {', '.join(synthetic)}. Its figures do not predict real speech's."
    yield from run.evaluation.notes


def _sections(run: Run) -> Iterator[Section]:
    tables = [figures.headline_table(run, name) for name in run.sets]
    main: list[ReportTable | Plot] = [
        tables[0],
        *figures.systems_table(run),
        *figures.stage_plots(run),
    ]
    sections = [Section("Results", main, [*tables[1:], figures.full_table(run)])]
    scored = [s for name in run.sets for s in run.evaluation.sets if s.name == name]
    if scored:
        steps = [table for each in scored for table in figures.steps_table(run, each)]
        sections += [
            Section("Significance", steps[:1], steps[1:]),
            Section("Keywords", [*mistakes.keyword_confusions(run, scored[0])]),
            Section("The situation pass", [*mistakes.situation_changes(run, scored[0])]),
        ]
        sections.append(Section("Noise", [*noise_plots(run, scored[0])]))
    sections.append(Section("Analyses", run.panels))
    if scored and scored[0].outputs:
        marked = mistakes.transcripts(scored[0]) | {"set": run.label(scored[0].name)}
        sections.append(Section("Transcripts", transcripts=marked))
    sections.append(Section("Time", [*figures.times(run)]))
    return (section for section in sections if section.shown or section.transcripts)


def _layout(table: ReportTable) -> dict[str, Any]:
    texts = ["".join(cell_text(row[n]) for row in table.rows) for n in range(len(table.columns))]
    stem = file_stem(table.title)
    return {
        "numeric": [sum(map(str.isdigit, text)) > _WORDY * len(text) for text in texts],
        "exports": [(name, stem + end, render(table)) for name, (end, render) in FORMATS.items()],
    }
