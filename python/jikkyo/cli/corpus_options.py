"""The option by which `validate` and `align` read a corpus as a recipe would."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def corpus_option(command: Command) -> Command:
    """Adds `--set`, whose values the command gets as `changes`."""
    text = "Change how the corpus is read, as in corpus.tiers=[ORT]."
    return click.option("--set", "changes", multiple=True, metavar="KEY=VALUE", help=text)(command)
