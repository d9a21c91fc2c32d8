"""Filling the templates. Every value is escaped, so a user's text stays text."""

from functools import cache
from pathlib import Path

import jinja2

from jikkyo import __version__
from jikkyo.base.files import atomic_path


def write_page(path: Path, template: Path, **values: object) -> None:
    """Fill an HTML template with `values`. It streams, as a page may carry hours of audio."""
    pieces = (
        _environment(template.parent)
        .get_template(template.name)
        .generate(version=__version__, **values)
    )
    with (
        atomic_path(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace") as file,
    ):
        file.writelines(pieces)


@cache
def _environment(folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, Path(__file__).with_name("templates")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment
