"""The experiment page: what each stage gained, whether it is real, and where the errors are."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markupsafe import Markup

from jikkyo.base.files import write_text
from jikkyo.base.pages import write_page
from jikkyo.report import comparison, figures, mistakes
from jikkyo.report.definitions import definitions
from jikkyo.report.exports import FORMATS, cell_text, file_stem
from jikkyo.report.noise import noise_plots
from jikkyo.report.plots import plot_svg
from jikkyo.report.runs import Run, Sweep, read_runs, read_sweep, stale_before_scoring
from jikkyo.report.sweeps import SweepResults
from jikkyo.scoring.panels import Plot, ReportTable
from jikkyo.scoring.records import ScoredSet

_TEMPLATE = Path(__file__).with_name("templates") / "experiment.html"
_WORDY = 0.3  # a column is set left if less than this share of its characters are digits


@dataclass(frozen=True)
class Section:
    """A heading of the page, with its tables and plots."""

    title: str
    shown: Sequence[ReportTable | Plot] = ()
    folded: Sequence[ReportTable] = ()  # behind a click
    transcripts: dict[str, Any] | None = None
    terms: Mapping[str, str] = field(default_factory=dict)  # with what each means


@dataclass(frozen=True)
class Chapter:
    """The sections about one run, or about all of them together."""

    title: str
    sections: Sequence[Section]
    printed: Sequence[ReportTable]  # those of its tables that suit a terminal, the main one first
    notes: Sequence[str] = ()
    winner: str | None = None  # stands for `best` in the tables that list both
    links: Mapping[str, str] = field(default_factory=dict)  # to other pages, by their names

    @property
    def tables(self) -> list[ReportTable]:
        items = (item for section in self.sections for item in (*section.shown, *section.folded))
        main = self.printed[0]
        return [main, *(i for i in items if isinstance(i, ReportTable) and i is not main)]


def write_report(path: Path, works: Sequence[Path]) -> list[Chapter]:
    """Write the page of these work directories, and return what is on it."""
    runs = read_runs(works)
    if len(works) == 1 and (sweep := read_sweep(works[0])):
        chapters = [_sweep_chapter(works[0], sweep, runs, path.parent)]
    else:
        chapters = [*([_comparison_chapter(runs)] if runs[1:] else []), *map(_run_chapter, runs)]
    helpers = {"svg": lambda plot: Markup(plot_svg(plot)), "layout": _layout, "cell": cell_text}
    clips = {mistakes.clip_name(clip): clip for run in runs for clip in run.clips.values()}
    is_heard = any(section.transcripts for chapter in chapters for section in chapter.sections)
    write_page(path, _TEMPLATE, chapters=chapters, clips=clips if is_heard else {}, **helpers)
    return chapters


def export_tables(folder: Path, chapters: Sequence[Chapter]) -> None:
    """Write every table of the page, numbered in its order, in every format."""
    tables = ((chapter, table) for chapter in chapters for table in chapter.tables)
    for number, (chapter, table) in enumerate(tables, 1):
        stem = file_stem(f"{number:02d} {chapter.title} {table.title}")
        for suffix, render in FORMATS.values():
            write_text(folder / f"{stem}{suffix}", render(table))


def _run_chapter(run: Run) -> Chapter:
    tables = [figures.headline_table(run, name) for name in run.sets]
    main: list[ReportTable | Plot] = [
        tables[0],
        *figures.systems_table(run),
        *figures.stage_plots(run),
    ]
    folded = [*tables[1:], figures.full_table(run)]
    sections = [Section("Results", main, folded, terms=definitions([run]))]
    scored = [*filter(None, map(run.scored, run.sets))]
    if scored:
        steps = [table for each in scored for table in figures.steps_table(run, each)]
        sections += [
            Section("Significance", steps[:1], steps[1:]),
            Section("Keywords", [*mistakes.keyword_confusions(run, scored[0])]),
            Section("The situation pass", [*mistakes.situation_changes(run, scored[0])]),
            Section("Noise", [*noise_plots(run, scored[0])]),
        ]
    sections.append(Section("Analyses", run.panels))
    if scored and scored[0].outputs:
        sections.append(Section("Transcripts", transcripts=_transcripts(run, scored[0])))
    sections.append(Section("Time", [*figures.times(run)]))
    if run.settings:
        about = {"command": run.settings.command, "jikkyo": run.settings.version}
        sections.append(Section("Settings", folded=[*comparison.settings_table(run)], terms=about))
    notes = [*_synthetic_notes([run]), *run.evaluation.notes, *_stale_notes([run])]
    return Chapter(run.name, _filled(sections), tables[:1], notes, run.winner)


def _transcripts(run: Run, scored: ScoredSet) -> dict[str, Any]:
    outputs = {run.marked(s): o for s, o in scored.outputs.items() if s != "best" or not run.winner}
    shown, opening = replace(scored, outputs=outputs), run.marked(run.winner or "best")
    return mistakes.transcripts(shown, run.label(scored.name), run.clips, opening)


def _comparison_chapter(runs: Sequence[Run]) -> Chapter:
    sets, main = comparison.main_sets(runs), comparison.all_results(runs)
    differences = [*comparison.differences(runs)]
    beside = [item for name in sets for item in comparison.side_by_side(runs, name)]
    beside.sort(key=lambda item: isinstance(item, Plot))
    tests = [table for name in sets for table in comparison.paired_tests(runs, name)]
    sections = [
        Section("Summary", [*differences, *comparison.best_against_best(runs)]),
        Section("Results", beside, [main], terms=definitions(runs)),
        Section("Significance", tests),
        Section("Transcripts", transcripts=comparison.transcripts(runs)),
    ]
    notes = [*_synthetic_notes(runs), *comparison.notes(runs), *_stale_notes(runs)]
    return Chapter("All runs", _filled(sections), [main, *differences, *tests], notes)


def _sweep_chapter(work: Path, sweep: Sweep, runs: Sequence[Run], page_folder: Path) -> Chapter:
    swept = SweepResults(sweep, runs)
    tables, every = [swept.choices(), swept.every_run()], comparison.all_results(runs)
    sections = [
        Section("Results", tables, [every, *comparison.differences(runs)], terms=definitions(runs)),
        Section("Curves", [*swept.plots()]),
        Section("Significance", [*swept.tests()]),
    ]
    notes = [*_synthetic_notes(runs), *swept.notes(), *comparison.notes(runs), *_stale_notes(runs)]
    way = Path(os.path.relpath(work.resolve(), page_folder.resolve()))
    links = {r.folder: quote(os.fsencode(way / r.folder / "report.html")) for r in sweep.runs}
    title = f"{work.resolve().name}: a sweep of {', '.join(sweep.runs[0].values)}"
    return Chapter(title, _filled(sections), tables, notes, links=links)


def _filled(sections: Sequence[Section]) -> list[Section]:
    return [
        section for section in sections if section.shown or section.transcripts or section.terms
    ]


def _synthetic_notes(runs: Sequence[Run]) -> Iterator[str]:
    names = dict.fromkeys(name for run in runs for name in run.sets if name in run.synthetic_sets)
    if names:
        yield f"Synthetic speech: {', '.join(names)}. Its figures do not predict real speech's."


def _stale_notes(runs: Sequence[Run]) -> Iterator[str]:
    for run in runs:
        if stale := [*map(str, stale_before_scoring(run.settings))]:
            yield (
                f"The settings of {run.name} may not give its figures: stage {', '.join(stale)} "
                "last ran with other inputs, settings or code."
            )


def _layout(table: ReportTable, winner: str | None) -> dict[str, Any]:
    """How the page sets a table. A row of `best` is left out where the winner has the same."""
    texts = ["".join(cell_text(row[n]) for row in table.rows) for n in range(len(table.columns))]
    stem = file_stem(table.title)
    winner = winner if table.columns[:1] in (("system",), ("step",)) else None
    names = {str(row[0]) for row in table.rows} | {f"{winner} → {winner}"} if winner else set()
    repeats = {
        name.removesuffix(str(winner)) + "best" for name in names if name.split()[-1:] == [winner]
    }
    return {
        "rows": [row for row in table.rows if not winner or row[0] not in repeats],
        "winner": winner,
        "numeric": [sum(map(str.isdigit, text)) > _WORDY * len(text) for text in texts],
        "exports": [(name, stem + end, render(table)) for name, (end, render) in FORMATS.items()],
    }
