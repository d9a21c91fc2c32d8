"""`jikkyo report`: the experiment page of one or more runs."""

from pathlib import Path

import click


@click.command()
@click.argument("work", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="The page. Default: WORK/report.html for one run, and ./report.html for several.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["Markdown", "CSV", "LaTeX"], case_sensitive=False),
    default="Markdown",
    help="How the main table is printed.",
)
@click.option(
    "--export",
    type=click.Path(path_type=Path, file_okay=False),
    help="Also write every table into this folder, in all three formats.",
)
def command(work: tuple[Path, ...], out: Path | None, form: str, export: Path | None) -> None:
    """Write the experiment page of the work directories WORK, and print its main table.

    Several runs are put side by side, with a paired test for every system that they share.
    """
    from jikkyo.report.experiment import export_tables, write_report
    from jikkyo.report.exports import FORMATS

    out = out or (work[0] if len(work) == 1 else Path())
    page = out / "report.html" if out.is_dir() else out
    chapters = write_report(page, work)
    if export:
        export_tables(export, chapters)
    _, render = FORMATS[form]
    main, *others = chapters[0].printed
    click.echo(render(main).removeprefix("\ufeff"), nl=False)
    for table in others if form == "Markdown" else ():
        click.echo(f"\n{render(table)}", nl=False)
    click.echo(f"wrote {page}", err=True)
