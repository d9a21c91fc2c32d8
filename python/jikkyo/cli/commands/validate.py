"""`jikkyo validate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from jikkyo.base.errors import InputError
from jikkyo.cli.corpus_options import corpus_option

if TYPE_CHECKING:
    from jikkyo.pipeline.validation import Findings


@click.command()
@click.argument("path", type=click.Path(path_type=Path))
@click.option("--sport", metavar="NAME|FILE", help="Rules for the games.  [default: by the events]")
@click.option("--language", metavar="CODE", help="Such as ja, en or de.  [default: by the text]")
@corpus_option
def command(path: Path, sport: str | None, language: str | None, changes: tuple[str, ...]) -> None:
    """List every problem of a corpus, games folder, game, rules file or recipe.

    Also prints hours, speakers and the words that have no reading. The exit status is 2 if there
    are problems that would stop a run.
    """
    from jikkyo.formats.problems import raise_together
    from jikkyo.sport.rules import load_sport

    if not path.exists():
        raise InputError("no such file or folder. Check the path.", path)
    is_yaml = path.suffix.lower() in (".yaml", ".yml")
    if is_yaml and _is_recipe(path):
        from jikkyo.pipeline.config import load_recipe

        recipe, problems = load_recipe(path.absolute()), []
        click.echo(f"{path}: a recipe of the systems {', '.join(recipe.systems)}")
    elif is_yaml:
        from jikkyo.sport.checks import check_rules

        rules = load_sport(path)
        problems = check_rules(rules)
        click.echo(f"{path}: rules of {rules.name}, with {len(rules.events)} events")
    else:
        from jikkyo.pipeline.config import corpus_settings
        from jikkyo.pipeline.validation import validate

        findings = validate(
            path, load_sport(sport) if sport else None, language, corpus_settings(changes)
        )
        problems = findings.problems
        _show(path, findings)
    raise_together(problems, shown=len(problems))
    click.echo("No problems.")


def _is_recipe(path: Path) -> bool:
    from jikkyo.formats.documents import read_yaml

    document = read_yaml(path)
    return isinstance(document, dict) and not document.keys().isdisjoint({"extends", "systems"})


def _show(path: Path, findings: "Findings") -> None:
    click.echo(f"{path}: {findings.description}")
    click.echo(f"{'set':8} {'hours':>7} speakers utterances excited {'words':>8}")
    for part in findings.sets:
        counts = f"{part.speakers:8} {part.utterances:10} {part.excited:7} {part.words:8}"
        click.echo(f"{part.name:8} {part.hours:7.2f} {counts}")
    click.echo(f"Words with no reading: {len(findings.unreadable)}")
    for word, count in findings.unreadable.most_common():
        click.echo(f"  {word}\t{count}")
    if findings.unreadable:
        click.echo("Give their readings in a roster or a lexicon.")
    for warning in findings.warnings:
        click.echo(f"warning: {warning}", err=True)
