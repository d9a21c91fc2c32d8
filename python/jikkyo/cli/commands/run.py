"""`jikkyo run`, which is also `./run.sh`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from jikkyo.pipeline.work import Work

_PATH = click.Path(path_type=Path)
_STAGE = click.IntRange(0)


@click.command()
@click.option(
    "--recipe",
    metavar="NAME|DIR",
    help="A built-in recipe, your own, or a run's settings.yaml.  [default: demo]",
)
@click.option("--stage", type=_STAGE, default=0, metavar="N", help="The first stage to run.")
@click.option("--stop-stage", type=_STAGE, metavar="N", help="The last stage to run.")
@click.option("--work", type=_PATH, metavar="DIR", help="For all output.  [default: exp/RECIPE]")
@click.option("--nj", type=click.IntRange(1), metavar="N", help="Local jobs.  [default: all cores]")
@click.option("--cmd", default="local", metavar="local|slurm|LAUNCHER", help="Where jobs run.")
@click.option("--speech", type=_PATH, metavar="DIR", help="The corpus for the baseline model.")
@click.option("--games", type=_PATH, metavar="DIR", help="Tagged games with their audio.")
@click.option("--text", type=_PATH, multiple=True, help="Background text; may be repeated.")
@click.option("--set", "assignments", multiple=True, metavar="KEY=VALUE", help="Change a setting.")
@click.option(
    "--sweep",
    "sweeps",
    multiple=True,
    metavar="KEY=V1,V2",
    help="Run once for each value, sharing what it does not affect; may be repeated.",
)
@click.option("--list", "only_list", is_flag=True, help="List the stages and recipes, and stop.")
def command(
    recipe: str | None,
    stage: int,
    stop_stage: int | None,
    work: Path | None,
    nj: int | None,
    cmd: str,
    speech: Path | None,
    games: Path | None,
    text: tuple[Path, ...],
    assignments: tuple[str, ...],
    sweeps: tuple[str, ...],
    only_list: bool,
) -> None:
    """Run a recipe's stages, redoing only what is out of date.

    ./run.sh also takes --test, and --install neural, which adds the pretrained networks.
    """
    from jikkyo.base.resources import resource
    from jikkyo.pipeline.config import built_in_recipes, find_recipe, load_recipe, recipe_name
    from jikkyo.pipeline.runner import recipe_stages, run_recipe
    from jikkyo.pipeline.work import Work

    if recipe is None and work is not None and stage > 0:
        recipe = _remembered(Work(work.absolute())).get("recipe")
    path = find_recipe(recipe or "demo")
    name = recipe_name(path)
    folder = Work((work or Path("exp", name)).resolve())

    # Stages after the corpora are prepared go on with the same corpora.
    inputs: dict[str, Any] = _remembered(folder).get("inputs", {}) if stage > 1 else {}
    given = {"speech": speech, "games": games}
    inputs |= {key: str(value.resolve()) for key, value in given.items() if value}
    inputs |= {"text": [str(source.resolve()) for source in text]} if text else {}
    settings = load_recipe(path, inputs, assignments)

    if only_list:
        click.echo(f"Stages of {name}:")
        for listed in recipe_stages(settings):
            click.echo(f"{listed.number:3}  {listed.name:10} {listed.summary}")
        click.echo(f"Built-in recipes: {', '.join(built_in_recipes())}")
        return
    is_built_in = path.is_relative_to(resource("recipes"))
    started_with = {"recipe": name if is_built_in else str(path), "inputs": inputs}
    if sweeps:
        from jikkyo.pipeline.sweep import plan_sweep, run_sweep

        combinations = plan_sweep(path, inputs, assignments, sweeps)
        stages = run_sweep(combinations, folder, stage, stop_stage, nj, cmd, started_with)
        if any(ran.name == "score" for ran in stages):
            _show_sweep(folder.root)
        return
    stages = run_recipe(settings, folder, stage, stop_stage, nj, cmd, started_with)
    if any(ran.name == "score" for ran in stages):
        from jikkyo.pipeline.jackknife import run_jackknife

        _show_results(folder.root)
        if folder.model.exists():
            click.echo(f"Model:  {folder.model}")
        if pooled := run_jackknife(settings, folder, nj, cmd):
            _show_results(pooled)


def _remembered(work: "Work") -> dict[str, Any]:
    """What the last run in a folder was started with, or else a run of a sweep in it."""
    return next((run.remembered() for run in work.runs()), {})


def _show_sweep(folder: Path) -> None:
    from jikkyo.report.experiment import write_report
    from jikkyo.report.exports import to_markdown

    (chapter,) = write_report(folder / "report.html", [folder])
    for table in chapter.printed:
        click.echo(to_markdown(table))
    click.echo(f"Report: {folder / 'report.html'}")


def _show_results(folder: Path) -> None:
    click.echo((folder / "results.txt").read_text("utf-8"))
    click.echo(f"Report: {folder / 'report.html'}")
